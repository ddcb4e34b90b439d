// Starts the page, and draws whenever something has changed. The body's `data-state` says how that is going.

import { orbit } from "./camera.js";
import { fillPanel } from "./controls.js";
import { Player } from "./player.js";

const NO_WEBGPU =
  "This page draws with WebGPU, which this browser does not offer here. Please try a current Chrome, Edge, " +
  "Firefox or Safari, and open the page from a file or over HTTPS.";
const SAMPLES = 4;
/** Milliseconds of quiet after which a draft gives way to the finished picture. */
const PAUSE = 150;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Only the first fault is shown, since the others follow from it. @param {string} words */
function apologize(words) {
  if (document.body.dataset.state === "failed") return;
  part("notice").textContent = words;
  document.body.dataset.state = "failed";
}

async function start() {
  /** @type {Look} */
  const look = JSON.parse(part("look").textContent ?? "");
  document.title = part("name").textContent = look.name;
  const canvas = /** @type {HTMLCanvasElement} */ (part("picture"));
  const adapter = await navigator.gpu?.requestAdapter();
  const context = canvas.getContext("2d");
  if (!adapter || !context) return apologize(NO_WEBGPU);
  const { maxTextureDimension2D, maxSampledTexturesPerShaderStage } = adapter.limits;
  const device = await adapter.requestDevice({ requiredLimits: { maxTextureDimension2D, maxSampledTexturesPerShaderStage } });
  device.onuncapturederror = ({ error }) => apologize(`The browser could not draw this look: ${error.message}`);
  device.lost.then(() => apologize("The browser has taken the graphics device away. Please reload the page."));
  const player = new Player(device, look);

  const play = /** @type {HTMLInputElement} */ (part("play"));
  play.checked = look.moves && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  part("motion").hidden = !look.moves;
  let isStale = true, movedAt = -PAUSE, time = 0;
  /** @param {boolean} changesMesh */
  const invalidate = (changesMesh) => {
    isStale = true;
    if (changesMesh) movedAt = performance.now();
    if (document.body.dataset.state === "ready") document.body.dataset.state = "drawing";
  };
  play.addEventListener("input", () => invalidate(false));
  addEventListener("resize", () => invalidate(true));
  fillPanel(part("controls"), look.controls, (control, numbers) => {
    player.set(control, numbers);
    invalidate(control.node === look.scene.node);
  });
  steer(canvas, look.camera, () => invalidate(true));

  for (let before = performance.now(); document.body.dataset.state !== "failed"; ) {
    await new Promise(requestAnimationFrame);
    const now = performance.now();
    time += play.checked ? (now - before) / 1000 : 0;
    before = now;
    if (!isStale && !play.checked) continue;
    const isDraft = now - movedAt < PAUSE;
    isStale = isDraft;
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(Math.round(side * Math.min(devicePixelRatio, 2)), 1));
    const pixels = await player.draw(size, time, isDraft || play.checked ? 1 : SAMPLES, isDraft);
    [canvas.width, canvas.height] = size;
    context.putImageData(pixels, 0, 0);
    if (!isStale && document.body.dataset.state !== "failed") document.body.dataset.state = "ready";
  }
}

/** @param {HTMLCanvasElement} canvas @param {Camera} camera @param {() => void} moved */
function steer(canvas, camera, moved) {
  /** @type {PointerEvent | null} */
  let last = null;
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture((last = event).pointerId));
  canvas.addEventListener("lostpointercapture", () => (last = null));
  canvas.addEventListener("pointermove", (event) => {
    if (last?.pointerId !== event.pointerId) return;
    orbit(camera, [event.x - last.x, event.y - last.y].map((pixels) => pixels / canvas.clientHeight), 1);
    last = event;
    moved();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    orbit(camera, [0, 0], Math.exp(event.deltaY / 800));
    moved();
  });
}

start().catch((error) => apologize(`The page could not start: ${error}`));
