// What Safari 16 lacks, as far as curvlab uses it.
import { element, hit } from "./dom.js";

const POPOVER_STYLE = `
  [popover]:not([data-popover-open]) { display: none; }
  [popover][data-popover-open] { display: block; position: fixed; z-index: 10001; overflow: auto; }`;

export function polyfillPopovers() {
  if (typeof document.body.showPopover === "function") return;
  document.head.append(element("style", "", {}, POPOVER_STYLE));
  HTMLElement.prototype.showPopover = function () {
    this.toggleAttribute("data-popover-open", true);
  };
  HTMLElement.prototype.hidePopover = function () {
    this.removeAttribute("data-popover-open");
  };
  const openMenus = () => document.querySelectorAll("[data-popover-open]:not([popover=manual])");
  /** The popover that an event's button works, if any. @param {Event} event */
  const targetOf = (event) => {
    const opener = /** @type {HTMLButtonElement | null} */ (hit(event, "button"));
    return opener?.popoverTargetElement ?? document.getElementById(opener?.getAttribute("popovertarget") ?? "");
  };
  /** @param {(menu: Element) => boolean} stays */
  const dismiss = (stays) => openMenus().forEach((menu) => stays(menu) || menu.removeAttribute("data-popover-open"));

  addEventListener("pointerdown", (event) => dismiss((menu) => menu === targetOf(event) || menu.contains(hit(event, "*"))), true);
  addEventListener("keydown", ({ key }) => dismiss(() => key !== "Escape"), true);
  addEventListener("click", (event) => {
    const target = targetOf(event);
    if (!target) return;
    event.preventDefault();
    dismiss((menu) => menu === target);
    target.toggleAttribute("data-popover-open");
  });
}

/** anywidget draws nothing without these two, so a page must add them before it loads. */
export function polyfillForAnywidget() {
  /** @type {any} */ (Promise).withResolvers ??= () => {
    const parts = {};
    const promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
    return { promise, ...parts };
  };
  AbortSignal.any ??= (signals) => {
    const first = new AbortController();
    for (const signal of signals) {
      if (signal.aborted) first.abort(signal.reason);
      else signal.addEventListener("abort", () => first.abort(signal.reason), { signal: first.signal });
    }
    return first.signal;
  };
}
