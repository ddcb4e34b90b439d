// Exported HLSL, turned into WGSL by Slang and run in Chromium, compared with the lab's renders.

import assert from "node:assert/strict";
import { test } from "node:test";

import { difference, dunelab, picture, python, root, run, startBrowser, write } from "./setup.js";

const open = await startBrowser();
write("blank.html", "");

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

/** The sRGB bytes of `pixels`, with commas between. Slang binds any `uniforms` before that buffer. */
async function dispatch({ code, uniforms }) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module: device.createShaderModule({ code }) } });
  const size = 16 * 640 * 360;
  const pixels = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });
  const copy = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const values = device.createBuffer({ size: 256, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(values, 0, new Float32Array(uniforms));
  const entries = (uniforms.length ? [values, pixels] : [pixels]).map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(80, 45);
  pass.end();
  encoder.copyBufferToBuffer(pixels, 0, copy, 0, size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  const encode = (light) => 255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
  return new Uint8ClampedArray(new Float32Array(copy.getMappedRange()).map(encode)).join();
}

/** `set` applies only to the lab's render. */
async function compare(t, graph, { set = "", before = "", first = "", uniforms = [] } = {}) {
  const view = { terrain: null, backdrop: null, models: null, lift: null, camera_position: [0, 5, 0], camera_target: [5, 0, 0], fov: 40 };
  write("plain.json", { version: 2, extends: graph, nodes: { scene: { inputs: view } } });
  dunelab("export plain.json --format hlsl -o look.hlsl");
  dunelab(`render plain.json --node scene --samples 1 --size 640x360 -o lab.png ${set}`.trim());
  write("draw.hlsl", kernel(before, first));
  const code = run(python, `${root}/web/tests/slangc.py draw.hlsl -entry draw -stage compute -target wgsl`);
  const page = await open("blank.html");
  const bytes = await page.evaluate(dispatch, { code, uniforms });
  await page.close();
  const mean = difference({ width: 640, data: bytes.split(",").map(Number) }, picture("lab.png"));
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < 1, `${mean}`);
}

for (const preset of ["journey", "snow", "mars"]) {
  test(`${preset} matches the lab`, (t) => compare(t, preset));
}

test("a parameter that is changed before the call matches --set", (t) =>
  compare(t, "journey", { set: "--set ripples.wavelength=2 --set shade.lit_color=[0,1,1]", first: "dunelab_ripples_wavelength = 2; dunelab_shade_lit_color = float3(0, 1, 1);" }));

test("with DUNELAB_UNIFORMS, a uniform matches --set", (t) => {
  const nodes = { grey: { type: "number", inputs: { value: 0.9 } }, scene: { type: "scene", inputs: { surface: { from: "grey" }, sky: { from: "grey" } } } };
  write("grey.json", { version: 2, nodes, output: "scene" });
  return compare(t, "grey.json", { set: "--set grey.value=0.2", before: "#define DUNELAB_UNIFORMS", uniforms: [0.2] });
});
