// Drawing traces on a canvas. Points are rows of x, y and the step at which they appear.

const MARKER_GAP = 9;
const TURN = 2 * Math.PI;
const STAR = Array.from({ length: 10 }, (_, i) => {
  const radius = i % 2 ? 0.42 : 1;
  return [radius * Math.sin((i * TURN) / 10), -radius * Math.cos((i * TURN) / 10)];
});
const OUTLINES = {
  s: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  D: [[0, -1.4], [1.4, 0], [0, 1.4], [-1.4, 0]],
  "^": [[0, -1], [1, 1], [-1, 1]],
  v: [[0, 1], [1, -1], [-1, -1]],
  "<": [[-1, 0], [1, -1], [1, 1]],
  ">": [[1, 0], [-1, -1], [-1, 1]],
  "*": STAR,
};

// The pixel positions of the points that play has reached.
export function placed(trace, box, step) {
  const { data, rows } = trace;
  const place = (x, y) => [box.left + x * box.width, box.bottom - y * box.height];
  const points = [];
  for (let row = 0; row < rows; row++) {
    const i = 3 * row;
    if (trace.timed && step !== null && data[i + 2] > step) {
      if (trace.style === "flow" && row > 0) {
        const share = (step - data[i - 1]) / (data[i + 2] - data[i - 1]);
        const between = (k) => data[i - 3 + k] + share * (data[i + k] - data[i - 3 + k]);
        points.push(place(between(0), between(1)));
      }
      break;
    }
    points.push(place(data[i], data[i + 1]));
  }
  return points;
}

export function strokeLine(context, points, style, scale) {
  if (!style.width) return;
  context.beginPath();
  let last = null;
  for (const [index, point] of points.entries()) {
    // Converging points pile up within one pixel, and only cost time.
    if (last && index < points.length - 1 && distance(point, last) < 0.7) continue;
    context.lineTo(...(last = point));
  }
  context.globalAlpha = style.opacity;
  context.strokeStyle = style.colour;
  context.lineWidth = style.width * scale;
  context.lineJoin = "round";
  context.lineCap = style.dash.length ? "butt" : "round";
  context.setLineDash(style.dash.map((length) => length * scale));
  context.stroke();
  context.setLineDash([]);
  context.globalAlpha = 1;
}

export function drawMarkers(context, points, style, scale, paper) {
  if (!style.marker) return;
  const ring = style.marker === "ring";
  context.fillStyle = style.colour;
  context.strokeStyle = ring ? style.colour : paper;
  context.lineWidth = (ring ? 2.5 : 1.2) * scale;
  context.globalAlpha = style.opacity;
  context.beginPath();
  let last = null;
  for (const point of points) {
    if (last && distance(point, last) < MARKER_GAP * scale) continue;
    outline(context, style.marker, (last = point), (style.size * scale) / 2);
  }
  context.stroke();
  if (!ring) context.fill();
  context.globalAlpha = 1;
}

// The larger marker at the point that play has reached.
export function drawHead(context, point, style, scale, paper) {
  const size = style.marker ? 1.7 * style.size : style.size;
  const head = { ...style, marker: style.marker || "o", size, opacity: Math.max(style.opacity, 0.7) };
  drawMarkers(context, [point], head, scale, paper);
}

// An arrow on the frame, pointing to a run that has ended up outside it.
export function drawExit(context, point, frame, style, scale) {
  const inset = 9 * scale;
  const x = Math.min(Math.max(point[0], frame.left + inset), frame.left + frame.width - inset);
  const y = Math.min(Math.max(point[1], frame.bottom - frame.height + inset), frame.bottom - inset);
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

export function contains(frame, [x, y]) {
  const across = x >= frame.left && x <= frame.left + frame.width;
  return across && y <= frame.bottom && y >= frame.bottom - frame.height;
}

export function distance(a, b) {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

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
