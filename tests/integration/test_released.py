"""Today's services answer each release's recorded requests as that release did."""

import json
from pathlib import Path

import pytest

from tests.conversations import exchange, published

FIXTURES = {"1.0": "version-1", "1.1": "version-2", "1.2": "version-3", "1.4": "version-5"}
UNSTABLE = {
    *("at", "time", "id", "event_id", "entry_id", "correlationid", "kept_until"),
    *("summary", "notice", "detail", "reason", "cause", "label", "text", "warnings", "learned"),
    *("moves", "seed", "ended", "fingerprint"),
}
"""Times, random ids, sentences and the search's own record, of which only the type is promised."""

NOTED = {
    "1.0": {
        "PUT.body.errors.place",
        "arcload.plan.published.v1.data.plan_url",
        "arcload.purchasing.required.v1.data.plan_url",
        "arcload.worklist.issued.v1.data.plan_url",
        "arcload.worklist.issued.v1 of another shop",
        "arcload.event.rejected.v1 of another count",
    },
    "1.1": {"GET/plan?revision=1.status"},
    "1.2": set(),
    "1.4": set(),
}
"""What docs/releases.md tells the clients of each release."""


def differences(new, old, place=""):
    """Where an answer lacks something that an older one had, or has another value there."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name not in new:
                yield f"{place}.{name}"
            elif name not in UNSTABLE or type(new[name]) is not type(value):
                yield from differences(new[name], value, f"{place}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(new, old, strict=True):
            yield from differences(*pair, place)
    elif new != (pytest.approx(old) if isinstance(old, float) else old):
        yield place


def differences_of_events(new, old, kind):
    shops = {each["data"].get("shop") for each in old}
    known = [each for each in new if each["data"].get("shop") in shops]
    if known != new:
        yield f"{kind} of another shop"
    if len(known) != len(old):
        yield f"{kind} of another count"
    else:
        yield from differences(known, old, kind)


@pytest.mark.parametrize("release", FIXTURES)
def test_a_releases_conversation_gets_its_answers_but_for_what_the_upgrade_notes_say(
    stack, release
):
    lines = Path("tests/fixtures", FIXTURES[release], "conversation.jsonl").read_text().splitlines()
    *steps, last = map(json.loads, lines)
    found = set()
    for step in steps:
        request, old = step["request"], step["answer"]
        place = request["method"] + request["path"].removeprefix(f"/plants/{last['plant']}")
        new = exchange(stack.http, request)
        is_comparable = new["status"] == old["status"]
        found |= set(differences(new, old, place)) if is_comparable else {f"{place}.status"}
    events = published(stack.redis, last["plant"])
    for kind in {each["type"] for each in last["outbox"]}:
        old, new = ([e for e in side if e["type"] == kind] for side in (last["outbox"], events))
        found |= set(differences_of_events(new, old, kind))
    assert found == NOTED[release]
