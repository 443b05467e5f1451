"""Several people and systems change one plant in any order, and a plain model keeps the books.

Each delivery and each hire has a power of two of its own as its amount. So the totals say exactly
which of them are there, and a lost or a doubled one cannot hide behind another.
"""

import uuid
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from arcload_services.runtime import backup
from arcload_services.runtime.store import Store
from harness.stack import event, until
from tests.plants import MONDAY, arc, crew, document, on, project

ARCS = ("cut", "weld")
WORKS = document(
    project("hull", *(arc(name, 2, materials={"steel": 0.75}) for name in ARCS), due=300),
    materials=[
        {"id": "steel", "supply": [{"date": on(0), "quantity": 1}, {"date": on(20), "quantity": 2}]}
    ],
    days=400,
    period="month",
    **crew(changes=[{"date": on(20), "people": 2}]),
)
DAYS = st.sampled_from([3, 10, 20, 25, 45, 70])
PICKS = st.integers(0, 999)
LISTS = st.sampled_from(["steel", "welders"])
LARGEST_AMOUNT = 2**14


@dataclass(frozen=True)
class Books:
    """What a revision should hold."""

    steel: frozenset = frozenset({1, 2})
    welders: frozenset = frozenset({1, 2})
    starts: frozenset = frozenset()
    """Pairs of an arc and its reported start."""

    def with_amount(self, kind, amount):
        return Books(**{**vars(self), kind: getattr(self, kind) | {amount}})

    def with_start(self, name, day):
        return Books(self.steel, self.welders, frozenset((dict(self.starts) | {name: day}).items()))

    def without_change(self, before, after):
        amounts = (
            (now - (new - old)) | (old - new)
            for now, old, new in (
                (self.steel, before.steel, after.steel),
                (self.welders, before.welders, after.welders),
            )
        )
        now, old, new = (dict(each.starts) for each in (self, before, after))
        starts = {name: (old if now.get(name) == new.get(name) else now).get(name) for name in ARCS}
        return Books(*amounts, frozenset(pair for pair in starts.items() if pair[1]))


@dataclass
class Life:
    """A plant, from its submission to its deletion."""

    revisions: dict = field(default_factory=dict)
    baselines: set = field(default_factory=set)
    report_times: dict = field(default_factory=dict)


def rows_of(plant, kind):
    if kind == "steel":
        return plant["materials"][0]["supply"]
    return plant["skills"][0].setdefault("changes", [])


def rows_to_come(plant, kind):
    today = plant["calendar"]["start"]
    return [row for row in rows_of(plant, kind) if row["date"] > today or row.get("awaited")]


def day_of(plant):
    return (date.fromisoformat(plant["calendar"]["start"]) - MONDAY).days


def pick(items, number):
    return list(items)[number % len(items)]


class ManyHands(RuleBasedStateMachine):
    def __init__(self, stack, folder, tally):
        super().__init__()
        self.stack = stack
        self.tally = tally
        self.name = f"hands-{uuid.uuid4().hex[:8]}"
        self.path = f"/plants/{self.name}"
        self.file = folder / self.name
        self.life = None
        self.revision = 0
        self.amount = 2
        self.applied = []
        self.copies = []
        self.deleted = {}
        self.backup = None
        self.submit()

    def teardown(self):
        self.stack.http.delete(self.path)

    @property
    def books(self):
        return self.life.revisions[self.revision]

    def send(self, kind, data, may_conflict=False, **attributes):
        sent = event(kind, self.name, data, **attributes)
        answer = self.stack.http.post(f"{self.path}/events", json=sent)
        self.tally[kind, answer.status_code] += 1
        if may_conflict and answer.status_code == 409:
            return None
        assert answer.status_code == 202, answer.text
        self.applied.append(sent)
        return answer.json()

    def revise(self, books, kind, data, **options):
        if receipt := self.send(kind, data, **options):
            self.record(receipt["revision"], books)

    def record(self, revision, books):
        assert revision > self.revision
        self.revision = revision
        self.life.revisions[revision] = books

    def plant(self):
        return self.stack.http.get(self.path).json()

    def day(self, ahead):
        return on(self.today + ahead)

    def listed_baselines(self):
        return {row["name"] for row in self.stack.http.get(f"{self.path}/baselines").json()}

    def wait_for_plan(self):
        url = f"{self.path}/plan?revision={self.revision}"
        until(lambda: self.stack.http.get(url).is_success)

    def new_amount(self):
        self.amount *= 2
        return self.amount

    @precondition(lambda self: not self.life)
    @rule()
    def submit(self):
        self.life = Life()
        self.revise(Books(), "plant.submitted", WORKS)
        self.copies = [(self.revision, self.plant())]

    @precondition(lambda self: self.life and self.amount < LARGEST_AMOUNT)
    @rule(kind=LISTS, ahead=DAYS)
    def add(self, kind, ahead):
        amount = self.new_amount()
        books = self.books.with_amount(kind, amount)
        if kind == "steel":
            row = {"material": "steel", "date": self.day(ahead), "quantity": amount}
            self.revise(books, "delivery.added", row)
        else:
            row = {"skill": "welder", "date": self.day(ahead), "people": amount}
            self.revise(books, "headcount.agreed", row)

    @precondition(lambda self: self.life)
    @rule(which=PICKS, ahead=DAYS, how=st.sampled_from(["all", "all", "half", "received"]))
    def move_a_delivery(self, which, ahead, how):
        if rows := rows_to_come(self.plant(), "steel"):
            row = pick(rows, which)
            data = {"material": "steel", "date": row["date"]}
            if how == "received":
                return self.revise(self.books, "delivery.received", data)
            part = row["quantity"] / 2 if how == "half" else None
            move = data | {"new_date": self.day(ahead), "quantity": part}
            self.revise(self.books, "delivery.moved", move)
        return None

    @precondition(lambda self: self.life)
    @rule(which=PICKS, ahead=DAYS)
    def move_joiners(self, which, ahead):
        if rows := rows_of(self.plant(), "welders"):
            pick(rows, which)["date"] = self.day(ahead)
            self.revise(self.books, "skill.changed", {"id": "welder", "changes": rows})

    @precondition(lambda self: self.life)
    @rule(name=st.sampled_from(ARCS), hour=st.integers(10, 19), in_a_list=st.booleans())
    def report(self, name, hour, in_a_list):
        is_news = hour >= self.life.report_times.get(name, 0)
        books = self.books.with_start(name, on(-hour)) if is_news else self.books
        self.life.report_times[name] = max(hour, self.life.report_times.get(name, 0))
        kind, data = "arc.progressed", {"project": "hull", "arc": name, "actual_start": on(-hour)}
        if in_a_list:
            kind, data = "changes.made", {"changes": [{"type": f"arcload.{kind}.v1", "data": data}]}
        self.revise(books, kind, data, time=f"2026-01-05T{hour}:00:00Z")

    @precondition(lambda self: self.life and self.today < 200)
    @rule(ahead=DAYS)
    def let_days_pass(self, ahead):
        self.revise(self.books, "today.advanced", {"today": self.day(ahead)})
        self.wait_for_plan()
        self.life.baselines |= self.listed_baselines()

    @precondition(lambda self: self.life)
    @rule()
    def download(self):
        self.copies.append((self.revision, self.plant()))

    @precondition(lambda self: self.life and self.copies and self.amount < LARGEST_AMOUNT)
    @rule(copy=PICKS, kind=LISTS, which=PICKS, ahead=DAYS, adds=st.booleans())
    def upload_an_old_copy(self, copy, kind, which, ahead, adds):
        revision, plant = deepcopy(pick(self.copies, copy))
        books = self.books
        if not adds and (rows := rows_to_come(plant, kind)):
            row = pick(rows, which)
            row.pop("awaited", None)
        else:
            amount = self.new_amount()
            books = books.with_amount(kind, amount)
            rows_of(plant, kind).append(
                row := {"quantity" if kind == "steel" else "people": amount}
            )
        row["date"] = on(max(self.today, day_of(plant)) + ahead)
        data = {"plant": plant, "revision": revision}
        self.revise(books, "plant.merged", data, may_conflict=revision != self.revision)

    @precondition(lambda self: self.life and len(self.life.revisions) > 1)
    @rule(back=st.integers(0, 4))
    def undo(self, back):
        known = self.life.revisions
        if numbers := [number for number in known if number - 1 in known]:
            number = pick(numbers, -1 - back)
            books = self.books.without_change(known[number - 1], known[number])
            self.wait_for_plan()
            old_today = on(self.today)
            may_conflict = number != self.revision
            if receipt := self.send("revision.undone", {"revision": number}, may_conflict):
                is_second_time = "already been undone" in receipt.get("notice", "")
                assert may_conflict or not is_second_time
                self.record(receipt["revision"], self.books if is_second_time else books)
            today = self.plant()["calendar"]["start"]
            if today != old_today:  # The months that it takes back were a mistake.
                self.wait_for_plan()
                self.life.baselines -= {
                    b for b in self.life.baselines if today[:7] < b <= old_today
                }

    @precondition(lambda self: self.life)
    @rule(which=PICKS)
    def restore(self, which):
        number, books = pick(self.life.revisions.items(), which)
        self.revise(books, "revision.restored", {"revision": number})
        self.wait_for_plan()

    @precondition(lambda self: self.life)
    @rule()
    def keep_a_baseline(self):
        self.wait_for_plan()
        name = f"kept {len(self.applied)} at {self.revision}"
        if self.send("baseline.saved", {"name": name}, may_conflict=name in self.life.baselines):
            self.life.baselines.add(name)

    @precondition(lambda self: self.applied)
    @rule(which=PICKS, of_the_whole_plant=st.booleans())
    def repeat(self, which, of_the_whole_plant):
        whole = [each for each in self.applied if each["type"].startswith("arcload.plant.")]
        sent = pick(whole if of_the_whole_plant and whole else self.applied, which)
        answer = self.stack.http.post(f"{self.path}/events", json=sent)
        assert answer.json().get("status") == "duplicate"

    @precondition(lambda self: self.life and len(self.life.revisions) > 3)
    @rule()
    def delete(self):
        books = self.books
        self.revision = self.send("plant.deleted", None).get("revision", self.revision)
        self.life.revisions[self.revision] = books
        self.deleted[self.revision] = self.life, deepcopy(self.copies)
        self.life = None

    @precondition(lambda self: self.deleted and not self.life)
    @rule(which=PICKS)
    def bring_back(self, which):
        number = pick(self.deleted, which)
        self.life, self.copies = self.deleted.pop(number)
        self.revise(self.life.revisions[number], "revision.undone", {"revision": number})

    @precondition(lambda self: self.life)
    @rule()
    def back_up(self):
        backup.back_up(Store(self.stack.url, "test"), self.file, [self.name])
        self.backup = deepcopy((self.life, self.books, self.applied))

    @precondition(lambda self: self.backup)
    @rule()
    def restore_the_backup(self):
        saved, books, applied = deepcopy(self.backup)
        store = Store(self.stack.url, "test")
        assert list(backup.restore(store, self.file, replace=True)) == [(self.name, True)]
        if not self.life:
            self.life, self.copies = saved, []
        self.life.baselines |= saved.baselines
        self.life.report_times = saved.report_times
        # What came after the backup may be sent again, but for deletions.
        self.applied = applied + [each for each in self.applied if "deleted" in each["type"]]
        self.record(self.stack.revision(self.name), books)
        self.wait_for_plan()

    @invariant()
    def the_plant_agrees_with_the_books(self):
        answer = self.stack.http.get(self.path)
        assert answer.status_code == (200 if self.life else 404)
        if not self.life:
            return
        plant = answer.json()
        self.today = day_of(plant)
        steel, welder = plant["materials"][0], plant["skills"][0]
        drawn = [row for row in steel.get("draws", ()) if "date" in row]
        assert answer.headers["ETag"] == f'"{self.revision}"'
        assert sum(row["quantity"] for row in steel["supply"] + drawn) == sum(self.books.steel)
        joiners = sum(row["people"] for row in welder.get("changes", ()))
        assert welder["headcount"] + joiners == sum(self.books.welders)
        arcs = plant["projects"][0]["arcs"]
        starts = {(each["id"], each["actual_start"]) for each in arcs if "actual_start" in each}
        assert starts == self.books.starts
        assert self.life.baselines <= self.listed_baselines()


@pytest.mark.hypothesis
def test_whatever_many_hands_do_no_delivery_person_report_or_baseline_is_lost_or_doubled(
    stack, tmp_path
):
    tally = Counter()
    chosen = settings(max_examples=settings().max_examples // 3, stateful_step_count=40)
    run_state_machine_as_test(lambda: ManyHands(stack, tmp_path, tally), settings=chosen)
    for kind in ("plant.merged", "revision.undone"):
        assert tally[kind, 202] > tally[kind, 409]
