// Takes the steps of simulations and particles, by the rules of src/evaluate/state. It keeps no checkpoints.

import { allocate } from "./resources.js";

/** @typedef {import("./resources.js").Allocation} Allocation */

/** How many steps are submitted before the page waits for the GPU. */
const BATCH_STEPS = 32;

export class State {
  /** @param {import("./player.js").Player} player @param {StepData[]} steps */
  constructor(player, steps) {
    this.player = player;
    this.nodes = steps.map((step) => ({ ...step, taken: 0, /** @type {Allocation[][]} */ memory: [] }));
    /** Of the last step. Before the first it is infinite, so that any time needs a start. */
    this.time = Infinity;
    /** It changes whenever the state does. */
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
    for (let count = 1; this.nodes.some((node) => nextTime(node) <= target); count++) {
      this.time = Math.min(...this.nodes.map(nextTime));
      const due = this.nodes.filter((node) => nextTime(node) === this.time);
      const view = viewAt(this.time);
      for (const node of due) this.player.produce(node.failure, view.atStep(node.taken++, this.time));
      // Only now, since all of them read the state from before that time.
      for (const node of due) for (const pair of node.memory) pair.reverse();
      this.bind();
      if (count % BATCH_STEPS === 0) await this.player.device.queue.onSubmittedWorkDone();
    }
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
    for (const { state, memory } of this.nodes) {
      state.forEach((pair, grid) => pair.forEach((resource, side) => this.player.bind(resource, memory[grid][side])));
    }
    this.version++;
  }
}
