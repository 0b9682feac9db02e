// The page's end of the worker. It runs cells, and joins ipywidgets' manager to the kernel's widgets.
import { element } from "../../../widgets/dom.js";

/** @typedef {{widget?: string, html?: string, text?: string, error?: string}} Output */

/** Run a script that came in an archive. @param {Uint8Array<ArrayBuffer> | undefined} source */
export function runScript(source) {
  return new Promise((onload, onerror) => document.head.append(Object.assign(element("script"), { src: addressOf(source), onload, onerror })));
}

/** @param {Uint8Array<ArrayBuffer> | undefined} source */
const addressOf = (source) => URL.createObjectURL(new Blob([source ?? ""], { type: "text/javascript;charset=utf-8" }));

/** @param {import("./download.js").Archive} scripts */
async function widgetManager(scripts) {
  for (const name of ["loader", "manager"]) await runScript(scripts.get(name));
  const { requirejs } = /** @type {any} */ (window);
  requirejs.config({ waitSeconds: 0, paths: { anywidget: addressOf(scripts.get("anywidget")) } });
  const load = (/** @type {string} */ name) => new Promise((resolve, reject) => requirejs([name], resolve, reject));
  const { HTMLManager } = /** @type {any} */ (await load("@jupyter-widgets/html-manager"));
  // Its own loader would ask a CDN for any other kind of widget.
  const loader = (/** @type {string} */ name) => (name === "anywidget" ? load(name) : Promise.reject(`This site has no ${name}.`));
  return new HTMLManager({ loader });
}

export class Python {
  /** @type {Map<string, (outputs: Output[]) => void>} by the id of the request */
  #awaited = new Map();
  /** @type {Map<string, Record<string, (message: object) => unknown>>} each widget's listeners */
  #comms = new Map();
  #requests = 0;

  /** @param {Site} site @param {Promise<import("./download.js").Archive>} scripts
   * @param {(bytes: number) => void} onProgress @param {(cause: string) => void} onFailure */
  constructor(site, scripts, onProgress, onFailure) {
    this.manager = scripts.then(widgetManager);
    this.worker = new Worker(`${site.assets}/worker.js`, { type: "module" });
    this.worker.onerror = ({ message }) => onFailure(message ?? "worker.js did not load");
    // One message at a time, or a view would overtake the updates of its model.
    let queue = this.manager.catch((error) => onFailure(error.message ?? "the widgets did not load"));
    this.worker.onmessage = ({ data: { bytes, failure, text, buffers } }) => {
      if (bytes) onProgress(bytes);
      else if (failure) onFailure(failure);
      else queue = queue.then(() => this.#receive(JSON.parse(text), buffers)).catch(reportError);
    };
    this.worker.postMessage(site);
  }

  /** @param {"lesson cell" | "own code"} kind @param {string} source @param {string} cell
   * @returns {Promise<Output[]>} */
  run(kind, source, cell) {
    return new Promise((resolve) => this.#request({ kind, source, cell }, [], resolve));
  }

  /** Draw a widget at the end of `parent`. @param {string} id @param {Element} parent */
  async show(id, parent) {
    const manager = await this.manager;
    const holder = parent.appendChild(element("div", "jp-OutputArea-output"));
    await manager.display_view(manager.create_view(await manager.get_model(id)), holder);
  }

  /** @param {object} request @param {ArrayBuffer[]} buffers @param {(outputs: Output[]) => void} onReply */
  #request(request, buffers, onReply) {
    const id = String(++this.#requests);
    this.#awaited.set(id, onReply);
    this.worker.postMessage({ text: JSON.stringify({ ...request, id }), buffers });
    return id;
  }

  /** @param {any} message @param {ArrayBuffer[]} buffers */
  async #receive({ kind, parent, content, metadata, outputs }, buffers) {
    if (kind === "reply") {
      this.#awaited.get(parent)?.(outputs);
      return void this.#awaited.delete(parent);
    }
    const message = { content, metadata, parent_header: { msg_id: parent }, buffers: buffers.map((each) => new DataView(each)) };
    if (kind === "comm_open") await (await this.manager).handle_comm_open(this.#comm(content.comm_id), message);
    else await this.#comms.get(content.comm_id)?.[kind]?.(message);
    if (kind === "comm_close") this.#comms.delete(content.comm_id);
  }

  /** What ipywidgets calls a classic comm. @param {string} id */
  #comm(id) {
    /** @type {Record<string, (message: object) => unknown>} */
    const listeners = {};
    this.#comms.set(id, listeners);
    /** @param {string} kind @returns {(data: object, callbacks: any, metadata: object, buffers?: ArrayBuffer[]) => string} */
    const sender = (kind) => (data, callbacks, _, buffers = []) => {
      // A slider holds back its next move until the kernel is idle.
      const idle = () => callbacks?.iopub?.status?.({ content: { execution_state: "idle" } });
      return this.#request({ kind, content: { comm_id: id, data } }, buffers, idle);
    };
    return {
      comm_id: id,
      target_name: "jupyter.widget",
      send: sender("comm_msg"),
      close: sender("comm_close"),
      on_msg: (/** @type {any} */ listener) => (listeners.comm_msg = listener),
      on_close: (/** @type {any} */ listener) => (listeners.comm_close = listener),
    };
  }
}
