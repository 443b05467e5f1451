"""An arc, its links, its ways and the spaces that it holds."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from pydantic import Field

from arcload.model.fields import Amount, Day, Days, Flag, Hours, Id, Input, Lag, Length, Share, Text
from arcload.model.labels import label

OWN = "own"
"""The id of the way that the arc itself describes."""

Key = tuple[str, str]
"""An arc's project, and its id."""


class Link(Input):
    """A least distance in time from a predecessor."""

    arc: Id
    """The predecessor."""
    type: Literal["FS", "SS", "FF", "SF"] = "FS"
    """From the predecessor's start or finish, to this task's start or finish."""
    lag: Lag = 0
    """Working days between the two; may be negative."""
    project: Id | None = None
    """The order that the predecessor belongs to. Blank: the same order."""


class Pace(Input):
    """How fast an arc is worked on one day."""

    date: Day
    """The day."""
    share: Share
    """The share of its usual daily rate. 0 means a pause."""


class Way(Input):
    """Another way to do an arc: at a subcontractor, in another shop or on another machine."""

    id: Id
    """Unique within the task, and not `own`."""
    days: Length
    """Duration in working days."""
    min_days: Length | None = None
    """The fewest days that it may take. Blank: its days."""
    max_days: Length | None = None
    """The most days that it may take. Blank: its days, times the stretch if people work on it."""
    shop: Id | None = None
    """Where the work is done. A subcontractor without a limit needs none."""
    hours: dict[Id, Hours] = Field(default_factory=dict)
    """Total hours of each skill or machine."""
    materials: dict[Id, Amount] | None = None
    """Quantity of each material. Blank: the task's own."""
    cost: Amount = 0
    """Paid on the last day, such as a subcontractor's price."""


class Hold(Input):
    """Part of a space that an arc takes from its start, through every gap and pause."""

    space: Id
    """The slip, furnace or floor."""
    units: Amount = 1
    """How much of the space the task takes."""
    until: Id | None = None
    """A later task. The space is free again when that finishes. Blank: this task."""


class Arc(Input):
    """A piece of work for one shop, a wait, or a milestone."""

    id: Id
    """Unique within the order."""
    name: Text | None = None
    """A longer description."""
    shop: Id | None = None
    """Where the work is done. A wait or a milestone needs none."""
    days: Days
    """Duration in working days. 0 makes a milestone."""
    min_days: Length | None = None
    """The fewest days that it may take, with more people. Blank: its days."""
    max_days: Length | None = None
    """The most days that it may take. Blank: its days, times the stretch if people work on it."""
    best_days: Length | None = None
    """An optimistic duration: only one time in ten does it take fewer days."""
    worst_days: Length | None = None
    """A pessimistic duration: only one time in ten does it take more days."""
    elapsed: Flag = False
    """A wait such as curing: its days are calendar days, and nobody has to report it."""
    after: tuple[Id, ...] = ()
    """Tasks that must finish before this one starts."""
    links: tuple[Link, ...] = ()
    """Predecessors with a link type or a lag."""
    earliest_start: Day | None = None
    """The task does not start before this date."""
    start_on: Day | None = None
    """Pins the task: it starts on this date, or as soon after as it can."""
    due: Day | None = None
    """A date promised for this task, such as a launch."""
    deadline: Day | None = None
    """The latest finish allowed, whatever it costs. Blank: the due date, if it has no penalty."""
    late_penalty_per_day: Amount = 0
    """Lost for each calendar day that the task finishes after its due date."""
    grace_days: Days = 0
    """Calendar days after the due date for which no penalty is charged."""
    max_penalty: Amount | None = None
    """The most that the task's lateness can cost. Blank: no limit."""
    hours: dict[Id, Hours] = Field(default_factory=dict)
    """Total hours of each skill or machine, spread evenly over the days."""
    materials: dict[Id, Amount] = Field(default_factory=dict)
    """Quantity of each material, drawn on the first day."""
    cost: Amount = 0
    """Any cost other than wages and materials. It is paid on the last day."""
    ways: tuple[Way, ...] = ()
    """Other ways to do it."""
    way: Id | None = None
    """The way you have chosen, or `own`. Blank: the plan chooses, until the task has begun."""
    holds: tuple[Hold, ...] = ()
    """The spaces that it takes."""
    actual_start: Day | None = None
    """When the work began."""
    actual_finish: Day | None = None
    """When the work ended."""
    assumed_start: Day | None = None
    """Marks an actual start that was copied from the plan, which is not used to learn overruns."""
    assumed_finish: Day | None = None
    """The same for the actual finish."""
    planned_days: Length | None = None
    """Its planned duration when it began, if that differed from its days."""
    planned_pace: tuple[Pace, ...] = ()
    """The reduced pace that the plan gave a running task on the short days ahead."""
    last_day_share: Share | None = None
    """The part of its last remaining day that a running task needs. Blank: all of it."""
    way_was_open: Flag = False
    """Its way was fixed only because it started. Undoing the start reopens the choice."""
    remaining_days: Days | None = None
    """Working days that a running task still needs, from today."""
    share_done: Share | None = None
    """The part of a running task's hours that is done. Blank: it goes on at its original rate."""
    resumes_on: Day | None = None
    """A running task is on hold until this date."""

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.id, self.name, "task")

    @property
    def begun(self) -> bool:
        """Whether a start or a finish has been reported."""
        return bool(self.actual_start or self.actual_finish)

    @property
    def has_assumed_date(self) -> bool:
        """Whether its actual start or finish was taken from a plan, and never reported."""
        pairs = (self.actual_start, self.assumed_start), (self.actual_finish, self.assumed_finish)
        return any(actual and actual == assumed for actual, assumed in pairs)

    @property
    def is_work(self) -> bool:
        """Whether it is neither a milestone nor a wait."""
        return self.days > 0 and not self.elapsed

    @property
    def predecessors(self) -> tuple[Link, ...]:
        """`after` and `links` as one list."""
        return (*(Link(arc=name) for name in self.after), *self.links)

    @property
    def firm_deadline(self) -> date | None:
        """The finish that no money buys past, if there is one."""
        return self.deadline or (None if self.late_penalty_per_day else self.due)

    @property
    def open_ways(self) -> tuple["Arc | Way", ...]:
        """The ways that the plan may choose from. The arc itself stands for its own."""
        if self.way not in (None, OWN):
            return tuple(way for way in self.ways if way.id == self.way)
        return (self,) if self.way or self.begun else (self, *self.ways)

    def materials_by(self, way: "Arc | Way") -> dict[str, float]:
        """What the arc draws if it is done in that way."""
        return self.materials if way.materials is None else way.materials


def way_id(way: Arc | Way) -> str:
    """The name by which a plan refers to a way."""
    return way.id if isinstance(way, Way) else OWN


def links(project: str, arc: Arc) -> Iterator[tuple[Key, str, int]]:
    """Each of the arc's links as (predecessor, type, lag), which is quicker than its records."""
    yield from (((project, before), "FS", 0) for before in arc.after)
    yield from (((link.project or project, link.arc), link.type, link.lag) for link in arc.links)


def own_links(project: str, arc: Arc) -> Iterator[tuple[str, str, int]]:
    """Those from arcs of its own project, which they name by id."""
    return ((name, kind, lag) for (of, name), kind, lag in links(project, arc) if of == project)
