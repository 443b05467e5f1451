"""A seeded machine builder whose orders keep coming, and whose tasks do not go to estimate."""

import math
import random
from datetime import date, timedelta
from typing import NamedTuple

from harness.generate import TODAY, Document

MEAN_GAP_DAYS = 16
MEAN_PRICE = 640_000
WAIT_DAYS = 21
LEAD_DAYS = 175
"""From signing to the due date, for an order of the mean size."""
TRADES = {"cutter": (31, 11), "welder": (35, 27), "machinist": (39, 17), "fitter": (34, 25)}
"""Each skill's wage, and about the people that the mean flow of orders keeps busy."""
ROUTINGS = {
    "press": (
        ("cut", "cutter", 12, 950, ()),
        ("frame", "welder", 26, 2_900, ("cut",)),
        ("ram", "machinist", 18, 900, ()),
        ("bore", "machinist", 10, 650, ("frame",)),
        ("build", "fitter", 22, 1_800, ("bore", "ram")),
        ("run in", "fitter", 6, 250, ("build",)),
    ),
    "conveyor line": (
        ("cut", "cutter", 14, 1_000, ()),
        ("beds", "welder", 20, 1_300, ("cut",)),
        ("towers", "welder", 14, 700, ("cut",)),
        ("rollers", "machinist", 24, 1_500, ()),
        ("modules", "fitter", 20, 1_500, ("beds", "rollers")),
        ("erect", "fitter", 14, 800, ("modules", "towers")),
        ("run in", "fitter", 6, 200, ("erect",)),
    ),
}
"""Each task's id, skill, days, hours and predecessors."""


class Stream(NamedTuple):
    """A plant with an empty book, and what only time will tell its planner."""

    plant: Document
    orders: list[Document]
    overruns: dict[tuple[str, str], float]
    """By order and task: its true length, against the one that it is given."""
    last_signing: date
    """No order is signed later."""


def stream(seed: int, months: int = 18) -> Stream:
    """Orders from six weeks before today until so many months after it."""
    rng = random.Random(seed)
    last = TODAY + timedelta(round(months * 365 / 12))
    orders: list[Document] = []
    signed_on = TODAY - timedelta(weeks=6)
    while signed_on <= last:
        orders.append(_order(rng, f"Order {len(orders) + 1}", signed_on))
        signed_on += timedelta(round(rng.gammavariate(2, MEAN_GAP_DAYS / 2)))
    overruns = {(each["id"], arc["id"]): _overrun(rng) for each in orders for arc in each["arcs"]}
    return Stream(_plant(rng), orders, overruns, last)


def _overrun(rng: random.Random) -> float:
    """Four tasks in ten go to estimate."""
    return 1 if rng.random() < 0.4 else min(rng.lognormvariate(0.05, 0.4), 3)


def _order(rng: random.Random, name: str, signed_on: date) -> Document:
    kind = rng.choice(sorted(ROUTINGS))
    size = rng.uniform(0.6, 1.4)
    arcs = [
        {
            "id": task,
            "shop": f"{skill}s",
            "days": round(days * math.sqrt(size)),
            "hours": {skill: round(hours * size)},
            "after": list(after),
            "earliest_start": str(signed_on + timedelta(WAIT_DAYS)),
            "cost": 0 if after else round(0.12 * MEAN_PRICE * size),
        }
        for task, skill, days, hours, after in ROUTINGS[kind]
    ]
    price = round(MEAN_PRICE * size * rng.uniform(0.9, 1.1), -3)
    lead_days = LEAD_DAYS * math.sqrt(size) * rng.uniform(0.85, 1.15)
    return {
        "id": name,
        "name": kind,
        "signed_on": str(signed_on),
        "due": str(signed_on + timedelta(round(lead_days))),
        "income": price,
        "late_penalty_per_day": round(price * rng.uniform(0.001, 0.003)),
        "arcs": arcs,
    }


def _plant(rng: random.Random) -> Document:
    terms = {"max_overtime_hours": 2, "hire_cost": 7_000, "layoff_cost": 9_000, "notice_days": 42}
    past_days = (rng.randint(6, 26) for _ in range(120))
    return {
        "format": "arcload.plant/2",
        "name": "Machine builder",
        "calendar": {"start": str(TODAY), "end": str(TODAY + timedelta(540))},
        "policy": {"stretch": 1.5},
        "discount": {"incoming": 0.09, "outgoing": 0.09},
        "skills": [
            {"id": name, "wage": wage, "headcount": people, **terms}
            for name, (wage, people) in TRADES.items()
        ],
        "shops": [
            {"id": f"{name}s", "stations": {name: 2 * people}}
            for name, (_, people) in TRADES.items()
        ],
        "history": [
            {
                "project": f"Past {n // 6}",
                "planned_days": d,
                "actual_days": round(d * _overrun(rng)),
            }
            for n, d in enumerate(past_days)
        ],
        "projects": [],
    }
