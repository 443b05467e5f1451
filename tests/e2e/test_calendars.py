"""Leave, orders on hold and links across orders, in the pages and by events."""

from playwright.sync_api import expect

from harness.stack import event
from tests.bus import stored, submit
from tests.plants import arc, crew, document, on, project

WORKS = document(
    project("hull", arc("weld", 10, welder=160), due=11, late_penalty_per_day=50),
    project("batch", arc("cut", 3, press=24), due=11, late_penalty_per_day=50),
    format="arcload.plant/2",
    days=90,
    **crew(stations=2, headcount=2, lead_periods=20),
)


def ships(plan):
    return {row["project"]: row["finish"] for row in plan["projects"]}


def test_leave_is_recorded_in_a_form_shown_on_the_task_and_taken_back(tab, stack, name):
    submit(stack, name, WORKS)
    tab.goto(f"/plants/{name}/workforce")
    tab.get_by_text("welder: 2 people").click()
    form = tab.get_by_role("form", name="Leave, sickness or training")
    form.get_by_label("From").fill(on(0))
    form.get_by_label("Through").fill(on(11))
    form.get_by_label("Only on").fill("Tuesday and Friday")
    form.get_by_role("button", name="Record the absence").click()
    assert ships(stack.plan(name, 2))["hull"] == on(15)
    tab.goto(f"/plants/{name}/task?project=hull&arc=weld")
    expect(tab.locator("#remarks")).to_contain_text("Slows to 50% of its daily rate")
    tab.goto(f"/plants/{name}/workforce")
    tab.get_by_text("welder: 2 people").click()
    tab.get_by_role("button", name="Remove it").click()
    assert ships(stack.plan(name, 3))["hull"] == on(11)


def test_a_task_waits_for_another_order_and_is_held_with_it(tab, stack, name):
    submit(stack, name, WORKS)
    task = f"/plants/{name}/task?project=hull&arc=weld"
    tab.goto(task)
    tab.get_by_label("Its task").fill("cut")
    tab.get_by_role("button", name="Add the link").click()
    assert ships(stack.plan(name, 2))["hull"] == on(16)
    tab.goto(f"/plants/{name}/order?project=batch")
    tab.get_by_label("On hold (leave it out of the plan)").check()
    tab.get_by_role("button", name="Save").first.click()
    assert {row["project"] for row in stack.plan(name, 3)["on_hold"]} == {"hull", "batch"}
    tab.goto(f"/plants/{name}/order?project=hull")
    expect(tab.locator(".lead")).to_contain_text("it waits for batch, which is on hold")
    tab.goto(task)
    tab.get_by_role("button", name="Remove the link").click()
    assert ships(stack.plan(name, 4)) == {"hull": on(11)}


def test_absences_come_and_go_by_events(stack, name):
    submit(stack, name, WORKS)
    leave = {"skill": "welder", "from": on(7), "to": on(8), "people": 1}
    stack.send(event("absence.added", name, leave))
    assert ships(stack.plan(name, 2))["hull"] == on(14)
    stack.send(event("absence.changed", name, leave | {"people": 2}))
    assert ships(stack.plan(name, 3))["hull"] == on(15)
    stack.send(event("absence.changed", name, leave | {"people": 0}))
    assert ships(stack.plan(name, 4))["hull"] == on(11)
    assert "absences" not in stored(stack, name)["skills"][0]
