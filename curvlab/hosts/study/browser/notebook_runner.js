// One open notebook. Whenever it meets a new kernel, the lesson's own cells are run.
import { button, element } from "../../../widgets/dom.js";
import { Pins } from "./pinned_figure.js";
import { saveWhenRun } from "./autosave.js";
import { removeDeadWidgets, solvedIn, stillOf, widgetsOf } from "./cell_outputs.js";
import { NotebookGating } from "./notebook_gating.js";

/** @typedef {"starting" | "live" | "waiting" | "idle" | "untrusted" | "failed" | "stopped" | "unreachable"} Phase */

const RUN_IT = "Not running. Click in this cell's code and press Shift+Enter.";
const NOTES = {
  yours: "This is your own code, so it waits for you. Click in it and press Shift+Enter.",
  waits: "This needs code of yours. Run that cell, and then this one.",
};
/** @type {Partial<Record<Phase, string>>} */
const NOTICES = {
  starting: "Starting the lesson…",
  waiting: "Part of this lesson needs code that you wrote or changed, which runs only when you say so.",
  untrusted: "Jupyter does not trust this copy, so nothing was run. If it is yours, trust it.",
  failed: "A cell failed, so the lesson stops there. Mend it, then choose Run → Run All Cells.",
  stopped: "The kernel has stopped, so labs and questions do not answer.",
  unreachable: "The server does not answer. Start it again, and open the address that it prints.",
};

/** A solved exercise says so though its code has not been run again. @param {Cell} cell @param {boolean} solved */
function markSolved(cell, solved) {
  const mark = cell.node.querySelector(".curvlab-solved");
  if (!solved) mark?.remove();
  else if (!mark) cell.outputArea.node.parentElement?.before(element("p", "curvlab-solved", {}, "✓ You have solved this exercise."));
}

export class NotebookRunner {
  /** @type {Map<Cell, Part>} empty unless `curvlab lab` handed this notebook out */
  parts = new Map();
  /** @type {Set<Cell>} */
  queue = new Set();
  /** @type {Map<Cell, string>} each code cell's source, when its part was decided */
  sources = new Map();
  /** @type {WeakSet<Cell>} those that have lost a widget */
  lostWidget = new WeakSet();
  /** @type {Phase} */
  phase = "starting";
  turn = 0;
  crashed = false;
  /** Whether `curvlab lab` looks after this folder. */
  managed = false;
  /** @type {string[]} the exercises that the student's record has as solved */
  solved = [];
  notice = element("div", "curvlab-notice", { role: "status" });

  /** @param {NotebookPanel} panel @param {Jupyter} jupyter */
  constructor(panel, jupyter) {
    this.panel = panel;
    this.jupyter = jupyter;
    this.session = panel.sessionContext;
    this.pins = new Pins(panel);
    this.gating = new NotebookGating(panel, (cell) => this.partOf(cell));
    panel.node.append(this.notice);

    const watcher = new MutationObserver(() => this.draw());
    watcher.observe(panel.content.node, { subtree: true, attributeFilter: ["data-settled", "data-skipped", "data-ready"] });
    // A card that is drawn already settled changes no attribute.
    panel.content.node.addEventListener("animationstart", ({ animationName }) => animationName === "curvlab-drawn" && this.draw());
    panel.model.contentChanged.connect(() => this.drawSoon(), panel);
    this.session.kernelChanged.connect(() => this.begin(), panel);
    this.session.statusChanged.connect((/** @type {unknown} */ _, /** @type {string} */ status) => {
      if (!["restarting", "autorestarting", "dead"].includes(status)) return;
      this.crashed ||= status === "autorestarting" && this.queue.size > 0; // or it would crash for ever
      this.halt(status === "dead" ? "stopped" : "starting");
      this.removeAllDeadWidgets(() => true);
    }, panel);
    this.session.connectionStatusChanged.connect((/** @type {unknown} */ _, /** @type {string} */ status) => {
      if (status === "connected") this.begin();
      else if (this.phase !== "starting") this.halt(this.session.session?.kernel ? "unreachable" : "stopped");
    }, panel);
    // Trusting a notebook saves it, and the server then signs it.
    panel.context.saveState.connect((/** @type {unknown} */ _, /** @type {string} */ state) => {
      if (state === "completed" && this.phase === "untrusted") this.begin();
    }, panel);
    // Reloading from disk replaces every cell.
    panel.model.cells.changed.connect((/** @type {unknown} */ _, /** @type {Untyped} */ change) => {
      if (change.type === "add" && change.newValues.length > 1 && change.newValues.length === panel.model.cells.length) {
        setTimeout(() => this.begin());
      }
    }, panel);
    jupyter.scheduled.connect((/** @type {unknown} */ _, /** @type {{cell: Cell}} */ { cell }) => {
      this.queue.delete(cell);
      if (this.partOf(cell) === "waits") this.parts.set(cell, "run");
      if (this.phase === "waiting" && !panel.content.widgets.some((each) => this.partOf(each) === "waits")) this.halt("live");
    }, panel);
    this.save = saveWhenRun(panel, jupyter, () => this.managed);
    // As in browser_store.js. It tells of work that is forgotten or loaded, in any tab.
    const work = new BroadcastChannel("curvlab-work");
    work.onmessage = ({ data }) => data.change.wholly && this.plan().then(() => this.draw(), () => {});
    panel.disposed.connect(() => {
      this.turn++;
      watcher.disconnect();
      work.close();
    });
    this.begin();
  }

  /** A cell becomes the student's as soon as they type in it. @param {Cell} cell @returns {Part} */
  partOf(cell) {
    return (this.sources.get(cell) === cell.model.sharedModel.getSource() && this.parts.get(cell)) || "yours";
  }

  /** @param {Phase} phase */
  halt(phase) {
    this.turn++;
    this.queue.clear();
    this.phase = phase;
    this.draw();
  }

  /** @param {boolean} asked Whether the student has asked for their code to be run too. */
  async begin(asked = false) {
    this.halt("starting");
    const { turn } = this;
    const isCurrent = () => turn === this.turn;
    /** @type {Phase} */
    let phase;
    try {
      phase = await this.runLesson(isCurrent, asked);
    } catch (error) {
      if (isCurrent()) console.warn("curvlab could not start the lesson:", error);
      phase = "unreachable";
    }
    if (isCurrent()) this.halt(phase);
  }

  /** Ask the server about the cells as they stand. */
  async plan() {
    const cells = [...this.panel.content.widgets];
    const written = cells.map((cell) => ({ ...cell.model.toJSON(), outputs: [], source: cell.model.sharedModel.getSource() }));
    const reply = await this.jupyter.plan({ path: this.panel.context.path, cells: written });
    [this.managed, this.solved] = [reply.managed, reply.solved ?? []];
    return { ...reply, cells, written };
  }

  /** @param {() => boolean} isCurrent @param {boolean} asked @returns {Promise<Phase>} */
  async runLesson(isCurrent, asked) {
    const { cells, written, trusted, parts, needed = [] } = await this.plan();
    if (!isCurrent()) return this.phase;
    this.parts = new Map(parts?.map((part, i) => [cells[i], part]));
    this.sources = new Map(cells.map((cell, i) => [cell, written[i].source]));
    this.draw();

    await this.session.ready;
    const kernel = this.session.session?.kernel;
    if (!kernel) return "stopped";
    const shown = new Set(cells.flatMap(widgetsOf));
    const { comms = {} } = (await kernel.requestCommInfo({ target_name: "jupyter.widget" })).content;
    if (!isCurrent()) return this.phase;
    this.removeAllDeadWidgets((id) => shown.has(id) && !(id in comms));
    if (!parts) return "idle";
    if (!trusted) return "untrusted";
    if (this.crashed) {
      this.crashed = false;
      return "failed";
    }

    // This also waits for whatever the student has asked for, such as Run All.
    const used = (await kernel.requestExecute({ code: "", silent: true }).done).content.execution_count > 0;
    const hasRun = (/** @type {Cell} */ cell) => used && cell.model.executionCount !== null;
    if (!isCurrent()) return this.phase;
    for (const cell of cells) if (this.partOf(cell) === "waits" && (asked || hasRun(cell))) this.parts.set(cell, "run");
    const own = cells.filter((cell, i) => this.partOf(cell) === "run" || (asked && needed.includes(i)));
    this.queue = new Set(!asked && own.every(hasRun) ? [] : own);
    for (const cell of this.queue) {
      const isUnchanged = !cell.isDisposed && this.sources.get(cell) === cell.model.sharedModel.getSource();
      if (isUnchanged && !(await this.run(cell))) return "failed";
      if (!isCurrent()) break;
      this.queue.delete(cell);
    }
    return needed.some((i) => this.parts.get(cells[i]) === "waits") ? "waiting" : "live";
  }

  /** @param {Cell} cell @returns {Promise<boolean>} false if it raised */
  async run(cell) {
    const { style } = cell.outputArea.node;
    style.minHeight = `${cell.outputArea.node.offsetHeight}px`; // the text must not jump meanwhile
    // Jupyter cancels this if the student runs the same cell.
    const reply = await this.jupyter.execute(cell, this.panel).catch(() => undefined);
    setTimeout(() => (style.minHeight = ""), 500);
    return reply?.content.status !== "error";
  }

  /** @param {(id: string) => boolean} isDead */
  removeAllDeadWidgets(isDead) {
    for (const cell of this.panel.content.widgets) if (removeDeadWidgets(cell, isDead)) this.lostWidget.add(cell);
  }

  drawSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.draw(), 50);
  }

  draw() {
    if (this.panel.isDisposed) return;
    const cells = this.panel.content.widgets;
    const isOurs = this.parts.size > 0 || cells.some((cell) => /^(import|from) curvlab\b/m.test(cell.model.sharedModel.getSource()));
    const words = (isOurs && (this.parts.size || this.phase !== "starting") && NOTICES[this.phase]) || "";
    if (this.panel.node.dataset.study !== this.phase || this.notice.firstChild?.textContent !== words) {
      this.notice.replaceChildren(words, ...(words ? this.remedy() : []));
    }
    this.notice.hidden = !words;
    this.panel.node.dataset.study = this.phase;
    for (const cell of cells) {
      const part = this.partOf(cell);
      const isStill = (this.lostWidget.has(cell) || stillOf(cell)) && cell.model.executionCount === null;
      const needsRun = isOurs && isStill && cell.model.executionState !== "running" && !widgetsOf(cell).length;
      const advice = this.parts.size && (part === "yours" || part === "waits") ? NOTES[part] : RUN_IT;
      const outputs = cell.outputArea?.node;
      // An untouched task has never been live, and its still says what to do.
      if (needsRun && this.phase !== "starting" && part !== "task") outputs.dataset.note = advice;
      else delete outputs?.dataset.note;
      markSolved(cell, !widgetsOf(cell).length && solvedIn(cell).some((key) => this.solved.includes(key)));
      cell.node.toggleAttribute("data-check", part === "check");
    }
    this.gating.draw(this.phase === "starting");
    this.pins.draw();
  }

  runAsked() {
    this.save(); // these cells do not pass through Jupyter's own commands
    this.begin(true);
  }

  remedy() {
    if (this.phase === "untrusted") return [button("Trust it", () => this.jupyter.command("notebook:trust"))];
    if (this.phase === "waiting") return [button("Run my code and the lesson", () => this.runAsked())];
    if (this.phase === "stopped") return [button("Start it again", () => this.session.changeKernel({ name: "python3" }))];
    return [];
  }
}
