import { notes, stats, table } from "../dom.js";
import * as words from "../words.js";

/** How a file was read. @param {FileReport} file @param {(column: Column) => Child} [role] */
export const fileReport = (file, role = (column) => column.role) => [
  stats([
    ["Rows", words.number(file.rows), words.span(file)],
    ["Step", words.step(file.step)],
    ["Targets", words.number(file.columns.filter((column) => column.role === "target").length)],
    file.groups > 1 && ["Groups", words.number(file.groups)],
    ["Periods", file.periods.join(", ") || "none", file.periods.length > 0 ? "rows" : ""],
  ]),
  notes(file.notes),
  table("Columns", ["~Column", "Role", "?Kind", ">Values", "?>Mean", "?>Lowest", "?>Highest"], file.columns.map((column) =>
    [column.name, role(column), column.kind, words.number(column.count), ...[column.mean, column.min, column.max].map(words.number)])),
];
