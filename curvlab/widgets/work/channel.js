// The browser's end of channel.py. A served page has its own Work; in a notebook one is made here.

import { openMyWork, remindToSave, warnOfTrouble } from "./dialog.js";
import { FileStore } from "./file_store.js";
import { keepPlace } from "./reading_position.js";
import { Requests } from "./kernel_requests.js";
import { UNNAMED, Work } from "./browser_store.js";

const GATHER_MS = 100;
const BUILDING_MS = 30000;

/** A notebook's gating asks a card to be skipped, and reads the answer off it.
 * @param {Work} work @param {string} item @param {HTMLElement} card */
function keepSkip(work, item, card) {
  card.addEventListener("curvlab-skip", (event) => {
    event.preventDefault();
    work.note(item, "skip", true);
  });
  const show = () => {
    const skipped = work.entries().some((e) => e.kind === "skip" && e.item === item && e.lesson === work.lesson);
    card.toggleAttribute("data-skipped", skipped);
  };
  work.listeners.add(show);
  show();
}

/** @param {{model: any}} widget */
function initialize({ model }) {
  const { id, course, lesson, file, largest } = model.get("facts");
  const deadline = performance.now() + BUILDING_MS;
  const stop = new AbortController();
  /** @param {string} type @param {(detail: any, event: Event) => void} listener */
  const listen = (type, listener) =>
    addEventListener(type, (event) => listener(/** @type {any} */ (event).detail, event), stop);
  const kernel = new Requests(model);
  /** @type {FileStore | undefined} */
  const fileStore = file ? new FileStore(file, kernel, (news) => work.tellOthers({ wholly: false }, news)) : undefined;
  /** @type {Work | undefined} */
  const ofPage = /** @type {any} */ (window).curvlabWork;
  const work = ofPage ?? new Work(course, lesson, fileStore);
  if (fileStore) Object.assign(work, { course, store: fileStore });
  const open = () => {
    sync(false);
    openMyWork(work);
  };
  if (!ofPage) stop.signal.onabort = warnOfTrouble(work, open);
  const noteItems = () => (work.items = model.get("items"));
  model.on("change:items", noteItems);
  noteItems();
  const ownEntries = () => work.entries().filter((e) => e.lesson === lesson || (work.items && e.lesson === UNNAMED));

  // Those that wait go as one. A second, whole but already stale, would undo a link that has just opened.
  let [retry, whollyPending] = [0, false];
  /** @param {boolean} wholly */
  function sync(wholly) {
    whollyPending ||= wholly;
    clearTimeout(retry);
    // While the other widgets are still being built here, the kernel's changes to them would be lost.
    const building = model.widget_manager?.restoredStatus === false && performance.now() < deadline;
    if (building) return void (retry = setTimeout(sync, GATHER_MS, false));
    kernel.send({ kind: "sync", entries: fileStore?.unsent() ?? ownEntries(), wholly: whollyPending });
    [whollyPending, work.isSynced] = [false, true];
  }

  // The kernel hears of what another tab, or a loaded file, has brought to this lesson.
  let [timer, told, all] = [0, "", false];
  /** @param {import("./browser_store.js").Change} change */
  function onChange(change) {
    if (change.forgotten) kernel.send({ kind: "drop", scope: change.forgotten });
    if (work.isErasedBy(change)) dispatchEvent(new CustomEvent("curvlab-forgotten", { detail: id }));
    all ||= change.wholly;
    clearTimeout(timer);
    timer = setTimeout(() => {
      const now = JSON.stringify(ownEntries().filter(({ kind }) => kind !== "place" && kind !== "draft"));
      if (all || (!fileStore && now !== told)) sync(all);
      [told, all] = [now, false];
    }, GATHER_MS);
  }
  work.listeners.add(onChange);
  if (fileStore) listen("focus", () => sync(false));

  work.read = async (chosen) => kernel.ask({ kind: "read" }, [await chosen.slice(0, largest + 1).arrayBuffer()]);

  const remind = remindToSave(work, open);
  model.on("msg:custom", (/** @type {any} */ message) => {
    if (message.kind === "read") return;
    if (fileStore) {
      fileStore.receive(message);
      return work.announce();
    }
    const answer = work.add(message.entries).find(({ kind }) => kind === "answer");
    if (answer) remind(document.querySelector(`[data-channel="${id}"][data-item="${CSS.escape(answer.item)}"]`));
  });

  // Cards speak through the window, since one window may hold the cards of several kernels.
  listen("curvlab-work", ({ channel, kind, item, text, node }) => {
    if (channel === id && kind === "draft") work.note(item, "draft", text);
    if (channel === id && kind === "open") open();
    if (channel === id && kind === "drawn") keepSkip(work, item, node);
  });

  // A notebook is found by its cards, once they are drawn and the work is known.
  const search = setInterval(() => {
    const scroller = document.querySelector(`[data-channel="${id}"]`)?.closest(".jp-WindowedPanel-outer");
    if (ofPage) clearInterval(search);
    if (!scroller?.clientHeight || fileStore?.heard === false) return;
    clearInterval(search);
    const cells = () => [...scroller.querySelectorAll(".jp-Cell")];
    const readingLine = () => scroller.getBoundingClientRect().top + scroller.clientHeight / 2;
    // Someone who runs a notebook cell by cell is where they want to be.
    keepPlace(work, "notebook", scroller, cells, readingLine, scroller.scrollTop < scroller.clientHeight / 4);
  }, 3 * GATHER_MS);

  sync(true);
  return () => {
    stop.abort();
    clearInterval(search);
    work.listeners.delete(onChange);
    work.read = null;
    if (!ofPage) work.close();
  };
}

export default { initialize };
