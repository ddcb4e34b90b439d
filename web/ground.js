// The ground's shape. It must give the heights that src/terrain/heightfield.rs and ground.rs give.

/** @typedef {[height: number, slopeX: number, slopeZ: number]} Sample */

/** A grid of heights, read as a B-spline that repeats past its edges. */
export class Heightfield {
  /** @param {FieldData} data @param {Float32Array} heights */
  constructor({ grid, cell, tiles, range }, heights) {
    this.grid = grid;
    this.cell = cell;
    this.tiles = tiles;
    this.range = range;
    this.heights = heights;
    this.half = grid.map((points) => ((points - 1) * cell) / 2);
    this.size = 2 * Math.max(...this.half);
  }

  /** @param {number} axis @param {number} index */
  repeat(axis, index) {
    const last = this.grid[axis] - 1;
    if (index >= 0 && index <= last) return index;
    const period = this.tiles ? last + 1 : 2 * last;
    const wrapped = ((index % period) + period) % period;
    return this.tiles ? wrapped : last - Math.abs(wrapped - last);
  }

  /** @param {number} x @param {number} z @returns {Sample} */
  sample(x, z) {
    const across = (x + this.half[0]) / this.cell;
    const down = (z + this.half[1]) / this.cell;
    const column = Math.floor(across);
    const row = Math.floor(down);
    spline(across - column, ACROSS);
    spline(down - row, DOWN);
    let height = 0, slopeX = 0, slopeZ = 0;
    for (let j = 0; j < 4; j++) {
      const start = this.repeat(1, row + j - 1) * this.grid[0];
      for (let i = 0; i < 4; i++) {
        const point = this.heights[start + this.repeat(0, column + i - 1)];
        height += point * ACROSS[i] * DOWN[j];
        slopeX += point * ACROSS[4 + i] * DOWN[j];
        slopeZ += point * ACROSS[i] * DOWN[4 + j];
      }
    }
    return [height, slopeX / this.cell, slopeZ / this.cell];
  }

  /**
   * The field alone, with a skirt that sinks to its lowest height.
   * @param {number} x @param {number} z @returns {Sample}
   */
  sampleOnce(x, z) {
    const floor = this.range[0];
    const skirt = this.size / 8;
    const outX = Math.max(Math.abs(x) - this.half[0], 0);
    const outZ = Math.max(Math.abs(z) - this.half[1], 0);
    const outside = Math.sqrt(outX * outX + outZ * outZ);
    const t = outside / skirt;
    if (t >= 1) return [floor, 0, 0];
    const [height, slopeX, slopeZ] = this.sample(clamp(x, -this.half[0], this.half[0]), clamp(z, -this.half[1], this.half[1]));
    const share = 1 - smoothstep(t);
    const sinking = ((height - floor) * -6 * t * (1 - t)) / skirt / (outside || 1);
    return [
      floor + (height - floor) * share,
      outX > 0 ? sinking * outX * Math.sign(x) : slopeX * share,
      outZ > 0 ? sinking * outZ * Math.sign(z) : slopeZ * share,
    ];
  }
}

export class Ground {
  /** @param {Heightfield} terrain @param {Heightfield | null} backdrop @param {{repeats: boolean, isLifted: boolean}} options */
  constructor(terrain, backdrop, { repeats, isLifted }) {
    this.terrain = terrain;
    this.backdrop = backdrop;
    this.repeats = repeats;
    this.isLifted = isLifted;
    this.range = terrain.range.map((height, end) => height + (backdrop?.range[end] ?? 0));
  }

  /** @param {number} x @param {number} z @returns {Sample} */
  sample(x, z) {
    const own = this.repeats ? this.terrain.sample(x, z) : this.terrain.sampleOnce(x, z);
    const far = this.backdrop?.sampleOnce(x, z);
    return far ? [own[0] + far[0], own[1] + far[1], own[2] + far[2]] : own;
  }

  /**
   * The mean within about `reach` metres.
   * @param {number} x @param {number} z @param {number} reach @returns {Sample}
   */
  sampleAround(x, z, reach) {
    const arm = Math.sqrt(Math.max(reach ** 2 - (0.2 * this.terrain.cell) ** 2, 0));
    if (arm === 0) return this.sample(x, z);
    /** @type {Sample} */
    const mean = [0, 0, 0];
    for (const [right, down] of CORNERS) {
      this.sample(x + arm * right, z + arm * down).forEach((part, index) => (mean[index] += part / 4));
    }
    return mean;
  }

  /** The eye, raised if it is under the ground. @param {number[]} eye */
  above([x, y, z]) {
    const [low, high] = this.terrain.range;
    return [x, Math.max(y, this.sample(x, z)[0] + clamp(0.02 * (high - low), 0.01, 1)), z];
  }

  /** 1 in the sun and 0 behind a hill. @param {number[]} point @param {number[]} sun @param {number} blur */
  sunlight([x, y, z], sun, blur) {
    const PENUMBRA = 0.06;
    const { cell, size } = this.terrain;
    let clearance = PENUMBRA;
    let distance = Math.max(Math.min(cell, size / 64), 2 * blur);
    while (distance < Math.max(size, 50 * blur) && clearance > -PENUMBRA) {
      const height = y + sun[1] * distance;
      if (height - this.range[1] > PENUMBRA * distance) break;
      clearance = Math.min(clearance, (height - this.sample(x + sun[0] * distance, z + sun[2] * distance)[0]) / distance);
      distance *= 1.25;
    }
    return smoothstep(0.5 + (0.5 * clearance) / PENUMBRA);
  }
}

const CORNERS = [[1, 0.5], [-0.5, 1], [-1, -0.5], [0.5, -1]];
const ACROSS = new Float64Array(8);
const DOWN = new Float64Array(8);

/** Fills in the weights of four points, and then their slopes. @param {number} t @param {Float64Array} weights */
function spline(t, weights) {
  const s = 1 - t;
  weights[0] = (s * s * s) / 6;
  weights[1] = (4 + t * t * (3 * t - 6)) / 6;
  weights[2] = (4 + s * s * (3 * s - 6)) / 6;
  weights[3] = (t * t * t) / 6;
  weights[4] = (-s * s) / 2;
  weights[5] = (t * (3 * t - 4)) / 2;
  weights[6] = (-s * (3 * s - 4)) / 2;
  weights[7] = (t * t) / 2;
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** @param {number} share */
function smoothstep(share) {
  const t = clamp(share, 0, 1);
  return t * t * (3 - 2 * t);
}
