"""Ways, spaces, payments and the other fields of the floor, in workbooks and CSV files."""

import json
from datetime import date

import pytest

import arcload
from arcload.formats.workbook.writing import input_tables
from arcload.model.arc import Arc, Hold, Way
from arcload.model.project import StagePayment
from tests.archives import parts, zipped
from tests.plants import arc, crew, document, on, project
from tests.sheets import edited, faults, read, saved

OTHER_PRESS = {"id": "slow", "days": 4, "min_days": 3, "max_days": 6, "shop": "shop"}
WAYS = [
    {"id": "out", "days": 5, "cost": 600},
    {"id": "bought", "days": 9, "materials": {}},
    {**OTHER_PRESS, "hours": {"press": 20}, "materials": {"steel": 3}},
]
PROGRESS = {"planned_days": 6, "remaining_days": 2, "share_done": 0.625, "resumes_on": on(3)}
ARCS = [
    arc("cut", 2, welder=16, materials={"steel": 2}, ways=WAYS, way="out", min_days=1, max_days=3),
    arc("keel", 4, "cut", cost=90, holds=[{"space": "slip", "units": 2, "until": "launch"}]),
    arc("cure", 3, "keel", elapsed=True, best_days=2, worst_days=6),
    arc("launch", 1, "cure", start_on=on(15), due=on(16), deadline=on(18), late_penalty_per_day=7),
    arc("mast", 4, welder=8, actual_start=on(-3), **PROGRESS),
]
PAYMENTS = [{"share": 0.3, "date": on(1)}, {"share": 0.4, "arc": "keel"}]
YARD = arcload.parse_plant(
    document(
        project("tug", *ARCS, payments=PAYMENTS),
        format="arcload.plant/2",
        calendar={"leveling": "day", "extra_workdays": [on(5)]},
        policy={"stretch": 1.5, "max_days_late": 0, "confidence": 0.85},
        history=[
            {"project": "old", "arc": "7", "shop": "x", "planned_days": 4, "actual_days": 5.5}
        ],
        spaces=[{"id": "slip", "units": 2}],
        materials=[
            {"id": "steel", "lead_days": 0, "supply": [{"date": on(0), "quantity": 1}]},
            {"id": "drives", "lead_days": 98},
            {"id": "shafts", "lead_days": 14, "supply": []},
        ],
        **crew(changes=[{"date": on(7), "people": 2}, {"date": on(21), "people": -1}]),
    )
)
OFFER = arcload.parse_proposal(
    {"id": "barge", "earliest_due": on(9), "latest_due": on(20), "arcs": ARCS, "payments": PAYMENTS}
)


def typed(sheet, row, header, value):
    """The yard's workbook, with a value typed under a header."""

    def edit(book):
        (column,) = [cell.column for cell in book[sheet][1] if cell.value == header]
        book[sheet].cell(row, column).value = value

    return edited(edit, YARD)


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
@pytest.mark.parametrize("record", [YARD, OFFER], ids=["plant", "proposal"])
def test_every_field_of_the_floor_comes_back_unchanged(record, suffix):
    notices = []
    assert read(saved(record, suffix), notices.append) == record
    assert notices == []


def test_a_sheet_named_history_is_read_as_the_job_history():
    def rename(book):
        book["Job history"].title = "History"

    assert read(edited(rename, YARD)) == YARD


@pytest.mark.parametrize("name", ["History", "Ways", "Spaces", "Stage payments"])
def test_a_planners_own_sheet_that_shares_a_name_is_left_unread_with_a_notice(name):
    def add(book):
        book.remove(book["Job history" if name == "History" else name])
        book.create_sheet(name).append(["Project", "Changed by", "What", "Why"])
        book[name].append(["tug", "planning", "due date", "the customer asked"])

    works = arcload.parse_plant(document(project("tug", arc("cut", 2))))
    notices = []
    assert read(edited(add, works), notices.append) == works
    assert [name in notice and "was not read" in notice for notice in notices] == [True]


@pytest.mark.parametrize("name", ["007", "1.10", "=A1", "no", " a\n", "Own"])
def test_awkward_ids_of_ways_spaces_and_needs_come_back_unchanged(name):
    text = json.dumps(YARD.document())
    for old in ("slow", "slip", "keel", "steel", "press"):
        text = text.replace(f'"{old}"', json.dumps(name))
    works = arcload.parse_plant(json.loads(text))
    assert read(saved(works, ".xlsx")) == read(saved(works, ".zip")) == works


@pytest.mark.parametrize(
    ("sheet", "model", "elsewhere"),
    [
        ("Arcs", Arc, {"links", "hours", "materials", "ways", "holds", "planned_pace"}),
        ("Ways", Way, {"hours"}),
        ("Holds", Hold, set()),
        ("Stage payments", StagePayment, set()),
    ],
)
def test_every_field_of_an_order_has_a_column(sheet, model, elsewhere):
    (table,) = [table for table in input_tables(YARD) if table.name == sheet]
    assert set(model.model_fields) - {column.field for column in table.columns} == elsewhere


def test_every_header_and_setting_has_a_note():
    for table in (*input_tables(YARD), *input_tables(OFFER)):
        assert all(column.note for column in (*table.columns, *table.settings)), table.name


def test_a_way_takes_its_arcs_materials_unless_it_says_none_or_gives_its_own():
    cut = read(typed("Ways", 2, "Materials", "As the arc")).projects[0].arcs[0]
    assert [cut.materials_by(way) for way in cut.ways] == [{"steel": 2}, {}, {"steel": 3}]


@pytest.mark.parametrize("cell", ["yes", "Y", " x ", "TRUE", "WAHR", "ja", "✓", True, 1])
def test_yes_is_read_as_people_type_it(cell):
    assert read(typed("Arcs", 4, "Elapsed", cell)).projects[0].arcs[2].elapsed


@pytest.mark.parametrize("cell", ["No", "n", "FALSE", "falsch", "-", False, 0, None])
def test_no_is_read_as_people_type_it(cell):
    assert not read(typed("Arcs", 4, "Elapsed", cell)).projects[0].arcs[2].elapsed


def test_a_row_with_only_an_empty_check_box_is_blank():
    assert read(typed("Arcs", 20, "Elapsed", False)) == YARD


@pytest.mark.parametrize("cell", ["25%", "25 %", "0,25", 0.25])
def test_a_share_is_a_percentage_or_a_fraction(cell):
    payment = read(typed("Stage payments", 2, "Share", cell)).projects[0].payments[0]
    assert (payment.share, payment.date) == (0.25, date(2027, 1, 5))


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "cause"),
    [
        ("Stage payments", 3, "B (Share)", "80%", "the shares sum to 1.1, which is more than 1"),
        ("Stage payments", 2, "B (Share)", 30, "30 would be 3000%; write 30% or 0.3"),
        ("Stage payments", 3, "C (Task)", "kel", "unknown task 'kel'; did you mean 'keel'?"),
        (
            "Holds",
            2,
            "D (Until)",
            "cut",
            "'cut' does not come after this task: no chain of links leads to it",
        ),
        ("Holds", 2, "E (Units)", 3, "holds 3 of 'slip', which has only 2"),
        ("Holds", 2, "C (Space)", "slipp", "unknown space 'slipp'; did you mean 'slip'?"),
        ("Spaces", 2, "B (Units)", "two", "should be a number, not 'two'"),
        ("Arcs", 2, "T (Way)", "outt", "unknown way 'outt'; did you mean 'out'?"),
        ("Arcs", 4, "N (Elapsed)", "maybe", "should be yes or no, not 'maybe'"),
        ("Arcs", 4, "F (Hours: welder)", 8, "a wait (elapsed) cannot have hours"),
        ("Ways", 3, "B (Task)", "cutt", "unknown task 'cutt'; did you mean 'cut'?"),
        ("Ways", 4, "G (Materials)", "none", "is 'none', but the way has quantities of its own"),
        ("Ways", 4, "I (Hours: press)", -1, "should be at least 0, not -1.0"),
        (
            "Agreed changes",
            3,
            "C (People)",
            -4,
            "4 cannot leave on 2027-01-25: only 3 are employed",
        ),
        (
            "Extra workdays",
            2,
            "A (Date)",
            "soon",
            "should be a date such as 2027-03-31, not 'soon'",
        ),
    ],
)
def test_a_fault_is_named_by_its_sheet_row_and_column(sheet, row, column, value, cause):
    header = column.partition("(")[2].removesuffix(")")
    message = f"sheet '{sheet}', row {row}, column {column}: {cause}"
    assert faults(typed(sheet, row, header, value)) == [message]


def test_a_space_under_period_leveling_is_named_by_its_row():
    (fault,) = faults(typed("Plant", 6, "Value", "Period"))
    assert fault.startswith("sheet 'Spaces', row 2: spaces can only be planned day by day")


def test_a_bad_policy_is_named_by_its_setting():
    (fault,) = faults(typed("Plant", 7, "Value", 0.5))
    assert fault == "sheet 'Plant', row 7, column B (Stretch): should be at least 1, not 0.5"


@pytest.mark.parametrize("version", ["arcload.plant/1", "arcload.plant/2"])
def test_a_plant_keeps_the_format_that_it_came_in(version):
    works = arcload.parse_plant(document(format=version))
    assert read(saved(works, ".xlsx")).format == version


def test_sheets_that_state_no_format_are_format_1():
    files = parts(saved(YARD, ".zip"))
    files["Plant.csv"] = files["Plant.csv"].replace(b"arcload.plant/2", b"")
    assert read(zipped(files)).format == "arcload.plant/1"
