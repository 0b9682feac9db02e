// One picture at a time can be pinned beside the text, or above it in a narrow window.
import { button, hit } from "../../../widgets/dom.js";

const WIDE = 900; // pixels of notebook

export class Pins {
  /** @type {Map<Cell, HTMLElement>} */
  buttons = new Map();
  /** @type {Cell | undefined} */
  pinned = undefined;

  /** @param {NotebookPanel} panel */
  constructor(panel) {
    this.panel = panel;
    const { node } = panel.content;
    node.addEventListener("click", (event) => (this.pressed = hit(event, "button")), true);
    // To scroll to the lab would take away the sentence that asked for it.
    node.addEventListener("curvlab-reveal", (event) => {
      const picture = hit(event, ".curvlab");
      const cell = panel.content.widgets.find((each) => each.node.contains(picture));
      if (!picture || !cell || cell.node.contains(this.pressed ?? null)) return;
      event.preventDefault();
      const [box, frame] = [picture, node].map((each) => each.getBoundingClientRect());
      if (!box.height || box.top < frame.top || box.bottom > frame.bottom) this.pin(cell, this.pressed);
    });
    const sizes = new ResizeObserver(() => this.arrange());
    sizes.observe(node);
    panel.disposed.connect(() => sizes.disconnect());
  }

  draw() {
    const cells = this.panel.content.widgets.filter((cell) => cell.node.querySelector(".curvlab-live"));
    for (const [cell, pin] of this.buttons) {
      if (cells.includes(cell)) continue;
      pin.remove();
      this.buttons.delete(cell);
    }
    for (const cell of cells.filter((each) => !this.buttons.has(each))) {
      const pin = button("", () => this.pin(cell === this.pinned ? undefined : cell));
      pin.classList.add("curvlab-pin");
      pin.dataset.lmSuppressShortcuts = "true";
      // Jupyter would select the cell, and scroll to it.
      for (const type of ["mousedown", "focusin"]) {
        cell.outputArea.node.parentElement.addEventListener(type, this.keepFromJupyter);
      }
      cell.outputArea.node.parentElement.append(pin);
      this.buttons.set(cell, pin);
    }
    this.arrange();
  }

  /** @param {Event} event */
  keepFromJupyter(event) {
    if (hit(event, "[data-pinned]")) event.stopPropagation();
  }

  /** @param {Cell | undefined} cell @param {HTMLElement | null} [anchor] what must stay in sight */
  pin(cell, anchor) {
    const scroller = /** @type {HTMLElement} */ (this.panel.content.node.querySelector(".jp-WindowedPanel-outer"));
    const edge = scroller.getBoundingClientRect().top;
    const held = anchor ?? this.panel.content.widgets.find(({ node }) => node.getBoundingClientRect().bottom > edge)?.node;
    const before = held?.getBoundingClientRect().top ?? 0;
    this.pinned = cell;
    this.arrange();
    if (!held) return;
    const { top } = scroller.getBoundingClientRect();
    const wanted = anchor ? Math.max(before, top + 60) : before + top - edge;
    scroller.scrollTop += held.getBoundingClientRect().top - wanted;
  }

  arrange() {
    const { node, widgets } = this.panel.content;
    const shown = this.pinned && this.buttons.has(this.pinned) ? this.pinned : undefined;
    for (const cell of widgets) cell.node.toggleAttribute("data-pinned", cell === shown);
    for (const [cell, pin] of this.buttons) {
      const label = cell === shown ? "Unpin" : "Pin in view";
      if (pin.textContent !== label) pin.textContent = label;
    }
    if (shown) node.dataset.pin = node.clientWidth >= WIDE ? "beside" : "above";
    else delete node.dataset.pin;
  }
}
