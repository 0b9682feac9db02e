// A line for each method, which opens on its full message; then a map's key, and any notes.
import { element, formatNumber, setText } from "../dom.js";
import { drawMarkers, penOf, strokeLine } from "./draw_traces.js";

const LARGEST_SHARE = 0.42; // of the picture's height

export class Results {
  constructor() {
    this.lines = element("div", "curvlab-lines");
    this.key = element("ul", "curvlab-key");
    this.notes = element("div", "curvlab-notes");
    this.node = element("div", "curvlab-results", { tabindex: 0, role: "group", "aria-label": "Results" });
    this.content = element("div", "curvlab-all-results", {}, this.lines, this.key, this.notes);
    this.node.append(this.content);
    this.needed = { width: 0, height: 0 };
    // A frame later, because it resizes the panels, which have an observer of their own.
    const resized = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    for (const node of [this.node, this.content]) resized.observe(node);
    this.node.addEventListener("scroll", () => this.fit());
    this.node.addEventListener("toggle", () => (this.needed.height = 0), true);
    /** @type {ReturnType<typeof lineRow>[]} */
    this.rows = [];
    this.built = { lines: "", key: "" };
  }

  /** Ask for room on a phone, and mark a box that has more below. Room once taken is kept, or a drag would shake the panel. */
  fit() {
    const { node, content, needed } = this;
    const live = /** @type {HTMLElement | null} */ (node.closest(".curvlab-live"));
    if (!live?.clientWidth) return;
    needed.height = Math.max(content.offsetHeight, needed.width === live.clientWidth ? needed.height : 0);
    needed.width = live.clientWidth;
    live.style.setProperty("--needed", `${Math.min(needed.height, Math.round(LARGEST_SHARE * live.clientHeight))}px`);
    node.toggleAttribute("data-continues", content.offsetHeight - node.scrollTop > node.clientHeight + 4);
  }

  /** @param {Moment} moment @param {boolean} withCost */
  draw({ picture, theme, step }, withCost) {
    const lines = JSON.stringify([withCost, theme.paper, picture.lines.map(({ label, style }) => [label, style])]);
    if (lines !== this.built.lines) {
      this.rows = picture.lines.map((line) => lineRow(line, theme, withCost));
      this.lines.replaceChildren(...this.rows.map((row) => row.node));
    }
    const key = JSON.stringify(picture.key);
    if (key !== this.built.key) this.key.replaceChildren(...picture.key.map(keyEntry));
    this.built = { lines, key };
    for (const [i, line] of picture.lines.entries()) {
      const row = this.rows[i];
      const table = picture.iterates[line.method];
      const now = table && step !== null && step < table.rows - 1 && describeIterate(table, Math.floor(step));
      if (row.node.dataset.status !== line.status) row.node.dataset.status = line.status;
      if (row.result.dataset.explains !== line.explains[1]) row.result.dataset.explains = line.explains[1];
      setText(row.result, now ? now[now.length - 1] : line.result || line.message);
      setText(row.cost, line.cost);
      setText(row.message, now ? now.join(",  ") : line.message);
    }
    setText(this.notes, picture.notes.join("\n"));
    // Room is kept by count, so that no change of wording resizes a panel.
    const rows = picture.lines.length * (withCost ? 1.5 : 1) + 0.55 * picture.key.length;
    const wanted = String(rows + (picture.notes.join("").length > 90 ? 4 : picture.notes.length));
    const { style } = /** @type {HTMLElement} */ (this.node.closest(".curvlab-live"));
    if (style.getPropertyValue("--rows") !== wanted) style.setProperty("--rows", wanted);
  }
}

/** A row of a run's table holds λ, |g|, |κ| and then x. @param {Table} table @param {number} n */
export function iterate(table, n) {
  const [step, slope, curvature, ...x] = table.data.subarray(n * table.columns, (n + 1) * table.columns);
  return { step, slope, curvature, x };
}

/** @param {Table} table @param {number} n */
export function describeIterate(table, n) {
  const { step, slope, x } = iterate(table, n);
  const point = x.map((value) => formatNumber(value, 5)).join(", ");
  const parts = [`n = ${n}`, `x = ${x.length > 1 ? `(${point})` : point}`];
  if (!Number.isNaN(step)) parts.push(`λ = ${formatNumber(step)}`);
  return [...parts, `|g| = ${formatNumber(slope)}`];
}

/** @param {Line} line @param {Theme} theme @param {boolean} withCost */
function lineRow(line, theme, withCost) {
  const style = theme.styles[line.style];
  const name = element("span", "curvlab-name", { "data-explains": line.result && line.explains[0] }, swatch(style, theme.paper), line.label);
  name.style.color = style.colour;
  const [result, cost, message] = ["result", "cost", "message"].map((part) => element("div", `curvlab-${part}`));
  const head = element(line.result ? "summary" : "div", "curvlab-head", {}, name, result, ...(withCost ? [cost] : []));
  const more = line.result ? [message, ...(withCost ? [] : [cost])] : [];
  const node = element(line.result ? "details" : "div", "curvlab-line", { "data-method": line.method }, head, ...more);
  return { node, result, cost, message };
}

/** @param {[string, string]} entry */
function keyEntry([colour, meaning]) {
  const node = element("li", "", {}, meaning);
  node.style.setProperty("--colour", colour);
  return node;
}

/** @param {Style} style @param {string} paper */
function swatch(style, paper) {
  const canvas = element("canvas", "curvlab-swatch", { width: 88, height: 56, "aria-hidden": "true" });
  const inset = style.opacity < 1 ? 2 * style.width : 0;
  strokeLine(penOf(canvas), [[inset, 28], [88 - inset, 28]], style, 4);
  drawMarkers(penOf(canvas), [[44, 28]], style, 4, paper);
  return canvas;
}
