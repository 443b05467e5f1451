import pytest

import arcload
from arcload.evaluation.evaluator import Evaluator
from arcload.problem.problem import Problem
from arcload.search import budget
from arcload.search.parameters import Parameters
from harness.generate import fabrication_plant, machine_plant
from harness.rules import broken_rules
from harness.rules.plans import rank_of
from tests.enumeration import enumerated_best
from tests.plants import arc, crew, on, plant, project, random_plant, spans
from tests.yards import random_yard


def tiny_plant(seed):
    return random_plant(seed, projects=2, arcs=2, days=12, longest=3)


def tiny_yard(seed):
    return random_yard(seed, projects=2, arcs=2, days=10, longest=2)


def has_part_days(works):
    is_short = works.commitments or any(row.capacity for row in works.capacity_changes)
    return works.leveling == "day" and is_short


@pytest.mark.parametrize("draw", [tiny_plant, tiny_yard])
@pytest.mark.parametrize("seed", range(30))
def test_the_search_finds_the_optimum_that_enumeration_proves(draw, seed, monkeypatch):
    works = draw(seed)
    best = enumerated_best(works)
    proved = arcload.plan(works, effort=0.2 if has_part_days(works) else 1)
    assert proved.search.ended == "proved" or has_part_days(works)
    monkeypatch.setattr(budget, "Parameters", lambda: Parameters(most_arcs_to_enumerate=0))
    for plan in (proved, arcload.plan(works, moves=30_000)):
        assert broken_rules(works, plan) == []
        rank = rank_of(works, plan)
        # The enumeration lets no arc slow for another.
        is_better = has_part_days(works) and rank.beats(best)
        assert is_better or rank == (best.standing, pytest.approx(best.merit, abs=0.02))


@pytest.mark.parametrize(
    "document", [fabrication_plant(4, 15), machine_plant(60)], ids=["money", "capacity"]
)
def test_a_seed_and_a_budget_of_moves_give_the_same_better_plan_every_time(document):
    works = arcload.parse_plant(document)
    first, again, other = (arcload.plan(works, moves=200_000, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.arcs != other.arcs
    assert first.search.gain > 0
    assert broken_rules(works, first) == []


def test_work_is_levelled_so_that_nobody_is_hired():
    orders = [project(f"p{n}", arc(f"a{n}", 1, welder=8), due=25, income=1_000) for n in range(20)]
    plan = arcload.plan(plant(*orders, **crew(hire_cost=500, lead_periods=0)), moves=100_000)
    assert plan.economics.merit == pytest.approx(20 * 1_000 - 20 * 8 * 10)


def test_the_search_stops_once_a_full_machine_proves_the_finish():
    arcs = [arc(f"a{n}", 1, press=hours) for n, hours in enumerate([3, 3, 2, 5, 3, 4, 4, 6, 2] * 2)]
    plan = arcload.plan(
        plant(project("p", *arcs, due=-1, late_penalty_per_day=1), period="day"), time_limit=3_000
    )
    assert (plan.search.ended, len({row.start for row in plan.arcs})) == ("proved", 8)


def test_a_project_that_the_paper_crowds_out_gets_its_place():
    first = project("first", arc("free", 2, press=16), priority=1)
    second = project("second", arc("bend", 2, press=16), arc("cure", 3, "bend"), priority=2)
    works = plant(first, second, days=5, period="day")
    assert [row.project for row in arcload.plan(works, method="logic-2").unplaced] == ["second"]
    assert spans(arcload.plan(works))["free"] == ("2027-01-06", "2027-01-07")


@pytest.mark.parametrize("seed", range(30))
def test_the_integer_program_staffs_the_searchs_tightly_packed_schedules_at_the_kernels_price(seed):
    works = arcload.parse_plant(fabrication_plant(3, 10, 3))
    plan = arcload.plan(works, moves=5_000, seed=seed)
    problem = Problem(works)
    merit = Evaluator(problem).rank(problem.solution(plan.schedule)).merit
    assert merit == pytest.approx(plan.economics.merit, abs=0.01)


def test_a_project_with_only_running_work_on_the_horizons_last_day_does_not_upset_the_search():
    running = project("running", arc("r", 20, actual_start=on(-3), remaining_days=20))
    others = [
        project(f"p{n}", arc("a", 1, welder=8), arc("b", 1, welder=4), income=100) for n in range(8)
    ]
    works = plant(running, *others, **crew(hire_cost=500, lead_periods=0))
    assert broken_rules(works, arcload.plan(works, moves=50_000)) == []
