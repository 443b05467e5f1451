"""What each planning function hands to the next."""

from datetime import date
from typing import Literal

from pydantic import Field

from arcload.model.arc import Pace
from arcload.model.fields import Record
from arcload.model.labels import label
from arcload.model.reasons import Explanation
from arcload.model.risk import Margins
from arcload.model.settings import Method


class ProjectedCapacity(Record):
    """The hours of one resource that the due dates call for."""

    shop: str
    resource: str
    hours: tuple[float, ...]
    """One figure for each period."""


class ProjectedWorkforce(Record):
    """The people of one skill that the due dates call for."""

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
    """The least labor with which the arcs as written meet every due date; null if they cannot."""
    workforce: tuple[ProjectedWorkforce, ...]
    capacity: tuple[ProjectedCapacity, ...]
    too_long: tuple[TooLong, ...]
    shortfalls: tuple[Shortfall, ...]


class Unplaced(Record):
    """A project that is not in the schedule: it does not fit inside the horizon, or is on hold."""

    project: str
    reason: str
    name: str | None = None

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.project, self.name, "order")


Ending = Literal["limit", "proved", "interrupted", "unchanged", "skipped"]


class Search(Record):
    """How the search went."""

    ended: Ending
    """At its limit, with a proof, by Ctrl-C, as nothing had changed, or for lack of time."""
    seed: int
    moves: int
    paper_merit: float
    """The merit of the paper's logic II."""
    gain: float = 0
    """The plan's merit, less that."""
    fingerprint: str
    """Lets a replan see whether the plant's terms have changed."""
    is_replan: bool = False
    """If so, each moved arc had to earn its move, and a proof counts that too."""
    frozen_days: int | None = None
    gain_per_move: float | None = None
    """The plant's settings. A replan searches again if they have been loosened."""


class Move(Record):
    """An arc that starts on another day than in the plan before."""

    project: str
    arc: str
    old_start: date
    start: date
    days: int
    """Calendar days later; negative if sooner."""


class Mode(Record):
    """How an arc is done."""

    way: str
    days: int
    pace: tuple[Pace, ...] = ()
    """The days on which it is worked below its daily rate."""


class Choice(Record):
    """An arc that the plan does in another way than its own, which nobody has yet decided."""

    project: str
    arc: str
    way: str
    decide_by: date
    cost: float
    """The way's own cost, at today's prices."""
    days_saved: int | None
    """Calendar days by which the project would ship later in its own way; null if never."""


class FirmDate(Record):
    """A project's deadline, for which other projects pay penalties."""

    project: str
    finish_if_soft: date
    """When it would ship if it gave way to them."""
    costs: dict[str, float]
    """By project, the penalty that this would save, as invoiced."""


class Schedule(Record):
    """When and how each arc that has not begun is to be worked."""

    format: Literal["arcload.schedule/1"] = "arcload.schedule/1"
    method: Method
    starts: dict[str, dict[str, date]]
    """By project, then by arc."""
    modes: dict[str, dict[str, Mode]] = Field(default_factory=dict)
    """The same, for the arcs that are not done as written."""
    unplaced: tuple[Unplaced, ...] = ()
    search: Search | None = None
    moved: tuple[Move, ...] = ()
    explanations: tuple[Explanation, ...] = ()
    choices: tuple[Choice, ...] = ()
    firm_dates: tuple[FirmDate, ...] = ()
    margins: Margins | None = None
    chances_before: dict[str, float] = Field(default_factory=dict)
    """In a replan, each project's chance of being on time in the plan before."""


class Workforce(Record):
    """The people of one skill in one period."""

    skill: str
    period: int
    headcount: int
    hired: int
    laid_off: int
    if_no_new_orders: bool
    """The layoffs come only because the order book runs out."""
    agreed: int = 0
    """Joiners less leavers of this period who were settled already."""
    decide_by: date | None = None
    """The last day on which the hires or layoffs can still be agreed."""
    rests_on: Literal["booked", "tenders", "forecast"] | None = None
    """The work that a hire is for, or the work whose absence a layoff counts on."""
    tenders: tuple[str, ...] = ()
    """A hire is needed only if these are won, and a layoff only if they are lost."""
    for_booked_work: int = 0
    """How many of the hires the booked work alone calls for."""


class Staffing(Record):
    """A period's mean crew on each shift of a shop, and its total overtime."""

    skill: str
    shop: str
    period: int
    first_shift: float
    second_shift: float
    first_overtime_hours: float
    second_overtime_hours: float
    agency_hours: float = 0
    """The part of the crews' straight hours that agency people work."""


class Allocation(Record):
    """The cheapest labor that covers a schedule."""

    format: Literal["arcload.allocation/1"] = "arcload.allocation/1"
    workforce: tuple[Workforce, ...]
    staffing: tuple[Staffing, ...]

    @property
    def headcounts(self) -> dict[str, list[int]]:
        """By skill and period."""
        headcounts: dict[str, list[int]] = {}
        for row in self.workforce:
            headcounts.setdefault(row.skill, []).append(row.headcount)
        return headcounts
