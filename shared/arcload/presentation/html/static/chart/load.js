// The load of one skill or machine, on the chart's scale.

import { svg } from "./dom.js";

/** @import { Calendar } from "./calendar.js" */

const HEIGHT = 72;
const LEAST_BAR_WIDTH = 5;
const HEADROOM = 1.08;

/**
 * The mean hours of a working day: day by day, or by the week where days are too narrow to see.
 * @param {Load} load
 * @param {Calendar} calendar
 * @param {Scale} scale
 */
function buckets(load, calendar, { span, dayWidth }) {
  const days = dayWidth < LEAST_BAR_WIDTH ? 7 : 1;
  const index = (/** @type {number} */ day) => Math.max(calendar.rank(day) - calendar.rank(0), 0);
  const found = [];
  for (let first = calendar.monday(span[0]); first < span[1]; first += days) {
    const end = first + days;
    const [booked, expected, capacity] = [load.booked, load.expected, load.capacity].map((hours) => {
      const own = hours.slice(index(first), index(end));
      return own.reduce((sum, each) => sum + each, 0) / own.length;
    });
    if (capacity >= 0 && end > span[0])
      found.push({ first: Math.max(first, 0), end, booked, expected, capacity });
  }
  return found;
}

/**
 * @param {Load} load
 * @param {Calendar} calendar
 * @param {Scale} scale
 */
export function loadPlot(load, calendar, scale) {
  const bars = buckets(load, calendar, scale);
  const most = Math.max(1, ...bars.map((each) => Math.max(each.booked + each.expected, each.capacity)));
  const y = (/** @type {number} */ hours) => HEIGHT * (1 - hours / most / HEADROOM);
  const drawn = bars.map(({ first, end, booked, expected, capacity }) => {
    const [x, width] = [scale.x(first), scale.x(end) - scale.x(first)];
    /** @param {string} look @param {number} low @param {number} high */
    const box = (look, low, high) =>
      svg("rect", { class: look, x, width: Math.max(width - 1, 1), y: y(high), height: y(low) - y(high) });
    const [own, more, limit] = [booked, expected, capacity].map(Math.round);
    const tip = `${calendar.long(first)}: ${own} hours a day booked and ${more} expected, of ${limit}`;
    return svg(
      "g",
      {},
      svg("title", {}, tip),
      box("blue", 0, booked),
      box("pale", booked, booked + expected),
      box("orange", capacity, Math.max(booked, capacity)),
      svg("path", { class: "curve ink", d: `M${x} ${y(capacity)}h${width}` }),
    );
  });
  const [left, right] = scale.span.map(scale.x);
  const plot = svg(
    "svg",
    {
      viewBox: `${left} 0 ${right - left} ${HEIGHT}`,
      style: `left:${left}px;width:${right - left}px;height:${HEIGHT}px`,
      role: "img",
      "aria-label": `The load of ${load.label}`,
    },
    ...drawn,
  );
  return {
    plot,
    caption: `Hours a day, on a scale up to ${Math.round(most)}. The line is the capacity. Pale bars are expected work.`,
  };
}
