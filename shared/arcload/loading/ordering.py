"""Orders in which arcs are loaded."""

import numpy as np

from arcload.problem.arrays import NEVER, Ints, ints
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def pinned_arcs(problem: Problem) -> Ints:
    """The pinned arcs that have not begun, by their day."""
    waiting = ((number, arc) for number, arc in enumerate(problem.arcs) if not arc.begun)
    pins = [(arc.start_on, number) for number, arc in waiting if arc.start_on]
    return ints([number for _, number in sorted(pins)])


def urgent_arcs(problem: Problem) -> Ints:
    """The arcs that are loaded ahead of all priorities, in that order.

    First come those that free a space which is held already, and then the pinned ones by their day.
    """
    holds = problem.network.holds
    arcs: dict[int, None] = {}
    for seed in (*holds.until[holds.is_fixed].tolist(), *pinned_arcs(problem).tolist()):
        needed = set()
        waiting = [seed]
        while waiting:
            arc = waiting.pop()
            if arc not in needed and arc not in arcs:
                needed.add(arc)
                waiting += _needed_by(problem.network, arc)
        arcs |= dict.fromkeys(sorted(needed))
    return ints(list(arcs))


def _needed_by(network: Network, arc: int) -> list[int]:
    """An arc's predecessors, and the arcs that close the holds which it opens."""
    row = network.arcs[arc]
    predecessors = network.predecessors.arc[row.first_predecessor : row.end_predecessor]
    closers = network.holds.until[network.holds_of[row.first_hold : row.end_hold]]
    return [*predecessors.tolist(), *closers.tolist()]


def by_start(problem: Problem, solution: Solution, later: Ints | int = 0) -> Ints:
    """Every arc by its start, but ahead of any that waits for it; the urgent ones first.

    An arc takes its turn as if it started so many days `later`.
    """
    key = np.where(solution.is_loaded, solution.start + later, NEVER)
    key[urgent_arcs(problem)] -= 2 * NEVER
    return ints(np.argsort(least_of_successors(problem.network, key), kind="stable"))


def least_of_successors(network: Network, values: Ints) -> Ints:
    """For each arc, the least value among itself and all that wait for it."""
    least = values.tolist()
    first = network.arcs.first_predecessor.tolist()
    end = network.arcs.end_predecessor.tolist()
    predecessors = network.predecessors.arc.tolist()
    for arc in reversed(range(len(least))):
        for before in predecessors[first[arc] : end[arc]]:
            least[before] = min(least[before], least[arc])
    return ints(least)
