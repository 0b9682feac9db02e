// Draws an exercise, or a passage with buttons in it. Python does all the judging.
import { button, element, follow, keepKeys, nameFormulas, setText, widget } from "../dom.js";
import { explainTerms } from "../tooltips.js";

/** @typedef {(kind: string, value?: unknown) => void} Send */
/** @typedef {{outcome: "right" | "wrong" | "open", reply: string, remark: string, code: string}} Verdict */
/** @typedef {{title: string, prompt: string, passage?: string, options?: string[], advice?: string, check?: string,
 *   channel?: string}} Content */
/** @typedef {{verdict: Verdict | null, reading: string, hints: string[], solution: string, help: string,
 *   scenes: string[], solved: boolean, settled: boolean, key: string, chosen: number | null,
 *   kept: {text: string, n: number}}} State */

const HEADINGS = { right: "✓ Right.", wrong: "✗ Not yet.", open: "" };
const TYPING_PAUSE_MS = 200;
const LAYOUT_PAUSE_MS = 300;
const VERDICT_MS = 2000;
/** @type {Verdict} */
const UNCHECKED = { outcome: "open", reply: "", remark: "Python has not answered, so this is not checked yet.", code: "" };
/** @type {Partial<State>} */
const FORGOTTEN = { verdict: null, reading: "", hints: [], solved: false, settled: false, chosen: null };

const showsAll = () => document.documentElement.hasAttribute("data-show-all");

/** @type {(name: string, ...children: (Node | string)[]) => HTMLElement} */
const part = (name, ...children) => element("div", `curvlab-${name}`, {}, ...children);
const uniqueId = () => `curvlab-${Math.random().toString(36).slice(2)}`;

/** Only for HTML that Python made. Students' words go in as text. @param {string} innerHTML */
const authored = (innerHTML) => Object.assign(part("text"), { innerHTML });

/** @param {HTMLElement} root @param {Content} content @param {Send} send */
function drawPassage(root, content, send) {
  root.classList.add("curvlab-try");
  root.append(authored(content.passage ?? ""));
  for (const control of root.querySelectorAll("button")) {
    control.title = "Show this in the picture";
    control.onclick = () => send("press", control.dataset.case);
  }
  return () => {};
}

/** To press an option is to commit to it. @param {string[]} options @param {Send} send */
function choices(options, send) {
  const buttons = options.map((innerHTML, index) => {
    const option = button("", () => send("check", index));
    return Object.assign(option, { innerHTML, ariaPressed: "false" });
  });
  return part("options", ...buttons);
}

/** @param {Content} content @param {HTMLElement} prompt @param {Send} send */
function textBox({ advice = "", check = "" }, prompt, send) {
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false", maxlength: 4000 };
  const input = element("input", "", { type: "text", ...plain, "aria-describedby": prompt.id });
  let pending = 0;
  const submit = () => {
    clearTimeout(pending); // or the late edit would wipe the verdict
    send("check", input.value);
  };
  input.oninput = () => {
    clearTimeout(pending);
    pending = setTimeout(() => send("edit", input.value), TYPING_PAUSE_MS);
  };
  input.onkeydown = ({ key, isComposing }) => void (key === "Enter" && !isComposing && submit());
  return part("entry", element("label", "", {}, element("span", "", {}, advice), input), checkButton(check, submit));
}

/** @param {string} label @param {() => void} check */
function checkButton(label, check) {
  return Object.assign(button(label, check), { className: "curvlab-button curvlab-check" });
}

/** @param {Verdict} verdict */
function verdictNote({ outcome, reply, remark, code }) {
  const note = part("note");
  note.dataset.outcome = outcome;
  if (HEADINGS[outcome]) note.append(element("strong", "", {}, HEADINGS[outcome]), " ");
  if (reply) note.append(authored(reply));
  if (remark) note.append(part("remark", remark));
  if (code) note.append(element("pre", "", {}, code));
  return note;
}

/** @param {string} title @param {string} html */
function titledNote(title, html) {
  return Object.assign(part("note", element("strong", "", {}, title), " ", authored(html)), { tabIndex: -1 });
}

/** @param {HTMLElement} root @param {Content} content @param {Send} toKernel @param {AbortSignal} signal */
function drawCard(root, content, toKernel, signal) {
  /** @type {Partial<State>} */
  let shown = {};
  let [helpIsComing, overdue] = [false, 0];
  /** Ahead of the kernel, which may have gone. @param {Partial<State>} changes */
  const showNow = (changes) => draw(/** @type {State} */ ({ ...shown, ...changes }));
  /** @type {Send} */
  const send = (kind, value) => {
    if (kind === "check") {
      verdict.style.minHeight = `${verdict.offsetHeight}px`; // the text must not jump meanwhile
      showNow({ verdict: null, chosen: content.options ? Number(value) : null });
      clearTimeout(overdue);
      overdue = setTimeout(showNow, VERDICT_MS, { verdict: UNCHECKED, reading: "" });
    }
    if (kind === "edit") showNow({ verdict: null });
    toKernel(kind, value);
  };
  /** To work/channel.js, which keeps half-typed text even if the kernel has gone. @param {object} news */
  const tell = (news) => dispatchEvent(new CustomEvent("curvlab-work", { detail: { channel: content.channel, ...news } }));
  const title = Object.assign(part("title", content.title), { id: uniqueId() });
  const prompt = Object.assign(authored(content.prompt), { id: uniqueId() });
  const [reading, verdict, hints, solution, scenes] =
    ["reading", "verdict", "hints", "solution", "scenes"].map((name) => part(name));
  for (const region of [verdict, hints, solution]) region.ariaLive = "polite";
  const help = element("button", "curvlab-button curvlab-help", { type: "button" });
  // A double click, or a key that is held down, gives one answer or asks for one hint.
  root.addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), true);
  root.addEventListener("keydown", (event) => {
    if (!event.repeat || event.key !== "Enter") return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
  help.onclick = () => {
    if (helpIsComing) return;
    helpIsComing = true;
    send("help");
  };
  const actions = part("actions", scenes, help);
  const field = content.options ? choices(content.options, send) : content.advice && textBox(content, prompt, send);
  if (!field && content.check) actions.prepend(checkButton(content.check, () => send("check")));
  const input = field ? field.querySelector("input") : null;
  input?.addEventListener("input", () => tell({ kind: "draft", item: shown.key, text: input.value }));
  if (content.channel && !("curvlabWork" in window)) { // a served page has this button in its bar
    const mine = button("My work", () => tell({ kind: "open" }));
    mine.classList.add("curvlab-my-work");
    actions.append(mine);
    setTimeout(() => tell({ kind: "drawn", item: shown.key, node: root }), LAYOUT_PAUSE_MS);
  }
  root.classList.add("curvlab-card");
  root.role = "group";
  root.setAttribute("aria-labelledby", title.id);
  root.append(title, prompt, field || "", reading, verdict, hints, solution, actions);

  addEventListener("curvlab-forgotten", (event) => {
    if (/** @type {CustomEvent} */ (event).detail !== content.channel) return;
    clearTimeout(overdue);
    if (input) input.value = "";
    showNow(showsAll() ? FORGOTTEN : { ...FORGOTTEN, solution: "" });
  }, { signal });

  /** Only what changed is redrawn, so that focus stays and nothing is announced twice. @param {State} state */
  function draw(state) {
    const changed = (/** @type {keyof State} */ key) => JSON.stringify(state[key]) !== JSON.stringify(shown[key]);
    const typing = document.activeElement === input && document.hasFocus() && input?.value;
    if (input && changed("kept") && !typing) input.value = state.kept.text;
    if (changed("chosen")) {
      root.querySelectorAll(".curvlab-options button").forEach((option, i) => (option.ariaPressed = String(i === state.chosen)));
    }
    if (changed("reading")) reading.replaceChildren(...(state.reading ? ["Read as ", authored(state.reading)] : []));
    if (changed("verdict")) verdict.replaceChildren(state.verdict ? verdictNote(state.verdict) : "");
    if (changed("hints")) {
      while (hints.children.length > state.hints.length) hints.lastChild?.remove();
      for (let i = hints.children.length; i < state.hints.length; i++) hints.append(titledNote(`Hint ${i + 1}.`, state.hints[i]));
    }
    if (changed("solution")) {
      const note = state.solution && titledNote("Solution.", state.solution);
      solution.replaceChildren(note);
      if (note && document.activeElement === help) note.focus({ preventScroll: true });
    }
    for (const old of scenes.querySelectorAll("button")) if (!state.scenes.includes(old.textContent ?? "")) old.remove();
    for (const label of state.scenes.filter((label) => !shown.scenes?.includes(label))) {
      scenes.append(button(label, () => send("scene", label)));
    }
    setText(help, state.help);
    help.hidden = !state.help;
    Object.assign(root.dataset, { outcome: state.verdict?.outcome ?? "", solved: state.solved, settled: state.settled });
    Object.assign(root.dataset, { channel: content.channel ?? "", item: state.key });
    shown = state;
  }
  return (/** @type {State} */ state) => {
    clearTimeout(overdue);
    helpIsComing = false;
    verdict.style.minHeight = "";
    draw(state);
  };
}

export default widget((model, el, signal) => {
  /** @type {Send} */
  const send = (kind, value) => model.send({ kind, value });
  /** @type {Content} */
  const content = model.get("content");
  const root = part("exercise");
  const update = content.passage ? drawPassage(root, content, send) : drawCard(root, content, send, signal);
  const error = Object.assign(part("error"), { role: "alert" });
  root.append(error);
  const refresh = () => {
    update(model.get("state"));
    nameFormulas(root);
    setText(error, model.get("error"));
  };
  follow(model, "change:state", refresh, signal);
  follow(model, "change:error", refresh, signal);
  refresh();
  keepKeys(root);
  explainTerms();
  root.dataset.ready = "true";
  el.append(root);

  if (content.passage) return;
  addEventListener("curvlab-show-all", () => send("show all", showsAll()), { signal });
  if (showsAll()) send("show all", true);
});
