// A whole picture on the page, drawn from the messages of live/encode_picture.py. It holds no mathematics,
// and needs no kernel: its owner is a live widget, or a recording.
import { element, hit } from "../dom.js";
import { Panel } from "./panel.js";
import { Results } from "./results_legend.js";
import { PanelLayout } from "./panel_layout.js";
import { Rule } from "./step_formula.js";
import { Store } from "./picture_store.js";
import { Playback } from "./playback.js";

/**
 * @typedef {object} Owner
 * @property {() => Record<string, number>} stops where each slider stands now
 * @property {(panel: string, at: Point, cells?: number) => void} [pick] the hand has chosen a point, on a map of so many cells a side
 * @property {(panel: string) => void} [enlarged] the reader has made this panel the large one
 * @property {() => boolean} [awaitsPick] whether the last such point has no picture yet
 * @property {() => void} [played] the step has changed
 * @property {(layout: object) => void} [measured] the panels have their sizes
 * @property {boolean} [onPaper] it is drawn for printing
 */

export class PictureView {
  /** @param {HTMLElement} parent @param {Options} options @param {Owner} owner @param {AbortSignal} signal */
  constructor(parent, options, owner, signal) {
    this.options = options;
    this.owner = owner;
    this.store = new Store();
    this.transport = new Playback(() => this.played());
    this.results = new Results();
    this.rooms = new PanelLayout(this.results.node);
    this.rule = new Rule();
    this.progress = element("progress", "", { hidden: "", "aria-label": "Progress of the map" });
    const foot = options.role === "lab" ? [this.rule.node, this.transport.node] : [this.progress];
    this.node = element("div", "curvlab-live", {}, this.rooms.node, ...foot);
    /** @type {Moment | null} */
    this.drawn = null;
    this.themeName = this.lit = "";
    this.frame = 0;
    this.resized = new ResizeObserver(() => this.measure());
    parent.append(this.node);
    this.furnish(options.role === "lab" ? 2 : 1, 1);
    this.configure(options);

    const themed = new MutationObserver(() => this.measure());
    themed.observe(document.body, { attributes: true });
    addEventListener("resize", () => this.measure(), { signal }); // also a change of pixel density
    for (const kind of ["pointerover", "focusin"]) addEventListener(kind, (event) => this.light(event), { signal });
    signal.addEventListener("abort", () => {
      for (const observer of [this.resized, themed]) observer.disconnect();
      this.transport.playing = false;
    });
  }

  get density() {
    return this.owner.onPaper ? 3 : devicePixelRatio;
  }

  get root() {
    return this.node.closest(".curvlab") ?? this.node;
  }

  /** @param {Options} options */
  configure(options) {
    const { mode = "live", role, progress = 1, overlays = [], busy = false, changed = false, lead } = options;
    const newLead = lead !== this.options.lead;
    this.options = options;
    Object.assign(this.node.dataset, { mode, role, progress, busy, outdated: progress === 0, unfinished: progress < 1 && !changed });
    Object.assign(this.progress, { value: progress, hidden: progress >= 1 });
    this.rule.node.hidden = !overlays.includes("rule");
    const { panels, large } = this.rooms;
    if (newLead && this.leadAmong(panels) !== this.rooms.lead) this.rooms.furnish(panels, large, this.leadAmong(panels));
    this.drawn &&= { ...this.drawn, step: NaN };
    this.redraw();
  }

  /** @param {any} message @param {DataView} [buffer] */
  receive(message, buffer) {
    this.store.receive(message, buffer);
    if (message.kind === "picture") this.drawn = null;
    this.redraw();
  }

  /** @param {number | null} step */
  pauseAt(step) {
    this.transport.setPlaying(false);
    this.transport.step = step;
    this.redraw();
  }

  /** @param {number} count @param {number} large */
  furnish(count, large) {
    const panels = Array.from({ length: count }, () => {
      /** @type {Panel} */
      const panel = new Panel({
        pick: this.owner.pick,
        onPaper: this.owner.onPaper,
        release: () => this.redraw(),
        enlarge: () => this.enlarge(panel),
      });
      return panel;
    });
    this.rooms.furnish(panels, large, this.leadAmong(panels));
    this.resized.disconnect();
    for (const { node } of panels) this.resized.observe(node);
  }

  /** The index of the panel that the options want large. @param {Panel[]} panels */
  leadAmong({ length }) {
    return Math.max(length - ({ history: 1, time: 2 }[this.options.lead ?? ""] ?? length), 0);
  }

  /** @param {Panel} panel */
  enlarge(panel) {
    this.rooms.swap(panel);
    const name = this.store.latest?.picture.panels[this.rooms.lead]?.name;
    if (name) this.owner.enlarged?.(name);
  }

  /** A new size or theme is drawn before the browser next paints. */
  measure() {
    const layout = this.rooms.measure(this.density);
    if (!layout) return;
    this.themeName = layout.theme;
    this.draw();
    this.owner.measured?.(layout);
  }

  /** A method's name, in the text or in this picture, lights up its path. @param {Event} event */
  light(event) {
    const name = hit(event, "[data-method]");
    const ours = name && [null, this.root].includes(name.closest(".curvlab"));
    const dragging = event instanceof PointerEvent && event.buttons && event.pointerType === "mouse";
    const method = (ours && !dragging && name.dataset.method) || "";
    if (method === this.lit) return;
    this.lit = method;
    this.redraw();
  }

  played() {
    this.owner.played?.();
    this.redraw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame((now) => {
      this.frame = 0;
      if (this.transport.playing) {
        this.transport.advance(now);
        if ((this.options.mode ?? "live") === "live") this.redraw();
        else this.played(); // ipympl draws each frame
      }
      this.draw();
    });
  }

  draw() {
    const { store, drawn, rooms, transport: { step } } = this;
    const theme = store.themes[this.themeName];
    if (!store.latest || !theme) return;
    const exact = store.pictureAt(this.owner.stops());
    const picture = exact ?? drawn?.picture ?? store.latest.picture;
    // While the kernel catches up, the old picture fades, so that it is never taken for the new.
    this.node.classList.toggle("curvlab-stale", !exact || Boolean(this.options.busy));
    if (picture.panels.length !== rooms.panels.length || picture.large !== rooms.large) {
      this.furnish(picture.panels.length, picture.large);
      rooms.measure(this.density);
    }
    if (!rooms.panels[0].size.width) return; // it has been hidden meanwhile
    const lit = picture.lines.some(({ method }) => method === this.lit) ? this.lit : "";
    const same = picture === drawn?.picture && step === drawn.step && lit === drawn.lit && theme === drawn.theme;
    if (!same || rooms.panels.some((panel) => !panel.painted)) this.paint({ picture, theme, mapTheme: store.themes.light, step, lit }, Boolean(exact));
    // Until the last pick is answered, pictures show places that the hand has left.
    if (!this.owner.awaitsPick?.()) for (const panel of rooms.panels) panel.settle();
  }

  /** @param {Moment} moment @param {boolean} exact */
  paint(moment, exact) {
    const { picture, theme, lit } = moment;
    if (theme !== this.drawn?.theme) colourNamesInText(theme);
    this.drawn = moment;
    for (const [i, panel] of picture.panels.entries()) this.rooms.panels[i].draw(panel, moment);
    this.transport.draw(picture);
    this.results.draw(moment, Boolean(this.options.overlays?.includes("cost")));
    if (!this.rule.node.hidden) this.rule.draw(moment);
    Object.assign(this.node.dataset, { ready: true, lit });
    this.node.dispatchEvent(new CustomEvent("curvlab-draw", { bubbles: true, detail: { exact } }));
  }
}

/** The text underlines each method in its colour. @param {Theme} theme */
function colourNamesInText({ styles }) {
  for (const method of Object.keys(styles).filter((name) => !name.includes(" "))) {
    document.documentElement.style.setProperty(`--curvlab-${method}`, styles[method].colour);
  }
}
