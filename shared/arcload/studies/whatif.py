"""What if: the plan in force, and what a change would make of it."""

from datetime import date
from typing import Literal, NamedTuple

from arcload.model.fields import Record
from arcload.model.outline import Outline
from arcload.model.plan import Plan, PlannedProject
from arcload.model.plant import Plant
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.model.words import count, money
from arcload.problem.average import with_averages
from arcload.studies.in_force import from_plan_in_force, without_luck
from arcload.studies.payback import cash_gained, payback, payback_text
from arcload.studies.trials import Round, Study, Trial

CHANGED = "With the change"
SHARE = 0.45
"""Of the effort, for the changed plant, and as much again to check the unchanged one."""


class Comparison(Record):
    format: Literal["arcload.comparison/1"] = "arcload.comparison/1"
    gain: float
    """The merit with the change, less the merit without it."""
    more_days_late: int
    before: Plan
    """The plan in force."""
    after: Plan
    cost: float = 0
    """What the change costs to buy. It is not in the gain."""
    payback: date | None = None
    """With a cost, the month from which the change has earned it back; null if it never has."""


class Shift(NamedTuple):
    """One project in two plans. None stands for a plan that lacks it."""

    project: str
    before: PlannedProject | None
    after: PlannedProject | None

    @property
    def label(self) -> str:
        """The order's name, with its id."""
        row = self.after or self.before
        return row.label if row else self.project

    @property
    def days(self) -> int:
        """By how many calendar days it ships later; 0 unless it is in both plans."""
        if self.before and self.after:
            return (self.after.finish - self.before.finish).days
        return 0

    @property
    def is_news(self) -> bool:
        """Whether it came or went, ships on another day, or is late by another amount."""
        if self.before and self.after:
            return bool(self.days) or self.before.days_late != self.after.days_late
        return True


def compare(
    plant: Plant,
    changed: Plant,
    settings: Settings,
    previous: Plan | None = None,
    cost: float = 0,
    is_current: bool = False,
    is_quick: bool = False,
) -> Study[Comparison]:
    """The rounds of a what-if. A quick one has a single trial, which mends the plan in force."""
    if is_quick and previous and is_current:
        before = previous
        share = settings.share(SHARE, 0)
        request = ScheduleRequest(settings=share, previous=before, is_live=True, is_trial=True)
        (after,) = yield Round([Trial(CHANGED, changed, request)])
    else:
        side = CHANGED, with_averages(changed, plant)
        requests = yield from from_plan_in_force(plant, settings, previous, is_current)
        before = requests.baseline
        (after,) = yield from without_luck(plant, requests, SHARE, [side])
    more_days_late = days_late(after) - days_late(before)
    gain = after.economics.merit - before.economics.merit
    return Comparison(
        gain=gain,
        more_days_late=more_days_late,
        before=before,
        after=after,
        cost=cost,
        payback=payback(cash_gained(before, after), cost) if cost else None,
    )


def days_late(plan: Plan | Outline) -> int:
    """The calendar days by which the projects are late, all together."""
    return sum(row.days_late for row in plan.projects)


def shifts(before: Plan | Outline, after: Plan | Outline) -> list[Shift]:
    """Every project of either plan, those that differ most first."""
    old = {row.project: row for row in before.projects}
    new = {row.project: row for row in after.projects}
    every = [Shift(name, old.get(name), new.get(name)) for name in old | new]
    return sorted(every, key=_greatest_difference_first)


def _greatest_difference_first(shift: Shift) -> tuple[bool, bool, int, date]:
    is_in_both = bool(shift.before and shift.after)
    finish = shift.after.finish if shift.after else date.max
    return is_in_both, not shift.is_news, -abs(shift.days), finish


def verdict(comparison: Comparison) -> str:
    """One sentence on what the change does to the worth, and to the lateness."""
    worth = _change_of_worth(round(comparison.gain))
    lateness = _change_of_lateness(comparison.more_days_late)
    text = f"The change {worth}{lateness}."
    if comparison.cost:
        gained = cash_gained(comparison.before, comparison.after)
        text += f" {payback_text(gained, comparison.cost)}"
    return text


def _change_of_worth(gain: int) -> str:
    if not gain:
        return "makes no difference to the worth"
    verb = "adds" if gain > 0 else "costs"
    return f"{verb} {money(abs(gain))}"


def _change_of_lateness(days: int) -> str:
    if not days:
        return ""
    direction = "more" if days > 0 else "less"
    return f", with {count(abs(days), 'day')} {direction} of lateness"
