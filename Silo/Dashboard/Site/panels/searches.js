import { badge, h, link, table } from "../dom.js";
import * as places from "../places.js";
import * as words from "../words.js";

/** @param {Search} search */
export const isOpen = (search) => search.state === "running" || search.state === "paused";

/** @param {Search} search */
export const ended = ({ trials }) => trials.done + trials.pruned + trials.failed + trials.cancelled;

/** Otherwise a sampler plans further trials for as long as the budget lasts. @param {Search} search */
export const hasSetLength = ({ setup }) => setup.sampler === "grid" || setup.budgetSeconds === null;

/** @param {string} name @param {Search[]} searches @param {boolean} withDatasets */
export const searchTable = (name, searches, withDatasets) => table(
  name,
  ["Search", ...(withDatasets ? ["~Dataset"] : []), "?Horizon", "?>Trials", "?~Best", ">Validation", "?>Time"],
  searches.map((search) => [
    [link(places.search(search.id), h("strong", {}, search.id)), badge(search.state)],
    ...(withDatasets ? [link(places.dataset(search.dataset), search.dataset)] : []),
    words.horizon(search.setup),
    [words.number(ended(search)), isOpen(search) && hasSetLength(search) && ` of ${words.number(search.trials.planned)}`],
    search.best ? [search.best.model, h("span", "muted", ` ${search.best.label}`)] : h("span", "muted", search.reason ?? "–"),
    search.best && [h("span", "muted", `${search.setup.metric.toUpperCase()} `), words.score(search.best.validation[search.setup.metric])],
    words.duration(search.seconds),
  ]));
