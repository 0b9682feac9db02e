// Sharing a lab. The kernel writes each link, snippet and file; this hands it over.
import { button, element, follow, setText, widget } from "../dom.js";
import { snapshot } from "../live/snapshot.js";

const CHOICES = {
  link: "Copy link",
  python: "Copy as Python",
  png: "Figure as PNG",
  svg: "Figure as SVG",
  pdf: "Figure as PDF",
  gif: "Playback as GIF",
  csv: "Iterates as CSV",
};

/** Safari allows a copy only during the click, so the clipboard is at once promised the text. */
function beginCopy() {
  /** @type {(text: string | null) => void} */
  let give = () => {};
  /** @type {Promise<string>} */
  const text = new Promise((resolve, reject) => (give = (words) => (words === null ? reject() : resolve(words))));
  const write = async () => {
    if (!window.ClipboardItem) return navigator.clipboard.writeText(await text);
    const blob = text.then((words) => new Blob([words], { type: "text/plain" }));
    blob.catch(() => {}); // a refused write never looks at it
    return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
  };
  text.catch(() => {});
  return { give, succeeded: write().then(() => true, () => false) };
}

export default widget((model, el, signal) => {
  const view = Math.random().toString(36).slice(2);
  const note = element("div", "", { role: "status" });
  const copied = element("textarea", "", { readonly: "", hidden: "", "aria-label": "The copied text" });
  const say = (/** @type {string} */ words, text = "") => {
    setText(note, words);
    Object.assign(copied, { value: text, rows: Math.min(text.split("\n").length, 6), hidden: !text });
    (text ? copied : note).scrollIntoView({ block: "nearest" });
  };
  /** @type {({kind: string} & ReturnType<typeof beginCopy>) | undefined} */
  let copy;
  const buttons = Object.entries(CHOICES).map(([kind, label]) =>
    button(label, () => {
      pasted.hidden = true;
      say("Preparing…");
      if (kind === "link" || kind === "python") {
        copy?.give(null);
        copy = { kind, ...beginCopy() };
      }
      model.send({ kind, view, page: location.origin + location.pathname });
    }),
  );
  const pasted = element("textarea", "", { rows: "1", hidden: "", placeholder: "Paste a link here", "aria-label": "The link to open" });
  pasted.oninput = () => pasted.value.trim() && model.send({ kind: "open", view, link: pasted.value.slice(0, 20_000) });
  const open = button("Open a link", () => {
    say("");
    Object.assign(pasted, { value: "", hidden: false }).focus();
  });
  const choices = element("div", "curvlab-choices", {}, buttons[0], open, ...buttons.slice(1));
  el.append(element("div", "curvlab-share", {}, element("b", "", {}, "Share"), choices, pasted, note, copied));

  /** @param {Record<string, string>} reply @param {DataView<ArrayBuffer>[]} files */
  const receive = async ({ kind, text, caveat = "", problem, type, name, caption, view: asker }, [file]) => {
    if (asker !== view) return;
    if (kind === copy?.kind) copy.give(problem ? null : text);
    if (problem) return say(problem);
    const picture = caption && el.closest(".curvlab")?.querySelector(".curvlab-rooms");
    const content = picture ? await snapshot(picture, caption) : file;
    if (content) {
      const href = URL.createObjectURL(new Blob([content], { type }));
      element("a", "", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      return say(`Downloaded ${name}.`);
    }
    if (kind === "open") return say("Opened.");
    if (kind !== copy?.kind) return; // a later click has the clipboard
    if (await copy.succeeded) return say(`Copied. ${caveat}`.trim(), text);
    // Pages without HTTPS have no clipboard.
    say(`Press Ctrl-C to copy. ${caveat}`.trim(), text);
    copied.select();
  };
  follow(model, "msg:custom", receive, signal);
});
