// The program on SwiftShader, a second Vulkan driver that comes with Chromium. Like a real GPU, it never cuts a loop short.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { difference, dunelab, file, picture, write, writeSpecValues } from "./setup.js";

const driver = process.env.SWIFTSHADER_ICD ?? "/usr/lib/chromium/vk_swiftshader_icd.json";
const swiftShader = { VK_ICD_FILENAMES: driver, VK_DRIVER_FILES: driver };

test("it is the driver in use", () => {
  write("plain.json", { version: 2, nodes: { scene: { type: "scene" } }, output: "scene" });
  assert.match(JSON.parse(dunelab("profile plain.json --size 8x8 --json", swiftShader)).adapter, /SwiftShader/);
});

for (const name of ["journey", "snow@2"]) {
  test(`${name} is within 1 level of the usual driver's picture`, (t) => {
    dunelab(`render ${name} --size 640x360 -o usual.png`);
    dunelab(`render ${name} --size 640x360 -o second.png`, swiftShader);
    const mean = difference(picture("usual.png"), picture("second.png"));
    t.diagnostic(`mean difference ${mean.toFixed(2)}`);
    assert.ok(mean < 1, `${mean}`);
  });
}

test("an endless loop ends in an error", () => {
  fs.mkdirSync(file("stuck/shaders/nodes"), { recursive: true });
  write("stuck/shaders/nodes/spin.wgsl", "fn spin(x: f32) -> f32 {\n  var y = x;\n  while y < 1.0 { y *= 0.5; }\n  return y;\n}");
  const scene = { type: "scene", inputs: { surface: { from: "spin" } } };
  write("stuck/g.json", { version: 2, nodes: { spin: { type: "spin" }, scene }, output: "scene" });
  assert.throws(() => dunelab("render stuck/g.json -o stuck.png", swiftShader), /spin\.wgsl:3:3.*did not end/);
});

test("WGSL's snippets have their specified values", () => {
  assert.deepEqual(JSON.parse(dunelab(`probe ${writeSpecValues()}`, swiftShader)).values.out, [0, 1, 0]);
});
