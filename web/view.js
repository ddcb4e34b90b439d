// What changes from one run of a render graph to the next. The words are those of `View` in src/render_graph/view.rs.

const [WEIGHT, IS_COARSE, JITTER, SAMPLE_COUNT, IMPORTS, STEP_INDEX, STEP_TIME] = [15, 19, 24, 35, 37, 38, 39];

export class View {
  /** @param {Uint32Array} words @param {number[]} size @param {number} sampleIndex */
  constructor(words, size, sampleIndex) {
    this.words = words;
    this.floats = new Float32Array(words.buffer);
    this.size = size;
    this.sampleIndex = sampleIndex;
  }

  /**
   * The view for the first sample of a picture.
   * @param {import("./camera.js").Frustum} frustum
   * @param {{sun: number[], size: number[], time: number, samples: number, isCoarse: boolean, imports: number}} settings
   */
  static of({ eye, right, up, forward, spread }, { sun, size, time, samples, isCoarse, imports }) {
    /** @param {number[]} vector */
    const normalized = (vector) => vector.map((part) => part / (Math.hypot(...vector) || 1));
    // Rounded, so that a sun which only rises or sets keeps the very same heading.
    const heading = normalized(normalized([sun[0], 0, sun[2]]).map((part) => Math.round(part * 1e4) + 0));
    const frame = [...eye, time, ...right, 0, ...up, 0, ...forward, 1, ...sun, 0, ...spread, ...size, 0, 0, 0, 0, 0, 0, ...size];
    const words = new Uint32Array(new Float32Array([...frame, ...heading, 0, 0, 0, 0, 0, 0]).buffer);
    words[IS_COARSE] = Number(isCoarse);
    words[SAMPLE_COUNT] = samples;
    words[IMPORTS] = imports;
    return new View(words, size, 0);
  }

  get sampleCount() {
    return this.words[SAMPLE_COUNT];
  }

  get weight() {
    return this.floats[WEIGHT];
  }

  /** The view for one anti-aliasing sample, which counts the samples up to this one. @param {number} index */
  sample(index) {
    const view = new View(this.words.slice(), this.size, index);
    view.floats.set([0.7548777, 0.5698403].map((step) => ((0.5 + index * step) % 1) - 0.5), JITTER);
    view.floats[WEIGHT] = 1 / (index + 1);
    view.words[SAMPLE_COUNT] = index + 1;
    return view;
  }

  /** The view for one step of a simulation. @param {number} index @param {number} time */
  atStep(index, time) {
    const view = new View(this.words.slice(), this.size, 0);
    view.words[STEP_INDEX] = index;
    view.floats[STEP_TIME] = time;
    return view;
  }

  /** The words whose bits are set in `parameters`, as text. @param {number} parameters */
  select(parameters) {
    return this.words.filter((_, index) => Math.floor(parameters / 2 ** index) % 2).join();
  }
}
