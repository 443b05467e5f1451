"""Bad input gets its place and its cause, and good input is read back as it was written."""

import json
from pathlib import Path

import jsonschema
import pytest

import arcload
from arcload.formats.schemas import schemas
from tests.plants import arc, crew, document, on, plant, project, random_document


def faults(given):
    """The messages with which a plant is refused, given as a path or as a document."""
    read = arcload.read_plant if isinstance(given, Path) else arcload.parse_plant
    with pytest.raises(arcload.InputError) as caught:
        read(given)
    return [str(fault) for fault in caught.value.faults]


def test_every_error_is_listed_at_once_with_its_place():
    arcs = (
        arc("cut", -1),
        arc("weld", 2, "cutt", dyas=3),
        arc("x", 1, "y"),
        arc("y", 1, "x"),
        arc("cut", 1, shop="shoq"),
    )
    delays = [{"days": 1, "probability": 0.5}]
    hull = project("hull", *arcs, payment_delays=delays, income=float("nan"))
    assert sorted(faults(document(hull))) == [
        "project 'hull', arc 'cut', days: should be at least 0, not -1",
        "project 'hull', arc 'cut', id: duplicate id 'cut'",
        "project 'hull', arc 'cut', shop: unknown shop 'shoq'; did you mean 'shop'?",
        "project 'hull', arc 'weld', after: unknown task 'cutt'; did you mean 'cut'?",
        "project 'hull', arc 'weld', dyas: unknown field 'dyas'; did you mean 'days'?",
        "project 'hull', arc 'x', after: these tasks form a cycle: 'x' -> 'y' -> 'x'",
        "project 'hull', income: should be a finite number, not nan",
        "project 'hull', payment_delays: the probabilities sum to 0.5, not 1",
    ]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (document(days=-3), "calendar, end: 2026-12-31 is before today (2027-01-04)"),
        (document(days=20_000), "calendar, end: 20,000 days in the horizon; the limit is 11,000"),
        (
            document(days=1, calendar={"holidays": [on(0)]}),
            "calendar, end: there is no working day",
        ),
        (
            document(calendar={"start": "04/01/2027"}),
            "calendar, start: should be a date such as 2027-03-31",
        ),
        (
            document(calendar={"period": "year"}),
            "calendar, period: should be 'month', 'week' or 'day', not 'year'",
        ),
        (
            document(**crew(second_shift_wage=9)),
            "skill 'welder', second_shift_wage: 9 is below wage (10)",
        ),
        (
            document(**crew(second_shift_overtime_wage=14)),
            "skill 'welder', second_shift_overtime_wage: 14 is below",
        ),
        (
            document(**crew(final_min=3, final_max=2)),
            "skill 'welder', final_max: 2 is below final min (3)",
        ),
        (
            document(**crew(headcount=True)),
            "skill 'welder', headcount: should be a whole number, not True",
        ),
        (
            document(project("p", arc("a", 1, welder=1))),
            "project 'p', arc 'a', hours, welder: unknown resource",
        ),
        (
            document(project("p", arc("a", 0, press=1))),
            "project 'p', arc 'a', hours: a milestone (0 days) cannot have hours",
        ),
        (
            document(project("p", arc("a", 1, "a"))),
            "project 'p', arc 'a', after: these tasks form a cycle: 'a' -> 'a'",
        ),
        (
            document(project("p", arc("a", 1, actual_start=on(-1), actual_finish=on(-2)))),
            "project 'p', arc 'a', actual_finish",
        ),
        (
            document(project("p", arc("a", 2, actual_start="1/1/27", remaining_days=1))),
            "project 'p', arc 'a', actual_start",
        ),
        (document(project("p", deadline=on(1))), "project 'p', deadline: 2027-01-05 is before due"),
        (
            document(commitments=[{"shop": "shop", "resource": "press"}]),
            "commitment 1, hours_per_day: is required",
        ),
        (
            document(
                shops=[{"id": "shop", "equipment": {"press": -1}}],
                projects=[project("p", arc("a", 1, press=1))],
            ),
            "shop 'shop', equipment, press: should be at least 0",
        ),
        (
            document(format="arcload.plant/3"),
            "format: this file is 'arcload.plant/3'; it needs a newer Arcload",
        ),
        ([], "should be an object"),
    ],
)
def test_one_mistake_gives_one_message(given, message):
    (fault,) = faults(given)
    assert fault.startswith(message)


def yard(*arcs, **terms):
    """A plant with a slip of 2 units, and one project."""
    slip = {"id": "slip", "units": 2}
    return document(project("p", *arcs, **terms), format="arcload.plant/2", spaces=[slip])


def hold(**terms):
    """A hold on the slip."""
    return {"space": "slip", **terms}


CONTRADICTIONS = {
    "shares over 1": (
        yard(arc("a", 1), payments=[{"share": 0.7, "arc": "a"}, {"share": 0.4, "date": on(1)}]),
        "project 'p', payments: the shares sum to 1.1, which is more than 1",
    ),
    "a payment at an arc and on a date": (
        yard(arc("a", 1), payments=[{"share": 0.3, "arc": "a", "date": on(1)}]),
        "project 'p', payment 1, date: give either a date, or the task whose finish makes the "
        "payment due",
    ),
    "a hold until an earlier arc": (
        yard(arc("a", 1), arc("b", 1, "a", holds=[hold(until="a")])),
        "project 'p', arc 'b', hold 1, until: 'a' does not come after this task: no chain of "
        "links leads to it",
    ),
    "a hold until an unlinked arc": (
        yard(arc("a", 1, holds=[hold(until="b")]), arc("b", 1)),
        "project 'p', arc 'a', hold 1, until: 'b' does not come after this task: no chain of "
        "links leads to it",
    ),
    "a hold larger than its space": (
        yard(arc("a", 1, holds=[hold(units=3)])),
        "project 'p', arc 'a', hold 1, units: holds 3 of 'slip', which has only 2",
    ),
    "two holds larger than their space": (
        yard(arc("a", 1, holds=[hold(units=2), hold()])),
        "project 'p', arc 'a', hold 2, units: holds 3 of 'slip', which has only 2",
    ),
    "a space in format 1": (
        document(spaces=[{"id": "slip"}]),
        "space 'slip': spaces can only be planned day by day; set the calendar's leveling to 'day'",
    ),
    "a space under period leveling": (
        document(
            spaces=[{"id": "slip"}], format="arcload.plant/2", calendar={"leveling": "period"}
        ),
        "space 'slip': spaces can only be planned day by day; set the calendar's leveling to 'day'",
    ),
    "an unknown way": (
        yard(arc("a", 1, way="outsid", ways=[{"id": "outside", "days": 2}])),
        "project 'p', arc 'a', way: unknown way 'outsid'; did you mean 'outside'?",
    ),
    "leavers who are not there": (
        document(**crew(changes=[{"date": on(9), "people": 2}, {"date": on(2), "people": -2}])),
        "skill 'welder', change 2, people: 2 cannot leave on 2027-01-06: only 1 are employed",
    ),
    "a wait with hours": (
        yard(arc("a", 1, elapsed=True, press=8)),
        "project 'p', arc 'a', hours: a wait (elapsed) cannot have hours",
    ),
    "a percent complete before the start": (
        yard(arc("a", 1, share_done=0.5)),
        "project 'p', arc 'a', share_done: "
        "only a task with an actual start can have a percent complete",
    ),
}


@pytest.mark.parametrize("case", CONTRADICTIONS)
def test_a_contradiction_is_named_with_its_place(case):
    given, message = CONTRADICTIONS[case]
    assert faults(given) == [message]


def test_what_only_comes_near_a_contradiction_is_ordinary():
    shares = [{"share": share, "arc": "c"} for share in (0.1, 0.2, 0.7)]
    arcs = (arc("a", 1, holds=[hold(units=2, until="c")]), arc("b", 1, "a"), arc("c", 0, "b"))
    assert arcload.parse_plant(yard(*arcs, payments=shares))
    assert plant(spaces=[{"id": "slip"}], calendar={"leveling": "day"})
    assert plant(**crew(changes=[{"date": on(9), "people": -3}, {"date": on(0), "people": 2}]))


def test_an_arc_with_0_hours_is_ordinary():
    works = plant(project("p", arc("a", 2, welder=0), arc("b", 0, "a", press=0)))
    plan = arcload.plan(works, method="forward")
    assert plan.projects[0].finish.isoformat() == on(1)
    assert plan.warnings == ()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"name": "a",\n "shops": [,]}', "line 2, column 12: broken JSON: expecting value"),
        (
            b'{"id": "a", "days": 1, "days": 2}',
            "the object with id 'a': the field 'days' is given twice",
        ),
        (b'{\n"name": "K\xf6ln"}', "line 2: the text is not UTF-8 or UTF-16; save it as UTF-8"),
        (b"[" * 100_000, "the JSON is nested more than 32 deep"),
        (b"", "the file is empty"),
    ],
    ids=["broken", "repeated", "code page", "deep", "empty"],
)
def test_an_unreadable_file_gets_its_cause(tmp_path, data, message):
    (tmp_path / "plant.json").write_bytes(data)
    assert faults(tmp_path / "plant.json") == [message]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_or_utf_16_is_ordinary(tmp_path, encoding):
    text = json.dumps(document(name="Łódź {["), ensure_ascii=False)
    (tmp_path / "plant.json").write_text(text, encoding)
    assert arcload.read_plant(tmp_path / "plant.json") == plant(name="Łódź {[")


def test_null_means_absent():
    with_nulls = plant(project("p", income=None), discount=None, **crew(lead_periods=None))
    assert with_nulls == plant(project("p"), **crew())


def test_a_proposal_is_checked_against_its_plant():
    proposal = {
        "id": "p",
        "earliest_due": on(5),
        "latest_due": on(1),
        "arcs": [arc("a", 1, shop="yard")],
    }
    with pytest.raises(arcload.InputError) as caught:
        arcload.parse_proposal(proposal, plant(project("p")))
    assert [fault.place for fault in caught.value.faults] == ["latest_due", "arc 'a', shop", "id"]


def test_a_plant_and_its_plan_are_read_back_as_written(tmp_path):
    works = arcload.parse_plant(random_document(1))
    plan = arcload.plan(works, method="forward")
    arcload.write(works, tmp_path / "plant.json")
    arcload.write(plan, tmp_path / "plan.json")
    assert arcload.read_plant(tmp_path / "plant.json") == works
    assert arcload.read_plan(tmp_path / "plan.json") == plan


def test_the_published_schemas_are_current_and_take_real_files():
    for name, schema in schemas().items():
        published = json.loads(Path(f"docs/schemas/{name}.schema.json").read_text())
        assert published == schema, "run make schemas"
    jsonschema.validate(random_document(2), schemas()["plant"])
    proposal = json.loads(Path("examples/proposal.json").read_text())
    jsonschema.validate(proposal, schemas()["proposal"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document(project("p", arc("a", -1))), schemas()["plant"])
