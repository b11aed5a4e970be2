// Numbers, times and trials as people read them.

const usual = new Intl.NumberFormat("en", { maximumSignificantDigits: 4, maximumFractionDigits: 0, roundingPriority: "morePrecision" });
const aligned = new Intl.NumberFormat("en", { minimumSignificantDigits: 4, maximumSignificantDigits: 4 });

/** @param {number | null | undefined} value */
export const number = (value) =>
  value == null ? "–" : value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e12) ? value.toExponential(2) : usual.format(value);

/** With its trailing zeros, for a column. @param {number | null | undefined} value */
export const score = (value) => (value && Math.abs(value) >= 1e-4 && Math.abs(value) < 1000 ? aligned.format(value) : number(value));

/** A way to write these values with enough digits to tell them apart. @param {number[]} values */
export function apart(values) {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(10, 2 + Math.ceil(Math.log10(size / (high - low))));
  return !(digits > 4 && high > low) ? score
    : new Intl.NumberFormat("en", { minimumSignificantDigits: digits, maximumSignificantDigits: digits }).format;
}

/** @param {number | null | undefined} share */
export const percent = (share) => (share == null ? "–" : `${Math.round(100 * share)}%`);

/** @param {number | null | undefined} share */
export function change(share) {
  const size = Math.abs(100 * (share ?? 0));
  return share == null ? "–" : size < 0.05 ? "0%" : `${share > 0 ? "+" : "−"}${size < 100 ? size.toFixed(1) : number(Math.round(size))}%`;
}

/** @param {number} how @param {string} noun */
export const count = (how, noun) => `${number(how)} ${noun}${how === 1 || noun.endsWith("s") ? "" : "s"}`;

/** @param {Time} iso */
export const time = (iso) => iso?.replace(/(T\d\d:\d\d):00(?!\.)/, "$1").replace("T", " ") ?? "–";

/** @param {number} seconds */
export const duration = (seconds) =>
  seconds < 100 ? `${seconds.toFixed(1)} s` : seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;

/** @param {string | null} iso A duration, such as PT15M. */
export function step(iso) {
  const parts = iso?.match(/^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/)?.slice(1) ?? [];
  const units = ["year", "month", "day", "hour", "minute", "second"];
  return parts.flatMap((part, i) => (part ? count(Number(part), units[i]) : [])).join(" ") || "no times";
}

/** @param {Extent} data */
export function span({ start, end, step: size }) {
  const shown = (/** @type {Time} */ iso) => (size?.includes("T") ? time(iso) : iso?.slice(0, 10));
  return start ? `${shown(start)} to ${shown(end)}` : "";
}

/** @param {{ model: string, label: string }} trial */
export const trial = ({ model, label }) => `${model} ${label}`.trim();

/** @param {{ horizon: number, lastStepOnly: boolean }} setup */
export const horizon = (setup) => (setup.lastStepOnly ? `step ${setup.horizon} only` : count(setup.horizon, "step"));

/** @param {SeriesChoice} choice */
export const series = (choice) => (choice.group === null ? choice.series : `${choice.series} of ${choice.group}`);

/** @param {...(string | false | null | undefined)} parts */
export const list = (...parts) => parts.filter(Boolean).join(" · ");
