"""A planner's week in the pages, with no file. Day 0 is Monday 4 January 2027."""

import io
import re
from datetime import date
from functools import reduce
from operator import getitem

import openpyxl
import pytest
from playwright.sync_api import expect

from harness.stack import event, until
from tests.bus import WORKS, stored, submit
from tests.e2e.clicks import go
from tests.plants import arc, crew, document, on, project

YEAR = date.today().year + 1
OUT = {"id": "out", "days": 10, "cost": 900}
YARD = document(
    project(
        "4711",
        arc("10", 3, press=24, materials={"steel": 2}) | {"name": "Cut plate"},
        arc("20", 10, "10", welder=80, start_on=on(24)) | {"name": "Weld hull"},
        arc("30", 20, "20", welder=480) | {"name": "Fit out"},
        name="Tug",
        due=90,
        income=90_000,
    ),
    project("4712", arc("10", 40, press=320), name="Barge", due=80, income=20_000, priority=1),
    project(
        "4713",
        arc("10", 10, press=80, ways=[OUT], earliest_start=on(35)) | {"name": "Roll shell"},
        name="Tank",
        due=46,
        income=9_000,
    ),
    format="arcload.plant/2",
    period="month",
    calendar={"start": on(21)},
    days=200,
    materials=[
        {"id": "steel", "supply": [{"date": on(0), "quantity": 2}, {"date": on(23), "quantity": 6}]}
    ],
    **crew(hire_cost=100),
)


def settled(tab, stack, name, revision):
    """Wait until the page shows a revision's plan, and give the plant."""
    stack.plan(name, revision)
    expect(tab.get_by_role("status").first).to_have_text(f"Up to date · revision {revision}")
    return stored(stack, name)


def arcs(plant, order):
    return {each["id"]: each for each in plant["projects"][order]["arcs"]}


def test_a_planner_does_the_whole_week_with_no_file(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}")
    tab.get_by_role("button", name=re.compile("^Signed: Hire 2 people")).click()
    assert [row["people"] for row in settled(tab, stack, name, 2)["skills"][0]["changes"]] == [2]
    tab.get_by_role("button", name="Booked: Subcontract Roll shell (10) of Tank (4713)").click()
    assert arcs(settled(tab, stack, name, 3), 2)["10"]["way"] == "out"

    go(tab, "Start the week")
    tab.get_by_label("Days left: Weld hull (20) of Tug (4711)").fill("15")
    tab.get_by_label("Expected on: steel").fill(on(30))
    tab.get_by_role("button", name="Record it, and move today to 1 Feb 2027").click()
    plant = settled(tab, stack, name, 4)
    assert plant["calendar"]["start"] == on(28)
    assert arcs(plant, 0)["10"]["actual_finish"] == on(23)
    assert (arcs(plant, 0)["20"]["actual_start"], arcs(plant, 0)["20"]["remaining_days"]) == (
        on(24),
        15,
    )
    assert plant["materials"][0]["supply"] == [{"date": on(30), "quantity": 6}]

    go(tab, "When will it ship?", "Orders", "Tug (4711)")
    tab.get_by_role("treeitem", name="Fit out (30)").click()
    go(tab, "Open the task")
    tab.get_by_label("Pinned to start on").fill(on(63))
    tab.get_by_role("button", name="Save").click()
    assert arcs(settled(tab, stack, name, 5), 0)["30"]["start_on"] == on(63)
    expect(tab.locator("#done")).to_contain_text("is pinned to 8 Mar 2027")
    tab.get_by_role("button", name="Undo").click()
    assert settled(tab, stack, name, 6) == plant

    go(tab, "What needs doing?", "Compare with last month")
    expect(tab.locator("h1")).to_have_text("What has changed since 25 Jan 2027")
    expect(tab.locator(".tiles")).to_contain_text("Time passing")
    expect(tab.locator("main")).to_contain_text("The delivery of steel moved from 27 Jan 2027")

    go(tab, "What needs doing?", "Work lists")
    expect(tab.locator(".worklist").first).to_contain_text("28 Jan to 19 Feb")
    assert len(re.findall(rb"/Type /Page\b", tab.pdf())) == tab.locator(".worklist").count() == 2


def test_work_that_has_not_started_holds_back_what_follows_it(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}/week")
    tab.get_by_label("Not started: Cut plate (10)").check()
    tab.get_by_role("button", name="Record it").click()
    assert not any(
        "actual_start" in each for each in arcs(settled(tab, stack, name, 2), 0).values()
    )


def test_two_planners_do_not_overwrite_each_other(tab, stack, name):
    submit(stack, name)
    tab.goto(f"/plants/{name}/order?project=hull")
    form = tab.get_by_role("form", name="Change the order")
    form.get_by_label("Price").fill("950")
    stack.send(event("project.changed", name, {"id": "hull", "income": 700, "priority": 2}))
    until(lambda: stack.revision(name) == 2)
    form.get_by_role("button", name="Save").click()
    expect(tab.get_by_role("alert")).to_contain_text("someone else has changed it to 700")
    tab.get_by_role("button", name="Save").click()
    hull = settled(tab, stack, name, 3)["projects"][0]
    assert (hull["income"], hull["priority"]) == (950, 2)


TASK = "task?project=hull&arc=weld"
WELD = ("projects", 0, "arcs", 1)


@pytest.mark.parametrize(
    ("view", "title", "typed", "place", "expected"),
    [
        (TASK, "Change the task", {"Hours of press": "30"}, (*WELD, "hours"), {"press": 30}),
        (TASK, "Change the task", {"Comes after": "cut SS+1"}, (*WELD, "links", 0, "lag"), 1),
        (TASK, "Subcontract it", {"Its price": "70"}, (*WELD, "ways", 0, "cost"), 70),
        (TASK, "Report or correct", {"Started on": on(0)}, (*WELD, "actual_start"), on(0)),
        (
            "order?project=hull",
            "Make a new order",
            {"Its number": "hull 2", "Its due date": on(40)},
            ("projects", 1, "arcs", 1, "id"),
            "weld",
        ),
        ("workforce", "Headcount", {"People employed": "4"}, ("skills", 0, "headcount"), 4),
        ("load", "A shutdown", {"From": on(7)}, ("capacity_changes", 1, "capacity"), 0),
        (
            "materials",
            "A stock count",
            {"In stock": "7"},
            ("materials", 0, "supply", 0, "quantity"),
            7,
        ),
        ("settings", "Policy", {"confidence": "80"}, ("policy", "confidence"), 0.8),
    ],
)
def test_each_form_can_be_tried_first_and_then_applied(
    tab, stack, name, view, title, typed, place, expected
):
    submit(stack, name, WORKS | crew())
    tab.goto(f"/plants/{name}/{view}")
    tab.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    form = tab.get_by_role("form", name=title)
    for label, text in typed.items():
        form.get_by_label(label).fill(text)
    form.get_by_role("button", name="Try it first").click()
    apply = tab.get_by_role("button", name="Apply the change")
    expect(apply).to_be_visible()
    assert stack.revision(name) == 1
    apply.click()
    assert reduce(getitem, place, settled(tab, stack, name, 2)) == expected


def test_an_upload_first_shows_what_it_will_change(tab, stack, name, tmp_path):
    submit(stack, name)
    book = openpyxl.load_workbook(io.BytesIO(stack.http.get(f"/plants/{name}/plant.xlsx").content))
    book["Arcs"]["C2"] = 4
    book.save(tmp_path / "edited.xlsx")
    tab.goto(f"/plants/{name}/files")
    tab.set_input_files("input[type=file]", tmp_path / "edited.xlsx")
    tab.get_by_role("button", name="Show what it will change").click()
    expect(tab.locator("main li")).to_have_text("Order 'hull', task 'cut', days: 2 → 4")
    assert stack.revision(name) == 1
    tab.get_by_role("button", name="Apply and plan").click()
    assert arcs(settled(tab, stack, name, 2), 0)["cut"]["days"] == 4


def test_what_would_help_most_leads_to_a_payback_and_says_when_it_is_stale(tab, stack, name):
    jobs = (project(n, arc("cut", 5, press=40), due=4, late_penalty_per_day=100) for n in "AB")
    submit(stack, name, document(*jobs, format="arcload.plant/2"))
    tab.goto(f"/plants/{name}/bottlenecks")
    tab.get_by_role("button", name="Find out").click()
    expect(tab.locator("h1")).to_contain_text("8 hours more a day of press in shop would help most")
    tab.get_by_placeholder("Cost").fill("500")
    tab.get_by_role("button", name="See the payback").click()
    expect(tab.locator("h1")).to_contain_text("500 is paid back by the end of January 2027")
    stack.send(event("project.changed", name, {"id": "A", "priority": 1}))
    expect(tab.locator("#stale")).to_contain_text("The plant has changed 1 time")


def test_a_table_in_doubt_is_mapped_once_and_then_only_updates_its_orders(
    tab, stack, name, tmp_path
):
    sheet = tmp_path / "orders.csv"
    sheet.write_text(f"Order,Task,Trade,Time,Due\nTank,Weld,Welder,16,05/03/{YEAR}\n")
    tab.goto("/")
    tab.set_input_files("input[type=file]", sheet)
    tab.get_by_label("A short name").fill(name)
    tab.get_by_role("button", name="Upload and plan").click()
    expect(tab.get_by_role("alert")).to_contain_text("could be the days or the hours")
    expect(tab.get_by_label("Time", exact=True)).to_have_value("days")
    tab.get_by_label("Time", exact=True).select_option("hours")
    expect(tab.locator("#preview")).to_contain_text("Welder 16")
    tab.get_by_label("Date order").select_option("day first")
    tab.get_by_role("button", name="Read it this way").click()
    expect(tab.locator("main")).to_contain_text("Hours: 16 in the file, 16 in Arcload.")
    with tab.expect_download() as download:
        tab.get_by_role("link", name="with the guesses marked").click()
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert book["Skills"]["C2"].fill.fill_type
    stack.send(event("skill.changed", name, {"id": "Welder", "wage": 40}))
    until(lambda: stack.revision(name) == 2)

    sheet.write_text(sheet.read_text().replace(",16,", ",24,"))
    tab.goto(f"/plants/{name}/files")
    tab.set_input_files("input[type=file]", sheet)
    tab.get_by_role("button", name="Show what it will change").click()
    tab.get_by_role("button", name="Apply and plan").click()
    plant = settled(tab, stack, name, 3)
    assert (arcs(plant, 0)["Weld"]["hours"], plant["skills"][0]["wage"]) == ({"Welder": 24}, 40)
    assert plant["projects"][0]["due"] == f"{YEAR}-03-05"
