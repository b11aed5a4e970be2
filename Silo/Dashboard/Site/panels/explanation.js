// What is known of a model, as the model page and the report both show it.
import { attentionChart } from "../charts/attention.js";
import { timeline } from "../charts/axes.js";
import { bars } from "../charts/bars.js";
import { plot } from "../charts/plot.js";
import { card, empty, h, hint, stats } from "../dom.js";
import * as words from "../words.js";

const columnsShown = 14;

/** @param {Trial} model @param {Trial | null} baseline @param {Setup} setup */
export function scores(model, baseline, { metric, levels }) {
  const name = metric.toUpperCase();
  return model.test[metric] !== undefined && stats([
    [`Validation ${name}`, words.score(model.validation[metric]), "ranks the trials"],
    [`Test ${name}`, words.score(model.test[metric]), "on held-out rows"],
    baseline !== null && (baseline.number === model.number
      ? ["Gain on test", "–", "it is the baseline"]
      : ["Gain on test", words.change(model.gain?.test), `over ${words.trial(baseline)}`]),
    metric !== "mae" && ["Test MAE", words.score(model.test.mae), "over all series"],
    ...levels.filter((level) => model.test[`coverage${level}`] != null).map((level) =>
      /** @type {[string, string, string]} */ ([`Inside ${level}%`, words.percent(model.test[`coverage${level}`]), "of test values"])),
  ]);
}

/** @param {Explanation} explanation @param {string} subject The series whose errors count towards importance. */
export function errorCards(explanation, subject) {
  const { importance } = explanation;
  if (!importance) {
    return stepsCard(explanation);
  }

  // A short list of columns leaves room under it.
  const [columns, lags] = importanceCards(importance, subject);
  return importance.lags.length - importance.columns.length >= 8
    ? [h("div", "stack", columns, stepsCard(explanation, 140)), lags]
    : [columns, lags, stepsCard(explanation)];
}

/** @param {Importance} importance @param {string} subject */
function importanceCards(importance, subject) {
  // A share of next to no error would say nothing.
  const isExact = importance.error < 1e-6;
  const row = (/** @type {Rise} */ { rise, standardError }) => ({
    value: rise,
    text: isExact ? words.number(rise) : words.change(rise / importance.error),
    isFaint: rise <= 2 * standardError,
  });
  const columns = importance.columns.slice(0, columnsShown).map((column) => ({
    ...row(column),
    label: column.columns.length === 1 ? column.columns[0] : `${column.columns[0]} … ${column.columns.at(-1)}`,
    remark: words.list(column.columns.length > 1 && `(${column.columns.length})`, column.role !== "target" && column.role),
  }));
  const lags = importance.lags.map((band) => ({
    ...row(band),
    label: band.fromLag < 0 ? "known future" : band.fromLag === band.toLag ? `lag ${band.toLag}` : `lags ${band.toLag}–${band.fromLag}`,
  }));
  return [
    card("Columns that matter", {}, bars("Rise in error by column", columns), hint(
      `How much the error on ${subject} rises when a column is swapped for another time's, over `,
      `${words.count(importance.origins, importance.heldOut ? "test origin" : "recent origin")}. Grey rises may be chance.`,
      importance.columns.length > columnsShown && ` ${importance.columns.length - columnsShown} smaller ones are left out.`)),
    card("Lags that matter", {}, bars("Rise in error by lag", lags),
      hint("The same for some rows of all columns. Lag 0 is the newest row.")),
  ];
}

/** @param {Explanation} explanation @param {number} [height] */
function stepsCard({ model, baseline }, height) {
  const { steps } = model;
  if (!steps) {
    return null;
  }

  const naive = baseline?.steps && baseline.number !== model.number
    && { label: `MAE of ${baseline.model}`, color: "truth", values: baseline.steps.map((step) => step.mae) };
  const lines = [
    ...(naive ? [naive] : []),
    { label: "RMSE", color: "violet", values: steps.map((step) => step.rmse) },
    { label: "MAE", color: "accent", width: 2, values: steps.map((step) => step.mae) },
  ];
  const name = "Test error by forecast step";
  return card("Test error by step", { tools: h("small", {}, "over all series") }, steps.length > 1
    ? plot({ name, x: { label: "step", isWhole: true }, y: { fromZero: true }, at: steps.map((step) => step.step), lines, height })
    : bars(name, lines.toReversed().map(({ label, values: [error] }) => ({ label, value: error ?? 0, text: words.score(error) }))));
}

/** @param {Explanation} explanation */
export function liveCard({ live }) {
  if (!live) {
    return card("Live error", {}, empty("No served forecast has met its truth yet. Each is scored as its rows are appended."));
  }

  const { errors, origins } = live;
  return card("Live error", { tools: h("small", {}, "over all series, by origin") },
    plot({
      name: "The error of served forecasts by origin",
      ...timeline(origins.map((origin) => ({ row: origin.index, time: origin.time }))),
      y: { fromZero: true },
      lines: [
        { label: "RMSE", color: "violet", values: origins.map((origin) => origin.errors.rmse) },
        { label: "MAE", color: "accent", width: 2, values: origins.map((origin) => origin.errors.mae) },
      ],
    }),
    hint(words.list(
      `MAE ${words.score(errors.mae)} over ${words.count(errors.values, "value")}`,
      errors.drift !== null && `drift ${errors.drift.toFixed(2)} (1 is as when tested)`,
      ...Object.entries(errors.coverage).map(([key, share]) => `${words.percent(share)} inside ${key.replace("coverage", "")}%`))));
}

/** @param {Explanation} explanation @param {SeriesHistory} history */
export const attentionCards = ({ attention }, history) => attention.filter((layer) => layer.weights.length > 0).map((layer) =>
  card(`Attention: ${layer.name}`, { wide: layer.weights[0].fromLag !== null }, attentionChart(layer, history)));

/** @param {Explanation} explanation */
export const membersCard = ({ model: { members } }) => members && card("Members of the ensemble", {}, bars(
  "Shares",
  members.map((member) => ({ label: member.model, remark: member.label, value: member.share, text: words.percent(member.share) }))));
