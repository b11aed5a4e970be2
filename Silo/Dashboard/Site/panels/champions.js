// The models that answer a dataset's queries, and what can be done with them.
import { datasetPath, post, send } from "../api.js";
import { ask, button } from "../controls.js";
import { badge, empty, h, link, table } from "../dom.js";
import * as places from "../places.js";
import * as words from "../words.js";

/**
 * @param {string} dataset
 * @param {string} search The one whose winner is meant.
 * @param {Champion | undefined} champion That winner, if it reigns.
 * @param {(winner: Champion) => void} changed
 */
export function championButtons(dataset, search, champion, changed) {
  const path = `${datasetPath(dataset)}/champion`;
  const change = async (/** @type {string} */ verb) => changed(await post(`${path}/${verb}`, { query: { search } }));
  const previous = champion?.previous[0];
  return [
    champion?.pinned
      ? button("Unpin", () => change("unpin"), { id: `pin-${search}`, title: "Let later searches challenge it" })
      : button(champion ? "Pin" : "Pin as champion", () => change("pin"), { id: `pin-${search}`, title: "No search will replace it" }),
    previous && button("Roll back", async () =>
      await ask("Roll back?", `Queries will be answered by ${words.trial(previous)}, of search ${previous.search}.`, "Roll back")
        && change("rollback")),
    button("Export", async () => {
      const href = URL.createObjectURL(await (await send("GET", `${path}/file`, { query: { search } })).blob());
      h("a", { href, download: `${dataset}-${search}.almanac` }).click();
      URL.revokeObjectURL(href);
    }, { title: "Download the model as a file" }),
  ];
}

/** @param {string} dataset @param {Champion[]} champions @param {() => void} changed */
export const championTable = (dataset, champions, changed) =>
  champions.length === 0 ? empty("There is none yet. The winner of the first search becomes the champion.") : table(
    "Champions by horizon",
    ["Horizon", "~Model", "?Search", "?>Data version", ">Actions"],
    champions.map((champion) => [
      words.horizon(champion),
      [
        link(places.model(dataset, champion.model.search), h("strong", {}, champion.model.model)),
        champion.pinned && badge("pinned", "paused"),
        h("span", "muted", ` ${champion.model.label}`),
      ],
      link(places.search(champion.model.search), champion.model.search),
      `${champion.dataVersion}`,
      h("div", "tools", championButtons(dataset, champion.model.search, champion, changed)),
    ]));
