// What an axis means: where its values lie, where its ticks are, and how both are written.
import * as words from "../words.js";

/**
 * @typedef {object} Axis
 * @property {string} [label]
 * @property {boolean} [isTime] Values are seconds since 1970 on the data's own clock.
 * @property {boolean} [isWhole]
 * @property {boolean} [isLogarithmic]
 * @property {string[]} [names] Values are positions among these.
 * @property {boolean} [fromZero]
 */

const wholeSteps = [1, 2, 3, 6, 12, 24, ...[1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) => [5, 10, 20].map((size) => size * 10 ** power))];
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });

/** @param {Axis} axis @param {number} value */
export const place = (axis, value) => (axis.isLogarithmic ? Math.log10(value) : value);

/** @param {Axis} axis @param {number} value */
export const spell = (axis, value) =>
  axis.isTime ? words.time(new Date(1000 * value).toISOString().replace(/(\.000)?Z$/, ""))
    : `${axis.label ?? ""} ${axis.names?.[Math.round(value)] ?? words.number(value)}`;

/** Whether values span so many magnitudes that an even axis would hide most. @param {number[]} values @param {number} ratio */
export function spans(values, ratio) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && values.some((value) => value >= ratio * least);
}

/**
 * The axis of some rows: their times, or their numbers where there are none.
 * @param {{ row: number, time: Time }[]} points
 * @returns {{ x: Axis, at: number[] }}
 */
export function timeline(points) {
  if (!points[0]?.time) {
    return { x: { label: "row", isWhole: true }, at: points.map((point) => point.row) };
  }

  // The hour that a change of the clocks repeats must not run backwards.
  let latest = -Infinity;
  const seconds = (/** @type {Time} */ time) => Date.parse(`${time?.replace(/[+-]\d\d:\d\d$/, "")}Z`) / 1000;
  return { x: { isTime: true }, at: points.map((point) => (latest = Math.max(latest, seconds(point.time)))) };
}

/** @param {Axis} axis @returns {import("../uplot/uPlot.esm.js").Axis} */
export function ticks(axis) {
  const { names } = axis;
  if (axis.isTime) {
    return {
      space: 76,
      values: [
        [360 * 86400, "{YYYY}", null, null, null, null, null, null, 1],
        [28 * 86400, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
        [86400, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
        [60, "{HH}:{mm}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
        [0.001, "{HH}:{mm}:{ss}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
      ],
    };
  }

  if (names) {
    return { splits: () => names.map((_, i) => i), values: () => names };
  }

  const written = (/** @type {number} */ value) =>
    Math.abs(value) >= 1e6 ? compact.format(value) : value.toLocaleString("en", { maximumSignificantDigits: 8 });
  return axis.isLogarithmic
    ? { splits: (_plot, _axis, min, max) => powers(min, max), values: (_, splits) => splits.map((split) => written(10 ** split)) }
    : { values: (_, splits) => splits.map(written), ...(axis.isWhole ? { incrs: wholeSteps } : {}) };
}

/** @param {number} min @param {number} max */
function powers(min, max) {
  const [width, first] = [max - min, Math.floor(min)];
  const sizes = width > 3.5 ? [1] : width > 2.2 ? [1, 3] : [1, 2, 5];
  return Array.from({ length: Math.ceil(max) - first + 1 }, (_, i) => first + i)
    .filter((power) => power % Math.ceil(width / 7 || 1) === 0)
    .flatMap((power) => sizes.map((size) => power + Math.log10(size)))
    .filter((split) => split >= min && split <= max);
}
