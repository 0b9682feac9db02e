// Where an axis has its ticks, and what they say.
import { formatNumber } from "../dom.js";

/** About `count` ticks from `low` to `high`.
 * @param {number} low @param {number} high @param {boolean} log @param {number} count */
export function ticksOf(low, high, log, count) {
  const digits = 4 + Math.max(0, Math.round(Math.log10(Math.max(-low, high) / (high - low))));
  const values = log ? logTicks(low, high, count) : multiples(low, high, count, [1, 2, 5, 10]);
  return values.map((value) => {
    const power = log && /^1\.0+e/.test(value.toExponential(6)) && (value < 0.1 || value > 100);
    return { value, text: formatNumber(value, Math.min(digits, 16), power || undefined) };
  });
}

/** Evenly spaced powers of ten, or plain numbers when less than two decades show.
 * @param {number} low @param {number} high @param {number} count */
function logTicks(low, high, count) {
  const [first, last] = [low, high].map(Math.log10);
  if (last - first < 0.7) return multiples(low, high, count, [1, 2, 5, 10]);
  if (last - first >= 2) return multiples(first, last, count + 1, [1, 2, 3, 4, 5, 10], 1).map((power) => Number(`1e${Math.round(power)}`));
  const decades = [0, 1, 2].map((more) => Math.floor(first) + more);
  const all = decades.flatMap((power) => [1, 2, 5].map((mantissa) => Number(`${mantissa}e${power}`)));
  return all.filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

/** The multiples of the smallest round step that needs at most `count` intervals. There are at least two.
 * @param {number} low @param {number} high @param {number} count @param {number[]} mantissas @returns {number[]} */
function multiples(low, high, count, mantissas, least = 0) {
  const wanted = Math.max((high - low) / count, least);
  const unit = 10 ** Math.floor(Math.log10(wanted));
  const step = unit * (mantissas.find((mantissa) => mantissa * unit >= wanted * (1 - 1e-9)) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  if (last <= first && count < 12) return multiples(low, high, count + 1, mantissas, least);
  return Array.from({ length: Math.min(last - first + 1, 40) }, (_, i) => (first + i) * step + 0);
}
