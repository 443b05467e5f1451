// The arrows of the links.

import { svg } from "./dom.js";

export const ROW_HEIGHT = 26;
const STUB = 7;

/**
 * From the end that a link leaves to the end that it reaches, in right angles.
 * @param {Link} link
 * @param {[from: number, to: number]} rows
 * @param {Scale} scale
 */
function path({ from, to, type }, rows, scale) {
  const leaves = type[0] === "F" ? 1 : -1;
  const arrives = type[1] === "S" ? 1 : -1;
  const [x1, x2] = [edge(from, leaves > 0), edge(to, arrives < 0)].map(scale.x);
  const [y1, y2] = rows.map((row) => (row + 0.5) * ROW_HEIGHT);
  const down = Math.sign(y2 - y1);
  if (type === "FS" && x2 >= x1) {
    const tip = y2 - down * 7;
    return `M${x1} ${y1}H${to.days ? x2 + 3 : x2}V${tip}m-3 ${-4 * down}l3 ${4 * down}l3 ${-4 * down}`;
  }
  const between = y2 - (down * ROW_HEIGHT) / 2;
  const tip = to.days ? x2 : x2 - 5 * arrives;
  const head = `m${-4 * arrives} -3l${4 * arrives} 3l${-4 * arrives} 3`;
  return `M${x1} ${y1}h${STUB * leaves}V${between}H${tip - STUB * arrives}V${y2}H${tip}${head}`;
}

/** A milestone lies at the end of its day. @param {Task} task @param {boolean} isFinish */
function edge(task, isFinish) {
  return task.span[isFinish || !task.days ? 1 : 0];
}

/**
 * The arrows that have an end in some rows.
 * @param {[link: Link, look: string][]} links
 * @param {Map<Task, number>} rowOf
 * @param {Span} shown The rows.
 * @param {Scale} scale
 */
export function arrows(links, rowOf, shown, scale) {
  const isShown = (/** @type {number} */ row) => row >= shown[0] && row < shown[1];
  return links.flatMap(([link, look]) => {
    const [from, to] = [rowOf.get(link.from), rowOf.get(link.to)];
    if (from === undefined || to === undefined || !(isShown(from) || isShown(to))) return [];
    return [svg("path", { class: `arrow ${look}`, d: path(link, [from, to], scale) })];
  });
}
