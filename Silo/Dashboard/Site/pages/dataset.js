import { datasetPath, get, post, repeat, send } from "../api.js";
import { autocorrelationChart, historyChart, spectrumChart } from "../charts/series.js";
import { ask, button, fileButton, pager } from "../controls.js";
import { card, empty, h, heading, hint, link, notes, slot } from "../dom.js";
import { championTable } from "../panels/champions.js";
import { searchForm } from "../panels/new-search.js";
import { seriesPicker } from "../panels/picker.js";
import { isOpen, searchTable } from "../panels/searches.js";
import * as places from "../places.js";
import * as words from "../words.js";

const searchesShown = 10;

/** @param {Visit} visit @param {string} name */
export async function datasetPage(visit, name) {
  const { signal } = visit;
  const path = datasetPath(name);
  /** @type {[Dataset, Page<ModelInfo>, Page<Champion>]} */
  const [dataset, catalogue, reigning] =
    await Promise.all([get(path, {}, signal), get("models", {}, signal), get(`${path}/champions`, {}, signal)]);
  const having = (/** @type {string} */ role, /** @type {string} */ noun) => {
    const { length } = dataset.columns.filter((column) => column.role === role);
    return length > 0 && words.count(length, noun);
  };
  const about = words.list(
    words.count(dataset.rows, "row"), dataset.groups > 1 && words.count(dataset.groups, "group"),
    having("target", "target"), having("past", "past covariate"), having("known", "known covariate"),
    dataset.step && `every ${words.step(dataset.step).replace(/^1 (\w+)$/, "$1")}`, words.span(dataset), `version ${dataset.version}`);

  async function append(/** @type {File} */ file) {
    /** @type {UploadResult} */
    const result = await post(`${path}/rows`, { query: { fileName: file.name }, file });
    await ask(`Appended ${file.name}`, [
      h("p", {}, `The dataset now has ${words.count(result.dataset.rows, "row")}, as version ${result.dataset.version}.`),
      notes(result.file.notes),
    ]);
    places.go(location.hash, signal);
  }

  async function remove() {
    if (await ask(`Delete ${name}?`, "Its rows, searches and models are deleted for good.", "Delete dataset")) {
      await send("DELETE", path, { query: { uploadId: dataset.uploadId } });
      places.go(places.home, signal);
    }
  }

  const { champions, searches } = activity(visit, name);
  return [
    heading(link(places.home, "Datasets"), name, about, fileButton("Append rows", append), button("Delete", remove)),
    h("div", "cards",
      card("New search", { wide: true }, searchForm(dataset, catalogue.items, reigning.items[0]?.horizon, signal)),
      champions,
      await seriesCards(visit, dataset),
      searches),
  ];
}

/** The champions and the searches, kept fresh while a search runs. @param {Visit} visit @param {string} name */
function activity({ signal }, name) {
  const [champions, searches] = [slot(), slot()];
  let [offset, isBusy] = [0, false];
  /** @returns {Promise<void>} */
  const showChampions = () => champions.follow(
    get(`${datasetPath(name)}/champions`, {}, signal),
    (/** @type {Page<Champion>} */ { items }) => championTable(name, items, showChampions));
  /** @returns {Promise<void>} */
  const showSearches = () => searches.follow(get("searches", { dataset: name, offset, limit: searchesShown }, signal), searchList);

  /** @param {Page<Search>} page */
  function searchList({ items, nextOffset }) {
    isBusy = items.some(isOpen);
    return [
      items.length === 0 ? empty("There are none yet.") : searchTable("Newest first", items, false),
      pager("searches", offset, searchesShown, nextOffset !== null, (next) => {
        offset = next;
        return showSearches();
      }),
    ];
  }

  const show = () => showSearches().then(showChampions);
  show();
  repeat(signal, async () => isBusy && show());
  return { champions: card("Champions", { wide: true }, champions), searches: card("Searches", { wide: true }, searches) };
}

/** @param {Visit} visit @param {Dataset} dataset */
async function seriesCards(visit, dataset) {
  const path = datasetPath(dataset.name);
  const [history, autocorrelation, spectrum] = [slot(), slot(), slot()];

  /** @param {SeriesChoice} choice @param {{ from: number, until: number }} [range] */
  function show(choice, range) {
    const query = { ...choice, ...range };
    history.load(async () => {
      /** @type {SeriesHistory} */
      const rows = await get(`${path}/history`, query, visit.signal);
      return [
        historyChart(rows, (from, last) => show(choice, { from, until: last + 1 })),
        h("footer", {},
          hint(words.count(rows.rows, "row"), rows.points.length < rows.rows && ", thinned to their peaks and gaps", ". Drag to zoom."),
          range && button("Show all rows", () => show(choice))),
      ];
    });

    /** @type {Promise<Seasons>} */
    const seasons = get(`${path}/seasons`, query, visit.signal);
    /** @param {(seasons: Seasons) => Child} draw */
    const drawn = (draw) => async () =>
      ((await seasons).spectrum.length > 0 ? draw(await seasons) : empty("These rows are too few, or a straight line."));
    autocorrelation.load(drawn((found) => [autocorrelationChart(found), hint("Of the rows above, less their straight trend.")]));
    spectrum.load(drawn((found) => [
      spectrumChart(found),
      hint(found.periods.length > 0 ? `It repeats every ${found.periods.join(" and ")} rows.` : "No season stands out from the noise."),
    ]));
  }

  const tools = await seriesPicker(visit, dataset, dataset.columns.filter((column) => column.kind === "number"), show);
  return [card("History", { wide: true, tools }, history), card("Autocorrelation", {}, autocorrelation), card("Spectrum", {}, spectrum)];
}
