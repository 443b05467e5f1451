// Lets a planner change the plan in the schedule chart.

import { ScheduleChart } from "../chart/chart.js";
import { find } from "../chart/dom.js";
import { allowDragging } from "./dragging.js";
import { allowForms } from "./forms.js";
import { allowKeys } from "./keys.js";
import { Trial } from "./trial.js";

/** @param {HTMLElement} page */
export function makeEditable(page) {
  const chart = find(page, "schedule-chart", ScheduleChart);
  chart.removeAttribute("data-editable");
  const trial = new Trial(chart);
  for (const allow of [allowDragging, allowKeys, allowForms]) allow(chart, trial);
  chart.draw();
}
