// Some consecutive rows of the chart, with the lines behind them and the arrows between them.

import { arrows, ROW_HEIGHT } from "./arrows.js";
import { backdrop } from "./axis.js";
import { rowElement } from "./bars.js";
import { html, svg } from "./dom.js";

/** @import { ScheduleChart } from "./chart.js" */

/** The headings of the columns beside the bars. */
export function headings(label = "Name") {
  const cells = { label, dates: "Dates", days: "Float" };
  return html(
    "span",
    { class: "name" },
    ...Object.entries(cells).map(([look, text]) => html("span", { class: look }, text)),
  );
}

/**
 * In a shop's rows most links lead far away, so only those of the selected task are drawn there.
 * @param {ScheduleChart} chart
 * @returns {[Link, string][]}
 */
function linksToDraw({ network, view, selected, draft }) {
  /** @type {[Link, string][]} */
  const links = draft.link ? [[draft.link, "draft"]] : [];
  for (const link of network.links) {
    const isOwn = link.from === selected?.task || link.to === selected?.task;
    const look = link.from.isCritical && link.to.isCritical ? "critical" : "";
    if (isOwn || !view.get("by")) links.push([link, isOwn ? `${look} own` : look]);
  }
  return links;
}

/**
 * @param {ScheduleChart} chart
 * @param {Span} shown The rows to draw.
 * @param {Scale} scale
 * @param {number} origin The row at the top of the element that is to hold them.
 * @param {(row: Row) => HTMLElement[]} overlay What is drawn over a row's bars.
 */
export function picture(chart, shown, scale, origin, overlay = () => []) {
  const { calendar } = chart.network;
  const [left, right] = scale.span.map(scale.x);
  const [top, height] = [shown[0] * ROW_HEIGHT, (shown[1] - shown[0]) * ROW_HEIGHT];
  /** @param {string} look @param {SVGElement[]} children */
  const layer = (look, children) => {
    const style = `left:calc(var(--names) + ${left}px);top:${top - origin * ROW_HEIGHT}px;width:${right - left}px;height:${height}px`;
    const viewBox = `${left} ${top} ${right - left} ${height}`;
    return svg("svg", { class: look, viewBox, style, "aria-hidden": true }, ...children);
  };
  const rows = chart.rows.slice(...shown).map((row, index) => {
    const element = rowElement(row, calendar, scale, overlay(row));
    element.style.top = `${(shown[0] + index - origin) * ROW_HEIGHT}px`;
    return element;
  });
  const behind = layer("backdrop", backdrop(calendar, scale, top, height));
  return { rows, layers: [behind, layer("arrows", arrows(linksToDraw(chart), chart.rowOf, shown, scale))] };
}
