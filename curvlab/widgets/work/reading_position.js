// The reading position: a heading and a count of blocks after it, which holds at any width and
// outlasts changes to other sections.

/** @typedef {{section: string, blocks: number}} Place */

const REST_MS = 300;
const SETTLING_MS = 20000;
const INPUTS = ["wheel", "touchstart", "pointerdown", "keydown"];

/** @param {Element} block */
const sectionOf = (block) => block.querySelector("h1, h2")?.textContent?.replace("¶", "").slice(0, 200);

/**
 * Go back to where the reader was, and follow them from then on.
 * @param {import("./browser_store.js").Work} work
 * @param {string} item A page and a notebook count their blocks differently.
 * @param {Element} scroller
 * @param {() => Element[]} blocks
 * @param {() => number} readingLine The height on screen at which one reads.
 * @param {boolean} resume
 */
export function keepPlace(work, item, scroller, blocks, readingLine, resume) {
  const surface = scroller === document.documentElement ? window : scroller;
  /** @returns {Place | undefined} */
  const kept = () => work.latest(item, "place")?.value;

  /** @returns {Place} */
  function place() {
    const all = blocks();
    const boxes = all.map((block) => block.getBoundingClientRect());
    const index = boxes.findLastIndex((box) => box.height && box.top <= readingLine());
    if (index < 0 || !scroller.scrollTop) return { section: "", blocks: 0 };
    const start = all.slice(0, index + 1).findLastIndex(sectionOf);
    const within = Math.min(0.999, (readingLine() - boxes[index].top) / boxes[index].height);
    const count = index - Math.max(start, 0) + within;
    return { section: (all[start] && sectionOf(all[start])) ?? "", blocks: Math.floor(1000 * count) / 1000 };
  }

  /** How far to scroll for it, once it is on the page. @param {Place} target */
  function offsetOf({ section, blocks: count }) {
    const all = blocks();
    const start = section ? all.findIndex((block) => sectionOf(block) === section) : 0;
    const box = start < 0 ? null : all[start + Math.floor(count)]?.getBoundingClientRect();
    return box?.height ? Math.round(scroller.scrollTop + box.top + (count % 1) * box.height - readingLine()) : null;
  }

  // Cards above are still being drawn and passages revealed, so it takes more than one jump.
  let returning = resume;
  const until = performance.now() + SETTLING_MS;
  /** @param {number | null} offset @param {number} scrolled Both as they were after the last jump. */
  function settle(offset, scrolled) {
    const target = kept();
    const top = target ? offsetOf(target) : null;
    const moved = top === offset && Math.abs(scroller.scrollTop - scrolled) > 2;
    if (!returning || !target || moved || performance.now() > until) {
      returning = false;
      return moved ? noteSoon() : undefined;
    }
    if (top !== null) scroller.scrollTo({ top, behavior: "instant" });
    setTimeout(settle, 50, top, scroller.scrollTop);
  }

  let timer = 0;
  let erased = false; // then the jump to the top must not start a new record
  function note() {
    const isAhead = blocks().some((block) => block.matches("[data-ahead]") && block.getBoundingClientRect().top <= readingLine());
    if (timer && !erased && !isAhead && scroller.clientHeight && (scroller.scrollTop || kept())) work.note(item, "place", place());
    timer = 0;
  }
  function noteSoon() {
    clearTimeout(timer);
    timer = returning ? 0 : setTimeout(note, REST_MS);
  }

  settle(null, scroller.scrollTop);
  for (const type of INPUTS) surface.addEventListener(type, () => (returning = erased = false), { capture: true, passive: true });
  surface.addEventListener("scroll", noteSoon);
  addEventListener("pagehide", note);
  work.listeners.add((change) => {
    if (!work.isErasedBy(change)) return;
    erased = true;
    scroller.scrollTo({ top: 0, behavior: "instant" });
  });
}
