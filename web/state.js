// Takes the steps of simulations and particles, by the rules of src/evaluate/simulator. It keeps no checkpoints.

import { allocate, readCopy } from "./resources.js";

/** @typedef {import("./resources.js").Allocation} Allocation */

/** The rounds of steps after which the page waits for the GPU and checks for NaN. */
const BATCH_STEPS = 32;

export class State {
  /** @param {import("./player.js").Player} player @param {StepData[]} steps */
  constructor(player, steps) {
    this.player = player;
    this.nodes = steps.map((step) => {
      const report = /** @type {GPUBuffer} */ (allocate(player.device, player.graph.resources[step.failure], []));
      return { ...step, report, taken: 0, memory: /** @type {Allocation[][]} */ ([]) };
    });
    this.uncheckedCount = 0;
    /** The time of the last step. It starts infinite, so that the first `seek` restarts. */
    this.time = Infinity;
    /** Counts the changes of the state, so that the passes which read it run again. */
    this.version = 0;
  }

  /**
   * Brings the state to a time. `viewAt` sets the values of a step's time, and gives its view.
   * @param {number} seconds @param {(time: number) => import("./view.js").View} viewAt
   */
  async seek(seconds, viewAt) {
    const target = Math.fround(seconds) + 4e-7 * Math.abs(seconds);
    if (this.time > target) this.restart();
    /** @param {State["nodes"][number]} node */
    const nextTime = ({ taken, warmUp, rate }) => (taken + 1 - warmUp) / rate;
    while (this.nodes.some((node) => nextTime(node) <= target)) {
      this.time = Math.min(...this.nodes.map(nextTime));
      const due = this.nodes.filter((node) => nextTime(node) === this.time);
      const view = viewAt(this.time);
      for (const node of due) this.player.produce(node.failure, view.atStep(node.taken++, this.time));
      // Swap only after all due steps, since each reads the others' previous state.
      for (const node of due) for (const pair of node.memory) pair.reverse();
      this.bind();
      if (++this.uncheckedCount >= BATCH_STEPS) await this.check();
    }
  }

  /** Throws if a step has made NaN or infinity. assets/passes/step_failure.wgsl writes the reports. */
  async check() {
    this.uncheckedCount = 0;
    const bytes = await readCopy(this.player.device, 4 * this.nodes.length, (encoder, buffer) =>
      this.nodes.forEach(({ report }, index) => encoder.copyBufferToBuffer(report, 0, buffer, 4 * index, 4)),
    );
    new Uint32Array(bytes).forEach((inverted, index) => {
      if (inverted !== 0) throw new Error(`step ${~inverted + 1} of the simulation "${this.nodes[index].node}" made NaN or infinity`);
    });
  }

  restart() {
    const { device, graph } = this.player;
    this.time = -Infinity;
    for (const node of this.nodes) {
      for (const old of node.memory.flat()) if ("destroy" in old) old.destroy();
      node.memory = node.state.map((pair) => pair.map((resource) => allocate(device, graph.resources[resource], [])));
      node.taken = 0;
    }
    this.bind();
  }

  bind() {
    for (const { state, memory, failure, report } of this.nodes) {
      this.player.bind(failure, report);
      state.forEach((pair, grid) => pair.forEach((resource, side) => this.player.bind(resource, memory[grid][side])));
    }
    this.version++;
  }
}
