// The browser's copy of the file that a kernel holds, and what has yet to reach that file.

import { covers, slotOf } from "./browser_store.js";

/** @typedef {import("./browser_store.js").Entry} FileEntry */
/** @typedef {import("./browser_store.js").Store} AnyStore */

const SILENT = "Python does not answer.";

/** @param {Map<string, FileEntry>} held @param {Iterable<FileEntry>} entries */
function mergeInto(held, entries) {
  for (const entry of entries) {
    if (entry.time >= (held.get(slotOf(entry))?.time ?? -1)) held.set(slotOf(entry), entry);
  }
  return held;
}

/** @implements {AnyStore} */
export class FileStore {
  trouble = "";
  heard = false;
  /** @type {Map<string, FileEntry>} */
  #entries = new Map();
  /** What this kernel has not acknowledged. @type {Map<string, FileEntry>} */
  #unsent = new Map();

  /**
   * @param {string} file
   * @param {import("./kernel_requests.js").Requests} kernel
   * @param {(entries: FileEntry[]) => void} onNews For other notebooks to hear.
   */
  constructor(file, kernel, onNews) {
    this.file = file;
    this.kernel = kernel;
    this.onNews = onNews;
  }

  held = () => mergeInto(new Map(this.#entries), this.#unsent.values());

  unsent = () => [...this.#unsent.values()];

  /** From the kernel. @param {{kind: string, entries: FileEntry[], trouble: string}} message */
  receive({ kind, entries, trouble }) {
    if (kind === "all") [this.#entries, this.heard] = [new Map(), true];
    mergeInto(this.#entries, entries);
    this.trouble = trouble;
    if (kind === "news") this.onNews(entries);
  }

  /** From another notebook. What that could not write, this one will. @param {FileEntry[]} entries @param {boolean} kept */
  addFromOthers(entries, kept) {
    mergeInto(kept ? this.#entries : this.#unsent, entries);
  }

  /** @param {FileEntry[]} entries */
  write(entries) {
    mergeInto(this.#unsent, entries);
    if (this.kernel.isLost && entries.some(({ kind }) => kind !== "place")) this.trouble = SILENT;
    this.onNews(entries);
    this.#send({ kind: "add" });
  }

  async confirm() {
    const reply = await this.#send({ kind: "sync", wholly: false });
    return reply ? reply.trouble : SILENT;
  }

  /** @param {import("./browser_store.js").Scope} scope */
  async forget(scope) {
    // Asked first, or a busy kernel would erase the work long after we had said that it did not.
    if ((await this.confirm()) === SILENT) return `Nothing was erased. ${SILENT} Start the lesson again, and try once more.`;
    const reply = await this.kernel.ask({ kind: "forget", scope });
    if (!reply) return `${SILENT} Your work may not have been erased.`;
    return reply.trouble && `Nothing was erased. ${reply.trouble}`;
  }

  /** @param {import("./browser_store.js").Scope} scope */
  drop(scope) {
    for (const held of [this.#entries, this.#unsent]) {
      for (const [slot, entry] of held) if (covers(scope, entry)) held.delete(slot);
    }
  }

  /** @param {object} message */
  async #send(message) {
    const entries = this.unsent();
    const reply = await this.kernel.ask({ ...message, entries });
    for (const entry of reply ? entries : []) {
      if (this.#unsent.get(slotOf(entry)) !== entry) continue;
      this.#unsent.delete(slotOf(entry));
      mergeInto(this.#entries, [entry]);
    }
    return reply;
  }
}
