// The tests' common setup: a temporary folder to run dunelab in, and Chromium with a local server.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const built = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "release");
export const python = path.join(built, "../python/bin/python");
const addsNodes = (file) => fs.readFileSync(path.join(root, "graphs", file), "utf8").includes('"type"');
/** The presets, except those that only change another's values, and so have the same shaders and passes. */
export const presets = fs.readdirSync(path.join(root, "graphs")).filter(addsNodes).map((file) => path.parse(file).name);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "dunelab-"));
after(() => fs.rmSync(folder, { recursive: true }));

export const file = (name) => path.join(folder, name);
export const read = (name) => fs.readFileSync(file(name), "utf8");
export const write = (name, content) => fs.writeFileSync(file(name), typeof content === "string" ? content : JSON.stringify(content));
export const picture = (name) => PNG.sync.read(fs.readFileSync(file(name)));

/** Runs a program in the folder. `line` is split at spaces. Simulated terrains are cached across test files. */
export function run(program, line, variables = {}) {
  const env = { ...process.env, DUNELAB_CACHE: path.join(built, "terrains"), ...variables };
  try {
    return execFileSync(program, line.split(" "), { cwd: folder, env, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${program} ${line}\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

export const dunelab = (line, variables) => run(path.join(built, "dunelab"), line, variables);

/** Writes a graph that calls every built-in surface node, with textures and all, and returns its name. */
export function writeEveryNode() {
  const surfaceNodes = JSON.parse(dunelab("nodes --json")).filter((kind) => kind.stage === "surface");
  const nodes = { sum: { type: "color" } };
  let sum = "sum";
  for (const { type } of surfaceNodes) {
    nodes[type] = { type };
    nodes[`with_${type}`] = { type: "combine", inputs: { a: { from: sum }, b: { from: type } } };
    sum = `with_${type}`;
  }
  write("everything.json", { version: 1, nodes: { ...nodes, scene: { type: "scene", inputs: { surface: { from: sum } } } }, output: "scene" });
  return "everything.json";
}

/** Writes a graph whose ground is green only if WGSL's snippets have their specified values, and returns its name. */
export function writeSpecValues() {
  fs.mkdirSync(file("shaders/nodes"), { recursive: true });
  fs.copyFileSync(path.join(root, "tests/fixtures/spec_values.wgsl"), file("shaders/nodes/spec_values.wgsl"));
  const inputs = { surface: { from: "values" }, camera_position: [0, 5, 0], camera_target: [5, 0, 0], fov: 40 };
  write("spec.json", { version: 2, nodes: { values: { type: "spec_values" }, scene: { type: "scene", inputs } }, output: "scene" });
  return "spec.json";
}

/** The mean difference of red, green and blue, in levels, from `firstRow` down. */
export function difference(a, b, firstRow = 0) {
  let sum = 0;
  const start = 4 * a.width * firstRow;
  for (let index = start; index < a.data.length; index++) sum += index % 4 === 3 ? 0 : Math.abs(a.data[index] - b.data[index]);
  return sum / (0.75 * (a.data.length - start));
}

const SWIFTSHADER = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-unsafe-swiftshader", "--use-angle=swiftshader"];
/** WebGL on Mesa's OpenGL. SwiftShader needs minutes and gigabytes to compile Godot's shaders. */
export const MESA = ["--use-gl=angle", "--use-angle=gl-egl", "--ignore-gpu-blocklist"];

/** Returns a function that opens a file of the folder, or of the repository under `/repo/`, in a new page. */
export async function startBrowser(args = SWIFTSHADER) {
  const server = http.createServer(({ url }, response) => {
    const requested = url.startsWith("/repo/") ? path.join(root, url.slice(6)) : file(url);
    response.setHeader("Content-Type", { ".js": "text/javascript", ".html": "text/html", ".wasm": "application/wasm" }[path.extname(url)] ?? "application/octet-stream");
    fs.readFile(requested, (error, content) => response.writeHead(error ? 404 : 200).end(content));
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args });
  after(() => browser.close().then(() => server.close()));
  return async (name, { viewport = { width: 640, height: 360 }, before = () => {} } = {}) => {
    const page = await browser.newPage({ viewport, reducedMotion: "reduce" });
    page.setDefaultTimeout(180_000);
    page.requests = [];
    page.on("request", (request) => page.requests.push(request.url()));
    await page.addInitScript(before);
    await page.goto(`http://127.0.0.1:${server.address().port}/${name}`);
    return page;
  };
}
