// Days as dates and as words, and the plant's working days.

const DAY = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export class Calendar {
  /** @param {PlanData} data */
  constructor({ today, workdays }) {
    this.origin = Date.parse(today);
    this.workdays = workdays;
  }

  /** @param {number} day */
  date(day) {
    return new Date(this.origin + day * DAY);
  }

  /** @param {number} day */
  iso(day) {
    return this.date(day).toISOString().slice(0, 10);
  }

  /** @param {string} iso */
  dayOf(iso) {
    return (Date.parse(iso) - this.origin) / DAY;
  }

  /** The first day of a day's week. @param {number} day */
  monday(day) {
    return day - ((this.date(day).getUTCDay() + 6) % 7);
  }

  /** @param {number} day */
  month(day) {
    return MONTHS[this.date(day).getUTCMonth()];
  }

  /** @param {number} day */
  short(day) {
    return `${this.date(day).getUTCDate()} ${this.month(day)}`;
  }

  /** @param {number} day */
  long(day) {
    return `${this.short(day)} ${this.date(day).getUTCFullYear()}`;
  }

  /** How many of the chart's working days come before a day. @param {number} day */
  rank(day) {
    let [low, high] = [0, this.workdays.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.workdays[middle] < day) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * The working day that lies some working days after the first on or after a day.
   * @param {number} day
   */
  workday(day, offset = 0) {
    const rank = Math.min(Math.max(this.rank(day) + offset, 0), this.workdays.length - 1);
    return this.workdays[rank];
  }
}
