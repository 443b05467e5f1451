"""Six months of an untidy shop, beside a plain record of what really happened."""

import io
import random
from dataclasses import dataclass, field
from datetime import date, timedelta

import openpyxl
import pytest

from harness.stack import event
from tests.bus import stored, submit
from tests.plants import MONDAY, arc, document, on, project

DAYS = 182
ORDERS = 10
STEPS = 5


@dataclass
class Truth:
    """The shop as it is. It knows nothing of Arcload."""

    stock: int = 400
    ordered: dict = field(default_factory=dict)
    starts: dict = field(default_factory=dict)
    finishes: dict = field(default_factory=dict)
    incomes: dict = field(default_factory=dict)


def need(task):
    return 1 + int(task[1][1])


def order(name):
    steps = (
        arc(f"s{n}", 5, *([f"s{n - 1}"] if n else []), press=5, materials={"steel": n + 1})
        for n in range(STEPS)
    )
    return project(name, *steps, due=200, income=1_000, late_penalty_per_day=1)


class Shop:
    """Does the work, and reports it late, out of order and sometimes wrongly."""

    def __init__(self, stack, name, seed):
        self.stack = stack
        self.name = name
        self.rng = random.Random(seed)
        self.truth = Truth(incomes={f"o{n}": 1_000 for n in range(ORDERS // 2)})
        self.unsent = []
        self.copies = []
        self.wrong = set()
        steel = {"id": "steel", "supply": [{"date": on(0), "quantity": self.truth.stock}]}
        submit(stack, name, document(*map(order, self.truth.incomes), materials=[steel], days=330))

    def send(self, kind, data):
        answer = self.stack.http.post(
            f"/plants/{self.name}/events", json=event(kind, self.name, data)
        )
        assert answer.status_code == 202, answer.text
        return answer.json()["revision"]

    def later(self, day, kind, task, **fields):
        data = {"project": task[0], "arc": task[1], **fields}
        self.unsent.append((day + self.rng.choice([0, 0, 1, 4, 12]), self.rng.random(), kind, data))

    def live(self, day):
        chance = self.rng.random
        if chance() < 0.04:
            mistyped = self.send("today.advanced", {"today": on(day + 100)})
            self.send("revision.undone", {"revision": mistyped})
        self.send("today.advanced", {"today": on(day)})
        self.handle_steel(day)
        self.work(day)
        if chance() < 0.15:
            self.report_wrongly(day)
        if day % 30 == 7 and len(self.truth.incomes) < ORDERS:
            new = f"o{len(self.truth.incomes)}"
            self.truth.incomes[new] = 1_000
            self.send("project.added", order(new))
        if chance() < 0.12:
            self.use_an_old_copy(day)
        self.flush(day)

    def handle_steel(self, day):
        truth = self.truth
        for due in [due for due in truth.ordered if due <= day and self.rng.random() < 0.4]:
            truth.stock += truth.ordered.pop(due)
            self.send("delivery.received", {"material": "steel", "date": on(due)})
        if day % 21 == 0:
            truth.ordered[day + 15] = 7
            self.send("delivery.added", {"material": "steel", "date": on(day + 15), "quantity": 7})
        if self.rng.random() < 0.08:
            truth.stock -= self.rng.randint(0, 2)  # Some has gone missing.
            open_orders = [
                {"date": on(due), "quantity": quantity, "awaited": due <= day}
                for due, quantity in truth.ordered.items()
            ]
            supply = [{"date": on(day), "quantity": truth.stock}, *open_orders]
            self.send("supply.updated", {"material": "steel", "supply": supply})

    def work(self, day):
        truth = self.truth
        for name in truth.incomes:
            tasks = ((name, f"s{n}") for n in range(STEPS))
            task = next((task for task in tasks if task not in truth.finishes), None)
            if not task or task in self.wrong or self.rng.random() > 0.1:
                continue
            if task in truth.starts:
                truth.finishes[task] = on(day)
                self.later(day, "arc.progressed", task, actual_finish=on(day))
            else:
                truth.starts[task] = on(day)
                truth.stock -= need(task)
                self.later(day, "arc.progressed", task, actual_start=on(day))

    def report_wrongly(self, day):
        task = (self.rng.choice(list(self.truth.incomes)), f"s{self.rng.randrange(STEPS)}")
        waiting = {(data["project"], data["arc"]) for *_, data in self.unsent}
        if task not in self.truth.finishes and task not in waiting:
            what = "actual_finish" if task in self.truth.starts else "actual_start"
            self.send("arc.progressed", {"project": task[0], "arc": task[1], what: on(day)})
            self.wrong.add(task)
            self.later(day, "arc.corrected", task, **{what: None})

    def use_an_old_copy(self, day):
        path = f"/plants/{self.name}"
        if not self.copies:
            self.copies += [
                self.stack.http.get(f"{path}/plant.xlsx").content,
                stored(self.stack, self.name),
            ]
            return
        workbook, plant = self.copies
        self.copies = []
        self.send("project.changed", {"id": "o1", "arcs": plant["projects"][1]["arcs"]})
        book = openpyxl.load_workbook(io.BytesIO(workbook))
        sheet = book["Projects"]
        sheet.cell(2, [cell.value for cell in sheet[1]].index("Income") + 1, 1_000 + day)
        self.truth.incomes["o0"] = 1_000 + day
        book.save(saved := io.BytesIO())
        answer = self.stack.http.put(path, content=saved.getvalue())
        assert answer.status_code == 202, answer.text

    def flush(self, day):
        for entry in sorted(each for each in self.unsent if each[0] <= day):
            self.unsent.remove(entry)
            *_, kind, data = entry
            self.send(kind, data)
            if kind == "arc.corrected":
                self.wrong.discard((data["project"], data["arc"]))


@pytest.mark.parametrize("seed", [1, 2])
def test_after_six_untidy_months_the_plant_and_its_stock_equal_the_truth(stack, name, seed):
    shop = Shop(stack, name, seed)
    for day in (day for day in range(DAYS) if (MONDAY + timedelta(day)).weekday() < 5):
        shop.live(day)
    shop.flush(DAYS + 99)
    plant = stored(stack, name)
    truth = shop.truth

    def reported(what):
        arcs = ((each["id"], arc) for each in plant["projects"] for arc in each["arcs"])
        return {(project, arc["id"]): arc[what] for project, arc in arcs if what in arc}

    assert len(truth.finishes) > 20
    assert reported("actual_start") == truth.starts
    assert reported("actual_finish") == truth.finishes
    assert {each["id"]: each["income"] for each in plant["projects"]} == truth.incomes
    supply = plant["materials"][0]["supply"]
    to_come = [
        row for row in supply if row.get("awaited") or row["date"] > plant["calendar"]["start"]
    ]
    assert sum(row["quantity"] for row in supply if row not in to_come) == truth.stock
    days = {(date.fromisoformat(row["date"]) - MONDAY).days: row["quantity"] for row in to_come}
    assert days == truth.ordered
    assert stack.plan(name, stack.revision(name))["unplaced"] == []
