// An editor for a coding exercise. The code is kept with the student's work, and runs only on Run.
import { pageWork } from "../../../page/browser/elements.js";
import { button, element, setText } from "../../../widgets/dom.js";
import { runScript } from "./python.js";

const LONGEST_CODE = 4000; // as LONGEST_TEXT in record.py
/** @type {Promise<any> | undefined} */
let codeMirror;

/** @param {import("./download.js").Archive} scripts */
async function loadCodeMirror(scripts) {
  document.head.prepend(element("style", "", {}, new TextDecoder().decode(scripts.get("editor.css"))));
  // With `define` out of sight, it sets a global and does not ask requirejs.
  await runScript(new TextEncoder().encode(`(function (define) {${new TextDecoder().decode(scripts.get("editor"))}}).call(window)`));
  return /** @type {any} */ (window).CodeMirror;
}

export class CodeEditor {
  /** @type {Promise<import("./python.js").Python> | undefined} */
  python;
  /** @type {any} CodeMirror, once it has taken the place of the plain box */
  rich;
  endWorker = () => {};

  /** @param {HTMLElement} block */
  constructor(block) {
    this.block = block;
    this.item = block.dataset.item ?? "";
    this.box = /** @type {HTMLTextAreaElement} */ (block.querySelector("textarea"));
    this.card = /** @type {HTMLElement} */ (block.querySelector(".curvlab-editor-output"));
    this.status = element("span", "", { role: "status" });
    this.printed = element("div", "curvlab-printed-output", { "aria-live": "polite" });
    this.runButton = button("Run", () => this.run());
    this.runButton.classList.add("curvlab-run");
    this.stopButton = Object.assign(button("Stop", () => this.stop()), { hidden: true });
    const again = button("Start again", () => this.change(this.box.defaultValue));
    block.append(element("div", "curvlab-editor-actions", {}, this.runButton, this.stopButton, again, this.status), this.printed);
    this.box.oninput = () => this.keep();
    this.follow();
    // Typing in another tab, a loaded file or Forget. None of them runs the code.
    pageWork().listeners.add(({ wholly }) => (wholly || !document.hasFocus()) && this.follow());
    if (history.state?.stopped !== this.item) return;
    history.replaceState({ ...history.state, stopped: "" }, "");
    setText(this.status, "Stopped. Python has been started afresh.");
    addEventListener("load", () => setTimeout(() => block.scrollIntoView({ block: "center" })));
  }

  get code() {
    return this.rich?.getValue() ?? this.box.value;
  }

  /** @param {Promise<import("./python.js").Python>} python @param {Promise<import("./download.js").Archive>} scripts @param {() => void} endWorker */
  connect(python, scripts, endWorker) {
    Object.assign(this, { python, endWorker });
    const inSight = new IntersectionObserver(async (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      inSight.disconnect();
      const CodeMirror = await (codeMirror ??= scripts.then(loadCodeMirror)).catch(() => undefined);
      if (CodeMirror) this.enrich(CodeMirror);
    });
    inSight.observe(this.block);
  }

  /** @param {any} CodeMirror */
  enrich(CodeMirror) {
    const [hadFocus, cursor] = [document.activeElement === this.box, this.box.selectionStart];
    const extraKeys = { Tab: "indentMore", "Shift-Tab": "indentLess", Esc: () => this.runButton.focus(), "Shift-Enter": () => this.run() };
    const screenReaderLabel = "Your Python code. Shift+Enter runs it, and Escape leaves it.";
    const options = { mode: "python", indentUnit: 4, lineNumbers: true, lineWrapping: true, viewportMargin: Infinity, extraKeys, screenReaderLabel };
    this.rich = CodeMirror.fromTextArea(this.box, options);
    this.rich.setCursor(this.rich.posFromIndex(cursor));
    if (hadFocus) this.rich.focus();
    this.rich.on("change", (/** @type {unknown} */ _, /** @type {{origin: string}} */ { origin }) => origin !== "setValue" && this.keep());
  }

  follow() {
    const kept = pageWork().latest(this.item, "draft")?.value ?? this.box.defaultValue;
    if (kept === this.code) return;
    this.box.value = kept;
    this.rich?.setValue(kept);
  }

  /** As an edit, which Ctrl+Z can undo. @param {string} code */
  change(code) {
    this.box.value = code;
    this.rich?.replaceRange(code, { line: 0, ch: 0 }, { line: Infinity, ch: 0 });
    this.keep();
  }

  keep() {
    const fits = this.code.length <= LONGEST_CODE;
    if (fits) pageWork().note(this.item, "draft", this.code);
    setText(this.status, fits ? "" : `This is over ${LONGEST_CODE.toLocaleString("en")} characters, so your latest changes are not being kept.`);
  }

  async run() {
    if (!this.stopButton.hidden) return;
    if (!this.python || !document.getElementById("curvlab-gone")?.hidden) return setText(this.status, "Python is not running.");
    const { code } = this;
    this.stopButton.hidden = false;
    setText(this.status, "Waiting for Python…");
    const python = await this.python;
    setText(this.status, "Running…");
    await this.show(python, await python.run("own code", code, this.block.dataset.cell ?? ""));
    if (document.activeElement === this.stopButton) this.runButton.focus();
    this.stopButton.hidden = true;
    setText(this.status, "");
  }

  /** A worker cannot be interrupted. A new page gets a new one, and the work comes back from its store. */
  stop() {
    this.endWorker();
    history.replaceState({ ...history.state, stopped: this.item }, "");
    location.reload();
  }

  /** The exercise's card stands above the code, and stays if the code fails before it reaches one.
   * @param {import("./python.js").Python} python @param {import("./python.js").Output[]} outputs
   * @param {boolean} ofTemplate Then the verdict is not about the code in the editor. */
  async show(python, outputs, ofTemplate = false) {
    this.printed.replaceChildren();
    for (const { widget, html, text, error } of outputs) {
      if (html) this.printed.append(Object.assign(element("div", "jp-RenderedHTMLCommon"), { innerHTML: html }));
      else if (!widget) this.printed.append(element("pre", error ? "curvlab-own-error" : "", {}, error ?? text ?? ""));
      else await python.show(widget, await this.placeFor(python, widget));
    }
    this.card.classList.toggle("curvlab-outdated", ofTemplate || outputs.some(({ error }) => error));
  }

  /** @param {import("./python.js").Python} python @param {string} id */
  async placeFor(python, id) {
    const isCard = (await (await python.manager).get_model(id)).get("content")?.prompt;
    if (isCard) this.card.replaceChildren();
    return isCard ? this.card : this.printed;
  }
}
