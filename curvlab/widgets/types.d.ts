// What the scripts receive from anywidget, and from live/encode_picture.py.

interface Model {
  get(name: string): any;
  set(name: string, value: unknown): void;
  save_changes(): void;
  send(message: object): void;
  on(event: string, listener: (...parts: any[]) => void): void;
  off(event: string, listener: (...parts: any[]) => void): void;
  widget_manager: { get_model(id: string): Promise<Model> };
}

type Point = [number, number];
type Pen = CanvasRenderingContext2D;
type Frame = { left: number; bottom: number; width: number; height: number };
type Rows<Data> = { offset: number; rows: number; columns: number; data: Data };
type Table = Rows<Float64Array>;
type Trace = Rows<Float32Array> & { style: string; method: string; label: string; swell: number; timed: boolean };

interface Style {
  colour: string;
  width: number;
  dash: number[];
  marker: string;
  size: number;
  opacity: number;
  fill: number;
  hollow: boolean;
}

type Size = { width: number; height: number; scale: number; density: number };
type Theme = Record<"paper" | "ink" | "quiet" | "faint", string> & { relief: string[]; styles: Record<string, Style> };
type Options = { role: string; lead?: string; mode?: string; progress?: number; overlays?: string[]; busy?: boolean; changed?: boolean };

/** Places are fractions of the backdrop's limits. */
interface Ground {
  extent: [left: number, bottom: number, right: number, top: number];
  relief?: Rows<Uint8Array>;
  cells?: Rows<Uint8Array>;
  contours?: Rows<Float32Array>;
  graph?: Rows<Float32Array>;
}

interface Backdrop {
  limits: [Point, Point];
  labels: [string, string];
  title: string;
  log: [boolean, boolean];
  /** With equal scales, the narrowest and the widest that the axes may be. */
  aspects: Point | null;
  grid: boolean;
  ground: Ground | null;
}

type Line = Record<"method" | "label" | "style" | "status" | "result" | "cost" | "message" | "rule", string> & {
  explains: [name: string, result: string];
};

interface PanelData {
  name: string;
  backdrop: Backdrop;
  picks: string;
  description: string;
  traces: Trace[];
}

interface Picture {
  panels: PanelData[];
  large: number;
  lines: Line[];
  notes: string[];
  key: [string, string][];
  iterates: Record<string, Table>;
  lastStep: number;
  h: number;
  p: number;
}

/** All that decides how the panels are drawn in one frame. */
type Moment = { picture: Picture; theme: Theme; mapTheme: Theme; step: number | null; lit: string };
