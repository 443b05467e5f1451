"""The grid of an order's tasks, without a browser; holidays in ranges; and progress."""

from datetime import date

import pytest

import arcload
from arcload.changes.kinds import make_changes
from arcload.changes.settings import add_holiday, remove_holiday
from arcload.presentation.text.progress import Progress
from arcload_services.gateway.web.editing import as_changes
from arcload_services.gateway.web.task_cells import cells_of
from arcload_services.gateway.web.task_rows import Row, Rows
from arcload_services.gateway.web.task_saving import Saving
from tests.plants import arc, crew, document, on, project


def yard(**weld):
    tug = project(
        "Tug",
        arc("cut", 2, welder=1.125, actual_start=on(0), holds=[{"space": "slip", "until": "weld"}]),
        arc("weld", 5, "cut", welder=100, cost=70, max_days=10, due=on(20)) | weld,
        arc("paint", 2, "weld"),
        arc("cure", 7, elapsed=True, links=[{"arc": "weld", "type": "SS", "lag": 1}]),
        arc("ship", 0, "paint", "cure"),
        payments=[{"share": 0.5, "arc": "weld"}],
    )
    barge = project("Barge", arc("fit", 1, links=[{"arc": "weld", "project": "Tug"}]))
    parts = {"format": "arcload.plant/2", "spaces": [{"id": "slip"}], **crew()}
    return arcload.parse_plant(document(tug, barge, **parts)).document()


class Grid:
    """Tug's grid, as it is when its page is opened."""

    def __init__(self, plant):
        tasks = plant["projects"][0]["arcs"]
        self.was = {each["id"]: cells_of(each, {each["id"] for each in tasks}) for each in tasks}
        self.rows = Rows(plant, plant["projects"][0], [Row(cells=c) for c in self.was.values()])

    def type(self, row, **cells):
        self.rows.rows[row].cells.update(cells)
        return self

    def saving(self, plant):
        return Saving(plant, plant["projects"][0], self.rows, self.was)

    def saved(self, plant):
        saving = self.saving(plant)
        assert saving.faults == []
        tug, barge = make_changes(plant, as_changes(saving.changes)).plant["projects"]
        return {each["id"]: each for each in (*tug["arcs"], *barge["arcs"])}, tug


def test_a_grid_that_is_left_alone_changes_nothing():
    saving = Grid(yard()).saving(yard())
    assert (saving.changes, saving.faults) == ([], [])


def test_a_second_part_shares_the_work_and_takes_over_all_that_hung_on_the_finish():
    grid = Grid(yard())
    grid.rows.split(1)
    tasks, tug = grid.saved(yard())
    first = arc("weld", 3, "cut", welder=60, max_days=6)
    second = arc("weld-part2", 2, "weld", welder=40, cost=70, max_days=4, due=on(20)) | {
        "name": "weld, part 2"
    }
    assert (tasks["weld"], tasks["weld-part2"]) == (first, second)
    assert (tasks["paint"]["after"], tasks["cure"]["links"][0]["arc"]) == (["weld-part2"], "weld")
    ends = (
        tug["payments"][0]["arc"],
        tasks["cut"]["holds"][0]["until"],
        tasks["fit"]["links"][0]["arc"],
    )
    assert ends == ("weld-part2",) * 3


def test_the_last_of_several_new_tasks_takes_over_the_payment():
    grid = Grid(yard())
    grid.rows.split(1)
    grid.rows.rework(2)
    grid.rows.rework(1)
    assert grid.saved(yard())[1]["payments"][0]["arc"] == "weld-part2-rework"


def test_a_removed_tasks_successors_wait_for_its_predecessors():
    grid = Grid(yard())
    grid.rows.remove(3)
    grid.rows.remove(2)
    ship = grid.saved(yard())[0]["ship"]
    assert (ship["after"], ship["links"]) == (["weld"], [{"arc": "weld", "type": "SS", "lag": 1}])


@pytest.mark.parametrize(
    ("action", "row", "cause"),
    [
        ("remove", 0, "has been reported"),
        ("remove", 1, "a stage payment"),
        ("split", 0, "has begun"),
        ("split", 4, "at least two days"),
    ],
)
def test_what_would_lose_something_is_refused(action, row, cause):
    with pytest.raises(arcload.InputError, match=cause):
        getattr(Grid(yard()).rows, action)(row)


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("days", "2.5", "whole days"),
        ("days", "", "is required"),
        ("days", "p" + "9" * 400 + "d", "from 0 to"),
        ("after", "wield", "did you mean 'weld'"),
        ("after", "ship", "form a cycle"),
        ("shop", "Annex", "unknown shop"),
        ("cost", "-5", "0"),
        ("start_on", "03/04/2027", "day or its month first"),
    ],
)
def test_a_fault_is_placed_in_its_cell(field, text, cause):
    [fault] = Grid(yard()).type(2, **{field: text}).saving(yard()).faults
    assert (fault.row, fault.field) == (2, field)
    assert cause in fault.cause


def test_another_planners_edits_stay_and_one_of_the_same_cell_is_shown_first():
    grid = Grid(yard()).type(1, days="6")
    other = yard(name="Weld the hull", start_on=on(7))
    other["projects"][0]["arcs"].append(arc("dock", 1, "ship"))
    tasks, _ = grid.saved(other)
    assert (tasks["weld"]["days"], tasks["weld"]["name"], "dock" in tasks) == (
        6,
        "Weld the hull",
        True,
    )
    saving = grid.type(1, name="Weld it").saving(other)
    assert (len(saving.faults), saving.seen) == (1, {"weld": {"name": "Weld the hull"}})
    grid = Grid(yard())
    grid.rows.remove(2)
    other["projects"][0]["arcs"][2]["days"] = 9
    assert grid.saving(other).seen == {"paint": {"days": "9"}}


def test_a_link_to_a_tasks_finish_goes_to_its_second_part():
    plant = yard(links=[{"arc": "cut", "type": "FF", "lag": 2}])
    grid = Grid(plant)
    grid.rows.split(1)
    tasks, _ = grid.saved(plant)
    assert (tasks["weld"].get("links"), tasks["weld-part2"]["links"][0]["type"]) == (None, "FF")


def test_an_edit_that_the_plan_would_not_heed_is_a_fault():
    plant = yard(ways=[{"id": "out", "days": 3}], way="out")
    [fault] = Grid(plant).type(1, days="9").saving(plant).faults
    assert "in the way 'out'" in fault.cause


def test_a_repeated_id_is_a_fault_even_after_a_split():
    grid = Grid(yard())
    grid.rows.split(1)
    grid.rows.add(2)
    faults = grid.type(3, id="weld", days="1").saving(yard()).faults
    assert (3, "id") in [(fault.row, fault.field) for fault in faults]


def test_a_cleared_pin_is_gone():
    pinned = yard(start_on=on(7))
    assert "start_on" not in Grid(pinned).type(1, start_on="").saved(pinned)[0]["weld"]


def test_holidays_are_added_and_removed_as_ranges():
    plant = add_holiday(yard(), {"date": on(7), "to": on(10)}).plant
    plant = remove_holiday(plant, {"date": on(8), "to": on(9)}).plant
    assert plant["calendar"]["holidays"] == [on(7), on(10)]
    with pytest.raises(arcload.InputError, match="within a year after"):
        add_holiday(plant, {"date": on(7), "to": on(6)})


def test_progress_counts_peoples_hours_and_the_materials_that_were_drawn():
    tasks = (
        arc(
            "cut",
            2,
            welder=10,
            press=16,
            materials={"steel": 3},
            actual_start=on(0),
            actual_finish=on(1),
        ),
        arc("weld", 4, "cut", welder=20, actual_start=on(2)),
        arc("paint", 2, "weld", welder=10, cost=50),
    )
    steel = [{"id": "steel", "unit_cost": 7}]
    works = document(project("Tug", *tasks), calendar={"start": on(3)}, materials=steel, **crew())
    plant = arcload.parse_plant(works)
    progress = Progress(arcload.plan(plant, method="forward"), plant, None)
    assert progress.completion("Tug") == (15 / 40, None)
    sums, _ = progress.sums(progress.cost, [date(2027, 1, 6), date.max])
    assert sums.tolist() == [15 * 10 + 3 * 7, 40 * 10 + 3 * 7 + 50]
