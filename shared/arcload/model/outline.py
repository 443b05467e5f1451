"""The little of a plan that a comparison needs. It reads quickly from a whole plan's JSON."""

from datetime import date
from typing import Literal

from arcload.model.economics import Worth
from arcload.model.fields import Record
from arcload.model.plan import PlannedArc, PlannedProject, WorkCalendar
from arcload.model.stages import Unplaced


class Span(Record):
    """A period's first and last working day."""

    start: date
    end: date


class People(Record):
    """One skill in one period."""

    skill: str
    period: int
    headcount: int


class WorthAhead(Worth):
    """Some fields of `Economics`."""

    merit_by_day: tuple[int, ...] = ()
    expected: Worth | None = None
    """Null without expected work, and in an outline that was kept before release 1.4."""


class Chance(Record):
    """Some fields of `ProjectRisk`."""

    project: str
    p80: date
    chance_on_time: float


class Chances(Record):
    """Some fields of `Risk`."""

    projects: tuple[Chance, ...]


class PlannedArcs(Record):
    """The arcs of a `Plan`."""

    today: date
    calendar: WorkCalendar
    arcs: tuple[PlannedArc, ...]
    finished: tuple[PlannedArc, ...]


class Outline(Record):
    """Some fields of a `Plan`."""

    format: Literal["arcload.plan/1"] = "arcload.plan/1"
    today: date
    periods: tuple[Span, ...]
    projects: tuple[PlannedProject, ...]
    unplaced: tuple[Unplaced, ...]
    workforce: tuple[People, ...]
    economics: WorthAhead
    risk: Chances | None = None
    """Null in an outline that was kept before release 1.3."""
