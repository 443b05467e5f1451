"""Data that comes late, twice, or from a system that does not know what has happened since."""

import io
from datetime import UTC, datetime

import openpyxl
import pytest

import arcload
from harness.stack import event
from tests.bus import WORKS, stored, submit
from tests.plants import arc, crew, document, on, project

CUT = {"project": "hull", "arc": "cut"}
CREWED = WORKS | crew()


def post(stack, name, kind, data, **attributes):
    answer = stack.http.post(f"/plants/{name}/events", json=event(kind, name, data, **attributes))
    assert answer.status_code == 202, answer.text
    return answer.json()


def in_a_list(kind, data):
    return "changes.made", {"changes": [{"type": f"arcload.{kind}.v1", "data": data}]}


def cut(stack, name):
    return stored(stack, name)["projects"][0]["arcs"][0]


def left(days):
    return "arc.progressed", {**CUT, "actual_start": on(0), "remaining_days": days}


def steel(quantity):
    return "supply.updated", {
        "material": "steel",
        "supply": [{"date": on(0), "quantity": quantity}],
    }


def network(**fields):
    hull = WORKS["projects"][0]
    return "project.changed", {"id": "hull", "arcs": [hull["arcs"][0] | fields, hull["arcs"][1]]}


def welders(people):
    return "headcount.changed", {"skill": "welder", "headcount": people}


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (left(2), left(9)),
        (in_a_list(*left(2)), left(9)),
        (network(actual_start=on(0), remaining_days=2), left(9)),
        (left(2), network(actual_start=on(0), remaining_days=9)),
        (network(days=4), ("arc.changed", {"project": "hull", "id": "cut", "days": 6})),
        (("arc.progressed", {**CUT, "actual_finish": on(0)}), left(9)),
        (steel(3), steel(30)),
        (steel(3), ("delivery.added", {"material": "steel", "date": on(9), "quantity": 5})),
        (("delivery.added", {"material": "steel", "date": on(9), "quantity": 5}), steel(30)),
        (welders(3), welders(4)),
        (("policy.changed", {"stretch": 2}), ("settings.changed", {"policy": {"stretch": 3}})),
        (("holiday.added", {"date": on(1)}), ("holiday.removed", {"date": on(1)})),
        (("plant.submitted", WORKS), ("plant.submitted", CREWED)),
    ],
)
def test_an_older_event_does_not_overwrite_a_newer_one(stack, name, older, newer):
    post(stack, name, "plant.submitted", CREWED, time="2026-03-01T00:00:00Z")
    post(stack, name, *newer, time="2026-03-02T09:00:00-02:00", source="one")
    before = stored(stack, name)
    receipt = post(stack, name, *older, time="2026-03-02T10:00:00Z", source="another")
    assert (receipt["status"], stored(stack, name)) == ("unchanged", before)
    post(stack, name, *older, time="2026-03-02T12:00:00Z", source="another")
    assert stored(stack, name) != before


def test_a_late_report_still_gives_what_nothing_newer_has_said(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    post(
        stack, name, "arc.progressed", {**CUT, "actual_finish": on(0)}, time="2026-03-02T11:00:00Z"
    )
    late = {**CUT, "actual_start": on(-4), "actual_finish": on(-1)}
    receipt = post(stack, name, "arc.progressed", late, time="2026-03-02T10:00:00Z")
    assert "newer information about the actual finish," in receipt["notice"]
    assert (cut(stack, name)["actual_start"], cut(stack, name)["actual_finish"]) == (on(-4), on(0))


def test_a_mistyped_year_holds_up_no_real_report(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    post(stack, name, *left(9), time="2126-03-02T10:00:00Z")
    assert post(stack, name, *left(8), time="2126-03-02T09:00:00Z")["status"] == "unchanged"
    assert post(stack, name, *left(7), time=datetime.now(UTC).isoformat())["status"] == "applied"


def test_an_event_without_a_time_outdates_an_old_one(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    post(stack, name, *left(6))
    assert post(stack, name, *left(5), time="2026-03-02T11:00:00Z")["status"] == "unchanged"


def test_an_older_delivery_or_a_wrong_year_does_not_make_a_late_count_look_new(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    for time in ("2026-03-02T12:00:00Z", "2126-03-02T12:00:00Z", "2026-03-02T08:00:00Z"):
        post(
            stack,
            name,
            "delivery.added",
            {"material": "steel", "date": on(9), "quantity": 7},
            time=time,
        )
        assert post(stack, name, *steel(1), time="2026-03-02T10:00:00Z")["status"] == "unchanged"


def test_a_late_submission_or_deletion_does_not_reverse_a_newer_one(stack, name):
    def status(kind, data, hour):
        sent = event(kind, name, data, time=f"2026-03-02T{hour}:00:00Z")
        return stack.http.post(f"/plants/{name}/events", json=sent).status_code

    assert [status("plant.submitted", WORKS, 11), status("plant.deleted", None, 10)] == [202, 409]
    assert [status("plant.deleted", None, 13), status("plant.submitted", WORKS, 12)] == [202, 409]


def test_stale_progress_is_ignored_among_other_changes_too(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    post(stack, name, *left(2))
    copy = stored(stack, name)["projects"][0]
    post(stack, name, *left(9))
    receipt = post(stack, name, *in_a_list("project.changed", copy | {"income": 5}))
    assert "newer information about the progress" in receipt["notice"]
    assert (cut(stack, name)["remaining_days"], stored(stack, name)["projects"][0]["income"]) == (
        9,
        5,
    )


def test_a_replacement_says_what_it_drops(stack, name):
    clock = {"time_zone": "Europe/Oslo"}
    calendar = {"start": "2127-01-06", "end": "2127-06-01"}
    works = document(project("hull", arc("cut", 2), arc("weld", 2)), calendar=calendar, **crew())
    stack.http.put(f"/plants/{name}", json=works | {"clock": clock})
    post(stack, name, "today.advanced", {"today": "2127-01-13"})
    post(stack, name, "arc.pinned", {**CUT, "start_on": "2127-02-03"})
    post(stack, name, "headcount.agreed", {"skill": "welder", "date": "2127-03-03", "people": 2})
    assert stack.http.put(f"/plants/{name}", json=works).json()["notice"] == (
        "Today moves back from 2127-01-13 to 2127-01-06. It drops 1 pin, "
        "1 agreed headcount change and the clock that moved today each morning."
    )


def test_a_closed_order_does_not_come_back_with_the_nightly_table(stack, name):
    table = b"Order,Task,Days,Predecessors\nhull,cut,2,\nhull,weld,3,cut\nmast,bend,2,\n"
    submit(stack, name)
    post(stack, name, "today.advanced", {"today": on(14), "as_planned": True})
    post(stack, name, "project.closed", {"project": "hull"})
    workbook = stack.http.get(f"/plants/{name}/plant.xlsx").content
    stack.http.put(f"/plants/{name}?replace=true", content=workbook)
    receipt = stack.http.put(f"/plants/{name}", content=table).json()
    assert [order["id"] for order in stored(stack, name)["projects"]] == ["mast"]
    assert "the plant has closed them: hull" in receipt["notice"]


def test_the_nightly_table_does_not_take_back_what_the_floor_has_reported_since(stack, name):
    def left_after_the_table(days):
        table = f"Order,Task,Days,Actual start,Remaining days\nhull,cut,9,{on(0)},{days}\n"
        assert stack.http.put(f"/plants/{name}", content=table).status_code == 202
        return cut(stack, name)["remaining_days"]

    stack.http.put(f"/plants/{name}", json=WORKS)
    assert left_after_the_table(5) == 5
    post(stack, name, *left(8))
    assert [left_after_the_table(days) for days in (5, 4)] == [8, 4]


def test_drive_sets_that_a_workbook_and_an_event_both_move_are_not_ordered_twice(stack, name):
    def on_order():
        materials = stored(stack, name)["materials"]
        return next(each["supply"] for each in materials if each["id"] == material)

    def uploaded(column, value):
        book = openpyxl.load_workbook(io.BytesIO(workbook))
        [row] = [
            row
            for row in book["Deliveries"]
            if row[0].value == material and str(row[1].value)[:10] == "2027-06-14"
        ]
        row[column].value = value
        book.save(saved := io.BytesIO())
        return stack.http.put(f"/plants/{name}", content=saved.getvalue())

    plant = arcload.example_plant().document()
    material = next(each["id"] for each in plant["materials"] if "drive" in each["id"].lower())
    stack.http.put(f"/plants/{name}", json=plant)
    workbook = stack.http.get(f"/plants/{name}/plant.xlsx").content
    move = {"material": material, "date": "2027-06-14", "new_date": "2027-07-05"}
    post(stack, name, "delivery.moved", move)
    moved = on_order()
    refusal = uploaded(1, "2027-06-28")
    assert (refusal.status_code, on_order()) == (409, moved)
    assert all(day in refusal.text for day in ("2027-06-28", "2027-07-05"))
    uploaded(2, 8)
    assert on_order() == [
        row | {"quantity": 8} if row["date"] == "2027-07-05" else row for row in moved
    ]
