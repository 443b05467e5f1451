// The grid itself, which Tabulator draws. All text goes in as text.

import { find, html } from "../chart/dom.js";
import { TabulatorFull } from "../vendor/tabulator/tabulator_esm.min.js";

/** @import { CellComponent, ColumnDefinition } from "tabulator-tables" */
/** @import { Column, Fault, GridRow } from "./grid.js" */

/** In characters, the least width of the columns that hold words. @type {Record<string, number>} */
const LEAST_WIDTHS = { id: 7, name: 18, shop: 13, after: 15, start_on: 10 };
const WIDEST = 30;
const CHARACTER_PIXELS = 8;

/** A task that the plant has keeps its id. @param {CellComponent} cell */
const isEditable = (cell) => cell.getField() !== "id" || cell.getData().isNew;

export class Table {
  /** By row and field. @type {Map<string, string>} */
  #faults = new Map();
  /** The key that began an edit, which replaces the cell's text. */
  #typed = "";

  /**
   * @param {HTMLElement} element
   * @param {Column[]} columns
   * @param {Map<string, GridRow>} saved By id, the rows that the plant has.
   * @param {(row: number, field: string, text: string) => void} onEdit
   */
  constructor(element, columns, saved, onEdit) {
    this.element = element;
    this.columns = columns;
    this.saved = saved;
    this.tabulator = new TabulatorFull(element, {
      columns: columns.map((column) => this.#definition(column)),
      index: "place",
      nestedFieldSeparator: false,
      maxHeight: "max(100vh - 21rem, 18rem)",
      editTriggerEvent: "dblclick",
      selectableRange: 1,
      // Or it would take the focus from a field that is being typed in. Its types lack this option.
      ...{ selectableRangeAutoFocus: false },
      selectableRangeClearCells: true,
      selectableRangeClearCellsValue: "",
      keybindings: { navPrev: false, navNext: false },
    });
    this.built = new Promise((resume) => this.tabulator.on("tableBuilt", () => resume(this.#label())));
    this.tabulator.on("cellEdited", (cell) => {
      // Delete clears even the cells that cannot be edited.
      if (!isEditable(cell)) cell.restoreOldValue();
      else onEdit(cell.getData().place, cell.getField(), cell.getValue() ?? "");
    });
    this.tabulator.on("rangeChanged", () => this.#announce());
    this.tabulator.on("rangeAdded", () => this.#announce());
    element.addEventListener("keydown", (event) => this.#typeOver(event));
  }

  /** The first of the selected cells. @returns {CellComponent | undefined} */
  get cell() {
    const [range] = this.tabulator.getRanges();
    return range?.getRows()[0]?.getCell(range.getColumns()[0]) || undefined;
  }

  /** Where that is. Without one, the row is -1. */
  get at() {
    const { cell } = this;
    return {
      row: cell?.getData().place ?? -1,
      column: Math.max(
        this.columns.findIndex(({ field }) => field === cell?.getField()),
        0,
      ),
    };
  }

  /** Row by row. @returns {string[][]} */
  get selectedTexts() {
    const [range] = this.tabulator.getRanges();
    return (
      range
        ?.getRows()
        .map((row) => range.getColumns().map((column) => row.getCell(column).getValue() ?? "")) ?? []
    );
  }

  /** @param {GridRow[]} rows */
  async show(rows) {
    await this.built;
    const isNew = (/** @type {GridRow} */ { cells }) => !this.saved.has(cells.id);
    await this.tabulator.replaceData(rows.map((row, place) => ({ ...row.cells, place, isNew: isNew(row) })));
  }

  /** @param {number} place @param {string} field */
  async select(place, field) {
    const row = this.tabulator.getRows()[place];
    if (!row) return;
    const cell = row.getCell(field) || row.getCells()[0];
    // A new range would only take effect a moment later, by when the next key may have come.
    const [range] = this.tabulator.getRanges();
    if (range?.getRows().length) range.setBounds(cell, cell);
    else this.tabulator.addRange(cell, cell);
    find(this.element, ".tabulator-tableholder").focus({ preventScroll: true });
    await this.tabulator.scrollToRow(row, "nearest", false).catch(() => {});
    cell.getElement().scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {number} place @param {string} id */
  number(place, id) {
    this.tabulator.getRow(place).update({ id });
  }

  /** @param {Fault[]} faults */
  mark(faults) {
    this.#faults = new Map(faults.map(({ row, field, cause }) => [`${row} ${field}`, cause]));
    for (const row of this.tabulator.getRows()) {
      if (row.getElement().childElementCount) for (const cell of row.getCells()) this.#paint(cell);
    }
  }

  /** @param {CellComponent} cell */
  #paint(cell) {
    const [element, field, { place, id, isNew }] = [cell.getElement(), cell.getField(), cell.getData()];
    const fault = this.#faults.get(`${place} ${field}`);
    const before = isNew ? "" : (this.saved.get(id)?.cells[field] ?? "");
    element.classList.toggle("altered", (cell.getValue() ?? "") !== before);
    element.ariaInvalid = fault ? "true" : null;
    element.title = fault ?? cell.getValue() ?? "";
  }

  /** Room for its longest text, and for each word of its title. @param {Column} column */
  #width({ field, title }) {
    const texts = [...this.saved.values()].map(
      ({ cells, state }) => `${cells[field] ?? ""}${field === "id" ? state : ""}`,
    );
    const longest = [...texts, ...title.split(" ")].reduce(
      (most, text) => Math.max(most, text.length),
      LEAST_WIDTHS[field] ?? 7,
    );
    return Math.min(
      (Math.min(longest, WIDEST) + 2) * CHARACTER_PIXELS,
      field === "id" ? innerWidth / 3 : Infinity,
    );
  }

  /** @param {Column} column @returns {ColumnDefinition} */
  #definition(column) {
    const { field, title, isNumber } = column;
    return {
      field,
      title,
      titleFormatter: () => html("span", {}, title),
      width: this.#width(column),
      headerSort: false,
      headerWordWrap: true,
      frozen: field === "id",
      hozAlign: isNumber ? "right" : "left",
      headerHozAlign: isNumber ? "right" : "left",
      editable: isEditable,
      editor: (cell, onRendered, success, cancel) =>
        this.#editor(column, cell, onRendered, success, () => cancel(undefined)),
      formatter: (cell) => {
        this.#paint(cell);
        const state = field === "id" && this.saved.get(cell.getValue())?.state;
        return html("span", {}, cell.getValue() ?? "", state ? html("small", {}, ` ${state}`) : "");
      },
    };
  }

  /**
   * As in a spreadsheet, Enter goes on to the cell below, and Tab to the next one.
   * @param {Column} column
   * @param {CellComponent} cell
   * @param {(then: () => void) => void} onRendered
   * @param {(text: string) => unknown} success
   * @param {() => void} cancel
   */
  #editor({ title, choices = [] }, cell, onRendered, success, cancel) {
    const input = html("input", {
      value: this.#typed || cell.getValue(),
      "aria-label": title,
      list: "choices",
      autocomplete: "off",
    });
    const shown = this.#typed ? undefined : input.value; // An input drops line breaks.
    this.#typed = "";
    onRendered(() => {
      input.focus();
      input.setSelectionRange(input.value.length, input.value.length);
    });
    let isOver = false;
    const end = (/** @type {boolean} */ isKept) => {
      if (isOver) return;
      isOver = true;
      if (isKept && input.value !== shown) success(input.value);
      else cancel();
    };
    input.addEventListener("blur", () => end(true));
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      const step = event.shiftKey ? -1 : 1;
      const moves = new Map([
        ["Enter", [step, 0]],
        ["Tab", [0, step]],
        ["Escape", [0, 0]],
      ]);
      // In an entry that was begun by typing, the arrows go on too. A list needs them itself.
      if (shown === undefined && !choices.length)
        moves
          .set("ArrowDown", [1, 0])
          .set("ArrowUp", [-1, 0])
          .set("ArrowRight", [0, 1])
          .set("ArrowLeft", [0, -1]);
      const [down, right] = moves.get(event.key) ?? [];
      if (down === undefined) return;
      event.preventDefault();
      end(event.key !== "Escape");
      this.#move(down, right);
    });
    return html(
      "span",
      {},
      input,
      html("datalist", { id: "choices" }, ...choices.map((value) => html("option", { value }))),
    );
  }

  /** Going down from the last row adds one. @param {number} down @param {number} right */
  #move(down, right) {
    const { row, column } = this.at;
    const place = Math.max(row + down, 0);
    if (place === this.tabulator.getDataCount()) this.tabulator.addRow({ place, isNew: true });
    this.select(place, (this.columns[column + right] ?? this.columns[column]).field);
  }

  /** @param {KeyboardEvent} event */
  #typeOver(event) {
    if (event.key === "Tab" && !(event.shiftKey && this.at.column === 0)) {
      event.preventDefault();
      return this.#move(0, event.shiftKey ? -1 : 1);
    }
    const isText = event.key.length === 1 && !event.metaKey && event.ctrlKey === event.altKey;
    if (!isText && event.key !== "F2") return;
    event.preventDefault();
    this.#typed = isText ? event.key : "";
    this.cell?.edit(false);
    this.#typed = "";
  }

  /** Tabulator keeps the focus on the grid as a whole, so a screen reader is told of each cell. */
  #announce() {
    const { cell } = this;
    if (!cell) return;
    const fault = this.#faults.get(`${this.at.row} ${cell.getField()}`) ?? "";
    find(document, "#cell").textContent =
      `Task ${cell.getData().id ?? "without a number"}, ${this.columns[this.at.column].title}: ${cell.getValue() || "blank"}. ${fault}`;
  }

  /** Tabulator leaves an element without a role between the grid and its rows. */
  #label() {
    this.element.ariaLabel = "Tasks";
    this.element.removeAttribute("aria-owns");
    find(this.element, ".tabulator-tableholder").role = "rowgroup";
    find(this.element, ".tabulator-table").role = "none";
  }
}
