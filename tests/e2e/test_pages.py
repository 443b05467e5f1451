import json

import pytest
from playwright.sync_api import expect

import arcload
from harness.stack import event, until
from tests.bus import WORKS, added, paused, stored, submit
from tests.e2e.clicks import go, serious_faults
from tests.plants import arc, document, on, project

VIEWS = (
    *("overview", "week", "orders", "schedule", "schedule?by=shop&weeks=4", "worklists"),
    *("load", "load?by=day", "workforce", "spaces", "materials", "cash", "risk", "sales"),
    *("quotes", "whatifs", "bottlenecks", "history", "since?revision=1", "files", "settings"),
    *("progress", "report", "tasks"),
)


def upload(tab, path, button):
    """Choose a file, and press a button."""
    tab.set_input_files("input[type=file]", path)
    tab.get_by_role("button", name=button).click()


def test_an_uploaded_workbook_is_planned_and_a_bad_one_gets_its_sheet_and_row(tab, name, tmp_path):
    arcload.write(arcload.example_plant(), tmp_path / f"{name}.xlsx")
    arcload.write(arcload.example_plant().model_copy(update={"shops": ()}), tmp_path / "bad.xlsx")
    tab.goto("/")
    upload(tab, tmp_path / "bad.xlsx", "Upload and plan")
    expect(tab.get_by_role("alert")).to_contain_text(
        "sheet 'Arcs', row 2, column D (Shop): unknown shop 'Plate shop'"
    )
    upload(tab, tmp_path / f"{name}.xlsx", "Upload and plan")
    expect(tab.locator("h1")).to_contain_text("Of 8 orders")
    tab.get_by_role("link", name="Why is Brine reactor late?").click()
    expect(tab.locator(".chain")).to_contain_text("waits for")
    go(tab, "Do we have enough?")
    tab.locator("svg a").first.focus()
    tab.keyboard.press("Enter")
    expect(tab.locator(".behind:visible")).to_contain_text("Hours")
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download the table").click()
    assert download.value.path().read_text("utf-8-sig").startswith("Shop,Resource,Period")


def test_an_open_page_shows_the_replan_and_then_the_new_plan_with_its_cause(tab, stack, name):
    submit(stack, name)
    tab.goto(f"/plants/{name}")
    expect(tab.locator("h1")).to_have_text("The order is likely to ship on time.")
    with paused(stack.children()["labor"]):
        stack.send(added(name, "mast"))
        expect(tab.get_by_role("status")).to_contain_text("Replanning…")
    expect(tab.locator("h1")).to_have_text("All 2 orders are likely to ship on time.")
    expect(tab.locator("#news")).to_contain_text("mast was added")


def test_a_copy_of_an_order_is_quoted_and_accepted_with_one_click(tab, stack, name):
    submit(stack, name)
    tab.goto(f"/plants/{name}/quotes")
    typed = {"Name of": "hull 2", "Price": "700", "Earliest": on(0), "Latest": on(30)}
    for label, value in typed.items():
        tab.get_by_label(label).fill(value)
    tab.get_by_role("button", name="Find the best date").click()
    expect(tab.locator(".tiles")).to_contain_text("+680")  # Its price, less 4 steel at 5.
    expect(tab.locator(".legend")).to_contain_text("Best date")
    expect(tab.locator("svg:visible .dot")).to_have_count(1)
    tab.get_by_role("button", name="Accept for").click()
    expect(tab.locator("h1")).to_have_text("All 2 orders are likely to ship on time.")
    assert stored(stack, name)["projects"][1]["income"] == 700


def test_a_what_if_leaves_the_live_plan_as_it_was_until_it_is_applied(tab, stack, name):
    live = submit(stack, name)
    for choice in ("Throw it away", "Apply the change"):
        tab.goto(f"/plants/{name}/order?project=hull")
        tab.get_by_role("form", name="Drop the order").get_by_text("Try it first").click()
        expect(tab.locator("h1")).to_have_text("The change costs 880.")
        assert stack.revision(name) == 1
        assert stack.plan(name) == live
        tab.get_by_role("button", name=choice).click()
    expect(tab.locator("h1")).to_have_text("There are no orders to plan.")
    assert len(stack.redis.lrange(f"arcload:plant:{name}:studies", 0, -1)) == 1


def test_markup_in_every_name_stays_text_and_no_page_has_a_serious_fault_of_access(
    tab, stack, name, tmp_path
):
    markup = """"'></title></svg><img src=x onerror=alert(1)><b id=evil>{{7*7}}"""
    text = json.dumps(arcload.example_plant().document())
    for old in (
        "Northquay Fabrication",
        "Brine reactor",
        "weld-shell",
        "welder",
        "Weld hall",
        "duplex plate (t)",
        "boring mill",
        "Slug catcher",
    ):
        text = text.replace(f'"{old}"', json.dumps(old + markup))
    name = f"{name}\"'><b id=evil>"
    plan = submit(stack, name, json.loads(text))
    arcload.write(arcload.Plan.model_validate(plan), tmp_path / "plan.html")
    tab.goto(f"/plants/{name}/workforce")
    welders = tab.locator("details[id^=skill-welder]")
    welders.locator("summary").click()
    welders.get_by_label("People employed").fill("12")
    welders.get_by_role("button", name="Try it first").first.click()
    expect(tab.get_by_role("button", name="Apply")).to_be_visible()
    late = next(row["project"] for row in plan["projects"] if row["project"].startswith("Brine"))
    own = [f"{view}?project={late}" for view in ("order", "tasks", "progress")]
    own += [f"task?project={late}&arc=weld-shell{markup}", "revision?number=1", "guesses"]
    views = [f"/plants/{name}/{view}" for view in (*VIEWS, *own)]
    for address in (tab.url, "/", *views, (tmp_path / "plan.html").as_uri()):
        assert tab.goto(address).ok
        if tab.locator("schedule-chart, #tasks").count():
            tab.locator("[role=treeitem], .tabulator-cell").first.click()
        assert serious_faults(tab) == []
        assert tab.locator("#evil, img").count() == 0
        assert "<b id=evil>{{7*7}}" in tab.locator("body").inner_text()


@pytest.mark.parametrize(
    "works",
    [document(), {**WORKS, "projects": [project("endless", arc("a", 999))]}],
    ids=["empty", "unplaced"],
)
def test_every_page_fits_a_phone_even_with_nothing_to_show(tab, stack, name, works):
    submit(stack, name, works)
    tab.set_viewport_size({"width": 390, "height": 844})
    for address in ("/status", *(f"/plants/{name}/{view}" for view in VIEWS)):
        assert tab.goto(address).ok
        assert tab.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_floors_decisions_and_warnings_are_shown_with_their_names_as_text(tab, stack, name):
    evil = """"'><b id=evil>"""
    cutting = arc("cut", 40, ways=[{"id": f"out{evil}", "days": 2, "cost": 50}])
    fitting = arc("fit", 1, "cut", materials={evil: 2}, holds=[{"space": evil}], start_on=on(14))
    works = document(
        project(f"Tug{evil}", cutting, fitting),
        project(f"Empty{evil}"),
        format="arcload.plant/2",
        materials=[{"id": evil, "lead_days": 7}],
        spaces=[{"id": evil}],
    )
    submit(stack, name, works)
    expected = {
        "overview": f"Order 2 units of {evil} by 11 Jan",
        "schedule": f"out{evil}",
        "spaces": f"Tug{evil}",
        "materials": f"{evil} (lead time 7 days)",
        f"task?project=Tug{evil}&arc=cut": f"Subcontracted, for 50 (way: out{evil};",
    }
    for view, text in expected.items():
        tab.goto(f"/plants/{name}/{view}")
        expect(tab.get_by_text(text).filter(visible=True).first).to_be_visible()
        expect(tab.locator(".care")).to_contain_text(f"Empty{evil} has no tasks")
        expect(tab.locator(".care")).to_be_in_viewport()
        assert tab.locator("#evil").count() == 0


def test_a_failed_replan_is_shown_above_the_last_good_plan(tab, stack, name):
    submit(stack, name)
    tab.goto(f"/plants/{name}")
    with paused(stack.children()["capacity"]):
        stack.send(event("project.changed", name, {"id": "hull", "priority": 1}))
        until(lambda: stack.redis.exists(f"arcload:plant:{name}:job"))
        stack.redis.hset(f"arcload:plant:{name}:job", "plant", "{}")
    expect(tab.locator("main")).to_contain_text("Revision 2 could not be planned")
    expect(tab.locator("h1")).to_have_text("The order is likely to ship on time.")
