import { get, repeat } from "../api.js";
import { badge, card, empty, h, heading, hint, link, slot, stats, table } from "../dom.js";
import { isOpen, searchTable } from "../panels/searches.js";
import * as places from "../places.js";
import * as words from "../words.js";

/** @param {Visit} visit */
export async function clusterPage({ signal }) {
  const content = slot();
  const show = () => content.follow(get("status", {}, signal), overview);
  await show();
  repeat(signal, show);
  return [heading(null, "Cluster", "The silos, what their slots are training, and what waits for one."), content];
}

/** @param {Cluster} cluster */
function overview({ silos, searches }) {
  const [slots, open] = [silos.flatMap((silo) => silo.slots), searches.filter(isOpen)];
  const onGpus = slots.filter((one) => one.device !== "cpu").length;
  const queue = open.map((search) => [
    [link(places.search(search.id), h("strong", {}, search.id)), badge(search.state)],
    link(places.dataset(search.dataset), search.dataset),
    ...[search.trials.running, search.trials.waiting, search.trials.done].map(words.number),
    h("span", "muted", search.reason ?? ""),
  ]);
  return [
    stats([
      ["Silos", words.number(silos.length)],
      ["Slots", words.number(slots.length), onGpus > 0 ? `${onGpus} on GPUs` : slots.length > 0 ? "on CPUs" : "no silo trains"],
      ["Busy slots", words.number(slots.filter((one) => one.search !== null).length)],
      ["Waiting trials", words.number(open.reduce((sum, search) => sum + search.trials.waiting, 0))],
    ]),
    h("div", "cards",
      card("Silos", { wide: true }, table("Silos and their slots", ["Silo", "?Address", "?Roles", "~Slots"], silos.map((silo) => [
        h("strong", {}, silo.name),
        h("span", "muted", silo.address),
        silo.roles.join(", "),
        silo.slots.length === 0 ? hint("none") : h("ul", "slots", silo.slots.map(({ device, search, trial }) =>
          h("li", search ? "busy" : "", h("strong", {}, device),
            search ? link(places.search(search), `${search} ${job(trial)}`) : "free"))),
      ]))),
      card("Queue", { wide: true }, queue.length === 0
        ? empty("No search is under way.")
        : table("Searches under way", ["Search", "?~Dataset", "?>Running", ">Waiting", "?>Done", "~Why they wait"], queue)),
      searches.length > open.length &&
        card("Recent searches", { wide: true }, searchTable("Newest first", searches.filter((search) => !isOpen(search)), true))),
  ];
}

/** A refit has a negative number. @param {number | null} trial */
const job = (trial) => (Number(trial) < 0 ? "refit" : `#${trial}`);
