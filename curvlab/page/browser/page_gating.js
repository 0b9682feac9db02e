// The rule of widgets/gating.js, applied to the blocks of a page.
import { Gating } from "../../widgets/gating.js";

/** @param {HTMLElement} lesson @param {HTMLElement[]} blocks @param {() => void} onChange */
export function gateBlocks(lesson, blocks, onChange) {
  const gating = new Gating();
  /** @type {Element | null} */
  let target = null;
  const draw = () => {
    const waiting = gating.apply(blocks.map((node) => describeBlock(node, target)));
    for (const [i, block] of blocks.entries()) {
      block.hidden = waiting[i] === "whole";
      block.toggleAttribute("data-ahead", waiting[i] === "ahead");
    }
    onChange();
  };
  const followAddress = () => {
    target = targetOfAddress();
    draw();
    if (target?.closest("[data-ahead]")) target.scrollIntoView();
  };
  new MutationObserver(draw).observe(lesson, { subtree: true, attributeFilter: ["data-settled", "data-skipped"] });
  // A card that is drawn already settled changes no attribute on the page.
  new MutationObserver(draw).observe(document.body, { attributeFilter: ["data-ready"] });
  addEventListener("curvlab-show-all", draw);
  addEventListener("popstate", followAddress);
  followAddress();
}

/** @param {HTMLElement} node @param {Element | null} target @returns {import("../../widgets/gating.js").Block} */
function describeBlock(node, target) {
  return {
    node,
    heading: startsSection(node) ? "start" : "",
    spoils: "spoiler" in node.dataset,
    isOpenQuestion: isOpenQuestion(node) && !document.documentElement.hasAttribute("data-show-all"),
    isTarget: node.contains(target) || node.matches(".curvlab-cell-error"),
    skip: () => (node.dataset.skipped = "true"),
    announce: (notice) => node.before(notice),
  };
}

/** @param {HTMLElement} block */
export const startsSection = (block) => block.matches(":has(> :is(h1, h2):first-child)");
/** @param {HTMLElement} block */
export const isAsking = (block) => ["question", "challenge"].includes(block.dataset.role ?? "");
/** @param {HTMLElement} block */
export const isOpenQuestion = (block) => isAsking(block) && !block.matches('[data-skipped], :has([data-settled="true"])');

/** `:target` is not set yet when the address has only just changed. */
function targetOfAddress() {
  const id = location.hash.slice(1);
  try {
    return document.getElementById(id) ?? document.getElementById(decodeURIComponent(id));
  } catch {
    return null;
  }
}
