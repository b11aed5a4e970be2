import { datasetPath, get } from "../api.js";
import { field, fill, h, slot, select } from "../dom.js";
import { remember } from "../places.js";
import * as words from "../words.js";

/**
 * Controls that choose one series of a dataset. The choice is kept in the address, and told once at the start.
 * @param {Visit} visit
 * @param {Dataset} dataset
 * @param {Column[]} columns
 * @param {(choice: SeriesChoice) => void} chosen
 */
export async function seriesPicker({ query, signal }, dataset, columns, chosen) {
  /** @param {string} [containing] @returns {Promise<GroupList>} */
  const find = (containing) => get(`${datasetPath(dataset.name)}/groups`, { containing }, signal);
  const first = await find();
  const target = columns.find((column) => column.role === "target") ?? columns[0];
  let choice = { group: query.get("group") ?? first.groups[0].id, series: query.get("series") ?? target.name };

  const change = (/** @type {Partial<SeriesChoice>} */ part) => {
    remember((choice = { ...choice, ...part }));
    chosen(choice);
  };
  const groups = slot();
  const list = (/** @type {GroupList} */ found) => field(
    found.total > found.groups.length ? `Group (${found.groups.length} of ${words.number(found.total)})` : "Group",
    select([...new Set([choice.group, ...found.groups.map((group) => group.id)])].map((id) => [`${id}`, `${id}`]), `${choice.group}`,
      (group) => change({ group })));
  const filter = h("input", { type: "search", size: 12, oninput: () => groups.load(async () => list(await find(filter.value)), true) });
  const names = columns.map(({ name, role }) => /** @type {[string, string]} */ ([name, role === "target" ? name : `${name} (${role})`]));
  fill(groups, list(first));
  chosen(choice);
  return [
    first.total > first.groups.length && field("Find a group", filter),
    first.total > 1 && groups,
    columns.length > 1 && field("Series", select(names, choice.series, (series) => change({ series }))),
  ];
}
