// The schedule chart. It draws only the rows and days in view, so a plan's size does not slow it.

import { about } from "./about.js";
import { ROW_HEIGHT } from "./arrows.js";
import { axis } from "./axis.js";
import { bar, shapesOf } from "./bars.js";
import { listen } from "./controls.js";
import { count, find, html } from "./dom.js";
import { loadPlot } from "./load.js";
import { Network } from "./network.js";
import { headings, picture } from "./picture.js";
import { printedPages } from "./printing.js";
import { around, chosenWeeks, groupsOf, rowsOf } from "./rows.js";
import { FILTERS, View } from "./view.js";
import { Viewport } from "./viewport.js";

/** The most of a fitted chart that the past may take. */
const LOOK_BACK = 0.15;
const MOST_TASKS_OPEN_AT_FIRST = 40;
const SETTLE_MILLISECONDS = 150;

/** What outlasts a new plan's arrival, beside the address. */
const kept = { scrollTop: 0, /** @type {Map<string, boolean>} */ opened: new Map() };

export class ScheduleChart extends HTMLElement {
  network = new Network(JSON.parse(find(this, "script").textContent ?? ""));
  view = new View(find(this, ".filters", HTMLFormElement));
  viewport = new Viewport(find(this, ".viewport"), this.network.data.span);
  /** @type {Group[]} */ groups = [];
  /** @type {Row[]} */ rows = [];
  /** @type {Map<Task, number>} */ rowOf = new Map();
  /** @type {Row | undefined} */ selected;
  /** @type {Draft} */ draft = { spans: new Map() };
  /** What can be taken hold of in a task's row. @type {(task: Task) => Shape[]} */
  grips = () => [];
  /** Ends the listeners that would keep a replaced chart in memory. */
  gone = new AbortController();
  #settling = 0;

  connectedCallback() {
    const { view, viewport, network } = this;
    const options = network.data.loads.map(({ label }) => html("option", { value: label }, label));
    find(this, "[name=load]").append(...options);
    const task = network.task(
      this.dataset.only ?? view.get("of"),
      view.get("task") || this.dataset.current || "",
    );
    if (view.get("open")) kept.opened.set(view.get("open"), true);
    this.#list();
    const [first, length] = [network.calendar.dayOf(view.get("from")), Number(view.get("days"))];
    if (length > 0 && Number.isFinite(first)) viewport.show(first, length);
    else this.fit();
    viewport.element.scrollTop = kept.scrollTop;
    if (task && this.groups.some((group) => group.tasks.includes(task))) this.goTo(task, false);
    this.draw();
    listen(this);
    viewport.element.addEventListener("scroll", () => this.#scrolled());
    const { signal } = this.gone;
    addEventListener("resize", () => this.zoom(1), { signal });
    addEventListener("beforeprint", () => find(this, ".printed").replaceChildren(...printedPages(this)), {
      signal,
    });
    addEventListener("afterprint", () => find(this, ".printed").replaceChildren(), { signal });
  }

  disconnectedCallback() {
    this.gone.abort();
    clearTimeout(this.#settling);
  }

  /** The load that was chosen; or that of the filters, or of the selected task. */
  get load() {
    const { loads } = this.network.data;
    const listed = this.selected?.group ?? this.groups[0];
    const task =
      this.selected?.task ??
      listed?.tasks.find((each) => each.resources.length && each.status !== "finished");
    const shop = this.view.get("shop") || task?.shop;
    const wanted = [this.view.get("skill"), ...(task?.resources ?? [])];
    const fitting = loads.filter((load) => !shop || [null, shop].includes(load.shop));
    const implied = wanted.flatMap((name) => fitting.filter((load) => load.resource === name));
    return loads.find((load) => load.label === this.view.get("load")) ?? implied[0] ?? loads[0];
  }

  /** Replace all the filters. @param {Record<string, string>} values */
  filter(values) {
    this.view.set({ ...Object.fromEntries(FILTERS.map((name) => [name, ""])), first: "", ...values });
    this.view.fill();
    this.startOver();
  }

  /** Show what the filters now leave, from the top. */
  startOver() {
    kept.opened.clear();
    this.view.set({ open: "", all: "" });
    this.#list();
    this.viewport.element.scrollTop = 0;
    this.fit();
  }

  /** Bring all that is listed into view. */
  fit() {
    const shapes = this.rows.flatMap(shapesOf).filter(([look]) => look !== "float");
    const spans = shapes.map(([, first, end]) => /** @type {Span} */ ([first, end]));
    const [earliest, last] = spans.length ? around(spans) : this.viewport.whole;
    const end = Math.min(last, this.viewport.whole[1]);
    const first = end > 0 ? Math.max(earliest, -LOOK_BACK * end) : earliest;
    const margin = (end - first) / 30 + 1;
    const span = chosenWeeks(this.network, this.view) ?? [first - margin, end + margin];
    this.viewport.show(span[0], span[1] - span[0]);
    this.draw();
  }

  /**
   * @param {number} factor
   * @param {number} [day] The day that stays where it is; by default, the selected task's.
   */
  zoom(factor, day) {
    const [first, length] = this.viewport.days;
    const start = this.selected?.task?.span[0] ?? first;
    this.viewport.zoom(factor, day ?? (start >= first && start < first + length ? start : first));
    this.#scrolled();
  }

  /** @param {Group} group @param {boolean} isOpen */
  fold(group, isOpen) {
    kept.opened.set(group.id, isOpen);
    this.view.set({ open: isOpen ? group.id : "" });
    this.#list();
    this.draw();
  }

  foldAll() {
    kept.opened.clear();
    this.view.set({ open: "", all: this.#isAllOpen ? "closed" : "open" });
    this.#list();
    this.draw();
  }

  /** @param {Row | undefined} row */
  select(row, showsItsDays = true) {
    this.selected = row;
    this.view.set({ of: row?.task?.order ?? "", task: row?.task?.id ?? "" });
    find(this, ".about").replaceChildren(...(row ? about(this, row) : []));
    if (row) this.viewport.reveal(this.rows.indexOf(row), showsItsDays ? row.task?.span : undefined);
    this.dispatchEvent(new Event("selected"));
    this.draw();
  }

  /** Select a task, and give up as many filters as hide it. @param {Task} task */
  goTo(task, takesFocus = true) {
    const groupOf = () => this.groups.find((group) => group.tasks.includes(task));
    for (const name of ["critical", "q", "weeks", "skill", "shop", "late", "order", "by"]) {
      if (groupOf() || !this.view.get(name)) continue;
      this.view.set({ [name]: "" });
      this.view.fill();
      this.#list();
    }
    const group = groupOf();
    if (group && !this.rowOf.has(task)) this.fold(group, true);
    this.select(this.rows[this.rowOf.get(task) ?? -1]);
    if (takesFocus) this.viewport.rows.focus({ preventScroll: true });
  }

  draw() {
    const { viewport, load } = this;
    const { scale } = viewport;
    const { calendar } = this.network;
    const shown = viewport.shownRows(this.rows.length);
    const { rows, layers } = picture(this, shown, scale, 0, (row) => this.#overlay(row, scale));
    const selected = this.selected && rows[this.rows.indexOf(this.selected) - shown[0]];
    viewport.rows.removeAttribute("aria-activedescendant");
    if (selected) {
      selected.id = `row-${shown[0] + rows.indexOf(selected)}`;
      selected.ariaSelected = "true";
      viewport.rows.setAttribute("aria-activedescendant", selected.id);
    }
    viewport.rows.replaceChildren(...layers, ...rows);
    find(this, ".axis").replaceChildren(
      headings(),
      html("span", { class: "track" }, ...axis(calendar, scale)),
    );
    this.classList.toggle("with-float", Boolean(this.view.get("float")));
    this.classList.toggle("without-load", !load);
    if (!load) return;
    const { plot, caption } = loadPlot(load, calendar, scale);
    find(this, "[name=load]", HTMLSelectElement).value = load.label;
    find(this, ".load .soft").textContent = caption;
    find(this, ".load .plot").replaceChildren(plot);
  }

  get #isAllOpen() {
    return this.rows.every((row) => row.isOpen !== false);
  }

  /** @param {Row} row @param {Scale} scale */
  #overlay({ group, task }, scale) {
    const own = task ?? group.order;
    const span = own && this.draft.spans.get(own);
    const grips = task ? this.grips(task).map((grip) => bar(grip, scale, "b")) : [];
    return span ? [bar(["draft", ...span], scale), ...grips] : grips;
  }

  #list() {
    const { view, network, selected } = this;
    const isFew = network.data.tasks.length <= MOST_TASKS_OPEN_AT_FIRST;
    const usual = view.get("all")
      ? view.get("all") === "open"
      : view.isNarrow || isFew || "only" in this.dataset;
    this.groups = groupsOf(network, view);
    this.rows = rowsOf(network, this.groups, (group) => kept.opened.get(group.id) ?? usual);
    this.rowOf = new Map(this.rows.flatMap((row, index) => (row.task ? [[row.task, index]] : [])));
    this.selected =
      selected && this.rows.find((row) => row.task === selected.task && row.group.id === selected.group.id);
    this.viewport.rows.style.height = `${this.rows.length * ROW_HEIGHT}px`;
    this.viewport.rows.role = this.rows.length ? "tree" : "group";
    if (selected && !this.selected) this.select(undefined);
    this.#describe();
  }

  /** Say how many tasks are listed, and show the legend's keys to what they look like. */
  #describe() {
    const listed = new Set(this.groups.flatMap((group) => group.tasks)).size;
    const all = count(this.network.data.tasks.length, "task");
    find(this, "output").textContent = this.view.isNarrow ? `${listed.toLocaleString("en")} of ${all}` : all;
    find(this, "[data-does=fold]").textContent = this.#isAllOpen ? "Close all" : "Open all";
    const classes = new Set(this.rows.flatMap(shapesOf).map(([look]) => look));
    const looks = new Set([...classes].flatMap((look) => look.split(" ")));
    for (const key of this.querySelectorAll("[data-look]")) {
      key.toggleAttribute("hidden", !looks.has(key.getAttribute("data-look") ?? ""));
    }
  }

  #scrolled() {
    kept.scrollTop = this.viewport.element.scrollTop;
    this.draw();
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      const [first, length] = this.viewport.days.map(Math.round);
      this.view.set({ from: this.network.calendar.iso(first), days: length });
    }, SETTLE_MILLISECONDS);
  }
}

customElements.define("schedule-chart", ScheduleChart);
