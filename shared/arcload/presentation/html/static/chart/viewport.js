// The window on the chart: which days and rows are in view, and zooming and scrolling.

import { ROW_HEIGHT } from "./arrows.js";
import { find } from "./dom.js";

const WIDEST_DAY = 48;

export class Viewport {
  dayWidth = 1;

  /**
   * @param {HTMLElement} element
   * @param {Span} whole The days that can be scrolled to.
   */
  constructor(element, whole) {
    this.element = element;
    this.whole = whole;
    this.canvas = find(element, ".canvas");
    this.rows = find(element, ".rows");
    this.names = find(element, ".load .name");
  }

  /** The width that the names leave for the bars. */
  get trackWidth() {
    return Math.max(this.element.clientWidth - this.names.offsetWidth, 100);
  }

  /** The first day in view and the number of days, neither of them whole. @returns {[number, number]} */
  get days() {
    return [this.whole[0] + this.element.scrollLeft / this.dayWidth, this.trackWidth / this.dayWidth];
  }

  /** @returns {Scale} */
  get scale() {
    const { dayWidth, whole } = this;
    const [first, length] = this.days;
    const span = /** @type {Span} */ ([Math.floor(first), Math.min(Math.ceil(first + length), whole[1])]);
    return {
      span,
      dayWidth,
      x: (day) => (Math.min(Math.max(day, whole[0] - 1), whole[1] + 1) - whole[0]) * dayWidth,
    };
  }

  /** The rows in view. @param {number} total @returns {Span} */
  shownRows(total) {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - 2, 0);
    return [Math.min(first, total), Math.min(Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT), total)];
  }

  /**
   * Bring so many days into view, from a first one on.
   * @param {number} first
   * @param {number} length
   */
  show(first, length) {
    const total = this.whole[1] - this.whole[0];
    this.dayWidth = Math.max(Math.min(this.trackWidth / length, WIDEST_DAY), this.trackWidth / total);
    this.canvas.style.width = `calc(var(--names) + ${Math.floor(total * this.dayWidth)}px)`;
    this.element.scrollLeft = (first - this.whole[0]) * this.dayWidth;
  }

  /**
   * @param {number} factor
   * @param {number} [day] The day that stays where it is; by default, the first.
   */
  zoom(factor, day) {
    const [first, length] = this.days;
    const before = ((day ?? first) - first) * this.dayWidth;
    this.show(first, length / factor);
    this.show((day ?? first) - before / this.dayWidth, length / factor);
  }

  /**
   * Scroll as little as brings a row into view, and some of a span.
   * @param {number} row
   * @param {Span} [span]
   */
  reveal(row, span) {
    const { element } = this;
    const covered = this.canvas.offsetHeight - this.rows.offsetHeight;
    const least = (row + 1) * ROW_HEIGHT + covered - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, least), row * ROW_HEIGHT);
    const [first, length] = this.days;
    if (span && (span[1] <= first || span[0] >= first + length)) this.show(span[0] - length / 4, length);
  }

  /** The row and the day under the pointer. @param {MouseEvent} event */
  at({ clientX, clientY }) {
    const { left, top } = this.rows.getBoundingClientRect();
    const day = this.whole[0] + (clientX - left - this.names.offsetWidth) / this.dayWidth;
    return { row: Math.floor((clientY - top) / ROW_HEIGHT), day };
  }
}
