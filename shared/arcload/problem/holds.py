"""The holds whose start no choice moves, and the spaces that they overbook."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from arcload.model.arc import Arc, Hold
from arcload.model.project import Project
from arcload.problem.arrays import Floats
from arcload.problem.network import Network
from arcload.problem.room import excess
from arcload.problem.solution import Solution


def holds_kept(projects: Iterable[Project]) -> Iterator[tuple[Project, Arc, Hold]]:
    """What projects on hold have taken of spaces. Nobody knows until when, so it is for good."""
    for project in projects:
        finished = {arc.id for arc in project.arcs if arc.actual_finish}
        for arc in sorted((arc for arc in project.arcs if arc.begun), key=lambda arc: arc.id):
            kept = (hold for hold in arc.holds if not {arc.id, hold.until or arc.id} <= finished)
            yield from ((project, arc, hold) for hold in kept)


class HeldSpaces:
    """Books the days that each such hold takes in any solution, and notes them in the network.

    Those who overbook a space must still be able to finish, however long they stay. So together
    they count as filling it and no more, which keeps everyone else out and none of them.
    """

    def __init__(
        self, network: Network, arcs: Sequence[Arc], soonest: Solution, room: Floats
    ) -> None:
        """`room` is by column and day, less what projects on hold keep."""
        holds = network.holds
        wanted = np.zeros_like(room)
        for number in np.flatnonzero(holds.is_fixed).tolist():
            hold = holds[number]
            first = 0 if arcs[hold.arc].begun else max(soonest.start[hold.arc], 0)
            end = max(soonest.end[hold.arc], soonest.end[hold.until], 0)
            holds.fixed_start[number] = first
            holds.fixed_end[number] = end
            wanted[hold.column, first:end] += hold.units
        is_overbooked = (excess(wanted, room) > 0).any(axis=1)
        holds.overbooks[:] = holds.is_fixed & is_overbooked[holds.column]
        self.overbooked: list[int] = np.flatnonzero(is_overbooked).tolist()
        """The columns of such spaces."""
        self.load = np.minimum(wanted, room.clip(0))
        """By column and day."""
