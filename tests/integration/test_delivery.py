import json
import time

import httpx
import pytest

from arcload_services.plant.cleanup import trim, trim_outbox
from arcload_services.runtime.store import Store
from harness.generate import fabrication_plant
from harness.stack import Stack, event, until
from tests.bus import PROPOSAL, WORKS, added, paused, pending, replica, stored, submit
from tests.servers import real_server

CHAIN = {
    "revised": "capacity",
    "projected": "scheduling",
    "scheduled": "labor",
    "allocated": "economics",
}
SLOW = fabrication_plant(12, 30, period="day")


def solves(stack, name, what):
    """How many times the log says that a result was made for the plant."""
    lines = (json.loads(line) for line in stack.log.splitlines() if name in line)
    return sum(line["event"] == f"made the {what}" for line in lines)


def dead_letters(stack, text):
    """The dead letters whose events contain the text."""
    letters = stack.redis.xrange("arcload:dead-letters")
    return [
        json.loads(fields[b"letter"]) for _, fields in letters if text.encode() in fields[b"event"]
    ]


def test_late_repeated_and_out_of_order_results_never_replace_a_newer_plan(stack, name):
    for stream in CHAIN:
        stack.redis.xgroup_create(f"arcload:{stream}", name, "$")
    submit(stack, name)
    old = {
        stream: stack.redis.xreadgroup(name, "spy", {f"arcload:{stream}": ">"})[0][1]
        for stream in CHAIN
    }
    with paused(stack.children()["labor"]):
        stack.send(added(name, "mast"))
        until(lambda: stack.redis.hexists(f"arcload:plant:{name}:job", "schedule"))
        for stream, entries in reversed(old.items()):
            stack.redis.xgroup_destroy(f"arcload:{stream}", name)
            for _, fields in entries * 2:
                stack.redis.xadd(f"arcload:{stream}", fields)
    assert len(stack.plan(name, 2)["projects"]) == 2
    assert [each["data"]["revision"] for each in stack.outbox("plan.published", name)] == [1, 2]
    assert solves(stack, name, "schedule") == 2


def test_an_unreadable_message_becomes_a_dead_letter_and_blocks_nothing(stack, name):
    for stream in (*CHAIN, "studies"):
        stack.redis.xadd(f"arcload:{stream}", {"event": b"\xff" + name.encode()})
    submit(stack, name)
    until(lambda: len(dead_letters(stack, name)) == 5)
    assert {letter["deliveries"] for letter in dead_letters(stack, name)} == {1}


def test_a_job_that_keeps_failing_is_reported_and_the_next_change_is_planned(stack, name):
    with paused(stack.children()["capacity"]):
        stack.send(event("plant.submitted", name, WORKS))
        until(lambda: stack.redis.exists(f"arcload:plant:{name}:job"))
        stack.redis.hset(f"arcload:plant:{name}:job", "plant", "{}")
    (failed,) = until(lambda: stack.outbox("planning.failed", name))
    assert failed["data"]["service"] == "capacity"
    assert dead_letters(stack, name)[0]["deliveries"] == 5
    stack.send(added(name, "mast"))
    assert stack.plan(name, 2)["revision"] == 2


def test_the_work_of_a_consumer_killed_mid_solve_is_claimed(stack, name):
    labor = stack.children()["labor"]
    stack.send(event("plant.submitted", name, SLOW))
    until(lambda: pending(stack, "arcload:scheduled", "labor"))
    labor.kill()
    assert solves(stack, name, "allocation") == 0
    stack.plan(name)
    assert stack.children()["labor"].pid != labor.pid
    assert len(stack.outbox("plan.published", name)) == 1


def test_a_slow_solve_is_not_taken_for_a_dead_one(name, tmp_path):
    """The search runs by the clock, so that it outlasts the claim on a machine of any speed."""
    claim_after = 1
    stream = "arcload:projected", "scheduling"
    with (
        real_server(tmp_path) as url,
        Stack(tmp_path, redis_url=url, time_limit=4, claim_after=claim_after) as stack,
        replica(stack, "scheduling"),
    ):
        stack.send(event("plant.submitted", name, SLOW))
        until(lambda: pending(stack, *stream))
        taken = time.monotonic()
        deliveries = set()
        while held := pending(stack, *stream):
            deliveries.add(held[0]["times_delivered"])
            time.sleep(0.05)
        assert time.monotonic() - taken > 2 * claim_after
        assert deliveries == {1}
        stack.plan(name)
        assert solves(stack, name, "schedule") == 1


def test_two_replicas_share_the_work_and_keep_each_plants_order(stack, name):
    names = [f"{name}-{number}" for number in range(6)]
    with replica(stack, "plant"), replica(stack, "capacity") as (_, second):
        for each in names:
            stack.send(event("plant.submitted", each, WORKS))
        for number in range(40):
            for each in names:
                stack.send(added(each, str(number)))
        for each in names:
            assert stack.plan(each, 41)["revision"] == 41
            orders = [row["id"] for row in stored(stack, each)["projects"]]
            assert orders == ["hull", *map(str, range(40))]
        metrics = httpx.get(f"http://{second['address']}/metrics", trust_env=False).text
    assert 'arcload_messages_total{outcome="done",service="capacity"}' in metrics


def test_trials_do_not_hold_up_the_live_plan(stack, name):
    submit(stack, name)
    quotes = [stack.send(event("quote.requested", name, PROPOSAL))["id"] for _ in range(10)]
    until(lambda: stack.http.get(f"/plants/{name}/quotes/{quotes[-1]}").json().get("options"))
    stack.send(added(name, "keel"))
    assert [row["project"] for row in stack.plan(name, 2)["projects"]] == ["hull", "keel"]
    assert len(stack.outbox("quote.made", name)) < len(quotes)
    assert {stack.quote(name, quote)["status"] for quote in quotes} == {"done"}


def test_trimming_spares_whatever_any_group_has_yet_to_acknowledge(stack, name):
    entries = [stack.redis.xadd(name, {"n": number}) for number in range(6)]
    for group, read, acknowledged in (
        ("quick", 6, entries),
        ("slow", 4, [*entries[:2], entries[3]]),
    ):
        stack.redis.xgroup_create(name, group, "0")
        stack.redis.xreadgroup(group, "c", {name: ">"}, count=read)
        stack.redis.xack(name, group, *acknowledged)
    store = Store(stack.url, "test")
    assert trim(store, name, keep=5) == 1
    assert trim(store, name, keep=0) == 1
    stack.redis.xack(name, "slow", entries[2])
    trim(store, name, keep=0)
    assert [entry for entry, _ in stack.redis.xrange(name)] == entries[4:]


def test_the_outbox_keeps_seven_days_within_its_size_and_always_a_thousand_events(stack, name):
    now = round(time.time())
    with stack.redis.pipeline() as pipe:
        for days, count in ((7.1, 500), (6.9, 4_000)):
            for number in range(count):
                pipe.xadd(name, {"event": "x" * 1_000}, f"{round(now - days * 86_400)}000-{number}")
        pipe.execute()
    lengths = []
    for megabytes in (100, 3, 0):
        trim_outbox(Store(stack.url, "test"), name, megabytes * 1e6)
        lengths.append(stack.redis.xlen(name))
    assert lengths == [4_000, pytest.approx(2_300, abs=700), 1_000]


def test_an_event_that_keeps_killing_the_plant_service_takes_no_good_one_with_it(stack, name):
    submit(stack, name)
    until(lambda: not pending(stack, "arcload:inbox", "plant"))
    events = added(name, "poison"), added(name, "keel"), added(name, "mast")
    # What five deaths leave behind, with the tries charged to every entry.
    with stack.redis.pipeline() as atomically:
        for sent in events:
            atomically.xadd("arcload:inbox", {"event": json.dumps(sent)})
        entries = atomically.xreadgroup("plant", "dead", {"arcload:inbox": ">"}).execute()[:3]
    stack.redis.xclaim("arcload:inbox", "plant", "dead", 0, entries, idle=60_000, retrycount=5)
    assert [row["project"] for row in stack.plan(name, 3)["projects"]] == ["hull", "keel", "mast"]
    rejected = [each["data"]["event_id"] for each in stack.outbox("event.rejected", name)]
    assert rejected == [events[0]["id"]]
