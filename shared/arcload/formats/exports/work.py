"""An exported plan's resources, and the work and the cost of its tasks."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from arcload.formats.exports.elements import Shift, add, duration
from arcload.formats.imports.msproject.xml import MATERIAL_RESOURCE, WORK_RESOURCE
from arcload.model.plan import Load, Plan, PlannedArc, Trade

EVER = date(1984, 1, 1), date(2049, 12, 31)
"""The dates by which MS Project means no limit."""


class Use(NamedTuple):
    """An arc's hours of a resource, or its quantity of a material."""

    uid: int
    is_work: bool
    done: float
    remaining: float
    rate: float

    @property
    def amount(self) -> float:
        """Done or not."""
        return self.done + self.remaining


class Totals(NamedTuple):
    """Hours and money, each in all and still to come."""

    work: float
    remaining_work: float
    cost: float
    remaining_cost: float

    @classmethod
    def of(cls, uses: list[Use], cost: float = 0, remaining_cost: float = 0) -> "Totals":
        """The sums of some uses, and of a fixed cost."""
        return cls(
            sum(use.amount for use in uses if use.is_work),
            sum(use.remaining for use in uses if use.is_work),
            cost + sum(use.amount * use.rate for use in uses),
            remaining_cost + sum(use.remaining * use.rate for use in uses),
        )


def cents(amount: float) -> str:
    """A cost as the format writes it."""
    return f"{amount * 100:.2f}"


class Resources:
    """Each skill and machine with the most units it ever has, and each material."""

    def __init__(self, plan: Plan, shift: Shift, first_calendar: int) -> None:
        self._plan = plan
        self._shift = shift
        self._trades = {trade.skill: trade for trade in plan.trades}
        usual = plan.calendar.hours_per_shift
        own = (each for each in plan.trades if each.workdays or each.hours_per_shift != usual)
        self._calendar_uids = {each.skill: uid for uid, each in enumerate(own, first_calendar)}
        self._hours_per_day = shift.minutes / 60
        by_headcount = sorted(plan.workforce, key=lambda row: row.headcount)
        self._units = {row.skill: float(row.headcount) for row in by_headcount}
        self._machines = {row.resource: row for row in plan.load if row.kind == "equipment"}
        self._units |= {name: self._machine_units(load) for name, load in self._machines.items()}
        materials = sorted({name for arc in plan.arcs for name in arc.materials})
        keys = [*((name, True) for name in self._units), *((name, False) for name in materials)]
        self._uids = {key: uid for uid, key in enumerate(keys, 1)}

    def add_calendars(self, calendars: Element) -> None:
        """Write those of the skills that have their own week or shift."""
        for skill, uid in self._calendar_uids.items():
            self._shift.add_trade_calendar(calendars, uid, self._trades[skill])

    def have_calendars(self, arc: PlannedArc) -> bool:
        """Whether an arc needs any such skill."""
        return not self._calendar_uids.keys().isdisjoint(arc.hours)

    def add_to(self, resources: Element) -> None:
        """Write them, with their rates."""
        for (name, is_work), uid in self._uids.items():
            resource = add(
                resources,
                "Resource",
                UID=uid,
                ID=uid,
                Name=name,
                Type=WORK_RESOURCE if is_work else MATERIAL_RESOURCE,
                Group="equipment" if is_work and name in self._machines else None,
                MaxUnits=self._units[name] if is_work else None,
                StandardRate=self._rate(name, is_work),
                OvertimeRate=self._plan.rates.overtime_wages.get(name) if is_work else None,
                CalendarUID=self._calendar_uids.get(name) if is_work else None,
            )
            if is_work and name in self._trades and self._trades[name].absent:
                self._add_availability(add(resource, "AvailabilityPeriods"), self._trades[name])

    def _add_availability(self, periods: Element, trade: Trade) -> None:
        levels = {EVER[0]: 0.0} | {each.date: each.people for each in trade.absent}
        for first, end in pairwise([*levels, max(EVER[1], *levels) + timedelta(1)]):
            add(
                periods,
                "AvailabilityPeriod",
                AvailableFrom=f"{first}T00:00:00",
                AvailableTo=f"{end - timedelta(1)}T23:59:00",
                AvailableUnits=max(self._units[trade.skill] - levels[first], 0),
            )

    def uses(self, arc: PlannedArc) -> Iterator[Use]:
        """A begun arc has drawn its materials, and the plan no longer knows them."""
        daily = arc.daily_hours if arc.remaining_days else {}
        for name, hours in arc.hours.items():
            if hours and (name, True) in self._uids:
                remaining = daily.get(name, 0) * arc.days_left
                done = max(hours - remaining, 0) if arc.actual_start or arc.actual_finish else 0
                yield Use(self._uids[name, True], True, done, remaining, self._rate(name, True))
        for name, quantity in arc.materials.items():
            if quantity:
                yield Use(self._uids[name, False], False, 0, quantity, self._rate(name, False))

    def _rate(self, name: str, is_work: bool) -> float:
        rates = self._plan.rates
        return (rates.wages if is_work else rates.unit_costs).get(name, 0)

    def _machine_units(self, load: Load) -> float:
        """One unit of a resource works one shift a day."""
        by_period = zip(load.capacity, self._plan.periods, strict=True)
        return max(hours / period.working_days for hours, period in by_period) / self._hours_per_day


def work_fields(totals: Totals) -> dict[str, str]:
    """The fields that tasks and assignments share."""
    return {
        "Work": duration(totals.work),
        "ActualWork": duration(totals.work - totals.remaining_work),
        "RemainingWork": duration(totals.remaining_work),
        "Cost": cents(totals.cost),
        "ActualCost": cents(totals.cost - totals.remaining_cost),
        "RemainingCost": cents(totals.remaining_cost),
    }
