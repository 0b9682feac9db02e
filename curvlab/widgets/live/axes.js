// A panel's backdrop: the grid and the ground on a canvas, and the title, labels and ticks as text.
import { element } from "../dom.js";
import { drawGround } from "./draw_backdrop.js";
import { clipTo, fitCanvas } from "./draw_traces.js";
import { ticksOf } from "./ticks.js";

const NARROW = 330; // a panel this narrow leaves it to its title to say what runs upwards
const MARGINS = { left: 44, narrowLeft: 36, right: 11, top: 26, bottom: 36 };

export class Axes {
  constructor() {
    this.canvas = element("canvas", "curvlab-backdrop", { "aria-hidden": "true" });
    this.words = element("div", "curvlab-axes", { "aria-hidden": "true" });
    this.written = "";
  }

  /** Returns where the axes are, and where inside them the backdrop's own limits fall.
   * @param {Backdrop} backdrop @param {Size} size @param {Theme} theme */
  draw(backdrop, size, theme) {
    const { frame, limits } = arrange(backdrop, size);
    const { scale } = size;
    const across = ticksAlong(backdrop, 0, frame.width / limits.width, frame.width / scale / 80);
    const up = ticksAlong(backdrop, 1, frame.height / limits.height, frame.height / scale / 60);
    const top = frame.bottom - frame.height;
    const xs = across.map(({ along }) => frame.left + along * frame.width);
    const ys = up.map(({ along }) => frame.bottom - along * frame.height);

    const context = fitCanvas(this.canvas, size);
    const snap = (/** @type {number} */ place) => Math.round((place - scale / 2) * size.density) / size.density;
    if (backdrop.grid) {
      context.fillStyle = theme.faint;
      for (const x of xs) context.fillRect(snap(x), top, scale, frame.height);
      for (const y of ys) context.fillRect(frame.left, snap(y), frame.width, scale);
    }
    context.save();
    clipTo(context, frame);
    if (backdrop.ground) drawGround(context, backdrop.ground, limits, theme, scale);
    context.restore();
    context.fillStyle = theme.quiet;
    if (backdrop.grid) context.fillRect(frame.left, snap(frame.bottom), frame.width, 0.8 * scale);

    const narrow = size.width / scale < NARROW;
    const outdent = narrow ? 24 : 0;
    const titleSize = Math.min(frame.width / scale < 400 ? 14 : 16, (2.07 * (frame.width / scale + outdent)) / backdrop.title.length);
    this.write([
      ["title", backdrop.title, frame.left - outdent * scale, top, titleSize],
      ["across", backdrop.labels[0], frame.left + frame.width / 2, frame.bottom],
      ["up", narrow ? "" : backdrop.labels[1], frame.left, top + frame.height / 2],
      ...across.map(({ text }, i) => ["tick-across", text, xs[i], frame.bottom]),
      ...up.map(({ text }, i) => ["tick-up", text, frame.left, ys[i]]),
    ]);
    return { frame, limits };
  }

  /** Each word has a kind, a text, a place and perhaps a size. @param {any[][]} words */
  write(words) {
    if (this.written === JSON.stringify(words)) return; // as when only a parameter of φ has moved
    this.written = JSON.stringify(words);
    const spans = words.map(([kind, text, x, y, size]) => {
      const style = `left: ${x}px; top: ${y}px;${size ? ` --size: ${size}px` : ""}`;
      return element("span", `curvlab-axis-${kind}`, { style }, text.replaceAll("φ", "𝜑"));
    });
    this.words.replaceChildren(...spans);
  }
}

/** With equal scales, the axes show more than the limits, in the direction that has room to spare.
 * @param {Backdrop} backdrop @param {Size} size @returns {{frame: Frame, limits: Frame}} */
function arrange({ aspects, limits: [across, up] }, { width, height, scale }) {
  const left = scale * (width / scale < NARROW ? MARGINS.narrowLeft : MARGINS.left);
  const bottom = height - scale * MARGINS.bottom;
  const room = { left, bottom, width: Math.max(width - left - scale * MARGINS.right, 1), height: Math.max(bottom - scale * MARGINS.top, 1) };
  if (!aspects) return { frame: room, limits: room };
  const frame = centredIn(room, Math.min(Math.max(room.width / room.height, aspects[0]), aspects[1]));
  return { frame, limits: centredIn(frame, (across[1] - across[0]) / (up[1] - up[0])) };
}

/** The largest box of this aspect. @param {Frame} room @param {number} aspect */
function centredIn(room, aspect) {
  const width = Math.min(room.width, room.height * aspect);
  const height = width / aspect;
  return { left: room.left + (room.width - width) / 2, bottom: room.bottom - (room.height - height) / 2, width, height };
}

/** Each tick's text, and how far along the axis it is.
 * @param {Backdrop} backdrop @param {number} axis @param {number} widening @param {number} count */
function ticksAlong({ limits, log }, axis, widening, count) {
  const more = ((widening - 1) / 2) * (limits[axis][1] - limits[axis][0]);
  const [low, high] = [limits[axis][0] - more, limits[axis][1] + more];
  const scaled = log[axis] ? Math.log : Number;
  return ticksOf(low, high, log[axis], Math.max(3, Math.round(count))).map(({ value, text }) => {
    return { text, along: (scaled(value) - scaled(low)) / (scaled(high) - scaled(low)) };
  });
}
