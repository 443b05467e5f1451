from datetime import timedelta
from threading import Event

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from arcload.changes.deliveries import update_supply
from arcload.changes.in_force import PlanInForce
from arcload.changes.orders import add_project, change_arc
from arcload.changes.people import agree_change, change_headcount
from arcload.changes.progress import report_progress
from arcload.changes.resources import change_capacity
from arcload.changes.today import advance_today
from arcload.evaluation.evaluator import Evaluator
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.pipeline.scheduling import schedule_projects
from arcload.pipeline.steps import make_plan
from arcload.problem.problem import Problem
from arcload.projection import project_capacity
from arcload.search.budget import Workers
from harness.generate import fabrication_plant
from harness.rules import broken_rules
from tests.plants import arc, crew, document, on, project, random_document, spans

WORKS = arcload.read_plant("tests/fixtures/version-1/plant.json").document()
BY_DAY = {"format": "arcload.plant/2"}


def planned(works, previous=None, moves=20_000):
    return arcload.plan(arcload.parse_plant(works), moves=moves, previous=previous)


def three_weeks_as_planned(works, plan):
    today = plan.today + timedelta(21)
    in_force = PlanInForce(plan.model_dump_json)
    works = advance_today(works, {"today": str(today)}, in_force).plant
    for row in (
        row for row in plan.arcs if row.start < today and row.status in ("planned", "running")
    ):
        news = {"actual_start": str(row.start)} if row.status == "planned" else {}
        if news := news | ({"actual_finish": str(row.finish)} if row.finish < today else {}):
            report = {"project": row.project, "arc": row.arc, **news}
            works = report_progress(works, report, in_force).plant
    return works


def test_mending_a_slip_that_threatens_a_deadline_leaves_most_tasks_alone():
    works = fabrication_plant(8, 25, seed=1)
    works["calendar"]["leveling"] = "day"
    first = arcload.plan(arcload.parse_plant(works), moves=60_000)
    for order in works["projects"]:
        ships = next(row.finish for row in first.projects if row.project == order["id"])
        order["deadline"] = max(order["due"], str(ships))
    critical = [row for row in first.arcs if row.is_critical and row.status == "planned"]
    for row in critical[: len(critical) // 2 : 5]:
        slip = {"project": row.project, "id": row.arc, "days": row.days + 10}
        slipped = change_arc(works, slip | {"min_days": None, "max_days": None}).plant
        request = ScheduleRequest(settings=Settings(moves=20_000), previous=first, is_live=True)
        assert len(make_plan(arcload.parse_plant(slipped), request).moved) < 0.6 * len(first.arcs)


def test_a_plan_that_took_labor_to_be_free_does_not_hold_back_the_first_one_with_wages():
    def works(wage):
        terms = {"due": 11, "income": 1000, "early_bonus_per_day": 1}
        jobs = (project(name, arc("weld", 5, welder=40), **terms) for name in "AB")
        people = crew(wage=wage, hire_cost=50 * wage, max_overtime_hours=8)
        return document(*jobs, days=14, replanning={"gain_per_move": 1e6}, **people) | BY_DAY

    free = planned(works(0))
    assert len({row.start for row in free.arcs}) == 1
    request = ScheduleRequest(settings=Settings(effort=0.1), previous=free, is_live=True)
    replan = make_plan(arcload.parse_plant(works(10)), request)
    assert replan.economics.labor == pytest.approx(80 * 10)
    assert not replan.search.is_replan


def test_a_live_replan_searches_long_only_for_new_work():
    def moves(works):
        request = ScheduleRequest(settings=Settings(effort=2), previous=first, is_live=True)
        return make_plan(arcload.parse_plant(works), request).search.moves

    first = arcload.plan(arcload.parse_plant(WORKS), moves=20_000)
    slip = {"project": "Air receivers", "arc": "weld-shell", "remaining_days": 40}
    new_order = add_project(WORKS, {**WORKS["projects"][-1], "id": "Another"}).plant
    assert 0 < 2 * moves(report_progress(WORKS, slip).plant) < moves(new_order)


def test_news_hurries_a_search_which_still_beats_the_papers_method():
    problem = Problem(arcload.parse_plant(WORKS))
    request = ScheduleRequest(settings=Settings(effort=1_000))
    workers = Workers(request.settings, Event())
    workers.hurry()
    workers.budget.share(0.5).spend(0, 1)
    assert workers.budget.left == 995
    request = ScheduleRequest(settings=Settings(effort=4))
    hurried = schedule_projects(problem, project_capacity(problem), request, has_news=lambda: True)
    assert Evaluator(problem).rank(problem.solution(hurried)).merit > hurried.search.paper_merit


@pytest.mark.parametrize(
    "change",
    [
        lambda works, _: {**works, "name": "Renamed", "projects": works["projects"][::-1]},
        lambda works, _: (
            change_capacity(
                works, {"shop": "Plate shop", "resource": "plater", "capacity": 6}
            ).plant
        ),
        lambda works, _: (
            change_capacity(
                works,
                {
                    "shop": "Paint shop",
                    "resource": "blast booth",
                    "from": "2028-02-01",
                    "capacity": 99,
                },
            ).plant
        ),
        lambda works, _: (
            update_supply(
                works, {"material": "forgings", "supply": [{"date": on(0), "quantity": 999}]}
            ).plant
        ),
    ],
)
def test_a_change_of_no_substance_moves_no_arc_though_more_search_would_gain(change):
    first = planned(WORKS, moves=2_000)
    second = planned(change(WORKS, first), first, moves=200_000)
    assert (second.moved, second.search.ended) == ((), "unchanged")


def test_three_weeks_as_planned_move_no_arc_though_more_search_would_gain():
    """By day, since what is left of a month need not fit as the whole month's average did."""
    first = planned(WORKS | BY_DAY, moves=2_000)
    second = planned(three_weeks_as_planned(WORKS | BY_DAY, first), first, moves=200_000)
    assert (second.moved, second.search.ended) == ((), "unchanged")


def waiting_for_steel(day, **replanning):
    order = project("p", arc("cut", 1, materials={"steel": 1}), due=0, late_penalty_per_day=100)
    return document(
        order,
        materials=[{"id": "steel", "supply": [{"date": on(day), "quantity": 1}]}],
        replanning=replanning,
    )


@pytest.mark.parametrize(("price", "start"), [(699, 1), (701, 8)])
def test_an_arc_moves_only_if_the_move_earns_its_price(price, start):
    replan = planned(waiting_for_steel(1, gain_per_move=price), planned(waiting_for_steel(8)))
    assert spans(replan)["cut"][0] == on(start)
    assert [(move.arc, move.days) for move in replan.moved] == [("cut", -7)] * (start == 1)


def test_no_arc_is_moved_into_the_frozen_days():
    assert spans(planned(waiting_for_steel(0, frozen_days=3), planned(waiting_for_steel(8))))[
        "cut"
    ][0] == on(3)


def test_a_frozen_arc_keeps_its_machine_against_a_richer_order():
    works = document(
        project("old", arc("bend", 3, press=24), due=2, late_penalty_per_day=1), period="day"
    )
    first = planned(works)
    works = add_project(
        works, project("new", arc("rush", 1, press=8), due=0, late_penalty_per_day=999)
    ).plant
    assert spans(planned(works, first))["rush"][0] == on(0)
    assert spans(planned({**works, "replanning": {"frozen_days": 1}}, first))["rush"][0] == on(3)


def test_a_frozen_arc_slips_when_it_has_to():
    assert spans(planned(waiting_for_steel(2, frozen_days=5), planned(waiting_for_steel(0))))[
        "cut"
    ][0] == on(2)


@pytest.mark.parametrize("held", [{"frozen_days": 10}, {"gain_per_move": 10_000}])
def test_lifting_the_frozen_days_or_the_price_of_a_move_causes_a_new_search(held):
    calm = planned(waiting_for_steel(1, **held), planned(waiting_for_steel(8)))
    assert spans(calm)["cut"][0] == on(8)
    assert planned(waiting_for_steel(1, **held), calm).search.ended == "unchanged"
    assert spans(planned(waiting_for_steel(1, gain_per_move=1), calm))["cut"][0] == on(1)


def short_of_welders():
    """The second week's work needs three welders, so the plan asks for two more."""
    order = project("p", arc("weld", 5, welder=120, earliest_start=on(7)), due=11)
    return arcload.parse_plant(document(order, **crew(hire_cost=100), **BY_DAY)).document()


@pytest.mark.parametrize(("headcount", "stands"), [(3, True), (4, False)])
def test_a_new_headcount_is_news_unless_the_plan_asked_for_it(headcount, stands):
    first = planned(short_of_welders())
    works = advance_today(short_of_welders(), {"today": on(7)}).plant
    works = change_headcount(works, {"skill": "welder", "headcount": headcount}).plant
    assert (planned(works, first).search.ended == "unchanged") == stands


@pytest.mark.parametrize(("people", "stands"), [(2, True), (3, False), (-1, False)])
def test_an_agreed_change_is_news_unless_the_plan_asked_for_it(people, stands):
    first = planned(short_of_welders())
    change = {"skill": "welder", "date": on(7), "people": people}
    works = agree_change(short_of_welders(), change).plant
    assert (planned(works, first).search.ended == "unchanged") == stands


@pytest.mark.parametrize(("day", "stands"), [(3, True), (4, False)])
def test_a_pin_is_news_unless_it_is_on_the_planned_day(day, stands):
    def works(**pin):
        arcs = arc("cut", 3, press=24), arc("bend", 2, "cut", press=16, **pin)
        return document(project("p", *arcs, early_bonus_per_day=50), **BY_DAY)

    replan = planned(works(start_on=on(day)), planned(works()))
    assert (replan.search.ended == "unchanged") == stands


@pytest.mark.parametrize("today", [2, 3])
def test_a_finish_is_no_news_on_the_last_day_or_on_the_morning_after(today):
    arcs = arc("cut", 3, press=24, actual_start=on(0)), arc("bend", 2, "cut", press=16)
    works = document(project("p", *arcs, early_bonus_per_day=50), **BY_DAY)
    first = planned(works)
    works = advance_today(works, {"today": on(today)}, PlanInForce(first.model_dump_json)).plant
    works = report_progress(works, {"project": "p", "arc": "cut", "actual_finish": on(2)}).plant
    replan = planned(works, first)
    assert (replan.search.ended, spans(replan)) == ("unchanged", {"bend": (on(3), on(4))})


@given(st.integers(0, 10**6), st.integers(0, 12))
def test_a_replan_from_any_plan_keeps_every_rule_and_places_no_less(seed, frozen):
    other = random_document(seed + 1, arcs=6)
    works = {**random_document(seed, arcs=6), "replanning": {"frozen_days": frozen}}
    replan = planned(works, planned(other, moves=500), moves=3_000)
    assert broken_rules(arcload.parse_plant(works), replan) == []
    paper = arcload.plan(arcload.parse_plant(works), method="logic-2")
    order = [
        each.id
        for each in sorted(arcload.parse_plant(works).projects, key=lambda each: each.importance)
    ]
    placed = [
        [name in {row.project for row in plan.projects} for name in order]
        for plan in (replan, paper)
    ]
    assert placed[0] >= placed[1]
