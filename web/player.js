// Draws a look with the passes that src/gpu runs: geometry, shading, post nodes and display.

import { direction, frustumOf } from "./camera.js";
import { FLOAT32, HDR, Program, bytesOf, readBack, textureOf, upload } from "./gpu.js";
import { Ground, Heightfield, clamp } from "./ground.js";
import { meshOf } from "./mesh.js";

export class Player {
  /** @param {GPUDevice} device @param {Look} look */
  constructor(device, look) {
    this.device = device;
    this.look = look;
    /** @param {FieldData} data */
    const field = (data) => new Heightfield(data, new Float32Array(bytesOf(data.heights).buffer));
    this.ground = new Ground(field(look.terrain), look.backdrop && field(look.backdrop), look);
    const textures = look.textures.map((data) => textureOf(device, data));
    this.programs = look.programs.map((data) => new Program(device, data, textures));
    /** @type {Map<string, GPUTexture>} */
    this.targets = new Map();
    /** @type {{key: string, vertices: GPUBuffer, indices: GPUBuffer} | undefined} */
    this.mesh = undefined;
  }

  /** Sets one input of one node, wherever it is read. @param {Control} control @param {number[]} numbers */
  set({ node, input }, numbers) {
    for (const { data, values } of this.programs) {
      for (const slot of data.slots.filter((slot) => slot.node === node && slot.input === input)) {
        this.device.queue.writeBuffer(values, slot.offset, new Float32Array(numbers));
      }
    }
    for (const owner of [this.look.scene, ...this.look.posts].filter((owner) => owner.node === node)) {
      owner.settings[input] = numbers[0];
    }
  }

  /**
   * Draws a picture. A draft has a coarser mesh.
   * @param {number[]} size @param {number} time @param {number} samples @param {boolean} isDraft
   */
  draw(size, time, samples, isDraft) {
    const [geometry, picture, display, bloom] = this.programs;
    const { camera, scene, posts } = this.look;
    const frustum = frustumOf(camera, this.ground.above(camera.position), size[0] / size[1]);
    const sun = direction((scene.settings.sun_azimuth * Math.PI) / 180, (scene.settings.sun_elevation * Math.PI) / 180);
    const mesh = this.meshFor(frustum, isDraft ? 8 : 24, this.look.readsShadow ? sun : null);
    /** As shaders/lib/frame.wgsl declares it. @param {number} sample */
    const frame = (sample) => {
      const { eye, right, up, forward, spread } = frustum;
      const jitter = [0.7548777, 0.5698403].map((step) => ((0.5 + sample * step) % 1) - 0.5);
      return new Float32Array([...eye, time, ...right, 0, ...up, 0, ...forward, 1 / (sample + 1), ...sun, 0, ...spread, ...size, ...jitter, 0, 0]);
    };
    // Post nodes read the first sample's geometry, so the others get a separate buffer.
    const centred = this.target("geometry", size, FLOAT32);
    let image = this.target("scene", size, HDR);
    for (let sample = 0; sample < samples; sample++) {
      const buffer = sample === 0 ? centred : this.target("jittered", size, FLOAT32);
      geometry.drawGround(frame(sample), mesh, buffer, this.target("depth", size, "depth32float"));
      picture.drawFullScreen("paint", frame(sample), [buffer], image, sample / (sample + 1));
    }
    posts.forEach(({ program, settings }, index) => {
      const next = this.target(`post ${index % 2}`, size, HDR);
      if (program === null) this.drawBloom(bloom, settings, image, next);
      else this.programs[program].drawFullScreen("paint", frame(0), [image, centred], next);
      image = next;
    });
    const bytes = this.target("bytes", size, "rgba8unorm");
    display.drawFullScreen("paint", new Float32Array(4), [image], bytes);
    return readBack(this.device, bytes);
  }

  /** @param {import("./camera.js").Frustum} frustum @param {number} detail @param {number[] | null} sun */
  meshFor(frustum, detail, sun) {
    const key = JSON.stringify([frustum, detail, sun]);
    if (this.mesh?.key !== key) {
      this.mesh?.vertices.destroy();
      this.mesh?.indices.destroy();
      const { vertices, indices } = meshOf(this.ground, frustum, detail, sun);
      this.mesh = { key, vertices: upload(this.device, vertices, GPUBufferUsage.VERTEX), indices: upload(this.device, indices, GPUBufferUsage.INDEX) };
    }
    return this.mesh;
  }

  /** The texture of this name, recreated if its size has changed. @param {string} name @param {number[]} size @param {GPUTextureFormat} format */
  target(name, size, format) {
    const old = this.targets.get(name);
    if (old?.width === size[0] && old.height === size[1]) return old;
    old?.destroy();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
    const texture = this.device.createTexture({ size, format, usage });
    this.targets.set(name, texture);
    return texture;
  }

  /**
   * Bloom's chain, as in src/gpu/bloom.rs.
   * @param {Program} program @param {Record<string, number>} settings @param {GPUTexture} source @param {GPUTexture} target
   */
  drawBloom(program, { threshold, knee, firefly_filter, intensity, radius }, source, target) {
    /** @param {number} gain */
    const uniforms = (gain) => new Float32Array([threshold, knee, firefly_filter, gain]);
    const mips = [];
    const weights = [];
    let size = [source.width, source.height];
    let below = 0;
    while (below < 1) {
      size = size.map((side) => Math.ceil(side / 2));
      const upTo = size[1] === 1 ? 1 : clamp((mips.length + 10.5 - Math.log2(source.height)) / (1 + 6.5 * radius), 0, 1);
      mips.push(this.target(`mip ${mips.length}`, size, HDR));
      weights.push(upTo - below);
      below = upTo;
    }
    program.drawFullScreen("extract", uniforms(1), [source], mips[0]);
    for (let level = 1; level < mips.length; level++) program.drawFullScreen("downsample", uniforms(1), [mips[level - 1]], mips[level]);
    let gain = weights[weights.length - 1];
    for (let level = mips.length - 1; level > 0; level--) {
      program.drawFullScreen("upsample", uniforms(gain), [mips[level]], mips[level - 1], weights[level - 1]);
      gain = 1;
    }
    program.drawFullScreen("add_glow", uniforms(gain * intensity), [source, mips[0]], target);
  }
}
