// The time scale: its two rows of labels, and the lines and days off behind the bars.

import { html, svg } from "./dom.js";

/** @import { Calendar } from "./calendar.js" */
/** @typedef {{days: number, begins: (date: Date) => boolean, label: (calendar: Calendar, day: number) => string}} Unit */

const LEAST_LABEL_WIDTH = { day: 18, other: 38 };
const LEAST_SHADED_WIDTH = 3;

/** @param {number} months @returns {(date: Date) => boolean} */
const beginsEvery = (months) => (date) => date.getUTCDate() === 1 && date.getUTCMonth() % months === 0;

/** @type {Record<string, Unit>} */
const UNITS = {
  day: { days: 1, begins: () => true, label: (c, day) => String(c.date(day).getUTCDate()) },
  week: { days: 7, begins: (date) => date.getUTCDay() === 1, label: (c, day) => c.short(day) },
  month: { days: 30, begins: beginsEvery(1), label: (c, day) => c.month(day) },
  quarter: { days: 91, begins: beginsEvery(3), label: (c, day) => c.month(day) },
  monthOfYear: { days: 30, begins: beginsEvery(1), label: (c, day) => c.long(day).replace(/^\d+ /, "") },
  year: { days: 365, begins: beginsEvery(12), label: (c, day) => String(c.date(day).getUTCFullYear()) },
};

/** The units of the upper and the lower row. @param {Scale} scale */
function unitsFor({ dayWidth }) {
  if (dayWidth >= LEAST_LABEL_WIDTH.day) return [UNITS.monthOfYear, UNITS.day];
  if (dayWidth * 6 >= LEAST_LABEL_WIDTH.other) return [UNITS.monthOfYear, UNITS.week];
  return [UNITS.year, dayWidth * 36 >= LEAST_LABEL_WIDTH.other ? UNITS.month : UNITS.quarter];
}

/** @param {Scale} scale */
function daysOf({ span }) {
  return Array.from({ length: span[1] - span[0] }, (_, index) => span[0] + index);
}

/**
 * The upper row also names the month or the year in which the picture begins.
 * @param {Calendar} calendar
 * @param {Scale} scale
 */
export function axis(calendar, scale) {
  return unitsFor(scale).flatMap((unit, level) => {
    const begins = (/** @type {number} */ day) => unit.begins(calendar.date(day));
    const days = daysOf(scale).filter((day, index) => begins(day) || (level === 0 && index === 1));
    return days.map((day, index) => {
      const width = scale.x(days[index + 1] ?? scale.span[1]) - scale.x(day);
      const label = unit.label(calendar, day);
      const style = `left:${scale.x(day)}px;width:${width}px`;
      const look = `${level ? "lower" : "upper"} ${begins(day) ? "ruled" : ""}`;
      return html("span", { class: look, style }, width >= label.length * 6.5 ? label : "");
    });
  });
}

/**
 * @param {Calendar} calendar
 * @param {Scale} scale
 * @param {number} top
 * @param {number} height
 */
export function backdrop(calendar, scale, top, height) {
  const lower = unitsFor(scale)[1];
  const days = daysOf(scale);
  const line = (/** @type {number} */ day) => `M${scale.x(day)} ${top}v${height}`;
  const ruled = days.filter((day) => lower.begins(calendar.date(day)));
  const off = scale.dayWidth < LEAST_SHADED_WIDTH ? [] : days.filter((day) => calendar.workday(day) !== day);
  return [
    svg("path", { class: "off", d: off.map((day) => `${line(day)}h${scale.dayWidth}v${-height}z`).join("") }),
    svg("path", { class: "rule", d: ruled.map(line).join("") }),
    svg("path", { class: "now", d: line(0) }),
  ];
}
