// A prerendered page has a block for each output, with a placeholder in it until Python is ready.
import { hit } from "../../widgets/dom.js";
import { part } from "./kernel.js";

const WORKS_ALREADY = "input[type=range], summary, .curvlab-transport, .curvlab-swap";

/** Put the outputs that have arrived into the blocks that were kept for them. */
export function placeOutputs() {
  for (const parcel of document.querySelectorAll("template")) {
    const { cell } = parcel.dataset;
    if (!cell) continue;
    const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".curvlab-block[data-cell]")]);
    const waiting = all.filter((block) => block.dataset.cell === cell);
    /** @type {Element | undefined} */
    let last = all.findLast((block) => Number(block.dataset.cell) < Number(cell));
    for (const output of [...parcel.content.children]) {
      const block = waiting[0]?.className === output.className ? waiting.shift() : undefined;
      // Prerendering did not give this one. It never gives an error, for instance.
      if (!block && last) last.after(output);
      else if (!block) part("#curvlab-lesson").prepend(output);
      else if (block.matches(".curvlab-output")) block.append(...output.children);
      else if (block.textContent !== output.textContent) block.replaceChildren(...output.childNodes);
      last = block ?? output;
    }
    parcel.remove();
  }
}

/** A placeholder goes once its card is there. Until then a press is answered, and not lost in silence. */
export function refuseEarlyClicks() {
  const lesson = part("#curvlab-lesson");
  const takeDown = new MutationObserver(() => {
    for (const placeholder of lesson.querySelectorAll(".curvlab-placeholder:has(~ * .curvlab-exercise)")) placeholder.remove();
    if (!lesson.querySelector(".curvlab-placeholder")) takeDown.disconnect();
  });
  takeDown.observe(lesson, { childList: true, subtree: true });

  let showing = 0;
  lesson.addEventListener("pointerdown", (event) => {
    if (!hit(event, ".curvlab-placeholder, .curvlab-recording") || hit(event, WORKS_ALREADY)) return;
    const notice = part("#curvlab-gone").hidden ? part("#curvlab-wait") : part("#curvlab-gone");
    notice.animate({ opacity: [0.2, 1] }, 400);
    if (notice.id !== "curvlab-wait") return;
    notice.hidden = false;
    clearTimeout(showing);
    showing = setTimeout(() => (notice.hidden = true), 2500);
  });
}
