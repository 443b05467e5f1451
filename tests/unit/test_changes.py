from copy import deepcopy

import pytest

import arcload
from arcload.changes.deliveries import update_supply
from arcload.changes.orders import add_project, cancel_project, change_project
from arcload.changes.people import change_headcount
from arcload.changes.progress import report_progress
from arcload.changes.resources import change_capacity
from arcload.changes.today import advance_today
from tests.plants import arc, crew, on, plant, project

DELIVERIES = [{"date": on(7), "quantity": 5}, {"date": on(0), "quantity": 3}]
HULL = project(
    "hull", arc("cut", 4, press=8, materials={"steel": 4}), arc("weld", 2, "cut"), priority=2
)
WORKS = plant(
    HULL,
    materials=[{"id": "steel", "supply": DELIVERIES}],
    calendar={"holidays": [on(1)]},
    **crew(),
).document()


def report(before, **fields):
    return report_progress(before, {"project": "hull", "arc": "cut", **fields}).plant


def cut(after):
    return after["projects"][0]["arcs"][0]


def test_a_start_draws_from_the_earliest_deliveries_once_however_often_it_is_reported():
    after = report(
        report(report(WORKS, actual_start=on(0)), actual_start=on(0)), actual_finish=on(4)
    )
    assert after["materials"][0]["supply"] == [{"date": on(7), "quantity": 4}]


def test_an_arc_reported_only_as_finished_has_drawn_its_materials_too():
    assert report(WORKS, actual_finish=on(0))["materials"][0]["supply"] == [
        {"date": on(7), "quantity": 4}
    ]


def test_a_used_up_material_is_none_rather_than_unlimited():
    scarce = update_supply(
        WORKS, {"material": "steel", "supply": [{"date": on(0), "quantity": 1}]}
    ).plant
    assert arcload.parse_plant(report(scarce, actual_start=on(0))).materials[0].supply == ()


def test_a_late_report_does_not_reopen_a_finished_arc():
    after = report(report(WORKS, actual_start=on(-3), actual_finish=on(0)), remaining_days=2)
    assert (cut(after)["actual_finish"], "remaining_days" in cut(after)) == (on(0), False)


@pytest.mark.parametrize(("today", "left"), [(3, 4), (7, 2), (21, 1)])
def test_a_running_arc_counts_down_by_working_days_but_never_to_nothing(today, left):
    running = report(WORKS, actual_start=on(-3), remaining_days=6)
    assert cut(advance_today(running, {"today": on(today)}).plant)["remaining_days"] == left


def test_a_new_network_keeps_the_progress_that_the_shops_reported():
    after = change_project(
        report(WORKS, actual_start=on(0)), {**HULL, "priority": None, "due": on(20)}
    )
    assert cut(after.plant)["actual_start"] == on(0)
    assert after.plant["materials"][0]["supply"] == [{"date": on(7), "quantity": 4}]
    assert after.summary == f"hull was changed: due {on(20)}, no priority."


def test_null_makes_a_supply_unlimited():
    assert update_supply(WORKS, {"material": "steel", "supply": None}).plant["materials"] == [
        {"id": "steel"}
    ]


@pytest.mark.parametrize(
    ("change", "data", "message"),
    [
        (add_project, HULL, "already has an order 'hull'"),
        (add_project, project("mast", arc("a", 1, "b"), arc("b", 1, "a")), "cycle"),
        (add_project, project("mast", arc("a", 1, materials={"stel": 1})), "did you mean 'steel'"),
        (change_project, {"id": "hull", "deadline": on(2)}, "is before due"),
        (change_project, {"id": "hull", "dew": on(2)}, "unknown field 'dew'"),
        (change_project, [], "should be an object"),
        (cancel_project, {"project": "hul"}, "did you mean 'hull'"),
        (report_progress, {"project": "hull", "arc": "cut"}, "at least one"),
        (report_progress, {"project": "hull", "arc": "cut", "remaining_days": 1}, "actual start"),
        (
            report_progress,
            {"project": "hull", "arc": "cut", "actual_start": on(2), "actual_finish": on(1)},
            "before",
        ),
        (advance_today, {"today": on(-1)}, "before the plant's today"),
        (advance_today, {"today": on(40)}, "past the horizon"),
        (advance_today, {"today": on(26)}, "no working day"),
        (update_supply, {"material": "steel"}, "supply: is required"),
        (change_capacity, {"shop": "shop", "resource": "lathe", "capacity": 1}, "unknown resource"),
        (change_headcount, {"skill": "welder", "headcount": -1}, "at least 0"),
    ],
)
def test_a_change_that_would_make_the_plant_invalid_is_refused_and_alters_nothing(
    change, data, message
):
    before = deepcopy(WORKS)
    with pytest.raises(arcload.InputError, match=message):
        change(WORKS, data)
    assert before == WORKS
