// A student's work in the browser. Python reads files and judges; here entries are only kept.

/**
 * @typedef {{lesson: string, item: string, kind: string, time: number, value: any}} Entry
 * @typedef {{entries?: Entry[], notes?: string[], problem?: string}} Reading
 * @typedef {{lesson: string, solved: number, total: number, time: number}} Progress
 * @typedef {{lesson: string, items?: string[] | null}} Scope What to forget: everything, if `lesson` is empty.
 * @typedef {{wholly: boolean, forgotten?: Scope}} Change `wholly` if labs and typed text are to follow too
 * @typedef {object} Store
 * @property {string} file Its name, if the store is one.
 * @property {string} trouble Why work is not being kept, if it is not.
 * @property {() => Map<string, Entry>} held By slot.
 * @property {(entries: Entry[]) => void} write
 * @property {() => Promise<string>} confirm Empty once all that is held is stored, or else why it is not.
 * @property {(scope: Scope) => Promise<string>} forget Empty once it is erased, or else what to tell the student.
 * @property {(scope: Scope) => void} drop Forget what is only in memory.
 * @property {(entries: Entry[], kept: boolean) => void} [addFromOthers]
 */

/** As in lesson_names.py: the lesson of every notebook whose name was not known. */
export const UNNAMED = "notebook";
const EVENTS = ["answer", "hint", "solution", "skip"];

/** As in record.py, a later entry replaces one with the same slot. @param {Entry} entry */
export function slotOf({ lesson, item, kind, time, value }) {
  return JSON.stringify([lesson, item, kind, ...(EVENTS.includes(kind) ? [time, value] : [])]);
}

/** Unnamed notebooks share a lesson, so there only this one's `items` go. @param {Scope} scope @param {Entry} entry */
export function covers({ lesson, items }, entry) {
  return !lesson || (items && entry.lesson === UNNAMED ? items.includes(entry.item) : entry.lesson === lesson);
}

/**
 * Each entry has a key of its own in localStorage, so two tabs never write over each other.
 * @implements {Store}
 */
export class BrowserStore {
  file = "";
  trouble = "";
  /** What the storage would not take. @type {Map<string, Entry>} */
  #unsaved = new Map();
  #prefix;

  /** @param {string} course @param {(change: Change) => void} onChange */
  constructor(course, onChange) {
    this.#prefix = `curvlab-work ${JSON.stringify(course)} `;
    addEventListener("storage", ({ key, newValue }) => {
      if (key === null || key.startsWith(this.#prefix)) onChange({ wholly: newValue === null });
    });
    this.write([]);
  }

  held() {
    const held = new Map();
    for (const key of this.#keys()) {
      try {
        const entry = JSON.parse(localStorage[key]);
        if (this.#prefix + slotOf(entry) === key) held.set(slotOf(entry), entry);
      } catch {
        // Another program has spoilt this one.
      }
    }
    return new Map([...held, ...this.#unsaved]);
  }

  /** @param {Entry[]} entries */
  write(entries) {
    for (const entry of entries) this.#unsaved.set(slotOf(entry), entry);
    try {
      if (!entries.length) {
        localStorage.setItem("curvlab-probe", "x".repeat(1000));
        localStorage.removeItem("curvlab-probe");
      }
      for (const [slot, entry] of this.#unsaved) {
        localStorage.setItem(this.#prefix + slot, JSON.stringify(entry));
        this.#unsaved.delete(slot);
      }
      this.trouble = "";
    } catch (error) {
      const full = error instanceof DOMException && error.name === "QuotaExceededError";
      this.trouble = `This browser’s storage is ${full ? "full" : "blocked"}.`;
    }
  }

  async confirm() {
    this.write([]);
    return this.trouble;
  }

  /** @param {Scope} scope */
  async forget(scope) {
    this.drop(scope);
    const slots = [...this.held()].filter(([, entry]) => covers(scope, entry)).map(([slot]) => this.#prefix + slot);
    try {
      const storage = localStorage; // which throws if it is blocked
      for (const key of scope.lesson ? slots : this.#keys()) storage.removeItem(key);
    } catch {
      return "This browser’s storage is blocked, so what it holds could not be erased. Only the open pages are cleared.";
    }
    this.write([]);
    return "";
  }

  /** @param {Scope} scope */
  drop(scope) {
    for (const [slot, entry] of this.#unsaved) if (covers(scope, entry)) this.#unsaved.delete(slot);
  }

  #keys() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix));
    } catch {
      return [];
    }
  }
}

/** One course's work, as seen from one of its lessons. */
export class Work {
  /** @type {Set<(change: Change) => void>} */
  listeners = new Set();
  /** Python's reader, while there is a kernel. @type {((file: File) => Promise<Reading>) | null} */
  read = null;
  /** Whether a kernel has been sent the stored work. What is sent after that wins over it. */
  isSynced = false;
  /** This notebook's questions and labs, if it may have work under `UNNAMED`. @type {string[] | null} */
  items = null;
  /** To the other tabs, and to the other notebooks in this one. */
  #others = new BroadcastChannel("curvlab-work");
  #closed = false;

  /** @param {string} course @param {string} lesson @param {Store} [store] */
  constructor(course, lesson, store) {
    this.course = course;
    this.lesson = lesson;
    /** @type {Store} */
    this.store = store ?? new BrowserStore(course, (change) => this.announce(change));
    this.#others.onmessage = ({ data: { course: theirs, file, change, entries, kept } }) => {
      if (theirs !== this.course || file !== this.store.file) return;
      if (change.forgotten) this.store.drop(change.forgotten);
      this.store.addFromOthers?.(entries, kept);
      this.announce(change);
    };
  }

  /** Its kernel has gone, and another's `Work` takes over. */
  close() {
    this.#closed = true;
    this.listeners.clear();
    this.#others.onmessage = null;
  }

  /** @param {Change} change @param {Entry[]} entries */
  tellOthers(change, entries = []) {
    const { file, trouble } = this.store;
    this.#others.postMessage({ course: this.course, file, change, entries, kept: !trouble });
  }

  /** @param {Change} change */
  announce(change = { wholly: false }) {
    for (const listener of this.listeners) listener(change);
  }

  /** Oldest first. */
  entries() {
    return [...this.store.held().values()].sort((a, b) => a.time - b.time);
  }

  /** Merge these in, and return those that were news. @param {Entry[]} entries */
  add(entries) {
    const held = this.store.held();
    const news = entries.filter((entry) => entry.time > (held.get(slotOf(entry))?.time ?? -1));
    if (news.length) this.store.write(news);
    this.announce();
    return news;
  }

  /** Merge in a file's entries, for every tab to show. @param {Entry[]} entries */
  async load(entries) {
    const news = this.add(entries);
    const trouble = await this.store.confirm();
    this.announce({ wholly: true });
    this.tellOthers({ wholly: true });
    return { news, trouble };
  }

  /** @param {string} item @param {string} kind @returns {Entry | undefined} */
  latest(item, kind, lesson = this.lesson) {
    return this.store.held().get(slotOf({ lesson, item, kind, time: 0, value: null }));
  }

  /** Replace a draft, place or name. @param {string} item @param {string} kind @param {any} value */
  note(item, kind, value, lesson = this.lesson) {
    if (this.#closed) return;
    const old = this.latest(item, kind, lesson);
    const time = Math.max(Date.now(), (old?.time ?? 0) + 1);
    if (JSON.stringify(old?.value) !== JSON.stringify(value)) this.add([{ lesson, item, kind, time, value }]);
  }

  /** Returns what went wrong, if anything did. @param {string} lesson Empty for everything. */
  async forget(lesson) {
    const change = { wholly: true, forgotten: { lesson, items: lesson ? this.items : null } };
    const problem = await this.store.forget(change.forgotten);
    if (problem && this.store.file) return problem;
    this.store.drop(change.forgotten);
    this.announce(change);
    this.tellOthers(change);
    return problem;
  }

  /** Whether that was the end of this lesson's work. @param {Change} change */
  isErasedBy({ forgotten }) {
    return Boolean(forgotten && ["", this.lesson].includes(forgotten.lesson));
  }

  /** Of each lesson that has been begun. @returns {Progress[]} */
  progress() {
    const entries = this.entries();
    const lessons = [...new Set(entries.map((entry) => entry.lesson))].filter(Boolean).sort();
    return lessons.map((lesson) => this.progressOf(lesson, [], entries));
  }

  /** @param {string} lesson @param {string[]} asked If known, else as last noted. @returns {Progress} */
  progressOf(lesson, asked, entries = this.entries()) {
    const own = entries.filter((entry) => entry.lesson === lesson);
    /** @type {string[]} */
    const questions = asked.length ? asked : (own.find(({ kind }) => kind === "questions")?.value ?? []);
    const right = own.filter((entry) => entry.kind === "answer" && entry.value?.right);
    const solved = questions.filter((key) => right.some((entry) => entry.item === key)).length;
    return { lesson, solved, total: questions.length, time: own.at(-1)?.time ?? 0 };
  }

  /** The file, in ASCII. It needs no kernel, for it is most wanted when the server has gone. */
  asText() {
    const head = JSON.stringify({ format: "curvlab-work", version: 1, course: this.course });
    const lines = this.entries().map((entry) => JSON.stringify(entry));
    return `${head.slice(0, -1)},"entries":[\n${lines.join(",\n")}\n]}\n`.replace(
      /[\u007f-\uffff]/g,
      (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  }
}
