// The one kind of chart, on uPlot. It follows its width and the colour scheme, and frees itself once it leaves the page.
import { fill, h } from "../dom.js";
import uPlot from "../uplot/uPlot.esm.js";
import { apart } from "../words.js";
import { place, spell, ticks } from "./axes.js";

/**
 * @typedef {object} Line
 * @property {string} label
 * @property {string} color A variable of the style sheet.
 * @property {(number | null | undefined)[]} values Null is a gap, and undefined is drawn across.
 * @property {"bars" | "dots" | "shade"} [kind] A shade lies behind the rest, on a scale of its own.
 * @property {(number | undefined)[]} [lower] Makes it a band from these up to the values.
 * @property {number} [width]
 * @property {boolean} [isMinor] Left out of the legend and the tip.
 *
 * @typedef {object} Chart
 * @property {string} name What it shows, for those who cannot see it.
 * @property {import("./axes.js").Axis} x
 * @property {import("./axes.js").Axis} [y]
 * @property {number[]} at The values along x, rising.
 * @property {Line[]} lines Back to front.
 * @property {number} [height]
 * @property {boolean} [hasLegend] By default, if there are several lines.
 * @property {{ at: number, label: string }[]} [marks] Upright lines.
 * @property {[number, number]} [start] The part of x that is shown until a double click.
 * @property {(index: number) => string} [describe] The heading of a point's tip.
 * @property {(first: number, last: number) => void} [zoomed] Told of the points that were dragged over, in place of zooming.
 */

const font = '11px -apple-system, "Segoe UI", Roboto, Lato, sans-serif';
const scheme = matchMedia("(prefers-color-scheme: dark)");
const color = (/** @type {string} */ name) => () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** @param {Chart} chart */
export function plot(chart) {
  const { y = {}, lines, height = 200 } = chart;
  const frame = h("div", { className: "plot", role: "img", ariaLabel: chart.name });
  const columns = [...lines.map((line) => line.values), ...lines.flatMap((line) => (line.lower ? [line.lower] : []))];
  const data = /** @type {uPlot.AlignedData} */ ([
    chart.at.map((value) => place(chart.x, value)),
    ...columns.map((values) => values.map((value) => (value == null ? value : place(y, value)))),
  ]);
  frame.style.height = `${height}px`;

  /** @type {uPlot | undefined} */
  let drawn;
  const redraw = () => drawn?.redraw(false);
  const watcher = new ResizeObserver(() => {
    const size = { width: frame.clientWidth, height };
    if (drawn && !frame.isConnected) {
      watcher.disconnect();
      scheme.removeEventListener("change", redraw);
      drawn.destroy();
    } else if (drawn) {
      drawn.setSize(size);
    } else if (size.width > 0) {
      scheme.addEventListener("change", redraw);
      drawn = new uPlot({ ...size, ...options(chart) }, data, frame);
      if (chart.start) {
        drawn.setScale("x", { min: chart.start[0], max: chart.start[1] });
      }
    }
  });
  watcher.observe(frame);

  const named = lines.filter((line) => !line.isMinor);
  const legend = (chart.hasLegend ?? named.length > 1) &&
    h("ul", "legend", named.toReversed().map((line) => h("li", {}, swatch(line), line.label)));
  return h("figure", {}, legend, frame, chart.x.label && h("figcaption", {}, chart.x.label));
}

/** @param {Line} line */
function swatch(line) {
  const element = h("i", line.lower || line.kind === "shade" ? "swatch area" : "swatch");
  element.style.background = `var(--${line.color})`;
  return element;
}

/** @param {Chart} chart @returns {Omit<uPlot.Options, "width" | "height">} */
function options(chart) {
  const { x, y = {}, lines, zoomed } = chart;
  const bands = lines.filter((line) => line.lower);
  const axis = { font, stroke: color("muted"), ticks: { show: false }, gap: 7, grid: { stroke: color("grid"), width: 1 } };
  const [isScatter, tip] = [lines[0].kind === "dots", h("div", { className: "tip", hidden: true })];
  const margin = isScatter ? 0.06 : lines[0].kind === "bars" ? 0.5 / chart.at.length : 0;
  const format = apart(lines.filter((line) => line.kind !== "shade").flatMap((line) => line.values.filter((value) => value != null)));

  // Around a lone time, uPlot would show a thousand days.
  const fixed = x.names ? [-0.5, x.names.length - 0.5] : chart.at.length === 1 && widened(place(x, chart.at[0]), place(x, chart.at[0]), 0);
  return {
    padding: [8, 18, 0, 0],
    legend: { show: false },
    tzDate: (seconds) => new Date(1000 * seconds + 60_000 * new Date(1000 * seconds).getTimezoneOffset()),
    scales: {
      x: { time: Boolean(x.isTime), range: (_, min, max) => (fixed ? [fixed[0], fixed[1]] : widened(min, max, margin)) },
      y: { range: (_, min, max) => (y.fromZero ? [0, 1.08 * max || 1] : widened(min, max, 0.06)) },
      shade: { range: (_, _min, max) => [0, 1.05 * max || 1] },
    },
    axes: [
      { ...axis, size: x.isTime ? 40 : 24, ...ticks(x), grid: { show: false } },
      { ...axis, space: 34, ...ticks(y), size: (_, labels) => 12 + 6.5 * Math.max(4, ...(labels ?? []).map((label) => label.length)) },
    ],
    series: [{}, ...lines.map(series), ...bands.map(series)],
    bands: bands.map((line, i) => ({ series: [1 + lines.indexOf(line), 1 + lines.length + i], fill: color(line.color) })),
    cursor: {
      x: !isScatter,
      y: false,
      points: { show: false },
      drag: { x: !isScatter, setScale: !zoomed },
    },
    hooks: {
      init: [(drawn) => drawn.over.append(tip)],
      draw: [(drawn) => chart.marks?.forEach((mark) => drawMark(drawn, place(x, mark.at), mark.label))],
      setCursor: [(drawn) => showTip(drawn, tip, chart, format, isScatter ? nearest(drawn) : drawn.cursor.idx)],
      setSelect: [(drawn) => {
        const { left, width } = drawn.select;
        if (width > 4) {
          zoomed?.(drawn.posToIdx(left), drawn.posToIdx(left + width));
        }
      }],
    },
  };
}

/** @param {number} min @param {number} max @param {number} share @returns {[number, number]} */
function widened(min, max, share) {
  const margin = max > min ? share * (max - min) : Math.min(Math.abs(min) / 10, 3600) || 1;
  return [min - margin, max + margin];
}

/** @param {Line} line @returns {uPlot.Series} */
function series(line) {
  if (line.lower) {
    return { width: 0, points: { show: false } };
  }

  const paint = color(line.color);
  const { values } = line;
  const present = [...values.keys()].filter((i) => values[i] != null);
  const points = { show: false, size: 5, width: 0, fill: paint };
  switch (line.kind) {
    case "bars":
      return { fill: paint, width: 0, paths: uPlot.paths.bars?.({ size: [0.7, 14] }), points };
    case "shade":
      return { scale: "shade", fill: paint, width: 0, paths: uPlot.paths.bars?.({ size: [1, Infinity] }), points };
    case "dots":
      return { paths: () => null, points: { ...points, show: true, size: present.length === 1 ? 9 : present.length > 500 ? 3 : 6 } };
    default: {
      // A value between two gaps has no line to show it.
      const isBreak = (/** @type {number} */ i) => values[i] === null || i < present[0] || i > present[present.length - 1];
      const filter = present.filter((i) => isBreak(i - 1) && isBreak(i + 1));
      return { stroke: paint, width: line.width ?? 1.4, points: { ...points, filter } };
    }
  }
}

/** @param {uPlot} drawn @param {number} at @param {string} label */
function drawMark(drawn, at, label) {
  const { ctx, bbox } = drawn;
  const [left, ratio] = [Math.round(drawn.valToPos(at, "x", true)), uPlot.pxRatio];
  if (left >= bbox.left && left <= bbox.left + bbox.width) {
    ctx.save();
    Object.assign(ctx, { strokeStyle: color("muted")(), fillStyle: color("muted")(), lineWidth: ratio, textBaseline: "top" });
    ctx.setLineDash([3 * ratio, 3 * ratio]);
    ctx.beginPath();
    ctx.moveTo(left + 0.5, bbox.top);
    ctx.lineTo(left + 0.5, bbox.top + bbox.height);
    ctx.stroke();
    ctx.textAlign = "right";
    ctx.fillText(label, left - 5 * ratio, bbox.top - 6 * ratio);
    ctx.restore();
  }
}

/** The dot under the pointer. @param {uPlot} drawn */
function nearest(drawn) {
  const { left = -1, top = -1 } = drawn.cursor;
  const distances = Array.from(drawn.data[0], (x, i) =>
    Math.hypot(drawn.valToPos(x, "x") - left, drawn.valToPos(drawn.data[1][i] ?? NaN, "y") - top));
  const closest = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
  return left >= 0 && distances[closest] < 24 ? closest : null;
}

/**
 * @param {uPlot} drawn
 * @param {HTMLElement} tip
 * @param {Chart} chart
 * @param {(value: number) => string} format
 * @param {number | null | undefined} index
 */
function showTip(drawn, tip, chart, format, index) {
  tip.hidden = index == null;
  if (index != null) {
    const rows = chart.lines.filter((line) => !line.isMinor && line.values[index] != null).toReversed().map((line) =>
      h("div", {}, swatch(line), h("span", {}, line.label),
        line.lower && `${format(Number(line.lower[index]))} to `, format(Number(line.values[index]))));
    fill(tip, [h("strong", {}, chart.describe?.(index) ?? spell(chart.x, chart.at[index])), rows]);
    const left = drawn.cursor.left ?? 0;
    tip.style.left = `${Math.max(-40, left > drawn.over.clientWidth / 2 ? left - tip.offsetWidth - 12 : left + 12)}px`;
  }
}
