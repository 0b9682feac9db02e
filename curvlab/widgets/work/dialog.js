// "My work": what has been done, saving and loading it, and starting again.

import { element } from "../dom.js";

/** @typedef {import("./browser_store.js").Work} WorkOfLesson */
/** @typedef {{text: string, failed?: boolean}} Outcome */
/** @typedef {(question: string, yes: string, no: string) => Promise<boolean>} Confirm */

/** @param {string} text @param {() => void} onClick */
function action(text, onClick, look = "") {
  const node = element("button", look, { type: "button" }, text);
  // The second half of a double click would answer a question that the first has only just put.
  node.addEventListener("click", ({ detail }) => detail < 2 && onClick());
  return node;
}

/** @param {WorkOfLesson} work @returns {string} */
const ownerOf = (work) => work.latest("", "name", "")?.value ?? "";

/** @param {string} name */
const plainName = (name) => name.normalize("NFC").toLowerCase().split(/\s+/).join(" ").trim();

/** @param {import("./browser_store.js").Entry[]} entries */
function answersIn(entries, adjective = "") {
  const count = entries.filter(({ kind }) => kind === "answer").length;
  return `${count || "no"} ${adjective}answer${count === 1 ? "" : "s"}`;
}

/** @param {WorkOfLesson} work @returns {Promise<Outcome>} */
async function save(work) {
  const trouble = await work.store.confirm();
  const words = `work ${work.course} ${ownerOf(work)}`.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu);
  const name = `${words?.join("-").slice(0, 80)}.json`;
  const href = URL.createObjectURL(new Blob([work.asText()], { type: "application/json" }));
  element("a", "", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  const text = `Saved as ${name}, with ${answersIn(work.entries())}.`;
  if (!trouble) return { text };
  const unseen = work.store.file ? "another browser" : "another tab";
  return { failed: true, text: `${text} ${trouble} So work from ${unseen} or an earlier visit may be missing from it.` };
}

/** @param {WorkOfLesson} work @param {File} file @param {Confirm} confirm @returns {Promise<Outcome>} */
async function load(work, file, confirm) {
  const stopped = "Python does not answer. Try again once the lesson’s controls work.";
  const reading = await work.read?.(file).catch(() => ({ problem: "The browser could not read it." }));
  const { entries, notes = [], problem = stopped } = /** @type {import("./browser_store.js").Reading} */ (reading ?? {});
  if (!entries) return { failed: true, text: `${file.name} was not loaded. ${problem}` };
  const [mine, theirs] = [ownerOf(work).trim(), entries.findLast(({ kind }) => kind === "name")?.value.trim()];
  if (mine && theirs && plainName(mine) !== plainName(theirs)) {
    const question = `${file.name} is the work of “${theirs}”, and you are “${mine}”. Add it to yours? This cannot be undone. Your name stays.`;
    if (!(await confirm(question, "Add it", "Cancel"))) return { text: `${file.name} was not loaded.` };
  }
  const { news, trouble } = await work.load(entries.filter(({ kind }) => !(mine && kind === "name")));
  if (trouble) return { failed: true, text: `${file.name} was read, but is not being kept. ${trouble} Keep that file.` };
  return { text: [`Loaded ${file.name}, with ${answersIn(news, "new ")}.`, ...notes].join(" ") };
}

/** @param {WorkOfLesson} work @param {string} lesson Empty for everything. @param {Confirm} confirm @returns {Promise<Outcome>} */
async function forget(work, lesson, confirm) {
  const removal = work.store.file ? "delete the notebook: “curvlab lab” then hands out a fresh one" : "delete it there, and save";
  const code = "curvlabWork" in window ? "" : ` Code that you wrote stays in its notebook. To remove it, ${removal}.`;
  const what = lesson ? "this lesson" : "every lesson, and your name";
  if (!(await confirm(`Erase your work in ${what}? Saved copies stay.${code}`, "Erase", "Keep it"))) return { text: "" };
  const problem = await work.forget(lesson);
  if (problem) return { failed: true, text: problem };
  return { text: `${lesson ? "This lesson is as new." : "Everything is forgotten."}${code}` };
}

/** @param {import("./browser_store.js").Progress} progress */
export function meter({ solved, total }) {
  const marks = Array.from({ length: total }, (_, i) => element("i", i < solved ? "done" : ""));
  const dots = element("span", "", { "aria-hidden": "true" }, ...(total <= 12 ? marks : []));
  return element("span", "curvlab-meter", {}, dots, `${solved} of ${total}`);
}

/**
 * @param {WorkOfLesson} work
 * @param {(lesson: string) => string} titleOf
 */
export function openMyWork(work, titleOf = (lesson) => lesson) {
  const where = element("p");
  const lessons = element("ul");
  const status = element("p", "curvlab-work-status", { role: "status" });
  /** @param {Outcome} outcome */
  const say = ({ text, failed = false }) => {
    status.textContent = text;
    status.classList.toggle("curvlab-work-failed", failed);
  };
  let busy = false;
  /** One at a time, and nothing is claimed until it is over. @param {() => Promise<Outcome>} task */
  async function report(task) {
    if (busy) return;
    busy = true;
    say({ text: "One moment…" });
    say(await task().finally(() => (busy = false)));
  }

  const name = element("input", "", { type: "text", maxlength: 200, autocomplete: "name" });
  name.addEventListener("input", () => work.note("", "name", name.value, ""));
  const picker = element("input", "", { type: "file", hidden: "" });
  picker.addEventListener("change", () => {
    const [file] = picker.files ?? [];
    picker.value = "";
    if (file) report(() => load(work, file, confirm));
  });

  const endings = [
    action("Start this lesson afresh", () => report(() => forget(work, work.lesson, confirm))),
    action("Forget everything", () => report(() => forget(work, "", confirm))),
  ];
  const ending = element("div", "curvlab-work-ending", {}, ...endings);
  /** @type {Confirm} */
  async function confirm(question, yes, no) {
    say({ text: "" });
    busy = false; // to press something else is to leave the question
    const agreed = await new Promise((resolve) => {
      const refuse = action(no, () => resolve(false));
      ending.replaceChildren(element("p", "", {}, question), action(yes, () => resolve(true), "curvlab-work-failed"), refuse);
      refuse.focus();
    });
    busy = true;
    say({ text: "One moment…" });
    ending.replaceChildren(...endings);
    close.focus();
    return agreed;
  }

  const close = action("×", () => dialog.close(), "curvlab-work-close");
  close.ariaLabel = "Close";
  const dialog = element("dialog", "curvlab-work", { "aria-label": "My work" });
  dialog.append(
    element("div", "curvlab-work-head", {}, element("h2", "", {}, "My work"), close),
    where,
    lessons,
    element("label", "", {}, "Your name, if you will hand this in", name),
    element(
      "div",
      "curvlab-work-files",
      {},
      action("Save to a file", () => report(() => save(work)), "curvlab-work-main"),
      action("Load a file", () => picker.click()),
      picker,
    ),
    status,
    ending,
  );

  function refresh() {
    const { file, trouble } = work.store;
    const home = file ? `It is kept in ${file}, in your folder.` : "It is kept in this browser only, which may clear it.";
    const advice = "Save a file to carry on elsewhere, or to hand it in. Loading one adds to it.";
    where.textContent = trouble ? `It is not being kept. ${trouble}` : `${home} ${advice}`;
    where.classList.toggle("curvlab-work-failed", Boolean(trouble));
    const begun = work.progress().filter(({ total }) => total);
    lessons.replaceChildren(...begun.map((each) => element("li", "", {}, titleOf(each.lesson), meter(each))));
    if (document.activeElement !== name) name.value = ownerOf(work);
  }
  work.listeners.add(refresh);
  refresh();
  // JupyterLab takes keys for itself, unless the focused element has this mark.
  for (const node of [dialog, name]) node.dataset.lmSuppressShortcuts = "true";
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  dialog.addEventListener("close", () => {
    work.listeners.delete(refresh);
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * A browser may clear its storage, as Safari does after a week without a visit. The function that
 * this returns asks it not to, once, and if it makes no promise says so under the card just answered.
 * @param {WorkOfLesson} work @param {() => void} open
 */
export function remindToSave(work, open) {
  const words = "This browser may clear your answers, as Safari does after a week away. ";
  const reminder = element("p", "curvlab-work-reminder", {}, words, action("Save a file", open));
  work.listeners.add(({ forgotten }) => forgotten && reminder.remove());
  let asked = false;
  return async (/** @type {Element | null} */ card) => {
    if (asked || !card || work.store.trouble) return;
    asked = true;
    // Firefox asks the student, who may never reply.
    const noReply = new Promise((resolve) => setTimeout(resolve, 5000));
    if (!(await Promise.race([navigator.storage?.persist?.().catch(() => false), noReply]))) card.after(reminder);
  };
}

/** Say so whenever work is not being kept. @param {WorkOfLesson} work @param {() => void} open */
export function warnOfTrouble(work, open) {
  const text = element("p");
  const notice = element("div", "curvlab-work-notice", { role: "alert" }, text);
  notice.append(action("My work", open), action("Dismiss", () => notice.remove()));
  let told = "";
  const check = () => {
    const { trouble } = work.store;
    if (trouble === told) return;
    told = trouble;
    text.textContent = `Your work is not being kept. ${trouble} Save it to a file before you leave.`;
    if (trouble) document.body.append(notice);
    else notice.remove();
  };
  work.listeners.add(check);
  check();
  return () => notice.remove();
}
