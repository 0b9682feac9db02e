// The page round a lesson. It runs at the top of the body, while the cells are still to come.
import { nameFormulas } from "../../widgets/dom.js";
import { polyfillForAnywidget } from "../../widgets/polyfills.js";
import { explainTerms } from "../../widgets/tooltips.js";
import { listSections, workSwitches } from "./header.js";
import { part, releaseKernelOnLeaving, showProgress, showWhenDrawn, watchKernel } from "./kernel.js";
import { placeOutputs, refuseEarlyClicks } from "./placeholders.js";
import { dressForPaper, withholdSpoilers } from "./print.js";
import { keepWork } from "./progress.js";
import { Recordings } from "./recordings.js";
import { Stage } from "./stage.js";
import { gateBlocks } from "./page_gating.js";

// Voila calls the first two by name.
Object.assign(window, { voila_heartbeat() {}, voila_finish() {}, curvlabPage: { open, progress } });

// The cookie holds the login now, and the address bar may be on a projector.
const address = new URL(location.href);
address.searchParams.delete("token");
// A link that had to pass a hub's login has its settings in the query.
if (address.searchParams.has("curvlab")) address.hash = `curvlab=${address.searchParams.get("curvlab")}`;
address.searchParams.delete("curvlab");
if (address.href !== location.href) history.replaceState(null, "", address);

polyfillForAnywidget();
workSwitches();
keepWork();
explainTerms();
releaseKernelOnLeaving();
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("DOMContentLoaded", () => {
  if (!document.body.dataset.readable) layOut();
  showWhenDrawn();
  watchKernel();
});

/** The lesson is all there, with stand-ins for its widgets. */
function open() {
  layOut();
  document.body.dataset.readable = "true";
}

/** @param {number} done @param {number} total */
function progress(done, total) {
  placeOutputs();
  showProgress(done, total);
}

function layOut() {
  const lesson = part("#curvlab-lesson");
  const blocks = /** @type {HTMLElement[]} */ ([...lesson.querySelectorAll(":scope > .curvlab-block")]);
  const stage = new Stage(blocks);
  gateBlocks(lesson, blocks, () => stage.cast());
  withholdSpoilers(blocks);
  refuseEarlyClicks();
  listSections(lesson);
  nameFormulas(document.body);
  const recordings = new Recordings(lesson);
  dressForPaper(() => recordings.print());
}
