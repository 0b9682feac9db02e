// The script of a page on a static site: it lays the page out, and then starts Python.
import { part, until } from "../../../page/browser/elements.js";
import { layOut, setUpPage } from "../../../page/browser/page.js";
import { element } from "../../../widgets/dom.js";
import { CodeEditor } from "./code_editor.js";
import { downloadArchive } from "./download.js";
import { Python } from "./python.js";

/** @type {Site} */
const site = { ...JSON.parse(part("#curvlab-site").textContent ?? ""), root: new URL(".", location.href).href };
const SHARE_OF_DOWNLOAD = 0.7; // of the progress bar

setUpPage();
layOut();
document.body.dataset.readable = "true";
const editors = new Map([...document.querySelectorAll(".curvlab-editor")].map((block) => [block, new CodeEditor(/** @type {HTMLElement} */ (block))]));

if (location.protocol === "file:") {
  giveUp("A browser will not run Python for a page that is opened from the disk. Put this folder on a web server, or run “python -m http.server” in it.");
} else if (!(window.WebAssembly && window.DecompressionStream && CSS.supports("selector(:has(*))") && CSS.supports("selector(&)"))) {
  giveUp("This browser is too old to run the lessons. They need Chrome 112, Firefox 121 or Safari 16.5.");
} else {
  runLesson();
}

/** @param {string} reason */
function giveUp(reason) {
  if (!part("#curvlab-gone").hidden) return; // the first failure is the cause
  part("#curvlab-loading").hidden = true;
  part("#curvlab-gone p").textContent = `${reason} You can still read the text.`;
  part("#curvlab-gone").hidden = false;
}

async function runLesson() {
  const bar = /** @type {HTMLProgressElement} */ (part("#curvlab-loading progress"));
  part("#curvlab-loading").hidden = false;
  // On a first visit the opening slider has the network to itself for a moment.
  if (!navigator.serviceWorker?.controller) await until(() => !part("[data-role]") || part("[data-ahead]"), 1500);
  const total = Object.values(site.sizes).reduce((sum, size) => sum + size);
  const onProgress = (/** @type {number} */ bytes) => (bar.value += (SHARE_OF_DOWNLOAD * bytes) / total);
  const onFailure = (/** @type {string} */ cause) => giveUp(`Python could not be loaded, or has stopped (${cause.trim().split("\n").pop()}). Check your connection, and reload.`);
  const scripts = downloadArchive(`${site.root}${site.python}/scripts.bin`, site.root, onProgress);
  const python = new Python(site, scripts, onProgress, onFailure);
  const runs = site.cells.map(({ number, source }) => python.run("lesson cell", source, String(number)));
  const ready = Promise.all(runs).then(() => python);
  for (const editor of editors.values()) editor.connect(ready, scripts, () => python.worker.terminate());

  // Only once all cells have run, since a later one may set a lab.
  await ready;
  for (const [i, { number }] of site.cells.entries()) {
    await showOutputs(python, number, await runs[i]);
    bar.value += (1 - SHARE_OF_DOWNLOAD) / runs.length;
  }
  await until(() => !part(".curvlab-placeholder"), 5000);
  document.body.dataset.ready = "true";
  part("#curvlab-loading").hidden = true;
  // For reading offline. A page without HTTPS has none, and a frame may refuse it.
  navigator.serviceWorker?.register("service-worker.js").catch(() => {});
}

/** Only the widgets: all else stays as the build made it.
 * @param {Python} python @param {number} number @param {import("./python.js").Output[]} outputs */
async function showOutputs(python, number, outputs) {
  const editor = editors.get(part(`.curvlab-editor[data-cell="${number}"]`));
  if (editor) return editor.show(python, outputs, true);
  const ids = outputs.flatMap(({ widget }) => widget ?? []);
  const cause = outputs.find(({ error }) => error)?.error?.split("\n").pop() ?? "";
  for (const [i, block] of document.querySelectorAll(`.curvlab-widget[data-cell="${number}"]`).entries()) {
    if (ids[i]) await python.show(ids[i], block);
    else block.append(element("p", "curvlab-unavailable", {}, `This cannot run in a browser. ${cause}`));
  }
}
