import json
import time

import pytest

import arcload
from harness.rules import broken_rules
from harness.stack import event, until
from tests.bus import PROPOSAL, RELEASED, WORKS, added, rejection, stored, submit
from tests.conftest import MOVES
from tests.plants import on, random_document


def test_a_bare_xadd_brings_a_plan_each_shops_work_list_and_the_purchases(stack, name):
    submit(stack, name)
    sent = stack.send(added(name, "mast", unheard_of="allowed"))
    plan = arcload.Plan.model_validate(stack.plan(name, 2))
    assert broken_rules(arcload.parse_plant(stored(stack, name)), plan) == []
    published = stack.outbox("plan.published", name)[-1]
    assert published["data"]["revision"] == 2
    assert published["data"]["merit"] == pytest.approx(900 - 4 * 5)
    assert published["correlationid"] == sent["id"]
    assert json.loads(stack.redis.get(published["data"]["plan_key"]))["revision"] == 2
    worklist = stack.outbox("worklist.issued", name)[-1]["data"]
    assert [row["arc"] for row in worklist["arcs"]] == ["cut", "weld"]
    assert stack.outbox("purchasing.required", name)[-1]["data"]["requirements"][0]["quantity"] == 4


def test_the_services_plan_and_quote_equal_the_librarys(stack, name):
    given = random_document(7)
    proposal = {
        **PROPOSAL,
        "arcs": [{"id": "a", "shop": "north", "days": 2, "hours": {"welder": 9}}],
        "latest_due": on(40),
    }
    plant = arcload.parse_plant(given)
    plan = submit(stack, name, given)
    quote = stack.quote(name, stack.send(event("quote.requested", name, proposal))["id"])
    assert arcload.Plan.model_validate(plan) == arcload.plan(plant, moves=MOVES)
    previous = arcload.Plan.model_validate(plan)
    expected = arcload.quote(
        plant, arcload.parse_proposal(proposal), moves=MOVES, previous=previous
    )
    assert arcload.Quote.model_validate(quote) == expected
    assert stack.outbox("quote.made", name)[0]["data"]["due"] == quote["due"] is not None
    assert len(stack.outbox("plan.published", name)) == 1


def test_a_repeated_event_has_its_effect_once(stack, name):
    submit(stack, name)
    change = event("capacity.changed", name, {"shop": "shop", "resource": "press", "capacity": 16})
    for sent in (change, change, added(name, "mast"), change, added(name, "keel")):
        stack.send(sent)
    until(lambda: len(stored(stack, name)["projects"]) == 3)
    assert stack.revision(name) == 4
    assert len(stored(stack, name)["capacity_changes"]) == 1


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda good: {"event": "{not json"}, "broken JSON"),
        (lambda good: {"event": b"\xff\xfe\xfd"}, "not UTF-8"),
        (lambda good: {"data": json.dumps(good)}, "no field named 'event'"),
        (lambda good: {"event": json.dumps([good])}, "should be an object"),
        (
            lambda good: {"event": json.dumps(good | {"type": "arcload.project.aded.v1"})},
            "did you mean",
        ),
        (
            lambda good: {"event": json.dumps(good | {"type": "arcload.project.added.v2"})},
            "unknown version",
        ),
        (lambda good: {"event": json.dumps(good | {"specversion": "0.3"})}, "specversion"),
        (
            lambda good: {"event": json.dumps(good | {"subject": "nowhere"})},
            "unknown plant 'nowhere'",
        ),
        (
            lambda good: {"event": json.dumps(good | {"data": WORKS["projects"][0]})},
            "already has an order",
        ),
        (lambda good: {"event": json.dumps(good | {"ifrevision": 7})}, "at revision 1, not 7"),
    ],
)
def test_a_bad_event_is_rejected_changes_nothing_and_blocks_nothing(stack, name, spoil, reason):
    stack.send(event("plant.submitted", name, WORKS))
    good = added(name, "mast")
    assert reason in rejection(stack, stack.redis.xadd("arcload:inbox", spoil(good)))["reason"]
    assert stack.revision(name) == 1
    stack.send(good)
    until(lambda: stack.revision(name) == 2)


def test_a_burst_is_coalesced_and_only_the_last_plans_are_kept(stack, name):
    submit(stack, name)
    with stack.redis.pipeline() as burst:
        for number in range(300):
            burst.xadd("arcload:inbox", {"event": json.dumps(added(name, f"order {number}"))})
        burst.execute()
    assert len(stack.plan(name, 301)["projects"]) == 301
    assert len(stack.outbox("plan.published", name)) <= 6
    for revision in range(302, 307):
        stack.send(event("project.cancelled", name, {"project": f"order {revision - 302}"}))
        stack.plan(name, revision)
    assert len(stack.redis.keys(f"arcload:plant:{name}:plan:*")) == 5


def test_a_steady_stream_gets_plans_and_holds_up_no_other_plant(stack, name):
    submit(stack, name)
    stack.send(event("plant.submitted", f"{name}-b", WORKS))

    def stream_until_both_are_planned():
        stack.send(event("project.changed", name, {"id": "hull", "income": time.monotonic()}))
        is_replanned = len(stack.outbox("plan.published", name)) > 1
        return is_replanned and stack.outbox("plan.published", f"{name}-b")

    until(stream_until_both_are_planned, 30)
    stack.send(added(name, "last"))
    until(lambda: len(stack.plan(name)["projects"]) == 2)
    revisions = [each["data"]["revision"] for each in stack.outbox("plan.published", name)]
    assert revisions == sorted(set(revisions))
    assert revisions[-1] == stack.revision(name)


def test_an_id_cannot_reach_another_plants_keys(stack, name):
    submit(stack, name)
    stack.send(event("plant.submitted", f"{name}:study:x *", {**WORKS, "name": "Other"}))
    until(lambda: stack.revision(f"{name}:study:x *"))
    assert not stack.redis.keys(f"arcload:plant:{name}:study*")


def test_a_replan_starts_from_the_last_plan_by_itself(stack, name):
    given = RELEASED
    first = submit(stack, name, given)
    same_supply = {"material": "drive sets", "supply": given["materials"][3]["supply"]}
    stack.send(event("supply.updated", name, same_supply))
    second = stack.plan(name, 2)
    assert second["arcs"] == first["arcs"]
    assert second["moved"] == []
    delay = {"project": "Air receivers", "arc": "weld-shell", "remaining_days": 40}
    stack.send(event("arc.progressed", name, delay))
    assert "weld-nozzles" in {row["arc"] for row in stack.plan(name, 3)["moved"]}
