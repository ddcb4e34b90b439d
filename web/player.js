// Runs a render graph by the rule of src/render_graph: a pass runs when a resource that it writes is wanted, and does
// not hold the pass's current version.

import { PassEncoder } from "./encode.js";
import { allocate, sizeOf } from "./resources.js";

/** @typedef {{allocation: import("./resources.js").Allocation, size: string, version: string}} Slot */

export class Player {
  /** @param {GPUDevice} device @param {RenderGraph} graph */
  constructor(device, graph) {
    this.device = device;
    this.graph = graph;
    this.encoder = new PassEncoder(device, graph);
    /** @type {Map<string, Slot>} */
    this.slots = new Map();
    /** For each transient resource in use: its slot, and how many passes have yet to read it. @type {Map<number, {key: string, readers: number}>} */
    this.transients = new Map();
    /** For each pass, how often an upload that it depends on has been changed. */
    this.changeCounts = graph.passes.map(() => 0);
  }

  /** Runs the passes that a texture needs. @param {number} resource @param {import("./view.js").View} view */
  produce(resource, view) {
    this.transients.clear();
    this.update([[resource, this.graph.writers[resource]]], view);
    return /** @type {GPUTexture} */ (this.slot(resource, view.size).allocation);
  }

  /** Gives an imported or an exported resource its memory. @param {number} resource @param {import("./resources.js").Allocation} allocation */
  bind(resource, allocation) {
    const data = this.graph.resources[resource];
    this.slots.set(String(resource), { allocation, size: data.kind === "target" ? sizeOf(data, []).join() : "", version: "" });
  }

  /**
   * Writes into an uploaded resource. `at` is a byte offset in a buffer, or the first texel in a texture.
   * @param {number} resource @param {number | number[]} at @param {Float32Array<ArrayBuffer> | Int32Array<ArrayBuffer>} numbers
   */
  write(resource, at, numbers) {
    const { allocation } = this.slot(resource, []);
    if (typeof at === "number") this.device.queue.writeBuffer(/** @type {GPUBuffer} */ (allocation), at, numbers);
    else this.device.queue.writeTexture({ texture: /** @type {GPUTexture} */ (allocation), origin: at }, Float32Array.of(...numbers, 0), {}, [Math.ceil(numbers.length / 4), 1]);
    const changed = new Set();
    this.graph.passes.forEach(({ groups }, pass) => {
      const readsIt = groups.flat().some(({ value }) => "resource" in value && value.resource === resource);
      if (readsIt || this.graph.dependencies[pass].inputs.some(([, writer]) => changed.has(writer))) changed.add(pass);
    });
    for (const pass of changed) this.changeCounts[pass]++;
  }

  /**
   * Runs passes until each resource holds what its writer gives. Producing one may overwrite another, so all are checked again.
   * @param {[resource: number, writer: number][]} inputs @param {import("./view.js").View} view
   */
  update(inputs, view) {
    /** @param {[number, number]} input */
    const isMissing = ([resource, writer]) =>
      (this.graph.resources[resource].lifetime === "transient" && !this.transients.has(resource)) ||
      this.slot(resource, view.size).version !== this.version(writer, view);
    for (let missing = inputs.find(isMissing); missing; missing = inputs.find(isMissing)) this.runPass(missing[1], view);
  }

  /** @param {number} pass @param {import("./view.js").View} view */
  runPass(pass, view) {
    const { inputs, outputs, firstOutputs, repeat } = this.graph.dependencies[pass];
    const turns = repeat === "eachSample" ? Array.from({ length: view.sampleCount }, (_, index) => view.sample(index)) : [view];
    for (const turn of turns) {
      this.update(inputs, turn);
      this.encoder.run(pass, turn, (resource) => this.slot(resource, view.size).allocation);
      for (const output of outputs) this.slot(output, view.size).version = this.version(pass, turn);
      for (const output of firstOutputs) {
        const transient = this.transients.get(output);
        if (transient) transient.readers = this.graph.readerCounts[output];
      }
    }
    for (const [resource] of inputs) {
      const transient = this.transients.get(resource);
      if (transient && --transient.readers <= 0) this.transients.delete(resource);
    }
  }

  /** @param {number} pass @param {import("./view.js").View} view */
  version(pass, view) {
    return `${pass} ${this.changeCounts[pass]} ${view.select(this.graph.dependencies[pass].parameters)}`;
  }

  /** A resource's memory, which is made again if its size has changed. @param {number} id @param {number[]} pictureSize */
  slot(id, pictureSize) {
    const resource = this.graph.resources[id];
    const key = resource.lifetime === "transient" ? this.transientKey(id) : String(id);
    const size = resource.kind === "target" ? sizeOf(resource, pictureSize).join() : "";
    const old = this.slots.get(key);
    if (old?.size === size) return old;
    if (old?.allocation instanceof GPUTexture) old.allocation.destroy();
    const slot = { allocation: allocate(this.device, resource, pictureSize), size, version: "" };
    this.slots.set(key, slot);
    return slot;
  }

  /** Transient resources that are alike, and not in use at once, share a slot. @param {number} id */
  transientKey(id) {
    const known = this.transients.get(id);
    if (known) return known.key;
    const kind = JSON.stringify({ ...this.graph.resources[id], label: "" });
    const used = new Set([...this.transients.values()].map(({ key }) => key));
    let number = 0;
    while (used.has(kind + number)) number++;
    this.transients.set(id, { key: kind + number, readers: Infinity });
    return kind + number;
  }
}
