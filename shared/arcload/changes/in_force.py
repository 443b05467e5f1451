"""The little of the plan in force that reports and new days are read against."""

from collections.abc import Callable
from datetime import date
from functools import cached_property

from pydantic import TypeAdapter

from arcload.model.arc import OWN
from arcload.model.fields import Record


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

    @property
    def days_given(self) -> int:
        """The days that the plant gave the arc, or its rest, when the plan was made."""
        return self.written_days or self.remaining_days


class Rows(Record):
    """A plan's arcs. They read quickly from a whole plan's JSON."""

    arcs: tuple[Row, ...]


STORED: TypeAdapter[Rows | None] = TypeAdapter(Rows | None)


class PlanInForce:
    """Reads a plan's JSON, which is null if there is no plan, once a row is asked for."""

    def __init__(self, read: Callable[[], bytes | str]) -> None:
        self._read = read

    def row(self, project: str, arc: str) -> Row | None:
        """The plan's row for an arc that it has not seen finished."""
        return self._rows.get((project, arc))

    def starting_before(self, day: date) -> list[Row]:
        """The rows of the work that is under way by then, the soonest first."""
        work = (row for row in self._rows.values() if row.status in ("planned", "running"))
        return sorted((row for row in work if row.start < day), key=lambda row: row.start)

    @cached_property
    def _rows(self) -> dict[tuple[str, str], Row]:
        plan = STORED.validate_json(self._read())
        return {(row.project, row.arc): row for row in plan.arcs} if plan else {}


NO_PLAN = PlanInForce(lambda: "null")
