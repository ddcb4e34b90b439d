// The data that src/export/web puts into the page. Bytes are in Base64, and a resource is named by its index.

interface Look {
  name: string;
  camera: Camera;
  scene: { node: string; settings: Record<string, number> };
  graph: RenderGraph;
  /** The resource that holds the picture. */
  display: number;
  /** The ground's uniforms, and the heights of the terrain and the backdrop. */
  ground: number[];
  walker?: WalkerData;
  /** Where each input's value is kept: at an offset of a buffer, or in a texel. */
  slots: { node: string; input: string; resource: number; at: number | number[] }[];
  /** One for each simulation and particle node. */
  steps: StepData[];
  /** Whether a shader reads the time, or a node has state. */
  moves: boolean;
  /** The time at which the page starts, in seconds. */
  time: number;
  keyed: KeyedInput[];
  controls: Control[];
}

interface Camera {
  position: number[];
  target: number[];
  fov: number;
  /** Whether `position` and `target` are relative to the walker. */
  isRelative: boolean;
}

interface WalkerData {
  /** The resource that holds the walker's poses. */
  table: number;
  gait: { speed: number; slideSlope: number; slideSpeed: number; lean: number; tilt: number; sink: number; radius: number };
  /** The camera behind the walker, for steering. */
  camera: Camera;
  /** The buffers that hold the bounding box of all models. */
  boundsBuffers: number[];
  /** The low and the high corner of the box around the models that are not the walker's. */
  otherBounds?: number[][];
  /** How far the walker's models reach from its position, in metres. */
  reach: number;
}

/** This and the types of its members are documented in src/render_graph. */
interface RenderGraph {
  shaders: string[];
  resources: ResourceData[];
  passes: PassData[];
  dependencies: Dependencies[];
  writers: number[];
  readerCounts: number[];
}

interface Dependencies {
  inputs: [resource: number, writer: number][];
  outputs: number[];
  firstOutputs: number[];
  repeat: "once" | "eachSample";
  parameters: number;
}

type ResourceData = { label: string; lifetime: "transient" | "cached" | "persistent" | "imported" | "exported" } & (
  | TargetData
  | { kind: "storage"; bytes: number; usage: number; clears: boolean }
  | { kind: "texture"; data: TextureData }
  | { kind: "buffer"; usage: number; data: { levels: UploadLevel[] } }
  | { kind: "sampler"; wrap: GPUAddressMode[]; magnify: GPUFilterMode }
);

interface TargetData {
  kind: "target";
  format: GPUTextureFormat;
  size: { fixed?: number[]; picture?: number };
  levels: { count: number } | "downToOneRow";
}

interface TextureData {
  size: number[];
  format: GPUTextureFormat;
  levels: UploadLevel[];
}

/** A mip level, or all of a buffer. */
interface UploadLevel {
  strides: number[];
  deflated: string;
  /** If present, the level holds floats, each stored as a whole multiple of this. */
  unit?: number;
  /** `decompressUploads` sets this when the page starts. */
  bytes: Uint8Array<ArrayBuffer>;
}

type PassData = ComputePassData | RenderPassData;

interface CommonPassData {
  label: string;
  shader: number;
  groups: BindingData[][];
}

interface ComputePassData extends CommonPassData {
  kind: "compute";
  entry: string;
  workgroups: [number, number, number];
}

interface RenderPassData extends CommonPassData {
  kind: "render";
  entries: [vertex: string, fragment: string];
  vertexLayouts: GPUVertexBufferLayout[];
  primitive: GPUPrimitiveState;
  colors: AttachmentData[];
  depth?: AttachmentData;
  draws: DrawData[];
}

interface AttachmentData {
  resource: number;
  level: number;
  blend?: GPUBlendState;
  compare?: GPUCompareFunction;
  clears: boolean;
}

interface DrawData {
  vertexBuffers: number[];
  indices?: [resource: number, format: GPUIndexFormat];
  group: BindingData[];
  count: { direct: [count: number, instances: number] } | { indirect: number };
}

interface BindingData {
  binding: number;
  layout: Pick<GPUBindGroupLayoutEntry, "buffer" | "sampler" | "texture">;
  value: { uniforms: ({ constant: number } | { parameter: number })[] } | { resource: number } | { level: [resource: number, level: number] };
}

interface StepData {
  node: string;
  rate: number;
  warmUp: number;
  state: [current: number, next: number][];
  /** The buffer in which a step reports NaN or infinity. */
  failure: number;
}

interface KeyedInput {
  node: string;
  input: string;
  keys: [seconds: number, numbers: number[]][];
  ease: "linear" | "smooth" | "step" | "spline" | "monotone";
  bounds: number[];
  isInteger: boolean;
}

/** A number with its slider's range, or else a colour. */
interface Control {
  node: string;
  input: string;
  help: string;
  numbers: number[];
  range?: number[];
}
