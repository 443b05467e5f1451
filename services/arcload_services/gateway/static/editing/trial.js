// Trying a drawn change: what it would move and cost, and then keeping or dropping it.

import { find, html, onButtons } from "../chart/dom.js";
import { ask, messageOf, pause } from "../requests.js";
import { floatLeft } from "./drafts.js";

/** @import { ScheduleChart } from "../chart/chart.js" */
/** @import { Drawn } from "./drafts.js" */
/**
 * @typedef {object} Outcome
 * @property {"running" | "done" | "failed"} status
 * @property {string} verdict
 * @property {string} money
 * @property {string[]} warnings
 * @property {string[]} sentences
 * @property {[order: string, task: string, start: string, finish: string][]} tasks
 * @property {[order: string, start: string, finish: string][]} orders
 */

const POLL_MILLISECONDS = 80;

export class Trial {
  /** The change in hand, whether it is being drawn or tried. @type {Drawn | undefined} */
  drawn;
  isTried = false;
  #id = "";

  /** @param {ScheduleChart} chart */
  constructor(chart) {
    this.chart = chart;
    this.form = find(chart, ".trial", HTMLFormElement);
    this.keep = find(this.form, "[name=keep]", HTMLButtonElement);
    this.search = find(this.form, "[data-does=search]");
    onButtons(this.form, {
      drop: () => this.drop(),
      search: () => this.drawn && this.run(this.drawn, false),
    });
    this.form.addEventListener("submit", () => {
      find(this.form, "[name=back]", HTMLInputElement).value = location.pathname + location.search;
      this.#id = "";
      this.keep.disabled = true;
    });
    addEventListener("pagehide", () => this.#discard(), { signal: chart.gone.signal });
  }

  /**
   * Show a change that is being drawn, in place of any other.
   * @param {Drawn | undefined} drawn
   */
  show(drawn, hint = "") {
    this.#discard();
    this.drawn = drawn;
    this.isTried = false;
    this.chart.draft = drawn ?? { spans: new Map() };
    this.chart.toggleAttribute("data-in-use", Boolean(drawn));
    this.form.hidden = !drawn;
    this.keep.hidden = true;
    this.search.hidden = true;
    this.#say(
      html("p", {}, drawn ? floatLeft(this.chart.network, drawn) : ""),
      html("p", { class: "soft" }, hint),
    );
    this.chart.draw();
  }

  drop() {
    this.show(undefined);
    this.chart.viewport.rows.focus({ preventScroll: true });
  }

  /** A quick trial only mends the plan, as after a slip. @param {Drawn} change */
  async run(change, quick = true) {
    const drawn = { ...change }; // Its own object, by which it sees whether another has taken its place.
    this.show(
      drawn,
      quick
        ? "Working out what that would do…"
        : "Searching the whole plan. That takes about twenty seconds…",
    );
    this.isTried = true;
    const trials = `${this.chart.dataset.pages}/trials`;
    try {
      const { id } = await ask(trials, {
        project: drawn.task.order,
        arc: drawn.task.id,
        quick,
        ...drawn.edit,
      });
      if (this.drawn !== drawn) return this.#discard(id);
      this.#id = id;
      /** @type {Outcome} */
      let outcome;
      do {
        await pause(POLL_MILLISECONDS);
        if (this.drawn !== drawn) return;
        outcome = await ask(`${trials}/${id}`);
      } while (outcome.status === "running");
      if (outcome.status === "failed") throw new Error(outcome.verdict);
      if (this.drawn !== drawn) return;
      this.#conclude(outcome, `${trials}/${id}/keep`);
      this.search.hidden = !quick || !outcome.tasks.length;
    } catch (error) {
      if (this.drawn === drawn)
        this.#say(html("p", { class: "late" }, `That cannot be done. ${messageOf(error)}`));
    }
  }

  /** @param {Outcome} outcome @param {string} address */
  #conclude({ verdict, money, warnings, sentences, tasks, orders }, address) {
    const { network } = this.chart;
    /** @type {Draft["spans"]} */
    const spans = new Map();
    /** @param {Task | Order | undefined} own @param {string} start @param {string} finish */
    const move = (own, start, finish) =>
      own && spans.set(own, [network.calendar.dayOf(start), network.calendar.dayOf(finish) + 1]);
    for (const [order, id, ...dates] of tasks) move(network.task(order, id), ...dates);
    for (const [id, ...dates] of orders) move(network.orders.get(id), ...dates);
    this.chart.draft = { spans, link: this.drawn?.link };
    this.chart.draw();
    this.#say(
      ...warnings.map((text) => html("p", { class: "late" }, html("b", {}, text))),
      html("p", {}, `${verdict} ${money}`),
      html("ul", { class: "items" }, ...sentences.map((text) => html("li", {}, text))),
    );
    this.form.action = address;
    this.keep.hidden = false;
    const row = this.chart.querySelector("[aria-selected]")?.getBoundingClientRect();
    if (row) scrollBy(0, Math.max(row.bottom + 2 * row.height - this.form.getBoundingClientRect().top, 0));
    if (this.chart.contains(document.activeElement)) this.keep.focus({ preventScroll: true });
  }

  /** @param {HTMLElement[]} parts */
  #say(...parts) {
    find(this.form, "[aria-live]").replaceChildren(html("h2", {}, this.drawn?.text ?? ""), ...parts);
  }

  #discard(id = this.#id) {
    if (id === this.#id) this.#id = "";
    if (id)
      fetch(`${this.chart.dataset.pages}/whatifs/${id}/discard`, {
        method: "POST",
        keepalive: true,
        redirect: "manual",
      }).catch(() => {});
  }
}
