// The web export, in Chromium's WebGPU.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { PNG } from "pngjs";

import { difference, dunelab, file, picture, presets, startBrowser, write, writeSpecValues } from "./setup.js";

const open = await startBrowser();

/** The most that a page may differ from `render`, as a mean in 8-bit levels. */
const TOLERANCE = 0.5;

async function drawn(page) {
  await page.waitForSelector("[data-state=ready], [data-state=failed]", { state: "attached" });
  assert.equal(await page.getAttribute("body", "data-state"), "ready", await page.textContent("#notice"));
  const url = await page.evaluate(() => document.querySelector("canvas").toDataURL());
  return PNG.sync.read(Buffer.from(url.split(",")[1], "base64"));
}

/** Asserts that a page's picture matches what `render` draws with these flags. */
function assertMatchesRender(t, actual, flags) {
  dunelab(`render ${flags} --size 640x360 -o render.png`);
  const mean = difference(actual, picture("render.png"));
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < TOLERANCE, `${mean}`);
}

for (const name of presets) {
  test(`${name} looks as render draws it, and makes no other requests`, async (t) => {
    dunelab(`export ${name} --format web -o ${name}.html`);
    const page = await open(`${name}.html`);
    assertMatchesRender(t, await drawn(page), name);
    assert.equal(page.requests.length, 1);
    await page.close();
  });
}

test("a model's texture and cut-out, a clip's pose and scattered copies are as render draws them", async (t) => {
  const path = new URL("../../tests/fixtures/models/three.gltf", import.meta.url).pathname;
  const view = { camera_position: [2, 3, 9], camera_target: [0, 1, 0] };
  const nodes = {
    model: { type: "model", inputs: { path } },
    figure: { type: "model", inputs: { path: path.replace("three.gltf", "figure.fbx"), clip: "Walk" } },
    crowd: { type: "scatter", inputs: { model: { from: "figure" }, radius: 25, density: 500, others: { from: "model" } } },
    sand: { type: "sun_shadow" },
    scene: { type: "scene", inputs: { ...view, surface: { from: "sand" }, models: { from: "crowd" } } },
  };
  write("model.json", { version: 2, nodes, output: "scene" });
  dunelab("export model.json --format web --time 0.4 -o model.html");
  assertMatchesRender(t, await drawn(await open("model.html")), "model.json --time 0.4");
});

test("sliders change what --set changes, and the pointer orbits", async (t) => {
  dunelab("export journey --format web -o page.html");
  const page = await open("page.html");
  const first = await drawn(page);
  const changes = { "scene.sun_elevation": "40", "shade.lit_color": "#8090ff", "bloom.intensity": "2", "grade.exposure": "-1" };
  for (const [input, value] of Object.entries(changes)) {
    await page.getByText(input.split(".")[0], { exact: true }).and(page.locator("summary")).click();
    await page.getByLabel(input, { exact: true }).fill(value);
  }
  const changed = await drawn(page);
  assert.ok(difference(changed, first) > 10);
  const flags = Object.entries(changes).map(([input, value]) => `--set ${input}=${value}`);
  assertMatchesRender(t, changed, `journey ${flags.join(" ")}`);

  await page.mouse.move(100, 200);
  await page.mouse.down();
  await page.mouse.move(220, 240);
  await page.mouse.up();
  assert.ok(difference(await drawn(page), changed) > 3);
});

test("shadows appear when the sun comes down from the zenith", async (t) => {
  const scene = { type: "scene", inputs: { terrain: { from: "hills" }, surface: { from: "sand" }, sun_elevation: 90 } };
  const nodes = { hills: { type: "heightfield", inputs: { resolution: 64 } }, sand: { type: "sun_shadow" }, scene };
  write("noon.json", { version: 2, nodes, output: "scene" });
  dunelab("export noon.json --format web -o noon.html");
  const page = await open("noon.html");
  const noon = await drawn(page);
  await page.getByText("scene", { exact: true }).and(page.locator("summary")).click();
  await page.getByLabel("scene.sun_elevation", { exact: true }).fill("5");
  const evening = await drawn(page);
  assert.ok(difference(evening, noon) > 3);
  assertMatchesRender(t, evening, "noon.json --set scene.sun_elevation=5");
});

test("time runs while it plays", async () => {
  const nodes = { clock: { type: "surface_inputs" }, scene: { type: "scene", inputs: { surface: { from: "clock.time" } } } };
  write("clock.json", { version: 1, nodes, output: "scene" });
  dunelab("export clock.json --format web -o clock.html");
  const page = await open("clock.html");
  const ground = async () => (await drawn(page)).data.at(-4);
  assert.equal(await ground(), 0);
  await page.getByLabel("Play").check();
  for (let tries = 0; (await ground()) < 200; tries++) assert.ok(tries < 1000);
});

test("a graph of post nodes, a gradient and a bump draw as in render", async (t) => {
  const after = (type, source, inputs = {}) => ({ type, inputs: { image: { from: source }, ...inputs } });
  const nodes = {
    cells: { type: "voronoi" },
    bump: { type: "bump", inputs: { height: { from: "cells.distance" } } },
    strata: { type: "gradient", inputs: { value: { from: "cells.cells" } } },
    diffuse: { inputs: { normal: { from: "bump" }, lit_color: { from: "strata" } } },
    shafts: after("light_shafts", "scene"),
    focus: after("depth_of_field", "shafts"),
    small: after("small", "scene"),
    both: { type: "image_mix", inputs: { a: { from: "focus" }, b: { from: "small" } } },
    bloom: { inputs: { image: { from: "both" } } },
  };
  fs.mkdirSync(file("posts/shaders/nodes"), { recursive: true });
  write("posts/shaders/nodes/small.wgsl", "/// @scale 0.3\nfn small(image: Image) -> Image { return image.bgr; }");
  write("posts/g.json", { version: 2, extends: "journey@1", nodes });
  dunelab("export posts/g.json --format web -o posts.html");
  assertMatchesRender(t, await drawn(await open("posts.html")), "posts/g.json");
});

test("the page plays keys with each ease", async (t) => {
  const keys = (ease, ...values) => ({ keys: values.map((value, index) => [2 * index, value]), ease });
  const nodes = {
    scene: { inputs: { camera_position: keys("spline", [0, 5, 0], [-20, 12, 9], [-30, 9, -9]), sun_azimuth: keys("smooth", 0, 60), sun_elevation: keys("monotone", 10, 11, 40), fov: keys("linear", 30, 60) } },
    diffuse: { inputs: { lit_color: keys("linear", "#FF0000", "#0000FF") } },
    clouds: { inputs: { seed: keys("linear", 0, 9) } },
    tonemap: { inputs: { mode: keys("step", "aces", "none") } },
  };
  write("keys.json", { version: 2, extends: "journey@1", nodes });
  dunelab("export keys.json --format web --time 1.25 -o keys.html");
  const page = await open("keys.html");
  const first = await drawn(page);
  assertMatchesRender(t, first, "keys.json --time 1.25");
  await page.getByLabel("Play").check();
  for (let tries = 0; difference(await drawn(page), first) < 5; tries++) assert.ok(tries < 1000);
});

test("pictures and colour tables are embedded, and names stay text", async (t) => {
  const hostile = "</script><img src=x onerror=\"document.title='ran'\"><!--/* player */";
  const checks = new PNG({ width: 8, height: 8 });
  checks.data.forEach((_, index) => (checks.data[index] = index % 4 === 3 ? 255 : (index * 37) % 256));
  fs.writeFileSync(file("checks.png"), PNG.sync.write(checks));
  write("swap.cube", "LUT_3D_SIZE 2\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n0 0 1\n0 1 1\n1 0 1\n1 1 1\n");
  const nodes = {
    [hostile]: { type: "texture", inputs: { path: "checks.png" } },
    scene: { type: "scene", inputs: { surface: { from: hostile }, camera_position: [-3, 3, 0] } },
    lut: { type: "lut", inputs: { image: { from: "scene" }, path: "swap.cube" } },
  };
  write("hostile.json", { version: 1, name: hostile, nodes, output: "lut" });
  dunelab("export hostile.json --format web -o hostile.html");
  const page = await open("hostile.html");
  assertMatchesRender(t, await drawn(page), "hostile.json");
  assert.deepEqual([await page.title(), await page.locator("img").count(), await page.getByText(hostile).count()], [hostile, 0, 2]);
});

test("keys steer the walker ahead and to the right, and the camera goes behind it", async () => {
  const nodes = {
    box: { type: "model", inputs: { shape: "box", height: 1, surface: [1, 0, 0] } },
    walker: { type: "walker", inputs: { model: { from: "box" }, speed: 20, path: [[0, 0]] } },
    place: { type: "surface_inputs" },
    scene: { type: "scene", inputs: { surface: { from: "place.position" }, models: { from: "walker" } } },
  };
  write("walk.json", { version: 2, nodes, output: "scene" });
  dunelab("export walk.json --format web -o walk.html");
  const page = await open("walk.html", { viewport: { width: 96, height: 96 } });
  await drawn(page);
  await page.keyboard.down("w");
  await page.keyboard.down("d");
  const pixel = ({ data, width, height }, down) => [...data.subarray(4 * width * (Math.floor(down * height) + 0.5)).subarray(0, 3)];
  const seen = async () => PNG.sync.read(Buffer.from((await page.evaluate(() => document.querySelector("canvas").toDataURL())).split(",")[1], "base64"));
  // The ground's colour is its position, so it is magenta where X and Z are both above 1.
  const isAheadAndRight = (picture) => pixel(picture, 0.95).join() === "255,0,255" && pixel(picture, 0.56).join() === "255,0,0";
  for (let tries = 0; !isAheadAndRight(await seen()); tries++) assert.ok(tries < 1000);
  await page.close();
});

test("without WebGPU it says so", async () => {
  dunelab("export journey@1 --format web -o page.html");
  const page = await open("page.html", { before: () => delete Navigator.prototype.gpu });
  await page.getByText("this browser does not offer").waitFor();
  assert.ok(!(await page.isVisible("#panel")));
});

test("a node that takes derivatives draws in the page too", async (t) => {
  fs.mkdirSync(file("edged/shaders/nodes"), { recursive: true });
  write("edged/shaders/nodes/edges.wgsl", "fn edges() -> f32 { return 9.0 * fwidth(surface.screen.x) + 0.2; }");
  const scene = { type: "scene", inputs: { surface: { from: "edges" } } };
  write("edged/g.json", { version: 1, nodes: { edges: { type: "edges" }, scene }, output: "scene" });
  dunelab("export edged/g.json --format web -o edged.html");
  assertMatchesRender(t, await drawn(await open("edged.html")), "edged/g.json");
});

test("on a hardware adapter the picture goes to the canvas without being read back", async () => {
  dunelab("export journey@1 --format web -o page.html");
  // SwiftShader cannot show a WebGPU canvas here, so the page gets a plain texture in its place.
  const before = () => {
    Object.defineProperty(GPUAdapter.prototype, "info", { value: { architecture: "hardware", isFallbackAdapter: false } });
    let configuration;
    GPUCanvasContext.prototype.configure = (given) => (configuration = given);
    GPUCanvasContext.prototype.getCurrentTexture = function () {
      const { device, format, usage } = configuration;
      globalThis.presentedWidth = this.canvas.width;
      return device.createTexture({ size: [this.canvas.width, this.canvas.height], format, usage });
    };
    const { mapAsync } = GPUBuffer.prototype;
    globalThis.bytesRead = 0;
    GPUBuffer.prototype.mapAsync = function (mode) {
      globalThis.bytesRead += this.size;
      return mapAsync.call(this, mode);
    };
  };
  const page = await open("page.html", { before, viewport: { width: 160, height: 90 } });
  await page.waitForSelector("[data-state=ready], [data-state=failed]", { state: "attached" });
  const seen = await page.evaluate(() => [document.body.dataset.state, globalThis.presentedWidth, globalThis.bytesRead]);
  assert.deepEqual(seen, ["ready", 160, 0]);
});

test("WGSL's snippets have their specified values", async (t) => {
  dunelab(`export ${writeSpecValues()} --format web -o spec.html`);
  assertMatchesRender(t, await drawn(await open("spec.html")), "spec.json");
});

/** Exports a look in which the Game of Life, or `code` in its place, throws up particles. */
function exportLife(flags, code = (life) => life) {
  fs.mkdirSync(file("life/shaders/nodes"), { recursive: true });
  write("life/shaders/nodes/life.wgsl", code(fs.readFileSync(new URL("../../tests/fixtures/life.wgsl", import.meta.url), "utf8")));
  const view = { camera_position: [-7, 14, 0], camera_target: [0, 0, 0] };
  const nodes = {
    life: { type: "life", inputs: { grid_edges: "wrap", warm_up: 3, grid_center: { keys: [[0, [0, 0]], [9, [9, 0]]] } } },
    grains: { type: "spray", inputs: { mask: { from: "life" }, particle_count: 500, size: 0.2, color: [0, 0, 1] } },
    scene: { type: "scene", inputs: { ...view, surface: { from: "life" }, particles: { from: "grains" } } },
  };
  write("life/g.json", { version: 2, nodes, output: "scene" });
  dunelab(`export life/g.json --format web ${flags} -o life.html`);
}

test("a simulation and particles take the steps that render takes, and go on when played", async (t) => {
  exportLife("--time 2.25");
  const page = await open("life.html");
  const first = await drawn(page);
  assertMatchesRender(t, first, "life/g.json --time 2.25");
  dunelab("render life/g.json --time 2.35 --size 640x360 -o next.png");
  assert.ok(difference(first, picture("next.png")) > 10 * TOLERANCE);
  await page.getByLabel("Play").check();
  for (let tries = 0; difference(await drawn(page), first) < 5; tries++) assert.ok(tries < 1000);
  await page.close();
});

test("a simulation that blows up is named", async () => {
  exportLife("--time 4", (life) => life.replace("here.y * 0.9999", "here.y * 1e10"));
  await (await open("life.html")).getByText('step 5 of the simulation "life" made NaN or infinity').waitFor();
});
