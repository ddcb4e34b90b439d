// The buffers, textures and samplers that a look's passes name.

/** @typedef {GPUBuffer | GPUSampler | GPUTexture | GPUTextureView} Resource */

export class Resources {
  /** @param {GPUDevice} device @param {Look} look */
  constructor(device, look) {
    this.device = device;
    this.look = look;
    this.nodeTextures = look.textures.map((data) => textureOf(device, data));
    this.heights = look.heights.map((data) => textureOf(device, data));
    this.squareIndices = upload(device, bytesOf(look.squareIndices), GPUBufferUsage.INDEX);
    /** @param {GPUAddressMode} mode */
    const sampler = (mode) => device.createSampler({ addressModeU: mode, addressModeV: mode, magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" });
    this.shared = {
      Ground: upload(device, bytesOf(look.ground), GPUBufferUsage.UNIFORM),
      Models: upload(device, bytesOf(look.models.uniforms), GPUBufferUsage.UNIFORM),
      ClampingSampler: sampler("clamp-to-edge"),
      RepeatingSampler: sampler("repeat"),
      Squares: device.createBuffer({ size: 16 * look.maxSquares, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX }),
      DrawArguments: device.createBuffer({ size: 20, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.INDIRECT }),
    };
    /** The picture's. */
    this.size = [1, 1];
    /** @type {Map<string, GPUTexture>} */
    this.targets = new Map();
  }

  /** The target of this name, recreated if the picture's size has changed. @param {string} name */
  target(name) {
    const { format, size, scale, levels } = this.look.targets[name];
    const [width, height] = size ?? this.size.map((side) => Math.ceil(side * scale));
    const old = this.targets.get(name);
    if (old?.width === width && old.height === height) return old;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
    const texture = this.device.createTexture({ size: [width, height], format, usage, mipLevelCount: levels ?? 32 - Math.clz32(height) });
    old?.destroy();
    this.targets.set(name, texture);
    return texture;
  }

  /** A target's rows, each padded to a multiple of 256 bytes. @param {string} name @param {number} bytesPerTexel */
  async read(name, bytesPerTexel) {
    const texture = this.target(name);
    const bytesPerRow = 256 * Math.ceil((texture.width * bytesPerTexel) / 256);
    const buffer = this.device.createBuffer({ size: bytesPerRow * texture.height, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
    const encoder = this.device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [texture.width, texture.height]);
    this.device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    const bytes = buffer.getMappedRange().slice(0);
    buffer.destroy();
    return { bytes, bytesPerRow };
  }
}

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
 * A bind group with its layout. The layout is explicit, since a shader need not use every resource that it is given.
 * @param {GPUDevice} device @param {[binding: number, resource: Resource][]} resources
 */
export function bind(device, resources) {
  /** @param {[number, Resource]} entry @returns {GPUBindGroupLayoutEntry} */
  const describe = ([binding, resource]) => {
    const common = { binding, visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT | GPUShaderStage.COMPUTE };
    if (resource instanceof GPUSampler) return { ...common, sampler: {} };
    if (resource instanceof GPUTextureView) return { ...common, texture: {} };
    if (resource instanceof GPUTexture) {
      const ofFloats = resource.format.endsWith("32float") ? "unfilterable-float" : "float";
      const sampleType = resource.format.endsWith("uint") ? "uint" : ofFloats;
      return { ...common, texture: { sampleType, viewDimension: resource.dimension } };
    }
    if (!(resource.usage & GPUBufferUsage.UNIFORM)) return { binding, visibility: GPUShaderStage.COMPUTE, buffer: { type: "storage" } };
    return { ...common, buffer: { type: resource.size > 65536 ? "read-only-storage" : "uniform" } };
  };
  const layout = device.createBindGroupLayout({ entries: resources.map(describe) });
  const entries = resources.map(([binding, resource]) => {
    if (resource instanceof GPUBuffer) return { binding, resource: { buffer: resource } };
    return { binding, resource: resource instanceof GPUTexture ? resource.createView() : resource };
  });
  return { layout, group: device.createBindGroup({ layout, entries }) };
}
