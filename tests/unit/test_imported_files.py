"""The smallest file of each kind that was once misread or refused. Dates are of 2027."""

from datetime import date
from pathlib import Path

import pytest

import arcload

FOLDER = Path(__file__).parents[1] / "fixtures" / "imports"


def read(name):
    notices = []
    return arcload.read_plant(FOLDER / name, notify=notices.append), "\n".join(notices)


def outline(plant):
    """Each task's name, days, predecessors by name, and hours."""
    [order] = plant.projects
    names = {arc.id: arc.name or arc.id for arc in order.arcs}
    return [
        (
            names[arc.id],
            arc.days,
            [f"{names[link.arc]}{link.lag:+}".removesuffix("+0") for link in arc.predecessors],
            arc.hours,
        )
        for arc in order.arcs
    ]


def worked(plant):
    """The day and month on which each task starts and finishes, if it starts as soon as it can."""
    arcs = arcload.plan(plant, method="forward").arcs
    return {row.arc: f"{row.start:%d.%m}-{row.finish:%d.%m}" for row in arcs}


WELDER = {"Welder": 360}


@pytest.mark.parametrize(
    ("name", "tasks"),
    [
        (
            "units-read-as-currency.xlsx",
            [("Cut", 1, [], {}), ("Weld", 15, ["Cut"], {}), ("Paint", 40, ["Weld"], {})],
        ),
        (
            "durations-with-units.xlsx",
            [("Cut", 5, [], {}), ("Weld", 15, ["Cut"], {}), ("Paint", 4, ["Weld+5"], {})],
        ),
        (
            "predecessor-row-numbers.xlsx",
            [("Cut", 5, [], {}), ("Weld", 15, ["Cut"], {}), ("Paint", 4, ["Weld+2"], {})],
        ),
        (
            "resource-and-hours-columns.xlsx",
            [("Cut", 5, [], {"Welder": 40}), ("Weld", 15, ["Cut"], {"Welder": 120})],
        ),
        (
            "one-sheet-order-book.xlsx",
            [
                ("Cut", 5, [], {"Plater": 80}),
                ("Weld", 15, ["Cut"], WELDER),
                ("Paint", 4, ["Weld+2"], {"Painter": 64}),
            ],
        ),
        ("erp-routing.csv", [("Cut", 5, [], {"PLASMA": 40}), ("Weld", 45, ["Cut"], {"WELD": 360})]),
        ("msproject-excel-export.xlsx", [("Cut", 5, [], {}), ("Weld", 15, ["Cut"], WELDER)]),
        ("p6-excel-export.xlsx", [("Cut", 5, [], {}), ("Weld", 15, ["Cut"], {})]),
        (
            "smartsheet-export.xlsx",
            [
                ("Cut", 5, [], {"Plater": 40}),
                ("Weld", 15, ["Cut"], {"Welder": 120}),
                ("Paint", 4, ["Weld+2"], {"Painter": 32}),
            ],
        ),
    ],
)
def test_a_sheet_gives_its_tasks_links_and_hours_and_can_be_planned_at_once(name, tasks):
    plant, _ = read(name)
    assert outline(plant) == tasks
    assert not arcload.plan(plant, method="forward").unplaced


@pytest.mark.parametrize(
    ("name", "order"), [("one-sheet-order-book.xlsx", "Tank 41"), ("erp-routing.csv", "100041")]
)
def test_a_table_gives_its_order_and_due_date(name, order):
    assert [(each.id, each.due) for each in read(name)[0].projects] == [(order, date(2027, 5, 3))]


def test_an_exports_resources_keep_their_number_and_their_rate():
    [welder] = read("msproject-excel-export.xlsx")[0].skills
    assert (welder.headcount, welder.wage) == (3, 37)


def test_a_total_row_is_no_skill():
    plant, notices = read("total-row-skill.xlsx")
    assert [skill.id for skill in plant.skills] == ["Welder", "Fitter"]
    assert "Row 4 of sheet 'Skills'" in notices


def test_dates_that_excel_may_have_swapped_get_a_notice():
    assert "may have swapped" in read("half-swapped-dates.xlsx")[1]


@pytest.mark.parametrize(
    ("name", "today", "spans"),
    [
        ("manual-summary-start", "01.03", {"Cut": "01.03-05.03", "Fit pipes": "06.09-10.09"}),
        ("status-date-evening", "08.03", {"Weld": "08.03-12.03", "Paint": "15.03-19.03"}),
        ("no-status-date", "12.04", {"weld": "12.04-23.04", "test": "26.04-27.04"}),
        ("actuals-at-zero-percent", "01.03", {"cut": "01.03-12.03", "weld": "15.03-09.04"}),
        ("short-friday-import", "01.03", {"weld": "01.03-30.04"}),
        ("working-saturday", "01.03", {"weld": "01.03-06.03"}),
        ("vacation-msproject", "01.03", {"weld": "01.03-26.03"}),
        ("hold-ignored-msproject", "01.03", {"weld": "03.05-14.05", "test": "17.05-18.05"}),
        ("short-tasks-chain", "01.03", {f"Check {n}": "01.03-01.03" for n in range(1, 5)}),
        ("constraint-date-year-1", "01.03", {"Cut": "01.03-05.03"}),
    ],
)
def test_a_schedule_is_planned_on_its_own_dates(name, today, spans):
    plant, notices = read(f"{name}.xml")
    assert (f"{plant.calendar.start:%d.%m}", worked(plant)) == (today, spans)
    assert "\n  " not in notices, "the reconciliation names no difference"


def test_an_assignments_own_cost_outranks_the_standard_rate():
    plant, notices = read("assignment-cost.xml")
    [weld] = plant.projects[0].arcs
    wages = weld.hours["Welder"] * plant.skills[0].wage
    assert wages + weld.materials["Plate"] * plant.materials[0].unit_cost + weld.cost == 4_500
    assert notices.endswith("Cost: 4,500 in the file, 4,500 in Arcload.")


@pytest.mark.parametrize("name", ["remaining-work.xml", "work-without-resource.xml"])
def test_the_hours_still_to_work_are_all_in_the_plan(name):
    plan = arcload.plan(read(name)[0], method="forward")
    assert sum(sum(row.hours) for row in plan.load) == pytest.approx(400)


def test_a_start_that_nothing_explains_is_named_beside_both_finishes():
    notices = read("start-later-than-links.xml")[1]
    assert "Finish: 11 Jun 2027 in the file, 12 Mar 2027 in Arcload" in notices
    assert "Weld starts on 7 Jun 2027 in the file, but nothing in the file holds it back" in notices
