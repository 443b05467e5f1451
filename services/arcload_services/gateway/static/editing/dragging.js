// Drawing a change with the pointer.

import { canMove, canResize, linked, pinned, resized, startOf } from "./drafts.js";

/** @import { ScheduleChart } from "../chart/chart.js" */
/** @import { Trial } from "./trial.js" */

const LEAST_PIXELS = 4;
const EDGE_PIXELS = 24;

/** @param {Task} task @returns {Shape[]} */
function gripsOf(task) {
  const end = task.span[1];
  /** @type {[boolean, Shape][]} */
  const grips = [
    [canMove(task), ["grip move", task.days ? task.span[0] : end, end]],
    [canResize(task), ["grip length", end, end]],
    [true, ["grip link", end, end]],
  ];
  return grips.filter(([isOffered]) => isOffered).map(([, grip]) => grip);
}

/**
 * What a drag means that began on one of a task's grips, and has come so far.
 * @param {ScheduleChart} chart
 * @param {Element} grip
 * @param {Task} task
 * @param {number} days
 * @param {number} row
 */
function drawnBy({ network, rows }, grip, task, days, row) {
  if (grip.matches(".move")) return pinned(network, task, startOf(task) + days);
  if (grip.matches(".link")) return linked({ from: task, to: rows[row]?.task ?? task, type: "FS", lag: 0 });
  const { calendar } = network;
  const workdays = calendar.rank(task.span[1] + days) - calendar.rank(task.span[1]);
  return resized(network, task, task.days + (task.status === "wait" ? days : workdays));
}

/** @param {HTMLElement} element @param {PointerEvent} event */
function scrollAtEdges(element, { clientX, clientY }) {
  const box = element.getBoundingClientRect();
  const step = (/** @type {number} */ at, /** @type {number} */ low, /** @type {number} */ high) =>
    EDGE_PIXELS * (Number(at > high - EDGE_PIXELS) - Number(at < low + EDGE_PIXELS));
  element.scrollBy(step(clientX, box.left, box.right), step(clientY, box.top, box.bottom));
}

/** @param {ScheduleChart} chart @param {Trial} trial */
export function allowDragging(chart, trial) {
  const { viewport } = chart;
  const { rows } = viewport;
  chart.grips = gripsOf;
  rows.addEventListener("pointerdown", (down) => {
    const [grip, from] = [down.target, viewport.at(down)];
    const task = chart.rows[from.row]?.task;
    if (down.button || !task || !(grip instanceof Element && grip.matches(".grip"))) return;
    const ended = new AbortController();
    const { signal } = ended;
    let isDragging = false;

    /** @param {PointerEvent} event */
    const move = (event) => {
      if (
        !isDragging &&
        Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < LEAST_PIXELS
      )
        return;
      if (isDragging && !trial.drawn) return ended.abort(); // Escape has dropped it.
      if (!isDragging) chart.select(chart.rows[from.row], false);
      isDragging = true;
      scrollAtEdges(viewport.element, event);
      const to = viewport.at(event);
      trial.show(drawnBy(chart, grip, task, Math.round(to.day - from.day), to.row), "Let go to try it.");
    };
    /** @param {PointerEvent} event */
    const end = (event) => {
      ended.abort();
      if (!isDragging) return;
      const withoutClick = AbortSignal.timeout(0);
      rows.addEventListener("click", (click) => click.preventDefault(), {
        capture: true,
        signal: withoutClick,
      });
      if (event.type === "pointerup" && trial.drawn?.isChange) trial.run(trial.drawn);
      else trial.drop();
    };
    rows.setPointerCapture(down.pointerId);
    rows.focus({ preventScroll: true });
    rows.addEventListener("pointermove", move, { signal });
    rows.addEventListener("pointerup", end, { signal });
    rows.addEventListener("pointercancel", end, { signal });
  });
}
