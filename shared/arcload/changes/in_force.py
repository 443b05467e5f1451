"""The little of the plan in force that reports and new days are read against."""

from collections.abc import Callable
from datetime import date
from functools import cached_property

from pydantic import TypeAdapter

from arcload.model.arc import OWN, Pace
from arcload.model.fields import Record
from arcload.model.plan import by_date
from arcload.model.stages import Unplaced


class Row(Record):
    """Some fields of a `PlannedArc`."""

    project: str
    arc: str
    status: str
    start: date
    finish: date
    way: str = OWN
    remaining_days: int
    written_days: int | None = None
    pauses: tuple[date, ...] = ()
    pace: tuple[Pace, ...] = ()

    @property
    def shares(self) -> dict[date, float]:
        """The days on which it is worked below its daily rate."""
        return by_date(self.pauses, self.pace)

    @property
    def days_given(self) -> int:
        """The days that the plant gave the arc, or its rest, when the plan was made."""
        return self.written_days or self.remaining_days


class Rows(Record):
    """A plan's arcs. They read quickly from a whole plan's JSON."""

    arcs: tuple[Row, ...]
    on_hold: tuple[Unplaced, ...] = ()


STORED: TypeAdapter[Rows | None] = TypeAdapter(Rows | None)


class PlanInForce:
    """Reads a plan's JSON, which is null if there is no plan, once a row is asked for."""

    def __init__(self, read: Callable[[], bytes | str]) -> None:
        self._read = read

    def row(self, project: str, arc: str) -> Row | None:
        """The plan's row for an arc that it has not seen finished."""
        return self._rows.get((project, arc))

    def holds(self, project: str) -> bool:
        """Whether it has a project on hold, as it does one that waits for another."""
        return any(row.project == project for row in self._plan.on_hold)

    def starting_before(self, day: date) -> list[Row]:
        """The rows of the work that is under way by then, the soonest first."""
        work = (row for row in self._rows.values() if row.status in ("planned", "running"))
        return sorted((row for row in work if row.start < day), key=lambda row: row.start)

    @cached_property
    def _rows(self) -> dict[tuple[str, str], Row]:
        return {(row.project, row.arc): row for row in self._plan.arcs}

    @cached_property
    def _plan(self) -> Rows:
        return STORED.validate_json(self._read()) or Rows(arcs=())


NO_PLAN = PlanInForce(lambda: "null")
