"""What each planning function hands to the next."""

from datetime import date
from typing import Literal

from arcload.model.fields import Record
from arcload.model.reasons import Explanation
from arcload.model.settings import Method


class ProjectedCapacity(Record):
    shop: str
    resource: str
    hours: tuple[float, ...]
    """One figure for each period."""


class ProjectedWorkforce(Record):
    skill: str
    headcount: tuple[float, ...]
    """One figure for each period; fractions are allowed."""


class TooLong(Record):
    """A project that would miss its due date even in an empty plant."""

    project: str
    due: date
    earliest_finish: date


class Shortfall(Record):
    """Hours that a shop lacks in a period."""

    shop: str
    resource: str
    period: int
    hours: float


class Projection(Record):
    """The capacity that the due dates call for."""

    format: Literal["arcload.projection/1"] = "arcload.projection/1"
    labor_cost: float | None
    """A lower bound on the labor of any schedule that meets every due date; null where none can."""
    workforce: tuple[ProjectedWorkforce, ...]
    capacity: tuple[ProjectedCapacity, ...]
    too_long: tuple[TooLong, ...]
    shortfalls: tuple[Shortfall, ...]


class Unplaced(Record):
    project: str
    reason: str


Ending = Literal["limit", "proved", "interrupted", "unchanged", "skipped"]


class Search(Record):
    ended: Ending
    """At its limit; having proved that nothing is better; by Ctrl-C; as nothing had changed; or for lack of time."""
    seed: int
    moves: int
    paper_merit: float
    """The merit of the paper's logic II."""
    gain: float = 0
    """The plan's merit, less that."""
    fingerprint: str
    """Lets a replan see whether the plant's terms have changed."""


class Move(Record):
    """An arc that starts on another day than in the plan before."""

    project: str
    arc: str
    old_start: date
    start: date
    days: int
    """Calendar days later; negative if sooner."""


class Schedule(Record):
    """When each arc that has not begun is to start."""

    format: Literal["arcload.schedule/1"] = "arcload.schedule/1"
    method: Method
    starts: dict[str, dict[str, date]]
    """By project, then by arc."""
    unplaced: tuple[Unplaced, ...] = ()
    search: Search | None = None
    moved: tuple[Move, ...] = ()
    explanations: tuple[Explanation, ...] = ()


class Workforce(Record):
    skill: str
    period: int
    headcount: int
    hired: int
    laid_off: int
    if_no_new_orders: bool
    """The layoffs come only because the order book runs out."""


class Staffing(Record):
    """People on each shift, and their overtime. A person may split a period between shops."""

    skill: str
    shop: str
    period: int
    first_shift: float
    second_shift: float
    first_overtime_hours: float
    second_overtime_hours: float


class Allocation(Record):
    """The cheapest labor that covers a schedule."""

    format: Literal["arcload.allocation/1"] = "arcload.allocation/1"
    workforce: tuple[Workforce, ...]
    staffing: tuple[Staffing, ...]
