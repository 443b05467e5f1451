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

  /** A task's name, with its order's. @param {Task} task */
  fullLabel(task) {
    return `${this.orders.get(task.order)?.label}: ${task.label}`;
  }
}
