// Drawing a change with the keyboard.

import { canMove, canResize, linked, pinned, resized, startOf } from "./drafts.js";

/** @import { ScheduleChart } from "../chart/chart.js" */
/** @import { Trial } from "./trial.js" */

const HINT = "Press Enter to try it, or Escape to drop it.";

/** @param {ScheduleChart} chart @param {Trial} trial */
export function allowKeys(chart, trial) {
  const { network } = chart;
  /** While a link is drawn, the task that it leaves. @type {Task | undefined} */
  let source;

  /** @param {Task} task @param {number} step */
  function move(task, step) {
    const isGoingOn = trial.drawn?.task === task && "start_on" in trial.drawn.edit;
    const day = (isGoingOn ? trial.drawn?.spans.get(task)?.[0] : undefined) ?? startOf(task);
    if (canMove(task)) trial.show(pinned(network, task, network.calendar.workday(day, step)), HINT);
  }

  /** @param {Task} task @param {number} step */
  function resize(task, step) {
    const edit = trial.drawn?.task === task ? trial.drawn.edit : {};
    if (canResize(task))
      trial.show(resized(network, task, ("days" in edit ? Number(edit.days) : task.days) + step), HINT);
  }

  function link() {
    const to = chart.selected?.task;
    if (source && to)
      trial.show(linked({ from: source, to, type: "FS", lag: 0 }), `Move with ↑ and ↓. ${HINT}`);
  }

  /** @type {Record<string, (task: Task) => unknown>} */
  const keys = {
    "Shift+ArrowLeft": (task) => move(task, -1),
    "Shift+ArrowRight": (task) => move(task, 1),
    "+": (task) => resize(task, 1),
    "-": (task) => resize(task, -1),
    l: (task) => {
      source = task;
      link();
    },
    enter: () => trial.drawn?.isChange && !trial.isTried && trial.run(trial.drawn),
  };

  chart.viewport.rows.addEventListener("keydown", (event) => {
    const key =
      event.shiftKey && event.key.startsWith("Arrow") ? `Shift+${event.key}` : event.key.toLowerCase();
    const task = chart.selected?.task;
    if (!task || !(key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    source = undefined;
    keys[key](task);
  });
  chart.addEventListener("selected", () => {
    if (trial.isTried || !trial.drawn) source = undefined;
    link();
  });
  chart.addEventListener("keydown", (event) => event.key === "Escape" && trial.drawn && trial.drop());
}
