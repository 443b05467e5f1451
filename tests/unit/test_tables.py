"""Plants, proposals and plans as workbooks and CSV files."""

import csv
import io
import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import arcload
from tests.archives import parts, zipped
from tests.plants import arc, crew, plant, project, random_document
from tests.sheets import EXAMPLE, edited, faults, read, saved

FIXTURES = Path("tests/fixtures")


def csv_rows(data):
    """The rows of a CSV file that Arcload wrote."""
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def resaved(record, change, encoding, delimiter):
    """The record's CSV files as another program might export them, with their rows changed."""
    files = {}
    for name, data in parts(saved(record, ".zip")).items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(change(csv_rows(data)))
        files[f"export/my plant-{name.upper()}"] = text.getvalue().encode(encoding)
    return zipped(files)


awkward_names = st.one_of(
    st.text(
        st.characters(codec="utf-8", exclude_characters="\ufffe\uffff"), min_size=1, max_size=6
    ),
    st.text("aF S+-1,;\"'=0.\n_x<r>", min_size=1, max_size=6),
    st.sampled_from(
        [
            "007",
            "7",
            "1.10",
            "1.1",
            "=A1",
            "'=A1",
            "#N/A",
            "a SS",
            "a",
            "A",
            "_x0041_",
            "<r>x</r>",
            '"a "',
        ]
    ),
)


@settings(max_examples=50)
@given(
    st.integers(0, 10**6),
    st.lists(awkward_names, min_size=13, max_size=13, unique=True),
    st.floats(0, 1e9),
)
def test_any_plant_goes_to_a_workbook_and_to_csv_and_back_unchanged(seed, names, cost):
    text = json.dumps(random_document(seed, projects=2, arcs=4))
    usual = [
        "p0",
        "p1",
        "a0",
        "a1",
        "a2",
        "a3",
        "welder",
        "fitter",
        "press",
        "north",
        "south",
        "steel",
        "paint",
    ]
    # In two steps, since a new name may be one of the old ones.
    for old in usual:
        text = text.replace(f'"{old}"', f'"\0{old}"')
    for old, new in zip(usual, names, strict=True):
        text = text.replace(f'"\0{old}"', json.dumps(new))
    document = json.loads(text)
    document["skills"][0]["hire_cost"] = cost
    document["name"] = names[0]
    works = arcload.parse_plant(document)
    assert read(saved(works, ".xlsx")) == read(saved(works, ".zip")) == works


def test_a_proposal_goes_to_a_folder_and_back(tmp_path):
    arcload.write(arcload.example_proposal(), tmp_path / "offer")
    assert arcload.read_proposal(tmp_path / "offer", EXAMPLE) == arcload.example_proposal()


@pytest.mark.parametrize("name", ["plant.xlsx", "plant.xls", "plant.ods", "plant-german-csv.zip"])
def test_a_workbook_saved_again_by_libreoffice_is_the_same_plant(name):
    folder = FIXTURES / "libreoffice"
    assert arcload.read_plant(folder / name) == arcload.read_plant(folder / "plant.json")


@pytest.mark.parametrize(
    ("name", "encoding", "delimiter"),
    [
        ("Größe Müller", "cp1252", ";"),
        ("Stocznia Łódź", "cp1250", ","),
        ("Судостроительный завод", "cp1251", ";"),
        ("造船", "utf-16", "\t"),
    ],
)
def test_csv_files_are_read_however_they_were_saved(name, encoding, delimiter):
    def untidy(rows):
        rows = [[f" {header.upper()} " for header in rows[0]], [], *rows[1:], [""] * len(rows[0])]
        return [["Week 12's figures"], [], *(["", *reversed(row)] for row in rows)]

    works = EXAMPLE.model_copy(update={"name": name})
    assert read(resaved(works, untidy, encoding, delimiter)) == works


def test_extra_sheets_and_columns_are_named_and_the_1904_date_system_is_kept():
    def edit(book):
        book.epoch = CALENDAR_MAC_1904
        book.create_sheet("Scratch")["A1"] = "=1/0"
        book["Projects"]["K1"] = "Priorty"
        book["Projects"]["K2"] = 3
        book["Arcs"].title = " arcs sheet"
        book[" arcs sheet"].title = " ARCS "

    notices = []
    assert read(edited(edit), notices.append) == EXAMPLE
    assert notices == [
        "The sheet 'Scratch' was not read.",
        "The column 'Priorty' of sheet 'Projects' was not read. Is it 'Priority'?",
    ]


@pytest.mark.parametrize("pattern", ["General", None])
def test_ids_are_the_same_whether_stored_as_text_or_as_numbers(pattern):
    works = plant(project("12", arc("007", 1), arc("1.10", 1, "007"), arc("3", 1, "007", "1.10")))

    def edit(book):
        book["Projects"]["A2"] = 12
        for cell, number, padding in (
            ("B2", 7, "000"),
            ("B3", 1.1, "0.00"),
            ("E3", 7, "000"),
            ("B4", 3, "0"),
        ):
            book["Arcs"][cell] = number
            book["Arcs"][cell].number_format = pattern or padding

    assert read(edited(edit, works)) == works


def test_what_a_whole_column_leaves_open_is_asked_and_a_setting_settles_it():
    def edit(book):
        book["Projects"]["B2"] = "03/04/2027"
        book["Projects"]["E2"] = "1,250"

    def settle(book):
        edit(book)
        settings = {"Decimal mark": "Point", "Date order": "day first"}
        for label, cell, _ in book["Plant"].iter_rows():
            cell.value = settings.get(label.value, cell.value)

    assert faults(edited(edit)) == [
        "sheet 'Projects', row 2, column B (Due): '03/04/2027' could have its day or its month "
        "first; set 'Date order' to say which",
        "sheet 'Projects', row 2, column E (Income): '1,250' could mean 1250 or 1.25; "
        "set 'Decimal mark' to point or comma",
    ]
    first = read(edited(settle)).projects[0]
    assert (first.due, first.income) == (date(2027, 4, 3), 1250)


def test_every_error_is_named_by_sheet_row_and_column_all_at_once():
    def edit(book):
        book["Plant"]["B4"] = date(2020, 1, 1)
        book["Arcs"]["C2"] = "#REF!"
        book["Arcs"]["F2"] = -8
        book["Arcs"]["E3"] = "cutt"
        book["Arcs"]["A4"] = "hul"
        book["Skills"]["B2"] = None
        book["Skills"]["C2"] = "=5*2"
        book["Resources"]["B2"] = "weldr"

    works = plant(
        project("hull", arc("cut", 1, press=8), arc("weld", 1, "cut"), arc("paint", 1)), **crew()
    )
    assert sorted(faults(edited(edit, works))) == [
        "sheet 'Arcs', row 2, column C (Days): holds the error #REF!; correct its formula",
        "sheet 'Arcs', row 2, column F (Hours: press): should be at least 0, not -8.0",
        "sheet 'Arcs', row 3, column E (Predecessors): unknown task 'cutt'; did you mean 'cut'?",
        "sheet 'Arcs', row 4, column A (Order): unknown order 'hul'; did you mean 'hull'?",
        "sheet 'Plant', row 4, column B (Horizon): 2020-01-01 is before today (2027-01-04)",
        "sheet 'Resources', row 2, column C (Stations): "
        "unknown skill 'weldr'; did you mean 'welder'?",
        "sheet 'Skills', row 2, column B (Headcount): is required",
        "sheet 'Skills', row 2, column C (Wage): holds a formula with no saved value; "
        "open the file in a spreadsheet program, and save it again",
    ]


@pytest.mark.parametrize("name", ["error.xls", "error.ods"])
def test_an_error_cell_is_never_taken_for_a_blank(name):
    assert faults((FIXTURES / "libreoffice" / name).read_bytes()) == [
        "sheet 'Projects', row 2, column E (Income): holds the error #DIV/0!; correct its formula"
    ]


def with_part(name, change):
    """The example's workbook, with the bytes of one part of its zip changed."""
    files = parts(saved(EXAMPLE, ".xlsx"))
    return zipped(files | {name: change(files[name])})


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: saved(EXAMPLE, ".xlsx")[:9_000], "cut short"),
        (lambda: (FIXTURES / "libreoffice/plant.xls").read_bytes()[:9_000], "cut short"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (
            lambda: with_part(
                "xl/sharedStrings.xml",
                lambda x: x.replace(b"<sst", b'<!DOCTYPE a [<!ENTITY b "c">]><sst'),
            ),
            "entities",
        ),
        (
            lambda: with_part(
                "xl/worksheets/sheet2.xml", lambda x: x.replace(b'r="A2"', b'r="XFD999999"')
            ),
            "the limit is",
        ),
        (lambda: zipped({"Arcs.csv": bytes(2**28 + 1)}), "unpacks to more"),
        (
            lambda: zipped(
                parts(saved(EXAMPLE, ".zip")) | {"Shops.csv": b'Shop\n"Weld hall\nPaint shop'}
            ),
            "row 2: a quote is opened",
        ),
        (lambda: zipped({"Plant.csv": b""}), "no sheet named 'Projects'"),
        (
            lambda: zipped(parts(saved(EXAMPLE, ".zip")) | {"Deliveries.csv": b""}),
            "needs at least a header row",
        ),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_own_cause(make, cause):
    assert cause in faults(make())[0]


def test_text_that_looks_like_a_formula_stays_text_in_every_file():
    works = plant(project("=cmd|'/c calc'!A1", arc("@SUM(1)", 1, welder=8)), **crew())
    for record in (works, arcload.plan(works)):
        assert not any(b"<f>" in data for data in parts(saved(record, ".xlsx")).values())
        cells = []
        for data in parts(saved(record, ".zip")).values():
            for row in csv_rows(data):
                cells += row
        assert "'@SUM(1)" in cells
        assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_a_plans_workbook_has_real_dates_and_numbers_and_charts():
    plan = arcload.plan(EXAMPLE, method="forward")
    data = saved(plan, ".xlsx")
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames == [
        "Summary",
        "Orders",
        "Schedule",
        "Load",
        "Workforce",
        "Purchasing",
        "Cash flow",
        "Purchase orders",
        "Way choices",
        "Occupancy",
        "Risk",
        "Work lists",
        "Expected work",
        "Unsold capacity",
    ]
    assert book["Schedule"]["D2"].value.date() == (plan.arcs[0].actual_start or plan.arcs[0].start)
    assert dict(book["Summary"].values)["Worth, before fixed costs"] == plan.economics.merit
    assert (
        sum(name.startswith("xl/charts/chart") for name in parts(data)) == 1 + 12 + 5 + 1 + 1 + 10
    )
