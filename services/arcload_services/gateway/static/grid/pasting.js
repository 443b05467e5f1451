// Rows that are pasted from a spreadsheet, or copied for one.

/** @import { Column, GridRow } from "./grid.js" */

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/gy;
/** Other names for the columns, as the workbook and MS Project have them. @type {Record<string, string[]>} */
const ALIASES = {
  id: ["id", "no", "#", "number", "task id", "activity id"],
  name: ["task name", "activity name", "description"],
  days: ["duration", "original duration"],
  after: ["after", "predecessors", "predecessor details"],
  cost: ["cost"],
  start_on: ["start on"],
};

/** Excel puts quotes around a cell that has a line break or a tab. @param {string} text */
function lines(text) {
  /** @type {string[][]} */
  const found = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r?\n$/, "").matchAll(CELL)) {
    found.at(-1)?.push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (!end) break;
    if (end !== "\t") found.push([]);
  }
  return found;
}

/** @param {string[][]} rows */
export function asCopied(rows) {
  const cell = (/** @type {string} */ text) =>
    /^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  return rows.map((texts) => texts.map(cell).join("\t")).join("\n");
}

/**
 * The field of each pasted column: by the header row if there is one, or else from the selected column on.
 * @param {string[][]} pasted Its header row is taken off.
 * @param {Column[]} columns
 * @param {number} first
 */
function fieldsOf(pasted, columns, first) {
  const named = (/** @type {string} */ text) =>
    columns.find(({ field, title, alias }) =>
      [title, alias, ...(ALIASES[field] ?? [])].some((each) => each?.toLowerCase() === text.toLowerCase()),
    )?.field;
  const byHeader = pasted[0].map(named);
  const areNamed =
    new Set(byHeader.filter(Boolean)).size > 1 && byHeader.some((field) => field && field in ALIASES);
  const areTitles = pasted[0].every((text) => columns.some((column) => column.title === text));
  const hasHeader = pasted.length > 1 && (areNamed || areTitles);
  if (!hasHeader) {
    const fields = columns.slice(first).map((column) => column.field);
    if (pasted.some((cells) => cells.slice(fields.length).some(Boolean)))
      throw new Error(
        "That has more columns than there are from the selected cell on, so nothing was pasted.",
      );
    return { fields, leftOut: [] };
  }
  const header = pasted.shift() ?? [];
  const fields = byHeader.map((field, n) => (byHeader.indexOf(field) === n ? field : undefined));
  return { fields, leftOut: header.filter((_, n) => !fields[n] && pasted.some((cells) => cells[n])) };
}

/**
 * The rows with some text pasted in, and the headers that have no column here.
 * Pasted ids say which tasks are meant; without them, it is the place.
 * @param {GridRow[]} before
 * @param {Column[]} columns
 * @param {string} text
 * @param {{row: number, column: number}} at
 */
export function withPasted(before, columns, text, at) {
  const pasted = lines(text);
  const { fields, leftOut } = fieldsOf(pasted, columns, at.column);
  const hasIds = fields.includes("id");
  const isEmptyGrid = before.length === 1 && Object.keys(before[0].cells).length === 1;
  const rows = hasIds && isEmptyGrid ? [] : structuredClone(before);
  const byId = new Map(rows.map((row) => [row.cells.id, row]));
  for (const [n, texts] of pasted.entries()) {
    const cells = Object.fromEntries(
      fields.flatMap((field, column) => (field && column < texts.length ? [[field, texts[column]]] : [])),
    );
    const row = hasIds ? byId.get(cells.id) : rows[Math.max(at.row, 0) + n];
    byId.delete(cells.id); // A repeated id gets a row of its own, and is then shown as a fault.
    if (row) Object.assign(row.cells, cells);
    else if (texts.some(Boolean)) rows.push({ cells });
  }
  return { rows, leftOut };
}
