import { badge, column, h, hint, table } from "../dom.js";
import * as words from "../words.js";

const significant = 0.05;

/** @typedef {{ order: string, descending: boolean, change: (order: string, descending: boolean) => void }} Sorting */

/** @param {Leaderboard} board @param {Sorting} [sorting] */
export function leaderboard(board, sorting) {
  const { best, baseline, comparison, setup: { metric, levels } } = board;
  const covered = levels.filter((level) => board.rows.some((row) => row.test[`coverage${level}`] != null));
  const header = (/** @type {string} */ text, /** @type {string} */ order) => (sorting ? sortable(text, order, sorting) : text);
  const headers = [
    header("?>Trial", "number"),
    header("~Model", "model"),
    "?~Parameters",
    header(">Validation", "validation"),
    header(">Test", "test"),
    ...(baseline ? [">Gain on test"] : []),
    ...covered.map((level) => `>Inside ${level}%`),
    header(">Epochs", "epochs"),
    header(">Time", "seconds"),
  ];
  const rows = board.rows.map((row) => [
    h("span", "muted", `${row.number}`),
    [
      h("strong", {}, row.model),
      row.number === best?.number && badge("best", "done"),
      row.number === baseline?.number && badge("baseline"),
      row.state !== "done" && badge(row.state),
      h("small", "on-phones", row.label),
    ],
    h("span", "muted", row.label, row.reason && h("div", {}, h("small", {}, row.reason))),
    words.score(row.validation[metric]),
    words.score(row.test[metric]),
    ...(baseline ? [h("span", Number(row.gain?.test) > 0 ? "better" : "muted", words.change(row.gain?.test))] : []),
    ...covered.map((level) => words.percent(row.test[`coverage${level}`])),
    row.epochs > 0 && `${row.epochs}`,
    words.duration(row.seconds),
  ]);
  const verdict = comparison && (comparison.pValue >= significant ? "cannot be told from"
    : comparison.leaderIsBetter ? "is better than" : "is worse than");
  return [
    table("Trials", headers, rows),
    hint(
      `Scores are ${metric.toUpperCase()}. Validation chooses the winner; test scores choose nothing.`,
      baseline && ` Gain is over ${words.trial(baseline)}, the best naive model.`,
      comparison && ` On the test part, the leader ${verdict} the runner-up ` +
        `(p ${comparison.pValue < 0.001 ? "< 0.001" : `= ${comparison.pValue.toFixed(3)}`}).`),
  ];
}

/** @param {string} text @param {string} order @param {Sorting} sorting */
function sortable(text, order, sorting) {
  const isSorted = sorting.order === order;
  const onclick = () => sorting.change(order, isSorted && !sorting.descending);
  const header = column(text, (label) => h("button", { id: `sort-${order}`, onclick }, label));
  header.ariaSort = !isSorted ? null : sorting.descending ? "descending" : "ascending";
  return header;
}
