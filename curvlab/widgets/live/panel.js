// One panel: its backdrop, the traces and names over it, and the handle that drags the start.
import { button, element } from "../dom.js";
import { Axes } from "./axes.js";
import { Labels } from "./labels.js";
import { clipTo, contains, distance, drawExit, drawHead, drawMarkers, fillRegion, fitCanvas, placed, strokeLine, within } from "./draw_traces.js";
import { describeIterate } from "./results_legend.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ROOM_FOR_NAMES = { width: 300, height: 150 };
const NOWHERE = { left: 0, bottom: 0, width: 0, height: 0 };

export class Panel {
  /** @param {{pick?: (panel: string, at: Point, cells?: number) => void, release: () => void, enlarge: () => void,
   *   onPaper?: boolean}} owner */
  constructor(owner) {
    this.owner = owner;
    this.axes = new Axes();
    this.canvas = element("canvas", "curvlab-traces", { role: "img", "aria-label": "Drawing…" });
    this.labels = new Labels();
    /** @type {HTMLElement} */
    this.handle = element(owner.onPaper ? "div" : "button", "curvlab-handle", { type: "button", hidden: "" });
    this.tip = element("div", "curvlab-tip", { hidden: "" });
    const swap = button("", owner.enlarge, "Change which picture is large");
    swap.classList.add("curvlab-swap");
    const layers = [this.axes.canvas, this.axes.words, this.canvas, this.labels.node, this.handle, swap, this.tip];
    this.node = element("div", "curvlab-panel", {}, ...layers);
    this.size = { width: 0, height: 0, scale: 1, density: 1 };
    this.frame = this.limits = NOWHERE;
    this.dragging = false;
    this.invites = !owner.onPaper; // to drag the start, until that has been done
    /** @type {{backdrop: Backdrop, theme: Theme} | null} */
    this.painted = null;
    /** @type {(Moment & {panel: PanelData}) | null} */
    this.shown = null;
    /** @type {Point | null} where the picture has the start */
    this.start = null;
    /** @type {Point} where the handle is */
    this.at = [0, 0];
    this.listen();
  }

  /** @param {Size} size */
  resize(size) {
    if (JSON.stringify(size) === JSON.stringify(this.size)) return;
    this.size = size;
    this.painted = null;
    // In whole pixels, or the canvases would blur.
    for (const { style } of [this.axes.canvas, this.canvas]) Object.assign(style, { width: `${size.width}px`, height: `${size.height}px` });
  }

  /** @param {PanelData} panel @param {Moment} moment */
  draw(panel, moment) {
    const { theme, step, lit } = (this.shown = { ...moment, panel });
    if (this.painted?.backdrop !== panel.backdrop || this.painted.theme !== theme) this.paint(panel, theme);
    if (this.canvas.ariaLabel !== panel.description) this.canvas.ariaLabel = panel.description;
    const { frame } = this;
    const context = fitCanvas(this.canvas, this.size);
    context.save();
    clipTo(context, frame);
    const drawn = panel.traces
      .map((trace) => ({ trace, points: placed(trace, this.limits, step) }))
      .filter(({ points }) => points.length);
    const isLit = (/** @type {Trace} */ trace) => Number(Boolean(lit) && trace.method === lit);
    for (const { trace, points } of drawn.toSorted((a, b) => isLit(a.trace) - isLit(b.trace))) {
      if (trace.style !== "start") this.drawTrace(context, trace, points, moment);
    }
    context.restore();
    const start = drawn.find(({ trace }) => trace.style === "start")?.points[0];
    this.start = start ? within(frame, start, 0) : null;
    this.handle.classList.toggle("curvlab-beyond", Boolean(start && !contains(frame, start)));
    this.name(drawn, theme, lit);
  }

  /** Take the handle from where the hand left it to where the picture has the start. */
  settle() {
    if (!this.dragging) this.placeHandle(this.start);
  }

  /** @param {Pen} context @param {Trace} trace @param {Point[]} points @param {Moment} moment */
  drawTrace(context, trace, points, { step, lit, ...themes }) {
    const theme = this.cells ? themes.mapTheme : themes.theme; // a map is as light in the dark
    const { frame, size: { scale } } = this;
    const style = { ...theme.styles[trace.style] };
    const swell = lit && trace.method === lit ? 0.5 : trace.swell; // as Style.swollen does
    if (style.width) style.width += 2.2 * swell;
    style.size += 3 * swell;
    if (lit && trace.method) style.opacity = trace.method === lit ? Math.min(2 * style.opacity, 1) : 0.16;
    if (style.fill) fillRegion(context, points, style);
    strokeLine(context, points, style, scale, frame);
    drawMarkers(context, points.filter((point) => contains(frame, point)), style, scale, theme.paper);
    if (!trace.timed || !style.width) return;
    const head = points[points.length - 1];
    if (step !== null) drawHead(context, head, style, scale, theme.paper);
    const inSpace = ["landscape", "basins"].includes(this.shown?.panel.name ?? "");
    if (inSpace && style.marker && !contains(frame, head)) drawExit(context, head, frame, style, scale);
  }

  /** @param {{trace: Trace, points: Point[]}[]} drawn @param {Theme} theme @param {string} lit */
  name(drawn, theme, lit) {
    const { frame, start, size } = this;
    const roomy = size.width >= ROOM_FOR_NAMES.width * size.scale && size.height >= ROOM_FOR_NAMES.height * size.scale;
    const names = drawn
      .filter(({ trace }) => trace.label && (roomy || !trace.method))
      .map(({ trace, points }) => {
        const { colour, fill, dash } = theme.styles[trace.style];
        // Beside its line, a name could be taken for that of some edge in a map.
        const onLine = Boolean(this.painted?.backdrop.ground?.cells) && dash.length > 0;
        return { text: trace.label, method: trace.method, colour, points, enclosed: fill > 0, onLine };
      });
    // Stars and rings are wider than a line, so a small square stands for each.
    const square = (/** @type {Point} */ [x, y]) => {
      const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];
      return corners.map(([dx, dy]) => /** @type {Point} */ ([x + 7 * size.scale * dx, y + 7 * size.scale * dy]));
    };
    if (start && roomy && this.invites && this.shown?.panel.name === "landscape") {
      names.push({ text: "drag the start", method: "", colour: "", points: square(start), enclosed: false, onLine: false });
    }
    const inked = drawn.flatMap(({ trace, points }) => {
      const { width, fill } = theme.styles[trace.style];
      return fill ? [] : width ? [points] : points.slice(0, 30).map(square);
    });
    this.labels.draw(names, names.length ? inked : [], frame, size.scale, lit);
  }

  /** @param {PanelData} panel @param {Theme} theme */
  paint({ backdrop, name, picks }, theme) {
    this.painted = { backdrop, theme };
    Object.assign(this, this.axes.draw(backdrop, this.size, theme));
    const meaning = name.startsWith("phases") ? "The present setting" : "The start";
    this.handle.ariaLabel = `${meaning}: drag it, or press the arrow keys`;
    this.handle.inert = !(picks && this.owner.pick);
    this.node.classList.toggle("curvlab-pickable", Boolean(picks));
  }

  /** @param {Point | null} point */
  placeHandle(point) {
    if (this.handle.hidden !== !point) this.handle.hidden = !point;
    if (!point || distance(point, this.at) === 0) return;
    this.at = point;
    this.handle.style.transform = `translate(${point[0]}px, ${point[1]}px)`;
  }

  listen() {
    const { node } = this;
    const canPick = (/** @type {MouseEvent} */ event) => this.shown?.panel.picks && contains(this.frame, this.pointOf(event));
    node.addEventListener("pointerdown", (event) => {
      const onHandle = event.target === this.handle;
      // A finger elsewhere may be scrolling the page: its tap arrives as a click.
      if (event.button || !(onHandle || (canPick(event) && event.pointerType !== "touch"))) return;
      this.dragging = true;
      this.tip.hidden = true;
      node.setPointerCapture(event.pointerId);
      if (!onHandle || this.cells) this.pick(this.pointOf(event));
    });
    node.addEventListener("pointermove", (event) => {
      if (this.dragging) this.pick(this.pointOf(event));
      else this.hover(this.pointOf(event));
    });
    node.addEventListener("lostpointercapture", (event) => {
      if (event.target !== node) return;
      this.dragging = false;
      this.owner.release();
    });
    node.addEventListener("pointerleave", () => (this.tip.hidden = true));
    this.canvas.addEventListener("click", (event) => canPick(event) && this.pick(this.pointOf(event)));
    this.handle.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      event.stopPropagation();
      // At least a cell, or the handle would return to the middle of the same one.
      const stride = (/** @type {number} */ side) => Math.max(event.shiftKey ? 25 : 5, side / (this.cells ?? Infinity));
      this.pick([this.at[0] + stride(this.limits.width) * arrow[0], this.at[1] + stride(this.limits.height) * arrow[1]]);
    });
  }

  /** How many a side, if it shows a map. */
  get cells() {
    return this.shown?.panel.backdrop.ground?.cells?.rows;
  }

  /** The middle of the pixel under the pointer, for that decides its colour. @param {MouseEvent} event @returns {Point} */
  pointOf(event) {
    const { left, top } = this.node.getBoundingClientRect();
    const { density } = this.size;
    /** @type {(at: number, edge: number) => number} */
    const from = (at, edge) => (Math.floor(at * density) + 0.5 - Math.round(edge * density)) / density;
    return [from(event.clientX, left), from(event.clientY, top)];
  }

  /** @param {Point} point */
  pick(point) {
    if (!this.shown || !this.owner.pick) return;
    const { limits, shown: { panel } } = this;
    const [x, y] = within(this.frame, point, this.cells ? 0 : 2);
    this.invites = false;
    this.placeHandle([panel.picks === "y" ? this.at[0] : x, y]);
    this.owner.pick(panel.name, [(x - limits.left) / limits.width, (limits.bottom - y) / limits.height], this.cells);
  }

  /** @param {Point} pointer */
  hover(pointer) {
    if (!this.shown) return;
    const { panel, picture, step } = this.shown;
    let nearest = { gap: 12 * this.size.scale, n: 0, method: "" };
    for (const trace of panel.traces) {
      const table = picture.iterates[trace.method];
      if (!table || trace.style.endsWith(" end")) continue;
      for (const [n, point] of placed(trace, this.limits, step).slice(0, table.rows).entries()) {
        const gap = distance(point, pointer);
        if (gap <= nearest.gap && contains(this.frame, point)) nearest = { gap, n, method: trace.method };
      }
    }
    const { tip } = this;
    tip.hidden = !nearest.method;
    if (!nearest.method) return;
    const line = picture.lines.find(({ method }) => method === nearest.method);
    const facts = describeIterate(picture.iterates[nearest.method], nearest.n);
    tip.replaceChildren(element("b", "", {}, line?.label ?? ""), ...facts.map((fact) => element("div", "", {}, fact)));
    const [x, y] = pointer;
    tip.style.left = `${x > this.size.width / 2 ? x - 14 - tip.offsetWidth : x + 14}px`;
    tip.style.top = `${y > this.size.height / 2 ? y - 10 - tip.offsetHeight : y + 10}px`;
  }
}
