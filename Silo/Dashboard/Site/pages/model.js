import { datasetPath, get, searchPath } from "../api.js";
import { reach } from "../charts/attention.js";
import { forecastChart, testChart } from "../charts/series.js";
import { badge, card, field, fill, h, heading, link, notes, select, slot } from "../dom.js";
import { championButtons } from "../panels/champions.js";
import { attentionCards, errorCards, liveCard, membersCard, scores } from "../panels/explanation.js";
import { seriesPicker } from "../panels/picker.js";
import { isOpen } from "../panels/searches.js";
import * as places from "../places.js";
import * as words from "../words.js";

const mostPoints = 100_000;

/** A search's winner, or without one in the address the champion. @param {Visit} visit @param {string} name */
export async function modelPage(visit, name) {
  const { signal, query } = visit;
  const path = datasetPath(name);
  /** @type {[Dataset, Page<Champion>]} */
  const [dataset, champions] = await Promise.all([get(path, {}, signal), get(`${path}/champions`, {}, signal)]);
  const search = query.get("search") ?? /** @type {Champion} */ (await get(`${path}/champion`, {}, signal)).model.search;
  /** @type {[Search, Leaderboard]} */
  const [status, { best, baseline, setup }] =
    await Promise.all([get(searchPath(search), {}, signal), get(`${path}/leaderboard`, { search, limit: 1 }, signal)]);
  if (!best) {
    throw new Error(`Search ${search} has no model: none of its trials is done.`);
  }

  const [forecast, test, why] = [slot(), slot(), slot("Finding out what matters…")];
  const stepPicker = h("div");
  why.classList.add("contents");

  /** @param {SeriesChoice} choice @param {number} rows @returns {Promise<SeriesHistory>} */
  async function newest(choice, rows) {
    /** @type {SeriesHistory} */
    const all = await get(`${path}/history`, { ...choice, points: 5 }, signal);
    return get(`${path}/history`, { ...choice, from: Math.max(0, all.rows - rows), points: mostPoints }, signal);
  }

  /** @param {SeriesChoice} choice */
  function show(choice) {
    const asked = { search, groups: choice.group, series: choice.series };
    forecast.load(async () => {
      /** @type {[Forecast, SeriesHistory]} */
      const [answer, history] = await Promise.all([get(`${path}/forecast`, asked, signal), newest(choice, 48 + 4 * setup.horizon)]);
      return [forecastChart(history, answer.points), notes(answer.notes)];
    });

    const showTest = (step = "") =>
      test.load(async () => testChart(await get(`${path}/test-forecasts`, { search, ...choice, step: step || null }, signal)));
    const steps = Array.from({ length: setup.horizon }, (_, i) => /** @type {[string, string]} */ ([`${i + 1}`, `Step ${i + 1} only`]));
    fill(stepPicker, !setup.lastStepOnly && setup.horizon > 1 && field("Show", select([["", "Whole forecasts"], ...steps], "", showTest)));
    showTest();

    why.load(async () => {
      /** @type {Explanation} */
      const explanation = await get(`${path}/explanation`, asked, signal);
      return [
        explanation.attention.length > 0 && attentionCards(explanation, await newest(choice, reach(explanation.attention))),
        errorCards(explanation, choice.series),
        liveCard(explanation),
        membersCard(explanation),
        aboutCard(explanation),
      ];
    });
  }

  const champion = champions.items.find((one) => one.model.search === search);
  const tools = await seriesPicker(visit, dataset, dataset.columns.filter((column) => column.role === "target"), show);
  const standing = champion
    ? badge(champion.pinned ? "pinned champion" : "champion", "done")
    : isOpen(status) && badge("best so far", "running");
  return [
    heading(
      [link(places.home, "Datasets"), link(places.dataset(name), name), link(places.search(search), `Search ${search}`)],
      [best.model, " ", standing],
      words.list(best.label, `forecasts ${words.horizon(setup)}`, `data version ${setup.dataVersion}`),
      !isOpen(status) && championButtons(name, search, champion, (winner) => places.go(places.model(name, winner.model.search)))),
    scores(best, baseline, setup),
    h("div", "cards",
      card("Forecast", { wide: true, tools }, forecast), card("Test forecasts", { wide: true, tools: stepPicker }, test), why),
  ];
}

/** @param {Explanation} explanation */
function aboutCard({ model, notes: remarks }) {
  const parameters = Object.entries(model.parameters).map(([key, value]) => h("div", {}, h("dt", {}, key), h("dd", {}, `${value}`)));
  return parameters.length + remarks.length > 0 && card("How it was made", {},
    notes(remarks), parameters.length > 0 && h("dl", "parameters", parameters));
}
