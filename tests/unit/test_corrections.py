"""Mistakes, late reports and the events that edit a plant. Day 0 is a Monday."""

import json
from copy import deepcopy
from datetime import UTC, date, datetime

import pytest

import arcload
from arcload.changes.in_force import NO_PLAN, PlanInForce
from arcload.messages.inbox import KINDS
from arcload.model.clock import Clock
from tests.plants import arc, crew, on, plant, project

OUT = {"id": "out", "days": 6, "materials": {"steel": 1}}
CUT = arc("cut", 4, press=8, materials={"steel": 4}, ways=[OUT])
HULL = project("hull", CUT, arc("weld", 2, "cut", materials={"steel": 2}), arc("ship", 1, "weld"))
STEEL = {"id": "steel", "supply": [{"date": on(0), "quantity": 3}, {"date": on(7), "quantity": 5}]}
WORKS = plant(HULL, materials=[STEEL], days=60, format="arcload.plant/2", **crew()).document()


def after(*events, start=WORKS, plan=NO_PLAN):
    """The plant after some events, each a kind and its data. It must stay valid."""
    works = start
    for kind, data in events:
        works = KINDS[f"arcload.{kind}.v1"].change(works, data, plan).plant
        arcload.parse_plant(works)
    return works


def report(name="cut", **fields):
    return "arc.progressed", {"project": "hull", "arc": name, **fields}


def correct(name="cut", **fields):
    return "arc.corrected", {"project": "hull", "arc": name, **fields}


def today(day, **more):
    return "today.advanced", {"today": on(day), **more}


def count(*rows):
    supply = [{"date": on(day), "quantity": quantity} for day, quantity in rows]
    return "supply.updated", {"material": "steel", "supply": supply}


def supply(works):
    return [(row["date"], row["quantity"]) for row in works["materials"][0]["supply"]]


def arcs(works):
    return {each["id"]: each for each in works["projects"][0]["arcs"]}


def in_force(works):
    text = arcload.plan(arcload.parse_plant(works), method="forward").model_dump_json()
    return PlanInForce(lambda: text)


def test_a_start_that_is_taken_back_leaves_no_trace():
    row = {"project": "hull", "arc": "cut", "status": "planned", "remaining_days": 7, "way": "out"}
    rows = [{**row, "start": on(0), "finish": on(8), "written_days": 6}]
    sent_out = PlanInForce(lambda: json.dumps({"arcs": rows}))
    for plan in (NO_PLAN, sent_out):
        assert after(report(actual_start=on(0)), correct(actual_start=None), plan=plan) == WORKS


def test_a_way_that_was_decided_outlasts_a_start_that_is_taken_back():
    chosen = ("way.chosen", {"project": "hull", "arc": "cut", "way": "out"})
    assert after(chosen, report(actual_start=on(0)), correct(actual_start=None)) == after(chosen)


def test_returned_materials_go_to_those_who_drew_later():
    both = (report(actual_start=on(0)), report("weld", actual_start=on(0)))
    assert supply(after(*both, correct(actual_start=None))) == [(on(0), 1), (on(7), 5)]


def test_a_start_that_came_with_the_plant_returns_its_materials_as_stock():
    begun = deepcopy(WORKS)
    arcs(begun)["cut"]["actual_start"] = on(-3)
    assert supply(after(correct(actual_start=None), start=begun)) == [(on(0), 7), (on(7), 5)]


def test_a_finish_that_is_taken_back_reopens_the_arc_and_keeps_its_materials():
    done = report(actual_start=on(-3), actual_finish=on(0))
    works = after(done, correct(actual_finish=None, remaining_days=2))
    assert (arcs(works)["cut"].get("actual_finish"), arcs(works)["cut"]["remaining_days"]) == (
        None,
        2,
    )
    assert supply(works) == [(on(7), 4)]


@pytest.mark.parametrize(("start", "left"), [(1, 2), (2, 0)])
def test_a_start_before_the_last_count_draws_nothing(start, left):
    works = after(today(2), count((2, 2), (7, 5)), report(actual_start=on(start)))
    assert supply(works) == ([(on(2), 2), (on(7), 5)] if left else [(on(7), 3)])


def test_a_start_that_is_taken_back_after_a_count_returns_nothing():
    works = after(report(actual_start=on(0)), count((0, 3)), correct(actual_start=None))
    assert supply(works) == [(on(0), 3)]


def test_a_start_that_is_corrected_to_before_the_count_gives_its_draw_back():
    events = (today(2), count((2, 9)), report(actual_start=on(2)), correct(actual_start=on(1)))
    assert supply(after(*events)) == [(on(2), 9)]


def test_an_old_copy_of_the_arcs_reopens_nothing():
    running = after(report(actual_start=on(0), remaining_days=3))
    done = after(report(actual_finish=on(2)), start=running)
    assert after(("project.changed", running["projects"][0]), start=done) == done


def test_a_delivery_is_overdue_until_it_is_received_and_the_plan_says_so():
    def warnings(works):
        return " ".join(arcload.plan(arcload.parse_plant(works), method="forward").warnings)

    late = after(today(9))
    assert "The delivery of 5 units of steel was due on 11 Jan 2027" in warnings(late)
    part = after(
        ("delivery.received", {"material": "steel", "date": on(7), "quantity": 4}), start=late
    )
    assert "The delivery of 1 unit of steel" in warnings(part)
    whole = after(("delivery.received", {"material": "steel", "date": on(7)}), start=part)
    assert "delivery" not in warnings(whole)
    assert sum(quantity for _, quantity in supply(whole)) == 8


def test_an_early_delivery_is_stock_from_today_less_what_was_drawn_of_it():
    arrival = ("delivery.received", {"material": "steel", "date": on(7), "quantity": 5})
    assert supply(after(today(1), report(actual_start=on(1)), arrival)) == [(on(1), 4)]


def test_a_delivery_can_be_split():
    move = {"material": "steel", "date": on(7), "new_date": on(14), "quantity": 2}
    assert supply(after(("delivery.moved", move))) == [(on(0), 3), (on(7), 3), (on(14), 2)]


def test_as_planned_starts_finishes_and_receives_what_the_plan_has_before_the_new_today():
    works = after(count((0, 9), (3, 1)))
    later = after(today(7, as_planned=True), start=works, plan=in_force(works))
    dates = {
        name: (each.get("actual_start"), each.get("actual_finish"))
        for name, each in arcs(later).items()
    }
    assert dates == {"cut": (on(0), on(3)), "weld": (on(4), None), "ship": (None, None)}
    assert later["materials"][0]["supply"] == [
        {"date": on(0), "quantity": 3},
        {"date": on(3), "quantity": 1},
    ]


def test_as_planned_yields_to_a_slip_that_the_plan_does_not_know_yet():
    works = after(count((0, 9)))
    slip = report(actual_start=on(0), remaining_days=8)
    later = arcs(after(slip, today(7, as_planned=True), start=works, plan=in_force(works)))
    assert (later["cut"]["remaining_days"], "actual_start" in later["weld"]) == (3, False)


@pytest.mark.parametrize(
    ("period", "day", "end"),
    [("week", 4, on(59)), ("week", 7, on(66)), ("day", 3, on(62)), ("month", 28, "2027-04-30")],
)
def test_the_horizon_rolls_by_whole_periods(period, day, end):
    works = after(("settings.changed", {"calendar": {"period": period}}), today(day, roll=True))
    assert works["calendar"]["end"] == end


def test_the_clock_turns_at_its_hour_in_its_zone():
    clock = Clock(time_zone="Asia/Seoul", hour=5)
    moments = (datetime(2027, 1, 4, 19, 59, tzinfo=UTC), datetime(2027, 1, 4, 20, tzinfo=UTC))
    assert [clock.today(each.timestamp()) for each in moments] == [
        date(2027, 1, 4),
        date(2027, 1, 5),
    ]


def test_a_closed_order_becomes_history():
    works = after(
        report(actual_start=on(-7), actual_finish=on(-3)),
        report("ship", actual_finish=on(0)),
        ("project.closed", {"project": "hull"}),
    )
    row = {"project": "hull", "arc": "cut", "shop": "shop", "planned_days": 4, "actual_days": 5}
    assert (works["projects"], works["history"]) == ([], [row])


PRESS = {"shop": "shop", "resource": "press", "from": on(3)}


@pytest.mark.parametrize(
    ("events", "path", "expected"),
    [
        ([("material.added", {"id": "paint"})], ("materials", 1), {"id": "paint"}),
        ([("material.changed", {"id": "steel", "unit_cost": 7})], ("materials", 0, "unit_cost"), 7),
        ([("skill.added", {"id": "fitter", "headcount": 2, "wage": 9})], ("skills", 1, "wage"), 9),
        ([("skill.changed", {"id": "welder", "wage": 11})], ("skills", 0, "wage"), 11),
        ([("shop.added", {"id": "yard"})], ("shops", 1), {"id": "yard"}),
        ([("shop.changed", {"id": "shop", "shifts": 2})], ("shops", 0, "shifts"), 2),
        (
            [("space.added", {"id": "slip"}), ("space.changed", {"id": "slip", "units": 2})],
            ("spaces",),
            [{"id": "slip", "units": 2}],
        ),
        (
            [
                *(("holiday.added", {"date": on(n)}) for n in (1, 2)),
                ("holiday.removed", {"date": on(1)}),
            ],
            ("calendar", "holidays"),
            [on(2)],
        ),
        (
            [
                ("commitment.added", {**PRESS, "hours_per_day": 1}),
                ("commitment.changed", {**PRESS, "hours_per_day": 2}),
            ],
            ("commitments",),
            [{**PRESS, "hours_per_day": 2}],
        ),
        (
            [
                ("policy.changed", {"stretch": 2, "max_days_late": 9}),
                ("policy.changed", {"stretch": None}),
            ],
            ("policy",),
            {"max_days_late": 9},
        ),
        (
            [("arc.changed", {"project": "hull", "id": "weld", "days": 5})],
            ("projects", 0, "arcs", 1, "days"),
            5,
        ),
    ],
)
def test_each_part_of_a_plant_has_its_event(events, path, expected):
    value = after(*events)
    for step in path:
        value = value[step]
    assert value == expected


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (report(actual_finish="2072-01-04"), "past the horizon"),
        (correct(actual_start="2072-01-04"), "past the horizon"),
        (
            ("project.added", project("m", arc("a", 1, actual_start="2072-01-04"))),
            "past the horizon",
        ),
        (correct(), "at least one"),
        (("project.closed", {"project": "hull"}), "has not shipped"),
        (("arc.changed", {"project": "hull", "id": "cut", "after": ["ship"]}), "cycle"),
        (
            ("arc.changed", {"project": "hull", "id": "cut", "actual_start": on(0)}),
            "is part of the task's progress",
        ),
        (("shop.changed", {"id": "shop", "equipment": None}), "unknown resource"),
        (("material.added", STEEL), "already has a material"),
        (("material.changed", {"id": "stel"}), "did you mean 'steel'"),
        (("delivery.received", {"material": "steel", "date": on(3)}), "has no delivery"),
        (("commitment.changed", {**PRESS, "hours_per_day": 1}), "has no commitment"),
        (("settings.changed", {"calendar": {"start": on(3)}}), "it is the plant's today"),
        (("settings.changed", {"projects": []}), "unknown field"),
        (("settings.changed", {"clock": {"time_zone": "Oslo"}}), "unknown time zone"),
    ],
)
def test_a_change_that_cannot_be_true_is_refused_and_alters_nothing(event, message):
    before = deepcopy(WORKS)
    with pytest.raises(arcload.InputError, match=message):
        after(event)
    assert before == WORKS


def test_a_followed_plan_is_worth_what_it_said_it_would_be():
    stages = [{"share": 0.2, "arc": "cut"}, {"share": 0.1, "date": on(9)}]
    steps = (arc("cut", 4, welder=32, cost=70), arc("weld", 20, "cut", welder=160, cost=900))
    works = plant(
        project("hull", *steps, income=9_000, payments=stages, due=40),
        discount={"incoming": 0.9, "outgoing": 0.5},
        escalation={"wages": 0.2, "materials": 0.1},
        days=60,
        **crew(),
    )
    first = arcload.plan(works, method="forward")
    for day in (0, 2, 7, 10, 21):
        plan = PlanInForce(first.model_dump_json)
        later = after(today(day, as_planned=True), start=works.document(), plan=plan)
        merit = arcload.plan(arcload.parse_plant(later), method="forward").economics.merit
        assert first.economics.merit_by_day[day] == pytest.approx(merit, abs=1)


@pytest.mark.parametrize("since", [[], [report(actual_start=on(0))]])
@pytest.mark.parametrize("own_ways", [{}, {"ways": [OUT]}])
def test_an_order_that_is_sent_again_keeps_a_subcontractor_booked_here(since, own_ways):
    firm = {"id": "firm", "days": 2, "cost": 70}
    booking = ("arc.changed", {"project": "hull", "id": "cut", "ways": [firm], "way": "firm"})
    sent = {**HULL, "arcs": [arc("cut", 4, press=8, **own_ways), *HULL["arcs"][1:]]}
    cut = arcs(after(booking, *since, ("project.changed", sent)))["cut"]
    assert (cut["way"], cut["ways"][-1]) == ("firm", firm)


@pytest.mark.parametrize(
    ("rows", "awaited"),
    [
        ([(9, 2), (7, 5)], [False, True]),
        ([(7, 4)], [True]),
        ([(7, 2), (7, 5)], [False, True]),
        ([(9, 5)], [False]),
    ],
)
@pytest.mark.parametrize("kind", ["supply.updated", "material.changed"])
def test_a_count_leaves_an_overdue_delivery_awaited(rows, awaited, kind):
    named = {"material" if kind == "supply.updated" else "id": "steel"}
    works = after(today(9), (kind, {**named, "supply": count(*rows)[1]["supply"]}))
    assert [row.get("awaited", False) for row in works["materials"][0]["supply"]] == awaited


def test_a_count_can_say_that_an_overdue_delivery_has_come():
    come = {"material": "steel", "supply": [{"date": on(7), "quantity": 5, "awaited": False}]}
    works = after(today(9), ("supply.updated", come))
    assert works["materials"][0]["supply"] == [{"date": on(7), "quantity": 5}]
