// Talking to the kernel.

export class Kernel {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    this.view = Math.random().toString(36).slice(2);
    /** @type {Map<string, object | null>} */
    this.awaited = new Map();
  }

  /** @param {string} kind */
  tell(kind, content = {}) {
    this.model.send({ kind, view: this.view, ...content });
  }

  /** Only one message of a kind is ever under way, and the newest waits for it: no backlog.
   * @param {string} kind @param {object} content */
  tellNewest(kind, content) {
    const busy = this.awaits(kind);
    this.awaited.set(kind, busy ? content : null);
    if (!busy) this.tell(kind, { ...content, awaited: true });
  }

  /** @param {string} kind */
  awaits(kind) {
    return this.awaited.has(kind);
  }

  /** @param {{view: string, of: string}} message */
  done({ view, of }) {
    if (view !== this.view) return;
    const waiting = this.awaited.get(of);
    this.awaited.delete(of);
    if (waiting) this.tellNewest(of, waiting);
  }
}
