// Drawing what lies between the axes: a relief, a map's cells, contours, or a graph.
import { penOf } from "./draw_traces.js";

const UNDEFINED = 255; // the height of a node outside the domain of φ
const FULL_LIGHT = 200;
const INK_ON_MAPS = "#1d2433"; // a map's colours are the same in both themes

/** @param {Pen} context @param {Ground} ground @param {Frame} limits where the panel's limits are
 * @param {Theme} theme @param {number} scale */
export function drawGround(context, { extent, relief, cells, contours, graph }, limits, theme, scale) {
  const [left, bottom, right, top] = extent;
  const [x, y] = [limits.left + left * limits.width, limits.bottom - top * limits.height];
  const [width, height] = [(right - left) * limits.width, (top - bottom) * limits.height];
  context.save();
  if (graph) context.clip(beneath(linesOf(graph, limits), limits.bottom + 1));
  if (relief) {
    // Its pixels are centred on the nodes, so half of each outer one lies beyond the extent.
    const [across, down] = [width / (relief.columns - 1), height / (relief.rows - 1)];
    context.drawImage(shaded(relief, theme), x - across / 2, y - down / 2, width + across, height + down);
  }
  if (cells) {
    const planes = planesOf(cells, 3);
    context.imageSmoothingEnabled = false;
    context.drawImage(imageOf(cells, (i, channel) => planes[channel][i]), x, y, width, height);
  }
  context.restore();
  const pen = graph ? { lineWidth: 1.5 * scale } : { lineWidth: 0.73 * scale, globalAlpha: cells ? 0.3 : 0.24 };
  Object.assign(context, { strokeStyle: cells ? INK_ON_MAPS : theme.ink, lineJoin: "bevel", ...pen });
  for (const line of linesOf(graph ?? contours, limits)) {
    context.beginPath();
    for (const point of line) context.lineTo(...point);
    context.stroke();
  }
}

/** The lines between the NaNs, in pixels. @param {Rows<Float32Array> | undefined} points @param {Frame} limits */
function linesOf(points, { left, bottom, width, height }) {
  /** @type {Point[][]} */
  const lines = [[]];
  for (let i = 0; points && i < points.data.length; i += 2) {
    if (Number.isNaN(points.data[i + 1])) lines.push([]);
    else lines[lines.length - 1].push([left + points.data[i] * width, bottom - points.data[i + 1] * height]);
  }
  return lines.filter((line) => line.length > 1);
}

/** @param {Point[][]} lines @param {number} floor */
function beneath(lines, floor) {
  const region = new Path2D();
  for (const line of lines) {
    region.moveTo(line[0][0], floor);
    for (const point of line) region.lineTo(...point);
    region.lineTo(line[line.length - 1][0], floor);
  }
  return region;
}

/** @param {Rows<Uint8Array>} relief @param {Theme} theme */
function shaded(relief, theme) {
  const rgb = (/** @type {string} */ colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  const stops = theme.relief.map(rgb);
  const colours = Array.from({ length: UNDEFINED }, (_, height) => {
    const place = (height / UNDEFINED) * (stops.length - 1);
    const [below, above] = stops.slice(Math.floor(place));
    return below.map((value, channel) => value + (place % 1) * (above[channel] - value));
  });
  colours.push(rgb(theme.faint));
  const [heights, light] = planesOf(relief, 2);
  return imageOf(relief, (i, channel) => (colours[heights[i]][channel] * light[i]) / FULL_LIGHT);
}

/** Each byte was sent as the rise from the last. @param {Rows<Uint8Array>} image @param {number} count */
function planesOf({ data, rows, columns }, count) {
  const values = data.slice(0, count * rows * columns);
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return Array.from({ length: count }, (_, plane) => values.subarray(plane * rows * columns));
}

/** @param {{rows: number, columns: number}} size @param {(pixel: number, channel: number) => number} valueAt */
function imageOf({ rows, columns }, valueAt) {
  const image = new ImageData(columns, rows);
  const { data } = image;
  data.fill(255);
  for (let i = 0; i < rows * columns; i++) {
    for (let channel = 0; channel < 3; channel++) data[4 * i + channel] = valueAt(i, channel);
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  penOf(canvas).putImageData(image, 0, 0);
  return canvas;
}
