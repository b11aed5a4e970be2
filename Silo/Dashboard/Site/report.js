// The page that 'almanac forecast --report' writes. Its facts are in the page, and it calls no server.
import { forecastChart, testChart } from "./charts/series.js";
import { card, field, fill, h, heading, hint, notes, select } from "./dom.js";
import { attentionCards, errorCards, membersCard, scores } from "./panels/explanation.js";
import { fileReport } from "./panels/file.js";
import { leaderboard } from "./panels/leaderboard.js";
import * as words from "./words.js";

/** @type {ReportFacts} */
const facts = JSON.parse(document.getElementById("facts")?.textContent ?? "");
const { explanation, leaderboard: board, series } = facts;
const [forecast, test] = [h("div"), h("div")];

/** @param {string} position */
function show(position) {
  const chosen = series[Number(position)];
  fill(forecast, forecastChart(chosen.history, chosen.forecast));
  fill(test, testChart(chosen.test));
}

const picker = series.length > 1 && field("Series", select(series.map((one, i) => [`${i}`, words.series(one.history)]), "0", show));
document.title = `Forecast of ${board.dataset}`;
show("0");
document.body.append(h("main", {},
  heading(null, document.title, `Almanac ran ${words.count(board.total, "trial")} at forecasting ${words.horizon(board.setup)}. ` +
    `The winner is ${words.trial(explanation.model)}.`),
  scores(explanation.model, explanation.baseline, explanation.setup),
  h("div", "cards",
    card("Forecast", { wide: true, tools: picker }, forecast, notes(facts.notes)),
    card("Test forecasts", { wide: true }, test),
    errorCards(explanation, series.length > 1 ? "all series" : series[0].history.series),
    membersCard(explanation),
    attentionCards(explanation, series[0].history),
    card("Leaderboard", { wide: true }, leaderboard(board), notes(explanation.notes),
      board.rows.length < board.total && hint(`The best few and each model's best, of ${words.count(board.total, "trial")}.`)),
    card("How the file was read", { wide: true }, fileReport(facts.file)))));
