// What a handout needs beyond its style sheet. A browser does not wait once it has begun to print.

/** On paper the theme is light, and nothing is folded. @param {() => void} drawFigures */
export function dressForPaper(drawFigures) {
  const dress = () => {
    const [page, body] = [document.documentElement.dataset, document.body.dataset];
    const [theme, light] = [page.theme, body.jpThemeLight];
    const folded = [...document.querySelectorAll("#curvlab-lesson > .curvlab-prose details:not([open])")];
    [page.theme, body.jpThemeLight] = ["light", "true"];
    for (const details of folded) details.setAttribute("open", "");
    drawFigures();
    const undress = () => {
      [page.theme, body.jpThemeLight] = [theme, light];
      for (const details of folded) details.removeAttribute("open");
    };
    addEventListener("afterprint", undress, { once: true });
  };
  addEventListener("beforeprint", dress);
}

/** A spoiler is not printed, unless what follows it would make no sense. @param {HTMLElement[]} blocks */
export function withholdSpoilers(blocks) {
  for (const [i, block] of blocks.entries()) {
    const introduced = block.matches(":has(> h2:first-child)") ? ".curvlab-output" : ".curvlab-figure";
    const needed = block.matches(".curvlab-prose") && blocks[i + 1]?.matches(introduced);
    block.toggleAttribute("data-withheld", "spoiler" in block.dataset && !needed);
  }
}
