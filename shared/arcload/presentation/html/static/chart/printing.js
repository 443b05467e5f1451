// The chart on paper: the days in view, and every listed row, under a time scale on each page.

import { ROW_HEIGHT } from "./arrows.js";
import { axis } from "./axis.js";
import { html } from "./dom.js";
import { loadPlot } from "./load.js";
import { headings, picture } from "./picture.js";

/** @import { ScheduleChart } from "./chart.js" */

const TRACK_WIDTH = 640;
const ROWS_PER_PAGE = 21;
const MOST_ROWS = 100 * ROWS_PER_PAGE;

/** @param {ScheduleChart} chart */
export function printedPages(chart) {
  const { calendar } = chart.network;
  const { span } = chart.viewport.scale;
  const dayWidth = TRACK_WIDTH / (span[1] - span[0]);
  /** @type {Scale} */
  const scale = { span, dayWidth, x: (day) => (day - span[0]) * dayWidth };
  const total = Math.min(chart.rows.length, MOST_ROWS);
  const pages = [];
  for (let first = 0; first < total; first += ROWS_PER_PAGE) {
    const end = Math.min(first + ROWS_PER_PAGE, total);
    const { rows, layers } = picture(chart, [first, end], scale, first);
    const scaleRow = html(
      "div",
      { class: "axis" },
      headings(chart.rows[first].task && `${chart.rows[first].group.label}, continued`),
      html("span", { class: "track" }, ...axis(calendar, scale)),
    );
    const body = html(
      "div",
      { class: "rows", style: `height:${(end - first) * ROW_HEIGHT}px` },
      ...layers,
      ...rows,
    );
    pages.push(html("div", { class: "gantt" }, scaleRow, body));
  }
  if (chart.load) {
    const { plot, caption } = loadPlot(chart.load, calendar, scale);
    const name = html("div", { class: "name" }, html("b", {}, `Load of ${chart.load.label}`), caption);
    pages.at(-1)?.append(html("div", { class: "load" }, name, html("div", { class: "plot" }, plot)));
  }
  if (total < chart.rows.length)
    pages.push(html("p", {}, `These are the first ${total} rows. Use the filters to print the others.`));
  return pages;
}
