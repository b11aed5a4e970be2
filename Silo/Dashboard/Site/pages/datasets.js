import { get } from "../api.js";
import { pager } from "../controls.js";
import { card, empty, h, heading, link, slot, table } from "../dom.js";
import { uploader } from "../panels/upload.js";
import * as places from "../places.js";
import * as words from "../words.js";

const pageSize = 50;

/** @param {Visit} visit */
export async function datasetsPage({ signal, query }) {
  const list = slot();
  /** @param {number} offset @returns {Promise<void>} */
  const show = (offset) => list.load(async () => {
    /** @type {Page<Dataset>} */
    const { items, nextOffset } = await get("datasets", { offset, limit: pageSize }, signal);
    const rows = items.map((dataset) => [
      link(places.dataset(dataset.name), h("strong", {}, dataset.name)),
      words.number(dataset.groups * dataset.columns.filter((column) => column.role === "target").length),
      words.number(dataset.rows),
      words.step(dataset.step),
      words.span(dataset),
      `${dataset.version}`,
    ]);
    return [
      rows.length === 0 ? empty("There are none yet.") : table("List", ["~Name", ">Series", ">Rows", "Step", "?Span", "?>Version"], rows),
      pager("datasets", offset, pageSize, nextOffset !== null, (next) => {
        places.remember({ offset: next });
        return show(next);
      }),
    ];
  });
  await show(Number(query.get("offset")));
  return [
    heading(null, "Datasets", "Give Almanac a table. It tries many forecasters, tells you honestly which is best, and serves that one."),
    h("div", "cards", uploader(signal), card("Stored datasets", { wide: true }, list)),
  ];
}
