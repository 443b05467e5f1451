"""What holds for every plant, tried on random ones."""

import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import arcload
from arcload.evaluation.evaluator import Evaluator
from arcload.loading.loader import Loader
from arcload.problem.problem import Problem
from harness.rules import broken_rules
from harness.rules.plans import choices_of_schedule, rank_of
from harness.rules.schedules import Rules
from tests.plants import random_document
from tests.yards import calendar_document, yard_document

seeds = st.integers(0, 10**6)
methods = st.sampled_from(["forward", "logic-1", "logic-2", "best"])


def odd_yard_document(seed):
    return yard_document(seed, odd=True)


each_kind = pytest.mark.parametrize(
    "draw",
    [random_document, yard_document, odd_yard_document, calendar_document],
    ids=["paper", "floor", "odd", "calendars"],
)


@each_kind
@given(seed=seeds)
def test_unloading_undoes_loading(draw, seed):
    problem = Problem(arcload.parse_plant(draw(seed)))
    loader = Loader(problem)
    empty = Loader(problem).loading
    projects = range(len(problem.projects))
    unplaced = {project: "" for project in projects if not loader.forward(project, loader.full)}
    rules = Rules(problem.plant)
    schedule = problem.schedule("forward", loader.solution, unplaced)
    expected = rules.load(rules.timings(choices_of_schedule(rules, schedule)))
    for resource, column in problem.shops.column.items():
        hours = [expected[resource, cell[0]] for cell in rules.floor.cells]
        assert loader.loading.load[column] == pytest.approx(hours, abs=1e-6)
    loader.unload(np.random.default_rng(seed).permutation(len(problem.arcs)))
    assert not loader.solution.is_loaded.any()
    for part in ("load", "drawn", "held"):
        assert getattr(loader.loading, part) == pytest.approx(getattr(empty, part), abs=1e-9)


@each_kind
@given(seed=seeds, method=methods)
def test_every_plan_keeps_every_rule_and_states_its_money_with_the_cheapest_labor(
    draw, seed, method
):
    works = arcload.parse_plant(draw(seed))
    plan = arcload.plan(works, method=method, moves=5_000)
    assert broken_rules(works, plan) == []
    merit = pytest.approx(rank_of(works, plan).merit, abs=0.01)
    assert plan.economics.merit == merit
    problem = Problem(works)
    assert Evaluator(problem).rank(problem.solution(plan.schedule)).merit == merit


@given(seeds, methods)
def test_the_projection_never_costs_more_than_the_labor_of_an_on_time_schedule(seed, method):
    document = random_document(seed)
    for order in document["projects"]:
        order.update(due=document["calendar"]["end"], deadline=None)
    plan = arcload.plan(arcload.parse_plant(document), method=method, moves=5_000)
    assume(not plan.unplaced and not plan.overloads)
    assert plan.projection.labor_cost <= plan.economics.labor + 0.01


@pytest.mark.parametrize("draw", [random_document, yard_document], ids=["paper", "floor"])
@settings(max_examples=12)
@given(seed=seeds)
def test_the_search_never_ranks_below_logic_2_nor_that_below_forward(draw, seed):
    works = arcload.parse_plant(draw(seed, projects=4, arcs=5, days=40))
    forward = arcload.plan(works, method="forward")
    paper = arcload.plan(works, method="logic-2")
    best = arcload.plan(works, moves=5_000)
    ranks = [rank_of(works, plan) for plan in (forward, paper, best)]
    assert not ranks[0].beats(ranks[1])
    assert not ranks[1].beats(ranks[2])
    assert best.search.gain == pytest.approx(best.economics.merit - paper.economics.merit, abs=0.01)


@given(seeds)
def test_without_discounting_the_cash_flow_is_the_merit_and_what_was_invoiced(seed):
    works = arcload.parse_plant(yard_document(seed) | {"discount": None})
    money = arcload.plan(works, method="forward").economics
    cash = sum(row.net - row.invoiced for row in money.cash_flow)
    assert cash == pytest.approx(money.merit, abs=0.01)


@given(seeds)
def test_the_breakdowns_add_up_to_the_merit(seed):
    money = arcload.plan(arcload.parse_plant(yard_document(seed)), method="logic-2").economics
    kinds = money.by_kind.model_dump()
    assert sum(row.merit for row in money.by_period) == pytest.approx(money.merit)
    assert sum(
        row.income - row.materials for row in money.by_project
    ) - money.labor == pytest.approx(money.merit)
    assert kinds.pop("price") + kinds.pop("bonuses") - sum(kinds.values()) == pytest.approx(
        money.merit
    )


@pytest.mark.parametrize("draw", [random_document, yard_document], ids=["paper", "floor"])
@given(seed=seeds, method=methods)
def test_the_order_of_the_inputs_lists_does_not_matter(draw, seed, method):
    rng = random.Random(seed)

    def shuffled(value):
        if isinstance(value, list):
            return [shuffled(item) for item in rng.sample(value, len(value))]
        if isinstance(value, dict):
            return {key: shuffled(value[key]) for key in rng.sample(list(value), len(value))}
        return value

    document = draw(seed)
    other = {**shuffled(document), "capacity_changes": document["capacity_changes"]}
    first, second = (
        arcload.plan(arcload.parse_plant(each), method=method, moves=5_000)
        for each in (document, other)
    )
    assert first == second
