// Where a network looked: over the history, at named things, or at periods.
import { h, hint } from "../dom.js";
import * as words from "../words.js";
import { timeline } from "./axes.js";
import { bars } from "./bars.js";
import { plot } from "./plot.js";

const labelsShown = 10, mostBlocksMarked = 8;

/** The rows of history that the layers look at. @param {Attention[]} layers */
export const reach = (layers) =>
  1 + layers.flatMap((layer) => layer.weights).reduce((oldest, point) => Math.max(oldest, point.fromLag ?? 0), 0);

/** @param {Attention} layer @param {SeriesHistory} history Up to the newest row. */
export function attentionChart(layer, history) {
  const [first] = layer.weights;
  return first.period !== null ? spectra(layer) : first.fromLag !== null ? overHistory(layer, history) : byLabel(layer);
}

/** @param {Attention} layer @param {SeriesHistory} history */
function overHistory(layer, history) {
  const newest = history.points[history.points.length - 1].row;
  const rows = reach([layer]);
  const points = history.points.filter((point) => newest - point.row < rows);
  const weights = points.map(({ row }) =>
    layer.weights.find(({ fromLag, toLag }) => newest - row <= Number(fromLag) && newest - row >= Number(toLag))?.weight);
  const { x, at } = timeline(points);
  const blocks = layer.weights.length <= mostBlocksMarked ? layer.weights : [];
  return [
    plot({
      name: `Attention over the history of ${words.series(history)}`,
      x,
      at,
      marks: blocks.map((block) => ({ at: at[at.length - 1 - Number(block.toLag)], label: block.weight.toFixed(2) })),
      describe: (i) => words.list(points[i].time && words.time(points[i].time), `lag ${newest - points[i].row}`),
      lines: [
        { label: "attention", color: "shade", kind: "shade", values: weights },
        { label: history.series, color: "history", values: points.map((point) => point.value) },
      ],
    }),
    hint(`For the newest forecast. The largest weight is ${words.number(Math.max(...layer.weights.map((point) => point.weight)))}.`),
  ];
}

/** @param {Attention} layer */
function spectra(layer) {
  const points = layer.weights.toReversed();
  const relative = (/** @type {number[]} */ values, top = Math.max(...values)) => values.map((value) => (top > 0 ? value / top : null));
  return [
    plot({
      name: "The filters' spectrum beside the data's",
      x: { label: "period in rows", isLogarithmic: true },
      y: { fromZero: true },
      at: points.map((point) => Number(point.period)),
      lines: [
        { label: "data", color: "history", values: relative(points.map((point) => point.dataAmplitude ?? 0)) },
        { label: "filters", color: "warm", width: 1.8, values: relative(points.map((point) => point.weight)) },
      ],
    }),
    hint("Each as a share of its own peak. Filters that have learned the data's seasons peak where it does."),
  ];
}

/** @param {Attention} layer */
function byLabel(layer) {
  const largest = layer.weights.toSorted((a, b) => b.weight - a.weight).slice(0, labelsShown);
  return h("div", {},
    bars(layer.name, largest.map((point) => ({ label: point.label ?? "", value: point.weight, text: point.weight.toFixed(3) }))),
    layer.weights.length > labelsShown && hint(`The largest of ${layer.weights.length}, for the newest forecast.`));
}
