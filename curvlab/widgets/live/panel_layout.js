// Which panels are large and which small, and how much room the page gives each.
import { element } from "../dom.js";

export class PanelLayout {
  /** @param {HTMLElement} results */
  constructor(results) {
    this.results = results;
    this.main = element("div", "curvlab-main");
    this.side = element("div", "curvlab-side");
    this.node = element("div", "curvlab-rooms", {}, this.main, this.side);
    /** @type {import("./panel.js").Panel[]} */
    this.panels = [];
    this.large = 1;
    this.lead = 0; // the first panel that is large
  }

  /** @param {import("./panel.js").Panel[]} panels @param {number} large @param {number} lead */
  furnish(panels, large, lead) {
    Object.assign(this, { panels, large, lead });
    this.node.dataset.large = large === panels.length ? "all" : String(large);
    const nodes = panels.map(({ node }) => node);
    const order = [nodes[lead], ...nodes.toSpliced(lead, 1)];
    const focused = order.find((node) => node.contains(document.activeElement));
    this.main.replaceChildren(...order.slice(0, large));
    this.side.replaceChildren(...order.slice(large), this.results);
    if (focused) /** @type {HTMLElement | null} */ (order[0].querySelector(".curvlab-swap"))?.focus();
  }

  /** A small panel takes the lead. On a phone, where only the lead shows, the next one does.
   * @param {import("./panel.js").Panel} panel */
  swap(panel) {
    const index = this.panels.indexOf(panel);
    this.furnish(this.panels, this.large, index === this.lead ? (index + 1) % this.panels.length : index);
  }

  /** Tell each panel its size, and describe them all. Null while they are not shown. @param {number} density */
  measure(density) {
    const whole = this.node.getBoundingClientRect();
    if (!whole.width || !whole.height) return null;
    const style = getComputedStyle(this.node);
    const scale = Number(style.getPropertyValue("--curvlab-scale")) || 1;
    /** @type {Record<string, number>[]} */
    const boxes = this.panels.map(({ node }) => node.getBoundingClientRect().toJSON());
    const floor = Math.max(...boxes.map((box) => box.bottom));
    const rooms = boxes.map(({ left, bottom, ...box }, i) => {
      const [width, height] = [box.width, box.height].map(Math.floor);
      this.panels[i].resize({ width, height, scale, density });
      return [left - whole.left, floor - bottom, width, height].map((length) => Math.round(length) / scale);
    });
    const [red, green, blue] = (style.color.match(/[\d.]+/g) ?? []).map(Number);
    return { rooms, scale, theme: red + green + blue > 384 ? "dark" : "light" };
  }
}
