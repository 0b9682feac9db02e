// A student's work on a served page: progress, skipped questions, and the reading position.
import { element, hit, setText } from "../../widgets/dom.js";
import { meter, openMyWork, warnOfTrouble } from "../../widgets/work/dialog.js";
import { keepPlace } from "../../widgets/work/reading_position.js";
import { Work } from "../../widgets/work/browser_store.js";
import { part } from "./elements.js";

/** @param {string} selector */
const everyOne = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
const pageLinks = () => /** @type {HTMLAnchorElement[]} */ (everyOne("#curvlab-contents [data-lesson]"));
const linkTo = (/** @type {string} */ lesson) => pageLinks().find((link) => link.dataset.lesson === lesson);
const titleOfLesson = (/** @type {string} */ lesson) => linkTo(lesson)?.firstChild?.textContent ?? lesson;
const questionBlocks = () => everyOne("#curvlab-lesson [data-key]");
const isStartPage = () => Boolean(pageLinks()[0]?.ariaCurrent) && pageLinks().length > 1;

/** It needs the bar, but neither the cells nor the kernel. */
export function keepWork() {
  const control = part("#curvlab-my-work");
  const work = new Work(control.dataset.course ?? "", control.dataset.lesson ?? "");
  Object.assign(window, { curvlabWork: work }); // for the kernel's channel
  const open = () => openMyWork(work, titleOfLesson);
  control.onclick = open;
  warnOfTrouble(work, open);

  const refresh = () => {
    showSkips(work);
    showLessonProgress(work, control);
    showCourseProgress(work);
  };
  work.listeners.add(refresh);
  addEventListener("DOMContentLoaded", refresh);
  refresh();

  history.scrollRestoration = "manual";
  let following = false;
  new MutationObserver((changes) => {
    noteSkips(work, changes);
    if (changes.some(({ target }) => target === document.body)) refresh();
    if (following || !document.body.dataset.readable) return;
    following = true;
    followReader(work);
  }).observe(document.body, { subtree: true, attributeFilter: ["data-skipped", "data-readable", "data-ready"] });
}

/** The questions that hold nothing back, as far as is known without a kernel. @param {Work} work */
function passedQuestions(work) {
  const own = work.entries().filter((entry) => entry.lesson === work.lesson);
  const passes = own.filter(({ kind, value }) => kind === "skip" || kind === "solution" || value?.right);
  return new Set(passes.map((entry) => entry.item));
}

/** @param {Work} work */
function showSkips(work) {
  const passed = passedQuestions(work);
  for (const block of questionBlocks()) block.toggleAttribute("data-skipped", passed.has(block.dataset.key ?? ""));
}

/** @param {Work} work @param {MutationRecord[]} changes */
function noteSkips(work, changes) {
  for (const { target } of changes) {
    const { key, skipped } = /** @type {HTMLElement} */ (target).dataset;
    if (key && skipped && !passedQuestions(work).has(key)) work.note(key, "skip", true);
  }
}

/** @param {Work} work @param {HTMLElement} control */
function showLessonProgress(work, control) {
  const asked = questionBlocks().map((block) => block.dataset.key ?? "");
  const progress = work.progressOf(work.lesson, [...new Set(asked)]);
  control.querySelector(".curvlab-meter")?.remove();
  if (progress.total) control.prepend(meter(progress));
}

/** In the contents, and on the start page in its list of lessons. @param {Work} work */
function showCourseProgress(work) {
  for (const old of everyOne(":is(#curvlab-contents, #curvlab-lesson) .curvlab-meter")) old.remove();
  const begun = work.progress().filter(({ lesson }) => linkTo(lesson));
  const inText = /** @type {HTMLAnchorElement[]} */ (isStartPage() ? everyOne("#curvlab-lesson :is(td, li) a") : []);
  for (const progress of begun.filter(({ total }) => total)) {
    const link = linkTo(progress.lesson);
    link?.append(meter(progress));
    inText.findLast(({ href }) => href === link?.href)?.after(meter(progress));
  }
  const last = begun.filter(({ lesson }) => lesson !== work.lesson).sort((a, b) => a.time - b.time).pop();
  if (!last || !isStartPage()) return part("#curvlab-continue")?.remove();
  const onward = part("#curvlab-continue") ?? element("a", "", { id: "curvlab-continue" }, "Continue where you left off ", element("span"));
  onward.setAttribute("href", linkTo(last.lesson)?.href ?? "");
  setText(/** @type {Node} */ (onward.lastChild), `${titleOfLesson(last.lesson)} ›`);
  if (!onward.isConnected) part("#curvlab-lesson h1")?.after(onward);
}

/** @param {Work} work */
function followReader(work) {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const again = ["reload", "back_forward"].includes(visit?.type);
  const blocks = () => everyOne("#curvlab-lesson .curvlab-block:not(.curvlab-figure)");
  const resume = again || !(location.hash || isStartPage());
  keepPlace(work, "page", document.documentElement, blocks, () => innerHeight / 2, resume);

  // Scroll restoration is manual, so Back and Forward within the page are ours too.
  const noteScroll = () => history.replaceState({ scrollY }, "");
  addEventListener("click", (event) => hit(event, 'a[href*="#"]') && noteScroll(), true);
  let resting = 0;
  addEventListener("scroll", () => {
    clearTimeout(resting);
    resting = setTimeout(noteScroll, 300);
  });
  addEventListener("popstate", ({ state }) => state && scrollTo(0, state.scrollY));
}
