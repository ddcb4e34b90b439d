// Exported HLSL, compiled by Slang and run on the CPU, compared with the lab's renders.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { difference, dunelab, file, picture, python, root, run, write, writeSpecValues } from "./setup.js";

/** A camera 5 m above a plain, which looks along +X and 45° down. */
const kernel = (before, first) => `${before}
  #include "look.hlsl"
  RWStructuredBuffer<float4> pixels;
  [shader("compute")] [numthreads(8, 8, 1)]
  void draw(uint3 pixel : SV_DispatchThreadID) {
    ${first}
    float width = 2 * tan(radians(20.0)) / 360;
    float2 offset = (pixel.xy + 0.5 - float2(320, 180)) * width;
    float3 ray = float3(1 - offset.y, -1 - offset.y, 0) * sqrt(0.5) + float3(0, 0, offset.x);
    float3 eye = float3(0, 5, 0);
    float depth = -eye.y / ray.y;
    pixels[640 * pixel.y + pixel.x] = float4(dunelab_color(eye + depth * ray, float3(0, 1, 0), eye, dunelab_sun, depth * width, 1, 0), 1);
  }`;

const encode = (light) => 255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** `set` applies only to the lab's render. */
async function compare(t, graph, { set = "", before = "", first = "", uniform = "" } = {}) {
  const view = { terrain: null, backdrop: null, models: null, lift: null, camera_position: [0, 5, 0], camera_target: [5, 0, 0], fov: 40 };
  write("plain.json", { version: 2, extends: graph, nodes: { scene: { inputs: view } } });
  dunelab("export plain.json --format hlsl -o look.hlsl");
  dunelab(`render plain.json --node scene --samples 1 --size 640x360 -o lab.png ${set}`.trim());
  write("draw.slang", kernel(before, first));
  run(python, `${root}/web/tests/run_slang.py ${uniform}`.trim());
  const light = new Float32Array(new Uint8Array(fs.readFileSync(file("pixels.bin"))).buffer);
  const mean = difference({ width: 640, data: new Uint8ClampedArray(light.map(encode)) }, picture("lab.png"));
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < 1, `${mean}`);
}

for (const preset of ["journey", "snow@2", "salt_flat"]) {
  test(`${preset} matches the lab`, (t) => compare(t, preset));
}

test("a parameter that is changed before the call matches --set", (t) =>
  compare(t, "journey", { set: "--set ripples.wavelength=2 --set shade.lit_color=[0,1,1]", first: "dunelab_ripples_wavelength = 2; dunelab_shade_lit_color = float3(0, 1, 1);" }));

test("with DUNELAB_UNIFORMS, a uniform matches --set", (t) => {
  const nodes = { grey: { type: "number", inputs: { value: 0.9 } }, scene: { type: "scene", inputs: { surface: { from: "grey" }, sky: { from: "grey" } } } };
  write("grey.json", { version: 2, nodes, output: "scene" });
  return compare(t, "grey.json", { set: "--set grey.value=0.2", before: "#define DUNELAB_UNIFORMS", uniform: "grey_value=0.2" });
});

test("WGSL's snippets have their specified values", (t) => compare(t, writeSpecValues()));
