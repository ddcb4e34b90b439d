import js from "@eslint/js";
import globals from "globals";

const webgpu = ["GPUBuffer", "GPUBufferUsage", "GPUMapMode", "GPUSampler", "GPUShaderStage", "GPUTexture", "GPUTextureUsage"];

export default [
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...Object.fromEntries(webgpu.map((name) => [name, "readonly"])) } } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
