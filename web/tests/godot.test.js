// Exported folders in Godot, compared with the lab's renders.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { drawInGodot } from "./godot/run.js";
import { difference, dunelab, file, picture, presets, read, root, write, writeEveryNode, writeSpecValues } from "./setup.js";

const from = (id) => ({ from: id });

/** Exports a preset on a plain, with more changes, and returns the job that draws it. */
function onPlain(folder, preset, nodes = {}, inputs = {}) {
  const view = { camera_position: [0, 5, 0], camera_target: [25, -4, 0], fov: 40 };
  const scene = { inputs: { terrain: null, backdrop: null, models: null, particles: null, follow: null, ...view, ...inputs } };
  write(`${folder}.json`, { version: 2, extends: preset, nodes: { ...nodes, scene } });
  dunelab(`export ${folder}.json --format godot -o ${folder}`);
  return { folder, is_plain: true };
}

/** Bypasses the simulations that would warm up for longer than one frame. */
const withoutSimulation = (preset) => (["snow", "surf"].includes(preset) ? { deform: { bypass: true } } : {});

/** Compares Godot's picture with the lab's. By default only the lower two thirds count, which are ground. */
function assertMatches(t, report, flags, { limit = 2, firstRow = 120, node = "scene" } = {}) {
  dunelab(`render ${flags} --node ${node} --samples 1 --size 640x360 -o lab.png`);
  const mean = difference(report.picture, picture("lab.png"), firstRow);
  t.diagnostic(`${flags}: mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < limit, `${flags}: ${mean}`);
}

test("every preset's material matches the lab on a plain", async (t) => {
  const reports = await drawInGodot(presets.map((name) => onPlain(name, name, withoutSimulation(name))));
  for (const [index, name] of presets.entries()) assertMatches(t, reports[index], `${name}.json`);
});

test("a custom node, a picture, a colour table and the sky match the lab, and every built-in node compiles", async (t) => {
  fs.mkdirSync(file("shaders/nodes"), { recursive: true });
  fs.copyFileSync(`${root}/web/tests/godot/language.wgsl`, file("shaders/nodes/language.wgsl"));
  fs.copyFileSync(`${root}/assets/icon.png`, file("icon.png"));
  write("table.cube", "LUT_3D_SIZE 2\n0 0 0.2\n0 1 0\n1 0 0\n1 1 0\n0 0 1\n0 1 1\n1 0 1\n1 1 1\n");
  write("shaders/nodes/graded.wgsl", '#include "../lib/textures.wgsl"\nfn graded(color: Color, table: Lut) -> Color { return look_up(table, color); }');
  const awkward = 'source"]\n*/ \\';
  const textured = {
    picture: { type: "texture", inputs: { path: "icon.png" } },
    graded: { type: "graded", inputs: { color: from("picture"), table: "table.cube" } },
  };
  dunelab(`export ${writeEveryNode()} --format godot -o everything`);
  const [custom, withTextures, sky] = await drawInGodot([
    onPlain("custom", "journey@1", { [awkward]: { type: "language" } }, { surface: from(awkward) }),
    onPlain("textured", "journey@1", textured, { surface: from("graded") }),
    { ...onPlain("sky", "snow@2", {}, { camera_target: [25, 18, 20] }), is_plain: false },
    { folder: "everything", is_plain: true },
  ]);
  assertMatches(t, custom, "custom.json");
  assertMatches(t, withTextures, "textured.json");
  assertMatches(t, sky, "sky.json", { firstRow: 0 });
});

test("the material has named parameters, follows the sun, and receives a box's shadow", async (t) => {
  const jobs = ["journey", "journey@1"].map((preset, index) => onPlain(`lit${index}`, preset));
  const changes = { glitter_strength: 3, shade_lit_color: "#6080F0", ripples_pattern: 0 };
  const box = [16, 1, 0];
  const [plain, changed, turned, shadowed, oldPlain, oldShadowed] = await drawInGodot([
    jobs[0],
    { ...jobs[0], parameters: changes },
    { ...jobs[0], sun: [0, 1, 1] },
    { ...jobs[0], box },
    jobs[1],
    { ...jobs[1], box },
  ]);
  assert.ok(difference(changed.picture, plain.picture, 120) > 10);
  assertMatches(t, changed, "lit0.json --set glitter.strength=3 --set shade.lit_color=#6080F0 --set ripples.pattern=waves");
  assertMatches(t, turned, "lit0.json --set scene.sun_azimuth=90 --set scene.sun_elevation=45");

  const names = plain.parameters.map(({ name }) => name);
  const parameter = (name) => plain.parameters[names.indexOf(name)];
  assert.equal(names[names.indexOf("rim_color") - 1], "rim");
  assert.match(parameter("glitter_strength").hint_string, /^0(\.0)?,12(\.0)?,/);
  assert.equal(parameter("rim_color").type, 20, "a Color");
  assert.match(parameter("ripples_pattern").hint_string, /waves,streaks/);

  // The low sun is ahead and to the right, so the shadow falls toward the eye. The corner stays lit.
  const green = ({ data }, [left, top]) => Array.from({ length: 400 }, (_, n) => data[4 * (640 * (top + (n % 20)) + left + Math.floor(n / 20)) + 1]).reduce((a, b) => a + b) / 400;
  for (const [lit, dark] of [[plain, shadowed], [oldPlain, oldShadowed]]) {
    const darkening = (place) => green(lit.picture, place) - green(dark.picture, place);
    assert.ok(darkening([270, 200]) > 15 && Math.abs(darkening([40, 300])) < 2, `${darkening([270, 200])}, ${darkening([40, 300])}`);
  }
});

test("a whole scene has the lab's picture, its models, and ground to stand on", async (t) => {
  const path = `${root}/tests/fixtures/models/three.gltf`;
  const view = { camera_position: [2, 3, 9], camera_target: [0, 1, 0] };
  const scene = { type: "scene", inputs: { ...view, models: from("model"), surface: from("fog"), fog_models: true } };
  const nodes = { model: { type: "model", inputs: { path } }, fog: { type: "fog", inputs: { distance: 15, start: 0 } }, scene };
  write("model.json", { version: 2, nodes, output: "scene" });
  dunelab("export model.json --format godot -o model");
  dunelab("export ruins --format godot --points 257 -o whole");
  assert.match(read("whole/scene.tscn"), /name="Surroundings".*\ncast_shadow = 0\n/);
  const [model, ruins] = await drawInGodot([{ folder: "model" }, { folder: "whole", ray: [-40, 25] }]);
  assertMatches(t, model, "model.json", { firstRow: 0 });
  assertMatches(t, ruins, "ruins", { firstRow: 0, limit: 3 });

  const camera = { inputs: { camera_position: [-40, 90, 25], camera_target: [-40, 0, 25], models: null } };
  write("above.json", { version: 2, extends: "ruins", nodes: { scene: camera } });
  const [, height] = JSON.parse(dunelab("probe above.json --size 101x101")).material.position;
  assert.ok(Math.abs(ruins.height - height) < 0.05, `${ruins.height}, not ${height}`);
});

test("a ball in the group leaves the lab's trench", async (t) => {
  const ball = { radius: 0.5, sink: 0.2, speed: 2 };
  const nodes = {
    ball: { type: "model", inputs: { shape: "sphere", height: 2 * ball.radius } },
    walker: { inputs: { model: from("ball"), path: [[0, 0], [9, 0]], speed: ball.speed, sink: ball.sink, start: 0, lean: 0, rolls: true } },
    contact: { inputs: { models: from("walker") } },
    deform: { inputs: { grid_center: [1, 0], grid_size: 6, grid_resolution: 96, warm_up: 0 } },
  };
  const view = { terrain: null, backdrop: null, models: null, particles: null, follow: null, camera_position: [-1.5, 2, 2], camera_target: [1, 0, 0] };
  write("ball.json", { version: 3, extends: "surf", nodes: { ...nodes, bloom: { bypass: true }, scene: { inputs: view } } });
  dunelab("export ball.json --format godot -o ball");
  const [report] = await drawInGodot([{ folder: "ball", ball }]);
  const depth = -Math.min(...report.lifts);
  const above = "--set scene.camera_position=[1.03,9,0.001] --set scene.camera_target=[1.03,0,0] --time 1";
  const lab = -JSON.parse(dunelab(`probe ball.json --size 101x101 ${above}`)).deform.lift;
  t.diagnostic(`the trench is ${depth.toFixed(4)} m deep, and ${lab.toFixed(4)} m in the lab`);
  assert.ok(lab > 0.1 && Math.abs(depth / lab - 1) < 0.05);
  assertMatches(t, report, "ball.json --time 1", { firstRow: 0, limit: 3 });
});

test("particles and the tone curves that Godot lacks match the lab, and the player walks up to a wall", async (t) => {
  fs.mkdirSync(file("shaders/nodes"), { recursive: true });
  write("shaders/nodes/bright.wgsl", "fn bright() -> Color { return Color(1.9, 1.2, 0.5) * (0.5 + 0.8 * surface.view.z) * (0.5 + surface.view.y); }");
  write("shaders/nodes/rise.wgsl", `#include "../lib/particles.wgsl"
    /// @state last
    fn rise(last: Particle) -> Particle {
      return Particle(vec3f(5, last.position.y + 1.5 * step_seconds(), f32(last.index) - 2.0), 0, vec3f(), 0.5, Color(0, 0, 1), 1, vec4f(), 0, 0, 1);
    }`);
  const view = { camera_position: [0, 1, 0], camera_target: [5, 1, 0] };
  const graph = (name, nodes, inputs, output = "scene") => {
    write(`${name}.json`, { version: 3, nodes: { ...nodes, scene: { type: "scene", inputs: { ...view, ...inputs } } }, output });
    dunelab(`export ${name}.json --format godot -o ${name}`);
    return name;
  };
  const curves = ["soft_clip", "neutral"].map((mode) => {
    // Without glow, the Compatibility renderer keeps no light above 1.
    const bloom = { type: "bloom", inputs: { image: from("scene"), intensity: 0 } };
    const nodes = { bright: { type: "bright" }, bloom, tonemap: { type: "tonemap", inputs: { image: from("bloom"), mode } } };
    return { folder: graph(mode, nodes, { surface: from("bright"), sky: from("bright") }, "tonemap"), has_curve: true };
  });
  const rising = graph("rising", { rise: { type: "rise", inputs: { particle_count: 5, warm_up: 60 } } }, { particles: from("rise") });
  const walled = graph("walled", { wall: { type: "model", inputs: { shape: "box", height: 2, position: [3, 0, 0] } } }, { models: from("wall") });
  const [softClip, neutral, particles, walker] = await drawInGodot([...curves, { folder: rising, frames: 3 }, { folder: walled, key: "W" }]);
  assertMatches(t, softClip, "soft_clip.json", { firstRow: 0, node: "tonemap" });
  assertMatches(t, neutral, "neutral.json", { firstRow: 0, node: "tonemap" });
  assertMatches(t, particles, "rising.json", { firstRow: 0 });
  dunelab("render rising.json --set rise.bypass=true --size 640x360 -o bare.png");
  assert.ok(difference(particles.picture, picture("bare.png")) > 2.5);
  assert.ok(Math.abs(walker.player[0] - 1.8) < 0.05 && Math.abs(walker.player[1]) < 0.05, `${walker.player}`);
});

test("a running scene takes up a saved node file, a changed value and a moved sun", async (t) => {
  fs.mkdirSync(file("shaders/nodes"), { recursive: true });
  const nodes = { paint: { type: "paint" }, scene: { type: "scene", inputs: { surface: from("paint") } } };
  write("live.json", { version: 2, nodes, output: "scene" });
  for (const [folder, green, set] of [["before", 0.1, 0.2], ["after", 0.6, 0.9]]) {
    write("shaders/nodes/paint.wgsl", `fn paint(red: f32) -> Color { return Color(red, ${green}, surface.light.y); }`);
    dunelab(`export live.json --format godot -o ${folder} --set paint.red=${set} --set scene.sun_elevation=${50 * set}`);
  }
  const [running] = await drawInGodot([{ folder: "before", saved: "after" }]);
  assertMatches(t, running, "live.json --set paint.red=0.9 --set scene.sun_elevation=45", { firstRow: 180 });
});

test("WGSL's snippets have their specified values", async (t) => {
  const [report] = await drawInGodot([onPlain("spec_values", writeSpecValues())]);
  assertMatches(t, report, "spec_values.json");
});
