"""A quote or a what-if is told against the plan in force, and taking it up publishes its plan."""

import json

import pytest

from harness.generate import fabrication_plant
from harness.stack import event, until
from tests.bus import PROPOSAL, added, submit
from tests.plants import on


def dates(plan):
    return {(row["project"], row["arc"]): (row["start"], row["finish"]) for row in plan["arcs"]}


def book(**parts):
    """A plant that is leveled by day, and a proposal that competes with its orders."""
    works = fabrication_plant(4, 10) | {"format": "arcload.plant/2", **parts}
    order = works["projects"].pop()
    window = {"earliest_due": works["projects"][0]["due"], "latest_due": works["calendar"]["end"]}
    return works, {field: order[field] for field in order.keys() - {"due"}} | window


def quoted(stack, name, proposal):
    asked = stack.send(event("quote.requested", name, proposal))["id"]
    return asked, stack.quote(name, asked)


@pytest.mark.parametrize(
    "parts", [{}, {"forecast": [{"orders_per_year": 3}]}], ids=["booked", "forecast"]
)
def test_accepting_a_quote_publishes_the_quoted_dates(stack, name, parts):
    works, proposal = book(**parts)
    in_force = submit(stack, name, works)
    asked, quote = quoted(stack, name, proposal)
    assert dates(quote["baseline"]) == dates(in_force)
    assert quote["baseline"]["economics"]["merit"] == pytest.approx(in_force["economics"]["merit"])
    stack.send(event("quote.accepted", name, {"quote": asked}))
    assert dates(stack.plan(name, 2)) == dates(quote["plan"])
    if not parts:
        stack.send(event("today.advanced", name, {"today": in_force["today"]}))
        assert stack.plan(name, 3)["search"]["ended"] == "unchanged"


def test_accepting_the_first_sure_date_publishes_the_plan_behind_that_date(stack, name):
    works, proposal = book()
    price = proposal.pop("income")
    proposal["income_by_due"] = [
        {"date": proposal["earliest_due"], "income": price},
        {"date": proposal["latest_due"], "income": 2 * price},
    ]
    submit(stack, name, works)
    asked, quote = quoted(stack, name, proposal)
    assert quote["sure_due"] != quote["due"]
    stack.send(event("quote.accepted", name, {"quote": asked, "due": quote["sure_due"]}))
    plan = stack.plan(name, 2)
    option = next(each for each in quote["options"] if each["due"] == quote["sure_due"])
    expected = {row["project"]: row["finish"] for row in quote["sure_pushed"]}
    finishes = {row["project"]: row["finish"] for row in plan["projects"]}
    assert finishes.items() >= (expected | {proposal["id"]: option["finish"]}).items()
    gain = plan["economics"]["merit"] - quote["baseline"]["economics"]["merit"]
    assert gain == pytest.approx(quote["sure_gain"], abs=1)


def test_applying_a_what_if_publishes_the_dates_that_it_showed(stack, name):
    works, _ = book()
    in_force = submit(stack, name, works)
    shop = next(each for each in works["shops"] if each.get("equipment"))
    breakdown = {
        "shop": shop["id"],
        "resource": min(shop["equipment"]),
        "capacity": 0,
        "to": on(120),
    }
    changes = [{"type": "arcload.capacity.changed.v1", "data": breakdown}]
    asked = stack.send(event("whatif.requested", name, {"changes": changes}))["id"]
    until(lambda: stack.outbox("whatif.answered", name))
    answer = stack.http.get(f"/plants/{name}/whatifs/{asked}").json()
    assert dates(answer["before"]) == dates(in_force) != dates(answer["after"])
    stack.send(event("whatif.applied", name, {"whatif": asked}))
    assert dates(stack.plan(name, 2)) == dates(answer["after"])


def test_accepting_a_quote_on_a_plant_that_has_changed_says_how(stack, name):
    submit(stack, name)
    asked, _ = quoted(stack, name, PROPOSAL)
    stack.send(added(name, "keel"))
    stack.plan(name, 2)
    receipt = stack.http.post(f"/plants/{name}/quotes/{asked}/accept", json={}).json()
    assert receipt["plant_changed"]
    assert "keel" in receipt["notice"]


def test_a_quote_that_an_earlier_release_began_is_started_again(stack, name):
    submit(stack, name)
    asked, first = quoted(stack, name, PROPOSAL)
    key = f"arcload:plant:{name}:study:{asked}"
    study = json.loads(stack.redis.get(key)) | {"status": "running", "trials": 1}
    del study["is_against_plan_in_force"]
    parts = {
        "plant": stack.http.get(f"/plants/{name}").text,
        "previous": stack.http.get(f"/plants/{name}/plan").text,
        "trial:0": "what this release would not have asked for",
    }
    stack.redis.hset(f"{key}:parts", mapping=parts)
    stack.redis.set(key, json.dumps(study))
    wake = event("study.advanced", name, {"key": key})
    stack.redis.xadd("arcload:studies", {"event": json.dumps(wake)})
    until(lambda: len(stack.outbox("quote.made", name)) == 2)
    assert stack.quote(name, asked)["options"] == first["options"]
