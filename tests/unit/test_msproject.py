"""Importing and exporting MS Project XML."""

from datetime import date
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from arcload.formats.exports.msproject import export_plan
from arcload.formats.reading import Opened
from tests.plants import arc, crew, on, plant, project, random_plant, spans


def import_project(data, into, notify):
    return Opened(data, notify).plant(into)


def element(tag, *children, **fields):
    """An XML element, with its fields before its other children."""
    field_elements = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    return f"<{tag}>{field_elements}{''.join(children)}</{tag}>"


def task(uid, days, *links, level=1, **fields):
    """A Task element, named after its UID."""
    usual = {"UID": uid, "Name": f"t{uid}", "OutlineLevel": level, "Duration": f"PT{days * 8}H0M0S"}
    return element("Task", *links, **(usual | fields))


def link(uid, kind=1, lag=0, unit=7):
    """A PredecessorLink element: by default finish to start, with its lag in tenths of a minute."""
    return element("PredecessorLink", PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=unit)


def imported(*tasks, more="", into=None, notify=lambda notice: None):
    """The plant that a file gives. `more` is its XML after the tasks."""
    fields = {"Title": "Hull", "StartDate": "2027-01-04", "CalendarUID": 1}
    text = element("Project", element("Tasks", *tasks), more, **fields)
    text = text.replace("<Project", '<Project xmlns="http://schemas.microsoft.com/project"')
    return import_project(text.encode(), into, notify)


def earliest(works):
    """The days of the month on which each arc starts and finishes, if none is held back."""
    by_arc = spans(arcload.plan(works, method="forward"))
    return {name: (int(start[-2:]), int(finish[-2:])) for name, (start, finish) in by_arc.items()}


def test_the_four_link_types_and_every_kind_of_lag_give_ms_projects_dates():
    first = task(1, 4, Start="2027-01-04T08:00:00", Finish="2027-01-07T17:00:00")
    links = (
        link(1, 1, 4800),
        link(1, 3, 9600),
        link(1, 0, -4800),
        link(1, 2, 14400),
        link(1, 3, 50, 19),
        link(1, 1, 3 * 14400, 8),
    )
    successors = [task(uid, 1, each) for uid, each in enumerate(links, 2)]
    assert earliest(imported(first, *successors)) == {
        "t1": (4, 7),
        "t2": (11, 11),  # FS + 1 day
        "t3": (6, 6),  # SS + 2 days
        "t4": (6, 6),  # FF - 1 day
        "t5": (6, 6),  # SF + 3 days
        "t6": (6, 6),  # SS + 50%
        "t7": (11, 11),  # FS + 3 elapsed days, of which two are the weekend
    }


def test_links_and_constraints_on_summary_tasks_reach_their_subtasks():
    phase = [task(2, 0, link(1), Summary=1), task(3, 1, level=2), task(4, 2, level=2)]
    late = [task(6, 0, ConstraintType=4, ConstraintDate="2027-01-13T17:00:00"), task(7, 1, level=2)]
    assert earliest(imported(task(1, 1), *phase, task(5, 1, link(2)), *late)) == {
        "t1": (4, 4),
        "t3": (5, 5),
        "t4": (5, 6),
        "t5": (7, 7),
        "t7": (14, 14),
    }


def test_deadlines_pins_and_elapsed_durations_are_carried_over():
    day = "2027-02-01T{}:00:00"
    works = imported(
        task(1, 2, ConstraintType=2, ConstraintDate=day.format("08")),
        task(2, 2, ConstraintType=7, ConstraintDate=day.format("17")),
        task(3, 2, ConstraintType=5, ConstraintDate=day.format("08")),
        task(4, 0, Summary=1, Deadline=day.format("17")),
        task(5, 9, level=2, DurationFormat=8),
        task(6, 1, link(5), level=2),
    )
    arcs = works.document()["projects"][0]["arcs"]
    assert arcs == [
        {"id": "t1", "days": 2, "start_on": "2027-02-01"},
        {"id": "t2", "days": 2, "deadline": "2027-02-01"},
        {"id": "t3", "days": 2, "deadline": "2027-02-02"},
        {"id": "t5", "days": 3, "elapsed": True},
        {"id": "t6", "days": 1, "after": ["t5"], "deadline": "2027-02-01"},
    ]


def test_a_summarys_work_and_a_milestones_cost_are_not_lost():
    rates = element("Rates", element("Rate", RateTable=1, StandardRate=50))
    foreman = element("Resource", rates, UID=1, Name="Foreman", StandardRate=40)
    assignment = element("Assignment", TaskUID=1, ResourceUID=1, Work="PT8H", CostRateTable=1)
    more = element("Resources", foreman) + element("Assignments", assignment)
    under = task(2, 1, level=2), task(3, 3, level=2), task(4, 0, level=2, FixedCost=9_900)
    arcs = imported(task(1, 3, Summary=1), *under, more=more).projects[0].arcs
    assert [(each.hours, each.cost) for each in arcs] == [
        ({"Foreman": 2}, 20),
        ({"Foreman": 6}, 60),
        ({}, 99),
    ]


def test_holidays_repeat_as_their_rule_says():
    span = element("TimePeriod", FromDate="2027-01-01T00:00:00", ToDate="2028-01-31T23:59:00")
    yearly = element("Exception", span, Type=2, Month=0, MonthDay=5, DayWorking=0)
    last_monday_of_may = element(
        "Exception", span, Type=3, Month=4, MonthItem=4, MonthPosition=4, DayWorking=0
    )
    calendars = element(
        "Calendars", element("Calendar", element("Exceptions", yearly, last_monday_of_may), UID=1)
    )
    works = imported(task(1, 200), more=calendars)
    assert works.calendar.holidays == (date(2027, 1, 5), date(2027, 5, 31), date(2028, 1, 5))


def test_a_new_plant_is_format_2_and_an_existing_one_keeps_its_format():
    assert imported(task(1, 1)).format == "arcload.plant/2"
    assert imported(task(1, 1), into=plant()).format == "arcload.plant/1"


def test_a_working_exception_is_an_extra_workday_unless_the_day_is_worked_anyway():
    span = element("TimePeriod", FromDate="2027-01-08T00:00:00", ToDate="2027-01-09T23:59:00")
    friday_and_saturday = element("Exceptions", element("Exception", span, DayWorking=1))
    calendars = element("Calendars", element("Calendar", friday_and_saturday, UID=1))
    works = imported(task(1, 7), more=calendars)
    assert works.calendar.extra_workdays == (date(2027, 1, 9),)
    assert earliest(works) == {"t1": (4, 11)}


def test_work_rates_costs_and_progress_are_carried_over_and_the_rest_is_listed():
    resources = element(
        "Resources",
        element(
            "Resource", UID=1, Name="Welder", Type=1, MaxUnits=2, StandardRate=40, OvertimeRate=55
        ),
        element("Resource", UID=2, Name="Steel", Type=0, StandardRate=900),
    )
    assignments = element(
        "Assignments",
        element("Assignment", TaskUID=1, ResourceUID=1, Work="PT60H0M0S"),
        element("Assignment", TaskUID=1, ResourceUID=2, Work="PT2H30M0S"),
    )
    running = task(
        1,
        5,
        ActualStart="2027-01-04T08:00:00",
        RemainingDuration="PT24H0M0S",
        FixedCost=12_345,
        ConstraintType=1,
    )
    notices = []
    works = imported(running, more=resources + assignments, notify=notices.append)
    (first,) = works.projects[0].arcs
    assert first.hours == {"Welder": 60}
    assert first.materials == {"Steel": 2.5}
    assert first.cost == 123.45
    assert first.remaining_days == 3
    (skill,) = works.skills
    assert (skill.headcount, skill.wage, skill.overtime_wage) == (2, 40, 55)
    assert works.materials[0].unit_cost == 900
    for words in (
        "'as late as possible'",
        "the price",
        "six weeks' wages",
        "so nobody can be hired",
    ):
        assert words in " ".join(notices)

    joined = imported(running, more=resources + assignments, into=plant(**crew()))
    first = joined.projects[0].arcs[0]
    assert first.shop == "shop"
    assert first.hours == {"welder": 60}
    assert len(joined.skills) == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'<!DOCTYPE a [<!ENTITY b "c">]><Project/>', "entities"),
        (b"<Project><Tasks>", "line 1, column 17: broken XML"),
        (b"<Workbook/>", "not from MS Project"),
        (b"<Project/>", "no tasks"),
        (
            f"<Project><Tasks>{task(1, 1, Duration='soon')}</Tasks></Project>".encode(),
            "Task 't1', Duration",
        ),
    ],
)
def test_a_file_that_cannot_be_imported_gets_its_cause(data, cause):
    with pytest.raises(arcload.InputError, match=cause):
        import_project(data, None, print)


def network(works, project_ids):
    """What an export has to keep of each arc of those projects."""
    arcs = {}
    for order in works.projects:
        if order.id not in project_ids:
            continue
        for row in order.arcs:
            links = sorted(map(str, row.predecessors))
            arcs[order.id, row.id] = (row.days, row.shop, row.hours, row.earliest_start, links)
    return arcs


@given(st.integers(0, 10**6))
def test_an_exported_plan_imports_again_with_the_same_network(seed):
    works = random_plant(seed)
    plan = arcload.plan(works, method="forward")
    placed = {row.project for row in plan.projects}
    imported_again = import_project(export_plan(plan), None, print)
    assert network(imported_again, placed) == network(works, placed)


def exported(*arcs, **parts):
    """The export of one project's plan: its root, and the plant that it imports as."""
    works = plant(project("p", *arcs), format="arcload.plant/2", **parts)
    data = export_plan(arcload.plan(works, method="forward"))
    return fromstring(data), import_project(data, None, lambda notice: None)


def test_a_wait_that_is_reported_for_a_day_to_come_is_exported_from_today():
    root, _ = exported(arc("cure", 2, elapsed=True, actual_start=on(9)))
    assert task_fields(root, "cure", "Start", "Duration") == [f"{on(0)}T08:00:00", "PT48H0M0S"]


def task_fields(root, name, *fields):
    """Some fields of the task of that name."""
    found = root.find(f".//{{*}}Task[{{*}}Name='{name}']")
    return [found.findtext(f"{{*}}{field}") for field in fields]


def exceptions(root, uid):
    """A calendar's exceptions: for each date, whether it is worked."""
    days = root.findall(f".//{{*}}Calendar[{{*}}UID='{uid}']//{{*}}WeekDay[{{*}}DayType='0']")
    return [(day.findtext(".//{*}FromDate")[:10], day.findtext("{*}DayWorking")) for day in days]


@pytest.mark.parametrize(
    ("before", "start", "finish"),
    [
        (arc("paint", 4), "2027-01-08T08:00:00", "2027-01-11T08:00:00"),
        (arc("paint", 1, actual_finish=on(-21)), "2026-12-15T08:00:00", "2026-12-18T08:00:00"),
    ],
    ids=["ahead", "over"],
)
def test_a_wait_is_exported_in_elapsed_days_and_imports_as_a_wait(before, start, finish):
    root, again = exported(before, arc("cure", 3, "paint", elapsed=True), arc("fit", 1, "cure"))
    fields = task_fields(root, "cure", "Start", "Finish", "Duration", "DurationFormat")
    assert fields == [start, finish, "PT72H0M0S", "8"]
    (cure,) = [row for row in again.projects[0].arcs if row.elapsed]
    assert (cure.id, cure.days) == ("cure", 3)


def test_an_arc_is_exported_in_its_chosen_way_with_its_cost():
    ways = [{"id": "outside", "days": 5, "cost": 600.5}]
    root, again = exported(arc("cut", 2, press=16, ways=ways, way="outside"))
    assert task_fields(root, "cut", "Duration", "FixedCost") == ["PT40H0M0S", "60050.00"]
    assert "outside" in [value.text for value in root.findall(".//{*}Value")]
    (cut,) = again.projects[0].arcs
    assert (cut.days, cut.cost, cut.shop, cut.hours) == (5, 600.5, None, {})


def test_an_arc_is_exported_at_its_chosen_length():
    root, _ = exported(arc("cut", 2, press=32))
    assert task_fields(root, "cut", "Duration", "Finish") == ["PT32H0M0S", "2027-01-07T16:00:00"]


def test_an_arc_that_pauses_has_a_calendar_without_those_days():
    service = {"shop": "shop", "resource": "press", "from": on(1), "to": on(1), "capacity": 0}
    root, again = exported(arc("cut", 3, press=24), capacity_changes=[service])
    duration, finish, uid = task_fields(root, "cut", "Duration", "Finish", "CalendarUID")
    assert (duration, finish) == ("PT24H0M0S", "2027-01-07T16:00:00")
    assert exceptions(root, uid) == [(on(1), "0")]
    assert exceptions(root, 1) == []
    assert again.projects[0].arcs[0].days == 3


def test_an_extra_workday_is_exported_once_even_if_it_is_also_a_holiday():
    calendar = {"holidays": [on(1), on(2)], "extra_workdays": [on(2), on(5)]}
    root, again = exported(arc("cut", 5), calendar=calendar)
    assert exceptions(root, 1) == [(on(1), "0"), (on(2), "1"), (on(5), "1")]
    assert earliest(again) == {"cut": (4, 9)}


def test_pins_due_dates_and_work_on_hold_are_exported():
    root, _ = exported(
        arc("launch", 1, start_on=on(7), due=on(9), welder=0),
        arc("weld", 4, actual_start=on(-3), remaining_days=2, resumes_on=on(14)),
    )
    fields = task_fields(root, "launch", "ConstraintType", "ConstraintDate", "Deadline")
    assert fields == ["2", "2027-01-11T08:00:00", "2027-01-13T16:00:00"]
    assert task_fields(root, "weld", "Resume") == ["2027-01-18T08:00:00"]
