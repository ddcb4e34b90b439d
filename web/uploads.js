// Restores the content of textures and buffers, which src/export/web/uploads.rs has compressed.

/** Gives each level of each upload its `bytes`. @param {RenderGraph} graph */
export async function decompressUploads({ resources }) {
  for (const resource of resources) {
    if (resource.kind !== "texture" && resource.kind !== "buffer") continue;
    for (const level of resource.data.levels) Object.assign(level, { bytes: await restored(level), deflated: "" });
  }
}

/** @param {UploadLevel} level */
async function restored({ deflated, strides, unit }) {
  const stream = new Blob([fromBase64(deflated)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const words = new Int32Array(planes.length / 4);
  const count = words.length;
  for (let index = 0; index < count; index++) {
    const word = planes[index] | (planes[count + index] << 8) | (planes[2 * count + index] << 16) | (planes[3 * count + index] << 24);
    words[index] = (word >>> 1) ^ -(word & 1);
  }
  for (const stride of strides) {
    for (let index = stride; index < count; index++) words[index] += words[index - stride];
  }
  return new Uint8Array((unit ? new Float32Array(words).map((multiple) => multiple * unit) : words).buffer);
}

/** @param {string} base64 */
function fromBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
