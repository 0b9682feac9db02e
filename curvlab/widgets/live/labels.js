// Names on the picture: each near its own path, clear of the others and of each other.
import { element, setText } from "../dom.js";
import { contains, distance, penOf, visiblePart, within } from "./draw_traces.js";

/** @typedef {{text: string, method: string, colour: string, points: Point[], enclosed?: boolean, onLine?: boolean}} Name */

const CELL = 7;
const ALONG = [0.5, 0.38, 0.62, 0.26, 0.74, 0.14, 0.86, 1, 0.04]; // of a path, the best places first
const SIDES = [[1, 0], [0, -1], [-1, 0], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const GAPS = [9, 20, 36];
const ruler = penOf(document.createElement("canvas"));

export class Labels {
  constructor() {
    this.node = element("div", "curvlab-labels", { "aria-hidden": "true" });
    this.font = "";
  }

  /** @param {Name[]} names @param {Point[][]} inked all that is drawn
   * @param {Frame} frame @param {number} scale @param {string} lit */
  draw(names, inked, frame, scale, lit) {
    const cell = CELL * scale;
    const ink = new Ink(cell);
    for (const points of inked) ink.add(visibleCourse(points, frame, cell));
    this.font ||= getComputedStyle(this.node).fontFamily;
    ruler.font = `600 ${14 * scale}px ${this.font}`;
    while (this.node.children.length < names.length) this.node.append(element("span"));
    /** @type {Frame[]} */
    const taken = [];
    for (const [i, node] of [...this.node.querySelectorAll("span")].entries()) {
      const name = names[i];
      const size = name && [ruler.measureText(name.text).width + 4 * scale, 17 * scale];
      const box = name && bestPlace(anchorsOf(name, frame, cell), name.onLine ? [[0, 0]] : SIDES, size, frame, ink, taken, scale);
      if (node.hidden !== !box) node.hidden = !box;
      if (!box) continue;
      taken.push(box);
      setText(node, name.text);
      if (node.dataset.method !== name.method) node.dataset.method = name.method;
      node.style.color = name.colour;
      node.classList.toggle("curvlab-on-line", Boolean(name.onLine));
      node.style.opacity = lit && name.method !== lit ? "0.3" : "";
      node.style.transform = `translate(${Math.round(box.left)}px, ${Math.round(box.bottom - box.height)}px)`;
    }
  }
}

/** How many paths pass through each cell of a coarse grid. */
class Ink {
  /** @param {number} cell */
  constructor(cell) {
    this.cell = cell;
    /** @type {Map<number, number>} */
    this.counts = new Map();
  }

  /** @param {number} x @param {number} y */
  key(x, y) {
    return 4096 * Math.floor(x / this.cell) + Math.floor(y / this.cell);
  }

  /** @param {Point[]} course */
  add(course) {
    for (const key of new Set(course.map((point) => this.key(...point)))) {
      this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    }
  }

  /** @param {Frame} box @param {number} margin */
  under({ left, bottom, width, height }, margin) {
    let total = 0;
    for (let x = left - margin; x < left + width + margin + this.cell / 2; x += this.cell) {
      for (let y = bottom - height - margin; y < bottom + margin + this.cell / 2; y += this.cell) {
        total += this.counts.get(this.key(x, y)) ?? 0;
      }
    }
    return total;
  }
}

/** Points about `pace` apart along what the frame shows of a path.
 * @param {Point[]} points @param {Frame} frame @param {number} pace */
function visibleCourse(points, frame, pace) {
  const course = points.slice(0, 1).filter((point) => contains(frame, point));
  let [from] = points;
  for (const to of points) {
    if (course.length > 4000) break;
    if (distance(from, to) < pace / 2) continue;
    const part = visiblePart(from, to, frame, 0);
    from = to;
    if (!part) continue;
    const [[x, y], [endX, endY]] = part;
    const count = Math.ceil(distance(...part) / pace);
    for (let i = 1; i <= count; i++) course.push([x + ((endX - x) * i) / count, y + ((endY - y) * i) / count]);
  }
  return course;
}

/** @param {Name} name @param {Frame} frame @param {number} pace @returns {Point[]} */
function anchorsOf({ points, enclosed, onLine }, frame, pace) {
  if (enclosed) {
    const corners = points.slice(1).map((point) => within(frame, point, 0));
    const [x, y] = [0, 1].map((axis) => corners.reduce((sum, point) => sum + point[axis], 0) / corners.length);
    return [[x, y]];
  }
  const course = visibleCourse(points, frame, pace);
  const shares = onLine ? ALONG.slice(0, 5) : ALONG; // at an end, a line meets others
  return course.length ? [...new Set(shares.map((share) => course[Math.round(share * (course.length - 1))]))] : [];
}

/** @param {Point[]} anchors @param {number[][]} sides @param {number[]} size @param {Frame} frame
 * @param {Ink} ink @param {Frame[]} taken @param {number} scale */
function bestPlace(anchors, sides, [width, height], frame, ink, taken, scale) {
  let [best, lowest] = [/** @type {Frame | null} */ (null), Infinity];
  for (const [remoteness, gap] of GAPS.entries()) {
    for (const [rank, [x, y]] of anchors.entries()) {
      // Where several paths run together, a name could be taken for any of them.
      const crowd = ink.under({ left: x, bottom: y, width: 0, height: 0 }, ink.cell);
      for (const [side, [across, down]] of sides.entries()) {
        let cost = 30 * remoteness + rank + 0.2 * side + 3 * Math.max(crowd - 4, 0);
        if (cost >= lowest) continue;
        const reach = (gap * scale) / (Math.hypot(across, down) || 1);
        const left = x + across * (reach + width / 2) - width / 2;
        const box = { left, bottom: y + down * (reach + height / 2) + height / 2, width, height };
        const fits = contains(frame, [left, box.bottom]) && contains(frame, [left + width, box.bottom - height]);
        if (!fits || taken.some((other) => overlap(box, other))) continue;
        cost += 9 * ink.under(box, 1);
        if (cost < lowest) [best, lowest] = [box, cost];
      }
    }
  }
  return best;
}

/** @param {Frame} a @param {Frame} b */
function overlap(a, b) {
  const apart = a.left > b.left + b.width + 4 || b.left > a.left + a.width + 4;
  return !apart && a.bottom - a.height < b.bottom + 1 && b.bottom - b.height < a.bottom + 1;
}
