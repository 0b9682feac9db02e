// The presenter's caption, and the keys that step through its scenes.
import { button, element, follow, hit, setText, widget } from "../dom.js";

/** @type {Record<string, number>} */
const CLICKER = { PageDown: 1, PageUp: -1 };
/** @type {Record<string, number>} */
const ARROW_KEYS = { ArrowRight: 1, ArrowLeft: -1 };

export default widget((model, el, signal) => {
  const root = () => el.closest(".curvlab-presenter");
  // A notebook's address is not the presenter's to change, and only one presenter can have it.
  const hasAddress = () => root() === document.querySelector(".curvlab-page .curvlab-presenter");
  /** @param {number} scene */
  const go = (scene) => {
    model.set("scene", Math.min(Math.max(scene, 0), model.get("scenes").length - 1));
    model.save_changes();
  };
  const move = (/** @type {number} */ by) => go(model.get("scene") + by);
  const fill = () => (document.fullscreenElement ? document.exitFullscreen() : root()?.requestFullscreen?.());
  const play = () => root()?.querySelector(".curvlab-lab")?.dispatchEvent(new Event("curvlab-play"));

  const [title, note, count] = [element("h2"), element("p"), element("span")];
  const buttons = [button("‹", () => move(-1), "Previous scene (Page Up)"), count, button("›", () => move(1), "Next scene (Page Down)")];
  const words = element("div", "", { "aria-live": "polite" }, title, note);
  el.append(element("div", "curvlab-caption", {}, words, element("div", "", {}, ...buttons)));

  const show = () => {
    const [scenes, scene] = [model.get("scenes"), model.get("scene")];
    setText(title, scenes[scene][0]);
    setText(note, scenes[scene][1]);
    setText(count, `${scene + 1} / ${scenes.length}`);
  };
  const writeAddress = () => hasAddress() && history.replaceState(null, "", `#scene=${model.get("scene") + 1}`);
  const readAddress = () => {
    const [, scene] = location.hash.match(/^#scene=(\d+)$/) ?? [];
    if (scene && hasAddress()) go(Number(scene) - 1);
  };
  follow(model, "change:scene", show, signal);
  follow(model, "change:scene", writeAddress, signal);
  addEventListener("hashchange", readAddress, { signal });
  const onPage = new ResizeObserver(() => {
    if (!el.isConnected) return;
    onPage.disconnect();
    readAddress();
  });
  onPage.observe(el);
  show();

  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    const [target, { key }] = [hit(event, "*"), event];
    const mine = root()?.contains(target) || target === document.body || document.fullscreenElement === root();
    if (!mine || !root()?.getClientRects().length || event.ctrlKey || event.metaKey || event.altKey) return;
    const typing = hit(event, "input[type=text], textarea, select");
    // A box lets go of the keys once its value is in, or they would be typed into it.
    if (typing && key === "Enter") setTimeout(() => typing.blur());
    const steering = typing || hit(event, "[role=slider], input, .curvlab-handle");
    const by = CLICKER[key] ?? (steering ? 0 : ARROW_KEYS[key]);
    // A clicker's third button sends "." or "b".
    const action = typing ? null : { f: fill, p: play, b: play, ".": play }[key.toLowerCase()];
    if (!by && !action) return;
    event.preventDefault();
    event.stopPropagation();
    typing?.blur();
    if (action) action();
    else move(by);
  };
  addEventListener("keydown", onKey, { capture: true, signal });
});
