// Starts the page, and draws whenever something has changed. The body's `data-state` is drawing, ready or failed.

import { orbit } from "./camera.js";
import { fillPanel } from "./controls.js";
import { read } from "./resources.js";
import { Scene } from "./scene.js";
import { decompressUploads } from "./uploads.js";

const NO_WEBGPU =
  "This page draws with WebGPU, which this browser does not offer here. Please try a current Chrome, Edge, " +
  "Firefox or Safari, and open the page from a file or over HTTPS.";
const SAMPLES = 4;
const MAX_FRAME_SECONDS = 0.25;
/** Milliseconds without input after which the finished picture replaces a coarse one. */
const IDLE_DELAY = 150;
/** The picture's scale on a software adapter while the walker is steered. */
const SOFTWARE_WALKING_SCALE = 1 / 3;
/** The physical keys for ahead, back, right and left. */
const STEERING_KEYS = [["KeyW", "ArrowUp"], ["KeyS", "ArrowDown"], ["KeyD", "ArrowRight"], ["KeyA", "ArrowLeft"]];

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Only the first error is shown, since the others follow from it. @param {string} message */
function showError(message) {
  if (document.body.dataset.state === "failed") return;
  byId("notice").textContent = message;
  document.body.dataset.state = "failed";
}

async function start() {
  // WebGPU takes a missing member for its default, and refuses null.
  /** @type {Look} */
  const look = JSON.parse(byId("look").textContent ?? "", (_, value) => value ?? undefined);
  document.title = look.name;
  byId("name").textContent = look.name;
  const canvas = /** @type {HTMLCanvasElement} */ (byId("picture"));
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) return showError(NO_WEBGPU);
  const { maxTextureDimension2D, maxSampledTexturesPerShaderStage } = adapter.limits;
  const device = await adapter.requestDevice({ requiredLimits: { maxTextureDimension2D, maxSampledTexturesPerShaderStage } });
  device.onuncapturederror = ({ error }) => showError(`The browser could not draw this look: ${error.message}`);
  device.lost.then(() => showError("The graphics device was lost. Please reload the page."));
  await decompressUploads(look.graph);
  const scene = new Scene(device, look);
  // A software adapter may lose its device as soon as a canvas shows it, so its pictures are read back.
  const isSoftware = adapter.info.isFallbackAdapter || adapter.info.architecture === "swiftshader";
  const present = (isSoftware ? presentPixels : presentTexture)(canvas, device);

  const play = /** @type {HTMLInputElement} */ (byId("play"));
  const lastKey = Math.max(0, ...look.keyed.map(({ keys }) => keys[keys.length - 1][0]));
  const moves = look.moves || lastKey > 0;
  play.checked = moves && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  byId("motion").hidden = !moves;
  let isStale = true;
  let movedAt = -IDLE_DELAY;
  let time = look.time;
  /** @param {boolean} changesGeometry */
  const invalidate = (changesGeometry) => {
    isStale = true;
    if (changesGeometry) movedAt = performance.now();
    if (document.body.dataset.state === "ready") document.body.dataset.state = "drawing";
  };
  play.addEventListener("input", () => {
    scene.followsCameraKeys ||= play.checked;
    invalidate(false);
  });
  addEventListener("resize", () => invalidate(true));
  fillPanel(byId("controls"), look.controls, (control, numbers) => {
    scene.set(control, numbers);
    invalidate(control.node === look.scene.node);
  });
  addOrbitControls(canvas, look.camera, () => {
    scene.followsCameraKeys = false;
    invalidate(true);
  });

  byId("walking").hidden = !scene.walker;
  const heldKeys = addSteeringKeys(() => (play.checked ||= Boolean(scene.walker)));

  let before = performance.now();
  while (document.body.dataset.state !== "failed") {
    await new Promise(requestAnimationFrame);
    const now = performance.now();
    // If simulations fell behind the clock, each frame would need more steps than the last.
    const seconds = Math.min((now - before) / 1000, look.steps.length > 0 || scene.walker ? MAX_FRAME_SECONDS : Infinity);
    if (play.checked) {
      scene.steer(heldKeys(), time, time + seconds);
      time += seconds;
      // A look with keyframes starts over after its last one, unless its walker is being steered.
      if (scene.walker?.run) movedAt = now;
      else if (lastKey > 0) time %= lastKey;
    }
    before = now;
    if (!isStale && !play.checked) continue;
    const isMoving = now - movedAt < IDLE_DELAY;
    isStale = isMoving;
    const scale = isSoftware && isMoving && scene.walker?.run ? SOFTWARE_WALKING_SCALE : Math.min(devicePixelRatio, 2);
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(Math.round(side * scale), 1));
    await present(await scene.draw(size, time, isMoving || play.checked ? 1 : SAMPLES, isMoving && isSoftware));
    if (!isStale && document.body.dataset.state !== "failed") document.body.dataset.state = "ready";
  }
}

/** Returns a function that copies a picture to the canvas on the GPU. @param {HTMLCanvasElement} canvas @param {GPUDevice} device */
function presentTexture(canvas, device) {
  const context = /** @type {GPUCanvasContext} */ (canvas.getContext("webgpu"));
  context.configure({ device, format: "rgba8unorm", usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT });
  return async (/** @type {GPUTexture} */ texture) => {
    const size = [texture.width, texture.height];
    if (canvas.width !== texture.width || canvas.height !== texture.height) [canvas.width, canvas.height] = size;
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToTexture({ texture }, { texture: context.getCurrentTexture() }, size);
    device.queue.submit([encoder.finish()]);
  };
}

/** Returns a function that reads a picture back, and paints it. @param {HTMLCanvasElement} canvas @param {GPUDevice} device */
function presentPixels(canvas, device) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  return async (/** @type {GPUTexture} */ texture) => {
    const { bytes, bytesPerRow } = await read(device, texture, 4);
    [canvas.width, canvas.height] = [texture.width, texture.height];
    context.putImageData(new ImageData(new Uint8ClampedArray(bytes), bytesPerRow / 4), 0, 0);
  };
}

/** @param {HTMLCanvasElement} canvas @param {Camera} camera @param {() => void} onMove */
function addOrbitControls(canvas, camera, onMove) {
  /** @type {PointerEvent | null} */
  let last = null;
  canvas.addEventListener("pointerdown", (event) => {
    last = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => (last = null));
  canvas.addEventListener("pointermove", (event) => {
    if (last?.pointerId !== event.pointerId) return;
    orbit(camera, [event.x - last.x, event.y - last.y].map((pixels) => pixels / canvas.clientHeight), 1);
    last = event;
    onMove();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    orbit(camera, [0, 0], Math.exp(event.deltaY / 800));
    onMove();
  });
}

/** Returns a function that gives the direction of the keys that are held: ahead, and to the right. @param {() => void} onPress */
function addSteeringKeys(onPress) {
  /** @type {Set<string>} */
  const held = new Set();
  addEventListener("keydown", ({ code, target, ctrlKey, metaKey }) => {
    const movesSlider = code.startsWith("Arrow") && target instanceof HTMLInputElement && target.type === "range";
    if (movesSlider || ctrlKey || metaKey || !STEERING_KEYS.flat().includes(code)) return;
    held.add(code);
    onPress();
  });
  addEventListener("keyup", ({ code }) => held.delete(code));
  addEventListener("blur", () => held.clear());
  return () => {
    const [ahead, back, right, left] = STEERING_KEYS.map((codes) => Number(codes.some((code) => held.has(code))));
    return [ahead - back, right - left];
  };
}

start().catch((error) => showError(`The page cannot go on: ${error.message}`));
