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

/** An export cannot play `deform`. */
const withoutSimulation = (preset) => (["snow", "surf"].includes(preset) ? { deform: { bypass: true } } : {});

/** The lower two thirds are ground, unless the camera looks up. */
function assertMatches(t, report, flags, { limit = 2, firstRow = 120 } = {}) {
  dunelab(`render ${flags} --node scene --samples 1 --size 640x360 -o lab.png`);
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
  const nodes = { model: { type: "model", inputs: { path } }, scene: { type: "scene", inputs: { ...view, models: from("model") } } };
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

test("a running scene takes up a saved node file and a changed value", async (t) => {
  fs.mkdirSync(file("shaders/nodes"), { recursive: true });
  const nodes = { paint: { type: "paint" }, scene: { type: "scene", inputs: { surface: from("paint") } } };
  write("live.json", { version: 2, nodes, output: "scene" });
  for (const [folder, green, set] of [["before", 0.1, 0.2], ["after", 0.6, 0.9]]) {
    write("shaders/nodes/paint.wgsl", `fn paint(red: f32) -> Color { return Color(red, ${green}, 0.1); }`);
    dunelab(`export live.json --format godot -o ${folder} --set paint.red=${set}`);
  }
  const [running] = await drawInGodot([{ folder: "before", saved: "after" }]);
  assertMatches(t, running, "live.json --set paint.red=0.9", { firstRow: 180 });
});

test("WGSL's snippets have their specified values", async (t) => {
  const [report] = await drawInGodot([onPlain("spec_values", writeSpecValues())]);
  assertMatches(t, report, "spec_values.json");
});
