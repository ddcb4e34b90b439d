// Makes the textures, buffers and samplers of a render graph, and reads a texture back.

/** @typedef {GPUBuffer | GPUSampler | GPUTexture} Allocation */

/** A target's size in a picture of this size. @param {TargetData} target @param {number[]} picture */
export function sizeOf({ size }, picture) {
  return size.fixed ?? picture.map((side) => Math.ceil(side * (size.picture ?? 1)));
}

/** @param {GPUDevice} device @param {ResourceData} resource @param {number[]} pictureSize @returns {Allocation} */
export function allocate(device, resource, pictureSize) {
  const { label } = resource;
  switch (resource.kind) {
    case "target": {
      const size = sizeOf(resource, pictureSize);
      const mipLevelCount = resource.levels === "downToOneRow" ? 32 - Math.clz32(size[1]) : resource.levels.count;
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
      return device.createTexture({ label, size, format: resource.format, usage, mipLevelCount });
    }
    case "storage":
      return device.createBuffer({ label, size: resource.bytes, usage: resource.usage | GPUBufferUsage.COPY_DST });
    case "texture":
      return uploadTexture(device, label, resource.data);
    case "buffer":
      return upload(device, label, resource.data.levels[0].bytes, resource.usage);
    case "sampler": {
      const [addressModeU, addressModeV] = resource.wrap;
      return device.createSampler({ label, addressModeU, addressModeV, magFilter: resource.magnify, minFilter: "linear", mipmapFilter: "linear" });
    }
  }
}

/** @param {GPUDevice} device @param {string} label @param {ArrayBufferView<ArrayBuffer>} content @param {number} usage */
export function upload(device, label, content, usage) {
  const buffer = device.createBuffer({ label, size: content.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, content);
  return buffer;
}

/** A texture's rows, each padded to a multiple of 256 bytes. @param {GPUDevice} device @param {GPUTexture} texture @param {number} bytesPerTexel */
export async function read(device, texture, bytesPerTexel) {
  const bytesPerRow = 256 * Math.ceil((texture.width * bytesPerTexel) / 256);
  const size = [texture.width, texture.height];
  const bytes = await readCopy(device, bytesPerRow * texture.height, (encoder, buffer) => encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size));
  return { bytes, bytesPerRow };
}

/** The bytes that `copy` writes into a new buffer. @param {GPUDevice} device @param {number} size @param {(encoder: GPUCommandEncoder, buffer: GPUBuffer) => void} copy */
export async function readCopy(device, size, copy) {
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  const encoder = device.createCommandEncoder();
  copy(encoder, buffer);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = buffer.getMappedRange().slice(0);
  buffer.destroy();
  return bytes;
}

/** @param {GPUDevice} device @param {string} label @param {TextureData} data */
function uploadTexture(device, label, { size, format, levels }) {
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ label, size, format, usage, mipLevelCount: levels.length, dimension: size[2] > 1 ? "3d" : "2d" });
  levels.forEach(({ bytes }, mipLevel) => {
    const sides = size.map((side) => Math.max(side >> mipLevel, 1));
    const layout = { bytesPerRow: bytes.length / (sides[1] * sides[2]), rowsPerImage: sides[1] };
    device.queue.writeTexture({ texture, mipLevel }, bytes, layout, sides);
  });
  return texture;
}

/** The floats of a buffer, or of a texture's first level. @param {ResourceData} resource */
export function uploadedNumbers(resource) {
  return new Float32Array("data" in resource && resource.data ? resource.data.levels[0].bytes.buffer.slice(0) : new ArrayBuffer(0));
}
