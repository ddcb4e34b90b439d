// Exported GLSL and meshes in three.js, compared with the lab's renders.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import validator from "gltf-validator";
import { PNG } from "pngjs";

import { difference, dunelab, file, MESA, picture, read, root, startBrowser, write, writeSpecValues } from "./setup.js";

const open = await startBrowser();
// SwiftShader's WebGL gets the valid GLSL `ivec4(ivec3(0), x)` wrong.
const openOnMesa = await startBrowser(MESA);
for (const entry of ["node_modules", "examples/three.html", "examples/three_material.js"]) {
  fs.symlinkSync(path.join(root, "web", entry), file(path.basename(entry)));
}
write("blank.html", read("three.html").match(/<script type="importmap">.*?<\/script>/s)[0]);

/** Draws sand.glsl on a plain or on a mesh. With a `block`, that manifest's offsets fill the uniform block. */
async function inThree({ block, mesh, changes, scene: { camera_position, camera_target, fov } }) {
  const THREE = await import("three");
  const { dunelabMaterial, loadLook } = await import("/three_material.js");
  const { GLTFLoader } = await import("three/addons/loaders/GLTFLoader.js");
  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(640, 360);
  const camera = new THREE.PerspectiveCamera(fov, 640 / 360, 0.5, 5000);
  camera.position.set(...camera_position);
  camera.lookAt(...camera_target);
  const look = await loadLook("sand.glsl");
  Object.assign(look.uniforms.dunelab_values?.value ?? {}, changes);
  const geometry = mesh ? (await new GLTFLoader().loadAsync(mesh)).scene.children[0].geometry : new THREE.PlaneGeometry(400, 400, 200, 200).rotateX(-Math.PI / 2);
  const terrain = new THREE.Mesh(geometry, block ? dunelabMaterial(await (await fetch("sand.glsl")).text()) : look.ground);
  if (block) {
    const gl = renderer.getContext();
    const bytes = new ArrayBuffer(block.buffer.size);
    for (const value of block.values) {
      const TypedArray = { u32: Uint32Array, i32: Int32Array }[value.type] ?? Float32Array;
      new TypedArray(bytes, value.offset).set([value.default].flat());
    }
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, bytes, gl.STATIC_DRAW);
  }
  renderer.render(new THREE.Scene().add(terrain, look.sky), camera);
  return renderer.domElement.toDataURL();
}

/** `set` applies only to the lab's render, and `changes` to the uniforms. */
async function compare(t, graph, { flags = "", set = "", changes = {}, block = false, mesh = null, firstRow = 180, limit = 1, openPage = open }) {
  const scene = JSON.parse(dunelab(`export ${graph} --format json -o -`)).nodes.scene.inputs;
  dunelab(`export ${graph} --format glsl -o sand.glsl ${flags}`.trim());
  dunelab(`render ${graph} --node scene --samples 1 --size 640x360 -o lab.png ${set}`.trim());
  const page = await openPage("blank.html");
  const url = await page.evaluate(inThree, { block: block && JSON.parse(read("sand.manifest.json")), mesh, changes, scene });
  await page.close();
  const mean = difference(PNG.sync.read(Buffer.from(url.split(",")[1], "base64")), picture("lab.png"), firstRow);
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < limit, `${mean}`);
}

/** A preset on a plain, with more changes. */
function plain(preset, nodes = {}, inputs = {}) {
  const scene = { inputs: { terrain: null, backdrop: null, camera_position: [0, 5, 0], camera_target: [25, 0, 0], ...inputs } };
  write("plain.json", { version: 1, extends: preset, nodes: { ...nodes, scene } });
  return "plain.json";
}

for (const preset of ["journey", "snow"]) {
  test(`a plain of ${preset} is shaded as in the lab, under the preset's sun`, (t) => compare(t, plain(preset), {}));
}

test("the manifest's offsets fill a uniform block", (t) => compare(t, plain("gold"), { flags: "--uniforms", block: true }));

test("a uniform changes what --set changes", (t) => {
  const change = { set: "--set diffuse.lit_color=[0.1,0.3,0.9]", changes: { diffuse_lit_color: [0.1, 0.3, 0.9] } };
  return compare(t, plain("journey"), { flags: "--uniforms", ...change });
});

test("the sky matches the lab's", (t) => compare(t, plain("journey", {}, { camera_target: [25, 25, 0] }), { firstRow: 0 }));

test("a picture and a terrain reach the shader, and a track lifts the ground", (t) => {
  const stripes = new PNG({ width: 8, height: 8 });
  stripes.data.forEach((_, index) => (stripes.data[index] = (index * 37) % 256));
  fs.writeFileSync(file("stripes.png"), PNG.sync.write(stripes));
  const from = (id) => ({ from: id });
  const nodes = {
    stripes: { type: "texture", inputs: { path: "stripes.png", size: 8 } },
    hills: { type: "heightfield", inputs: { size: 30, height: 1, resolution: 32 } },
    high: { type: "terrain_value", inputs: { terrain: from("hills") } },
    furrow: { type: "trail", inputs: { path: [[10, -2], [30, 4]], style: "surf", width: 3, depth: 0.1 } },
    lit: { type: "diffuse_contrast", inputs: { lit_color: from("stripes"), shadow_color: from("high"), gain: 2, y_scale: 1 } },
  };
  return compare(t, plain("journey", nodes, { surface: from("lit"), lift: from("furrow") }), {});
});

test("the mesh is valid glTF at any size, and in three.js it matches the lab's terrain", async (t) => {
  for (const flags of ["--points 2 -o land.glb", "--points 300 -o land.glb", "-o land.glb"]) {
    dunelab(`export journey@1 --format glb --size 64x64 ${flags}`);
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(file("land.glb"))));
    assert.deepEqual([issues.numErrors, issues.numWarnings], [0, 0], JSON.stringify(issues.messages));
  }
  // The lab smooths the grid and three.js does not, so grains fall elsewhere: they are left out.
  write("smooth.json", { version: 1, extends: "journey", nodes: { grain: { bypass: true }, glitter: { bypass: true } } });
  await compare(t, "smooth.json", { mesh: "/land.glb", limit: 2 });
});

test("the example page, made as the manual says, is close to the lab's finished picture", async (t) => {
  dunelab("export journey --format glsl -o sand.glsl");
  dunelab("export journey --format glb --points 513 -o land.glb");
  dunelab("render journey --size 640x360 -o lab.png");
  // One frame is drawn, or a software driver would never find the time for a screenshot.
  const before = () => {
    const request = requestAnimationFrame;
    globalThis.requestAnimationFrame = (draw) => {
      globalThis.requestAnimationFrame = () => 0;
      return request((time) => {
        draw(time);
        globalThis.drawn = document.querySelector("canvas").toDataURL();
      });
    };
  };
  const page = await open("three.html", { before });
  const url = await (await page.waitForFunction(() => globalThis.drawn, null, { polling: 200 })).jsonValue();
  const mean = difference(PNG.sync.read(Buffer.from(url.split(",")[1], "base64")), picture("lab.png"), 180);
  t.diagnostic(`mean difference ${mean.toFixed(2)}`);
  assert.ok(mean < 8, `${mean}`);
});

test("WGSL's snippets have their specified values", (t) => compare(t, writeSpecValues(), { openPage: openOnMesa }));
