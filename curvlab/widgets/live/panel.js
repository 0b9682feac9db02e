// One panel: its backdrop, the traces and names over it, and the handle that drags the start.
import { button, element } from "../dom.js";
import { Labels } from "./labels.js";
import { contains, distance, drawExit, drawHead, drawMarkers, fillRegion, penOf, placed, strokeLine, within } from "./pen.js";
import { describeIterate } from "./results.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ROOM_FOR_NAMES = { width: 300, height: 150 };
const NOWHERE = { left: 0, bottom: 0, width: 0, height: 0 };

export class Panel {
  /** @param {{pick: (panel: string, at: Point) => void, release: () => void, enlarge: () => void}} owner */
  constructor(owner) {
    this.owner = owner;
    this.ground = element("canvas", "curvlab-backdrop", { "aria-hidden": "true" });
    this.canvas = element("canvas", "curvlab-traces", { role: "img", "aria-label": "Drawing…" });
    this.labels = new Labels();
    this.handle = element("button", "curvlab-handle", { type: "button", hidden: "" });
    this.tip = element("div", "curvlab-tip", { hidden: "" });
    const swap = button("", owner.enlarge, "Change which picture is large");
    swap.classList.add("curvlab-swap");
    const layers = [this.ground, this.canvas, this.labels.node, this.handle, swap, this.tip];
    this.node = element("div", "curvlab-panel", {}, ...layers);
    this.size = { width: 0, height: 0, scale: 1 };
    this.frame = this.limits = NOWHERE;
    this.dragging = this.everDragged = false;
    /** @type {{backdrop: Backdrop, filling?: Backdrop} | null} */
    this.painted = null;
    /** @type {(Moment & {panel: PanelData}) | null} */
    this.shown = null;
    /** @type {Point | null} where the picture has the start */
    this.start = null;
    /** @type {Point} where the handle is */
    this.at = [0, 0];
    this.listen();
  }

  /** @param {number} width @param {number} height @param {number} scale */
  resize(width, height, scale) {
    this.size = { width, height, scale };
    this.painted = null;
  }

  /** @param {PanelData} panel @param {Moment} moment @param {Backdrop} backdrop @param {Backdrop} [filling] */
  draw(panel, moment, backdrop, filling) {
    const { look, step, lit } = (this.shown = { ...moment, panel });
    if (this.painted?.backdrop !== backdrop) this.fit(panel, backdrop);
    if (this.painted?.backdrop !== backdrop || this.painted.filling !== filling) this.paint(backdrop, filling);
    if (this.canvas.ariaLabel !== panel.description) this.canvas.ariaLabel = panel.description;
    const { frame, size } = this;
    const context = penOf(this.canvas);
    context.clearRect(0, 0, size.width, size.height);
    context.save();
    context.beginPath();
    // On whole pixels, for a soft-edged clip slows everything that is drawn through it.
    const { a: density } = context.getTransform();
    const box = [frame.left, frame.bottom - frame.height, frame.width, frame.height];
    const [left, top, width, height] = box.map((length) => Math.round(length * density) / density);
    context.rect(left, top, width, height);
    context.clip();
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
    this.name(drawn, look, lit);
  }

  /** Take the handle from where the hand left it to where the picture has the start. */
  settle() {
    if (!this.dragging) this.placeHandle(this.start);
  }

  /** @param {Pen} context @param {Trace} trace @param {Point[]} points @param {Moment} moment */
  drawTrace(context, trace, points, { look, step, lit }) {
    const { frame, size: { scale } } = this;
    const style = { ...look.styles[trace.style] };
    const swell = lit && trace.method === lit ? 0.5 : trace.swell; // as Style.swollen does
    if (style.width) style.width += 2.2 * swell;
    style.size += 3 * swell;
    if (lit && trace.method) style.opacity = trace.method === lit ? Math.min(2 * style.opacity, 1) : 0.16;
    if (style.fill) fillRegion(context, points, style);
    strokeLine(context, points, style, scale, frame);
    drawMarkers(context, points.filter((point) => contains(frame, point)), style, scale, look.paper);
    if (!trace.timed || !style.width) return;
    const head = points[points.length - 1];
    if (step !== null) drawHead(context, head, style, scale, look.paper);
    const inSpace = ["landscape", "basins"].includes(this.shown?.panel.name ?? "");
    if (inSpace && style.marker && !contains(frame, head)) drawExit(context, head, frame, style, scale);
  }

  /** @param {{trace: Trace, points: Point[]}[]} drawn @param {Look} look @param {string} lit */
  name(drawn, look, lit) {
    const { frame, start, size } = this;
    const roomy = size.width >= ROOM_FOR_NAMES.width * size.scale && size.height >= ROOM_FOR_NAMES.height * size.scale;
    const names = drawn
      .filter(({ trace }) => trace.label && (roomy || !trace.method))
      .map(({ trace, points }) => {
        const { colour, fill } = look.styles[trace.style];
        return { text: trace.label, method: trace.method, colour, points, enclosed: fill > 0 };
      });
    // Stars and rings are wider than a line, so a small square stands for each.
    const square = (/** @type {Point} */ [x, y]) => {
      const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];
      return corners.map(([dx, dy]) => /** @type {Point} */ ([x + 7 * size.scale * dx, y + 7 * size.scale * dy]));
    };
    if (start && roomy && !this.everDragged && this.shown?.panel.name === "landscape") {
      names.push({ text: "drag the start", method: "", colour: "", points: square(start), enclosed: false });
    }
    const inked = drawn.flatMap(({ trace, points }) => {
      const { width, fill } = look.styles[trace.style];
      return fill ? [] : width ? [points] : points.slice(0, 30).map(square);
    });
    this.labels.draw(names, names.length ? inked : [], frame, size.scale, lit);
  }

  /** @param {PanelData} panel @param {Backdrop} backdrop */
  fit(panel, backdrop) {
    const { width, height } = this.size;
    const meaning = panel.name.startsWith("phases") ? "The present setting" : "The start";
    this.handle.ariaLabel = `${meaning}: drag it, or press the arrow keys`;
    this.handle.inert = !panel.picks;
    this.node.classList.toggle("curvlab-pickable", Boolean(panel.picks));
    [this.frame, this.limits] = [backdrop.axes, backdrop.limits].map(([left, bottom, across, up]) => ({
      left: left * width,
      bottom: (1 - bottom) * height,
      width: across * width,
      height: up * height,
    }));
    for (const { style } of [this.ground, this.canvas]) Object.assign(style, { width: `${width}px`, height: `${height}px` });
    [this.ground.width, this.ground.height] = [backdrop.lines.width, backdrop.lines.height];
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    penOf(this.canvas).scale(this.canvas.width / width, this.canvas.height / height);
  }

  /** A filling is a coarse painting, stretched between axes that stay sharp.
   * @param {Backdrop} backdrop @param {Backdrop} [filling] */
  paint(backdrop, filling) {
    this.painted = { backdrop, filling };
    const context = penOf(this.ground);
    /** @type {(image: {width: number, height: number}) => [number, number, number, number]} */
    const between = ({ width, height }) => {
      const [left, bottom, across, up] = backdrop.axes;
      return [left * width, (1 - bottom - up) * height, across * width, up * height];
    };
    context.clearRect(0, 0, this.ground.width, this.ground.height);
    const { wash, blocky } = filling ?? backdrop;
    context.imageSmoothingEnabled = !blocky;
    if (wash) context.drawImage(wash, ...between(this.ground));
    context.imageSmoothingEnabled = true;
    context.drawImage(backdrop.lines, 0, 0);
    if (filling) context.drawImage(filling.lines, ...between(filling.lines), ...between(this.ground));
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
      if (!onHandle) this.pick(this.pointOf(event));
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
      const stride = event.shiftKey ? 25 : 5;
      this.pick([this.at[0] + stride * arrow[0], this.at[1] + stride * arrow[1]]);
    });
  }

  /** @param {MouseEvent} event @returns {Point} */
  pointOf(event) {
    const { left, top } = this.node.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {Point} point */
  pick(point) {
    if (!this.shown) return;
    const { limits, shown: { panel } } = this;
    const [x, y] = within(this.frame, point, 2);
    this.everDragged = true;
    this.placeHandle([panel.picks === "y" ? this.at[0] : x, y]);
    this.owner.pick(panel.name, [(x - limits.left) / limits.width, (limits.bottom - y) / limits.height]);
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
