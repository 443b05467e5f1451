// The three changes that can be drawn, each as it looks and as the gateway is asked for it.

import { count } from "../chart/dom.js";

/** @import { Network } from "../chart/network.js" */
/** @typedef {Draft & {task: Task, text: string, edit: object, isChange: boolean}} Drawn */

/** @param {Task} task */
export const canMove = (task) => !task.hasBegun && task.status !== "finished";

/** @param {Task} task */
export const canResize = (task) => task.days > 0 && task.status !== "finished";

/** The day that a pin would name. A milestone lies at its end. @param {Task} task */
export const startOf = (task) => (task.days ? task.span[0] : task.span[1] - 1);

/**
 * A task that starts on the first working day from another day on.
 * @param {Network} network
 * @param {Task} task
 * @param {number} day
 * @returns {Drawn}
 */
export function pinned({ calendar }, task, day) {
  const first = calendar.workday(Math.max(day, 0));
  const workdays = calendar.rank(task.span[1]) - calendar.rank(task.span[0]);
  const last =
    task.status === "wait" ? first + task.days - 1 : calendar.workday(first, Math.max(workdays - 1, 0));
  return {
    task,
    spans: new Map([[task, [first, last + 1]]]),
    text: `Pin ${task.label} to ${calendar.long(first)}.`,
    edit: { start_on: calendar.iso(first) },
    isChange: first !== startOf(task),
  };
}

/**
 * @param {Network} network
 * @param {Task} task
 * @param {number} wanted
 * @returns {Drawn}
 */
export function resized({ calendar }, task, wanted) {
  const days = Math.max(wanted, 1);
  const [last, more] = [task.span[1] - 1, days - task.days];
  const end = 1 + (task.status === "wait" ? last + more : calendar.workday(last, more));
  const length = count(days, task.status === "wait" ? "calendar day" : "working day");
  return {
    task,
    spans: new Map([[task, [task.span[0], end]]]),
    text:
      task.status === "running"
        ? `${task.label} has ${length} left instead of ${task.days}, at the same hours a day.`
        : `${task.label} takes ${length} instead of ${task.days}.`,
    edit: { days },
    isChange: more !== 0,
  };
}

/** @param {Link} link */
export const asSent = ({ from, type, lag }) => ({ project: from.order, arc: from.id, type, lag });

/**
 * @param {Link} link
 * @param {Link} [old] One whose place it takes.
 * @returns {Drawn}
 */
export function linked(link, old) {
  const { from, to } = link;
  return {
    task: to,
    spans: new Map(),
    link: from === to ? undefined : link,
    text:
      from === to
        ? `Choose the task that is to come after ${from.label}.`
        : `${to.label} comes after ${from.label}.`,
    edit: { link: asSent(link), unlink: old && asSent(old) },
    isChange: from !== to,
  };
}

/**
 * What can be said before any planning: how a later finish compares with the task's float.
 * @param {Network} network
 * @param {Drawn} drawn
 */
export function floatLeft({ calendar }, { task, spans }) {
  const later = calendar.rank(spans.get(task)?.[1] ?? task.span[1]) - calendar.rank(task.span[1]);
  if (later <= 0 || task.float === null) return "";
  const float = task.float > 0 ? `${count(task.float, "day")} of float` : "no float";
  return `It would finish ${count(later, "working day")} later, and has ${float}.`;
}
