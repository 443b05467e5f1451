"""What a plan says of its dates, and what it learns from."""

import pytest

import arcload
from arcload.changes.in_force import PlanInForce
from arcload.changes.progress import report_progress
from arcload.changes.today import advance_today
from arcload.presentation.text import advice, risk
from arcload.risk.history import outcomes_of
from tests.plants import arc, crew, document, on, project
from tests.sheets import read, saved
from tests.unit.test_risk import coin, works


def chain(name, steps, days=5, **terms):
    arcs = (arc(f"s{n}", days, *([f"s{n - 1}"] if n else []), press=1) for n in range(steps))
    return project(name, *arcs, **terms)


def chance(plan, name):
    return plan.risk_of(name).chance_on_time


def test_the_headline_counts_an_order_that_is_on_time_only_if_nothing_overruns():
    plan = arcload.plan(works(chain("p", 3, 20, due=59), history=coin()), method="forward")
    assert not plan.late
    assert advice.verdict(plan) == "Of 1 order, 1 is likely to be late."
    assert "on time if every task keeps to its estimate" in advice.trouble(plan, plan.projects[0])


def test_a_run_makes_up_time_on_work_that_the_plan_had_spread_out():
    first = arc("a", 20, best_days=20, worst_days=25)
    second = arc("b", 10, "a", welder=160, max_days=20, best_days=10, worst_days=10)
    order = project("p", first, second, due=39, late_penalty_per_day=1_000)
    plan = arcload.plan(works(order, **crew(max_overtime_hours=8)), moves=20_000)
    assert [row.days for row in plan.arcs] == [20, 20]  # Any quicker would be overtime.
    assert chance(plan, "p") > 0.95


def four_blank_weeks():
    plant = arcload.parse_plant(document(*(chain(n, 16, due=114) for n in "ABCDEF"), days=200))
    plan = arcload.plan(plant, method="forward")
    moved = {"today": on(28), "as_planned": True}
    return advance_today(plant.document(), moved, PlanInForce(plan.model_dump_json)).plant


def test_weeks_that_were_only_taken_as_planned_teach_nothing():
    later = arcload.parse_plant(four_blank_weeks())
    assert sum(bool(each.actual_finish) for p in later.projects for each in p.arcs) == 24
    afresh = document(*(chain(n, 12, due=114) for n in "ABCDEF"), days=200)
    afresh["calendar"]["start"] = on(28)
    lived, fresh = (arcload.plan(p, method="forward") for p in (later, arcload.parse_plant(afresh)))
    assert chance(lived, "A") == pytest.approx(chance(fresh, "A"), abs=0.06)
    assert "your own" not in " ".join(lived.risk.learned)
    assert not outcomes_of(read(saved(later, ".xlsx")))


def test_an_assumed_date_teaches_once_it_is_reported():
    report = {"project": "A", "arc": "s0", "actual_start": on(0), "actual_finish": on(4)}
    reported = arcload.parse_plant(report_progress(four_blank_weeks(), report).plant)
    assert [(each.project, each.actual_days) for each in outcomes_of(reported)] == [("A", 5)]


def test_a_task_that_a_table_only_calls_done_teaches_nothing():
    rows = b"Task,Days,Start,Finish,Status\nCut,5,2026-01-05,2026-01-09,Done\nWeld,5,,,\n"
    plant = read(rows)
    assert plant.projects[0].arcs[0].actual_finish
    assert not outcomes_of(plant)


CHEAP = project("p", arc("a", 20, press=8, cost=10**6), due=99, late_penalty_per_day=1)
"""It pays to spend its cost as late as can be."""
THRIFTY = {"discount": {"outgoing": 0.002}, "history": coin()}


def test_sure_due_dates_buy_a_margin_that_the_penalty_would_not_pay_for():
    policy = {"confidence": 0.8}
    usual = arcload.plan(works(CHEAP, policy=policy, **THRIFTY), moves=20_000)
    plant = works(CHEAP, policy=policy | {"sure_due_dates": True}, **THRIFTY)
    for previous in (None, usual):
        sure = arcload.plan(plant, moves=20_000, previous=previous)
        assert chance(usual, "p") < 0.6 < 0.8 <= chance(sure, "p")
        assert sure.economics.merit < usual.economics.merit


def test_a_due_date_that_cannot_be_made_sure_is_named_and_costs_the_others_nothing():
    hopeless = project("q", arc("a", 20, press=8), due=19, late_penalty_per_day=1)
    policy = {"confidence": 0.8, "sure_due_dates": True}
    plan = arcload.plan(works(CHEAP, hopeless, policy=policy, **THRIFTY), moves=20_000)
    assert chance(plan, "p") >= 0.8
    for said in (risk.findings(plan), advice.changed_warnings(plan, plan)):
        assert any("due dates are less sure than the 80% asked for: q at" in t for t in said)


def test_no_number_of_sure_due_dates_is_worth_a_deadline():
    exact = {"best_days": 1, "worst_days": 1}
    firm = project("firm", arc("a", 1, press=8, **exact), due=19)
    task = arc("a", 20, press=80, best_days=20, worst_days=20)
    others = (project(name, task, due=19, late_penalty_per_day=1) for name in "pq")
    policy = {"confidence": 0.8, "sure_due_dates": True}
    plan = arcload.plan(works(firm, *others, policy=policy), moves=20_000)
    assert sorted(row.days_past_deadline for row in plan.projects) == [0, 0, 0]
    assert chance(plan, "firm") == 1


def test_a_replan_names_each_order_whose_chance_has_fallen_by_ten_points():
    def order(name, first):
        return project(name, arc("a", 20, press=1, earliest_start=on(first)), due=45)

    before = arcload.plan(works(order("p", 0), order("q", 0), history=coin()), moves=5_000)
    later = works(order("p", 20), order("q", 0), history=coin())
    plan = arcload.plan(later, moves=5_000, previous=before)
    assert [row.project for row in plan.less_sure] == ["p"]
    assert any(
        "lowers the chance of shipping on time for p (from " in warning for warning in plan.warnings
    )
