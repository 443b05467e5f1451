// The page of an order's tasks. The gateway checks the rows, and works out what each button does.

import { button, count, find, html, onButtons } from "../chart/dom.js";
import { ask, messageOf } from "../requests.js";
import { asCopied, withPasted } from "./pasting.js";
import { Table } from "./table.js";

/** @typedef {{field: string, title: string, alias?: string, isNumber?: boolean, choices?: string[]}} Column */
/** @typedef {{cells: Record<string, string>, follows?: string | null, is_part?: boolean, state?: string}} GridRow */
/** @typedef {{row: number | null, field: string, cause: string }} Fault */

const form = find(document, "#tasks", HTMLFormElement);
/** @type {{project: string | null, columns: Column[], rows: GridRow[]}} */
const given = JSON.parse(find(form, "script").textContent ?? "");
const saved = new Map(given.rows.map((row) => [row.cells.id, structuredClone(row)]));
const table = new Table(find(form, ".grid"), given.columns, saved, edit);

/** @type {GridRow[]} */
let rows = given.rows.map(({ cells }) => ({ cells }));
/** For Undo. @type {GridRow[][]} */
const earlier = [];
/** The number of the latest request. The answer to an earlier check is out of date. */
let latest = 0;
let isEditing = false;

/**
 * The grid takes no typing until a step has its answer, since that replaces the rows.
 * @param {(at: {row: number, field: string}) => Promise<{row: number, field: string} | undefined>} step Gives the cell to go on from.
 */
async function alone(step) {
  if (table.element.inert) return;
  const at = { row: table.at.row, field: given.columns[table.at.column].field };
  while (rows.length <= at.row) rows.push({ cells: {} });
  table.element.inert = true;
  const next = await step(at).catch(complain);
  table.element.inert = false;
  const { row, field } = next ?? at;
  await table.select(Math.min(row, rows.length - 1), field);
}

/** @param {unknown} error */
function complain(error) {
  say(html("p", { class: "late" }, messageOf(error)));
  find(form, "#faults").scrollIntoView({ block: "nearest" });
  return undefined;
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
 * @returns {Promise<{rows: GridRow[], faults: Fault[], seen: Record<string, GridRow["cells"]>, onward?: string}>}
 */
function send(action, sent = rows, at = -1) {
  latest++;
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
  if (!isEditing) {
    earlier.push(structuredClone(rows));
    queueMicrotask(check);
  }
  isEditing = true;
  while (rows.length <= place) rows.push({ cells: {} });
  rows[place].cells[field] = text;
}

async function check() {
  isEditing = false;
  const answer = send("check");
  const own = latest;
  const checked = await answer.catch(complain);
  if (!checked || own !== latest) return;
  // A row that was typed without an id has been given the next number.
  for (const [place, { cells }] of checked.rows.entries()) {
    if (rows[place].cells.id) continue;
    rows[place].cells.id = cells.id;
    table.number(place, cells.id);
  }
  showFaults(checked.faults);
}

/** @param {string} action @param {number} onward How many rows down the selection goes. */
function act(action, onward) {
  alone(async ({ row }) => {
    earlier.push(await replace(action, rows, row));
    return { row: row + onward, field: action === "rework" ? "days" : "name" };
  });
}

function undo() {
  if (!earlier.length) return;
  alone(async (at) => {
    await replace("check", earlier.at(-1));
    earlier.pop();
    return at;
  });
}

async function save() {
  const answer = await send("save");
  if (answer.onward) {
    earlier.length = 0;
    location.assign(answer.onward);
    return new Promise(() => {});
  }
  // The planner has now been told of the others' values, so saving again replaces them.
  for (const [id, cells] of Object.entries(answer.seen)) Object.assign(saved.get(id)?.cells ?? {}, cells);
  showFaults(answer.faults);
  find(form, "#faults").scrollIntoView({ block: "nearest" });
  return answer.faults.find((fault) => fault.row !== null);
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
  alone(save);
});
table.element.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "z") undo();
  if (event.key === "Escape") find(form, "button:not([type])").focus();
});
document.addEventListener("copy", (event) => {
  if (event.target instanceof HTMLInputElement || !table.element.contains(document.activeElement)) return;
  event.preventDefault();
  event.clipboardData?.setData("text/plain", asCopied(table.selectedTexts));
});
document.addEventListener("paste", (event) => {
  if (event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!text) return;
  // As in a spreadsheet, a single value fills all the selected cells.
  const one = /^[^\t\r\n]+(?=\r?\n?$)/.exec(text)?.[0];
  const filling = one ? asCopied(table.selectedTexts.map((texts) => texts.map(() => one))) : text;
  alone(async (at) => {
    const pasted = withPasted(rows, given.columns, filling, table.at);
    earlier.push(await replace("check", pasted.rows));
    const notice = `The grid has no column for “${pasted.leftOut.join("”, “")}”, so that was left out.`;
    if (pasted.leftOut.length) find(form, "#faults").prepend(html("p", { class: "late" }, notice));
    return at;
  });
});
addEventListener("beforeunload", (event) => earlier.length && event.preventDefault());
// A page that the Back button brings out of the browser's cache has the rows from before the save.
addEventListener("pageshow", (event) => event.persisted && table.element.inert && location.reload());

if (!rows.length) rows = [{ cells: { id: "10" } }];
await table.show(rows);
const wanted = rows.findIndex((row) => row.cells.id === new URLSearchParams(location.search).get("at"));
if (given.project !== null) await table.select(Math.max(wanted, 0), "name");
