// Draws a look: gives its render graph the camera, the sun, the time and the values of its inputs.

import { direction, frustumOf } from "./camera.js";
import { valueAt } from "./keys.js";
import { Player } from "./player.js";
import { read } from "./resources.js";
import { State } from "./state.js";
import { View } from "./view.js";

export class Scene {
  /** @param {GPUDevice} device @param {Look} look */
  constructor(device, look) {
    this.look = look;
    this.player = new Player(device, look.graph);
    this.state = new State(this.player, look.steps);
    /** The lowest height that the eye may have, and the place for which that was asked. */
    this.lowestEye = { x: NaN, z: NaN, y: 0 };
    /** Whether the camera's keys apply. They stop once the viewer moves it. */
    this.followsCameraKeys = true;
  }

  /** @param {Control | KeyedInput} place @param {number[]} numbers */
  set(place, numbers) {
    const { node, input } = place;
    const { camera, scene, slots } = this.look;
    const typed = "isInteger" in place && place.isInteger ? new Int32Array(numbers) : new Float32Array(numbers);
    for (const slot of slots) if (slot.node === node && slot.input === input) this.player.write(slot.resource, slot.at, typed);
    if (node !== scene.node) return;
    scene.settings[input] = numbers[0];
    if (input === "fov") camera.fov = numbers[0];
    if (input === "camera_position" && this.followsCameraKeys) camera.position = numbers;
    if (input === "camera_target" && this.followsCameraKeys) camera.target = numbers;
  }

  /**
   * Returns the texture of the picture. A coarse one has fewer triangles.
   * @param {number[]} size @param {number} time @param {number} samples @param {boolean} isCoarse
   */
  async draw(size, time, samples, isCoarse) {
    const { camera, scene, keyed, lowestEye, display } = this.look;
    /** @param {number} time */
    const applyKeys = (time) => keyed.forEach((input) => this.set(input, valueAt(input, time)));
    /** @param {number[]} eye */
    const viewFrom = (eye) => {
      const sun = direction((scene.settings.sun_azimuth * Math.PI) / 180, (scene.settings.sun_elevation * Math.PI) / 180);
      return View.of(frustumOf(camera, eye, size[0] / size[1]), { sun, size, time, samples, isCoarse, imports: this.state.version });
    };
    await this.state.seek(time, (stepTime) => {
      applyKeys(stepTime);
      return viewFrom(camera.position);
    });
    applyKeys(time);

    const [x, y, z] = camera.position;
    if (this.lowestEye.x !== x || this.lowestEye.z !== z) {
      const { bytes } = await read(this.player.device, this.player.produce(lowestEye, viewFrom([x, y, z])), 16);
      this.lowestEye = { x, z, y: new Float32Array(bytes)[0] };
    }
    return this.player.produce(display, viewFrom([x, Math.max(y, this.lowestEye.y), z]));
  }
}
