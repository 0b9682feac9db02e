// The buttons in a lab's corner. The menu that one of them opens is a box of the lab's own.
import { button, element, follow, widget } from "../dom.js";

export default widget((model, el, signal) => {
  /** @type {(action: string, ...values: string[]) => void} */
  const send = (action, ...values) => model.send({ action, values });
  const fill = () => {
    if (document.fullscreenElement) document.exitFullscreen();
    else (el.closest(".curvlab-presenter") ?? el.closest(".curvlab"))?.requestFullscreen();
  };
  let filled = false;
  const more = button("More", () => {
    const menu = /** @type {HTMLElement} */ (el.closest(".curvlab")?.querySelector(".curvlab-more"));
    if (!filled) {
      filled = true;
      send("menu");
      // From here on the browser opens and closes it, above whatever else is on the page.
      Object.assign(menu, { popover: "auto", role: "group", ariaLabel: "More controls" });
      more.popoverTargetElement = menu;
    }
    const { right, bottom } = more.getBoundingClientRect();
    const top = Math.min(bottom + 4, innerHeight / 2);
    menu.style.inset = `${top}px ${Math.max(document.documentElement.clientWidth - right, 4)}px auto auto`;
    menu.style.maxHeight = `${innerHeight - top - 8}px`;
  });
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
