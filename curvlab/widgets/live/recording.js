// A figure shown from the files of widgets/recording.py, with no kernel. Its first slider works.
import { element } from "../dom.js";
import { PictureView } from "./picture_view.js";

/** @typedef {{content: any, buffer: DataView}} RecordedFile */

/** @param {Response} reply @returns {Promise<RecordedFile>} */
export async function readRecording(reply) {
  const bytes = await new Response(reply.body?.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const end = 4 + new DataView(bytes).getUint32(0, true);
  return { content: JSON.parse(new TextDecoder().decode(bytes.slice(4, end))), buffer: new DataView(bytes, end) };
}

/** @param {HTMLElement} parent @param {RecordedFile} opening @param {import("./picture_view.js").Owner} owner @param {AbortSignal} signal */
export function recordedView(parent, { content, buffer }, owner, signal) {
  const view = new PictureView(parent, content.options, owner, signal);
  for (const message of content.messages) view.receive(message, buffer);
  view.pauseAt(content.step);
  return view;
}

export class RecordedFigure {
  /** @param {RecordedFile} opening @param {AbortSignal} signal */
  constructor(opening, signal) {
    this.node = element("div", "curvlab-recording");
    this.node.innerHTML = opening.content.markup;
    /** @type {{name: string, css: string, label: string, labels: string[], index: number} | null} */
    this.slider = opening.content.slider;
    /** @type {Record<string, number>} the slider's stop, once the reader has moved it */
    this.stops = {};
    const place = /** @type {HTMLElement} */ (this.node.querySelector(".curvlab-recorded-picture"));
    this.view = recordedView(place, opening, { stops: () => this.stops }, signal);
  }

  /** Make the slider work. @param {RecordedFile} stops */
  addStops({ content, buffer }) {
    const row = this.slider && this.node.querySelector(`.${this.slider.css}`);
    if (!row || !this.slider) return;
    const { name, label, labels, index } = this.slider;
    const track = /** @type {HTMLElement} */ (row.querySelector(".slider-container"));
    const box = /** @type {HTMLInputElement} */ (row.querySelector("input"));
    const facts = { max: labels.length - 1, value: index, "aria-label": label, "aria-valuetext": box.value };
    const range = element("input", "", { type: "range", ...facts });
    range.addEventListener("input", () => {
      this.stops = { [name]: range.valueAsNumber };
      box.value = range.ariaValueText = labels[range.valueAsNumber];
      track.style.setProperty("--along", String(range.valueAsNumber / facts.max));
      this.view.redraw();
    });
    this.view.receive(content, buffer);
    track.append(range);
    this.view.node.dataset.ahead = name;
  }
}
