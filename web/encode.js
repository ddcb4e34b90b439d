// Turns one pass of a render graph into WebGPU commands.

import { upload } from "./resources.js";

/** @typedef {import("./view.js").View} View */
/** @typedef {(resource: number) => import("./resources.js").Allocation} Lookup */

export class PassEncoder {
  /** @param {GPUDevice} device @param {RenderGraph} graph */
  constructor(device, graph) {
    this.device = device;
    this.graph = graph;
    this.modules = graph.shaders.map((code) => device.createShaderModule({ code }));
    /** @type {Map<PassData, GPURenderPipeline | GPUComputePipeline>} */
    this.pipelines = new Map();
    /** @type {Map<BindingData, GPUBuffer>} */
    this.uniforms = new Map();
  }

  /** Records a pass and submits it. @param {number} index @param {View} view @param {Lookup} lookup */
  run(index, view, lookup) {
    const pass = this.graph.passes[index];
    const { firstOutputs, repeat } = this.graph.dependencies[index];
    const pipeline = this.pipelines.get(pass) ?? this.createPipeline(pass);
    this.pipelines.set(pass, pipeline);
    /** @param {BindingData[]} group @param {number} index */
    const bind = (group, index) => {
      const entries = group.map((entry) => ({ binding: entry.binding, resource: this.bindingResource(entry, view, lookup) }));
      return this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(index), entries });
    };
    const encoder = this.device.createCommandEncoder();
    for (const output of firstOutputs) {
      const resource = this.graph.resources[output];
      if (resource.kind === "storage" && resource.clears) encoder.clearBuffer(/** @type {GPUBuffer} */ (lookup(output)));
    }
    if (pass.kind === "compute") {
      const commands = encoder.beginComputePass({ label: pass.label });
      commands.setPipeline(/** @type {GPUComputePipeline} */ (pipeline));
      pass.groups.forEach((group, index) => commands.setBindGroup(index, bind(group, index)));
      commands.dispatchWorkgroups(...pass.workgroups);
      commands.end();
    } else {
      const descriptor = describeRenderPass(pass, repeat === "eachSample" && view.sampleIndex > 0, lookup);
      if (!descriptor) return;
      const commands = encoder.beginRenderPass(descriptor);
      commands.setPipeline(/** @type {GPURenderPipeline} */ (pipeline));
      commands.setBlendConstant(Array(4).fill(1 - view.weight));
      pass.groups.forEach((group, index) => commands.setBindGroup(index, bind(group, index)));
      for (const draw of pass.draws) {
        if (draw.group.length > 0) commands.setBindGroup(pass.groups.length, bind(draw.group, pass.groups.length));
        encodeDraw(commands, draw, lookup);
      }
      commands.end();
    }
    this.device.queue.submit([encoder.finish()]);
  }

  /** @param {BindingData} binding @param {View} view @param {Lookup} lookup @returns {GPUBindingResource} */
  bindingResource(binding, view, lookup) {
    const { value } = binding;
    if ("level" in value) return levelOf(lookup, ...value.level);
    if ("resource" in value) {
      const whole = lookup(value.resource);
      return whole instanceof GPUTexture ? whole.createView() : whole instanceof GPUBuffer ? { buffer: whole } : whole;
    }
    const words = Uint32Array.from(value.uniforms, (word) => ("constant" in word ? word.constant : view.words[word.parameter]));
    const buffer = this.uniforms.get(binding) ?? upload(this.device, "uniforms", new Uint8Array(256), GPUBufferUsage.UNIFORM);
    this.uniforms.set(binding, buffer);
    this.device.queue.writeBuffer(buffer, 0, words);
    return { buffer };
  }

  /** @param {PassData} pass */
  createPipeline(pass) {
    const { label } = pass;
    const module = this.modules[pass.shader];
    const ofDraws = pass.kind === "render" ? pass.draws.slice(0, 1).map(({ group }) => group).filter((group) => group.length > 0) : [];
    const bindGroupLayouts = [...pass.groups, ...ofDraws].map((group) => this.device.createBindGroupLayout({ entries: group.map(layoutEntry) }));
    const layout = this.device.createPipelineLayout({ bindGroupLayouts });
    if (pass.kind === "compute") return this.device.createComputePipeline({ label, layout, compute: { module, entryPoint: pass.entry } });
    /** @param {AttachmentData} attachment */
    const formatOf = ({ resource }) => /** @type {TargetData} */ (this.graph.resources[resource]).format;
    return this.device.createRenderPipeline({
      label,
      layout,
      vertex: { module, entryPoint: pass.entries[0], buffers: pass.vertexLayouts },
      fragment: { module, entryPoint: pass.entries[1], targets: pass.colors.map((color) => ({ format: formatOf(color), blend: color.blend })) },
      primitive: pass.primitive,
      depthStencil: pass.depth && { format: formatOf(pass.depth), depthWriteEnabled: true, depthCompare: pass.depth.compare },
    });
  }
}

/** @param {BindingData} entry @returns {GPUBindGroupLayoutEntry} */
function layoutEntry({ binding, layout }) {
  const vertex = layout.buffer?.type === "storage" ? 0 : GPUShaderStage.VERTEX;
  return { binding, visibility: vertex | GPUShaderStage.FRAGMENT | GPUShaderStage.COMPUTE, ...layout };
}

/** @param {Lookup} lookup @param {number} resource @param {number} baseMipLevel */
function levelOf(lookup, resource, baseMipLevel) {
  return /** @type {GPUTexture} */ (lookup(resource)).createView({ baseMipLevel, mipLevelCount: 1 });
}

/**
 * Returns null if a target lacks the mip level that the pass draws into.
 * @param {RenderPassData} pass @param {boolean} keepsTargets @param {Lookup} lookup @returns {GPURenderPassDescriptor | null}
 */
function describeRenderPass({ label, colors, depth }, keepsTargets, lookup) {
  if (colors.some(({ resource, level }) => level >= /** @type {GPUTexture} */ (lookup(resource)).mipLevelCount)) return null;
  /** @param {AttachmentData} attachment */
  const loadOp = ({ clears }) => (clears && !keepsTargets ? "clear" : "load");
  return {
    label,
    colorAttachments: colors.map((color) => ({ view: levelOf(lookup, color.resource, color.level), loadOp: loadOp(color), storeOp: "store" })),
    depthStencilAttachment: depth && { view: levelOf(lookup, depth.resource, depth.level), depthClearValue: 0, depthLoadOp: loadOp(depth), depthStoreOp: "store" },
  };
}

/** @param {GPURenderPassEncoder} commands @param {DrawData} draw @param {Lookup} lookup */
function encodeDraw(commands, { vertexBuffers, indices, count }, lookup) {
  /** @param {number} resource */
  const buffer = (resource) => /** @type {GPUBuffer} */ (lookup(resource));
  vertexBuffers.forEach((vertices, slot) => commands.setVertexBuffer(slot, buffer(vertices)));
  if (indices) commands.setIndexBuffer(buffer(indices[0]), indices[1]);
  if ("direct" in count) commands[indices ? "drawIndexed" : "draw"](...count.direct);
  else commands[indices ? "drawIndexedIndirect" : "drawIndirect"](buffer(count.indirect), 0);
}
