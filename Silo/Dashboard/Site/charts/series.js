// One series: its history, its seasons, and what was and is forecast of it.
import { empty, hint, more, notes, table } from "../dom.js";
import * as words from "../words.js";
import { timeline } from "./axes.js";
import { plot } from "./plot.js";

const horizonsShown = 4, fewestRowsShown = 48, testRowsShown = 400, fewestStepsMarked = 4;

/** @param {SeriesHistory} history @param {(firstRow: number, lastRow: number) => void} zoomed */
export function historyChart(history, zoomed) {
  const { points } = history;
  return !points.some((point) => point.value !== null) ? empty("There are no values in these rows.") : plot({
    name: `The history of ${words.series(history)}`,
    ...timeline(points),
    height: 240,
    lines: [{ label: history.series, color: "history", width: points.length > 600 ? 1 : 1.4, values: points.map((point) => point.value) }],
    zoomed: (first, last) => zoomed(points[first].row, points[last].row),
  });
}

/** @param {Seasons} seasons */
export const autocorrelationChart = ({ autocorrelation, periods }) => plot({
  name: "Autocorrelation by lag",
  x: { label: "lag", isWhole: true },
  at: [...autocorrelation.keys()],
  lines: [{ label: "correlation", color: "accent", kind: autocorrelation.length > 120 ? undefined : "bars", values: autocorrelation }],
  marks: periods.map((period) => ({ at: period, label: `${period}` })),
});

/** @param {Seasons} seasons */
export const spectrumChart = ({ spectrum, periods }) => plot({
  name: "Amplitude by period",
  x: { label: "period in rows", isLogarithmic: true },
  y: { fromZero: true },
  at: spectrum.map((point) => point.period),
  lines: [{ label: "amplitude", color: "accent", values: spectrum.map((point) => point.amplitude) }],
  marks: periods.map((period) => ({ at: period, label: `${period}` })),
});

/** @param {SeriesHistory} history Up to the forecast's origin. @param {ForecastPoint[]} forecast */
export function forecastChart(history, forecast) {
  const past = history.points.slice(-Math.max(fewestRowsShown, horizonsShown * forecast[forecast.length - 1].step));
  const origin = past[past.length - 1];
  const { x, at } = timeline([...past, ...forecast.map((point) => ({ row: origin.row + point.step, time: point.time }))]);
  const levels = Object.keys(forecast[0]).filter((key) => /^lo\d/.test(key)).map((key) => Number(key.slice(2))).sort((a, b) => a - b);

  // The forecast and its bands open from the last value, which also gives a single step some width.
  const ahead = (/** @type {(point: ForecastPoint) => number} */ value) =>
    [...past.map((point) => (point === origin ? point.value ?? undefined : undefined)), ...forecast.map(value)];
  const bands = levels.toReversed().map((level, i) => ({
    label: `${level}% interval`,
    color: i === 0 ? "outer-band" : "band",
    values: ahead((point) => point[`hi${level}`]),
    lower: ahead((point) => point[`lo${level}`]),
  }));
  const format = words.apart(
    forecast.flatMap((point) => [point.value, ...levels.flatMap((level) => [point[`lo${level}`], point[`hi${level}`]])]));
  const areDays = [...past.slice(-2), ...forecast].every((point) => point.time?.includes("T00:00:00"));
  return [
    plot({
      name: `The forecast of ${words.series(history)}, after its history`,
      x,
      at,
      height: 280,
      marks: [{ at: at[past.length - 1], label: "newest row" }],
      lines: [
        ...bands,
        { label: "forecast", color: "accent", width: 2, values: ahead((point) => point.value) },
        { label: "history", color: "history", values: at.map((_, i) => past[i]?.value) },
      ],
    }),
    more("The numbers", table(
      "The forecast's numbers",
      [">Step", "Time", ">Forecast", ...levels.map((level) => `>${level}% interval`)],
      forecast.map((point) => [
        `${point.step}`,
        areDays ? point.time?.slice(0, 10) : words.time(point.time),
        format(point.value),
        ...levels.map((level) => `${format(point[`lo${level}`])} to ${format(point[`hi${level}`])}`),
      ]))),
  ];
}

/** @param {TestForecasts} test */
export function testChart({ points, notes: remarks }) {
  if (points.length === 0) {
    return empty(remarks.join(" "));
  }

  const { x, at } = timeline(points);
  const isLong = points.length > 1.5 * testRowsShown;

  // Whole forecasts lie end to end, and the jump from one to the next is no part of either.
  const steps = new Set(points.flatMap((point) => point.step ?? [])).size;
  const starts = points.map((point) => (point.step === 1 && steps >= fewestStepsMarked ? point.forecast : null));
  return [
    plot({
      name: "Test forecasts over the truth",
      x,
      at,
      height: 230,
      start: isLong ? [at[at.length - testRowsShown], at[at.length - 1]] : undefined,
      describe: (i) => words.list(points[i].time ? words.time(points[i].time) : `row ${points[i].row}`, `step ${points[i].step ?? "–"}`),
      lines: [
        { label: "truth", color: "truth", width: 2, values: points.map((point) => point.truth) },
        { label: "forecast", color: "accent", values: points.map((point) => point.forecast) },
        { label: "first step", color: "accent", kind: "dots", isMinor: true, values: starts },
      ],
    }),
    hint(
      steps > 1 && `Forecasts of ${steps} steps, end to end${steps >= fewestStepsMarked ? ", each from a dot" : ""}. `,
      "The weights are those that were scored, and were trained on none of these rows. ",
      `Drag to zoom; double-click for all ${words.count(points.length, "row")}.`),
    notes(remarks),
  ];
}
