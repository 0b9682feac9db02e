// The widget that joins a picture on the page to its kernel and its sliders.
import { button, element, follow, keepKeys, widget } from "../dom.js";
import { explainTerms } from "../tooltips.js";
import { mindBoxes } from "./protect_typing.js";
import { Kernel } from "./kernel_messages.js";
import { Sliders } from "./sliders.js";
import { PictureView } from "./picture_view.js";

const LINGER_MS = 1500; // in sight for this long, a picture is worth computing ahead

class LiveWidget {
  /** @param {Model} model @param {HTMLElement} el @param {AbortSignal} signal */
  constructor(model, el, signal) {
    this.model = model;
    this.signal = signal;
    this.kernel = new Kernel(model);
    this.sliders = new Sliders(() => this.view.redraw(), (slider) => this.takeInHand(slider));
    /** @type {import("./picture_view.js").Owner} */
    const owner = {
      stops: () => this.sliders.stops(),
      pick: (panel, at, cells) => this.kernel.tellNewest("pick", { panel, at, cells }),
      enlarged: (panel) => this.kernel.tellNewest("enlarge", { panel }),
      awaitsPick: () => this.kernel.awaits("pick"),
      played: () => this.reportStep(),
      measured: (layout) => this.reportLayout(layout),
    };
    this.view = new PictureView(el, model.get("options"), owner, signal);
    const stop = button("Stop", () => this.kernel.tell("stop"));
    this.view.node.append(element("div", "curvlab-busy", { role: "status" }, "Working…", stop));
    /** @type {number | null} as the kernel knows it */
    this.step = null;
    this.layout = this.inHand = "";
    this.lingering = this.reporting = 0;

    follow(model, "msg:custom", (message, buffers) => this.receive(message, buffers), signal);
    follow(model, "change:options", () => this.view.configure(model.get("options")), signal);
    follow(model, "change:sliders", () => this.followSliders(), signal);
    this.followSliders().then(() => {
      this.view.node.addEventListener("curvlab-take-over", (event) => this.takeOver(/** @type {CustomEvent} */ (event)));
    });
    const inSight = new IntersectionObserver((entries) => this.seen(Boolean(entries.at(-1)?.isIntersecting)));
    inSight.observe(this.view.node);
    signal.addEventListener("abort", () => {
      inSight.disconnect();
      this.sliders.release();
      for (const timer of [this.lingering, this.reporting]) clearTimeout(timer);
    });
  }

  async followSliders() {
    await this.sliders.follow(this.model.get("sliders"), this.model.widget_manager);
    this.view.redraw();
  }

  /** Only ipympl needs the sizes, and only once they have settled. @param {object} layout */
  reportLayout(layout) {
    if (JSON.stringify(layout) === this.layout) return;
    clearTimeout(this.reporting);
    if (this.layout) this.reporting = setTimeout(() => this.kernel.tellNewest("screen", layout), 80);
    else this.open(layout);
    this.layout = JSON.stringify(layout);
  }

  /** It is on the page now. @param {object} layout */
  open(layout) {
    const { signal, view } = this;
    this.kernel.tell("screen", layout);
    this.kernel.tell("open");
    this.sliders.watch(view.root, signal);
    view.root.addEventListener("curvlab-play", () => view.transport.toggle(), { signal });
    keepKeys(view.root);
    mindBoxes(view.root, () => this.sliders.unsent(), signal);
    explainTerms();
  }

  /** Go on from where the reader has left the recording. Cancels the event once that is drawn.
   * @param {CustomEvent<{stops: Record<string, number>, view: PictureView}>} event */
  takeOver(event) {
    const { stops, view: recorded } = event.detail;
    const { rooms, transport, store, node } = this.view;
    const drawn = this.sliders.moveTo(stops) && store.pictureAt(this.sliders.stops()) && node.dataset.unfinished !== "true";
    if (!drawn && node.getClientRects().length) return;
    event.preventDefault();
    const { panels, lead } = recorded.rooms;
    if (panels.length === rooms.panels.length && lead !== rooms.lead) this.view.enlarge(rooms.panels[lead]);
    if (recorded.transport.step === null) return;
    Object.assign(transport, { step: recorded.transport.step, then: recorded.transport.then });
    transport.setPlaying(recorded.transport.playing);
    this.view.played();
  }

  /** Work that only pays off on screen waits until then. @param {boolean} inSight */
  seen(inSight) {
    clearTimeout(this.lingering);
    if (!inSight) return;
    if (this.view.options.role !== "lab") this.kernel.tell("seen");
    const first = () => this.inHand || this.takeInHand(Object.keys(this.model.get("sliders"))[0]);
    this.lingering = setTimeout(first, LINGER_MS);
  }

  /** @param {string} slider */
  takeInHand(slider) {
    if (!slider || slider === this.inHand) return;
    this.inHand = slider;
    this.kernel.tellNewest("hand", { slider });
  }

  reportStep() {
    if (this.step === this.view.transport.step) return;
    this.step = this.view.transport.step;
    this.kernel.tellNewest("step", { step: this.step });
  }

  /** @param {any} message @param {DataView[]} buffers */
  receive(message, buffers) {
    const { view, sliders } = this;
    if (message.kind === "done") this.kernel.done(message);
    if (message.kind === "reveal") this.reveal();
    if (message.kind === "step") view.pauseAt((this.step = message.step));
    view.receive(message, buffers[0]);
    if (message.kind === "picture") sliders.labelAll(message.stops);
    if (!message.pictures) return;
    const complete = [...view.store.ahead].filter(([name, { pictures }]) => pictures.size === sliders.countOf(name));
    view.node.dataset.ahead = complete.map(([name]) => name).join(" ");
  }

  /** A page with a stage takes this on itself. */
  reveal() {
    const unheeded = this.view.node.dispatchEvent(new Event("curvlab-reveal", { bubbles: true, cancelable: true }));
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (unheeded) this.view.root.scrollIntoView({ behavior: calm ? "instant" : "smooth", block: "nearest" });
  }
}

export default widget((model, el, signal) => new LiveWidget(model, el, signal));
