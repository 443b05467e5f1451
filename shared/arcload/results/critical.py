"""The critical chains: the arcs on which one more day would delay their project.

One more day pushes each arc that is linked to its end without a gap. Where the people, a machine or
a space are full on that day, it also pushes arcs that were to start there. Each of those pushes
others in turn, in any project.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from arcload.evaluation.usage import Loading
from arcload.model.stages import Allocation
from arcload.problem.arrays import NOISE_HOURS, as_list
from arcload.problem.network import ArcRow, HoldRow, LinkRow, UseRow, WayRow
from arcload.problem.pace import Need, next_worked, own_share
from arcload.problem.timing import link_target
from arcload.results.dates import Dates


class Taking(NamedTuple):
    """What an arc takes of a column on a day."""

    arc: int
    column: int
    day: int
    amount: float


class Rivalry(NamedTuple):
    """By how much one more day would overload a column, and the arcs that start on it then."""

    excess: float
    starters: list[Taking]


def critical_arcs(dates: Dates, allocation: Allocation) -> set[int]:
    """Among the loaded arcs."""
    return Chains(dates, allocation).critical()


class Chains:
    """Follows the pushes backward from each project's end. A set of projects is a bit mask."""

    def __init__(self, dates: Dates, allocation: Allocation) -> None:
        self._dates = dates
        network = dates.problem.network
        self._solution = dates.solution
        self._arcs = as_list(ArcRow, network.arcs)
        self._links = as_list(LinkRow, network.successors)
        self._ways = as_list(WayRow, network.ways)
        self._uses = as_list(UseRow, network.uses)
        loaded = np.flatnonzero(dates.solution.is_loaded).tolist()
        self._needs = {arc: self._need(arc) for arc in loaded}
        self._next_day = {
            arc: next_worked(need, int(dates.solution.end[arc]), 1)
            for arc, need in self._needs.items()
        }
        """By arc, the day on which one more would be worked."""
        self._rivalries = self._find_rivalries(allocation) if dates.problem.by_day else {}
        self._if_later = dict.fromkeys(loaded, 0)
        """By arc, the projects that end later if it starts a day later."""

    def critical(self) -> set[int]:
        """The arcs whose own project is among those that they would delay."""
        last_first = sorted(self._needs, key=lambda arc: (self._solution.start[arc], arc))[::-1]
        pushed = {arc: list(self._pushed_by_links(arc)) for arc in last_first}
        if_longer = {}
        before = None
        while before != self._if_later:  # Links with lags can point back in time.
            before = dict(self._if_later)
            for arc in last_first:
                if_longer[arc] = self._delayed_by_end(arc, pushed[arc])
                later = (self._if_later[link.arc] for link in pushed[arc])
                self._if_later[arc] = reduce(or_, later, if_longer[arc])
        return {arc for arc in last_first if self._is_critical(arc, if_longer[arc])}

    def _is_critical(self, arc: int, if_longer: int) -> bool:
        remainder = self._dates.remainder(arc)
        if remainder and remainder.end < self._solution.end[arc]:
            return False  # It has to wait for its predecessors in any case.
        delayed = if_longer if self._dates.problem.arcs[arc].days else self._if_later[arc]
        return bool(delayed >> self._arcs[arc].project & 1)

    def _need(self, arc: int) -> Need:
        short = self._dates.problem.network.short
        if remainder := self._dates.remainder(arc):
            return Need(short, remainder.uses, remainder.length)
        way = self._ways[self._solution.way[arc]]
        return Need(short, self._uses[way.first_use : way.end_use], int(self._solution.days[arc]))

    def _pushed_by_links(self, arc: int) -> Iterator[LinkRow]:
        solution = self._solution
        row = self._arcs[arc]
        for link in self._links[row.first_successor : row.end_successor]:
            source = self._next_day[arc] if link.from_end else solution.start[arc]
            if link.arc in self._needs and source + link.lag >= link_target(
                solution, link, link.arc
            ):
                yield link

    def _delayed_by_end(self, arc: int, pushed: list[LinkRow]) -> int:
        project = self._arcs[arc].project
        own = int(self._next_day[arc] >= self._dates.ends[project]) << project
        linked = (self._if_later[link.arc] for link in pushed if link.from_end)
        return reduce(or_, (*linked, *map(self._delayed_by, self._rivalries.get(arc, ()))), own)

    def _delayed_by(self, rivalry: Rivalry) -> int:
        """A project is spared if the starters that would not delay it can make the room."""
        starters = [(self._if_later[each.arc], each.amount) for each in rivalry.starters]
        at_stake = reduce(or_, (projects for projects, _ in starters))
        delayed = 0
        while project := at_stake & -at_stake:
            at_stake ^= project
            room = sum(amount for projects, amount in starters if not projects & project)
            delayed |= project * (room < rivalry.excess)
        return delayed

    def _find_rivalries(self, allocation: Allocation) -> dict[int, list[Rivalry]]:
        problem = self._dates.problem
        load = Loading.of(problem.network, problem.capacity, self._solution).load
        room = (problem.hours_with(allocation.headcounts, agency=False) - load).clip(0)
        starters = defaultdict(list)
        for each in self._first_days():
            starters[each.column, each.day].append(each)
        rivalries = defaultdict(list)
        for arc, column, day, amount in self._further_days():
            others = [each for each in starters.get((column, day), ()) if each.arc != arc]
            if others and (excess := amount - float(room[column, day]) - NOISE_HOURS) > 0:
                rivalries[arc].append(Rivalry(excess, others))
        return rivalries

    def _first_days(self) -> Iterator[Taking]:
        for arc in (arc for arc in self._needs if self._arcs[arc].is_planned):
            yield from self._hours(arc, int(self._solution.start[arc]))
        for hold in self._holds():
            if not hold.is_fixed:
                yield Taking(hold.arc, hold.column, int(self._solution.start[hold.arc]), hold.units)

    def _further_days(self) -> Iterator[Taking]:
        for arc, day in self._next_day.items():
            yield from self._hours(arc, day)
        for hold in self._holds():
            yield Taking(hold.until, hold.column, int(self._solution.end[hold.until]), hold.units)

    def _hours(self, arc: int, day: int) -> Iterator[Taking]:
        need = self._needs[arc]
        share = own_share(need, day)
        return (Taking(arc, use.column, day, share * use.hours / need.days) for use in need.uses)

    def _holds(self) -> Iterator[HoldRow]:
        holds = as_list(HoldRow, self._dates.problem.network.holds)
        return (hold for hold in holds if hold.arc in self._needs)
