// Exported shaders, in Chromium's compiler, glslang and wgpu.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { built, dunelab, file, picture, presets, read, run, startBrowser, write, writeEveryNode } from "./setup.js";

const open = await startBrowser();

write("blank.html", "");

const everything = writeEveryNode();
// naga takes both of these lines as they are, and a browser takes neither.
fs.mkdirSync(file("lax/shaders/nodes"), { recursive: true });
write("lax/shaders/nodes/lax.wgsl", `fn lax(x: f32) -> f32 {
  if x > 0.0 && x < 1.0 || surface.position.x > 0.0 { return dpdx(surface.position.x); }
  return smoothstep(1.0, 1.0, x);
}`);
write("lax/g.json", { version: 2, nodes: { lax: { type: "lax" }, scene: { type: "scene", inputs: { surface: { from: "lax" } } } }, output: "scene" });
const exportsOf = (format) => [...presets, everything, "lax/g.json"].flatMap((name) => [`${name} --format ${format}`, `${name} --format ${format} --uniforms`]);

test("Chromium compiles all WGSL", async () => {
  const page = await open("blank.html");
  for (const flags of exportsOf("wgsl")) {
    const code = `${dunelab(`export ${flags} -o -`)}
      @fragment fn entry(@location(0) at: vec3f) -> @location(0) vec4f {
        var point: Surface;
        point.position = at;
        if at.y > 0.0 { return vec4f(shade_sky(point), 1.0); }
        return vec4f(shade(point), 1.0);
      }`;
    const messages = await page.evaluate(async (code) => {
      globalThis.device ??= await (await navigator.gpu.requestAdapter()).requestDevice();
      return (await globalThis.device.createShaderModule({ code }).getCompilationInfo()).messages.map(({ message }) => message);
    }, code);
    assert.deepEqual(messages, [], flags);
  }
});

test("glslang accepts all GLSL", () => {
  for (const flags of exportsOf("glsl")) {
    write("look.frag", `${dunelab(`export ${flags} -o -`)}
      in vec3 at;
      out vec3 light;
      void main() { light = dunelab_color(at, at, at, at, 1.0, 1.0, 0.0) + dunelab_sky_color(at, at, at, at, 1.0, 1.0, 0.0); }`);
    assert.doesNotMatch(run("glslangValidator", "-l look.frag"), /ERROR/, flags);
  }
});

test("glslang accepts all HLSL, included twice and called as Unity calls it", () => {
  write("node.hlsl", `#include "look.hlsl"
    #include "look.hlsl"
    float4 entry(float3 at : TEXCOORD0) : SV_Target { float3 light; DunelabColor_float(at, at, at, at, 1, 0, light); return float4(light, 1); }`);
  for (const flags of exportsOf("hlsl")) {
    write("look.hlsl", dunelab(`export ${flags} -o -`));
    assert.doesNotMatch(run("glslangValidator", "-D -V --auto-map-bindings -S frag -e entry -o node.spv node.hlsl"), /ERROR/, flags);
  }
});

test("a look that WebGL cannot run becomes valid ES 3.10", () => {
  const bodies = ["f32(countOneBits(u32(x)))", "ldexp(x, 2)", "f32(select(vec2u(), vec2u(1u), vec2f(x) > vec2f()).x)", "array(array(x, x), array(x, x))[u32(x)][1]", "f32(pack4x8unorm(vec4f(x)))", "f32(unpack4xU8(u32(x)).y)", "f32(dot4I8Packed(u32(x), 1u))"];
  fs.mkdirSync(file("newer/shaders/nodes"), { recursive: true });
  write("newer/g.json", { version: 1, nodes: { custom: { type: "custom" } } });
  for (const body of bodies) {
    write("newer/shaders/nodes/custom.wgsl", `fn custom(x: f32) -> f32 { return ${body}; }`);
    write("look.frag", `${dunelab("export newer/g.json --node custom --format glsl -o -")}\nvoid main() {}`);
    assert.match(read("look.frag"), /^#version 310 es/, body);
    assert.doesNotMatch(run("glslangValidator", "-l look.frag"), /ERROR/, body);
  }
});

test("a second look in one HLSL shader is refused until it is renamed", () => {
  write("node.hlsl", `#include "first.hlsl"
    #include "second.hlsl"
    float4 entry(float3 at : TEXCOORD0) : SV_Target { return float4(snow_color(at, at, at, at, 1, 1, 0), 1); }`);
  const compile = () => run("glslangValidator", "-D -V --auto-map-bindings -S frag -e entry -o node.spv node.hlsl");
  dunelab("export storm --format hlsl -o first.hlsl");
  dunelab("export snow --format hlsl -o second.hlsl");
  assert.throws(compile, /Another look is included/);
  write("second.hlsl", read("second.hlsl").replace(/dunelab/gi, "snow"));
  assert.doesNotMatch(compile(), /ERROR/);
});

test("the wgpu example shades a custom mesh", () => {
  const warmth = (name) => {
    dunelab(`export ${name} --format wgsl -o look.wgsl`);
    run(path.join(built, "examples/own_mesh"), "look.wgsl torus.png");
    const [red, , blue] = picture("torus.png").data.subarray(4 * (768 * 520 + 300));
    return red - blue;
  };
  assert.ok(warmth("journey") > 30 && warmth("winter") < -10);
});
