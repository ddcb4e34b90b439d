// Draws a look: gives its render graph the camera, the sun, the time and the values of its inputs.

import { direction, frustumOf } from "./camera.js";
import { Ground } from "./ground.js";
import { valueAt } from "./keys.js";
import { Player } from "./player.js";
import { State } from "./state.js";
import { View } from "./view.js";
import { Walker } from "./walk.js";

export class Scene {
  /** @param {GPUDevice} device @param {Look} look */
  constructor(device, look) {
    this.look = look;
    this.player = new Player(device, look.graph);
    this.state = new State(this.player, look.steps);
    this.ground = new Ground(look.graph, look.ground);
    this.walker = look.walker && new Walker(look.walker, this.player, this.ground);
    /** Whether the camera's keyframes apply. They stop once the viewer moves the camera. */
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

  /** Steers the walker. The first key press puts the camera behind it. @param {number[]} keys @param {number} from @param {number} to */
  steer(keys, from, to) {
    if (!this.walker || !(this.walker.run || keys.some(Boolean))) return;
    if (!this.walker.run && !this.look.camera.isRelative) {
      Object.assign(this.look.camera, this.walker.data.camera, { fov: this.look.camera.fov });
      this.followsCameraKeys = false;
    }
    this.walker.steer(keys, from, to);
  }

  /**
   * Returns the texture of the picture. A coarse one has fewer triangles.
   * @param {number[]} size @param {number} time @param {number} samples @param {boolean} isCoarse
   */
  async draw(size, time, samples, isCoarse) {
    const { camera, scene, keyed, display } = this.look;
    /** Sets the values of a time, and gives its view. A step's eye may lie below the ground. @param {number} time @param {boolean} isStep */
    const viewAt = (time, isStep) => {
      keyed.forEach((input) => this.set(input, valueAt(input, time)));
      const placed = this.walker && camera.isRelative ? this.walker.cameraAt(camera, time) : camera;
      const [x, y, z] = placed.position;
      const eye = [x, isStep ? y : Math.max(y, this.ground.height(x, z) + this.ground.eyeClearance), z];
      const sun = direction((scene.settings.sun_azimuth * Math.PI) / 180, (scene.settings.sun_elevation * Math.PI) / 180);
      return View.of(frustumOf(placed, eye, size[0] / size[1]), { sun, size, time, samples, isCoarse, imports: this.state.version });
    };
    await this.state.seek(time, (stepTime) => viewAt(stepTime, true));
    return this.player.produce(display, viewAt(time, false));
  }
}
