// The bar at the top: the contents, the theme, and the switch that shows everything.
import { element } from "../../widgets/dom.js";
import { part } from "./elements.js";

/** A preference is not worth a complaint if the browser refuses to keep it.
 * @param {() => Storage} storage @param {string} name @param {string} [value] */
function preference(storage, name, value) {
  try {
    if (value !== undefined) storage().setItem(`curvlab.${name}`, value);
    return storage().getItem(`curvlab.${name}`);
  } catch {
    return null;
  }
}

/** @param {boolean} dark */
function wearTheme(dark) {
  const name = dark ? "dark" : "light";
  document.documentElement.dataset.theme = name;
  document.body.dataset.jpThemeLight = String(!dark);
  for (const link of document.querySelectorAll("link[data-theme]")) {
    link.setAttribute("media", link.getAttribute("data-theme") === name ? "screen" : "not all");
  }
  part("#curvlab-theme").ariaPressed = String(dark);
}

export function workSwitches() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const asked = new URLSearchParams(location.search).get("theme")?.toLowerCase().match(/dark|light/)?.[0];
  let chosen = preference(() => localStorage, "theme", asked) ?? asked;
  const followChoice = () => wearTheme(chosen ? chosen === "dark" : system.matches);
  system.addEventListener("change", followChoice);
  part("#curvlab-theme").onclick = () => {
    const dark = document.documentElement.dataset.theme !== "dark";
    // To choose what the system has is to follow the system again.
    chosen = dark === system.matches ? "" : dark ? "dark" : "light";
    preference(() => localStorage, "theme", chosen);
    const here = new URL(location.href);
    here.searchParams.delete("theme");
    history.replaceState(history.state, "", here);
    followChoice();
  };
  followChoice();

  // For this tab alone: whoever sits here next should not find the answers open.
  const everything = /** @type {HTMLInputElement} */ (part("#curvlab-show-all"));
  const showAll = () => {
    document.documentElement.toggleAttribute("data-show-all", everything.checked);
    preference(() => sessionStorage, "show-all", everything.checked ? "yes" : "");
    dispatchEvent(new Event("curvlab-show-all"));
  };
  everything.checked = Boolean(preference(() => sessionStorage, "show-all"));
  everything.onchange = showAll;
  showAll();
}

/** @param {HTMLElement} lesson */
export function listSections(lesson) {
  const links = [...lesson.querySelectorAll(".curvlab-prose h2[id]")].map((heading) => {
    const link = element("a", "", { href: `#${heading.id}` }, heading.textContent?.replace("¶", "") ?? "");
    link.onclick = () => part("#curvlab-contents").hidePopover();
    return element("li", "", {}, link);
  });
  if (links.length) part("#curvlab-contents [aria-current]")?.after(element("ul", "", {}, ...links));
}
