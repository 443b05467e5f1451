"""What a plan says to its readers: in sentences, tables, charts and on the terminal."""

import io
import math
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import arcload
from arcload.formats.exports.charts import report_workbook
from arcload.model import words
from arcload.model.plan import Booking, Occupancy
from arcload.model.quote import Option
from arcload.model.stages import Search, Workforce
from arcload.presentation.html import figures, money, occupancy
from arcload.presentation.html.load import LoadCharts
from arcload.presentation.html.rendering import as_page
from arcload.presentation.html.schedule import ScheduleChart
from arcload.presentation.text import advice, arcs, quotes
from arcload.presentation.text.decisions import decisions
from arcload.presentation.text.staff import staff_changes
from arcload.presentation.text.tables import report_tables
from arcload_services.cli.screens import show
from arcload_services.gateway.web.order_forms import copy_of
from tests.plants import arc, crew, on, plant, project

VERSION_1 = Path("tests/fixtures/version-1")
DAILY = {"format": "arcload.plant/2", "days": 70}


def planned(*projects, **parts):
    """The plan of a small plant that is leveled by day. Today is Monday 4 January 2027."""
    return arcload.plan(plant(*projects, **DAILY | parts), moves=5_000)


def january(day):
    return date(2027, 1, day)


def sheet(result, name):
    """A table's rows, each by its headers."""
    table = next(each for each in report_tables(result) if each.name == name)
    headers = [column.header for column in table.columns]
    return [dict(zip(headers, row, strict=True)) for row in table.rows]


def texts(plan):
    return [decision.text for decision in decisions(plan)]


@pytest.fixture(scope="module")
def sent_out():
    """Two orders want the press for the same two weeks, and Tug's work can be bought."""
    ways = [{"id": "laser", "days": 10, "cost": 6_000}]
    cutting = arc("cut", 10, press=80, ways=ways) | {"name": "plate cutting"}
    return planned(
        project("Barge", arc("cut", 10, press=80), due=11, priority=1),
        project("Tug", cutting, due=11, late_penalty_per_day=500),
    )


@pytest.fixture(scope="module")
def stored_quote():
    return arcload.Quote.model_validate_json((VERSION_1 / "quote.json").read_text())


def test_a_way_is_decided_by_its_start_with_its_cost_and_the_days_that_it_saves(sent_out):
    expected = (
        "Subcontract plate cutting (cut) of Tug by 4 Jan: "
        "it costs 6,000; it saves 14 days (way: laser)"
    )
    assert texts(sent_out) == [expected]
    [row] = sheet(sent_out, "Way choices")
    assert (row["Decide by"], row["Cost"], row["Days saved"]) == (january(4), 6_000, 14)
    assert [row["Way"] for row in sheet(sent_out, "Schedule")] == ["own", "laser"]


@pytest.mark.parametrize(
    ("days_saved", "phrase"),
    [(0, "no time on this order, but avoids overtime, hiring"), (None, "nothing else fits")],
)
def test_a_way_that_saves_no_days_says_what_it_is_good_for(sent_out, days_saved, phrase):
    choice = sent_out.choices[0].model_copy(update={"days_saved": days_saved})
    assert phrase in texts(sent_out.model_copy(update={"choices": (choice,)}))[0]


def test_a_way_in_another_shop_is_booked_and_not_sent_out():
    shops = [{"id": name, "equipment": {"press": 8}} for name in ("shop", "annex")]
    ways = [{"id": "next door", "days": 5, "shop": "annex", "hours": {"press": 40}}]
    plan = planned(
        project("Barge", arc("cut", 5, press=40), due=4, priority=1),
        project("Tug", arc("cut", 5, press=40, ways=ways), due=4),
        shops=shops,
    )
    assert texts(plan) == ["Book annex for cut of Tug by 4 Jan: it saves 7 days (way: next door)"]


def test_a_purchase_order_is_due_a_lead_time_before_its_need_and_keeps_the_materials_id():
    drive = {"id": "drive", "lead_days": 14, "supply": [{"date": on(0), "quantity": 1}]}
    fitting = arc("fit", 1, materials={"drive": 3}, start_on=on(21))
    plan = planned(project("Crane", fitting), materials=[drive])
    assert texts(plan) == ["Order 2 units of drive by 11 Jan, to arrive by 25 Jan"]
    [row] = sheet(plan, "Purchase orders")
    assert (row["Order by"], row["Quantity"], row["Lead days"]) == (january(11), 2, 14)
    assert next(figures.materials(plan)).title == "drive (lead time 14 days)"


def test_hires_and_layoffs_are_dated_by_their_notice_and_not_by_their_start(sent_out):
    common = {"skill": "welder", "headcount": 4, "if_no_new_orders": False}
    workforce = (
        Workforce(period=3, hired=3, laid_off=0, decide_by=january(4), **common),
        Workforce(period=5, hired=0, laid_off=2, decide_by=january(18), **common),
    )
    assert texts(sent_out.model_copy(update={"workforce": workforce, "choices": ()})) == [
        "Hire 3 people (welder) by 4 Jan, to start on 18 Jan",
        "Give notice to 2 people (welder) by 18 Jan, to leave on 1 Feb",
    ]


def test_an_agreed_change_is_shown_but_is_no_decision():
    plan = planned(**crew(changes=[{"date": on(14), "people": 2}]))
    assert [row["Agreed change"] for row in sheet(plan, "Workforce")][:4] == [0, 0, 2, 0]
    assert next(figures.workforce(plan)).marks == {2: "+2"}
    assert texts(plan) == []


def test_the_hours_behind_a_bar_skip_pauses_and_count_extra_workdays():
    service = {"shop": "shop", "resource": "press", "from": on(1), "to": on(2), "capacity": 0}
    plan = planned(
        project("Ring", arc("bore", 6, press=48, start_on=on(0))),
        capacity_changes=[service],
        calendar={"extra_workdays": [on(5)]},
    )
    [(_, bars)] = LoadCharts(plan).shops()
    # Monday, Thursday, Friday and Saturday, and then two days of the next week.
    assert [bar.arcs[0][0] for bar in bars[:2]] == [32, 16]
    assert [bar.other_hours for bar in bars[:2]] == [0, 0]
    assert looks(plan) == ["sky", "pause", "pin"]


def looks(plan):
    [task] = ScheduleChart(plan).document()["tasks"]
    return [look.split()[0] for look, *_ in task["shapes"] if look != "float"]


def test_an_arc_says_that_it_is_stretched_pinned_and_late():
    welding = arc("weld", 2, press=32, start_on=on(0), due=on(1), late_penalty_per_day=1)
    plan = planned(project("Tank", welding))
    assert arcs.remarks(plan.arcs[0]) == [
        "Stretched from 2 to 4 working days, with the same hours.",
        "Pinned to 4 Jan 2027.",
        "Due 5 Jan 2027, and 2 days late.",
    ]
    [row] = sheet(plan, "Schedule")
    assert (row["Days to work"], row["Days as written"], row["Days late"]) == (4, 2, 2)


def test_a_wait_is_told_in_calendar_days():
    plan = planned(project("Slab", arc("cure", 7, elapsed=True)))
    assert arcs.length(plan.arcs[0]) == "a wait of 7 calendar days"
    assert looks(plan) == ["wait"]


def test_a_space_is_full_on_the_days_on_which_its_holds_add_up_to_its_units():
    bookings = tuple(
        Booking(project="p", arc="a", until="a", start=january(a), finish=january(b), units=units)
        for a, b, units in ((4, 8, 2), (7, 12, 1), (20, 21, 1))
    )
    assert occupancy.levels(Occupancy(space="floor", units=3, bookings=bookings)) == [
        (january(4), january(6), 2, False),
        (january(7), january(8), 3, True),
        (january(9), january(12), 1, False),
        (january(20), january(21), 1, False),
    ]


def test_the_cash_flow_shows_stage_payments_and_the_day_of_the_lowest_balance():
    keel = arc("keel", 5, materials={"plate": 1}, start_on=on(0), holds=[{"space": "slip"}])
    plan = planned(
        project("Tug", keel, due=40, income=1_000, payments=[{"arc": "keel", "share": 0.3}]),
        materials=[{"id": "plate", "unit_cost": 200}],
        spaces=[{"id": "slip"}],
    )
    assert [row["Stage payments"] for row in sheet(plan, "Cash flow")] == [300, 0]
    assert advice.lowest_balance(plan) == (-200, january(4))
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(plan)))
    assert [cell.value for cell in book["Occupancy"][2]][:4] == ["slip", "Tug", "keel", "keel"]
    assert "Lowest, on 4 Jan 2027" in as_page(plan).decode()


def test_an_averaged_plan_says_so_in_its_first_lines_everywhere(capsys):
    jobs = (project(name, arc("cut", 1, press=8), due=0) for name in "AB")
    plan = arcload.plan(plant(*jobs), moves=5_000)
    show(plan)
    assert "each week's average load" in "".join(capsys.readouterr().out.splitlines()[:6])
    assert "each week's average load" in sheet(plan, "Summary")[3]["Value"]
    page = as_page(plan).decode()
    assert page.index("average load") < page.index('<div class="tiles">')


def test_a_quote_has_its_gravest_warnings_above_its_figures_and_loses_none(stored_quote, capsys):
    quote = stored_quote.model_copy(update={"warnings": tuple(f"Doubt {n}." for n in range(9))})
    show(quote)
    for output in (capsys.readouterr().out, str(sheet(quote, "Quote"))):
        places = [output.index(text) for text in ("Doubt 3.", "Ships", "Doubt 4.", "Doubt 8.")]
        assert places == sorted(places)


def test_the_best_date_is_the_quotes_own_and_not_that_of_the_greatest_gain(stored_quote):
    gains = {4: 900, 5: 800, 6: 700, 7: 600}
    options = [Option(due=january(n), gain=gain, finish=january(6)) for n, gain in gains.items()]
    chart = money.gain(options, january(6))
    assert {series.name: series.values for series in chart.series} == {
        "Would ship late": [900, 800, None, None],
        "Ships on time": [None, None, 700, 600],
        "Best date, 6 Jan 2027": [None, None, 700, None],
    }
    quote = stored_quote.model_copy(update={"options": options, "due": january(6)})
    marks = [(row["Days late"], row["Note"]) for row in sheet(quote, "Options")]
    assert marks == [(2, None), (1, None), (0, "best"), (0, None)]


@pytest.mark.parametrize(
    ("gain", "is_replan", "ending"),
    [
        (-500, True, "this is a replan, which moves tasks only for a good reason."),
        (-500, False, "fits in more orders, or keeps more pins and deadlines."),
        (500, True, "and no further move would pay."),
        (500, False, "and no plan is better."),
    ],
)
def test_a_plan_worth_less_than_the_papers_says_why(sent_out, gain, is_replan, ending):
    usual = {"seed": 0, "moves": 1, "paper_merit": 0, "fingerprint": "", "frozen_days": 0}
    search = Search(ended="proved", gain=gain, is_replan=is_replan, **usual)
    assert advice.search_result(sent_out.model_copy(update={"search": search})).endswith(ending)


def test_a_plan_of_version_1_shows_and_takes_its_lowest_balance_from_the_months(capsys):
    plan = arcload.read_plan(VERSION_1 / "plan.json")
    show(plan)
    lowest = min(row.cumulative for row in plan.economics.cash_flow)
    assert f"{round(lowest):,}" in capsys.readouterr().out
    assert b'id="spaces"' not in as_page(plan)


def test_a_copied_order_keeps_its_work_and_terms_but_no_progress_decision_or_date():
    work = {"ways": [{"id": "out", "days": 2}], "max_days": 9, "cost": 5}
    past = {"actual_start": on(-3), "planned_days": 5, "share_done": 0.5, "resumes_on": on(2)}
    dates = {"start_on": on(9), "due": on(12), "deadline": on(13), "late_penalty_per_day": 1}
    payments = [{"arc": "a", "share": 0.3}, {"date": on(-9), "share": 0.2}]
    order = project("Tug", arc("a", 4, way="out", **work, **past, **dates), payments=payments)
    proposal = copy_of(order)
    assert proposal["arcs"] == [arc("a", 4, **work)]
    assert proposal["payments"] == [{"arc": "a", "share": 0.3}]


@pytest.fixture(scope="module")
def numbered():
    """Two welders are busy for two weeks; then twice as many are needed."""
    cutting = arc("70", 10, welder=144, materials={"Plate t": 90}, actual_start=on(-3))
    welding = arc("80", 10, "70", welder=320, materials={"Plate t": 4}) | {"name": "Weld shell"}
    order = project("4711", cutting, welding, name="Tug", due=18, late_penalty_per_day=9_000)
    parts = crew(headcount=2, hire_cost=10, layoff_cost=10) | {"materials": [{"id": "Plate t"}]}
    return planned(order, discount={"incoming": 0.9}, **parts)


def test_reasons_name_tasks_and_orders_beside_their_numbers(numbered):
    [reason] = arcload.explain(numbered, "4711")
    assert reason.text.startswith("Weld shell (80) waits until 15 Jan 2027 for task 70")
    late = numbered.late[0]
    assert advice.lateness(numbered, late) == (
        "Tug (4711) ships 28 Jan 2027, 6 days late, for a penalty of 54,000 "
        f"({54_000 * math.exp(-0.9 * 24 / 365):,.0f} in today's money)."
    )


def test_a_running_task_has_its_actual_start_beside_its_whole_length(numbered):
    row = sheet(numbered, "Schedule")[0]
    assert (row["Start"], row["Days"]) == (january(1), 10)
    assert (row["Goes on from"], row["Days to work"]) == (january(4), 9)


def test_a_work_list_gives_people_materials_and_what_must_come_first(numbered):
    row = sheet(numbered, "Work lists")[1]
    assert (row["Order"], row["Task"], row["People"]) == (
        "Tug (4711)",
        "Weld shell (80)",
        "welder: 4",
    )
    assert (row["Materials"], row["Must come first"]) == (
        "4 t of Plate",
        "task 70: ends 14 Jan 2027",
    )


def test_a_crew_is_drawn_against_the_people_employed_and_a_hire_has_its_reason(numbered):
    [(chart, _)] = LoadCharts(numbered, "day").people()
    load, employed = (series.values[:3] for series in chart.series)
    assert (load, employed) == ([14.4] * 3, [16] * 3)
    hire = next(why for row, why in staff_changes(numbered) if row.hired)
    assert hire.startswith("On 15 Jan 2027, the work takes 32 hours a day, and 2 people can do 16")


def test_no_page_sheet_or_screen_has_a_word_of_the_model(tmp_path, capsys):
    works = arcload.example_plant()
    plan = arcload.plan(works, moves=5_000)
    show(plan)
    shown = [
        capsys.readouterr().out,
        re.sub(
            '(?s)<style.*?</style>|<script type="importmap.*?</script>|<[^>]*>',
            " ",
            as_page(plan).decode(),
        ),
    ]
    for record in (plan, works):
        arcload.write(record, tmp_path / "book.xlsx")
        for each in openpyxl.load_workbook(tmp_path / "book.xlsx"):
            cells = [cell for row in each.iter_rows() for cell in row]
            shown += [f"{cell.value} {cell.comment.text if cell.comment else ''}" for cell in cells]
    text = " ".join(shown).replace("sheet Arcs", "")
    assert (
        re.findall(r"(?i).{0,30}(?:\barcs?\b|merit|paper's|×|\b1 days|\d\.\d hours).{0,30}", text)
        == []
    )


@pytest.mark.parametrize(
    ("material", "text"),
    [("Plate t", "2 t of Plate"), ("pipe (m)", "2 m of pipe"), ("paint", "2 units of paint")],
)
def test_a_quantity_takes_the_unit_that_its_material_ends_in(material, text):
    assert words.quantity_of(2, material) == text


def test_a_quote_that_cannot_be_kept_says_in_its_headline_when_it_ships(stored_quote):
    late = {"advice": "accept", "due": date(2027, 9, 30), "finish": date(2027, 11, 5)}
    headline = quotes.headline(stored_quote.model_copy(update=late))
    assert headline.endswith("would ship on 5 Nov 2027, 36 days after 30 Sep 2027")


def test_no_page_break_of_a_workbook_falls_within_a_chart():
    plan = arcload.read_plan(VERSION_1 / "plan.json")
    load = openpyxl.load_workbook(io.BytesIO(report_workbook(plan)))["Load"]
    breaks = [each.id for each in load.row_breaks.brk]
    spans = [(chart.anchor._from.row, chart.anchor.to.row) for chart in load._charts]
    assert len(spans) > len(breaks) > 1
    assert [row for row in breaks for first, last in spans if first < row <= last] == []
