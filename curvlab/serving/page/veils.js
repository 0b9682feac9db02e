// Predict first: the rest of a section waits until its question is answered or skipped.
// A block tagged "spoiler" waits for every question above it.
import { button, element } from "../../widgets/dom.js";

export class Veils {
  /** @param {HTMLElement} lesson @param {HTMLElement[]} blocks @param {() => void} onChange */
  constructor(lesson, blocks, onChange) {
    this.blocks = blocks;
    this.onChange = onChange;
    /** @type {Map<HTMLElement, HTMLElement>} by the first block that each stands for */
    this.veils = new Map();
    new MutationObserver(() => this.draw()).observe(lesson, { subtree: true, attributeFilter: ["data-settled", "data-skipped"] });
    // A card that is drawn already settled changes no attribute on the page.
    new MutationObserver(() => this.draw()).observe(document.body, { attributeFilter: ["data-ready"] });
    addEventListener("curvlab-show-all", () => this.draw());
    addEventListener("hashchange", () => this.reach());
    this.draw();
    this.reach();
  }

  draw() {
    const everything = document.documentElement.hasAttribute("data-show-all");
    /** @type {HTMLElement[]} */
    const unsettled = [];
    /** @type {HTMLElement[]} */
    let holding = [];
    let afterHidden = false;
    for (const block of this.blocks) {
      if (startsSection(block)) holding = [];
      if ("spoiler" in block.dataset) holding = [...unsettled];
      block.hidden = holding.length > 0 && !everything && !block.matches(".curvlab-cell-error");
      this.veil(block, block.hidden && !afterHidden ? holding : []);
      afterHidden = block.hidden;
      if (!isOpenQuestion(block)) continue;
      unsettled.push(block);
      if (!holding.length) holding = [block];
    }
    this.onChange();
  }

  /** @param {HTMLElement} block @param {HTMLElement[]} questions those that it waits for */
  veil(block, questions) {
    const old = this.veils.get(block);
    const words = questions.length > 1 || "spoiler" in block.dataset ? "This waits for the questions above." : "The text goes on once you have answered.";
    if (!questions.length) {
      if (old?.contains(document.activeElement)) Object.assign(block, { tabIndex: -1 }).focus({ preventScroll: true });
      old?.remove();
      this.veils.delete(block);
      return;
    }
    const veil = old ?? element("p", "curvlab-veil", {}, words, button("Skip", () => {}));
    /** @type {HTMLElement} */ (veil.lastChild).onclick = () => questions.forEach(skip);
    if (!old) block.before(veil);
    this.veils.set(block, veil);
  }

  /** To follow a link to a heading that waits is to skip what it waits for. */
  reach() {
    const target = document.querySelector(":target");
    const place = this.blocks.findIndex((block) => block.hidden && block.contains(target));
    if (place < 0) return;
    this.blocks.slice(0, place).filter(isOpenQuestion).forEach(skip);
    this.draw();
    target?.scrollIntoView();
  }
}

/** @param {HTMLElement} block */
export const startsSection = (block) => block.matches(":has(> :is(h1, h2):first-child)");

/** @param {HTMLElement} block */
export const isAsking = (block) => ["question", "challenge"].includes(block.dataset.role ?? "");

/** @param {HTMLElement} block */
export const isOpenQuestion = (block) => isAsking(block) && !block.matches('[data-skipped], :has([data-settled="true"])');

/** @param {HTMLElement} question */
function skip(question) {
  question.dataset.skipped = "true";
}
