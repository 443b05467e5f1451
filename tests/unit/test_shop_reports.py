"""Reports and new days, read against a plan in force. Day 0 is a Monday."""

import json

import pytest

import arcload
from arcload.changes.in_force import NO_PLAN, PlanInForce
from arcload.changes.orders import change_project
from arcload.changes.progress import report_progress
from arcload.changes.resources import change_capacity
from arcload.changes.today import advance_today
from tests.plants import arc, on, plant, project

OUT = {"id": "out", "days": 6, "materials": {"steel": 7}}
CUT = arc("cut", 4, press=16, max_days=8, materials={"steel": 4}, ways=[OUT])
WORKS = plant(
    project("hull", CUT),
    materials=[{"id": "steel", "supply": [{"date": on(0), "quantity": 10}]}],
    format="arcload.plant/2",
).document()


def in_force(first, last, days, status="planned", **more):
    row = {"project": "hull", "arc": "cut", "status": status, "remaining_days": days, **more}
    rows = [{**row, "start": on(first), "finish": on(last)}]
    return PlanInForce(lambda: json.dumps({"arcs": rows}))


AS_WRITTEN = in_force(0, 3, 4)
STRETCHED = in_force(0, 9, 8, written_days=4)
SENT_OUT = in_force(0, 7, 6, way="out")


def report(works, plan=NO_PLAN, **fields):
    return report_progress(works, {"project": "hull", "arc": "cut", **fields}, plan).plant


def advance(works, day, plan=NO_PLAN):
    return advance_today(works, {"today": on(day)}, plan).plant


def press_down(works, first, last):
    row = {"shop": "shop", "resource": "press", "from": on(first), "to": on(last), "capacity": 0}
    return change_capacity(works, row).plant


BESIDE = {*CUT, "actual_start", "actual_finish", "way_was_open"}


def written(works):
    """What the reports have added to the arc, but for their dates. The plant must be valid."""
    arcload.parse_plant(works)
    now = works["projects"][0]["arcs"][0]
    return {field: now[field] for field in now.keys() - BESIDE}


def steel(works):
    return works["materials"][0]["supply"][0]["quantity"]


def test_an_arc_that_runs_as_written_stays_plain():
    begun = report(WORKS, AS_WRITTEN, actual_start=on(0))
    assert written(begun) == written(advance(begun, 2, AS_WRITTEN)) == {}


def test_a_start_takes_the_plans_length_and_counts_down_at_its_rate():
    begun = report(WORKS, STRETCHED, actual_start=on(0))
    assert written(begun) == {"planned_days": 8, "remaining_days": 8, "share_done": 0}
    later = advance(advance(begun, 1, STRETCHED), 8, STRETCHED)
    assert written(later) == pytest.approx(
        {"planned_days": 8, "remaining_days": 2, "share_done": 0.75}
    )


def test_a_start_takes_the_plans_way_and_draws_its_materials():
    begun = report(WORKS, SENT_OUT, actual_start=on(0))
    assert (written(begun), steel(begun)) == ({"way": "out"}, 3)


def test_a_reported_way_overrules_the_plans_and_keeps_its_own_length():
    begun = report(WORKS, STRETCHED, actual_start=on(0), way="out")
    assert (written(begun), steel(begun)) == ({"way": "out"}, 3)


def test_a_corrected_way_draws_only_what_is_still_missing():
    corrected = report(report(WORKS, STRETCHED, actual_start=on(0)), way="out")
    assert (written(corrected), steel(corrected)) == ({"way": "out"}, 3)


def test_an_arc_reported_only_as_finished_takes_the_plans_way_and_length():
    plan = in_force(0, 8, 7, way="out", written_days=6)
    assert written(report(WORKS, plan, actual_finish=on(0))) == {"way": "out", "planned_days": 7}


def test_an_arc_rewritten_since_the_plan_does_not_take_its_length():
    works = change_project(WORKS, {"id": "hull", "arcs": [{**CUT, "days": 5}]}).plant
    assert written(report(works, STRETCHED, actual_start=on(0))) == {}


def test_a_late_report_allows_for_the_days_worked_but_not_for_pauses():
    thursday = advance(press_down(WORKS, 1, 1), 3)
    begun = report(thursday, STRETCHED, actual_start=on(0))
    assert written(begun) == {"planned_days": 8, "remaining_days": 6, "share_done": 0.25}


@pytest.mark.parametrize("plan", [NO_PLAN, AS_WRITTEN])
def test_a_shutdown_that_the_plan_did_not_know_of_is_not_counted_as_work(plan):
    stopped = press_down(report(WORKS, plan, actual_start=on(0)), 1, 2)
    assert written(advance(stopped, 4, plan)) == {"remaining_days": 2}


def test_work_does_not_pause_under_leveling_by_period():
    begun = report({**WORKS, "format": "arcload.plant/1"}, actual_start=on(0), remaining_days=5)
    assert written(advance(press_down(begun, 1, 2), 4)) == {"remaining_days": 1}


def test_an_arc_on_hold_counts_down_from_the_day_it_resumes():
    held = report(WORKS, actual_start=on(0), resumes_on=on(7))
    assert written(advance(held, 8)) == {"remaining_days": 3, "resumes_on": on(7)}


def test_an_arc_that_the_plan_keeps_waiting_counts_down_from_the_plans_start():
    begun = report(WORKS, actual_start=on(0))
    assert written(advance(begun, 3, in_force(2, 7, 4, "running"))) == {"remaining_days": 3}


def test_an_arc_that_the_plan_has_lengthened_counts_down_from_that_length():
    begun = report(WORKS, actual_start=on(-4))
    plan = in_force(0, 4, 5, "running", written_days=2)
    # Half of it was left for five days, and two of them have passed.
    expected = {"remaining_days": 3, "share_done": 0.7}
    assert written(advance(begun, 2, plan)) == pytest.approx(expected)


def test_a_report_newer_than_the_plan_wins_over_its_row():
    begun = report(WORKS, actual_start=on(0), remaining_days=9)
    assert written(advance(begun, 2, in_force(0, 3, 4, "running"))) == {"remaining_days": 7}


@pytest.mark.parametrize(("days", "share"), [(1, 0.75), (3, 0.25), (9, 0)])
def test_new_remaining_days_scale_the_share_left_up_to_the_whole(days, share):
    half = report(WORKS, actual_start=on(0), remaining_days=2, share_done=0.5)
    assert written(report(half, remaining_days=days))["share_done"] == share


def test_a_finish_leaves_nothing_of_the_rest():
    held = report(WORKS, STRETCHED, actual_start=on(0), resumes_on=on(2))
    assert written(report(held, actual_finish=on(0))) == {"planned_days": 8}


def test_a_new_network_keeps_the_way_the_length_and_the_hold_of_a_running_arc():
    plan = in_force(0, 8, 7, way="out", written_days=6)
    held = report(WORKS, plan, actual_start=on(0), share_done=0.5, resumes_on=on(2))
    assert change_project(held, {"id": "hull", "arcs": [CUT]}).plant == held
