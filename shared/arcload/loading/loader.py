"""The paper's three steps, each on one project: load forward, adjust if early, force if late."""

from collections.abc import Iterable

import numpy as np

from arcload.evaluation.usage import Loading, move_arcs
from arcload.loading.ordering import urgent_arcs
from arcload.loading.passes import load_backward, load_forward, speed_up
from arcload.model.stages import Projection
from arcload.problem.arrays import NEVER, NOISE_HOURS, UNLOADED, Floats, Ints, floats, ints
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def projected_capacity(problem: Problem, projection: Projection) -> Floats:
    """The hours by column and cell, with each pool cut to its projected headcount, rounded up."""
    people = {
        row.skill: ints(np.ceil(floats(row.headcount) - 1e-6)) for row in projection.workforce
    }
    return np.minimum(problem.hours_with(people), problem.capacity.hours)


class Loader:
    """A solution in the making, from an empty plant or from a given one."""

    def __init__(
        self,
        problem: Problem,
        solution: Solution | None = None,
        network: Network | None = None,
        in_hand: Floats | None = None,
    ) -> None:
        """On short days, arcs slow to the hours `in_hand`, if any are given."""
        self.problem = problem
        self.network = network or problem.network
        self.full = problem.capacity.hours
        self.capacity = problem.capacity._replace(in_hand=self.full if in_hand is None else in_hand)
        self.loading = Loading.of(self.network, self.capacity, solution)
        self.solution = self.loading.solution
        self._as_written = Solution.empty(self.network)

    def afresh(self, solution: Solution) -> "Loader":
        """A loader like this one, that starts from a solution."""
        return Loader(self.problem, solution, self.network, self.capacity.in_hand)

    def on(self, network: Network) -> "Loader":
        """A copy in which the arcs have other bounds."""
        return Loader(self.problem, self.solution, network, self.capacity.in_hand)

    def end(self, project: int) -> int:
        """A project's end."""
        ends = self.solution.end[self.problem.arcs_of(project)]
        return int(ends.max(initial=self.network.projects.least_end[project]))

    def move(self, arcs: Ints, target: Solution) -> None:
        """Give some arcs the places that they have in another solution."""
        move_arcs(self.network, self.capacity, self.loading, arcs, target)

    def restore(self, project: int, before: Solution) -> None:
        """Put a project back, with whatever has followed it in other projects."""
        self.move(self.problem.arcs_of_all(self.problem.with_waiting(project)), before)

    def leave_out(self, project: int) -> None:
        """Take a project out, and those that wait for it."""
        self.restore(project, self._as_written)

    def unload(self, arcs: Ints) -> None:
        """Take some arcs out."""
        self.move(arcs, self._as_written)

    def load(self, arcs: Ints, hours: Floats, wishes: Solution | None = None) -> Ints:
        """Load unloaded arcs in turn, as wished or else as written. Return those with no room."""
        wishes = wishes or self._as_written
        wished_starts = wishes.start[arcs]
        load_forward(self.network, self.capacity, self.loading, wishes, hours, arcs)
        wishes.start[arcs] = wished_starts
        return ints(arcs[self.solution.start[arcs] == UNLOADED])

    def load_urgent(self, projects: Iterable[int]) -> None:
        """Load the `urgent_arcs` of these projects."""
        arcs = urgent_arcs(self.problem)
        arcs = arcs[np.isin(self.network.arcs.project[arcs], list(projects))]
        for project in np.unique(self.network.arcs.project[self.load(arcs, self.full)]):
            self.leave_out(project)

    def forward(self, project: int, projected: Floats) -> bool:
        """Load a project and those that it waits for at their earliest, or return False."""
        arcs = self.problem.arcs_of(project)
        needed = self.problem.arcs_of_all(self.problem.with_awaited(project))
        waiting = needed[self.solution.start[needed] == UNLOADED]
        # Waiting for projected capacity can run the last arcs off the horizon, so try without too.
        for hours in (projected, self.full):
            if not len(self.load(waiting, hours)):
                return True
            self.unload(waiting)
        self.leave_out(project)
        is_ready = self.solution.is_loaded[np.setdiff1d(needed, arcs)].all()
        if is_ready and self._backward(
            project, self.full, np.full(len(arcs), self.network.horizon)
        ):
            return True
        self.unload(arcs)
        return False

    def speed_up(self) -> bool:
        """Let the slowed arcs take what the hours in hand leave them. Say whether any did."""
        load = self.loading.load.copy()
        capacity = self.capacity._replace(in_hand=np.maximum(self.capacity.in_hand, load))
        slowed = ints(np.flatnonzero(self.solution.is_loaded & (self.solution.slowed > 0)))
        speed_up(self.network, capacity, self.loading, slowed, self.solution.copy())
        return not np.allclose(load, self.loading.load, rtol=0, atol=NOISE_HOURS)

    def adjust_early(self, project: int, projected: Floats) -> None:
        """Move each arc as near to the due date as the projected capacity allows."""
        self.relax(project, int(self.problem.due_ends[project]), projected)

    def relax(self, project: int, end: int, hours: Floats) -> None:
        """Move a project's arcs as late as an end and some hours allow, if its spaces do."""
        before = self.solution.copy()
        if not self._backward(project, hours, np.minimum(self._own_ends(project), end)):
            self.restore(project, before)

    def force(self, project: int) -> None:
        """Reload a late project backward from its due date on full capacity.

        Each time that this fails, it is tried a period later. The project stays where it was if
        that would end it no sooner.
        """
        timeline = self.problem.timeline
        arcs = self.problem.arcs_of(project)
        before = self.solution.copy()
        own_ends = self._own_ends(project)
        old_end = self.end(project)
        end = int(self.problem.due_ends[project])
        while end < old_end:
            if end >= self.problem.soonest_ends[project]:
                self.restore(project, before)
                self.unload(arcs)
                if self._backward(project, self.full, np.minimum(own_ends, end)):
                    return
            end += int(timeline.lengths[timeline.period_of[end]])
        self.restore(project, before)

    def _backward(self, project: int, hours: Floats, ends: Ints) -> bool:
        return load_backward(self.network, self.capacity, self.loading, hours, project, ends)

    def _own_ends(self, project: int) -> Ints:
        """For each arc of a loaded project, the last end that is no worse for its own dates."""
        ends = []
        for number in self.problem.arcs_of(project).tolist():
            arc = self.problem.arcs[number]
            date = arc.due or arc.deadline
            end = self.problem.timeline.days_through(date) if date else NEVER
            ends.append(max(self.solution.end[number], UNLOADED if arc.start_on else end))
        return ints(ends)
