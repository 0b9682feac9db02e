// Recordings stand in for a lesson's figures until Python has drawn them, and on paper.
import { element } from "../../widgets/dom.js";
import { RecordedFigure, readRecording, recordedView } from "../../widgets/live/recording.js";
import { pageWork, part, pause, xsrfToken } from "./elements.js";

const FIGURES = ':is([data-role="lab"], [data-role="map"], [data-role="sketch"], [data-role="presenter"])';
const ASK_EVERY_MS = 1500;
const MOST_TRIES = 400;

/** @typedef {import("../../widgets/live/recording.js").RecordedFile} RecordedFile */

export class Recordings {
  /** @param {HTMLElement} lesson */
  constructor(lesson) {
    this.address = lesson.dataset.recordings;
    this.blocks = /** @type {HTMLElement[]} */ (this.address ? [...lesson.querySelectorAll(`:scope > ${FIGURES}`)] : []);
    /** @type {Map<HTMLElement, RecordedFile>} */
    this.openings = new Map();
    this.pointerIsDown = false;
    for (const kind of ["pointerdown", "pointerup", "pointercancel"]) {
      addEventListener(kind, () => (this.pointerIsDown = kind === "pointerdown"), true);
    }
    this.inSight = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) if (isIntersecting) this.show(/** @type {HTMLElement} */ (target));
    });
    this.load();
  }

  /** The figure on the stage comes first. */
  async load() {
    const first = this.blocks.filter(({ dataset }) => dataset.stage === "now");
    for (const block of new Set([...first, ...this.blocks])) {
      const opening = await this.download(block);
      if (!opening) continue;
      this.openings.set(block, opening);
      this.inSight.observe(block);
    }
  }

  /** A lesson's first visitor waits while it is recorded. @param {HTMLElement} block */
  async download(block, suffix = "") {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const address = `${this.address}/${this.blocks.indexOf(block)}${suffix}.bin`;
      // A hub takes a request with no token for a stranger's.
      const reply = await fetch(address, { headers: { "X-XSRFToken": xsrfToken() } }).catch(() => undefined);
      if (reply?.status === 200) return readRecording(reply).catch(() => undefined);
      if (reply?.status !== 202) return;
      await pause(ASK_EVERY_MS);
    }
  }

  /** @param {HTMLElement} block */
  async show(block) {
    const opening = this.openings.get(block);
    if (!opening || !needsRecording(block)) return;
    const life = new AbortController();
    const figure = new RecordedFigure(opening, life.signal);
    block.insertBefore(figure.node, block.querySelector(":scope > :not(.curvlab-tabs)"));
    figure.node.addEventListener("input", () => {
      // A map of this lab was recorded with the slider where it began.
      for (const other of this.blocks) if (other !== block && other.dataset.lab === block.dataset.lab) other.dataset.moved = "true";
    });
    if (figure.slider) this.download(block, "-stops").then((stops) => stops && figure.addStops(stops));
    // Not in the middle of a drag, which would be left holding nothing.
    while (this.pointerIsDown || !takesOver(block, figure)) await pause(30);
    const hadFocus = figure.node.contains(document.activeElement);
    life.abort();
    figure.node.remove();
    const slider = `[role=slider][aria-label="${CSS.escape(figure.slider?.label ?? "")}"]`;
    if (hadFocus) /** @type {HTMLElement | null} */ (block.querySelector(slider))?.focus({ preventScroll: true });
  }

  /** Draw every figure for paper, in the present theme. A hidden block has no room to draw in. */
  print() {
    for (const [block, opening] of this.openings) {
      if (block.querySelector(".curvlab-printed")) continue;
      const picture = element("div", "curvlab");
      const life = new AbortController();
      const printed = element("figure", "curvlab-printed", {}, picture, element("figcaption", "", {}, opening.content.caption));
      document.body.append(printed);
      const view = recordedView(picture, opening, { stops: () => ({}), onPaper: true }, life.signal);
      view.measure();
      // Again on fresh canvases, now that the results have taken their room.
      view.furnish(view.rooms.panels.length, view.rooms.large);
      view.measure();
      life.abort();
      block.append(printed);
    }
  }
}

/** @param {HTMLElement} block @returns {HTMLElement | null} */
const liveIn = (block) => block.querySelector(".jp-OutputArea-output .curvlab-live");

/** A map that Python is still computing needs one too. @param {HTMLElement} block */
function needsRecording(block) {
  const live = liveIn(block);
  if (block.querySelector(".curvlab-recording")) return false;
  return !live || live.dataset.unfinished === "true" || (!live.dataset.ready && !part("#curvlab-gone").hidden);
}

/** @param {HTMLElement} block @param {RecordedFigure} figure */
function takesOver(block, { stops, view }) {
  if (Object.keys(stops).length && !pageWork().isSynced) return false;
  const offer = new CustomEvent("curvlab-take-over", { cancelable: true, detail: { stops, view } });
  return liveIn(block)?.dispatchEvent(offer) === false;
}
