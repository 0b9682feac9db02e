// Anything with data-explains says what it means when it is pointed at, focused or tapped.
import { element, hit } from "./dom.js";
import { polyfillPopovers } from "./polyfills.js";

export function explainTerms() {
  if (document.getElementById("curvlab-explanation")) return;
  polyfillPopovers(); // for the menus too: whatever has one also explains terms
  const tip = element("div", "", { id: "curvlab-explanation", role: "tooltip", popover: "manual" });
  document.body.append(tip);
  /** @type {HTMLElement | null} */
  let explained = null;

  /** @param {HTMLElement | null} term */
  const show = (term) => {
    if (term === explained) return;
    explained?.removeAttribute("aria-describedby");
    explained = term;
    tip.hidePopover();
    // A polyfilled tip has no top layer, so in full screen it must be inside what is shown.
    ((term && document.fullscreenElement) ?? document.body).append(tip);
    if (!term) return;
    term.setAttribute("aria-describedby", tip.id);
    tip.textContent = term.dataset.explains ?? "";
    tip.showPopover();
    const { left, top, bottom, width } = term.getBoundingClientRect();
    const across = Math.min(left + width / 2 - tip.offsetWidth / 2, innerWidth - tip.offsetWidth - 8);
    tip.style.left = `${Math.max(across, 8)}px`;
    tip.style.top = `${top > tip.offsetHeight + 60 ? top - tip.offsetHeight - 6 : bottom + 6}px`;
  };
  /** @param {Event} event */
  const onTerm = (event) => show(hit(event, "[data-explains]:not([data-explains=''], button *)"));

  let pending = 0; // a pointer that only passes over asks for nothing
  addEventListener("pointerover", (event) => {
    clearTimeout(pending);
    pending = setTimeout(() => event.buttons || onTerm(event), 220);
  });
  addEventListener("focusin", onTerm);
  addEventListener("click", onTerm);
  addEventListener("scroll", () => explained?.matches(":focus-visible") || show(null), true);
  addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
}
