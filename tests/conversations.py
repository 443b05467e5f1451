"""An integrator's conversation with a release, recorded so that later releases can be held to it.

`python -m tests.conversations RELEASE ADDRESS REDIS_URL > conversation.jsonl` records one, from a
running Arcload of that release whose store is empty.
"""

import json
import sys

import httpx
from redis import Redis

from harness.stack import event, until
from tests.bus import PROPOSAL, WORKS
from tests.plants import arc, crew, on, project

HEADERS = ("etag", "location", "content-type")
CUT = {"project": "hull", "arc": "cut"}


def script(release):
    """The requests, each with the release that first understood it."""
    plant = f"talk-{release}"
    here = f"/plants/{plant}"
    numbers = iter(range(1, 999))

    def ask(method, path="", body=None, since="1.0", **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return {"method": method, "path": here + path, "json": body, "headers": headers}, since

    def tell(kind, data, since="1.0", **attributes):
        sent = event(kind, plant, data, **{"id": f"e{next(numbers)}", **attributes})
        return ask("POST", "/events", sent, since)

    def wait(path, since="1.0"):
        request, _ = ask("GET", path)
        return request | {"waits": True}, since

    def change(kind, data, since="1.0", **attributes):
        return tell(kind, data, since, **attributes), wait("/plan", since)

    steps = [
        ask("GET"),
        ask("PUT", body=WORKS | crew(), If_None_Match="*"),
        wait("/plan"),
        ask("PUT", body=WORKS, If_None_Match="*"),
        ask("PUT", body=WORKS, If_Match='"9"'),
        ask("PUT", body={**WORKS, "shops": None}),
        ask("GET"),
        ask("GET", If_None_Match='"1"'),
        ask("GET", "/plan?revision=1"),
        ask("GET", "/plan?revision=2"),
        *change("arc.progressed", {**CUT, "actual_start": on(0), "remaining_days": 2}, id="start"),
        tell("arc.progressed", {**CUT, "remaining_days": 7}, id="start"),
        tell("arc.progressed", {**CUT, "arc": "cutt", "remaining_days": 1}),
        tell("project.cancelled", {"project": "hull"}, ifrevision=1),
        tell("unheard.of", {}),
        tell("quote.requested", PROPOSAL, id="quote"),
        wait("/quotes/quote"),
        ask("POST", "/quotes/quote/accept", {"due": on(18)}),
        wait("/plan"),
        ask("POST", "/quotes/quote/accept", {}),
        *change("project.changed", {"id": "hull", "income": 950}),
        *change(
            "supply.updated", {"material": "steel", "supply": [{"date": on(9), "quantity": 6}]}
        ),
        *change("headcount.changed", {"skill": "welder", "headcount": 2}),
        *change("capacity.changed", {"shop": "shop", "resource": "press", "capacity": 16}),
        *change("project.cancelled", {"project": "mast"}),
        *change("today.advanced", {"today": on(1)}),
        *change("project.added", project("drawing", arc("approve", 2))),
        ask("GET", "/plan?revision=1"),
        ask("GET", "/plan.csv"),
        *change("delivery.moved", {"material": "steel", "date": on(9), "new_date": on(14)}, "1.1"),
        *change("headcount.agreed", {"skill": "welder", "date": on(21), "people": 1}, "1.1"),
        *change("holiday.added", {"date": on(30)}, "1.1"),
        *change("revision.undone", {"revision": 12}, "1.1"),
        *change("arc.pinned", {**CUT, "arc": "weld", "start_on": None}, "1.1"),
        ask("PUT", "/baselines/budget", since="1.1"),
        ask("PUT", "/baselines/budget", since="1.1"),
        ask("GET", "/baselines", since="1.1"),
        ask("GET", "/revisions?limit=5", since="1.1"),
        ask("GET", "/revisions/1", since="1.1"),
        ask("GET", "/plan?revision=1&or_later=true", since="1.2"),
        ask("GET", "/revisions?user=bus", since="1.2"),
        ask("GET"),
        ask("GET", "/quotes/none"),
        ask("DELETE", since="1.1"),
        ask("GET", since="1.1"),
        ask("POST", "/revisions/16/undo", since="1.2"),
        wait("/plan", "1.2"),
    ]
    return plant, [request for request, since in steps if since <= release]


def exchange(http, request):
    """Send a request. One that waits is repeated until a plan has caught up, or a quote is done."""

    def answer():
        parts = {name: request[name] for name in ("json", "headers")}
        got = http.request(request["method"], request["path"], **parts)
        is_json = got.headers.get("content-type") == "application/json"
        headers = {name: got.headers[name] for name in HEADERS if name in got.headers}
        return {
            "status": got.status_code,
            "headers": headers,
            "body": got.json() if is_json else None,
        }

    def final_answer():
        found = answer()
        if request["path"].endswith("/plan"):
            latest = http.get(request["path"].removesuffix("/plan")).headers["etag"]
            return found if found["headers"].get("etag") == latest else None
        return found if found["body"]["status"] != "running" else None

    return until(final_answer) if request.get("waits") else answer()


def published(redis, plant):
    """The outbox's events about a plant."""
    events = (json.loads(fields[b"event"]) for _, fields in redis.xrange("arcload:outbox"))
    return [each for each in events if each.get("subject") == plant]


if __name__ == "__main__":
    release, address, url = sys.argv[1:]
    plant, requests = script(release)
    with httpx.Client(base_url=f"{address}/api/v1", trust_env=False, timeout=60) as client:
        for each in requests:
            print(json.dumps({"request": each, "answer": exchange(client, each)}))
    print(json.dumps({"plant": plant, "outbox": published(Redis.from_url(url), plant)}))
