// Exported shaders and meshes, in Chromium, three.js, glslang, the glTF validator and wgpu.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import validator from "gltf-validator";
import { PNG } from "pngjs";

import { built, difference, dunelab, file, picture, presets, read, run, startBrowser, write } from "./setup.js";

const open = await startBrowser();
const imports = { three: "/repo/node_modules/three/build/three.module.js" };
write("blank.html", `<script type="importmap">${JSON.stringify({ imports })}</script>`);

// One graph that calls every built-in surface node, with textures and all.
const surfaceNodes = JSON.parse(dunelab("nodes --json")).filter((kind) => kind.stage === "surface");
const nodes = { sum: { type: "color" } };
let sum = "sum";
for (const { type } of surfaceNodes) {
  nodes[type] = { type };
  nodes[`with_${type}`] = { type: "combine", inputs: { a: { from: sum }, b: { from: type } } };
  sum = `with_${type}`;
}
write("everything.json", { version: 1, nodes: { ...nodes, scene: { type: "scene", inputs: { surface: { from: sum } } } }, output: "scene" });
const exportsOf = (format) => [...presets, "everything.json"].flatMap((name) => [`${name} --format ${format}`, `${name} --format ${format} --uniforms`]);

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

/** Draws a plain, or a mesh, with the example material. With a manifest, its defaults fill the uniforms. */
async function inThree({ glsl, manifest, mesh, scene: { camera_position, camera_target, fov, sun_azimuth, sun_elevation } }) {
  const THREE = await import("three");
  const { dunelabMaterial } = await import("/repo/examples/three_material.js");
  const { GLTFLoader } = await import("/repo/node_modules/three/examples/jsm/loaders/GLTFLoader.js");
  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(640, 360);
  const camera = new THREE.PerspectiveCamera(fov, 640 / 360, 0.5, 5000);
  camera.position.set(...camera_position);
  camera.lookAt(...camera_target);
  const material = dunelabMaterial(glsl);
  const [azimuth, elevation, halfFov] = [sun_azimuth, sun_elevation, fov / 2].map(THREE.MathUtils.degToRad);
  material.uniforms.sun.value.set(Math.cos(azimuth) * Math.cos(elevation), Math.sin(elevation), Math.sin(azimuth) * Math.cos(elevation));
  material.uniforms.pixelAngle.value = (2 * Math.tan(halfFov)) / 360;
  const geometry = mesh ? (await new GLTFLoader().loadAsync(mesh)).scene.children[0].geometry : new THREE.PlaneGeometry(400, 400, 200, 200).rotateX(-Math.PI / 2);
  const world = new THREE.Scene().add(new THREE.Mesh(geometry, material));
  if (manifest) {
    const [gl, bytes] = [renderer.getContext(), new ArrayBuffer(manifest.buffer.size)];
    for (const value of manifest.values) new ({ u32: Uint32Array, i32: Int32Array }[value.type] ?? Float32Array)(bytes, value.offset).set([value.default].flat());
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, bytes, gl.STATIC_DRAW);
  }
  renderer.render(world, camera);
  return renderer.domElement.toDataURL();
}

async function compareInThree(t, graph, { uniforms = false, mesh = null, limit }) {
  const scene = JSON.parse(dunelab(`export ${graph} --format json -o -`)).nodes.scene.inputs;
  dunelab(`export ${graph} --format glsl -o look.glsl${uniforms ? " --uniforms" : ""}`);
  dunelab(`render ${graph} --node scene --samples 1 --size 640x360 -o lab.png`);
  const page = await open("blank.html");
  const url = await page.evaluate(inThree, { glsl: read("look.glsl"), manifest: uniforms && JSON.parse(read("look.manifest.json")), mesh, scene });
  const mean = difference(PNG.sync.read(Buffer.from(url.split(",")[1], "base64")), picture("lab.png"), 180);
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < limit, `${mean}`);
}

for (const [name, uniforms] of [["journey", false], ["journey", true], ["snow", false], ["gold", true]]) {
  test(`three.js shades a plain as the lab does: ${name}${uniforms ? ", from its manifest" : ""}`, (t) => {
    const scene = { inputs: { terrain: null, backdrop: null, camera_position: [0, 5, 0], camera_target: [25, 0, 0] } };
    write("plain.json", { version: 1, extends: name, nodes: { scene } });
    return compareInThree(t, "plain.json", { uniforms, limit: 1 });
  });
}

test("the mesh is valid glTF, and in three.js it is the lab's land", async (t) => {
  dunelab("export journey --format glb -o land.glb");
  const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(file("land.glb"))));
  assert.deepEqual([issues.numErrors, issues.numWarnings], [0, 0], JSON.stringify(issues.messages));
  // The lab smooths the grid and three.js does not, so grains fall elsewhere: they are left out.
  write("smooth.json", { version: 1, extends: "journey", nodes: { grain: { bypass: true }, glitter: { bypass: true } } });
  await compareInThree(t, "smooth.json", { mesh: "/land.glb", limit: 2 });
});

test("the wgpu example shades its own mesh", () => {
  const warmth = (name) => {
    dunelab(`export ${name} --format wgsl -o look.wgsl`);
    run(path.join(built, "examples/own_mesh"), "look.wgsl torus.png");
    const [red, , blue] = picture("torus.png").data.subarray(4 * (768 * 520 + 300));
    return red - blue;
  };
  assert.ok(warmth("journey") > 30 && warmth("winter") < -10);
});
