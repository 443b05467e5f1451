"""What a schedule decides, as arrays."""

from typing import NamedTuple

import numpy as np

from arcload.problem.arrays import UNLOADED, Bools, Floats, Ints, ints
from arcload.problem.kernel import as_index, inline
from arcload.problem.network import Network


class Solution(NamedTuple):
    """For each arc: when it starts, in which way, at what length, and how others slow it."""

    start: Ints
    end: Ints
    """Follows from the others, and is kept beside them for speed."""
    way: Ints
    days: Ints
    slowed: Ints
    """For so many days from its start, its shares are stored. The rest go at its own pace."""
    pace: Floats
    """Those shares, in each arc's range."""

    @classmethod
    def empty(cls, network: Network) -> "Solution":
        """No arc is loaded, and each is to be done as written."""
        way = ints(network.arcs.first_way).copy()
        start = np.full(len(way), UNLOADED)
        pace = np.zeros(network.arcs.end_share.max(initial=0))
        days = ints(network.ways.days[way])
        return cls(start, start.copy(), way, days, np.zeros_like(way), pace)

    @property
    def is_loaded(self) -> Bools:
        """By arc."""
        return np.not_equal(self.start, UNLOADED)

    def copy(self) -> "Solution":
        """A solution that shares no array with this one."""
        return Solution._make(map(np.copy, self))

    def only(self, arcs: Ints) -> "Solution":
        """A copy in which all other arcs are unloaded."""
        part = self.copy()
        others = np.ones(len(self.start), dtype=bool)
        others[arcs] = False
        part.start[others] = UNLOADED
        part.end[others] = UNLOADED
        return part

    def differs_from(self, other: "Solution") -> Bools:
        """By arc."""
        differs: Bools = self.start != other.start
        differs |= self.end != other.end
        differs |= self.way != other.way
        differs |= self.days != other.days
        return differs


@inline
def room_of(network: Network, arc: int) -> slice:
    """The part of `pace` in which an arc's shares can be stored."""
    return slice(network.arcs[arc].first_share, network.arcs[arc].end_share)


@inline
def shares_of(network: Network, solution: Solution, arc: int) -> slice:
    """The part of `pace` that has an arc's shares, by day from its start."""
    first = network.arcs[arc].first_share
    return slice(first, first + solution.slowed[arc])


@inline
def copy_arc(network: Network, source: Solution, target: Solution, arc: int) -> None:
    """Give an arc the place that it has in another solution."""
    arc = as_index(arc)
    target.start[arc] = source.start[arc]
    target.end[arc] = source.end[arc]
    target.way[arc] = source.way[arc]
    target.days[arc] = source.days[arc]
    target.slowed[arc] = source.slowed[arc]
    for offset in range(source.slowed[arc]):
        position = network.arcs[arc].first_share + offset
        target.pace[position] = source.pace[position]


@inline
def copy_solution(network: Network, source: Solution, target: Solution) -> None:
    """`copy_arc` for every arc."""
    for arc in range(len(source.start)):
        copy_arc(network, source, target, arc)
