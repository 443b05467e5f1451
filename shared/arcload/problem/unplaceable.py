"""The projects that would not fit even if they had the plant to themselves."""

import numpy as np

from arcload.model.faults import quoted
from arcload.problem.arrays import Floats, Ints, floats
from arcload.problem.capacity import supplied_by_day
from arcload.problem.network import Network
from arcload.problem.problem import Problem, owners
from arcload.problem.room import excess


def unplaceable_projects(problem: Problem) -> dict[int, str]:
    """Each such project's number, with the cause."""
    totals = Totals(problem)
    causes = {}
    for project in range(len(problem.projects)):
        if cause := _too_long(problem, project) or totals.lack([project]):
            causes[project] = cause
    for project in list(causes):
        causes = dict.fromkeys(problem.with_waiting(project), waits_for(problem, project)) | causes
    return causes


def waits_for(problem: Problem, project: int) -> str:
    """The cause, for a project that waits for an unplaced one."""
    return f"it waits for {problem.projects[project].label}, which could not be planned"


def _too_long(problem: Problem, project: int) -> str | None:
    end = int(problem.soonest_ends[project])
    if end <= problem.timeline.days:
        return None
    finish = problem.timeline.date_of(end - 1)
    return f"it cannot finish before {finish}, and the horizon ends on {problem.plant.calendar.end}"


class Totals:
    """The least hours and materials that each project needs, against all that the horizon has."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        network = problem.network
        ways = network.ways
        user = owners(ways.first_use, ways.end_use)
        taker = owners(ways.first_draw, ways.end_draw)
        uses = network.uses
        draws = network.draws
        self._hours = _least(network, user, uses.column, uses.hours, problem.shops.columns)
        self._drawn = _least(network, taker, draws.material, draws.quantity, len(problem.limited))
        self._room = (problem.capacity.hours - problem.capacity.fixed).sum(axis=1)
        supplied = (supplied_by_day(material, problem.timeline) for material in problem.limited)
        self._supplied = floats([amounts[-1] for amounts in supplied])

    def lack(self, projects: list[int]) -> str | None:
        """What these projects together need more of than there is, if anything."""
        drawn = self._drawn[projects].sum(axis=0)
        for material in np.flatnonzero(excess(drawn, self._supplied) > 0):
            name = quoted(self._problem.limited[material].id)
            return (
                f"it needs {drawn[material]:,g} of material {name}, and "
                f"{self._supplied[material]:,g} is supplied before the horizon"
            )
        hours = self._hours[projects].sum(axis=0)
        noise = 1e-12 * self._room + len(self._problem.capacity.bounds) * 1e-7
        for column in np.flatnonzero(excess(hours, self._room + noise) > 0).tolist():
            return (
                f"it needs {hours[column]:,.0f} hours of {self._problem.shops.describe(column)}, "
                f"and only {self._room[column]:,.0f} are available before the horizon"
            )
        return None


def _least(network: Network, way: Ints, kind: Ints, amount: Floats, kinds: int) -> Floats:
    """By project and kind: the sum over its arcs of what their most sparing way takes."""
    arcs = network.arcs
    arc = owners(arcs.first_way, arcs.end_way)[way]
    pairs, pair, ways = np.unique(arc * kinds + kind, return_inverse=True, return_counts=True)
    least = np.full(len(pairs), np.inf)
    np.minimum.at(least, pair, amount)
    arc, kind = np.divmod(pairs, max(kinds, 1))
    is_needed = ways == (arcs.end_way - arcs.first_way)[arc]
    total = np.zeros((len(network.projects), kinds))
    np.add.at(total, (arcs.project[arc], kind), least * is_needed)
    return total
