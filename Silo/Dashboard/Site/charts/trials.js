// A search's trials: how they learned, and what each parameter did to their scores.
import { h } from "../dom.js";
import * as words from "../words.js";
import { spans } from "./axes.js";
import { plot } from "./plot.js";

const colors = ["accent", "warm", "green", "violet", "rose"];
const goldenShare = 0.618034, mostNamed = 6;

/** The running and the best are in colour. @param {Curve[]} curves The best first. @param {string} metric */
export function learningCurves(curves, metric) {
  const at = [...new Set(curves.flatMap((curve) => curve.epochs.map((point) => point.epoch)))].sort((a, b) => a - b);
  const lines = curves.toSorted((a, b) => Number(b.state === "running") - Number(a.state === "running")).map((curve, i) => {
    const scores = new Map(curve.epochs.map((point) => [point.epoch, point.validation]));
    const isMinor = i >= colors.length;
    return {
      label: `#${curve.number} ${words.trial(curve)}${curve.state === "running" ? " (running)" : ""}`,
      color: colors[i] ?? "faint",
      width: isMinor ? 1 : 1.8,
      isMinor,
      values: at.map((epoch) => scores.get(epoch)),
    };
  });
  return plot({
    name: `Validation ${metric} by epoch`,
    x: { label: "epoch", isWhole: true },
    y: { isLogarithmic: spans(lines.flatMap((line) => line.values.filter((value) => value != null)), 10) },
    at,
    height: 240,
    hasLegend: true,
    lines: lines.toReversed(),
  });
}

/** @param {ModelTrials} trials @param {string} metric */
export const parameterCharts = (trials, metric) =>
  h("div", "multiples", Object.entries(trials.parameters).map(([name, values]) => {
    const tried = [...values.keys()].filter((i) => values[i] !== null);
    const numbers = values.filter((value) => typeof value === "number");
    const distinct = [...new Set(tried.map((i) => `${values[i]}`))];
    const names = numbers.length === tried.length && distinct.length > mostNamed
      ? undefined
      : distinct.sort((a, b) => Number(a) - Number(b) || a.localeCompare(b));

    // Trials that share a value are spread sideways, so that they do not hide each other.
    const spread = Math.min(0.6, 0.05 * (tried.length / distinct.length - 1));
    const x = (/** @type {number} */ i) =>
      (names ? names.indexOf(`${values[i]}`) + spread * (((0.5 + i * goldenShare) % 1) - 0.5) : Number(values[i]));
    const order = tried.sort((a, b) => x(a) - x(b));
    return plot({
      name: `Validation ${metric} of ${trials.model} by ${name}`,
      x: { label: name, names, isLogarithmic: !names && spans(numbers, 30), isWhole: numbers.every(Number.isInteger) },
      y: { isLogarithmic: spans(trials.validation, 10) },
      at: order.map(x),
      describe: (i) => `#${trials.numbers[order[i]]} ${name}=${values[order[i]]}`,
      lines: [
        { label: metric, color: "dot", kind: "dots", values: order.map((i) => trials.validation[i]) },
        { label: "best", color: "warm", kind: "dots", isMinor: true, values: order.map((i) => (i === 0 ? trials.validation[0] : null)) },
      ],
    });
  }));
