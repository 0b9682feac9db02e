// A JupyterLab plugin with no build step. JupyterLab asks each extension for a container with
// `init` and `get`, and hands it the packages that all extensions share.
import { element } from "../../../widgets/dom.js";
import { polyfillForAnywidget } from "../../../widgets/polyfills.js";
import { NotebookRunner } from "./notebook_runner.js";

const HOME = /** @type {HTMLScriptElement} */ (document.currentScript).src;
/** @type {Record<string, Record<string, {get(): Promise<() => Untyped>}>>} */
let shared = {};

/** @param {string} name */
async function jupyterPackage(name) {
  const [version] = Object.values(shared[`@jupyterlab/${name}`]);
  return (await version.get())();
}

async function plugin() {
  const [{ INotebookTracker, NotebookActions }, { CodeCell }, { ServerConnection }] =
    await Promise.all(["notebook", "cells", "services"].map(jupyterPackage));

  /** @param {Untyped} app @param {Untyped} notebooks */
  function activate(app, notebooks) {
    document.head.append(element("link", "", { rel: "stylesheet", href: new URL("styles.css", HOME).href }));
    /** @type {Jupyter} */
    const jupyter = {
      execute: (cell, panel) => CodeCell.execute(cell, panel.sessionContext),
      async plan(request) {
        const init = { method: "POST", body: JSON.stringify(request) };
        const response = await ServerConnection.makeRequest(new URL("plan", HOME).href, init, app.serviceManager.serverSettings);
        if (!response.ok) throw new Error(response.statusText);
        return response.json();
      },
      command: (name) => app.commands.execute(name),
      scheduled: NotebookActions.executionScheduled,
      executed: NotebookActions.executed,
    };
    notebooks.widgetAdded.connect(async (/** @type {unknown} */ _, /** @type {NotebookPanel} */ panel) => {
      panel.node.dataset.study = "starting";
      await panel.context.ready;
      if (!panel.isDisposed) new NotebookRunner(panel, jupyter);
    });
  }
  return { id: "curvlab-study:plugin", autoStart: true, requires: [INotebookTracker], activate };
}

polyfillForAnywidget();
/** @type {Untyped} */ (window)._JUPYTERLAB ??= {};
/** @type {Untyped} */ (window)._JUPYTERLAB["curvlab-study"] = {
  init: (/** @type {typeof shared} */ scope) => void (shared = scope),
  async get() {
    const module = { __esModule: true, default: await plugin() };
    return () => module;
  },
};
