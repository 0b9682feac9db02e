// The rule of widgets/gating.js, applied to a notebook's cells. What the student wrote is never hidden.
import { Gating } from "../../../widgets/gating.js";
import { stillOf } from "./cell_outputs.js";

export class NotebookGating {
  gating = new Gating();
  /** @type {WeakSet<Cell>} those skipped before they had a card to keep that */
  skipped = new WeakSet();

  /** @param {NotebookPanel} panel @param {(cell: Cell) => Part} partOf */
  constructor(panel, partOf) {
    this.panel = panel;
    this.partOf = partOf;
  }

  /** @param {boolean} starting Then a question that is not drawn yet counts as open. */
  draw(starting) {
    const all = this.panel.content.widgets;
    const cells = all.filter((cell) => !["yours", "check"].includes(this.partOf(cell)));
    const waiting = this.gating.apply(cells.map((cell) => this.describe(cell, starting)));
    for (const cell of all) {
      const waits = waiting[cells.indexOf(cell)];
      if (waits) cell.node.dataset.waits = waits;
      else delete cell.node.dataset.waits;
    }
  }

  /** @param {Cell} cell @param {boolean} starting @returns {import("../../../widgets/gating.js").Block} */
  describe(cell, starting) {
    const [{ node, model }, part] = [cell, this.partOf(cell)];
    const heading = part === "prose" ? model.sharedModel.getSource().trimStart().search(/^##? /m) : -1;
    return {
      node,
      heading: heading < 0 ? "" : heading ? "inside" : "start",
      spoils: model.getMetadata("tags")?.includes("spoiler"),
      isOpenQuestion: part === "run" && this.isOpen(cell, starting),
      announce: (notice) => node.append(notice),
      skip: () => {
        const event = new Event("curvlab-skip", { cancelable: true });
        node.querySelector(".curvlab-card")?.dispatchEvent(event);
        if (!event.defaultPrevented) this.skipped.add(cell);
        this.draw(starting);
      },
    };
  }

  /** @param {Cell} cell @param {boolean} starting */
  isOpen(cell, starting) {
    if (this.skipped.has(cell)) return false;
    if (cell.node.querySelector(".curvlab-exercise")) return Boolean(cell.node.querySelector('.curvlab-card:not([data-settled="true"], [data-skipped])'));
    const asks = /\bask\(/.test(cell.model.sharedModel.getSource());
    return asks && (starting || !stillOf(cell)) && stillOf(cell) !== "<Try this>";
  }
}
