// A look's meshes and their copies, in the layout of src/model.
import { bind, bytesOf, textureOf, upload } from "./resources.js";

const INSTANCE_BYTES = 48;

/** As shaders/lib/instances.wgsl declares them. @type {GPUVertexBufferLayout[]} */
export const MODEL_BUFFERS = [
  {
    arrayStride: 40,
    attributes: [
      { shaderLocation: 0, offset: 0, format: "float32x3" },
      { shaderLocation: 1, offset: 12, format: "float32x3" },
      { shaderLocation: 2, offset: 24, format: "float32x2" },
      { shaderLocation: 3, offset: 32, format: "float16x4" },
    ],
  },
  {
    arrayStride: INSTANCE_BYTES,
    stepMode: "instance",
    attributes: [
      { shaderLocation: 4, offset: 0, format: "float32x3" },
      { shaderLocation: 5, offset: 12, format: "uint32" },
      { shaderLocation: 6, offset: 16, format: "float32x4" },
      { shaderLocation: 7, offset: 32, format: "float32x3" },
    ],
  },
];

export class Models {
  /** @param {GPUDevice} device @param {ModelsData} data */
  constructor(device, { meshes, batches }) {
    /** @param {PartData} part */
    const partOf = ({ vertices, indices, texture, wrap: [addressModeU, addressModeV] }) => {
      const sampler = device.createSampler({ addressModeU, addressModeV, magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" });
      return {
        vertices: upload(device, bytesOf(vertices), GPUBufferUsage.VERTEX),
        indices: upload(device, bytesOf(indices), GPUBufferUsage.INDEX),
        material: bind(device, [...[sampler, textureOf(device, texture)].entries()]),
      };
    };
    const parts = meshes.map((mesh) => mesh.map(partOf));
    this.batches = batches.map(({ mesh, instances }) => ({ parts: parts[mesh], instances: upload(device, bytesOf(instances), GPUBufferUsage.VERTEX) }));
    const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT | GPUShaderStage.COMPUTE;
    /** Of bind group 3. */
    this.layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility, sampler: {} }, { binding: 1, visibility, texture: {} }] });
  }

  /** @param {GPURenderPassEncoder} commands */
  draw(commands) {
    for (const { parts, instances } of this.batches) {
      commands.setVertexBuffer(1, instances);
      for (const { vertices, indices, material } of parts) {
        commands.setBindGroup(3, material.group);
        commands.setVertexBuffer(0, vertices);
        commands.setIndexBuffer(indices, "uint32");
        commands.drawIndexed(indices.size / 4, instances.size / INSTANCE_BYTES);
      }
    }
  }
}
