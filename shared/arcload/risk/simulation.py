"""Many runs of one plan."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from arcload.evaluation.objective import Instance
from arcload.evaluation.usage import Loading
from arcload.labor.allocation import busy_people, has_run_out
from arcload.labor.payroll import Payroll
from arcload.loading.ordering import by_start
from arcload.problem.arrays import (
    LONG_AGO,
    UNLOADED,
    Floats,
    Ints,
    as_list,
    floats,
    ints,
    table,
    with_columns,
)
from arcload.problem.network import UseRow, WayRow
from arcload.problem.problem import Problem
from arcload.problem.progress import Remainder
from arcload.problem.solution import Solution
from arcload.problem.timeline import sum_within
from arcload.risk.lengths import draw_lengths, estimates_of
from arcload.risk.replay import Draws, RunningRow, Scratch, Script, find_followers, replay
from arcload.risk.signings import draw_sizes
from arcload.risk.spreads import Spreads

THREADS = 2
"""Fixed, so that the runs are the same on any machine."""
EXPECTED_GIVES_WAY = 10
LATE_GIVES_WAY = 40
"""Working days by which such work lets an order pass whose date can still be kept."""


class Runs(NamedTuple):
    """What came of each run. Arrays are by run first."""

    ends: Ints
    """By arc."""
    project_ends: Ints
    merits: Floats
    luck: Floats
    """By arc: the standard normal part of its length's draw that is its own."""


class Simulation:
    """Follows a solution and its headcounts, which are by skill and period."""

    def __init__(
        self,
        problem: Problem,
        instance: Instance,
        solution: Solution,
        headcounts: Ints,
        spreads: Spreads,
    ) -> None:
        self._problem = problem
        self._spreads = spreads
        self._placed = np.flatnonzero(problem.placed(solution))
        self._ends = problem.ends(solution)
        self._remainders = _remainders_by_arc(problem)
        plan = solution.copy()
        for arc, remainder in self._remainders.items():
            plan.days[arc] = remainder.days
        available = _available(problem, instance, solution, headcounts)
        self.instance, running = self._with_running_arcs(instance, available)
        order = by_start(problem, solution, _days_given_way(problem, solution))
        order = order[solution.is_loaded[order]]
        keeps = solution.start.copy()
        hours = floats(self.instance.network.uses.hours)
        self.script = Script(
            plan, keeps, order, table(RunningRow, running), headcounts, available, hours
        )
        find_followers(self._own_instance(), self.script, self.scratch())
        self._estimates = estimates_of(problem, plan, spreads)

    def run(self, runs: int, seed: int) -> Runs:
        """The same seed gives the same runs."""
        shares = np.diff(np.linspace(0, runs, THREADS + 1).astype(int)).tolist()
        rngs = np.random.default_rng(seed).spawn(THREADS)
        with ThreadPoolExecutor(THREADS, "risk") as pool:
            parts = list(pool.map(self._run, shares, rngs))
        return Runs(*map(np.concatenate, zip(*parts, strict=True)))

    def follow(self, draws: Draws, scratch: Scratch) -> tuple[Ints, Floats]:
        """For each run, the arcs' ends and the cost. `scratch` keeps the last run."""
        ends = np.full(draws.lengths.shape, UNLOADED)
        costs = np.zeros(len(ends))
        replay(self._own_instance(), self.script, scratch, draws, ends, costs)
        return ends, costs

    def scratch(self) -> Scratch:
        """Room for one thread's runs."""
        instance = self.instance
        return Scratch(
            loading=Loading.of(instance.network, instance.capacity),
            wishes=Solution.empty(instance.network),
            employed=self.script.headcounts.copy(),
            demands=Payroll.blank(instance.rates).demands,
            score=np.zeros(instance.objective.parts),
        )

    def _run(self, runs: int, rng: np.random.Generator) -> Runs:
        problem = self._problem
        projects = problem.network.projects
        lengths, luck = draw_lengths(self._estimates, self._spreads.ratios, runs, rng)
        lengths = np.where(self._estimates.days > 0, lengths, self.script.plan.days)
        sizes = draw_sizes(problem, runs, rng)
        ends, costs = self.follow(Draws(lengths, sizes), self.scratch())
        by_project = np.pad(ends[:, problem.network.members], ((0, 0), (0, 1)))
        last = np.maximum.reduceat(by_project, projects.first_member, axis=1)
        project_ends = np.maximum(last, projects.least_end)
        merits = -costs
        for project in self._placed:
            # Later plans will make room for expected work, so no run can tell how late that is.
            end = project_ends[:, project] if project < problem.booked else self._ends[project]
            finishes = problem.elapsed(ints(end - 1))
            merits += sizes[:, project] * problem.prices.income(problem.projects[project], finishes)
        return Runs(ends, project_ends, merits, luck)

    def _own_instance(self) -> Instance:
        """A run writes ends and hours into these tables, so each thread has its own."""
        network = self.instance.network
        own = network.with_arcs()._replace(uses=with_columns(network.uses))
        return self.instance._replace(network=own)

    def _with_running_arcs(
        self, instance: Instance, available: Ints
    ) -> tuple[Instance, list[RunningRow]]:
        """The instance with the available people, and with running work out of the fixed load."""
        problem = self._problem
        shops = problem.shops
        ways = as_list(WayRow, problem.network.ways)
        uses = as_list(UseRow, problem.network.uses)
        running = []
        for arc, remainder in self._remainders.items():
            release = int(problem.network.arcs.release[arc])
            least_end = release if release > remainder.end else LONG_AGO
            running.append(RunningRow(arc, len(ways), remainder.resumes, least_end))
            days = remainder.days
            span = len(uses), len(uses) + len(remainder.uses)
            calendar = problem.calendars.number(remainder.uses)
            ways.append(WayRow(days, days, days, False, calendar, *span, 0, 0, 0, 0))
            uses += remainder.uses
        bounds = problem.capacity.bounds
        people = dict(zip(shops.pool, available, strict=True))
        hours = problem.hours_with(people)
        fixed = shops.workable(
            sum_within(problem.daily_fixed - problem.running.load, bounds), hours
        )
        network = problem.network._replace(
            ways=table(WayRow, ways),
            uses=table(UseRow, uses),
            short_before=problem.calendars.short_before(),
        )
        capacity = problem.capacity._replace(hours=hours, fixed=fixed)
        objective = instance.objective._replace(move_cost=0.0)
        return instance._replace(network=network, capacity=capacity, objective=objective), running


def _days_given_way(problem: Problem, solution: Solution) -> Ints:
    """By arc. A plan with reserves protects the dates that it can keep, and so will later ones."""
    days = np.zeros(len(problem.projects), np.int64)
    if problem.keeps_reserves:
        limit = problem.plant.policy.max_days_late
        has_no_deadline = [not each.deadline_under(limit) for each in problem.projects]
        days[(problem.ends(solution) > problem.due_ends) & has_no_deadline] = LATE_GIVES_WAY
    days[problem.booked :] = EXPECTED_GIVES_WAY
    return ints(days[problem.network.arcs.project])


def _remainders_by_arc(problem: Problem) -> dict[int, Remainder]:
    """In the order in which running arcs go first."""
    numbers = {}
    for number, project in enumerate(problem.network.arcs.project.tolist()):
        if problem.arcs[number].begun:
            numbers[problem.projects[project].id, problem.arcs[number].id] = number
    return {numbers[key]: remainder for key, remainder in problem.running.remainders.items()}


def _available(problem: Problem, instance: Instance, solution: Solution, headcounts: Ints) -> Ints:
    """The planned people, without the layoffs that come only because the order book runs out."""
    if problem.forecast_ends > problem.ends(solution)[: problem.booked].max(initial=0):
        return headcounts  # Only the horizon ends the work, and no booked order is left by then.
    load = Loading.of(problem.network, problem.capacity, solution).load
    available = headcounts.copy()
    for number, skill in enumerate(problem.shops.skills):
        agreed = problem.shops.headcounts[skill.id].agreed
        changes = np.diff(headcounts[number] - agreed, prepend=skill.headcount)
        put_off = -changes * has_run_out(problem, changes, busy_people(problem, skill, load))
        most = instance.rates.periods.most[number, :-1]
        available[number] = np.minimum(headcounts[number] + put_off.cumsum(), most)
    return available
