// The stage shows the picture that the text at the middle of the window is about.
// Pictures keep their places in the document, so that the keyboard and print meet them in order.
import { button, element, hit } from "../../widgets/dom.js";
import { isAsking, isOpenQuestion, startsSection } from "./page_gating.js";

/** Pictures with no text between them share the stage, and have tabs.
 * @typedef {{pictures: HTMLElement[], chosen: HTMLElement}} Scene */

const DRIFT = 120; // pixels that the text may move by itself, as when a verdict goes

export class Stage {
  /** @param {HTMLElement[]} blocks */
  constructor(blocks) {
    this.blocks = blocks;
    /** @type {Map<HTMLElement, Scene>} by each of its pictures */
    this.scenes = new Map();
    /** @type {Map<HTMLElement, Scene>} by each block of text that is shown */
    this.casting = new Map();
    /** @type {HTMLElement | undefined} the block at the middle of the window */
    this.reading = undefined;
    /** @type {HTMLElement | undefined} the block that was last scrolled to or pressed */
    this.attended = undefined;
    /** @type {Scene | undefined} */
    this.scene = undefined;
    /** @type {number | undefined} where the page stood when the reader last worked the picture */
    this.heldAt = undefined;
    /** @type {number | undefined} where it stood at the last press on anything */
    this.pressedAt = undefined;
    for (const [i, picture] of blocks.entries()) {
      if (!picture.matches(".curvlab-figure")) continue;
      const scene = this.scenes.get(blocks[i - 1]) ?? { pictures: [], chosen: picture };
      scene.pictures.push(picture);
      this.scenes.set(picture, scene);
    }
    for (const scene of new Set(this.scenes.values())) if (scene.pictures.length > 1) this.addTabs(scene);

    for (const kind of ["scroll", "resize"]) addEventListener(kind, () => this.followReader(), { passive: true });
    for (const kind of ["pointerdown", "focusin", "click"]) {
      addEventListener(kind, (event) => this.touch(hit(event, ".curvlab-block") ?? undefined), true);
    }
    // What asked for the picture has just been pressed, so it is on the stage already.
    addEventListener("curvlab-reveal", (event) => {
      event.preventDefault();
      if (Math.abs(scrollY - (this.pressedAt ?? scrollY)) >= DRIFT) return; // the reader has gone on
      const picture = hit(event, ".curvlab-figure");
      if (picture && picture.dataset.lab !== this.scene?.chosen.dataset.lab) this.present(this.scenes.get(picture));
    });
  }

  /** Give each block of text its scene. Call it whenever blocks are hidden or shown. */
  cast() {
    const shown = this.blocks.filter((block) => !block.hidden);
    const all = [...new Set(this.scenes.values())];
    let latest = this.scenes.get(shown.find((block) => this.scenes.has(block)) ?? shown[0]);
    const before = this.attended && this.casting.get(this.attended);
    this.casting.clear();
    const introducedBy = (/** @type {number} */ i) => (shown[i]?.dataset.role ? undefined : this.scenes.get(shown[i + 1]));
    for (const [i, block] of shown.entries()) {
      latest = this.scenes.get(block) ?? latest;
      if (this.scenes.has(block)) continue;
      // Prose introduces the picture that follows it. A question is about its own lab.
      const { lab } = block.dataset;
      const ofLab = lab ? all.filter(({ pictures }) => pictures.some((picture) => picture.dataset.lab === lab)) : [];
      const earlier = ofLab.findLast(({ pictures }) => this.blocks.indexOf(pictures[0]) < this.blocks.indexOf(block));
      // An answer uncovers the prose below it, which is read with no scrolling.
      const goesOn = isAsking(block) && !isOpenQuestion(block) && shown[i + 1] && !startsSection(shown[i + 1]);
      const scene = earlier ?? ofLab[0] ?? introducedBy(goesOn ? i + 1 : i) ?? latest;
      if (scene) this.casting.set(block, scene);
    }
    if (!this.reading || this.reading.hidden || !this.scene) this.reading = undefined;
    if (this.attended && this.casting.get(this.attended) !== before) this.attend(this.attended);
    this.followReader();
  }

  /** @param {HTMLElement | undefined} block */
  touch(block) {
    this.pressedAt = scrollY;
    this.heldAt = block && this.scenes.has(block) ? scrollY : undefined;
    // A press leaves the reader's choice of tab alone.
    const shown = this.scene?.chosen.dataset.lab;
    if (block && this.casting.get(block) === this.scene && ["", shown].includes(block.dataset.lab ?? "")) this.attended = block;
    else this.attend(block);
  }

  followReader() {
    if (this.heldAt !== undefined && Math.abs(scrollY - this.heldAt) < DRIFT) return;
    this.heldAt = undefined;
    const top = parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
    // At the very top of the page the reader is on its first line.
    const line = Math.min((top + innerHeight) / 2, top + 60 + 2 * scrollY);
    const texts = [...this.casting.keys()];
    const block = texts.findLast((text) => text.getBoundingClientRect().top <= line) ?? texts[0];
    if (!block) return this.present(this.scenes.values().next().value);
    if (block === this.reading) return;
    this.reading = block;
    this.attend(block);
  }

  /** @param {HTMLElement | undefined} block */
  attend(block) {
    const scene = block && this.casting.get(block);
    if (!scene) return;
    this.attended = block;
    const { lab, role } = block.dataset;
    const own = scene.pictures.filter((picture) => lab && picture.dataset.lab === lab);
    // A challenge needs the lab's controls.
    const controls = own.find((picture) => role === "challenge" && picture.dataset.role === "lab");
    scene.chosen = controls ?? own[0] ?? scene.pictures[0];
    this.present(scene);
  }

  /** @param {Scene | undefined} scene */
  present(scene) {
    if (!scene || document.fullscreenElement) return;
    this.scene = scene;
    const pictures = [...this.scenes.keys()];
    // The next picture is laid out unseen, so that it is drawn before its turn comes.
    const next = pictures[pictures.indexOf(scene.chosen) + 1];
    for (const picture of pictures) {
      const state = picture === scene.chosen ? "now" : picture === next ? "next" : "";
      if (picture.dataset.stage !== state) picture.dataset.stage = state;
    }
  }

  /** @param {Scene} scene */
  addTabs(scene) {
    for (const owner of scene.pictures) {
      const tabs = scene.pictures.map((picture, i) => {
        const { title = "Figure" } = picture.dataset;
        const twins = scene.pictures.filter((other) => other.dataset.title === picture.dataset.title);
        const tab = button(twins.length > 1 ? `${title} ${twins.indexOf(picture) + 1}` : title, () => {
          scene.chosen = picture;
          this.present(scene);
          /** @type {HTMLElement} */ (picture.querySelectorAll(".curvlab-tabs button")[i]).focus();
        });
        return Object.assign(tab, { ariaPressed: String(picture === owner) });
      });
      owner.prepend(element("div", "curvlab-tabs", {}, ...tabs));
    }
  }
}
