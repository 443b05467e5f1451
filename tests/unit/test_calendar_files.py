"""People's calendars, contracts and links across orders, in every kind of file."""

from xml.etree.ElementTree import fromstring

import openpyxl
import pytest

import arcload
from arcload.formats.exports.msproject import export_plan
from tests.plants import arc, crew, on, plant, project, spans
from tests.sheets import edited, faults, read, saved
from tests.unit.test_msproject import element, import_project, imported, task, task_fields
from tests.yards import calendar_document

LINK = {"project": "batch", "arc": "cut", "type": "SS", "lag": 1}
WORKS = plant(
    project("batch", arc("cut", 4, press=32), grace_days=3, max_penalty=900, due=40),
    project("tug", arc("weld", 6, welder=84, links=[LINK]), due=40),
    project("barge", arc("roll", 2), on_hold=True),
    format="arcload.plant/2",
    days=60,
    capacity_changes=[{"shop": "shop", "resource": "press", "capacity": 4, "weekdays": ["tue"]}],
    **crew(
        headcount=2,
        lead_periods=12,
        workdays=["mon", "tue", "wed", "thu"],
        hours_per_shift=7,
        absences=[{"from": on(7), "to": on(8), "people": 1}],
    ),
)


def typed(sheet, header, value):
    def edit(book):
        (column,) = [cell.column for cell in book[sheet][1] if cell.value == header]
        book[sheet].cell(2, column).value = value

    return edited(edit, WORKS)


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_calendars_contracts_and_links_come_back_unchanged(suffix):
    for works in (WORKS, *(arcload.parse_plant(calendar_document(seed)) for seed in range(3))):
        assert read(saved(works, suffix)) == works


@pytest.mark.parametrize("text", ["Mon-Thu", "Monday to Thursday", "mon, tue, wed and thu"])
def test_a_week_may_be_written_as_people_say_it(text):
    assert read(typed("Skills", "Workdays", text)) == WORKS


@pytest.mark.parametrize(
    ("sheet", "header", "value"),
    [
        ("Skills", "Workdays", "Funday"),
        ("Absences", "Skill", "painter"),
        ("Absences", "People", -1),
        ("Order links", "After order", "nothing"),
        ("Order links", "After task", "nothing"),
        ("Order links", "After task", None),
    ],
)
def test_a_fault_is_named_by_its_sheet_row_and_column(sheet, header, value):
    (fault,) = faults(typed(sheet, header, value))
    assert all(part in fault for part in (sheet, "row 2", header)), fault


def test_the_plans_workbook_has_float_and_the_critical_chain(tmp_path):
    arcload.write(arcload.plan(WORKS, method="forward"), tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values
    (weld,) = (dict(zip(header, row, strict=True)) for row in rows if "weld" in row)
    # It ends on Thursday 14 January, and its order is due on Saturday 13 February.
    assert (f"{weld['Latest finish']:%d %b}", weld["Float"]) == ("12 Feb", 21)
    assert weld["Critical"] == "yes"


def test_an_export_keeps_part_days_calendars_absences_and_links_across_orders():
    plan = arcload.plan(WORKS, method="forward")
    data = export_plan(plan)
    assert task_fields(fromstring(data), "cut", "Finish", "Duration") == [
        f"{on(4)}T12:00:00",
        "PT32H0M0S",
    ]
    again = import_project(data, None, lambda notice: None)
    (welder,) = again.skills
    assert (welder.workdays, welder.hours_per_shift) == (("mon", "tue", "wed", "thu"), 7)
    assert welder.absences == WORKS.skills[0].absences
    (tug,) = (order for order in again.projects if order.id == "tug")
    assert [link.model_dump() for link in tug.arcs[0].links] == [LINK]


def test_availability_that_changes_over_time_is_imported_as_absences():
    def period(first, last, units):
        fields = {"AvailableFrom": first, "AvailableTo": last, "AvailableUnits": units}
        return element("AvailabilityPeriod", **fields)

    periods = element(
        "AvailabilityPeriods",
        period("1984-01-01T00:00:00", f"{on(1)}T23:59:00", 2),
        period(f"{on(2)}T00:00:00", f"{on(3)}T23:59:00", 1),
        period(f"{on(4)}T00:00:00", "2049-12-31T23:59:00", 2),
    )
    welders = element("Resource", periods, UID=1, Name="Welder", MaxUnits=2, StandardRate=30)
    assignment = element("Assignment", TaskUID=1, ResourceUID=1, Work="PT80H")
    more = element("Resources", welders) + element("Assignments", assignment)
    (skill,) = imported(task(1, 5), more=more).document()["skills"]
    assert skill["absences"] == [{"from": on(2), "to": on(3), "people": 1}]


def test_a_table_of_tasks_keeps_its_links_across_orders(tmp_path):
    rows = "ID,Order,Task,Days,Predecessors\n1,Batch,Cut,3,\n2,Tug,Weld,2,1\n"
    (tmp_path / "book.csv").write_text(rows)
    works = arcload.read_plant(tmp_path / "book.csv", settings={"Today": on(0)})
    assert sorted(spans(arcload.plan(works, method="forward")).values()) == [
        (on(0), on(2)),
        (on(3), on(4)),
    ]
    again = arcload.import_project(tmp_path / "book.csv", works, settings={"Today": on(0)})
    assert again == works
