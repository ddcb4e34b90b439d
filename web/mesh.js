// The triangles that show the ground from one point of view. They must be those of src/terrain/mesh.rs,
// or the grain would fall on other pixels.

import { dot, plus } from "./camera.js";
import { clamp } from "./ground.js";

const SPLIT_WITHIN = 4;
/** Offset from the eye, slope along X and Z, and sunlight. */
export const NUMBERS_PER_VERTEX = 6;

/** @typedef {{x: number, z: number, width: number}} Patch */

/**
 * `detail` is the even number of quads along a patch. With a `sun`, shadows are traced.
 * @param {import("./ground.js").Ground} ground
 * @param {import("./camera.js").Frustum} frustum
 * @param {number} detail
 * @param {number[] | null} sun
 */
export function meshOf(ground, frustum, detail, sun) {
  const [eyeX, eyeY, eyeZ] = frustum.eye;
  const altitude = eyeY - ground.sample(eyeX, eyeZ)[0];
  const viewDistance = Math.max(8 * ground.terrain.size, ground.backdrop?.size ?? 0, 300 * altitude, 4000);
  const horizon = viewDistance + Math.hypot(eyeX, eyeZ);
  /** @param {number} x @param {number} z */
  const distance = (x, z) => Math.sqrt((x - eyeX) ** 2 + (z - eyeZ) ** 2 + altitude ** 2);
  const patches = patchesOf(ground, frustum, horizon, distance);

  const row = detail + 1;
  const vertices = new Float32Array(patches.length * row * row * NUMBERS_PER_VERTEX);
  const indices = new Uint32Array(patches.length * detail * detail * 6);
  let vertex = 0;
  let index = 0;
  for (const { x, z, width } of patches) {
    const step = width / detail;
    for (let down = 0; down < row; down++) {
      for (let across = 0; across < row; across++, vertex++) {
        // Odd vertices morph onto the parent's grid near the distance where the parent replaces this patch.
        const morph = clamp((distance(x + across * step, z + down * step) / width - SPLIT_WITHIN - 1.5) / (SPLIT_WITHIN - 1.5), 0, 1);
        const outX = x + (across - morph * (across & 1)) * step - eyeX;
        const outZ = z + (down - morph * (down & 1)) * step - eyeZ;
        const scale = Math.min(1, horizon / Math.hypot(outX, outZ));
        const atX = eyeX + outX * scale;
        const atZ = eyeZ + outZ * scale;
        const spacing = distance(atX, atZ) / (SPLIT_WITHIN * detail);
        const [height, slopeX, slopeZ] = ground.sampleAround(atX, atZ, 0.4 * spacing);
        const sunlight = sun ? ground.sunlight([atX, height, atZ], sun, spacing) : 1;
        vertices.set([outX * scale, height - eyeY, outZ * scale, slopeX, slopeZ, sunlight], vertex * NUMBERS_PER_VERTEX);
        if (across < detail && down < detail) {
          for (const offset of [0, row, row + 1, 0, row + 1, 1]) indices[index++] = vertex + offset;
        }
      }
    }
  }
  return { vertices, indices };
}

/**
 * The leaves of the quadtree that may be visible, from near to far.
 * @param {import("./ground.js").Ground} ground
 * @param {import("./camera.js").Frustum} frustum
 * @param {number} horizon
 * @param {(x: number, z: number) => number} distance
 */
function patchesOf(ground, { eye, right, up, forward, spread }, horizon, distance) {
  const widest = ground.isLifted ? 2 : 16;
  const lift = ground.isLifted ? 8 : 0;
  const finest = Math.max(Math.min(8 * ground.terrain.cell, widest), horizon * 1e-5);
  const [low, high] = ground.range;
  const inward = [right, up].flatMap((side, axis) => [-1, 1].map((sign) => plus(side.map((value) => sign * value), forward, 1.02 * spread[axis])));
  /** @param {Patch} patch */
  const mayBeVisible = ({ x, z, width }) => {
    const centre = plus([x + width / 2, (low + high) / 2, z + width / 2], eye, -1);
    return inward.every((side) => dot(side, centre) + dot(side.map(Math.abs), [width / 2, (high - low) / 2 + lift, width / 2]) >= 0);
  };
  /** @param {Patch} patch */
  const nearest = ({ x, z, width }) => distance(clamp(eye[0], x, x + width), clamp(eye[2], z, z + width));
  /** @param {Patch} patch @returns {Patch[]} */
  const quarters = ({ x, z, width }) => [0, 1, 2, 3].map((index) => ({ x: x + ((index & 1) * width) / 2, z: z + ((index >> 1) * width) / 2, width: width / 2 }));
  /** @param {Patch} patch @returns {Patch[]} */
  const leaves = (patch) => {
    if (nearest(patch) > horizon || !mayBeVisible(patch)) return [];
    return nearest(patch) < SPLIT_WITHIN * patch.width && patch.width > finest ? quarters(patch).flatMap(leaves) : [patch];
  };
  const half = 2 ** Math.ceil(Math.log2(2 * horizon));
  return quarters({ x: -half, z: -half, width: 2 * half }).flatMap(leaves).sort((a, b) => nearest(a) - nearest(b));
}
