// The step rule as a formula, with the numbers of the step on show.
import { element, formatNumber, setText } from "../dom.js";
import { iterate } from "./results_legend.js";

/** @type {(inside: string) => string} */
const bars = (inside) => `<mrow><mi>|</mi>${inside}<mi>|</mi></mrow>`;
const STEP = '<msub><mi>λ</mi><mn data-shows="n"></mn></msub><mo>=</mo>';
/** @type {Record<string, string>} */
const FORMULAS = {
  fixed: `${STEP}<mi>λ</mi><mo>=</mo><mn data-shows="step"></mn>`,
  curvature: `${STEP}
    <mfrac>
      <mrow><mi>h</mi><mspace width="0.17em"/>
        <msup>${bars("<mi>g</mi>")}<mrow><mi>p</mi><mo lspace="0" rspace="0">−</mo><mn>2</mn></mrow></msup></mrow>
      ${bars("<mi>κ</mi>")}
    </mfrac><mo>=</mo>
    <mfrac>
      <mrow><mn data-shows="h"></mn><mo>×</mo><msup><mn data-shows="slope"></mn><mn data-shows="power"></mn></msup></mrow>
      <mn data-shows="curvature"></mn>
    </mfrac><mo>=</mo><mn data-shows="step"></mn>`,
};

export class Rule {
  constructor() {
    this.name = element("b");
    this.formula = element("span");
    this.node = element("div", "curvlab-rule", { hidden: "" }, this.name, this.formula);
    this.kind = this.method = "";
  }

  /** It follows the method that was last pointed at. @param {Moment} moment */
  draw({ picture, theme, step, lit }) {
    const lines = picture.lines.filter(({ rule, method }) => rule && picture.iterates[method].rows > 1);
    const line = [lit, this.method].map((name) => lines.find(({ method }) => method === name)).find(Boolean) ?? lines[0];
    setText(this.name, line?.label ?? "");
    if (this.kind !== (line?.rule ?? "")) {
      this.kind = line?.rule ?? "";
      this.formula.innerHTML = line ? `<math displaystyle="true">${FORMULAS[line.rule]}</math>` : "";
    }
    if (!line) return;
    if (line.method === lit) this.method = lit;
    this.name.style.color = theme.styles[line.style].colour;
    const table = picture.iterates[line.method];
    const n = Math.min(Math.floor(step ?? 0), table.rows - 2);
    /** @type {Record<string, any>} */
    const values = { ...iterate(table, n), n, h: picture.h, power: picture.p - 2 };
    for (const slot of this.formula.querySelectorAll("[data-shows]")) {
      const name = slot.getAttribute("data-shows") ?? "";
      const text = formatNumber(values[name], name === "n" ? 5 : 3);
      setText(slot, name === "slope" ? `(${text})` : text);
    }
  }
}
