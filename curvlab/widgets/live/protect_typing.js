// Text boxes that hold their own against a slow kernel: the newest input wins.
// @ts-nocheck

const NATIVE = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
const isBox = (node) => node.matches("input[type=text]");

// ipywidgets rewrites a box on any news from the kernel, even under the student's fingers.
function shield(box, edited) {
  Object.defineProperty(box, "value", {
    configurable: true,
    get: NATIVE.get,
    set(text) {
      if (edited) return;
      const selected = box.selectionEnd - box.selectionStart === box.value.length;
      NATIVE.set.call(box, text);
      if (selected) box.select();
    },
  });
}

// `mustWait` says whether older input has yet to be sent.
export function mindBoxes(root, mustWait, signal) {
  const on = (kind, listener) => root.addEventListener(kind, listener, { signal, capture: true });
  const submit = (box) => box.dispatchEvent(new Event("change", { bubbles: true }));
  const waiting = new Set();
  const release = (box) => waiting.has(box) || delete box.value;

  on("focusin", ({ target }) => isBox(target) && !waiting.has(target) && shield(target, false));
  on("input", ({ target }) => isBox(target) && shield(target, true));
  on("focusout", ({ target }) => isBox(target) && release(target));
  // A press on a slider leaves the focus where it was.
  on("pointerdown", ({ target }) => {
    if (target !== document.activeElement && isBox(document.activeElement)) document.activeElement.blur();
  });
  // JupyterLab swallows the Enter that would submit a box.
  on("keydown", ({ key, target, isComposing }) => key === "Enter" && !isComposing && isBox(target) && submit(target));
  on("change", (event) => {
    const box = event.target;
    if (!isBox(box)) return;
    if (mustWait()) {
      event.stopPropagation();
      waiting.add(box);
      setTimeout(() => signal.aborted || !waiting.has(box) || submit(box), 30);
    } else {
      waiting.delete(box);
      release(box);
    }
  });
}
