// Takes a file, shows how it is read, and stores it once the user agrees.
import { post } from "../api.js";
import { fileButton, form } from "../controls.js";
import { card, field, h, hint, more, select, slot } from "../dom.js";
import * as places from "../places.js";
import { fileReport } from "./file.js";

/** @type {[string, string][]} */
const roles = [
  ["target", "target"], ["past", "past covariate"], ["known", "known ahead"], ["time", "time"], ["group", "group"], ["ignored", "ignored"],
];

/** Each a key of the query, its label and an example. */
const spellings = [
  ["missing", "Missing value", "-999"],
  ["timeFormat", "Time format", "dd/MM/yyyy"],
  ["timeZone", "Time zone", "Europe/Berlin"],
  ["resample", "Resample to", "1h"],
  ["sheet", "Sheet", "1"],
  ["header", "Header line", "1, or 0 for none"],
  ["decimalMark", "Decimal mark", "point or comma"],
  ["encoding", "Encoding", "shift_jis"],
];

/** @param {AbortSignal} signal */
export function uploader(signal) {
  const preview = h("div", "contents");
  const take = (/** @type {File} */ file) => preview.replaceChildren(reading(file, signal));
  const zone = h("div", "drop wide",
    h("strong", {}, "Drop a table of time series here"),
    hint("CSV, Excel, Parquet or JSON Lines. You see how it is read before anything is stored."),
    fileButton("Choose a file", take, { className: "primary" }));

  // The whole page takes the drop: a near miss would otherwise open the file in place of the dashboard.
  for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(kind, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      const file = kind === "drop" && event.dataTransfer?.files[0];
      if (file) {
        take(file);
      }
    }, { signal });
  }

  return [zone, preview];
}

/** @param {File} file @param {AbortSignal} signal */
function reading(file, signal) {
  /** @type {Query} */
  let query = { fileName: file.name };
  /** @type {FileReport | undefined} */
  let shown;
  const report = slot("Reading the file…");
  const failure = slot("");
  const name = h("input", { required: true, value: file.name.replace(/(\.[a-z]\w*)+$/i, "") || file.name });
  const saving = Object.assign(form("Save dataset", store, field("Name", name)), { hidden: true });

  /** A choice that the server refuses leaves the table as it is, so that it can be taken back. @param {Query} changes */
  function read(changes) {
    query = { ...query, ...changes };
    (shown ? failure : report).load(async () => {
      const asked = query;
      /** @type {FileReport} */
      const answer = await post("inspect", { query, file, signal });
      if (asked === query) {
        shown = answer;
        saving.hidden = false;
        report.load(async () => fileReport(answer, (column) => roleSelect(column, answer.columns, read)));
      }

      return null;
    });
  }

  async function store() {
    /** @type {UploadResult} */
    const { dataset } = await post("datasets", { query: { ...query, name: name.value }, file });
    places.go(places.dataset(dataset.name), signal);
  }

  const options = spellings.map(([key, label, placeholder]) => {
    const input = h("input", { placeholder, size: 13, onchange: () => read({ [key]: input.value || null }) });
    return field(label, input);
  });
  read({});
  return card(`How ${file.name} is read`, { wide: true }, report, failure, more("Reading options", h("div", "fields", options)), saving);
}

/**
 * The time and the group are still guessed until a choice touches them.
 * @param {Column} column
 * @param {Column[]} columns
 * @param {(changes: Query) => void} read
 */
function roleSelect(column, columns, read) {
  const control = select(roles, column.role, (role) => {
    const touched = [column.role, role];
    column.role = role;
    const having = (/** @type {string} */ wanted) => columns.filter((other) => other.role === wanted).map((other) => other.name);
    read({
      targets: having("target"),
      known: having("known"),
      ignore: having("ignored"),
      ...(touched.includes("time") && { time: having("time") }),
      ...(touched.includes("group") && { group: having("group").join(",") || null }),
    });
  });
  return Object.assign(control, { id: `role-${columns.indexOf(column)}`, ariaLabel: `Role of ${column.name}` });
}
