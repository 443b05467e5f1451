// A plan's orders, tasks and links, looked up from one another.

import { Calendar } from "./calendar.js";

export class Network {
  /** @param {PlanData} data */
  constructor(data) {
    this.data = data;
    this.calendar = new Calendar(data);
    this.orders = new Map(data.orders.map((order) => [order.id, order]));
    this.tasks = new Map(data.tasks.map((task) => [JSON.stringify([task.order, task.id]), task]));
    /** @type {Link[]} */
    this.links = data.tasks.flatMap((to) =>
      to.links.flatMap(([order, id, type, lag]) => {
        const from = this.task(order, id);
        return from ? [{ from, to, type, lag }] : [];
      }),
    );
  }

  /**
   * @param {string} order
   * @param {string} id
   */
  task(order, id) {
    return this.tasks.get(JSON.stringify([order, id]));
  }

  /**
   * The task at one end of a link, with the link's type and lag unless they are the usual ones.
   * @param {Link} link
   * @param {"from" | "to"} side
   */
  linkLabel(link, side) {
    const { from, to, type, lag } = link;
    const label = from.order === to.order ? link[side].label : this.fullLabel(link[side]);
    return type !== "FS" || lag ? `${label} ${type}${lag > 0 ? "+" : ""}${lag || ""}` : label;
  }

  /** A task's name, with its order's. @param {Task} task */
  fullLabel(task) {
    return `${this.orders.get(task.order)?.label}: ${task.label}`;
  }
}
