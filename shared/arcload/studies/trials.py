"""The plans that a study asks for."""

from collections.abc import Generator
from datetime import date, timedelta
from typing import NamedTuple, TypeVar

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Option
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings

Result = TypeVar("Result")
RAISE = 3


class Trial(NamedTuple):
    """One plan to be made."""

    label: str
    plant: Plant
    request: ScheduleRequest


class Round(NamedTuple):
    """Trials that can be planned side by side."""

    trials: list[Trial]
    options: tuple[Option, ...] = ()
    """What the rounds before it have found."""


Study = Generator[Round, list[Plan], Result]
"""Yields rounds and is sent their plans, so it runs alike in one process and over the services."""


def spread(first: date, last: date, count: int) -> list[date]:
    """Up to `count` dates, evenly from the first to the last."""
    days = (last - first).days
    return sorted({first + timedelta(round(days * n / (count - 1))) for n in range(count)})


class Requests:
    """Hands out the shares of a study's search, each to start from the plan in force."""

    def __init__(self, settings: Settings, baseline: Plan, warnings: tuple[str, ...] = ()) -> None:
        self.searches = settings.method == "best"
        self.baseline = baseline
        self.warnings = warnings
        self.gain_per_move = 0.0
        self._settings = settings
        self._made = 0

    def share(
        self, part: float, *starts: Plan, explore: bool = True, open_due: Proposal | None = None
    ) -> ScheduleRequest:
        """A trial with a part of the budget, which may also start from some other plans."""
        self._made += 1
        schedules = (plan.schedule.model_copy(update={"moved": ()}) for plan in starts)
        return ScheduleRequest(
            settings=self._settings.share(part, self._made),
            previous=self.baseline if self.searches else None,
            starts=tuple(schedules) if self.searches else (),
            explore=explore,
            is_trial=True,
            open_due=open_due,
            gain_per_move=self.gain_per_move,
        )

    def hold_tighter(self, lucky: Plan, luck_per_move: float = 0) -> None:
        """Make moves dearer than they were in a trial that gained by luck."""
        paid = (lucky.search and lucky.search.gain_per_move) or 0
        self.gain_per_move = RAISE * max(paid, luck_per_move)

    def keep(self, plan: Plan) -> ScheduleRequest:
        """A plan's schedule as it is, to be priced and explained."""
        return ScheduleRequest(settings=self._settings, previous=self.baseline, keep=plan.schedule)
