"""Seeded damage to good input. Whatever comes of it must be a result or a clear refusal."""

import csv
import io
import json
import random
from pathlib import Path

import pytest

import arcload
from arcload.api.saving import writer
from arcload.formats.reading import Opened
from harness.stack import event, until
from tests.archives import parts, zipped
from tests.bus import PROPOSAL, added, submit
from tests.plants import on, random_document
from tests.unit.test_task_tables import LAYOUTS

ODD_VALUES = [None, True, -1, 0, 0.5, 1e308, 10**30, float("nan")]
ODD_VALUES += ["", " ", "x" * 999, "\ud800", "\x00", "../..", "{0}", "%s"]
ODD_VALUES += [[], {}, [[]], [None], {"": None}]
ODD_VALUES += ["0001-01-01", "9999-12-31", "2027-02-30", "1900-01-01", "2200-12-31"]
ODD_VALUES += [100_000, "a0", "north", "steel"]
ODD_BYTES = [
    b"",
    b'"',
    b"<",
    b"-",
    b"9" * 30,
    b"\xff",
    b"\x00",
    b"1e999",
    b"NaN",
    b"\n",
    b";",
    b"1900-01-01",
    b"\xc2\xb2",
]
WORKS = random_document(3, projects=2, arcs=3)
EVENTS = {
    "plant.submitted": WORKS,
    "project.added": {**WORKS["projects"][0], "id": "new"},
    "project.changed": WORKS["projects"][1],
    "project.cancelled": {"project": "new"},
    "arc.progressed": {
        "project": "p0",
        "arc": "a1",
        "actual_start": on(0),
        "remaining_days": 1,
        "share_done": 0.5,
        "resumes_on": on(2),
        "way": "own",
    },
    "supply.updated": {"material": "steel", "supply": [{"date": on(3), "quantity": 40}]},
    "delivery.moved": {"material": "steel", "date": on(3), "new_date": on(3)},
    "capacity.changed": WORKS["capacity_changes"][0],
    "headcount.changed": {"skill": "welder", "headcount": 2},
    "headcount.agreed": {"skill": "welder", "date": on(30), "people": 1},
    "way.chosen": {"project": "p1", "arc": "a2", "way": "own"},
    "arc.pinned": {"project": "p1", "arc": "a2", "start_on": on(30)},
    "delivery.added": {"material": "steel", "date": on(9), "quantity": 2},
    "today.advanced": {"today": WORKS["calendar"]["start"], "end": WORKS["calendar"]["end"]},
    "arc.corrected": {"project": "p0", "arc": "a1", "actual_start": None},
    "arc.changed": {"project": "p1", "id": "a2", "days": 2, "after": ["a0"]},
    "project.closed": {"project": "p0"},
    "delivery.received": {"material": "steel", "date": on(9), "quantity": 1},
    "material.changed": {"id": "steel", "supply": [{"date": on(0), "quantity": 9}], "draws": []},
    "skill.added": {"id": "painter", "headcount": 1, "wage": 9},
    "shop.changed": {"id": "south", "shifts": 2, "stations": {"welder": 3}},
    "holiday.added": {"date": on(9)},
    "commitment.changed": WORKS["commitments"][0],
    "settings.changed": {"policy": {"stretch": 2}, "calendar": {"period": "week"}, "name": "N"},
    "changes.made": {"changes": [{"type": "arcload.holiday.removed.v1", "data": {"date": on(9)}}]},
    "plant.merged": {"plant": WORKS | {"name": "Edited"}, "revision": 1},
    "revision.undone": {"revision": 3},
    "revision.restored": {"revision": 2},
    "baseline.saved": {"name": "b"},
    "quote.accepted": {"quote": "q", "due": on(9)},
    "whatif.applied": {"whatif": "q"},
}


FORMS = [["staff", "welder", on(9), "1"], ["purchase", "steel", on(9), "2"], ["shutdown", "north"]]
QUERIES = ["week?today", "load?by=day&first", "schedule?weeks=4&first", "worklists?weeks"]
QUERIES += ["since?revision", "since?baseline", "revision?number", "history?before"]


def damaged(value, rng):
    """A copy of a JSON value with one part replaced by an odd one."""
    has_parts = isinstance(value, dict | list) and value
    if not has_parts or rng.random() < 0.1:
        return rng.choice(ODD_VALUES)
    copy = value.copy()
    key = rng.choice(list(copy)) if isinstance(copy, dict) else rng.randrange(len(copy))
    copy[key] = damaged(copy[key], rng)
    if isinstance(copy, dict) and rng.random() < 0.1:
        copy[str(rng.choice(ODD_VALUES))] = copy.pop(key)
    return copy


def corrupted(data, rng):
    """The bytes with a few inserted or replaced at a random place."""
    at = rng.randrange(len(data) + 1)
    return data[:at] + rng.choice(ODD_BYTES) + data[at + rng.choice([0, 1, 1, 4, 40]) :]


def some_event(name, rng):
    """The JSON of a random event, damaged in its envelope or its data."""
    kind = rng.choice(list(EVENTS))
    good = event(kind, name, EVENTS[kind])
    if rng.random() < 0.3:
        return json.dumps(damaged(good, rng))
    return json.dumps(good | {"data": damaged(good["data"], rng)})


def test_no_event_in_the_inbox_does_harm(stack, name):
    rng = random.Random(1)
    letters = stack.redis.xlen("arcload:dead-letters")
    submit(stack, name, WORKS)
    for _ in range(1_200):
        stack.redis.xadd("arcload:inbox", {"event": some_event(name, rng)})
    last = stack.http.post(f"/plants/{name}/events", json=added(name, "last")).json()["revision"]
    assert 1 < stack.plan(name, last)["revision"] < 1_200
    arcload.parse_plant(stack.http.get(f"/plants/{name}").json())
    assert stack.redis.xlen("arcload:dead-letters") == letters


def test_no_request_gets_a_server_error(stack, name):
    rng = random.Random(2)
    plant = f"{stack.address}/plants/{name}"
    submit(stack, name, WORKS)
    question = {
        "changes": [{"type": "arcload.headcount.changed.v1", "data": EVENTS["headcount.changed"]}]
    }
    form = {
        "form": '["task", "p0", "a1"]',
        "was": "{}",
        "days": "2",
        "copy": "p0",
        "id": "c",
        "earliest_due": on(9),
        "income": "5",
    }
    requests = [
        lambda odd: stack.http.put(
            f"/plants/{name}",
            content=json.dumps(damaged(WORKS, rng)),
            headers={"If-Match": '"0", W/'},
        ),
        lambda odd: stack.http.post(f"/plants/{name}/events", content=some_event(name, rng)),
        lambda odd: stack.http.post(
            f"/plants/{name}/quotes", content=json.dumps(damaged({**PROPOSAL, "arcs": 1}, rng))
        ),
        lambda odd: stack.http.post(
            f"/plants/{name}/whatifs", content=json.dumps([damaged(question, rng)])
        ),
        lambda odd: stack.http.post(
            f"/plants/{name}/quotes/{odd}/accept", content=corrupted(b'{"due": "2027-01-09"}', rng)
        ),
        lambda odd: stack.http.get(f"/plants/{odd}/plan"),
        lambda odd: stack.http.get(f"/plants/{name}/plan?revision={odd}"),
        lambda odd: stack.http.get(
            f"{plant}/why?project=p0&arc={odd}", headers={"Accept": "text/html"}
        ),
        lambda odd: stack.http.get(
            f"{plant}/{rng.choice(['', 'quotes/', 'tables/', 'schedule?open='])}{odd}"
        ),
        lambda odd: stack.http.post(f"{plant}/quotes", data=form | {rng.choice(list(form)): odd}),
        lambda odd: stack.http.post(
            f"{plant}/change", data=form | {rng.choice([*form, "after", "back"]): odd}
        ),
        lambda odd: stack.http.post(
            f"{plant}/change", data=form | {"form": json.dumps(damaged(rng.choice(FORMS), rng))}
        ),
        lambda odd: stack.http.get(f"{plant}/{rng.choice(QUERIES)}={odd}"),
        lambda odd: stack.http.get(f"/outbox?after={odd}"),
        lambda odd: stack.http.post(
            f"{stack.address}/plants", data={"plant": odd}, files={"file": rng.choice(ODD_BYTES)}
        ),
        lambda odd: stack.http.post(
            f"{stack.address}/plants",
            content=odd,
            headers={"Content-Type": "multipart/form-data; boundary=x"},
        ),
    ]
    for number in range(680):
        escaped = "".join(f"%{byte:02x}" for byte in rng.choice(ODD_BYTES))
        answer = requests[number % len(requests)](escaped)
        assert answer.status_code < 500, (number % len(requests), answer.url, stack.log[-2_000:])
    until(lambda: stack.planned_revision(name) == stack.revision(name))


IMPORTS = Path("tests/fixtures/imports")
IMPORTED = ["erp-routing.csv", "msproject-excel-export.xlsx", "p6-excel-export.xlsx"]
IMPORTED += ["assignment-cost.xml", "hold-ignored-msproject.xml", "vacation-msproject.xml"]
KINDS = ["json", "csv", "xlsx", "xls", "ods", "xml", *IMPORTED]
ODD_CELLS = ["", " ", "0", "-1", "1e308", "9" * 30, "99999", "1.1", "50%", "x", "Total", "\x00"]
ODD_CELLS += ["1900-01-01", "2200-12-31", "9999-12-31", "0001-01-01", "3 ed", "2FF-9999", "1SS+1%"]
ODD_CELLS += ["A[0%]", "B[$1]", "Steel[2 t]", "Done", "x" * 999, "1", "2", "²", "#REF!", "Cut"]
HEADERS = [
    "Start",
    "Finish",
    "Outline level",
    "% complete",
    "Status",
    "Crew",
    "Rate",
    "Cost",
    "WBS",
]
HEADERS += ["Shop", "Machine", "Due", "Deadline", "Price", "Priority", "Actual start", "Unit"]


def odd_table(rng):
    """One of the known layouts, with some odd cells, and perhaps a further column of them."""
    text, _ = rng.choice(list(LAYOUTS.values()))
    rows = list(csv.reader(text.splitlines(), delimiter=";" if ";" in text else ","))
    for header in rng.sample(HEADERS, rng.randrange(3)):
        odd = rng.choice(ODD_CELLS)
        rows = [[*rows[0], header], *([*row, rng.choice([odd, odd, ""])] for row in rows[1:])]
    for row in rng.sample(rows, rng.randrange(3)):
        if row:
            row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    written = io.StringIO()
    csv.writer(written).writerows(rows)
    return written.getvalue().encode()


def test_no_table_crashes_its_reader_or_the_update_of_a_plant():
    rng = random.Random(0)
    plant = arcload.parse_plant(WORKS)
    refused = 0
    for _ in range(600):
        data = odd_table(rng)
        try:
            first = Opened(data, str).plant()
            Opened(odd_table(rng), str).plant(first)
            Opened(data, str).plant(plant)
        except arcload.InputError:
            refused += 1
    assert 0 < refused < 600


def samples():
    """A good file in each format that can be read."""
    plant = arcload.parse_plant(WORKS)
    yield from (writer(arcload.Plant, suffix, "")(plant) for suffix in (".json", ".zip", ".xlsx"))
    yield from (
        Path(f"tests/fixtures/libreoffice/plant.{kind}").read_bytes() for kind in ("xls", "ods")
    )
    yield writer(arcload.Plan, ".xml", "")(arcload.plan(plant, method="forward"))
    yield from ((IMPORTS / name).read_bytes() for name in IMPORTED)


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
def test_no_file_crashes_its_reader(kind):
    rng = random.Random(kind)
    sample = list(samples())[kind]
    refused = 0
    for _ in range(120):
        data = corrupted(sample, rng)
        if sample.startswith(b"PK") and rng.random() < 0.9:
            files = parts(sample)
            part = rng.choice(
                [name for name in files if "theme" not in name and "Props" not in name]
            )
            data = zipped(files | {part: corrupted(files[part], rng)})
        try:
            Opened(data, str).either()
        except arcload.InputError:
            refused += 1
    assert 0 < refused < 120
