"""The projects' networks as tables, which is all that the kernels know of them.

An *end* is the number of the day after the last. A pair of fields `first_x` and `end_x` is a range
of rows in the table of x.
"""

from collections.abc import Sequence
from typing import NamedTuple

from arcload.problem.arrays import Floats, Ints, Table, with_columns


class ProjectRow(NamedTuple):
    """A project's arcs."""

    first_member: int
    end_member: int
    end_follower: int
    """No arc from this one on belongs to it, or waits for it."""
    least_end: int
    """It is open through today, and through the day of each dated milestone."""


class ArcRow(NamedTuple):
    """An arc is either *planned*, or lies where its links put it.

    Milestones and waits are of the second kind. So is a begun arc, which is just a milestone at its
    finish: its remaining work is part of the fixed load.
    """

    project: int
    is_planned: bool
    release: int
    """The first day on which it may start."""
    latest: int
    """The last day on which it may start."""
    least_end: int
    first_way: int
    end_way: int
    first_predecessor: int
    end_predecessor: int
    first_successor: int
    end_successor: int
    first_hold: int
    end_hold: int
    """In `holds_of`: the holds that it opens or closes."""
    first_share: int
    end_share: int
    """In a solution's `pace`. It has no room there if other work can never slow it."""


class LinkRow(NamedTuple):
    """The successor's start or end comes at least `lag` days after the predecessor's."""

    arc: int
    """The arc at the other side."""
    lag: int
    from_end: bool
    to_end: bool


class WayRow(NamedTuple):
    """One way to do an arc. Each arc has at least one, and its first is the one as written."""

    days: int
    """As written, or longer where that would never fit."""
    min_days: int
    max_days: int
    is_wait: bool
    calendar: int
    """Tells its short days; 0 if it has none."""
    first_use: int
    end_use: int
    first_draw: int
    end_draw: int
    material_cost: float
    """At present value, if it started today."""
    cost: float


class UseRow(NamedTuple):
    """A way's hours in one column."""

    column: int
    hours: float


Uses = Table[UseRow] | Sequence[UseRow]


class ShortDays(NamedTuple):
    """By column and day: the hours that a short day has, and those that it lacks."""

    room: Floats
    """Beside the commitments. On any other day it is endless."""
    lack: Floats


class DrawRow(NamedTuple):
    """What a way takes of one limited material."""

    material: int
    quantity: float


class HoldRow(NamedTuple):
    """Part of a space, from one arc's start through another's end."""

    arc: int
    until: int
    column: int
    units: float
    is_fixed: bool
    """No choice moves its start."""
    fixed_start: int
    fixed_end: int
    """If so, these of its days are part of the fixed load."""
    overbooks: bool
    """It is fixed, in a space that cannot take all such holds."""


class Network(NamedTuple):
    """Arcs are numbered each after its predecessors, and otherwise project by project."""

    projects: Table[ProjectRow]
    members: Ints
    """The arcs, project by project."""
    arcs: Table[ArcRow]
    predecessors: Table[LinkRow]
    successors: Table[LinkRow]
    ways: Table[WayRow]
    uses: Table[UseRow]
    draws: Table[DrawRow]
    holds: Table[HoldRow]
    holds_of: Ints
    horizon: int
    """The number of working days."""
    short: ShortDays
    short_before: Ints
    """By calendar and day: how many earlier days are short."""
    elapsed: Ints
    """Calendar days from today to each working day, from some years back to some years on."""
    today: int
    """Where day 0 lies in `elapsed`."""

    def with_arcs(self, **columns: Ints) -> "Network":
        """A copy in which the arcs have other bounds."""
        return self._replace(arcs=with_columns(self.arcs, **columns))
