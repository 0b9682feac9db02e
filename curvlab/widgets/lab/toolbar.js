// The buttons in a lab's corner. The menu that one of them opens is a box of the lab's own.
import { button, element, follow, widget } from "../dom.js";

const MENU = { width: 24, least: 13, picture: 36 }; // in em: its width, its least height, and what a picture beside it needs
const GAP = 4;

/** Clear of the picture that it changes: left of the lab, or in room that the picture gives up, or below.
 * @param {HTMLElement} menu */
function place(menu) {
  const root = /** @type {HTMLElement} */ (menu.closest(".curvlab"));
  const [lab, picture, corner] = [root, ...[".curvlab-view", ".curvlab-corner"].map((part) => root.querySelector(part) ?? root)]
    .map((node) => node.getBoundingClientRect());
  const em = parseFloat(getComputedStyle(root).fontSize);
  const side = lab.left >= MENU.width * em ? "left" : lab.width >= (MENU.width + MENU.picture) * em ? "inside" : "below";
  const lowest = innerHeight - MENU.least * em;
  const wanted = { left: lab.top, inside: corner.bottom, below: lab.bottom < lowest - 6 * em ? lab.bottom : picture.bottom }[side];
  const top = Math.max(Math.min(wanted, lowest), 0) + GAP;
  const right = side === "left" ? lab.left - GAP : corner.right;
  menu.dataset.side = side;
  menu.style.inset = `${top}px ${Math.max(document.documentElement.clientWidth - right, GAP)}px auto auto`;
  menu.style.maxHeight = `${innerHeight - top - 2 * GAP}px`;
}

export default widget((model, el, signal) => {
  /** @type {(kind: string, ...values: string[]) => void} */
  const send = (kind, ...values) => model.send({ kind, values });
  const fill = () => {
    if (document.fullscreenElement) document.exitFullscreen();
    else (el.closest(".curvlab-presenter") ?? el.closest(".curvlab"))?.requestFullscreen();
  };
  /** @type {HTMLElement | undefined} */
  let menu;
  const more = button("More", () => {
    if (!menu) {
      menu = /** @type {HTMLElement} */ (el.closest(".curvlab")?.querySelector(".curvlab-more"));
      send("menu");
      // From here on the browser opens and closes it, above whatever else is on the page.
      Object.assign(menu, { popover: "auto", role: "group", ariaLabel: "More controls" });
      more.popoverTargetElement = menu;
    }
    place(menu);
  });
  addEventListener("resize", () => menu && place(menu), { signal });
  const back = button("Back", () => send("mode", "live"), "Back to the live picture");
  const buttons = { back, reset: button("Reset", () => send("reset")), fill: button("", fill, "Full screen"), more };
  for (const [name, node] of Object.entries(buttons)) node.classList.add(`curvlab-${name}-button`);
  buttons.fill.hidden = !document.fullscreenEnabled;
  el.append(element("div", "curvlab-toolbar", {}, ...Object.values(buttons)));

  const showMode = () => (back.hidden = !model.get("exploring"));
  follow(model, "change:exploring", showMode, signal);
  showMode();

  if (!model.get("follows_links")) return;
  const page = /** @type {any} */ (window);
  /** A link is used once and leaves the address, or a reload or Back would undo what is done next. @param {string} hash */
  const openLink = (hash) => {
    if (!hash.includes("curvlab=")) return;
    send("link", hash.slice(0, 20_000));
    if (page.curvlabPage) page.curvlabLink = hash; // for the page's other labs, which are drawn later
    if (location.hash === hash) history.replaceState(history.state, "", location.pathname + location.search);
  };
  addEventListener("hashchange", ({ newURL }) => openLink(new URL(newURL).hash), { signal });
  openLink(page.curvlabLink ?? location.hash);
});
