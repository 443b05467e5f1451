// The page of an order's tasks. The gateway checks the rows, and works out what each button does.

import { button, count, find, html, onButtons } from "../chart/dom.js";
import { ask, messageOf } from "../requests.js";
import { withPasted } from "./pasting.js";
import { Table } from "./table.js";

/** @typedef {{field: string, title: string, alias?: string, isNumber?: boolean, choices?: string[]}} Column */
/** @typedef {{cells: Record<string, string>, follows?: string | null, state?: string}} GridRow */
/** @typedef {{row: number | null, field: string, cause: string, now: string | null}} Fault */

const form = find(document, "#tasks", HTMLFormElement);
/** @type {{project: string | null, columns: Column[], rows: GridRow[]}} */
const given = JSON.parse(find(form, "script").textContent ?? "");
const saved = new Map(given.rows.map((row) => [row.cells.id, structuredClone(row)]));
const table = new Table(find(form, ".grid"), given.columns, saved, edit);

/** @type {GridRow[]} */
let rows = given.rows.map(({ cells }) => ({ cells }));
/** For Undo. @type {GridRow[][]} */
const earlier = [];
/** Each step waits for the one before, so that it starts from that one's rows. */
let steps = Promise.resolve();
let isChecked = true;

/** @param {() => Promise<void>} step */
function inTurn(step) {
  steps = steps.then(step).catch((error) => say(html("p", { class: "late" }, messageOf(error))));
}

/** @param {HTMLElement[]} parts */
function say(...parts) {
  find(form, "#faults").replaceChildren(...parts);
}

/** @param {Fault[]} faults */
function showFaults(faults) {
  table.mark(faults);
  const items = faults.map(({ row, field, cause }) => {
    if (row === null) return html("li", {}, cause);
    const title = given.columns.find((column) => column.field === field)?.title ?? field;
    return html(
      "li",
      {},
      button(`${rows[row]?.cells.id}, ${title}`, () => table.select(row, field)),
      ` ${cause}`,
    );
  });
  const heading = html("h2", { class: "late" }, `${count(faults.length, "thing")} to correct before saving`);
  say(...(faults.length ? [heading, html("ul", { class: "items" }, ...items)] : []));
}

/**
 * @param {string} action
 * @returns {Promise<{rows: GridRow[], faults: Fault[], onward?: string}>}
 */
function send(action, sent = rows, at = -1) {
  const was = Object.fromEntries([...saved].map(([id, row]) => [id, row.cells]));
  const terms = Object.fromEntries(new FormData(form));
  return ask(form.dataset.address ?? "", { project: given.project, terms, rows: sent, was, action, at });
}

/** Put an action's rows in place of the present ones. @param {string} action @param {number} at */
async function replace(action, sent = rows, at = -1) {
  const answer = await send(action, sent, at);
  const before = rows;
  rows = answer.rows;
  await table.show(rows);
  showFaults(answer.faults);
  return before;
}

/** Clearing many cells at once is one step, and gets one check. @param {number} place @param {string} field @param {string} text */
function edit(place, field, text) {
  if (isChecked) earlier.push(structuredClone(rows));
  rows[place].cells[field] = text;
  if (!isChecked) return;
  isChecked = false;
  queueMicrotask(() => {
    isChecked = true;
    inTurn(async () => showFaults((await send("check")).faults));
  });
}

/** @param {string} action @param {number} onward How many rows down the selection goes. */
function act(action, onward) {
  inTurn(async () => {
    const { row } = table.at;
    earlier.push(await replace(action, rows, row));
    await table.select(Math.min(row + onward, rows.length - 1), action === "rework" ? "days" : "name");
  });
}

function undo() {
  inTurn(async () => {
    const { row, column } = table.at;
    if (!earlier.length) return;
    await replace("check", earlier.at(-1));
    earlier.pop();
    await table.select(Math.min(row, rows.length - 1), given.columns[column].field);
  });
}

async function save() {
  const answer = await send("save");
  if (answer.onward) {
    earlier.length = 0;
    return location.assign(answer.onward);
  }
  // The planner has now seen the other's value, so saving again replaces it.
  for (const { row, field, now } of answer.faults) {
    const before = row === null ? undefined : saved.get(rows[row].cells.id);
    if (before && now !== null) before.cells[field] = now;
  }
  showFaults(answer.faults);
  find(form, "#faults").scrollIntoView({ block: "nearest" });
}

onButtons(form, {
  add: () => act("add", 1),
  rework: () => act("rework", 1),
  split: () => act("split", 1),
  remove: () => act("remove", 0),
  undo,
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  inTurn(save);
});
table.element.addEventListener(
  "keydown",
  (event) => (event.ctrlKey || event.metaKey) && event.key === "z" && undo(),
);
document.addEventListener("paste", (event) => {
  if (event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const text = event.clipboardData?.getData("text/plain") ?? "";
  inTurn(async () => {
    const { at } = table;
    earlier.push(await replace("check", withPasted(rows, given.columns, text, at)));
    await table.select(at.row, given.columns[at.column].field);
  });
});
addEventListener("beforeunload", (event) => earlier.length && event.preventDefault());

inTurn(async () => {
  if (!rows.length) rows = [{ cells: { id: "10" } }];
  await table.show(rows);
  const wanted = new URLSearchParams(location.search).get("at");
  if (wanted)
    await table.select(
      rows.findIndex((row) => row.cells.id === wanted),
      "name",
    );
});
