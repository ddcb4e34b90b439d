// The data that src/export/web.rs puts into the page. Bytes are in Base64.

interface Look {
  name: string;
  camera: Camera;
  scene: { node: string; settings: Record<string, number> };
  terrain: FieldData;
  backdrop: FieldData | null;
  repeats: boolean;
  isLifted: boolean;
  readsShadow: boolean;
  moves: boolean;
  /** Geometry, picture, display and bloom, and then those of post nodes. */
  programs: ProgramData[];
  /** Without a program, it is a bloom with these settings. */
  posts: { node: string; program: number | null; settings: Record<string, number> }[];
  textures: TextureData[];
  controls: Control[];
}

interface Camera {
  position: number[];
  target: number[];
  fov: number;
}

interface FieldData {
  grid: number[];
  cell: number;
  tiles: boolean;
  range: number[];
  heights: string;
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
