// Predict first, as on the served page: the rest of a section waits for its question, and a cell
// tagged "spoiler" for every question above it. What the student wrote is never hidden.
import { button, element } from "../../../widgets/dom.js";
import { stillOf } from "./cell_outputs.js";

const HEADING = /^##? /m;

export class NotebookVeils {
  /** @type {Map<Cell, HTMLElement>} by the first cell that each stands for */
  veils = new Map();
  /** @type {WeakSet<Cell>} those skipped before they had a card to keep that */
  skipped = new WeakSet();

  /** @param {NotebookPanel} panel @param {(cell: Cell) => Part} partOf */
  constructor(panel, partOf) {
    this.panel = panel;
    this.partOf = partOf;
  }

  /** @param {boolean} starting Then a question that is not drawn yet counts as open. */
  draw(starting) {
    /** @type {Cell[]} */
    const unsettled = [];
    /** @type {Cell[]} */
    let holding = [];
    let afterHidden = false;
    for (const cell of this.panel.content.widgets) {
      const part = this.partOf(cell);
      if (part === "yours" || part === "check") {
        delete cell.node.dataset.veiled;
        this.veil(cell, [], starting);
        continue;
      }
      const heading = part === "prose" ? cell.model.sharedModel.getSource().trimStart().search(HEADING) : -1;
      const spoils = cell.model.getMetadata("tags")?.includes("spoiler");
      if (spoils) holding = [...unsettled];
      else if (heading === 0) holding = [];
      this.veil(cell, afterHidden ? [] : holding, starting);
      const extent = !holding.length ? "" : heading > 0 && !spoils ? "opening" : "whole";
      if (extent) cell.node.dataset.veiled = extent;
      else delete cell.node.dataset.veiled;
      if (extent === "opening") holding = [];
      afterHidden = extent === "whole";
      if (part !== "run" || !this.isOpen(cell, starting)) continue;
      unsettled.push(cell);
      if (!holding.length) holding = [cell];
    }
  }

  /** @param {Cell} cell @param {boolean} starting */
  isOpen(cell, starting) {
    if (this.skipped.has(cell)) return false;
    if (cell.node.querySelector(".curvlab-exercise")) return Boolean(cell.node.querySelector('.curvlab-card:not([data-settled="true"], [data-skipped])'));
    const asks = /\bask\(/.test(cell.model.sharedModel.getSource());
    return asks && (starting || !stillOf(cell)) && stillOf(cell) !== "<Try this>";
  }

  /** @param {Cell} cell @param {Cell[]} questions those that it waits for @param {boolean} starting */
  veil(cell, questions, starting) {
    const old = this.veils.get(cell);
    if (!questions.length) {
      if (old?.contains(document.activeElement)) cell.node.focus({ preventScroll: true });
      old?.remove();
      this.veils.delete(cell);
      return;
    }
    const veil = old ?? element("p", "curvlab-veil", { "data-lm-suppress-shortcuts": "true" }, element("span"), button("Skip", () => {}));
    const words = questions.length > 1 ? "This waits for the questions above." : "The text goes on once you have answered.";
    /** @type {HTMLElement} */ (veil.firstChild).textContent = words;
    /** @type {HTMLElement} */ (veil.lastChild).onclick = () => {
      for (const question of questions) {
        const event = new Event("curvlab-skip", { cancelable: true });
        question.node.querySelector(".curvlab-card")?.dispatchEvent(event);
        if (!event.defaultPrevented) this.skipped.add(question);
      }
      this.draw(starting);
    };
    if (!old) cell.node.append(veil);
    this.veils.set(cell, veil);
  }
}
