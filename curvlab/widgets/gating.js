// Predict first: the rest of a section waits until its question is answered or skipped, and a block
// tagged "spoiler" waits for every question above it. A page and a notebook share this rule.
import { button, element, setText } from "./dom.js";

/**
 * A block of a page, or a cell of a notebook.
 * @typedef {object} Block
 * @property {"start" | "inside" | ""} heading where in it a new section begins
 * @property {boolean} spoils
 * @property {boolean} isOpenQuestion
 * @property {boolean} [isTarget] a link leads to it, so it is shown and nothing is skipped
 * @property {() => void} skip
 * @property {(notice: HTMLElement) => void} announce puts the notice where the block would be
 * @property {HTMLElement} node
 */

export class Gating {
  /** @type {Map<HTMLElement, HTMLElement>} by the first block that each stands for */
  notices = new Map();

  /** Returns what of each block waits: the whole, the part before its heading, or nothing.
   * A block is "ahead" if it is shown only because a link leads there.
   * @param {Block[]} blocks @returns {("whole" | "beginning" | "ahead" | "")[]} */
  apply(blocks) {
    /** @type {Block[]} */
    const open = [];
    /** @type {Block[]} */
    let holding = [];
    let [afterHidden, ahead] = [false, false];
    const old = this.notices;
    this.notices = new Map();
    const waiting = blocks.map((block) => {
      if (block.heading === "start") [holding, ahead] = [[], false];
      if (block.spoils) holding = [...open];
      if (holding.length && block.isTarget) [holding, ahead] = [[], true];
      if (holding.length && !afterHidden) this.notify(block, holding, old.get(block.node));
      const waits = holding.length ? (block.heading === "inside" && !block.spoils ? "beginning" : "whole") : "";
      if (waits === "beginning") holding = [];
      afterHidden = waits === "whole";
      if (block.isOpenQuestion) open.push(block);
      if (block.isOpenQuestion && !holding.length) holding = [block];
      return waits || (ahead ? "ahead" : "");
    });
    for (const [node, notice] of old) {
      if (this.notices.has(node)) continue;
      // The block is shown once this has returned.
      if (notice.contains(document.activeElement)) queueMicrotask(() => Object.assign(node, { tabIndex: -1 }).focus({ preventScroll: true }));
      notice.remove();
    }
    return waiting;
  }

  /** @param {Block} block @param {Block[]} questions @param {HTMLElement | undefined} old */
  notify(block, questions, old) {
    const notice = old ?? element("p", "curvlab-gate", { "data-lm-suppress-shortcuts": "true" }, element("span"), button("Skip", () => {}));
    const [words, skip] = /** @type {HTMLElement[]} */ ([...notice.children]);
    setText(words, questions.length > 1 || block.spoils ? "This waits for the questions above." : "The text goes on once you have answered.");
    skip.onclick = () => questions.forEach((question) => question.skip());
    if (!old) block.announce(notice);
    this.notices.set(block.node, notice);
  }
}
