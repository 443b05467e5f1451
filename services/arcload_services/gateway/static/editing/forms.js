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
  /** What `source` offers: the task's links, and then a new one from each task of its order. @type {Link[]} */
  let offered = [];
  const chosen = () => offered[Number.parseInt(source.value, 10)];
  const existing = () => network.links.find((link) => link === chosen());

  function showLink() {
    type.value = chosen()?.type ?? "FS";
    input("lag").value = String(chosen()?.lag ?? 0);
    find(edits, "[data-does=unlink]").hidden = !existing();
  }

  function fill() {
    const selected = chart.selected?.task;
    edits.hidden = !selected || selected.status === "finished";
    if (!selected) return;
    task = selected;
    form("pin").hidden = !canMove(task);
    input("start_on").min = network.data.today;
    input("start_on").max = network.calendar.iso(network.data.horizon);
    input("start_on").value = network.calendar.iso(startOf(task));
    find(edits, "[data-does=unpin]").hidden = !task.isPinned;
    form("length").hidden = !canResize(task);
    const units = { wait: "Calendar days", running: "Working days left" };
    find(form("length"), "span").textContent = Reflect.get(units, task.status) ?? "Working days";
    input("days").value = String(task.days);
    const own = network.links.filter((link) => link.to === task);
    const others = network.data.tasks.filter((each) => each.order === task.order && each !== task);
    offered = [...own, ...others.map((from) => ({ from, to: task, type: "FS", lag: 0 }))];
    const options = offered.map((link, index) =>
      html(
        "option",
        { value: index },
        own.includes(link) ? `Linked: ${network.linkLabel(link, "from")}` : link.from.label,
      ),
    );
    source.replaceChildren(html("option", { value: "" }, "Choose a task"), ...options);
    showLink();
  }

  /** @param {string} text @param {object} edit */
  const tryWithout = (text, edit) => trial.run({ task, spans: new Map(), text, edit, isChange: true });
  const drawings = {
    pin: () => pinned(network, task, network.calendar.dayOf(input("start_on").value)),
    length: () => resized(network, task, input("days").valueAsNumber),
    link: () => linked({ ...chosen(), type: type.value, lag: input("lag").valueAsNumber }, existing()),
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
      const link = existing();
      if (link)
        tryWithout(`Remove the link from ${link.from.label} to ${task.label}.`, { unlink: asSent(link) });
    },
  });
  source.addEventListener("change", showLink);
  chart.addEventListener("selected", fill);
  fill();
}
