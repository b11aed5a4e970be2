import { h } from "../dom.js";

/**
 * Named values as a table with bars, which long names and screen readers suit better than a canvas.
 * @param {string} name
 * @param {{ label: string, remark?: string, value: number, text: string, isFaint?: boolean }[]} rows
 */
export function bars(name, rows) {
  const largest = Math.max(...rows.map((row) => row.value));
  return h("table", { className: "bars", ariaLabel: name }, h("tbody", {}, rows.map((row) => {
    const bar = h("div", "bar");
    bar.style.width = `${row.value > 0 ? (100 * row.value) / largest : 0}%`;
    return h("tr", row.isFaint ? "faint" : "",
      h("th", { scope: "row", title: `${row.label} ${row.remark ?? ""}` }, row.label, row.remark && h("small", {}, ` ${row.remark}`)),
      h("td", {}, bar),
      h("td", "number", row.text));
  })));
}
