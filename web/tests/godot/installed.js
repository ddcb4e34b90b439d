// Runs a project in the program that GODOT names, with the rendering method in GODOT_RENDERER.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

import { file } from "../setup.js";

/** Returns the lines and the errors that Godot prints. Warnings are dropped, since a desktop build warns of its display and drivers. */
export function runProject(files) {
  const project = fs.mkdtempSync(file("project-"));
  for (const [name, content] of files) {
    fs.mkdirSync(path.dirname(path.join(project, name)), { recursive: true });
    fs.writeFileSync(path.join(project, name), content);
  }
  const flags = ["--path", project, "--audio-driver", "Dummy", "--rendering-method", process.env.GODOT_RENDERER];
  const env = { ...process.env, XDG_DATA_HOME: project };
  const { stdout, stderr, error } = spawnSync(process.env.GODOT, flags, { env, encoding: "utf8", maxBuffer: 1 << 28, timeout: 1_200_000 });
  if (error) throw error;
  return { lines: stdout.split("\n"), errors: stderr.split("\n").filter((line) => line.includes("ERROR")) };
}
