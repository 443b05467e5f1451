// The same changes in forms, with exact figures, for the selected task.

import { find, html, onButtons } from "../chart/dom.js";
import { asSent, canMove, canResize, linked, pinned, resized, startOf } from "./drafts.js";

/** @import { ScheduleChart } from "../chart/chart.js" */
/** @import { Trial } from "./trial.js" */

/** @param {ScheduleChart} chart @param {Trial} trial */
export function allowForms(chart, trial) {
  const { network } = chart;
  const edits = find(chart, ".edits");
  const form = (/** @type {string} */ name) => find(edits, `form[name=${name}]`);
  const input = (/** @type {string} */ name) => find(edits, `input[name=${name}]`, HTMLInputElement);
  const [source, type] = ["arc", "type"].map((name) => find(edits, `[name=${name}]`, HTMLSelectElement));
  /** @type {Task} */
  let task;
  /** The tasks that `source` offers. @type {Task[]} */
  let others = [];
  const from = () => others[Number(source.value)];
  const linkFrom = (/** @type {Task} */ other) =>
    network.links.find((link) => link.to === task && link.from === other);

  function showLink() {
    const link = source.value ? linkFrom(from()) : undefined;
    type.value = link?.type ?? "FS";
    input("lag").value = String(link?.lag ?? 0);
    find(edits, "[data-does=unlink]").hidden = !link;
  }

  function fill() {
    const selected = chart.selected?.task;
    edits.hidden = !selected || selected.status === "finished";
    if (!selected) return;
    task = selected;
    form("pin").hidden = !canMove(task);
    input("start_on").value = network.calendar.iso(startOf(task));
    find(edits, "[data-does=unpin]").hidden = !task.isPinned;
    form("length").hidden = !canResize(task);
    const units = { wait: "Calendar days", running: "Working days left" };
    find(form("length"), "span").textContent = Reflect.get(units, task.status) ?? "Working days";
    input("days").value = String(task.days);
    const linkedNow = network.links.filter((link) => link.to === task).map((link) => link.from);
    others = [
      ...new Set([
        ...linkedNow,
        ...network.data.tasks.filter((each) => each.order === task.order && each !== task),
      ]),
    ];
    const label = (/** @type {Task} */ other) =>
      other.order === task.order ? other.label : network.fullLabel(other);
    const options = others.map((other, index) =>
      html("option", { value: index }, label(other) + (linkedNow.includes(other) ? " (linked)" : "")),
    );
    source.replaceChildren(html("option", { value: "" }, "Choose a task"), ...options);
    showLink();
  }

  /** @param {string} text @param {object} edit */
  const tryWithout = (text, edit) => trial.run({ task, spans: new Map(), text, edit, isChange: true });
  const drawings = {
    pin: () => pinned(network, task, network.calendar.dayOf(input("start_on").value)),
    length: () => resized(network, task, input("days").valueAsNumber),
    link: () =>
      linked({ from: from(), to: task, type: type.value, lag: input("lag").valueAsNumber }, linkFrom(from())),
  };
  for (const [name, drawn] of Object.entries(drawings)) {
    form(name).addEventListener("submit", (event) => {
      event.preventDefault();
      trial.run(drawn());
    });
  }
  onButtons(edits, {
    unpin: () => tryWithout(`Unpin ${task.label}.`, { unpin: true }),
    unlink: () => {
      const link = linkFrom(from());
      if (link)
        tryWithout(`Remove the link from ${link.from.label} to ${task.label}.`, { unlink: asSent(link) });
    },
  });
  source.addEventListener("change", showLink);
  chart.addEventListener("selected", fill);
  fill();
}
