"""Tenders and the forecast as events, and in files."""

import io

import openpyxl
import pytest

import arcload
from arcload.api.saving import template
from arcload.changes import tenders
from arcload.changes.orders import cancel_project
from arcload.changes.progress import report_progress
from tests.plants import arc, document, on, plant, project
from tests.sheets import edited, faults, read, saved

HULL = project("hull, aft", arc("cut", 4, press=8), income=900)
BID = project("bid", arc("cut", 2, press=8), chance=0.4, signed_on=on(14), income=500)
WORKS = plant(HULL, BID).document()


def refused(change, data):
    with pytest.raises(arcload.InputError) as caught:
        change(WORKS, data)
    return str(caught.value)


def test_a_tender_is_added_revised_and_won():
    works = tenders.add_tender(plant(HULL).document(), BID).plant
    works = tenders.revise_tender(works, {"id": "bid", "chance": 0.7}).plant
    assert works["projects"][1]["chance"] == 0.7
    won = arcload.parse_plant(tenders.win_tender(works, {"project": "bid", "income": 450}).plant)
    order = won.projects[1]
    assert (order.chance, order.income, str(order.signed_on)) == (None, 450, on(0))


def test_a_lost_tender_is_removed():
    assert tenders.lose_tender(WORKS, {"project": "bid"}).plant == plant(HULL).document()


def test_no_event_mistakes_a_booked_order_for_a_tender_or_the_other_way():
    assert "is a booked order" in refused(tenders.lose_tender, {"project": "hull, aft"})
    assert "is a booked order" in refused(tenders.win_tender, {"project": "hull, aft"})
    assert "chance: is required" in refused(tenders.add_tender, HULL | {"id": "new"})
    assert "as won" in refused(tenders.revise_tender, {"id": "bid", "chance": 1})
    start = {"project": "bid", "arc": "cut", "actual_start": on(0)}
    assert "mark it as won first" in refused(report_progress, start)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({}, "give either the income per year or the orders per year"),
        ({"income_per_year": 1, "orders_per_year": 1}, "give either"),
        ({"orders_per_year": 1, "like": ["hul"]}, "unknown order 'hul'"),
        ({"orders_per_year": 1, "from": on(9), "until": on(1)}, "until"),
        ({"orders_per_year": 10**9}, "above the limit"),
    ],
)
def test_a_faulty_forecast_is_refused_with_its_cause(line, words):
    assert words in refused(tenders.change_forecast, {"forecast": [line]})
    with pytest.raises(arcload.InputError, match=words):
        arcload.parse_plant(document(HULL, forecast=[line]))


def test_an_order_that_leaves_the_book_leaves_the_forecast_valid():
    works = plant(HULL, BID, forecast=[{"orders_per_year": 4, "like": ["bid"]}]).document()
    changed = cancel_project(works, {"project": "bid"})
    assert changed.plant["forecast"] == [{"orders_per_year": 4}]
    assert "now modelled on the whole order book" in changed.notice


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_tenders_and_the_forecast_come_back_from_tables_whole(suffix):
    lines = [
        {"income_per_year": 5e6, "like": ["hull, aft", "bid"], "from": on(3), "lead_days": 90},
        {"orders_per_year": 2.5, "until": on(200), "wait_days": 0},
    ]
    policy = {"confidence": 0.8, "sure_due_dates": True, "no_reserves": True}
    works = plant(HULL, BID, forecast=lines, policy=policy)
    assert read(saved(works, suffix)) == works


def test_a_fault_in_the_forecast_names_its_cell():
    def mistype(book):
        book["Forecast"]["E2"] = "Lock gates, Ladel crane"

    (fault,) = faults(edited(mistype))
    assert fault.startswith("sheet 'Forecast', row 2, column E (Like): unknown")


def test_a_planners_own_sheet_named_forecast_is_left_alone():
    def replace(book):
        del book["Forecast"]
        sheet = book.create_sheet("Forecast")
        sheet.append(["Quarter", "Customer", "Hoped for"])
        sheet.append(["Q1", "The port", 400_000])

    notices = []
    assert read(edited(replace), notices.append).forecast == ()
    assert any("'Forecast' was not read" in notice for notice in notices)


def test_the_template_has_a_forecast_and_marks_its_hiring_costs_as_assumed():
    assert read(template()).forecast
    skills = openpyxl.load_workbook(io.BytesIO(template()))["Skills"]
    fills = {
        head.value: cell.fill.fgColor.rgb for head, cell in zip(skills[1], skills[2], strict=True)
    }
    assert fills["Hire cost"] == fills["Layoff cost"] != fills["Wage"]


def test_an_import_assumes_that_a_hire_costs_four_weeks_wages_and_a_layoff_six():
    notices = []
    rows = b"Order,Task,Trade,Days,Hours,Rate\nA,Weld,Welder,5,40,30\n"
    (skill,) = read(rows, notices.append).skills
    assert (skill.hire_cost, skill.layoff_cost) == (4 * 40 * 30, 6 * 40 * 30)
    assert "hire, assumed to be four weeks' wages" in " ".join(notices)
