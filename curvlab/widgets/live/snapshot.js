// A picture as a PNG, just as it is on screen, for where there is no matplotlib to draw one.
import { element } from "../dom.js";

const MARGIN = 12;

/** @param {Element} picture @param {string} caption @returns {Promise<Blob | null>} */
export function snapshot(picture, caption) {
  const whole = picture.getBoundingClientRect();
  const style = getComputedStyle(picture);
  const density = Math.max(devicePixelRatio, 2);
  const canvas = element("canvas", "", { width: density * (whole.width + 2 * MARGIN), height: density * (whole.height + 3 * MARGIN) });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = pen.strokeStyle = style.getPropertyValue("--curvlab-paper");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(density, 0, 0, density, density * (MARGIN - whole.left), density * (MARGIN - whole.top));
  const isShown = (/** @type {Element} */ node) =>
    getComputedStyle(node).visibility === "visible" && node.getClientRects().length > 0 && !node.closest("details:not([open]) > :not(summary)");
  for (const layer of [...picture.querySelectorAll("canvas")].filter(isShown)) {
    const { x, y, width, height } = layer.getBoundingClientRect();
    if (layer.width && layer.height) pen.drawImage(layer, x, y, width, height);
  }
  const texts = document.createTreeWalker(picture, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = /** @type {Text} */ (texts.currentNode);
    if (text.parentElement && isShown(text.parentElement) && text.data !== "drag the start") writeText(pen, text, text.parentElement);
  }
  for (const ring of [...picture.querySelectorAll(".curvlab-handle")].filter(isShown)) {
    const { x, y, width } = ring.getBoundingClientRect();
    Object.assign(pen, { strokeStyle: style.color, lineWidth: 2.5 });
    pen.stroke(new Path2D(`M${x + width / 2 - 9} ${y + width / 2}a9 9 0 1 0 18 0a9 9 0 1 0 -18 0`));
  }
  Object.assign(pen, { font: `13px ${style.fontFamily}`, fillStyle: style.color });
  pen.fillText(caption, whole.left, whole.bottom + 1.2 * MARGIN, whole.width);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** Word by word, for the page has wrapped the lines. @param {CanvasRenderingContext2D} pen @param {Text} text @param {Element} parent */
function writeText(pen, text, parent) {
  const { fontStyle, fontWeight, fontSize, fontFamily, color, rotate } = getComputedStyle(parent);
  for (const word of text.data.matchAll(/\S+/g)) {
    const range = new Range();
    range.setStart(text, word.index);
    range.setEnd(text, word.index + word[0].length);
    const { x, y, width, height } = range.getBoundingClientRect();
    pen.save();
    const font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
    Object.assign(pen, { font, fillStyle: color, textAlign: "center", textBaseline: "middle", lineWidth: 3, lineJoin: "round" });
    pen.translate(x + width / 2, y + height / 2);
    pen.rotate(((parseFloat(rotate) || 0) * Math.PI) / 180);
    pen.strokeText(word[0], 0, 0);
    pen.fillText(word[0], 0, 0);
    pen.restore();
  }
}
