// The data that src/export/web puts into the page. Bytes are in Base64.

interface Look {
  name: string;
  camera: Camera;
  scene: { node: string; settings: Record<string, number> };
  /** The groups of src/compile/passes, and a pass that gives the lowest height of the eye. */
  passes: Record<"shadows" | "geometry" | "surface" | "post" | "display" | "lowestEye", PassData[]>;
  targets: Record<string, TargetData>;
  programs: ProgramData[];
  textures: TextureData[];
  /** Of the terrain and of the backdrop. */
  heights: TextureData[];
  /** The uniforms that describe the ground. */
  ground: string;
  squareIndices: string;
  maxSquares: number;
  moves: boolean;
  controls: Control[];
}

interface Camera {
  position: number[];
  target: number[];
  fov: number;
}

interface PassData {
  /** An index into the look's programs. */
  program: number;
  entry: string;
  draw: RasterDraw | { kind: "compute"; workgroups: number };
  inputs: InputData[];
  /** One that names an input follows that input's slider. */
  numbers: { bits: number; node?: string; input?: string }[];
}

interface RasterDraw {
  kind: "fullScreen" | "squares";
  target: string;
  level: number;
  blend: "Replace" | "Add" | "Multiply" | "Average";
}

type InputData = { binding: number } & (
  | { kind: "Frame" | "CentredFrame" | "Numbers" }
  | { kind: "Ground" | "ClampingSampler" | "RepeatingSampler" | "Squares" | "DrawArguments" }
  | { kind: "Texture"; target: string }
  | { kind: "Heights"; layer: number }
);

interface TargetData {
  format: GPUTextureFormat;
  /** Without one, its sides are the picture's divided by `divisor`, rounded up. */
  size: number[] | null;
  divisor: number;
  levels: number;
}

interface ProgramData {
  code: string;
  values: string;
  slots: { node: string; input: string; offset: number }[];
  /** Indices into the look's textures, in the order of their bindings. */
  textures: number[];
}

interface TextureData {
  size: number[];
  format: GPUTextureFormat;
  bytesPerTexel: number;
  levels: string[];
}

/** A number with its slider's range, or else a colour. */
interface Control {
  node: string;
  input: string;
  help: string;
  numbers: number[];
  range: number[] | null;
}
