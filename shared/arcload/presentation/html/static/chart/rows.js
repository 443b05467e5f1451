// Which tasks pass the filters, and the rows that they make.

/** @import { Network } from "./network.js" */
/** @import { View } from "./view.js" */

/** Searching ignores case and accents. @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * The weeks that the view is limited to, if it is.
 * @param {Network} network
 * @param {View} view
 * @returns {Span | undefined}
 */
export function chosenWeeks({ calendar }, view) {
  const monday = calendar.monday(calendar.dayOf(view.get("first")) || 0);
  return view.get("weeks") ? [monday, monday + 7 * Number(view.get("weeks"))] : undefined;
}

/**
 * @param {Network} network
 * @param {View} view
 */
function matching(network, view) {
  const words = folded(view.get("q")).split(/\s+/).filter(Boolean);
  const weeks = chosenWeeks(network, view);
  /** @type {Record<string, (task: Task, wanted: string) => unknown>} */
  const tests = {
    order: (task, order) => task.order === order,
    shop: (task, shop) => task.shop === shop,
    skill: (task, skill) => task.resources.includes(skill),
    late: (task) => task.isLate || network.orders.get(task.order)?.isLate,
    critical: (task) => task.isCritical,
    weeks: ({ span }) => weeks && span[1] > weeks[0] && span[0] < weeks[1],
    q: (task) => {
      const text = folded(network.fullLabel(task));
      return words.every((word) => text.includes(word));
    },
  };
  let tasks = network.data.tasks;
  for (const [name, test] of Object.entries(tests)) {
    const wanted = view.get(name);
    if (wanted) tasks = tasks.filter((task) => test(task, wanted));
  }
  return tasks;
}

/**
 * The groups that have a task to show: orders as they ship, and shops or machines by name.
 * @param {Network} network
 * @param {View} view
 * @returns {Group[]}
 */
export function groupsOf(network, view) {
  const tasks = matching(network, view);
  if (!view.get("by")) {
    const byOrder = Map.groupBy(tasks, (task) => task.order);
    return network.data.orders.flatMap((order) => {
      const own = byOrder.get(order.id);
      return own ? [{ id: order.id, label: order.label, order, tasks: own }] : [];
    });
  }
  const ahead = tasks.filter((task) => task.shop && task.status !== "finished");
  const byShop = Map.groupBy(ahead, (task) => task.shop ?? "");
  const groups =
    view.get("by") === "shop"
      ? [...byShop].map(([shop, own]) => ({ id: shop, label: shop, tasks: own }))
      : network.data.loads.map(({ label, shop, resource }) => {
          const inShop = (shop && byShop.get(shop)) || [];
          return { id: label, label, tasks: inShop.filter((task) => task.resources.includes(resource)) };
        });
  return groups.filter((group) => group.tasks.length).sort((a, b) => a.label.localeCompare(b.label));
}

/**
 * @param {Network} network
 * @param {Group[]} groups
 * @param {(group: Group) => boolean} isOpen
 * @returns {Row[]}
 */
export function rowsOf(network, groups, isOpen) {
  return groups.flatMap((group) => [
    { group, label: group.label, isOpen: isOpen(group) },
    ...(isOpen(group) ? group.tasks : []).map((task) => ({
      group,
      task,
      label: group.order ? task.label : network.fullLabel(task),
    })),
  ]);
}

/**
 * The least span that holds some others.
 * @param {Span[]} spans
 * @returns {Span}
 */
export function around(spans) {
  return spans.reduce((all, span) => [Math.min(all[0], span[0]), Math.max(all[1], span[1])]);
}
