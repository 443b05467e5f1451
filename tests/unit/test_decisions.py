"""The events that record a decision, and the new rules that events are held to."""

import pytest

import arcload
from arcload.changes.decisions import choose_way, pin_arc
from arcload.changes.deliveries import add_delivery
from arcload.changes.orders import add_project, change_project
from arcload.changes.people import agree_change, change_headcount
from arcload.changes.progress import report_progress
from arcload.changes.today import advance_today
from tests.plants import arc, crew, on, plant, project

CUT = arc(
    "cut",
    4,
    press=16,
    materials={"drive": 2},
    earliest_start=on(1),
    ways=[{"id": "out", "days": 6}],
)
WORKS = plant(
    project("hull", CUT, arc("weld", 2, actual_start=on(0))),
    materials=[{"id": "drive", "lead_days": 14}, {"id": "paint"}],
    spaces=[{"id": "slip"}],
    format="arcload.plant/2",
    **crew(headcount=3, changes=[{"date": on(7), "people": 2}, {"date": on(14), "people": -4}]),
).document()
THE_CUT = {"project": "hull", "arc": "cut"}
THE_WELD = {"project": "hull", "arc": "weld"}


def cut(works):
    return arcload.parse_plant(works).projects[0].arcs[0]


def welders(works):
    skill = arcload.parse_plant(works).skills[0]
    return skill.headcount, [change.people for change in skill.changes]


def decided():
    works = choose_way(WORKS, {**THE_CUT, "way": "out"}).plant
    return pin_arc(works, {**THE_CUT, "start_on": on(8)}).plant


def test_a_way_and_a_pin_are_recorded_and_null_takes_them_back():
    works = decided()
    assert (cut(works).way, str(cut(works).start_on)) == ("out", on(8))
    works = choose_way(works, {**THE_CUT, "way": None}).plant
    assert pin_arc(works, {**THE_CUT, "start_on": None}).plant == WORKS


@pytest.mark.parametrize(
    ("fields", "way", "pin"),
    [
        ({}, "out", on(8)),
        ({"way": None, "start_on": on(9)}, None, on(9)),
        ({"ways": [], "earliest_start": on(10)}, None, None),
    ],
)
def test_a_new_network_keeps_decisions_unless_it_overrules_them(fields, way, pin):
    after = change_project(decided(), {"id": "hull", "arcs": [CUT | fields]}).plant
    kept = cut(after).document()
    assert (kept.get("way"), kept.get("start_on")) == (way, pin)


@pytest.mark.parametrize(("day", "people"), [(6, (3, [2, -4])), (7, (5, [-4])), (14, (1, []))])
def test_agreed_changes_join_the_headcount_on_their_date(day, people):
    assert welders(advance_today(WORKS, {"today": on(day)}).plant) == people


@pytest.mark.parametrize(("day", "people"), [(0, (4, [2, -4])), (1, (3, [2, -4, 1]))])
def test_an_agreement_counts_in_the_headcount_only_if_its_date_has_come(day, people):
    change = {"skill": "welder", "date": on(day), "people": 1}
    assert welders(agree_change(WORKS, change).plant) == people


def test_a_reported_headcount_includes_the_joiners_so_far():
    works = {**WORKS, "calendar": {**WORKS["calendar"], "start": on(7)}}
    assert welders(change_headcount(works, {"skill": "welder", "headcount": 5}).plant) == (5, [-4])


def test_a_material_with_only_a_lead_time_draws_on_what_was_ordered():
    start = {**THE_CUT, "actual_start": on(0)}
    assert report_progress(WORKS, start).plant["materials"] == WORKS["materials"]
    ordered = add_delivery(WORKS, {"material": "drive", "date": on(0), "quantity": 5}).plant
    drives = report_progress(ordered, start).plant["materials"][0]
    assert drives["supply"] == [{"date": on(0), "quantity": 3}]


@pytest.mark.parametrize(
    ("change", "data", "fault"),
    [
        (choose_way, {**THE_CUT, "way": "outt"}, "way: unknown way 'outt'"),
        (choose_way, THE_CUT, "way: is required"),
        (choose_way, {**THE_WELD, "way": None}, "way: the task has already begun"),
        (pin_arc, THE_CUT, "start_on: is required"),
        (pin_arc, {**THE_CUT, "start_on": on(0)}, "start_on: .* is before earliest start"),
        (pin_arc, {**THE_WELD, "start_on": on(3)}, "start_on: the task has already begun"),
        (report_progress, {**THE_CUT, "way": "out"}, "way: the task has not begun"),
        (report_progress, {**THE_WELD, "way": "out"}, "way: unknown way"),
        (report_progress, {**THE_CUT, "share_done": 0.5}, "share_done: only a task with"),
        (agree_change, {"skill": "welder", "date": on(1), "people": -2}, "people: 4 cannot leave"),
        (agree_change, {"skill": "welder", "date": on(1), "people": 0}, "people: should not be 0"),
        (change_headcount, {"skill": "welder", "headcount": 1}, "headcount: 4 cannot leave"),
        (
            add_delivery,
            {"material": "paint", "date": on(1), "quantity": 1},
            "material: .*unlimited",
        ),
        (
            add_project,
            project("p", arc("a", 1, holds=[{"space": "slip", "units": 2}])),
            "arc 'a', hold.*units: holds 2 of 'slip'",
        ),
        (
            add_project,
            project("p", arc("a", 1, ways=[{"id": "w", "days": 1, "shop": "shed"}])),
            "way 'w', shop: unknown shop",
        ),
        (
            change_project,
            {"id": "hull", "payments": [{"share": 0.6, "arc": "cut"}] * 2},
            "payments: the shares sum to 1.2",
        ),
    ],
)
def test_an_event_that_breaks_a_rule_is_refused_with_its_place(change, data, fault):
    with pytest.raises(arcload.InputError, match=fault):
        change(WORKS, data)
