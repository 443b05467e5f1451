// What the chart does with the reader's clicks, keys and choices.

import { find, onButtons } from "./dom.js";
import { FILTERS } from "./view.js";

/** @import { ScheduleChart } from "./chart.js" */

const ZOOM_STEP = 1.6;
const WHEEL_PER_STEP = 200;
const ROWS_PER_PAGE = 15;

/** @param {ScheduleChart} chart */
function listenToFilters(chart) {
  const { view } = chart;
  view.form.addEventListener("submit", (event) => event.preventDefault());
  chart.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    if (!target.closest("[data-view]")) return;
    const isUnticked = target instanceof HTMLInputElement && target.type === "checkbox" && !target.checked;
    view.set({ [target.name]: isUnticked ? "" : target.value });
    if (target.name === "baseline") {
      view.parameters.set("baseline", target.value); // Without even a blank one, it is last month's.
      location.search = String(view.parameters);
    } else if (target.name === "by" || FILTERS.includes(target.name)) chart.startOver();
    else chart.draw();
  });
  onButtons(view.form, {
    clear: () => chart.filter({}),
    fold: () => chart.foldAll(),
    in: () => chart.zoom(ZOOM_STEP),
    out: () => chart.zoom(1 / ZOOM_STEP),
    fit: () => chart.fit(),
    today: () => chart.viewport.show(-chart.viewport.days[1] / 10, chart.viewport.days[1]),
  });
}

/** @param {ScheduleChart} chart */
function listenToPointer(chart) {
  const { viewport } = chart;
  viewport.rows.addEventListener("click", (event) => {
    const row = chart.rows[viewport.at(event).row];
    if (!row || event.defaultPrevented) return;
    chart.select(row, event.target instanceof Element && Boolean(event.target.closest(".name")));
    if (!row.task) chart.fold(row.group, !row.isOpen);
  });
  viewport.element.addEventListener("wheel", (event) => {
    if (!(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    chart.zoom(ZOOM_STEP ** (-event.deltaY / WHEEL_PER_STEP), viewport.at(event).day);
  });
}

/** The keys of a tree, as the ARIA patterns give them. @param {ScheduleChart} chart */
function listenToKeys(chart) {
  /** @param {number} index */
  const go = (index) => chart.select(chart.rows[Math.min(Math.max(index, 0), chart.rows.length - 1)]);
  /** @type {Record<string, (index: number, row?: Row) => void>} */
  const keys = {
    ArrowDown: (index) => go(index + 1),
    ArrowUp: (index) => go(index - 1),
    PageDown: (index) => go(index + ROWS_PER_PAGE),
    PageUp: (index) => go(index - ROWS_PER_PAGE),
    Home: () => go(0),
    End: () => go(Infinity),
    ArrowRight: (index, row) =>
      row?.isOpen === false ? chart.fold(row.group, true) : row?.task || go(index + 1),
    ArrowLeft: (_, row) => {
      if (row?.task) go(chart.rows.findIndex((each) => each.group === row.group));
      else if (row) chart.fold(row.group, false);
    },
  };
  find(chart, ".viewport").addEventListener("keydown", (event) => {
    const isPlain = !(event.shiftKey || event.ctrlKey || event.altKey || event.metaKey);
    if (!(isPlain && event.target === chart.viewport.rows && event.key in keys)) return;
    event.preventDefault();
    keys[event.key](chart.selected ? chart.rows.indexOf(chart.selected) : -1, chart.selected);
  });
}

/** @param {ScheduleChart} chart */
export function listen(chart) {
  listenToFilters(chart);
  listenToPointer(chart);
  listenToKeys(chart);
}
