// The ground's height, as `ground_at` in shaders/lib/heights.wgsl gives it.

import { uploadedNumbers } from "./resources.js";

export class Ground {
  /** @param {RenderGraph} graph @param {number[]} resources The ground's uniforms, and the heights of the terrain and the backdrop. */
  constructor(graph, resources) {
    const [floats, ...layers] = resources.map((resource) => uploadedNumbers(graph.resources[resource]));
    const words = new Uint32Array(floats.buffer);
    this.fields = layers.map((heights, layer) => {
      const [columns, rows, , , , , tiles, repeats] = words.subarray(8 * layer);
      return { heights, grid: [columns, rows], cell: floats[8 * layer + 2], lowest: floats[8 * layer + 4], tiles, repeats };
    });
    this.eyeClearance = floats[17];
  }

  /** @param {number} x @param {number} z */
  height(x, z) {
    return this.fields.reduce((sum, field) => sum + fieldHeight(field, [x, z]), 0);
  }

  /** @param {number} x @param {number} z */
  gradient(x, z) {
    return [this.height(x + 0.005, z) - this.height(x - 0.005, z), this.height(x, z + 0.005) - this.height(x, z - 0.005)].map((rise) => rise / 0.01);
  }
}

/** @param {Ground["fields"][number]} field @param {number[]} at */
function fieldHeight({ heights, grid, cell, lowest, tiles, repeats }, at) {
  const half = grid.map((points) => 0.5 * (points - 1) * cell);
  const nearest = repeats ? at : at.map((metres, axis) => Math.min(Math.max(metres, -half[axis]), half[axis]));
  const outside = Math.min((4 * Math.hypot(at[0] - nearest[0], at[1] - nearest[1])) / Math.max(...half), 1);
  const [columns, rows] = nearest.map((metres, axis) => splinePoints((metres + half[axis]) / cell, grid[axis], tiles));
  let height = 0;
  for (const row of rows) for (const column of columns) height += row.weight * column.weight * heights[row.index * grid[0] + column.index];
  return lowest + (height - lowest) * (1 - outside * outside * (3 - 2 * outside));
}

/** The four grid points of a cubic B-spline along one axis. @param {number} place @param {number} count @param {number} tiles */
function splinePoints(place, count, tiles) {
  const t = place - Math.floor(place);
  const s = 1 - t;
  const period = tiles ? count : 2 * (count - 1);
  return [s ** 3, 4 + t * t * (3 * t - 6), 4 + s * s * (3 * s - 6), t ** 3].map((sixths, step) => {
    const index = (((Math.floor(place) + step - 1) % period) + period) % period;
    return { index: index < count ? index : period - index, weight: sixths / 6 };
  });
}
