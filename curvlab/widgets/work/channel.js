// The browser's end of channel.py. A served page has its own Work; in a notebook one is made here.

import { openMyWork, warnOfTrouble } from "./dialog.js";
import { keepPlace } from "./place.js";
import { Work, slotOf } from "./store.js";

/** @typedef {import("./store.js").Entry} KeptEntry */

const GATHER_MS = 100;
const PATIENCE_MS = 10000;

/** A copy of the file that the kernel holds. */
class FileStore {
  trouble = "";
  heard = false;
  /** @type {Map<string, KeptEntry>} */
  entries = new Map();

  /** @param {string} file @param {(message: object) => void} send */
  constructor(file, send) {
    this.file = file;
    this.send = send;
  }

  held = () => this.entries;

  /** @param {KeptEntry[]} entries */
  hold(entries) {
    for (const entry of entries) this.entries.set(slotOf(entry), entry);
  }

  /** @param {KeptEntry[]} entries */
  write(entries) {
    this.hold(entries);
    this.send({ kind: "add", entries });
  }

  /** @param {string} lesson */
  forget(lesson) {
    this.send({ kind: "sync", forget: lesson, wholly: true });
  }
}

/** A notebook's veil asks a card to be skipped, and reads the answer off it.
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
  const deadline = performance.now() + 3 * PATIENCE_MS;
  const stop = new AbortController();
  /** @param {string} type @param {(detail: any, event: Event) => void} listener */
  const listen = (type, listener) =>
    addEventListener(type, (event) => listener(/** @type {any} */ (event).detail, event), stop);
  /** @param {object} message @param {ArrayBuffer[]} [buffers] */
  const send = (message, buffers) => {
    try {
      model.send(message, undefined, buffers);
    } catch {
      // The kernel has gone, which the page or the widget says.
    }
  };
  const fileStore = file ? new FileStore(file, send) : undefined;
  /** @type {Work | undefined} */
  const ofPage = /** @type {any} */ (window).curvlabWork;
  const work = ofPage ?? new Work(course, lesson, fileStore);
  if (fileStore) Object.assign(work, { course, store: fileStore });
  const open = () => {
    sync(false);
    openMyWork(work);
  };
  if (!ofPage) stop.signal.onabort = warnOfTrouble(work, open);

  // Those that wait go as one. A second, whole but already stale, would undo a link that has just opened.
  let [retry, owed] = [0, false];
  /** @param {boolean} wholly */
  function sync(wholly) {
    owed ||= wholly;
    clearTimeout(retry);
    // While the other widgets are still being built here, the kernel's changes to them would be lost.
    const building = model.widget_manager?.restoredStatus === false && performance.now() < deadline;
    if (building) return void (retry = setTimeout(sync, GATHER_MS, false));
    const entries = fileStore ? [] : work.entries().filter((entry) => entry.lesson === lesson);
    send({ kind: "sync", entries, wholly: owed });
    owed = false;
  }

  // The kernel hears of what another tab, or a loaded file, has brought to this lesson.
  let [timer, told, all] = [0, "", false];
  /** @param {import("./store.js").Change} change */
  function onChange({ wholly }) {
    all ||= wholly;
    clearTimeout(timer);
    timer = setTimeout(() => {
      const own = work.entries().filter((e) => e.lesson === lesson && e.kind !== "place");
      const now = JSON.stringify(own.filter((entry) => entry.kind !== "draft"));
      if (all || (!fileStore && now !== told)) sync(all);
      if (all && fileStore) dispatchEvent(new CustomEvent("curvlab-work-file", { detail: id }));
      [told, all] = [now, false];
    }, GATHER_MS);
  }
  work.listeners.add(onChange);
  if (fileStore) {
    listen("curvlab-work-file", (sender) => sender !== id && sync(true));
    listen("focus", () => sync(false));
  }

  /** @type {(reading: import("./store.js").Reading) => void} */
  let onRead = () => {};
  work.read = async (chosen) => {
    const content = await chosen.slice(0, largest + 1).arrayBuffer();
    send({ kind: "read" }, [content]);
    return new Promise((resolve) => {
      onRead = resolve;
      setTimeout(() => resolve({}), PATIENCE_MS);
    });
  };

  model.on("msg:custom", (/** @type {any} */ message) => {
    if (message.kind === "read") return onRead(message);
    if (!fileStore) return void work.add(message.entries);
    if (message.kind === "all") Object.assign(fileStore, { entries: new Map(), heard: true });
    fileStore.hold(message.entries);
    work.announce();
  });
  const showTrouble = () => {
    if (fileStore) fileStore.trouble = model.get("trouble");
    work.announce();
  };
  model.on("change:trouble", showTrouble);
  showTrouble();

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
    const eye = () => scroller.getBoundingClientRect().top + scroller.clientHeight / 2;
    // Someone who runs a notebook cell by cell is where they want to be.
    keepPlace(work, "notebook", scroller, cells, eye, scroller.scrollTop < scroller.clientHeight / 4);
  }, 3 * GATHER_MS);

  sync(true);
  return () => {
    stop.abort();
    clearInterval(search);
    work.listeners.delete(onChange);
    work.read = null;
  };
}

export default { initialize };
