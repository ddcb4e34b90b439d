// The camera's frustum, and orbiting it with the pointer.

/** @typedef {{eye: number[], right: number[], up: number[], forward: number[], spread: number[]}} Frustum */

/** @param {number[]} a @param {number[]} b @param {number} scale */
const plus = (a, b, scale) => a.map((value, axis) => value + scale * b[axis]);
/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @param {number[]} a @param {number[]} b */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** A vector of no length becomes +X. @param {number[]} a */
const unit = (a) => (Math.hypot(...a) > 0 ? a.map((value) => value / Math.hypot(...a)) : [1, 0, 0]);

/** Both angles are in radians. @param {number} azimuth @param {number} elevation */
export function direction(azimuth, elevation) {
  return [Math.cos(azimuth) * Math.cos(elevation), Math.sin(elevation), Math.sin(azimuth) * Math.cos(elevation)];
}

/** @param {Camera} camera @param {number[]} eye @param {number} aspect @returns {Frustum} */
export function frustumOf({ target, fov }, eye, aspect) {
  const forward = unit(plus(target, eye, -1));
  const right = unit(cross(forward, [0, 1, 0]));
  const half = Math.tan((fov * Math.PI) / 360);
  return { eye, right, up: cross(right, forward), forward, spread: [aspect * half, half] };
}

/**
 * Orbits the eye around its target by a drag, in picture heights, and moves it `factor` times as far away.
 * @param {Camera} camera @param {number[]} drag @param {number} factor
 */
export function orbit(camera, [across, down], factor) {
  const offset = plus(camera.position, camera.target, -1);
  const pitch = clamp(Math.asin(unit(offset)[1]) + 1.5 * down, -1.55, 1.55);
  const length = clamp(Math.hypot(...offset) * factor, 0.2, 1e5);
  camera.position = plus(camera.target, direction(Math.atan2(offset[2], offset[0]) + 1.5 * across, pitch), length);
}
