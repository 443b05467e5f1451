"""Why the plan hires or lays off, from the work that lies ahead of each change."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import takewhile

import numpy as np

from arcload.model.plan import Plan
from arcload.model.stages import Workforce
from arcload.model.words import day, hours, listed, people, percent, period_name
from arcload.presentation.text.names import Names
from arcload.problem.arrays import Floats
from arcload.results.daily import DailyLoad

MOST_NAMED = 3


def staff_changes(plan: Plan) -> Iterator[tuple[Workforce, str]]:
    """Each hire and layoff, the soonest first, with its reason."""
    daily = DailyLoad(plan)
    loads = {skill: daily.hours((None, skill)) for skill in daily.skills}
    changes = (row for row in plan.workforce if row.hired or row.laid_off)
    for row in sorted(changes, key=lambda row: row.period):
        change = Change(plan, daily, row, loads[row.skill])
        yield row, change.why_hire() if row.hired else change.why_lay_off()


def without_orders(plan: Plan) -> str:
    """The condition of a layoff that comes only because the work runs out."""
    return "if no orders follow the forecast" if plan.has_forecast else "if no new orders arrive"


def grounds(plan: Plan, row: Workforce) -> str | None:
    """What a hire or a layoff rests on, as a phrase."""
    if not (row.rests_on or row.if_no_new_orders):
        return None
    names = [Names(plan).order(tender) for tender in row.tenders]
    decided = (each.signed_on for each in plan.expected if each.project in row.tenders)
    is_too_late = max(decided, default=date.min) > (row.decide_by or date.max)
    too_late = ", which you will not know by then" if is_too_late else ""
    if row.laid_off:
        if names:
            return f"unless {' or '.join(names)} is won{too_late}"
        if row.if_no_new_orders:
            return without_orders(plan)
        return "even with the expected work" if plan.expected else "not needed for booked work"
    if row.rests_on == "booked":
        return "needed for booked work"
    rest = "only for forecast orders"
    if row.rests_on == "tenders":
        rest = f"only if {listed(names) or 'tenders'} {'is' if len(names) == 1 else 'are'} won"
        rest += too_late
    if row.for_booked_work:
        return f"{row.for_booked_work} needed for booked work, and the rest {rest}"
    return rest


class Change:
    """One change of a headcount, over the periods until it is reversed."""

    def __init__(self, plan: Plan, daily: DailyLoad, row: Workforce, load: Floats) -> None:
        self._plan = plan
        self._daily = daily
        self._row = row
        self._without = row.headcount - row.hired + row.laid_off
        later = (
            each for each in plan.workforce if each.skill == row.skill and each.period > row.period
        )
        lasting = takewhile(lambda each: not (each.hired or each.laid_off), later)
        last = max((each.period for each in lasting), default=row.period)
        self._periods = plan.periods[row.period - 1 : last]
        self._first = self._periods[0].start
        self._last = self._periods[-1].end
        self._load = load[daily.span(self._first, self._last)]
        self._present = daily.present(row.skill, self._without)[daily.span(self._first, self._last)]
        self._until = f"through {period_name(plan, last)}"

    def why_hire(self) -> str:
        """The work does not fit without the new people, or it would be overtime."""
        skill = self._row.skill
        load, present = self._cells(self._load), self._cells(self._present)
        limit = present * self._daily.longest_day(skill)
        worst = int((load - limit).argmax())
        has_agency = skill in self._plan.rates.agency_wages
        if load[worst] > limit[worst] + 0.01 and not has_agency:
            need = f"{self._when(worst)}, the work takes {hours(load[worst])} a day"
            who = people(self._without)
            if present[worst] < self._without - 0.01:
                who += ", not counting those who are away,"
            can = f"{who} can do {hours(limit[worst])}, even with full overtime"
            return f"{need}, and {can}.{self._for_whom()}"
        if more := round(float((load - present * self._daily.shift(skill)).clip(0).sum())):
            dearer = "overtime or agency work" if has_agency else "overtime"
            text = f"Without them, {hours(more)} {self._until} would be {dearer}."
            return text + self._for_whom()
        return "They are not needed yet, but later work or the minimum headcount calls for them."

    def why_lay_off(self) -> str:
        """The people would be idle."""
        straight = float(self._present.sum()) * self._daily.shift(self._row.skill)
        busy = percent(float(self._load.sum()) / straight if straight else 0)
        text = f"The work {self._until} would keep {people(self._without)} busy {busy} of the time."
        if self._row.if_no_new_orders and self._plan.has_forecast:
            return (
                f"{text} The forecast work runs out, because the forecast ends or the horizon is "
                "near."
            )
        if self._row.if_no_new_orders:
            return f"{text} The order book is running out, so a new order may change that."
        return text

    def _cells(self, daily: Floats) -> Floats:
        """Figures by day, averaged over each period if that is all that has to fit."""
        if self._plan.leveling == "day":
            return daily
        lengths = [period.working_days for period in self._periods]
        sums = np.add.reduceat(daily, np.cumsum([0, *lengths[:-1]]))
        return np.repeat(sums / lengths, lengths)

    def _when(self, number: int) -> str:
        first: date = self._daily.days[self._daily.span(self._first, self._last)][number]
        if self._plan.leveling == "day":
            return f"On {day(first)}"
        return f"In the {self._plan.period} from {day(first)}"

    def _for_whom(self) -> str:
        by_order = Counter[str]()
        names = Names(self._plan)
        for per_day, arc in self._daily.users((None, self._row.skill)):
            days = self._daily.days_worked(arc, self._first, self._last)
            by_order[names.order(arc.project)] += round(per_day * days)
        most = [name for name, _ in (+by_order).most_common(MOST_NAMED)]
        return f" Most of the work {self._until} is for {listed(most)}." if most else ""
