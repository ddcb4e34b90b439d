// The data that src/export/web.rs puts into the page. Bytes are in Base64, and a resource is named by its index.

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
  /** Of each simulation and particle node. */
  steps: StepData[];
  /** Whether a shader reads the time, or a node has state. */
  moves: boolean;
  /** The seconds at which it starts. */
  time: number;
  keyed: KeyedInput[];
  controls: Control[];
}

interface Camera {
  position: number[];
  target: number[];
  fov: number;
  /** Whether its two points are measured from the walker. */
  isRelative: boolean;
}

interface WalkerData {
  /** The resource that holds its poses. */
  table: number;
  gait: { speed: number; slideSlope: number; slideSpeed: number; lean: number; tilt: number; sink: number; radius: number };
  /** From behind it. */
  camera: Camera;
  /** The buffers that hold the bounds of the models, the bounds of all other models, and the metres that its own reach out. */
  boundsBuffers: number[];
  otherBounds?: number[][];
  reach: number;
}

/** src/render_graph describes it, and its parts below. */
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
  /** If it is set, the words are whole multiples of this, and stand for floats. */
  unit?: number;
  /** It is set when the page starts. */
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
  /** The buffer in which its step reports NaN or infinity. */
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
