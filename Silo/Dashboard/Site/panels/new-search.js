import { datasetPath, post } from "../api.js";
import { form } from "../controls.js";
import { field, h, hint, more, select } from "../dom.js";
import * as places from "../places.js";

/** @type {Record<string, number>} */
const usualHorizons = { PT15M: 96, PT30M: 48, PT1H: 24, P1D: 14, P7D: 8, P3M: 4, P1Y: 3 };

/** @type {[string, string][]} */
const budgets = [["", "Default"], ["15s", "15 seconds"], ["1m", "1 minute"], ["5m", "5 minutes"], ["1h", "1 hour"]];

/** @param {Dataset} dataset @param {ModelInfo[]} catalogue @param {number | undefined} lastHorizon @param {AbortSignal} signal */
export function searchForm(dataset, catalogue, lastHorizon, signal) {
  const value = `${lastHorizon ?? usualHorizons[dataset.step ?? ""] ?? 12}`;
  const horizon = h("input", { type: "number", min: "1", required: true, value });
  const budget = select(budgets, "");
  const metric = select([["", "Default"], ["mase", "MASE"], ["mae", "MAE"], ["rmse", "RMSE"], ["smape", "sMAPE"]], "");
  const grid = h("input", { className: "long", placeholder: "window=24,168 hidden=32,64", spellcheck: false });
  const models = catalogue.map((model) => h("input", { type: "checkbox", value: model.name }));

  async function start() {
    /** @type {{ search: Search }} */
    const { search } = await post(`${datasetPath(dataset.name)}/searches`, {
      json: {
        horizon: horizon.valueAsNumber,
        budget: budget.value || null,
        metric: metric.value || null,
        models: models.filter((box) => box.checked).map((box) => box.value),
        set: Object.fromEntries(grid.value.replace(/\s*([=,])\s*/g, "$1").split(/\s+/).filter(Boolean).map(axis)),
      },
    });
    places.go(places.search(search.id), signal);
  }

  return form("Start search", start, [field("Steps ahead", horizon), field("Time limit", budget), field("Rank by", metric)], [
    hint("By default, a search spends a minute on the models that suit the data, and ranks by MASE."),
    more("Choose models and parameters",
      h("div", { className: "choices", role: "group", ariaLabel: "Models" },
        catalogue.map((model, i) => h("label", { title: model.summary }, models[i], model.name))),
      field("Grid", grid),
      hint("A grid is tried in full, with no limit of time unless you choose one.")),
  ]);
}

/** @param {string} text */
function axis(text) {
  const [key, values] = text.split("=");
  if (!key || !values) {
    throw new Error(`The grid has '${text}'. Write each parameter as name=value,value.`);
  }

  return [key, values.split(",")];
}
