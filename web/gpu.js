// Turns a look's programs into WebGPU pipelines, and runs them.

import { NUMBERS_PER_VERTEX } from "./mesh.js";

export const HDR = "rgba16float";
export const FLOAT32 = "rgba32float";

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** @param {GPUDevice} device @param {ArrayBufferView<ArrayBuffer>} content @param {number} usage */
export function upload(device, content, usage) {
  const buffer = device.createBuffer({ size: content.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, content);
  return buffer;
}

/** One shader, with the values and textures that its nodes read. */
export class Program {
  /** @param {GPUDevice} device @param {ProgramData} data @param {GPUTexture[]} textures */
  constructor(device, data, textures) {
    this.device = device;
    this.data = data;
    this.module = device.createShaderModule({ code: data.code });
    this.values = upload(device, bytesOf(data.values), GPUBufferUsage.UNIFORM | GPUBufferUsage.STORAGE);
    this.bilinear = device.createSampler({ magFilter: "linear", minFilter: "linear" });
    const tiling = device.createSampler({ addressModeU: "repeat", addressModeV: "repeat", magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" });
    this.shared = [[this.values], [tiling, ...data.textures.map((index) => textures[index])]].map((group) => this.bind(group));
    /** @type {Map<string, GPURenderPipeline>} */
    this.pipelines = new Map();
  }

  /**
   * The layout is explicit, since a shader need not use every resource that it is given.
   * @param {(GPUBuffer | GPUSampler | GPUTexture)[]} resources
   */
  bind(resources) {
    /** @param {GPUBuffer | GPUSampler | GPUTexture} resource @param {number} binding @returns {GPUBindGroupLayoutEntry} */
    const describe = (resource, binding) => {
      const common = { binding, visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT };
      if (resource instanceof GPUBuffer) return { ...common, buffer: { type: resource.size > 65536 ? "read-only-storage" : "uniform" } };
      if (resource instanceof GPUSampler) return { ...common, sampler: {} };
      return { ...common, texture: { sampleType: resource.format === HDR ? "float" : "unfilterable-float", viewDimension: resource.dimension } };
    };
    const layout = this.device.createBindGroupLayout({ entries: resources.map(describe) });
    const entries = resources.map((resource, binding) => {
      if (resource instanceof GPUBuffer) return { binding, resource: { buffer: resource } };
      return { binding, resource: resource instanceof GPUTexture ? resource.createView() : resource };
    });
    return { layout, group: this.device.createBindGroup({ layout, entries }) };
  }

  /**
   * Draws a full-screen triangle into `target`.
   * @param {string} entryPoint
   * @param {Float32Array<ArrayBuffer>} uniforms
   * @param {GPUTexture[]} sources The picture to read, and a second for a pass that combines two.
   * @param {GPUTexture} target
   * @param {number} [keep] The weight of the target's old content, which the pass adds to.
   */
  drawFullScreen(entryPoint, uniforms, [first, second = first], target, keep) {
    /** @type {GPUBlendComponent} */
    const add = { srcFactor: "one", dstFactor: "constant" };
    const targets = [{ format: target.format, blend: keep === undefined ? undefined : { color: add, alpha: add } }];
    const stages = { vertex: { module: this.module, entryPoint: "cover_screen" }, fragment: { module: this.module, entryPoint, targets } };
    this.run(stages, uniforms, [first, second, this.bilinear], { colorAttachments: [attachment(target, Boolean(keep))] }, (pass) => {
      pass.setBlendConstant(Array(4).fill(keep ?? 0));
      pass.draw(3);
    });
  }

  /**
   * Draws the ground into a geometry buffer.
   * @param {Float32Array<ArrayBuffer>} uniforms @param {{vertices: GPUBuffer, indices: GPUBuffer}} mesh @param {GPUTexture} target @param {GPUTexture} depth
   */
  drawGround(uniforms, { vertices, indices }, target, depth) {
    /** @type {GPUVertexAttribute[]} */
    const attributes = [
      { shaderLocation: 0, offset: 0, format: "float32x3" },
      { shaderLocation: 1, offset: 12, format: "float32x2" },
      { shaderLocation: 2, offset: 20, format: "float32" },
    ];
    /** @type {Stages} */
    const stages = {
      vertex: { module: this.module, entryPoint: "project", buffers: [{ arrayStride: 4 * NUMBERS_PER_VERTEX, attributes }] },
      fragment: { module: this.module, entryPoint: "record", targets: [{ format: FLOAT32 }] },
      primitive: { cullMode: "back" },
      depthStencil: { format: depth.format, depthWriteEnabled: true, depthCompare: "greater" },
    };
    /** @type {GPURenderPassDepthStencilAttachment} */
    const depthStencilAttachment = { view: depth.createView(), depthClearValue: 0, depthLoadOp: "clear", depthStoreOp: "discard" };
    this.run(stages, uniforms, [], { colorAttachments: [attachment(target, false)], depthStencilAttachment }, (pass) => {
      pass.setVertexBuffer(0, vertices);
      pass.setIndexBuffer(indices, "uint32");
      pass.drawIndexed(indices.size / 4);
    });
  }

  /**
   * @param {Stages} stages
   * @param {Float32Array<ArrayBuffer>} uniforms
   * @param {(GPUSampler | GPUTexture)[]} resources
   * @param {GPURenderPassDescriptor} attachments
   * @param {(pass: GPURenderPassEncoder) => void} draw
   */
  run(stages, uniforms, resources, attachments, draw) {
    const buffer = upload(this.device, uniforms, GPUBufferUsage.UNIFORM);
    const groups = [this.bind([buffer, ...resources]), ...this.shared];
    const name = stages.fragment?.entryPoint ?? "";
    const layout = () => this.device.createPipelineLayout({ bindGroupLayouts: groups.map((group) => group.layout) });
    const pipeline = this.pipelines.get(name) ?? this.device.createRenderPipeline({ ...stages, layout: layout() });
    this.pipelines.set(name, pipeline);
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginRenderPass(attachments);
    pass.setPipeline(pipeline);
    groups.forEach(({ group }, index) => pass.setBindGroup(index, group));
    draw(pass);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    buffer.destroy();
  }
}

/** @typedef {Omit<GPURenderPipelineDescriptor, "layout">} Stages */

/** @param {GPUTexture} target @param {boolean} isKept @returns {GPURenderPassColorAttachment} */
function attachment(target, isKept) {
  return { view: target.createView(), loadOp: isKept ? "load" : "clear", storeOp: "store" };
}

/** @param {GPUDevice} device @param {TextureData} data */
export function textureOf(device, { size, format, bytesPerTexel, levels }) {
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size, format, usage, mipLevelCount: levels.length, dimension: size[2] > 1 ? "3d" : "2d" });
  levels.forEach((level, mipLevel) => {
    const sides = size.map((side) => Math.max(side >> mipLevel, 1));
    device.queue.writeTexture({ texture, mipLevel }, bytesOf(level), { bytesPerRow: sides[0] * bytesPerTexel, rowsPerImage: sides[1] }, sides);
  });
  return texture;
}

/**
 * The picture as rows of pixels, each padded to a multiple of 64. It is read back and not presented, since some browsers
 * that can run WebGPU lose the device as soon as a canvas shows it.
 * @param {GPUDevice} device @param {GPUTexture} texture
 */
export async function readBack(device, texture) {
  const bytesPerRow = 256 * Math.ceil(texture.width / 64);
  const buffer = device.createBuffer({ size: bytesPerRow * texture.height, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [texture.width, texture.height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const pixels = new ImageData(new Uint8ClampedArray(buffer.getMappedRange().slice(0)), bytesPerRow / 4);
  buffer.destroy();
  return pixels;
}
