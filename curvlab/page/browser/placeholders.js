// Until Python is ready each card has a placeholder. An answer given to that is passed on to the card.
import { element, hit } from "../../widgets/dom.js";
import { pageWork, part, until } from "./elements.js";

const WORKS_ALREADY = "input, summary, .curvlab-transport, .curvlab-swap, .curvlab-options, .curvlab-entry";
const ANSWERING = ".curvlab-options button, .curvlab-entry button";

export function answerEarlyClicks() {
  const lesson = part("#curvlab-lesson");
  const takeDown = new MutationObserver(() => {
    for (const placeholder of lesson.querySelectorAll(".curvlab-placeholder:has(~ * .curvlab-exercise)")) handOver(placeholder);
    if (!lesson.querySelector(".curvlab-placeholder")) takeDown.disconnect();
  });
  takeDown.observe(lesson, { childList: true, subtree: true });
  for (const placeholder of lesson.querySelectorAll(".curvlab-placeholder")) takeAnswers(placeholder);

  let showing = 0;
  lesson.addEventListener("pointerdown", (event) => {
    if (!hit(event, ".curvlab-placeholder, .curvlab-recording") || hit(event, WORKS_ALREADY)) return;
    const notice = part("#curvlab-gone").hidden ? part("#curvlab-wait") : part("#curvlab-gone");
    notice.animate({ opacity: [0.2, 1] }, 400);
    if (notice.id !== "curvlab-wait") return;
    notice.hidden = false;
    clearTimeout(showing);
    showing = setTimeout(() => (notice.hidden = true), 2500);
  });
}

/** The button that was pressed last is marked with `data-given`. @param {Element} placeholder */
function takeAnswers(placeholder) {
  const [buttons, input] = [[...placeholder.querySelectorAll(ANSWERING)], placeholder.querySelector("input")];
  const note = element("div", "curvlab-remark", { role: "status" });
  /** @param {Element} [pressed] */
  const give = (pressed) => {
    for (const each of buttons) {
      each.toggleAttribute("data-given", each === pressed);
      if (!input) each.ariaPressed = String(each === pressed);
    }
    const words = part("#curvlab-gone").hidden ? "It will be checked as soon as Python is ready." : "It cannot be checked until Python runs.";
    note.textContent = pressed ? words : "";
    placeholder.querySelector(".curvlab-actions")?.before(note);
  };
  for (const each of buttons) each.addEventListener("click", () => give(each));
  if (!input) return;
  const key = placeholder.parentElement?.dataset.key ?? "";
  input.value = pageWork().latest(key, "draft")?.value ?? "";
  input.onkeydown = (event) => void (event.key === "Enter" && give(buttons[0]));
  input.oninput = () => {
    pageWork().note(key, "draft", input.value);
    give();
  };
}

/** @param {Element} placeholder */
async function handOver(placeholder) {
  const block = /** @type {HTMLElement} */ (placeholder.parentElement);
  const given = [...placeholder.querySelectorAll(ANSWERING)].findIndex((each) => each.hasAttribute("data-given"));
  const typed = placeholder.querySelector("input");
  const wasTyping = typed === document.activeElement;
  placeholder.remove();
  const input = block.querySelector("input");
  if (input && typed?.value) input.value = typed.value;
  if (wasTyping) input?.focus({ preventScroll: true });
  if (given < 0) return;
  await until(() => pageWork().isSynced); // or the stored work would replace this answer's verdict
  /** @type {HTMLElement} */ (block.querySelectorAll(ANSWERING)[given]).click();
}
