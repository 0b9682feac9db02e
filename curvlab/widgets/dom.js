// Building elements. Text only ever becomes text nodes, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} [className]
 * @param {Record<string, string | number>} [attributes]
 * @param {(Node | string)[]} children
 */
export function element(tag, className, attributes = {}, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {string} text @param {() => void} onClick @param {string} [label] if the text is a sign */
export function button(text, onClick, label) {
  const named = label ? { title: label, "aria-label": label } : undefined;
  const node = element("button", "curvlab-button", { type: "button", ...named }, text);
  node.addEventListener("click", onClick);
  return node;
}

/** Writing an unchanged text would still cost a layout. @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {number} value @param {number} [digits] @param {boolean} [extreme] whether it takes a power of ten */
export function formatNumber(value, digits = 4, extreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6)) {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "–";
  if (!extreme) return String(Number(value.toPrecision(digits))).replace("-", "−");
  const [mantissa, power] = value.toExponential(digits - 1).split("e").map(Number);
  const raised = [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("");
  return `${mantissa}·10${raised}`.replace("-", "−").replace(/^(−?)1·/, "$1");
}

/** @type {Record<string, (parts: string[]) => string>} */
const IN_A_LINE = {
  mfrac: ([above, below]) => `${above}/${below}`,
  msup: ([base, power]) => `${base}^${power}`,
  msub: ([base, index]) => `${base}_${index}`,
  msubsup: ([base, index, power]) => `${base}_${index}^${power}`,
  mroot: ([base, degree]) => `${base}^(1/${degree})`,
  msqrt: (parts) => `√${parts.length > 1 ? `(${parts.join("")})` : parts[0]}`,
};

/** MathML as one line of text. @param {Element} node @returns {string} */
function inALine(node) {
  const parts = [...node.children].map(inALine);
  const bracketed = parts.map((part) => (/^([\d.]+|.)$/u.test(part) ? part : `(${part})`));
  return IN_A_LINE[node.localName]?.(bracketed) ?? (parts.length ? parts.join("") : node.textContent ?? "");
}

/** A browser leaves formulas out of a control's name. @param {Element} root */
export function nameFormulas(root) {
  for (const math of root.querySelectorAll(":is(button, summary, a) math")) math.setAttribute("aria-label", inALine(math));
}

/** The nearest match at or above an event's target. @param {Event} event @param {string} selector */
export function hit({ target }, selector) {
  return target instanceof Element ? /** @type {HTMLElement | null} */ (target.closest(selector)) : null;
}

/** JupyterLab takes Enter and the arrows, unless the focused element says otherwise. @param {Element} root */
export function keepKeys(root) {
  root.addEventListener("focusin", (event) => hit(event, "*")?.setAttribute("data-lm-suppress-shortcuts", "true"));
}

/** Call `listener` on an event of the model, for as long as `signal` lasts.
 * @param {Model} model @param {string} event @param {(...parts: any[]) => void} listener @param {AbortSignal} signal */
export function follow(model, event, listener, signal) {
  model.on(event, listener);
  signal.addEventListener("abort", () => model.off(event, listener));
}

/** A module for anywidget. @param {(model: Model, el: HTMLElement, signal: AbortSignal) => void} draw */
export function widget(draw) {
  return {
    /** @param {{model: Model, el: HTMLElement}} view */
    render({ model, el }) {
      const life = new AbortController();
      draw(model, el, life.signal);
      return () => life.abort();
    },
  };
}
