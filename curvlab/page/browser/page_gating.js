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
  const asks = ["question", "challenge"].includes(node.dataset.role ?? "") && !document.documentElement.hasAttribute("data-show-all");
  return {
    node,
    heading: node.matches(":has(> :is(h1, h2):first-child)") ? "start" : "",
    spoils: "spoiler" in node.dataset,
    isOpenQuestion: asks && !node.matches('[data-skipped], :has([data-settled="true"])'),
    isTarget: node.contains(target) || node.matches(".curvlab-cell-error"),
    skip: () => (node.dataset.skipped = "true"),
    announce: (notice) => node.before(notice),
  };
}

/** `:target` is not set yet when the address has only just changed. */
function targetOfAddress() {
  const id = location.hash.slice(1);
  try {
    return document.getElementById(id) ?? document.getElementById(decodeURIComponent(id));
  } catch {
    return null;
  }
}
