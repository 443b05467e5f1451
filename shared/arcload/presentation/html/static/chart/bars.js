// One row of the chart: its name, dates and float, and its bars.

import { html } from "./dom.js";
import { around } from "./rows.js";

/** @import { Calendar } from "./calendar.js" */

const LONGEST_BRIDGED_GAP = 4;

/**
 * @param {Shape} shape
 * @param {Scale} scale
 */
export function bar([look, first, end], scale, tag = /** @type {"i" | "b"} */ ("i")) {
  const width = end > first ? `;width:${scale.x(end) - scale.x(first)}px` : "";
  return html(tag, { class: look, style: `left:${scale.x(first)}px${width}` });
}

/** A shop's bars: the stretches in which some task is at work. @param {Task[]} tasks */
function busy(tasks) {
  /** @type {Shape[]} */
  const shapes = [];
  for (const { span } of tasks) {
    const last = shapes.at(-1);
    if (last && span[0] <= last[2] + LONGEST_BRIDGED_GAP) last[2] = Math.max(last[2], span[1]);
    else shapes.push(["blue", ...span]);
  }
  return shapes;
}

/**
 * @param {Row} row
 * @returns {Shape[]}
 */
export function shapesOf({ group, task }) {
  if (!task && !group.order) return busy(group.tasks);
  const earlier = (task ? [task] : group.tasks).flatMap((each) => (each.baseline ? [each.baseline] : []));
  const own = (task ?? group.order)?.shapes ?? [];
  return earlier.length ? [["baseline", ...around(earlier)], ...own] : own;
}

/**
 * @param {Row} row
 * @param {Calendar} calendar
 */
function name({ group, task, label }, calendar) {
  const finish = (/** @type {Span} */ span) => span[1] - 1;
  let dates = group.order ? `ships ${calendar.long(finish(group.order.span))}` : "";
  if (task) {
    const start = task.span[0] < finish(task.span) ? `${calendar.short(task.span[0])} – ` : "";
    dates = start + calendar.short(finish(task.span));
  }
  const float = String(task?.float ?? "").replace("-", "−");
  const own = task ?? group.order;
  const remarks = [float && "days of float", own?.isLate && "late", task?.isCritical && "critical"];
  return html(
    "span",
    { class: "name" },
    html("span", { class: "label", title: label }, label),
    html("span", { class: "dates" }, dates),
    html("span", { class: "days" }, float),
    html("span", { class: "skip" }, remarks.filter(Boolean).join(", ")),
  );
}

/**
 * @param {Row} row
 * @param {Calendar} calendar
 * @param {Scale} scale
 * @param {HTMLElement[]} more What is drawn over its bars.
 */
export function rowElement(row, calendar, scale, more = []) {
  const own = row.task ?? row.group.order;
  const looks = [
    "row",
    row.task ? "task" : "group",
    row.task?.isCritical && "critical",
    own?.isLate && "is-late",
  ];
  const bars = shapesOf(row).map((shape) => bar(shape, scale));
  return html(
    "div",
    {
      class: looks.filter(Boolean).join(" "),
      role: "treeitem",
      "aria-level": row.task ? 2 : 1,
      "aria-expanded": row.isOpen,
    },
    name(row, calendar),
    html("span", { class: "track", title: own?.about, "aria-hidden": true }, ...bars, ...more),
  );
}
