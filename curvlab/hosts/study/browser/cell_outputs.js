// A widget whose kernel has gone gives way to its still picture.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const SOLVED = "application/vnd.curvlab.solved+json"; // as in output_metadata.py

/** @param {Cell} cell @returns {Untyped[]} */
const outputsOf = ({ model: { outputs } }) => Array.from({ length: outputs?.length ?? 0 }, (_, i) => outputs.get(i));

/** @param {Cell} cell @returns {string[]} the ids of the widgets that it shows */
export function widgetsOf(cell) {
  return outputsOf(cell).flatMap((output) => output.data[WIDGET]?.model_id ?? []);
}

/** @param {Cell} cell @returns {string[]} the keys of the coding exercises that were solved when it last ran */
export function solvedIn(cell) {
  return outputsOf(cell).flatMap((output) => output.data[SOLVED]?.key ?? []);
}

/** A still is Markdown or a picture, with a widget's name as its text. @param {Cell} cell */
export function stillOf(cell) {
  const names = outputsOf(cell).filter(({ data }) => !data[WIDGET]).map(({ data }) => String(data["text/plain"]));
  return names.find((name) => /^<(?!Figure size|IPython)[A-Z][^\n]*>$/.test(name));
}

/** @param {Cell} cell @param {(id: string) => boolean} isDead @returns {boolean} whether any was */
export function removeDeadWidgets(cell, isDead) {
  let any = false;
  for (const [i, output] of outputsOf(cell).entries()) {
    if (!output.data[WIDGET] || !isDead(output.data[WIDGET].model_id)) continue;
    const saved = output.toJSON();
    delete saved.data[WIDGET];
    cell.model.outputs.set(i, saved);
    any = true;
  }
  if (any) cell.model.executionCount = null;
  return any;
}
