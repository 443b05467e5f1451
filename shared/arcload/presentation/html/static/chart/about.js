// What is said under the chart of the selected order or task.

import { button, html } from "./dom.js";

/** @import { ScheduleChart } from "./chart.js" */

/**
 * @param {ScheduleChart} chart
 * @param {string} page
 * @param {Record<string, string>} query
 * @param {string} label
 */
function pageLink(chart, page, query, label) {
  const { pages } = chart.dataset;
  return pages ? [html("a", { href: `${pages}/${page}?${new URLSearchParams(query)}` }, label)] : [];
}

/**
 * A button for each task that comes before another, or after it.
 * @param {ScheduleChart} chart
 * @param {Task} task
 * @param {"from" | "to"} side
 */
function neighbours(chart, task, side) {
  const links = chart.network.links.filter((link) => link[side === "from" ? "to" : "from"] === task);
  const buttons = links.map((link) =>
    button(
      chart.network.linkLabel(link, side),
      () => chart.goTo(link[side]),
      `quiet small ${link[side].isCritical ? "critical" : ""}`,
    ),
  );
  return links.length
    ? [html("span", { class: "soft" }, side === "from" ? "Comes after" : "Comes before"), ...buttons]
    : [];
}

/**
 * @param {ScheduleChart} chart
 * @param {Row} row
 */
export function about(chart, { group: { order }, task }) {
  const own = task ?? order;
  if (!own) return [];
  const title = task ? chart.network.fullLabel(task) : own.label;
  const actions = task
    ? [
        ...neighbours(chart, task, "from"),
        ...neighbours(chart, task, "to"),
        ...pageLink(chart, "task", { project: task.order, arc: task.id }, "Open the task"),
      ]
    : [
        button("Show its critical chain", () => chart.filter({ order: own.id, critical: "on" })),
        ...pageLink(chart, "order", { project: own.id }, "Open the order"),
      ];
  return [
    html("p", {}, html("b", {}, `${title}.`), " ", own.about),
    html("p", { class: "actions" }, ...actions),
  ];
}
