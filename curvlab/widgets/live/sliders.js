// Following a figure's sliders in the browser, without waiting for the kernel.
import { hit } from "../dom.js";

/** @typedef {{model: Model, css: string, label: string, labels: string[], listener: () => void}} Slider */

export class Sliders {
  /** @param {() => void} onMove @param {(name: string) => void} onHand */
  constructor(onMove, onHand) {
    this.onMove = onMove;
    this.onHand = onHand;
    /** @type {Map<string, Slider>} */
    this.sliders = new Map();
    /** @type {Element | null} */
    this.root = this.touched = null;
    this.turn = 0;
  }

  /** @param {Record<string, any>} descriptions @param {Model["widget_manager"]} manager */
  async follow(descriptions, manager) {
    const turn = ++this.turn;
    const found = Object.entries(descriptions).map(async ([name, slider]) => {
      return /** @type {[string, Slider]} */ ([name, { ...slider, model: await manager.get_model(slider.model) }]);
    });
    // If a slider has been closed, newer descriptions are on their way.
    const entries = await Promise.all(found).catch(() => []);
    if (turn !== this.turn) return;
    this.release();
    this.sliders = new Map(entries);
    for (const slider of this.sliders.values()) {
      slider.listener = () => {
        this.label(slider, true);
        this.onMove();
      };
      slider.model.on("change:index", slider.listener);
    }
    this.labelAll();
  }

  release() {
    for (const { model, listener } of this.sliders.values()) model.off("change:index", listener);
  }

  /** @param {Element} root @param {AbortSignal} signal */
  watch(root, signal) {
    this.root = root;
    const take = (/** @type {Event} */ event) => {
      if (event instanceof PointerEvent && event.buttons) return; // a drag that strays over another slider
      for (const [name, { css }] of this.sliders) if (hit(event, `.${css}`)) this.onHand(name);
    };
    const early = { signal, capture: true, passive: true };
    for (const kind of ["pointerover", "focusin", "touchstart"]) root.addEventListener(kind, take, early);
    for (const kind of ["pointerdown", "keydown"]) root.addEventListener(kind, (event) => (this.touched = hit(event, "*")), early);
  }

  /** Where each stands now. @returns {Record<string, number>} */
  stops() {
    return Object.fromEntries([...this.sliders].map(([name, { model }]) => [name, model.get("index")]));
  }

  /** @param {string} name */
  countOf(name) {
    return this.sliders.get(name)?.labels.length;
  }

  /** Returns whether they stood there already. @param {Record<string, number>} stops */
  moveTo(stops) {
    const away = [...this.sliders].filter(([name, { model }]) => name in stops && stops[name] !== model.get("index"));
    for (const [name, { model }] of away) {
      model.set("index", stops[name]);
      model.save_changes();
    }
    return !away.length;
  }

  /** @param {Record<string, number>} [stops] as the kernel has them */
  labelAll(stops = {}) {
    for (const [name, slider] of this.sliders) {
      this.label(slider, name in stops && stops[name] !== slider.model.get("index"));
    }
  }

  /** ipywidgets gives a handle no name, and its box would otherwise wait for the kernel.
   * @param {Slider} slider @param {boolean} moved */
  label(slider, moved) {
    const node = this.root?.querySelector(`.${slider.css}`);
    const [handle, box] = [node?.querySelector("[role=slider]"), node?.querySelector("input")];
    if (!handle || !box) return;
    const text = slider.labels[slider.model.get("index")];
    handle.setAttribute("aria-label", slider.label);
    requestAnimationFrame(() => handle.setAttribute("aria-valuetext", text));
    if (moved && node?.querySelector(".widget-slider")?.contains(this.touched)) box.value = text;
  }

  /** While the kernel is busy, ipywidgets keeps back a slider's last move. It has no public way to ask. */
  unsent() {
    return [...this.sliders.values()].some(({ model }) => /** @type {any} */ (model)._msg_buffer);
  }
}
