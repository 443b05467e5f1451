"""Labor allocation for a schedule, and the work that each hire and layoff rests on."""

from collections.abc import Iterable
from functools import cached_property

from arcload.evaluation.usage import Loading
from arcload.labor.allocation import cover_load
from arcload.labor.payroll import cheapest_headcounts
from arcload.labor.rates import Rates, rates_of
from arcload.model.stages import Allocation, Schedule, Workforce
from arcload.problem.arrays import Floats, Ints
from arcload.problem.expected import ExpectedProject
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.risk.reserves import with_labor_in_reserve

MOST_TENDERS_TRIED = 20
"""The largest are tried one by one, and the others only together."""


def allocate_labor(problem: Problem, schedule: Schedule) -> Allocation:
    """The cheapest hiring, layoffs, shifts and overtime that cover a schedule's load."""
    if schedule.method == "best":
        problem = with_labor_in_reserve(problem)
    solution = problem.solution(schedule)
    load = Loading.of(problem.network, problem.capacity, solution).load
    allocation = cover_load(problem, load)
    grounds = Grounds(problem, solution, load)
    return allocation.model_copy(update={"workforce": tuple(map(grounds.of, allocation.workforce))})


class Grounds:
    """Staffs the same schedule again, without some of the expected work or with a tender won."""

    def __init__(self, problem: Problem, solution: Solution, load: Floats) -> None:
        self._problem = problem
        self._solution = solution
        self._load = load
        self._skills = {skill.id: n for n, skill in enumerate(problem.shops.skills)}
        self._tenders = problem.tenders

    def of(self, row: Workforce) -> Workforce:
        """A period's row, with what its change rests on."""
        if not (row.hired or row.laid_off):
            return row
        return row.model_copy(update=self._of_hire(row) if row.hired else self._of_layoff(row))

    def _of_hire(self, row: Workforce) -> dict[str, object]:
        at = self._skills[row.skill], row.period - 1
        before = row.headcount - row.hired
        booked = int(self._for_booked_work[at] - before) if self._problem.expected else row.hired
        if booked >= row.hired:
            return {"rests_on": "booked", "for_booked_work": row.hired}
        grounds: dict[str, object] = {"rests_on": "forecast", "for_booked_work": max(booked, 0)}
        enough = before + max(booked, 0)
        tenders = tuple(name for name, people in self._if_lost.items() if people[at] <= enough)
        if tenders or not self._problem.stand_ins or self._without_tenders[at] <= enough:
            return grounds | {"rests_on": "tenders", "tenders": tenders}
        return grounds

    def _of_layoff(self, row: Workforce) -> dict[str, object]:
        at = self._skills[row.skill], row.period - 1
        before = row.headcount + row.laid_off
        if tenders := tuple(name for name, people in self._if_won.items() if people[at] >= before):
            return {"rests_on": "tenders", "tenders": tenders}
        return {"rests_on": "forecast" if self._problem.plant.forecast else "booked"}

    @cached_property
    def _for_booked_work(self) -> Ints:
        return self._staffed(-self._load_of([*self._tenders, *self._problem.stand_ins]))

    @cached_property
    def _without_tenders(self) -> Ints:
        return self._staffed(-self._load_of(self._tenders))

    @cached_property
    def _if_lost(self) -> dict[str, Ints]:
        return {tender.id: self._staffed(-load) for tender, load in self._largest}

    @cached_property
    def _if_won(self) -> dict[str, Ints]:
        return {
            tender.id: self._staffed(load * (1 / tender.orders - 1))
            for tender, load in self._largest
            if tender.orders
        }

    @cached_property
    def _largest(self) -> list[tuple[ExpectedProject, Floats]]:
        """The tenders that are tried one by one, each with its load."""
        numbers = sorted(self._tenders, key=lambda n: -self._tenders[n].income)
        return [(self._tenders[n], self._load_of([n])) for n in numbers[:MOST_TENDERS_TRIED]]

    @cached_property
    def _rates(self) -> Rates:
        return rates_of(self._problem, self._problem.capacity.bounds)

    def _load_of(self, projects: Iterable[int]) -> Floats:
        problem = self._problem
        arcs = problem.arcs_of_all(projects)
        load = Loading.of(problem.network, problem.capacity, self._solution.only(arcs)).load
        return load - problem.capacity.fixed

    def _staffed(self, more: Floats) -> Ints:
        return cheapest_headcounts(self._rates, self._load + more)
