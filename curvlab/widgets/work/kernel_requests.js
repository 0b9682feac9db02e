// Messages to a kernel that may be busy, or gone.

const REPLY_MS = 10000;

export class Requests {
  /** @type {Map<string, (reply: any) => void>} by ticket, since two tabs may share a kernel */
  #awaited = new Map();

  /** @param {any} model */
  constructor(model) {
    this.model = model;
    model.on("msg:custom", (/** @type {any} */ message) => this.#awaited.get(message.ticket)?.(message));
  }

  /** As far as the front end knows. Jupyter would queue a message until the kernel is back. */
  get isLost() {
    const kernel = this.model.widget_manager?.kernel;
    return kernel === null || ["connecting", "disconnected"].includes(kernel?.connectionStatus);
  }

  /** @param {object} message @param {ArrayBuffer[]} [buffers] @returns {boolean} whether it went */
  send(message, buffers) {
    try {
      this.model.send(message, undefined, buffers);
      return true;
    } catch {
      return false;
    }
  }

  /** @param {object} message @param {ArrayBuffer[]} [buffers] @returns {Promise<any>} nothing, if no reply came */
  async ask(message, buffers) {
    const ticket = Math.random().toString(36).slice(2);
    if (this.isLost || !this.send({ ...message, ticket }, buffers)) return undefined;
    const reply = await new Promise((resolve) => {
      this.#awaited.set(ticket, resolve);
      setTimeout(resolve, REPLY_MS);
    });
    this.#awaited.delete(ticket);
    return reply;
  }
}
