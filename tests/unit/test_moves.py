"""The annealing's moves are priced by what they change, and can be taken back.

The kernels' parts are called as plain Python here, one at a time.
"""

import random

import numpy as np
import pytest

from arcload.evaluation import incremental
from arcload.evaluation.evaluator import Evaluator, scored
from arcload.evaluation.incremental import State
from arcload.evaluation.objective import COST, LAST_END
from arcload.evaluation.usage import Loading
from arcload.labor.payroll import Payroll, gather_demands, labor_cost, period_cost
from arcload.loading.logics import load_by
from arcload.problem.problem import Problem, project_ends
from arcload.problem.solution import shares_of
from arcload.search.annealing import headcounts, moves
from arcload.search.annealing.links import ALL, AS_BEFORE, NONE, Mending, mend_links
from arcload.search.rng import new_rng
from harness.rules.plans import choices_of_schedule
from harness.rules.schedules import Rules
from tests.yards import random_yard

SEEDS = range(6)
MOVES_EACH = 8


class Walk:
    """A state with random penalties, and the means to move it and to evaluate it in full."""

    def __init__(self, seed, has_headcounts):
        self.random = random.Random(seed)
        self.rng = new_rng(seed)
        self.problem = Problem(random_yard(seed, days=40))
        evaluator = Evaluator(self.problem)
        projects = list(range(len(self.problem.projects)))
        start = load_by("forward", evaluator, self.problem.capacity.hours, projects)
        instance = evaluator.instance.placing(np.flatnonzero(self.problem.placed(start)))
        objective = instance.objective._replace(anchor=start, move_cost=7.0)
        self.instance = instance._replace(objective=objective)
        self.network = instance.network
        self.planned = instance.planned_arcs()
        self.soonest = self.problem.soonest.start
        self.state = State.of(self.instance, start)
        if has_headcounts:
            self.state = headcounts.with_headcounts(instance.rates, self.state)
        for ledger in self.ledgers:
            ledger.penalty[:] = np.random.default_rng(seed).random(ledger.penalty.shape)

    @property
    def ledgers(self):
        return self.state.hours, self.state.materials

    def arc(self):
        return self.random.choice(self.planned)

    def step(self):
        return self.random.choice([-9, -3, -1, 1, 2, 7])

    def propose(self, kind):
        kind(self)
        mending = Mending(self.random.random() < 0.5, self.random.choice([NONE, AS_BEFORE, ALL]))
        return mend_links(self.instance, self.state, self.soonest, mending)

    def price(self):
        """The move's change of the score, and of the penalties with the broken limits."""
        incremental.price_dates(self.instance, self.state)
        incremental.move_load(self.instance, self.state)
        limits = [incremental.price_limits(each, self.state.counts) for each in self.ledgers]
        incremental.price_labor(self.instance.rates, self.state)
        return np.append(self.state.change, np.sum(limits, axis=0))

    def evaluate(self):
        """The same figures for the whole state, worked out afresh."""
        solution = self.state.solution
        loading = Loading.of(self.network, self.instance.capacity, solution)
        score = scored(self.instance, solution).score
        score[LAST_END] = 0  # No move prices it.
        if len(self.state.headcounts):
            rates = self.instance.rates
            score[COST] -= labor_cost(rates, Payroll.blank(rates), loading.load)
            score[COST] += self._labor_at_headcounts(loading.load)
        penalties = 0
        broken = 0
        for ledger, amounts in zip(self.ledgers, (loading.load, loading.drawn), strict=True):
            over = amounts - ledger.limit
            penalties += (ledger.penalty * (over + 1))[over > 1e-7].sum()
            broken += (over > 1e-7).sum()
        return np.append(score, [penalties, broken])

    def _labor_at_headcounts(self, load):
        rates = self.instance.rates
        demands = Payroll.blank(rates).demands
        cost = 0
        for skill, people in enumerate(self.state.headcounts):
            terms = rates.periods[skill, :-1]
            hired = np.diff(people - terms.agreed, prepend=rates.skills.headcount[skill])
            cost += np.where(hired > 0, hired * terms.hire, -hired * terms.layoff).sum()
            for period, headcount in enumerate(people):
                gather_demands(rates, load, skill, period, demands)
                cost += period_cost(rates, skill, period, demands, headcount)
        return cost

    def decided(self, solution):
        arcs = range(len(solution.start))
        shares = (solution.pace[shares_of(self.network, solution, arc)] for arc in arcs)
        return [each.tolist() for each in (*solution[:4], *shares)]

    def assert_is_at(self, solution):
        """The state holds a solution and its load, with no move under way."""
        state = self.state
        loading = Loading.of(self.network, self.instance.capacity, solution)
        assert self.decided(state.solution) == self.decided(solution) == self.decided(state.before)
        assert np.array_equal(state.held, loading.held)
        assert np.array_equal(state.ends, project_ends(self.network, solution))
        for ledger, amounts in zip(self.ledgers, (loading.load, loading.drawn), strict=True):
            assert np.allclose([ledger.now, ledger.before], amounts)
            assert not ledger.end.any()
        assert not state.is_touched.any()
        assert not state.new_ends.any()


def nudge(walk):
    moves.nudge(walk.network, walk.state, walk.soonest, walk.arc(), walk.step())


def trade(walk):
    around = moves.Neighborhood(walk.soonest, walk.planned, 5)
    moves.trade(walk.network, walk.state, around, walk.rng, walk.arc(), walk.arc())


def change_way_and_length(walk):
    arcs = walk.network.arcs
    with_ways = [arc for arc in walk.planned if arcs.end_way[arc] - arcs.first_way[arc] > 1]
    arc = walk.random.choice([*with_ways, walk.arc()])
    way = walk.random.randrange(arcs.first_way[arc], arcs.end_way[arc])
    days = walk.random.randint(walk.network.ways.min_days[way], walk.network.ways.max_days[way])
    start = walk.state.solution.start[arc] + walk.random.randint(-1, 1)
    moves.put(walk.network, walk.state, walk.soonest, arc, way, days, start)


KINDS = [nudge, trade, change_way_and_length]
each_kind = pytest.mark.parametrize("kind", KINDS)
either_labor = pytest.mark.parametrize("has_headcounts", [False, True], ids=["best", "held"])


def walks(has_headcounts):
    every = (Walk(seed, has_headcounts) for seed in SEEDS)
    return (walk for walk in every if len(walk.planned))


@each_kind
@either_labor
def test_a_moves_price_is_the_difference_of_two_full_evaluations(kind, has_headcounts):
    priced = 0
    for walk in walks(has_headcounts):
        before = walk.evaluate()
        for _ in range(MOVES_EACH):
            if walk.propose(kind):
                after = walk.evaluate()
                assert walk.price() == pytest.approx(after - before, abs=1e-3)
                priced += 1
                if walk.random.random() < 0.6:
                    incremental.commit(walk.instance, walk.state)
                    before = after
                    continue
            incremental.undo(walk.instance, walk.state)
        walk.assert_is_at(walk.state.solution.copy())
    assert priced >= MOVES_EACH


@each_kind
@either_labor
def test_undoing_a_move_restores_the_state_whether_or_not_it_was_priced(kind, has_headcounts):
    for walk in walks(has_headcounts):
        solution = walk.state.solution.copy()
        labor = walk.state.labor.copy()
        for number in range(4):
            if walk.propose(kind) and number % 2:
                walk.price()
            incremental.undo(walk.instance, walk.state)
            walk.assert_is_at(solution)
            assert np.array_equal(walk.state.labor, labor)


@each_kind
def test_a_mended_move_keeps_every_link_and_leaves_waits_where_their_links_put_them(kind):
    for walk in walks(False):
        problem = walk.problem
        rules = Rules(problem.plant)
        unplaced = dict.fromkeys(np.flatnonzero(~problem.placed(walk.state.solution)), "")
        for _ in range(MOVES_EACH):
            if not walk.propose(kind):
                incremental.undo(walk.instance, walk.state)
                continue
            walk.price()
            incremental.commit(walk.instance, walk.state)
            schedule = problem.schedule("best", walk.state.solution, unplaced)
            timings = rules.timings(choices_of_schedule(rules, schedule))
            for number, timing in zip(walk.instance.projects, timings, strict=True):
                assert list(rules.broken_in_time(timing)) == []
                arcs = problem.arcs_of(number)
                ends = [timing.spans[problem.arcs[arc].id].end for arc in arcs]
                assert walk.state.solution.end[arcs].tolist() == ends


def test_a_restaffings_price_is_the_difference_of_two_full_evaluations():
    made = 0
    for walk in walks(True):
        rates = walk.instance.rates
        people = walk.state.headcounts
        for _ in range(MOVES_EACH):
            period = walk.random.randrange(people.shape[1])
            move = headcounts.propose_restaffing(people, walk.rng, period)
            if headcounts.is_allowed(rates, people, move):
                before = walk.evaluate()
                price = headcounts.price_restaffing(rates, walk.state, move)
                headcounts.restaff(rates, walk.state, move)
                incremental.commit(walk.instance, walk.state)
                *score, penalties, broken = walk.evaluate() - before
                assert price == pytest.approx((score[COST], penalties, broken), abs=1e-3)
                made += 1
    assert made >= MOVES_EACH


def test_the_opposite_restaffing_restores_the_headcounts_and_their_limits():
    for walk in walks(True):
        state = walk.state
        people = state.headcounts.copy()
        limit = state.hours.limit.copy()
        move = headcounts.propose_restaffing(people, walk.rng, people.shape[1] - 1)
        for each in (move, move._replace(people=-move.people)):
            headcounts.restaff(walk.instance.rates, state, each)
        assert np.array_equal(state.headcounts, people)
        assert np.allclose(state.hours.limit, limit)
