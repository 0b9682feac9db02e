// Predict first: the rest of a section waits until its question is answered or skipped.
// A block tagged "spoiler" waits for every question above it.
import { button, element } from "../../widgets/dom.js";

export class Veils {
  /** @param {HTMLElement} lesson @param {HTMLElement[]} blocks @param {() => void} onChange */
  constructor(lesson, blocks, onChange) {
    this.blocks = blocks;
    this.onChange = onChange;
    /** @type {Element | null} what the address points at */
    this.target = null;
    /** @type {Map<HTMLElement, HTMLElement>} by the first block that each stands for */
    this.veils = new Map();
    new MutationObserver(() => this.draw()).observe(lesson, { subtree: true, attributeFilter: ["data-settled", "data-skipped"] });
    // A card that is drawn already settled changes no attribute on the page.
    new MutationObserver(() => this.draw()).observe(document.body, { attributeFilter: ["data-ready"] });
    addEventListener("curvlab-show-all", () => this.draw());
    addEventListener("popstate", () => this.reach());
    this.draw();
    this.reach();
  }

  draw() {
    const everything = document.documentElement.hasAttribute("data-show-all");
    /** @type {HTMLElement[]} */
    const unsettled = [];
    /** @type {HTMLElement[]} */
    let holding = [];
    let [afterHidden, ahead] = [false, false];
    for (const block of this.blocks) {
      if (block.matches(":has(> :is(h1, h2):first-child)")) [holding, ahead] = [[], false];
      if ("spoiler" in block.dataset) holding = [...unsettled];
      if (holding.length && block.contains(this.target)) [holding, ahead] = [[], !everything];
      block.toggleAttribute("data-ahead", ahead);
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

  /** A link to a heading that waits shows its section for as long as it is in the address, and skips nothing. */
  reach() {
    this.target = targetOfAddress();
    this.draw();
    if (this.target?.closest("[data-ahead]")) this.target.scrollIntoView();
  }
}

/** `:target` is not set yet when the address has only just changed. */
function targetOfAddress() {
  const id = location.hash.slice(1);
  try {
    return document.getElementById(id) ?? document.getElementById(decodeURIComponent(id));
  } catch {
    return null;
  }
}

/** @param {HTMLElement} block */
function isOpenQuestion(block) {
  const asks = ["question", "challenge"].includes(block.dataset.role ?? "");
  return asks && !block.matches('[data-skipped], :has([data-settled="true"])');
}

/** @param {HTMLElement} question */
function skip(question) {
  question.dataset.skipped = "true";
}
