// Play, step and scrub. A step of null shows the runs whole.
import { button, element, formatNumber, setText } from "../dom.js";

const SECONDS_FOR_A_RUN = 8;
const SLOWEST = 3; // steps a second

export class Playback {
  /** @param {() => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
    /** @type {number | null} */
    this.step = null;
    this.playing = false;
    this.last = 1;
    this.then = 0;
    this.play = button("Play", () => this.toggle());
    this.play.classList.add("curvlab-play");
    this.scrubber = element("input", "curvlab-scrubber", { type: "range", min: 0, "aria-label": "Step" });
    this.scrubber.addEventListener("input", () => this.jump(this.scrubber.valueAsNumber));
    this.clock = element("span", "curvlab-time");
    const back = button("‹", () => this.jump(Math.ceil(this.step ?? this.last) - 1), "One step back");
    const on = button("›", () => this.jump(Math.floor(this.step ?? -1) + 1), "One step on");
    const buttons = element("div", "", {}, this.play, back, on);
    this.node = element("div", "curvlab-transport", {}, buttons, this.scrubber, this.clock);
  }

  /** @param {Picture} picture */
  draw(picture) {
    this.last = picture.lastStep;
    if (this.scrubber.max !== String(this.last)) this.scrubber.max = String(this.last);
    const step = Math.min(this.step ?? this.last, this.last);
    if (this.scrubber.valueAsNumber !== Math.floor(step)) this.scrubber.valueAsNumber = Math.floor(step);
    const time = `n = ${Math.floor(step)}, t = ${formatNumber(step * picture.h, 3)}`;
    setText(this.clock, this.step === null ? "all steps" : time);
  }

  toggle() {
    if (this.playing) return this.jump(Math.floor(this.step ?? 0));
    this.setPlaying(true);
    if (this.step === null || this.step >= this.last) this.step = 0;
    this.then = performance.now();
    this.onMove();
  }

  /** Called for every frame while playing. @param {number} now */
  advance(now) {
    const speed = Math.max(this.last / SECONDS_FOR_A_RUN, SLOWEST);
    this.step = (this.step ?? 0) + (speed * Math.max(now - this.then, 0)) / 1000;
    this.then = now;
    if (this.step >= this.last) this.jump(this.last);
  }

  /** @param {number} step */
  jump(step) {
    this.setPlaying(false);
    this.step = step >= this.last ? null : Math.max(step, 0);
    this.onMove();
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.playing = playing;
    this.play.textContent = playing ? "Pause" : "Play";
    this.play.classList.toggle("curvlab-playing", playing);
  }
}
