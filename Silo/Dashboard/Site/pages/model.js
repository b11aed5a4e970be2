import { datasetPath, get, post, searchPath } from "../api.js";
import { reach } from "../charts/attention.js";
import { forecastChart, testChart } from "../charts/series.js";
import { fileButton } from "../controls.js";
import { badge, card, field, fill, h, heading, hint, link, notes, select, slot } from "../dom.js";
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

  // An imported model has no rows of its own.
  const isSearched = setup.trainingRows > 0;
  const hasSteps = isSearched && !setup.lastStepOnly && setup.horizon > 1;
  const [forecast, test, why] = [slot(), slot(), slot("Finding out what matters…")];
  const [stepPicker, futurePicker] = [h("div"), h("footer")];
  const known = dataset.columns.filter((column) => column.role === "known").map((column) => column.name);
  /** @type {File | undefined} */
  let future;
  why.classList.add("contents");

  /** @param {SeriesChoice} choice @param {number} rows @returns {Promise<SeriesHistory>} */
  async function newest(choice, rows) {
    /** @type {SeriesHistory} */
    const all = await get(`${path}/history`, { ...choice, points: 5 }, signal);
    return get(`${path}/history`, { ...choice, from: Math.max(0, all.rows - rows), points: mostPoints }, signal);
  }

  /** @param {Query} asked @returns {Promise<Forecast>} */
  function predict(asked) {
    if (!future) {
      return get(`${path}/forecast`, asked, signal);
    }

    const parts = new FormData();
    parts.set("future", future);
    return post(`${path}/forecast`, { query: asked, file: parts, signal });
  }

  /** @param {SeriesChoice} choice */
  function show(choice) {
    const asked = { search, groups: choice.group, series: choice.series };
    const showForecast = () => forecast.load(async () => {
      const [answer, history] = await Promise.all([predict({ ...asked, preview: true }), newest(choice, 48 + 4 * setup.horizon)]);
      const source = words.list(
        answer.dataVersion !== setup.dataVersion && `From data version ${answer.dataVersion}`, future && `With ${future.name}`);
      return [forecastChart(history, answer.points), source && hint(source), notes(answer.notes)];
    });
    futurePicker.hidden = known.length === 0;
    fill(futurePicker, known.length > 0 && [
      hint(`A file can give the coming values of ${known.join(", ")}, each with its time${dataset.groups > 1 ? " and group" : ""}. `,
        "It is not stored."),
      fileButton("Choose a future file", (file) => {
        future = file;
        return showForecast();
      }),
    ]);
    showForecast();

    const showTest = (step = "") =>
      test.load(async () => testChart(await get(`${path}/test-forecasts`, { search, ...choice, step: step || null }, signal)));
    const steps = Array.from({ length: setup.horizon }, (_, i) => /** @type {[string, string]} */ ([`${i + 1}`, `Step ${i + 1} only`]));
    fill(stepPicker, hasSteps && field("Show", select([["", "Whole forecasts"], ...steps], "", showTest)));
    showTest();

    why.load(async () => {
      /** @type {Explanation} */
      const explanation = await get(`${path}/explanation`, { search, ...choice }, signal);
      return [
        explanation.attention.length > 0 && attentionCards(explanation, await newest(choice, reach(explanation.attention))),
        errorCards(explanation, dataset.groups > 1 ? `${choice.series}, in all groups,` : choice.series),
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
      words.list(best.label, `forecasts ${words.horizon(setup)}`, isSearched && `searched on data version ${setup.dataVersion}`),
      !isOpen(status) && championButtons(name, search, champion, (winner) => places.go(places.model(name, winner.model.search), signal))),
    scores(best, baseline, setup),
    h("div", "cards",
      card("Forecast", { wide: true, tools }, forecast, futurePicker),
      card("Test forecasts", { wide: true, tools: stepPicker }, test),
      why),
  ];
}

/** @param {Explanation} explanation */
function aboutCard({ model, notes: remarks }) {
  const parameters = Object.entries(model.parameters).map(([key, value]) => h("div", {}, h("dt", {}, key), h("dd", {}, `${value}`)));
  return parameters.length + remarks.length > 0 && card("How it was made", { wide: true },
    notes(remarks), parameters.length > 0 && h("dl", "parameters", parameters));
}
