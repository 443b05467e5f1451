"""The work that is still to come, in the pages and by events."""

from playwright.sync_api import expect

from harness.stack import event, until
from tests.bus import PROPOSAL, WORKS, added, paused, stored, submit
from tests.e2e.clicks import go
from tests.plants import arc, crew, document, on, project
from tests.unit.test_honest_dates import CHEAP, THRIFTY


def test_one_number_makes_a_plant_expect_business_to_go_on(tab, stack, name):
    order = project("hull", arc("weld", 10, welder=80), due=30, income=9_000)
    submit(stack, name, document(order, days=200, period="month", **crew(layoff_cost=100)))
    tab.goto(f"/plants/{name}")
    expect(tab.locator("main")).to_contain_text("This plan expects no further orders")
    tab.get_by_label("Value of new orders per year").fill("150000")
    tab.get_by_role("button", name="Expect business to go on").click()
    expect(tab.locator(".lead")).to_contain_text("forecast orders")
    assert stored(stack, name)["forecast"] == [{"income_per_year": 150_000}]
    go(tab, "What can we sell?")
    tab.get_by_label("Value of new orders per year").fill("")
    tab.get_by_role("form", name="The forecast").get_by_role("button", name="Save").click()
    stack.plan(name, 3)
    assert "forecast" not in stored(stack, name)


def test_a_quote_is_kept_as_a_tender_and_then_won(tab, stack, name):
    submit(stack, name)
    asked = event("quote.requested", name, PROPOSAL)
    stack.send(asked)
    stack.quote(name, asked["id"])
    tab.goto(f"/plants/{name}/quotes/{asked['id']}")
    tab.get_by_text("The customer has not decided yet").click()
    tab.get_by_label("To be decided on").fill(on(0))
    tab.get_by_label("Chance of winning").fill("40")
    tab.get_by_role("button", name="Keep as a tender").click()
    plan = stack.plan(name, 2)
    assert [(row["project"], row["orders"]) for row in plan["expected"]] == [("mast", 0.4)]
    tab.goto(f"/plants/{name}/sales")
    tab.get_by_role("button", name="Won: mast").click()
    assert [row["project"] for row in stack.plan(name, 3)["projects"]] == ["mast", "hull"]


def test_tenders_come_and_go_by_events(stack, name):
    submit(stack, name, WORKS)
    stack.send(event("tender.added", name, project("bid", arc("a", 2, press=8), chance=0.5)))
    stack.send(event("tender.revised", name, {"id": "bid", "chance": 0.25}))
    assert stack.plan(name, 3)["expected"][0]["orders"] == 0.25
    stack.send(event("tender.lost", name, {"project": "bid"}))
    assert stack.plan(name, 4)["expected"] == []


def test_sure_due_dates_show_their_cost_and_the_chances_before_they_are_applied(tab, stack, name):
    submit(stack, name, document(CHEAP, days=200, calendar={"leveling": "day"}, **THRIFTY))
    tab.goto(f"/plants/{name}")
    tab.get_by_role("button", name="Make my due dates 80% sure").click()
    expect(tab.locator("h1")).to_contain_text("The change costs")
    expect(tab.get_by_role("region", name="Order by order")).to_contain_text("Chance on time")
    assert stack.revision(name) == 1
    tab.get_by_role("button", name="Apply the change").click()
    (risk,) = stack.plan(name, 2)["risk"]["projects"]
    assert risk["chance_on_time"] >= 0.8
    assert risk["p80"] <= on(99)


def test_the_pages_show_an_order_and_a_tender_that_the_plan_does_not_have_yet(tab, stack, name):
    submit(stack, name)
    with paused(stack.children()["labor"]):
        stack.send(added(name, "mast"))
        stack.send(event("tender.added", name, project("bid", arc("a", 2), chance=0.5)))
        until(lambda: stack.revision(name) == 3)
        for view, words in (
            ("order?project=mast", "It is not in the plan yet."),
            ("order?project=bid", "It is a tender with a 50% chance"),
            ("sales", "bid: a 50% chance"),
        ):
            tab.goto(f"/plants/{name}/{view}")
            expect(tab.locator("main")).to_contain_text(words)
