"""Numbers, dates and predecessors as people type them."""

from datetime import time
from functools import partial

import pytest

from arcload.formats.cells.notation import PLAIN, Notation
from arcload.formats.cells.predecessors import read_predecessors, whole_lag
from arcload.formats.cells.units import Week
from arcload.formats.workbook.layout import PLANT_SHEETS
from arcload.formats.workbook.values import cell_value


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,250", "3,5"], [1.25, 3.5]),
        (["1,250", "1,000,000"], [1250, 1e6]),
        (["1.250", "€ 2.400,50"], [1250, 2400.5]),
        (["6.250E-01"], [0.625]),
        (["2-", "３０％", "０．５"], [-2, 0.3, 0.5]),  # noqa: RUF001
        (
            [
                "$1,250.00",
                "1 250,5 EUR",
                "1'250",
                "12,5 %",
                "0,125",
                "1E+3",
                "(4)",
                "-£4",
                "12,34,567",
            ],
            [1250, 1250.5, 1250, 0.125, 0.125, 1000, -4, -4, 1234567],
        ),
    ],
)
def test_a_number_is_read_as_its_column_writes_numbers(cells, values):
    notation = Notation(cells, None, None, None)
    assert [notation.number(cell, "¤%") for cell in cells] == values


@pytest.mark.parametrize(
    "text",
    [
        "12 days",
        "1,2,3",
        "nan",
        "1_000",
        "2027-01-04",
        "1.5.2027",
        "--1",
        "-1-",
        "5k",
        "%",
        "3 WKS",
        "K€5",
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match="should be a number"):
        Notation([text], None, None, None).number(text, "¤%")


@pytest.mark.parametrize(
    "cells",
    [
        ["03/04/2027", "13/04/2027"],
        ["4/3/27", "4/13/27"],
        ["3.4.2027"],
        ["3 Apr 2027"],
        ["April 3rd, 2027"],
        ["03-Apr-27"],
        ["2027/4/3"],
        ["20270403"],
        ["Sat 2027-04-03 00:00:00"],
    ],
)
def test_a_date_is_read_as_its_column_writes_dates(cells):
    assert Notation(cells, None, None, None).day(cells[0]) == "2027-04-03"


def test_predecessors_are_typed_as_in_ms_project():
    known = {"cut", "weld", "3", "A-1", "fit ss"}
    text = "cut, weld SS+2; 3ff-1 days,A-1, fit ss, 3+2d"
    resolve = {name: name for name in known}.get
    assert read_predecessors(text, resolve, partial(whole_lag, Week())) == {
        "after": ["cut", "A-1", "fit ss"],
        "links": [
            {"arc": "weld", "type": "SS", "lag": 2},
            {"arc": "3", "type": "FF", "lag": -1},
            {"arc": "3", "type": "FS", "lag": 2},
        ],
    }


def value_under(header, cell):
    """In a plant that works six days of 7.5 hours."""
    columns = (column for sheet in PLANT_SHEETS for column in sheet.columns)
    column = next(each for each in columns if each.header == header)
    return cell_value(column, cell, PLAIN, Week(7.5, 6))


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("Remaining days", "1w 2d", 8),
        ("Remaining days", "16 HRS", 3),
        ("Lead days", "6 weeks", 42),
        ("Machine hours per day", "450 min", 7.5),
        ("Machine hours per day", time(7, 30), 7.5),
        ("Wage", "$37.50/h", 37.5),
        ("Wage", "300 EUR per day", 40),
        ("Quantity", "12 pcs", 12),
        ("Period", "Monthly", "month"),
        ("Leveling", "by day", "day"),
        ("Date order", "MM/DD/YYYY", "month first"),
        ("Decimal mark", ",", "comma"),
    ],
)
def test_units_and_plain_spellings_are_understood(header, cell, value):
    assert value_under(header, cell) == value


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Remaining days", "$5"),
        ("Remaining days", "50%"),
        ("Remaining days", "3-5 days"),
        ("Remaining days", "3 edays"),
        ("Headcount", "4 FTE"),
        ("Income", "90 TSD"),
        ("Quantity", "5 TON"),
        ("Wage", "37/pc"),
    ],
)
def test_nothing_is_stripped_from_a_number_unless_it_is_understood(header, cell):
    with pytest.raises(ValueError, match="should be"):
        value_under(header, cell)
