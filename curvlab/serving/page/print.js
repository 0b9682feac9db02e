// What a handout needs beyond its style sheet. A browser does not wait once it has begun to print.
import { element } from "../../widgets/dom.js";
import { part, xsrfToken } from "./kernel.js";

const ASK_EVERY_MS = 3000;
const MOST_TRIES = 200;

/** On paper the theme is light, and nothing is folded. */
export function dressForPaper() {
  addEventListener("beforeprint", () => {
    const [page, body] = [document.documentElement.dataset, document.body.dataset];
    const [theme, light] = [page.theme, body.jpThemeLight];
    const folded = [...document.querySelectorAll("#curvlab-lesson > .curvlab-prose details:not([open])")];
    [page.theme, body.jpThemeLight] = ["light", "true"];
    for (const details of folded) details.setAttribute("open", "");
    const undress = () => {
      [page.theme, body.jpThemeLight] = [theme, light];
      for (const details of folded) details.removeAttribute("open");
    };
    addEventListener("afterprint", undress, { once: true });
  });
}

/** A spoiler is not printed, unless what follows it would make no sense. @param {HTMLElement[]} blocks */
export function withholdSpoilers(blocks) {
  for (const [i, block] of blocks.entries()) {
    const introduced = block.matches(":has(> h2:first-child)") ? ".curvlab-output" : ".curvlab-figure";
    const needed = block.matches(".curvlab-prose") && blocks[i + 1]?.matches(introduced);
    block.toggleAttribute("data-withheld", "spoiler" in block.dataset && !needed);
  }
}

/** The first visitor's page came before the lesson's stills were made, so it fetches them. */
export async function fetchStills() {
  const address = part("#curvlab-lesson").dataset.stills;
  if (!address || !part(".curvlab-widget")) return;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    // A hub takes a request with no token for a stranger's.
    const reply = await fetch(address, { headers: { "X-XSRFToken": xsrfToken() } }).catch(() => undefined);
    if (reply?.status === 200) return placeStills(await reply.json());
    if (reply?.status !== 202) return;
    await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
  }
}

/** @param {{stills: (string | null)[]}} reply one for each widget of the lesson */
function placeStills({ stills }) {
  const blocks = document.querySelectorAll("#curvlab-lesson > .curvlab-widget");
  if (blocks.length !== stills.length) return; // the lesson has changed since this page was sent
  for (const [i, src] of stills.entries()) {
    if (src) blocks[i].prepend(element("img", "curvlab-printed", { src, alt: "A still of the picture" }));
  }
}
