// The page round a lesson, whichever host runs its Python.
import { nameFormulas } from "../../widgets/dom.js";
import { polyfillForAnywidget } from "../../widgets/polyfills.js";
import { explainTerms } from "../../widgets/tooltips.js";
import { listSections, workSwitches } from "./header.js";
import { part } from "./elements.js";
import { answerEarlyClicks } from "./placeholders.js";
import { dressForPaper, withholdSpoilers } from "./print.js";
import { keepWork } from "./progress.js";
import { Recordings } from "./recordings.js";
import { Stage } from "./stage.js";
import { gateBlocks } from "./page_gating.js";

/** It needs the bar at the top, but none of the cells. */
export function setUpPage() {
  polyfillForAnywidget();
  workSwitches();
  keepWork();
  explainTerms();
}

/** The cells are all there. */
export function layOut() {
  const lesson = part("#curvlab-lesson");
  const blocks = /** @type {HTMLElement[]} */ ([...lesson.querySelectorAll(":scope > .curvlab-block")]);
  const stage = new Stage(blocks);
  gateBlocks(lesson, blocks, () => stage.cast());
  withholdSpoilers(blocks);
  answerEarlyClicks();
  listSections(lesson);
  nameFormulas(document.body);
  const recordings = new Recordings(lesson);
  dressForPaper(() => recordings.print());
}
