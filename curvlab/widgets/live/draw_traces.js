// Drawing traces on a canvas. Points are rows of x, y and the step at which they appear.

const MARKER_GAP = 9;
const TURN = 2 * Math.PI;
const STAR = Array.from({ length: 10 }, (_, i) => {
  const radius = i % 2 ? 0.42 : 1;
  return [radius * Math.sin((i * TURN) / 10), -radius * Math.cos((i * TURN) / 10)];
});
const CROSS = [[1, 1], [1, -1], [-1, -1], [-1, 1]].flatMap(([x, y], i) => {
  const [near, far] = i % 2 ? [[x, 0.62 * y], [0.62 * x, y]] : [[0.62 * x, y], [x, 0.62 * y]];
  return [i % 2 ? [0.38 * x, 0] : [0, 0.38 * y], near, far];
});
const PENTAGON = STAR.filter((_, i) => i % 2 === 0);
const PLUS = CROSS.map(([x, y]) => [0.62 * (x - y), 0.62 * (x + y)]);
/** @type {Record<string, number[][]>} */
const OUTLINES = {
  s: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  D: [[0, -1.4], [1.4, 0], [0, 1.4], [-1.4, 0]],
  "^": [[0, -1], [1, 1], [-1, 1]],
  v: [[0, 1], [1, -1], [-1, -1]],
  "<": [[-1, 0], [1, -1], [1, 1]],
  ">": [[1, 0], [-1, -1], [-1, 1]],
  d: [[0, -1.4], [0.85, 0], [0, 1.4], [-0.85, 0]],
  p: PENTAGON,
  P: PLUS,
  "*": STAR,
  X: CROSS,
};

/** The pixel positions of the points that play has reached.
 * @param {Trace} trace @param {Frame} box @param {number | null} step */
export function placed(trace, box, step) {
  const { data, rows } = trace;
  /** @type {(x: number, y: number) => Point} */
  const place = (x, y) => [box.left + x * box.width, box.bottom - y * box.height];
  const points = [];
  for (let row = 0; row < rows; row++) {
    const i = 3 * row;
    if (trace.timed && step !== null && data[i + 2] > step) {
      if (trace.style === "flow" && row > 0) {
        const share = (step - data[i - 1]) / (data[i + 2] - data[i - 1]);
        const between = (/** @type {number} */ k) => data[i - 3 + k] + share * (data[i + k] - data[i - 3 + k]);
        points.push(place(between(0), between(1)));
      }
      break;
    }
    points.push(place(data[i], data[i + 1]));
  }
  return points;
}

/** Without a graphics card, one long path that crosses itself is many times slower to fill than
 * its segments are one by one. Only a translucent line needs the single path.
 * @param {Pen} context @param {Point[]} points @param {Style} style @param {number} scale @param {Frame} [frame] */
export function strokeLine(context, points, style, scale, frame) {
  if (!style.width || points.length < 2) return;
  const whole = style.opacity < 1;
  Object.assign(context, {
    globalAlpha: style.opacity,
    strokeStyle: style.colour,
    lineWidth: style.width * scale,
    lineJoin: "round",
    lineCap: whole ? "round" : "butt",
  });
  context.setLineDash(style.dash.map((length) => length * scale));
  context.beginPath();
  let [from] = points;
  let joined = false;
  let travelled = 0;
  for (const [index, to] of points.entries()) {
    // Converging points pile up within a pixel or two, and only cost time.
    // The last of them stays, so that a long segment after it starts from the right place.
    const next = points[index + 1];
    if (next && Math.max(distance(from, to), distance(to, next)) < 0.6 * context.lineWidth) continue;
    /** @type {[Point, Point] | null} */
    const part = frame ? visiblePart(from, to, frame) : [from, to];
    if (part) {
      if (!joined) context.moveTo(...part[0]);
      context.lineTo(...part[1]);
    }
    if (part && !whole) {
      context.lineDashOffset = travelled;
      context.stroke();
      context.beginPath();
      travelled += distance(...part);
    }
    joined = whole && part?.[1] === to;
    from = to;
  }
  context.stroke();
  context.globalAlpha = 1;
}

/** Liang and Barsky's clipping, so that no dashes are computed for miles outside the frame.
 * @param {Point} from @param {Point} to @param {Frame} frame @returns {[Point, Point] | null} */
export function visiblePart(from, to, { left, bottom, width, height }, margin = 20) {
  let [enter, leave] = [0, 1];
  for (const [axis, low, high] of [[0, left, left + width], [1, bottom - height, bottom]]) {
    const times = [low - margin, high + margin].map((edge) => (edge - from[axis]) / (to[axis] - from[axis]));
    enter = Math.max(enter, Math.min(...times));
    leave = Math.min(leave, Math.max(...times));
  }
  /** @type {(t: number) => Point} */
  const at = (t) => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
  return enter <= leave ? [at(enter), leave === 1 ? to : at(leave)] : null;
}

/** @param {Pen} context @param {Point[]} points @param {Style} style */
export function fillRegion(context, points, style) {
  Object.assign(context, { globalAlpha: style.fill, fillStyle: style.colour });
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.fill();
  context.globalAlpha = 1;
}

/** @param {Pen} context @param {Point[]} points @param {Style} style @param {number} scale @param {string} paper */
export function drawMarkers(context, points, style, scale, paper) {
  if (!style.marker) return;
  const density = context.getTransform().a;
  const image = stamp(style, scale * density, paper);
  const size = image.width / density;
  const snap = (/** @type {number} */ centre) => Math.round(centre * density - image.width / 2) / density;
  context.globalAlpha = style.opacity;
  /** @type {Point[]} two, since a zigzag comes back beside the one before the last */
  let recent = [];
  for (const point of points) {
    if (recent.some((other) => distance(point, other) < (MARKER_GAP + style.size / 3) * scale)) continue;
    recent = [point, ...recent.slice(0, 1)];
    context.drawImage(image, snap(point[0]), snap(point[1]), size, size);
  }
  context.globalAlpha = 1;
}

// A marker is drawn once, and copied from then on.
/** @type {Map<string, HTMLCanvasElement>} */
const stamps = new Map();
/** @param {Style} style @param {number} pixels @param {string} paper */
function stamp({ marker, size, colour, hollow }, pixels, paper) {
  const key = [marker, size, colour, hollow, pixels.toFixed(2), paper].join();
  let image = stamps.get(key);
  if (!image) {
    const side = Math.ceil((1.4 * size + 2) * pixels);
    image = Object.assign(document.createElement("canvas"), { width: side, height: side });
    const context = penOf(image);
    const [fillStyle, strokeStyle] = hollow ? [paper, colour] : [colour, paper];
    Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.2 * pixels, lineJoin: "round" });
    outline(context, marker, [side / 2, side / 2], (size * pixels) / 2);
    context.stroke();
    context.fill();
    if (hollow) context.stroke();
    stamps.set(key, image);
  }
  return image;
}

/** The larger marker at the point that play has reached.
 * @param {Pen} context @param {Point} point @param {Style} style @param {number} scale @param {string} paper */
export function drawHead(context, point, style, scale, paper) {
  const size = style.marker ? 1.7 * style.size : style.size;
  const head = { ...style, marker: style.marker || "o", size, opacity: Math.max(style.opacity, 0.7) };
  drawMarkers(context, [point], head, scale, paper);
}

/** An arrow on the frame, pointing to a run that has ended up outside it.
 * @param {Pen} context @param {Point} point @param {Frame} frame @param {Style} style @param {number} scale */
export function drawExit(context, point, frame, style, scale) {
  const inset = 9 * scale;
  const [x, y] = within(frame, point, inset);
  context.save();
  context.translate(x, y);
  context.rotate(Math.atan2(point[1] - y, point[0] - x));
  context.beginPath();
  for (const [along, across] of [[1, 0], [-0.8, 0.8], [-0.3, 0], [-0.8, -0.8]]) {
    context.lineTo(along * inset, across * inset);
  }
  context.fillStyle = style.colour;
  context.fill();
  context.restore();
}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  return /** @type {Pen} */ (canvas.getContext("2d"));
}

/** Clear a canvas, and give it this size. Its pen works in the page's pixels.
 * @param {HTMLCanvasElement} canvas @param {Size} size */
export function fitCanvas(canvas, { width, height, density }) {
  const context = penOf(canvas);
  const [across, down] = [width, height].map((length) => Math.round(length * density));
  // A new size clears it too. Chromium would print as white what clearRect has cleared.
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  else context.clearRect(0, 0, width, height);
  context.setTransform(across / width, 0, 0, down / height, 0, 0);
  return context;
}

/** On whole pixels, for a soft-edged clip slows everything that is drawn through it.
 * @param {Pen} context @param {Frame} frame */
export function clipTo(context, frame) {
  const { a: density } = context.getTransform();
  const box = [frame.left, frame.bottom - frame.height, frame.width, frame.height];
  const [left, top, width, height] = box.map((length) => Math.round(length * density) / density);
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
}

/** The nearest point that is `inset` inside the frame.
 * @param {Frame} frame @param {Point} point @param {number} inset @returns {Point} */
export function within({ left, bottom, width, height }, [x, y], inset) {
  return [
    Math.min(Math.max(x, left + inset), left + width - inset),
    Math.min(Math.max(y, bottom - height + inset), bottom - inset),
  ];
}

/** @param {Frame} frame @param {Point} point */
export function contains(frame, [x, y]) {
  const across = x >= frame.left && x <= frame.left + frame.width;
  return across && y <= frame.bottom && y >= frame.bottom - frame.height;
}

/** @param {Point} a @param {Point} b */
export function distance(a, b) {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** @param {Pen} context @param {string} marker @param {Point} centre @param {number} radius */
function outline(context, marker, [x, y], radius) {
  const corners = OUTLINES[marker];
  if (!corners) {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, TURN);
    return;
  }
  context.moveTo(x + radius * corners[0][0], y + radius * corners[0][1]);
  for (const [dx, dy] of corners.slice(1)) context.lineTo(x + radius * dx, y + radius * dy);
  context.closePath();
}
