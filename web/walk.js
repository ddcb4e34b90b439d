// The walker that the camera follows and that keys steer, by the rules of src/model/motion.

import { clamp } from "./camera.js";
import { uploadedNumbers } from "./resources.js";

const POSE_RATE = 30;
const GRAVITY = 9.81;
/** The numbers of a `Pose`, and where its members start. */
const POSE_LENGTH = 20;
const [TRAVELLED, ROTATION, SLIDE, GRADIENT, SMOOTHED_SPEED, HEADING, CAMERA_HEADING, BANK, WALKED] = [3, 4, 11, 12, 14, 15, 16, 17, 18];
/** The number of poses that a steered run keeps. They fit into the first row of any table. */
const KEPT_POSES = 60;
/** In metres: the box around a steered walker in which it casts shadows moves in such steps. */
const BOUNDS_STEP = 8;

/** @param {number} from @param {number} to @param {number} seconds */
const approach = (from, to, seconds) => from + (to - from) * (1 - Math.exp(-1 / (POSE_RATE * seconds)));
/** @param {number} heading @param {number} wanted */
const turnToward = (heading, wanted) => Math.atan2(Math.sin(wanted - heading), Math.cos(wanted - heading));
/** The quaternion of a rotation. @param {number[]} axis @param {number} angle */
const turnAbout = (axis, angle) => [...axis.map((part) => (part / (Math.hypot(...axis) || 1)) * Math.sin(angle / 2)), Math.cos(angle / 2)];
/** @param {number[]} a @param {number[]} b */
const compose = ([x, y, z, w], [i, j, k, l]) => [
  w * i + x * l + y * k - z * j,
  w * j - x * k + y * l + z * i,
  w * k + x * j - y * i + z * l,
  w * l - x * i - y * j - z * k,
];

export class Walker {
  /** @param {WalkerData} data @param {import("./player.js").Player} player @param {import("./ground.js").Ground} ground */
  constructor(data, player, ground) {
    this.data = data;
    this.player = player;
    this.ground = ground;
    const numbers = uploadedNumbers(player.graph.resources[data.table]);
    this.start = numbers[0];
    this.poses = Array.from({ length: numbers[1] }, (_, index) => [...numbers.subarray((index + 1) * POSE_LENGTH, (index + 2) * POSE_LENGTH)]);
    /** Set once keys have taken over. @type {{direction: number, walking: number, sliding: number, bounds: string} | undefined} */
    this.run = undefined;
  }

  /** @param {number} time */
  poseAt(time) {
    const exact = clamp((time - this.start) * POSE_RATE, 0, this.poses.length - 1);
    const next = this.poses[Math.ceil(exact)];
    return this.poses[Math.floor(exact)].map((number, index) => number + (next[index] - number) * (exact % 1));
  }

  /** Puts a camera that is relative to the walker into world space. @param {Camera} camera @param {number} time @returns {Camera} */
  cameraAt(camera, time) {
    const pose = this.poseAt(time);
    const [cos, sin] = [Math.cos(pose[CAMERA_HEADING]), Math.sin(pose[CAMERA_HEADING])];
    const [position, target] = [camera.position, camera.target].map(([x, y, z]) => [pose[0] + cos * x - sin * z, pose[1] + y, pose[2] + sin * x + cos * z]);
    position[1] = Math.max(position[1], this.ground.height(position[0], position[2]) + camera.position[1]);
    return { ...camera, position, target };
  }

  /** Adds the poses between two times. `keys` is [ahead, right], from -1 to 1. @param {number[]} keys @param {number} from @param {number} to */
  steer(keys, from, to) {
    const { gait, table } = this.data;
    if (!this.run) {
      const pose = this.poseAt(from);
      const speed = Math.hypot(pose[8], pose[10]);
      this.run = { direction: pose[HEADING], walking: Math.min(speed, gait.speed), sliding: Math.max(speed - gait.speed, 0), bounds: "" };
      [this.start, this.poses] = [from, [pose]];
    }
    while (this.start + (this.poses.length - 1) / POSE_RATE < to) {
      const last = this.poses[this.poses.length - 1];
      this.poses.push(this.nextPose(last, nextStep(this.run, last, keys, gait)));
    }
    this.start += this.poses.splice(0, this.poses.length - KEPT_POSES).length / POSE_RATE;
    const header = Array.from({ length: POSE_LENGTH }, (_, index) => [this.start, this.poses.length, gait.sink, gait.radius][index % 4]);
    this.player.write(table, [0, 0], new Float32Array([...header, ...this.poses.flat()]));
    this.moveBounds(this.run, this.poseAt(to));
  }

  /** @param {{bounds: string}} run @param {number[]} pose */
  moveBounds(run, pose) {
    const middle = pose.slice(0, 3).map((metres) => BOUNDS_STEP * Math.round(metres / BOUNDS_STEP));
    if (run.bounds === middle.join()) return;
    run.bounds = middle.join();
    const { boundsBuffers, otherBounds, reach } = this.data;
    [Math.min, Math.max].forEach((outer, side) => {
      const corner = middle.map((metres) => metres + (2 * side - 1) * (BOUNDS_STEP / 2 + reach));
      const numbers = new Float32Array(corner.map((metres, axis) => outer(metres, otherBounds?.[side][axis] ?? metres)));
      for (const buffer of boundsBuffers) this.player.write(buffer, 16 * side, numbers);
    });
  }

  /** @param {number[]} last @param {number[]} step Along X and Z. */
  nextPose(last, [stepX, stepZ]) {
    const { gait } = this.data;
    const [x, z] = [last[0] + stepX, last[2] + stepZ];
    const [y, gradient] = [this.ground.height(x, z), this.ground.gradient(x, z)];
    const velocity = [stepX, y - last[1], stepZ].map((metres) => metres * POSE_RATE);
    const [speed, direction] = [Math.hypot(velocity[0], velocity[2]), Math.atan2(stepZ, stepX)];
    const turn = speed > 0.05 ? approach(0, turnToward(last[HEADING], direction), 0.12) : 0;
    const heading = last[HEADING] + turn;
    const cameraHeading = last[CAMERA_HEADING] + approach(0, Math.min(speed, 1) * Math.sin(heading - last[CAMERA_HEADING]), 0.7);

    const descent = speed > 0 ? descentAlong(gradient, direction) : 0;
    const slides = (Math.atan(descent) > gait.slideSlope || last[SLIDE] > 0.3) && speed > 1.15 * gait.speed;
    const slide = approach(last[SLIDE], Number(slides), 0.2);
    const smoothedSpeed = approach(last[SMOOTHED_SPEED], speed, 0.2);
    const bank = approach(last[BANK], clamp(Math.atan((turn * POSE_RATE * speed) / GRAVITY), -0.6, 0.6), 0.15);
    const pitch = (0.04 - 0.15 * clamp(descent, -0.7, 0)) * Math.min(smoothedSpeed, 2) * (1 - slide);
    const turns =
      gait.radius > 0
        ? [turnAbout([stepZ, 0, -stepX], Math.hypot(...velocity) / (POSE_RATE * gait.radius)), last.slice(ROTATION, ROTATION + 4)]
        : [
            turnAbout([-gradient[1], 0, gradient[0]], Math.max(gait.tilt, 0.6 * slide) * Math.atan(Math.hypot(...gradient))),
            turnAbout([0, 1, 0], -heading),
            turnAbout([1, 0, 0], gait.lean * bank),
            turnAbout([0, 0, 1], -gait.lean * pitch),
          ];
    const travelled = last[TRAVELLED] + speed / POSE_RATE;
    const walked = last[WALKED] + ((1 - slide) * speed) / POSE_RATE;
    return [x, y, z, travelled, ...turns.reduce(compose), ...velocity, slide, ...gradient, smoothedSpeed, heading, cameraHeading, bank, walked, 0];
  }
}

/** The fall per metre in a direction. @param {number[]} gradient @param {number} direction */
function descentAlong(gradient, direction) {
  return -gradient[0] * Math.cos(direction) - gradient[1] * Math.sin(direction);
}

/**
 * Turns and speeds up a run, and returns the metres to its next pose.
 * @param {NonNullable<Walker["run"]>} run @param {number[]} last @param {number[]} keys @param {WalkerData["gait"]} gait
 */
function nextStep(run, last, [ahead, right], gait) {
  const gradient = last.slice(GRADIENT, GRADIENT + 2);
  const isSteered = ahead !== 0 || right !== 0;
  const wanted = isSteered ? last[CAMERA_HEADING] + Math.atan2(right, ahead) : Math.atan2(-gradient[1], -gradient[0]);
  const turnRate = isSteered ? 5 / (1 + 0.5 * run.sliding) : 2 * last[SLIDE] * Math.hypot(...gradient);
  run.direction += (clamp(turnToward(run.direction, wanted), -1, 1) * turnRate) / POSE_RATE;

  const walks = isSteered || run.sliding > 0;
  run.walking = approach(run.walking, walks ? gait.speed : 0, 0.15);
  if (!walks && run.walking <= 0.01) run.walking = 0;
  const slope = Math.atan(descentAlong(gradient, run.direction));
  const slides = run.sliding > 0 || (run.walking > 0 && slope > gait.slideSlope);
  const sliding = slides ? run.sliding + (GRAVITY * (Math.sin(slope) - 0.6 * Math.sin(gait.slideSlope))) / POSE_RATE : 0;
  run.sliding = Math.max(Math.min(sliding, gait.slideSpeed - run.walking), 0);
  return [Math.cos(run.direction), Math.sin(run.direction)].map((part) => (part * (run.walking + run.sliding)) / POSE_RATE);
}
