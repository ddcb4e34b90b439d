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
    let height = 0;
    let slopeX = 0;
    let slopeZ = 0;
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
   * Samples without repeating. Past its edges the field falls to its lowest height.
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
    const weight = 1 - smoothstep(t);
    const skirtSlope = ((height - floor) * -6 * t * (1 - t)) / skirt / (outside || 1);
    return [
      floor + (height - floor) * weight,
      outX > 0 ? skirtSlope * outX * Math.sign(x) : slopeX * weight,
      outZ > 0 ? skirtSlope * outZ * Math.sign(z) : slopeZ * weight,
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
    const base = this.repeats ? this.terrain.sample(x, z) : this.terrain.sampleOnce(x, z);
    const backdrop = this.backdrop?.sampleOnce(x, z);
    return backdrop ? [base[0] + backdrop[0], base[1] + backdrop[1], base[2] + backdrop[2]] : base;
  }

  /**
   * The mean within about `radius` metres.
   * @param {number} x @param {number} z @param {number} radius @returns {Sample}
   */
  sampleAround(x, z, radius) {
    const offset = Math.sqrt(Math.max(radius ** 2 - (0.2 * this.terrain.cell) ** 2, 0));
    if (offset === 0) return this.sample(x, z);
    /** @type {Sample} */
    const mean = [0, 0, 0];
    for (const [right, down] of CORNERS) {
      this.sample(x + offset * right, z + offset * down).forEach((value, index) => (mean[index] += value / 4));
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

/** @param {number} x */
function smoothstep(x) {
  const t = clamp(x, 0, 1);
  return t * t * (3 - 2 * t);
}
