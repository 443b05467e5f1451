"""The smallest table or schedule of each kind that other people keep. Dates are of 2027."""

from datetime import date

import pytest

import arcload
from tests.unit.test_imported_files import FOLDER, read
from tests.unit.test_task_tables import shown

NETWORKS = {
    "last-row-done.csv": "Build frame 30; Wire cabinet 20 <Build frame; Order paint 1",
    "run-time-unread.csv": "10 13 Saw=100.25; 20 26 <10 Lathe=200.75",
    "predecessors-unread.csv": "Cut plates 5; Buy motor 5; Wind coil 5; "
    "Assemble 2 <Cut plates <Buy motor <Wind coil",
    "links-sheet-unread.xlsx": "Assemble 2 <Buy motor <Cut; Buy motor 10; Cut 5",
    "link-type-unread.csv": "Cut 10; Weld 10 <CutSS+2",
    "phase-rows-as-tasks.csv": "Cut 5 Unassigned=40; Weld 5 Unassigned=40 | "
    "Blast 5 Unassigned=40; Paint 5 Unassigned=40",
    "task-as-summary.csv": "Draw 2 Unassigned=16; Print manual 1 <Draw Unassigned=7; "
    "Cut 3 <Draw Unassigned=24; Weld 5 <Cut Unassigned=40; Ship 1 <Print manual <Weld Unassigned=8",
    "unit-column.csv": "Drain tank 1; Open hatch 1 <Drain tank; Reline 2 <Open hatch",
    "calendar-days.csv": "Cut 10; Weld 10 <Cut",
    "data-row-as-header.csv": "Cut plates 3; Weld frame 6 <Cut plates; Paint frame 2 <Weld frame",
    "data-bar-called-damaged.xlsx": "Cut 5; Weld 10 <Cut",
    "column-without-header.csv": "Cut 5; Weld 5",
    "row-per-link.csv": "Cut 3; Buy motor 5; Assemble 4 <Cut <Buy motor; Test 1 <Assemble",
    "predecessor-1.0.csv": "Cut 3; Weld 4 <Cut; Paint 2 <Weld",
    "has-no-tasks.csv": "Cut 5; Weld 5",
    "local-am-pm.csv": "Cut 5",
    "legend.csv": "Cut 5; Weld 5",
    "spanish.csv": "Cortar 5 Calderero=40; Soldar 10 <Cortar+2 Soldador=80",
    "nameless-row.xml": "Weld 5",
    "assignment-without-work.xml": "Weld 5 Welder=40",
    "utf8.xer": "Schweißen 5; Paint 2",
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_strangers_file_gives_its_tasks_links_and_hours_unasked(name):
    orders = (line.partition(": ")[2] for line in shown(read(name)[0]))
    assert " | ".join(orders) == NETWORKS[name]


def planned(name):
    plant = arcload.read_plant(FOLDER / name, settings={"Today": "2027-03-01"})
    return arcload.plan(plant, method="forward")


@pytest.mark.parametrize(
    ("name", "finish"),
    [
        ("last-row-done.csv", date(2027, 5, 7)),
        ("predecessors-unread.csv", date(2027, 3, 9)),
        ("links-sheet-unread.xlsx", date(2027, 3, 16)),
        ("link-type-unread.csv", date(2027, 3, 16)),
        ("calendar-days.csv", date(2027, 3, 26)),
        ("local-am-pm.csv", date(2027, 3, 5)),
        ("machine-ignored.csv", date(2027, 3, 26)),
    ],
)
def test_its_plan_ends_when_its_links_its_days_and_its_one_machine_allow(name, finish):
    assert max(order.finish for order in planned(name).projects) == finish


def test_numbered_days_count_from_today():
    starts = {row.arc: row.start for row in planned("start-as-day-number.csv").arcs}
    assert starts == {
        "Cut": date(2027, 3, 1),
        "Buy motor": date(2027, 3, 1),
        "Assemble": date(2027, 3, 29),
    }


def test_progress_is_found_under_any_header():
    cut, weld = read("progress-unread.csv")[0].projects[0].arcs
    assert (cut.actual_finish, weld.remaining_days) == (date(2027, 3, 5), 5)


def test_an_order_can_be_on_hold_or_a_tender():
    assert [(each.id, each.on_hold) for each in read("order-hold.csv")[0].projects] == [
        ("Held", True),
        ("Live", False),
    ]
    assert [each.chance for each in read("tenders.csv")[0].projects] == [0.3, 0.5, 0.7]


def test_a_planners_workbook_gives_the_whole_plant():
    plant, _ = read("vessel-works.xlsx")
    first = plant.projects[0]
    assert (len(plant.projects), sum(len(each.arcs) for each in plant.projects)) == (12, 144)
    assert (first.name, first.due, first.income) == ("HP separator", date(2027, 1, 5), 285_000)
    assert (first.late_penalty_per_day, first.arcs[2].cost) == (2_850 / 7, 99_750)
    assert (plant.calendar.start, first.arcs[7].remaining_days) == (date(2026, 11, 16), 4)
    crews = {each.id: (each.headcount, each.wage, each.overtime_wage) for each in plant.skills}
    assert (len(crews), crews["Welder"], len(plant.calendar.holidays)) == (6, (9, 31, 46), 11)
    assert [shop.equipment for shop in plant.shops] == [{"Plate rolls": 8, "Sub-arc": 8}]
    assert date(2027, 7, 2) < plant.calendar.end < date(2028, 1, 1)


def test_a_row_without_a_name_does_not_move_the_due_date():
    assert read("nameless-row.xml")[0].projects[0].due == date(2027, 3, 5)


def test_an_assignment_without_a_price_costs_nothing():
    assert read("unpriced-assignment.xml")[1].endswith("Cost: 2,000 in the file, 2,000 in Arcload.")


@pytest.mark.parametrize("name", ["must-finish-by.xer", "sparse-xer-all-finished.xer"])
def test_primavera_keeps_its_ids_its_links_and_its_due_date(name):
    [order] = read(name)[0].projects
    tasks = [(arc.id, arc.days, arc.after, arc.begun) for arc in order.arcs]
    assert tasks == [("A100", 5, (), False), ("A200", 5, ("A100",), False)]
    assert order.due == date(2027, 4, 30)


def test_a_code_page_is_asked_for_and_only_the_exported_projects_are_read():
    with pytest.raises(arcload.InputError, match=r"Сварка.*Code page=cp1251"):
        read("three-projects.xer")
    tug, barge = arcload.read_plant(
        FOLDER / "three-projects.xer", settings={"Code page": "1251"}
    ).projects
    [link] = barge.arcs[0].links
    assert (tug.arcs[0].name, barge.id, link.project, link.arc) == ("Сварка", "Barge", "Tug", "A10")
