"""Seeded plants of any size, for the tests and for benchmarks that are given no data."""

import math
import random
from datetime import date, timedelta
from itertools import product
from typing import Any

Document = dict[str, Any]

TODAY = date(2027, 1, 4)
WAGES = {"cutter": 29, "machinist": 38, "welder": 34, "fitter": 33, "painter": 27}
ROUTE = (
    ("plate", ("cutter", "welder"), "laser"),
    ("machining", ("machinist",), "mill"),
    ("welding", ("welder", "fitter"), "positioner"),
    ("assembly", ("fitter", "painter"), "crane"),
)
MATERIALS = {"steel": 1100, "castings": 4200}


def _on(days: float) -> str:
    return (TODAY + timedelta(round(days))).isoformat()


def fabrication_plant(projects: int, arcs: int, seed: int = 0, period: str = "month") -> Document:
    """A plant where money binds: it can buy any capacity that it needs, at a price."""
    rng = random.Random(seed)
    lead_time = 60 + 4 * arcs
    releases = [rng.uniform(0, min(20 * projects, 700)) for _ in range(projects)]
    orders = [
        _order(rng, f"P{n + 1}", arcs, release, lead_time) for n, release in enumerate(releases)
    ]
    work: list[tuple[float, Document]] = []
    for release, order in zip(releases, orders, strict=True):
        work += [(release, arc) for arc in order["arcs"]]
    days = (max(releases) + lead_time) * 5 / 7

    def daily_hours(shop: str | None, resource: str) -> float:
        hours = sum(arc["hours"].get(resource, 0) for _, arc in work if shop in (None, arc["shop"]))
        return float(hours / days)

    def stations(shop: str, skills: tuple[str, ...]) -> dict[str, int]:
        return {skill: max(6, math.ceil(daily_hours(shop, skill) / 6)) for skill in skills}

    def supply(material: str) -> list[Document]:
        return [
            {"date": _on(release + rng.uniform(-20, 30)), "quantity": arc["materials"][material]}
            for release, arc in work
            if material in arc["materials"]
        ]

    return {
        "format": "arcload.plant/1",
        "name": f"Generated {projects} x {arcs}",
        "calendar": {
            "start": _on(0),
            "end": _on(1.3 * (max(releases) + lead_time) + 90),
            "period": period,
        },
        "discount": {"incoming": 0.12, "outgoing": 0.09},
        "skills": [
            {
                "id": name,
                "headcount": math.ceil(daily_hours(None, name) / 8),
                "wage": wage,
                "second_shift_wage": wage + 4,
                "max_overtime_hours": 2,
                "hire_cost": rng.randrange(3000, 8000, 500),
                "layoff_cost": rng.randrange(5000, 12000, 500),
            }
            for name, wage in WAGES.items()
        ],
        "shops": [
            {
                "id": shop,
                "shifts": 2,
                "stations": stations(shop, skills),
                "equipment": {machine: max(8, math.ceil(1.8 * daily_hours(shop, machine)))},
            }
            for shop, skills, machine in ROUTE
        ],
        "materials": [
            {
                "id": name,
                "unit_cost": cost,
                "payment_days": 30,
                "supply": supply(name),
            }
            for name, cost in MATERIALS.items()
        ],
        "projects": orders,
    }


def _arc(rng: random.Random, number: int, size: int, release: float) -> Document:
    step = round(3 * number / size + rng.uniform(-0.7, 0.7))
    shop, skills, machine = ROUTE[min(max(step, 0), 3)]
    days = rng.randint(2, 15)
    hours = {skill: days * rng.randrange(4, 40 // rank, 4) for rank, skill in enumerate(skills, 1)}
    recent = range(max(number - 3 - size // 6, 0), number)
    predecessors = rng.sample(recent, min(len(recent), rng.randint(1, 2)))
    if rng.random() < 0.5:
        hours[machine] = days * rng.randint(1, 6)
    materials = {}
    if rng.random() < 0.25:
        materials = {rng.choice(list(MATERIALS)): rng.randint(1, 5)}
    return {
        "id": f"A{number}",
        "shop": shop,
        "days": days,
        "after": [f"A{before}" for before in predecessors],
        "earliest_start": _on(release),
        "hours": hours,
        "materials": materials,
    }


def _order(rng: random.Random, name: str, size: int, release: float, lead_time: float) -> Document:
    arcs = [_arc(rng, number, size, release) for number in range(size)]
    wages = 0
    for arc in arcs:
        wages += sum(WAGES.get(resource, 0) * hours for resource, hours in arc["hours"].items())
    income = round(2.4 * wages, -3)
    return {
        "id": name,
        "due": _on(release + lead_time * rng.uniform(0.9, 1.2)),
        "priority": rng.randint(1, 5),
        "income": income,
        "late_penalty_per_day": round(income * rng.uniform(0.001, 0.003)),
        "arcs": arcs,
    }


def machine_plant(arcs: int, seed: int = 0) -> Document:
    """A plant where capacity binds: one project on four machines, worth minus its days."""
    rng = random.Random(seed)
    work: list[Document] = []
    for number in range(arcs):
        days = rng.randint(1, 10)
        after = [
            str(before) for before in rng.sample(range(number), min(number, rng.randint(0, 3)))
        ]
        hours = {
            f"R{n}": days * rng.randint(1, 10) for n in rng.sample(range(4), rng.randint(1, 4))
        }
        work.append(
            {"id": str(number), "shop": "shop", "days": days, "after": after, "hours": hours}
        )
    week = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    return {
        "format": "arcload.plant/1",
        "name": f"Generated {arcs} arcs on machines",
        "calendar": {
            "start": _on(0),
            "end": _on(sum(arc["days"] for arc in work)),
            "period": "day",
            "workdays": week,
        },
        "shops": [{"id": "shop", "equipment": {f"R{n}": rng.randint(14, 24) for n in range(4)}}],
        "projects": [{"id": "P", "due": _on(-1), "late_penalty_per_day": 1, "arcs": work}],
    }


def with_leave(plant: Document, seed: int = 0) -> Document:
    """The plant, with short Fridays and five weeks of leave a person a year, three in summer."""
    rng = random.Random(f"leave {seed}")
    today, end = (date.fromisoformat(plant["calendar"][edge]) for edge in ("start", "end"))
    skills = []
    for skill in plant["skills"]:
        absences = [{"people": skill["headcount"] / 4, "weekdays": ["fri"]}]
        for year, _ in product(range(today.year, end.year + 1), range(skill["headcount"])):
            summer = rng.randint(25, 33)
            others = rng.sample([*range(1, summer), *range(summer + 3, 53)], 2)
            for week, weeks in ((summer, 3), *((week, 1) for week in others)):
                first = date.fromisocalendar(year, week, 1)
                last = first + timedelta(weeks=weeks, days=-3)
                absences.append({"from": str(first), "to": str(last), "people": 1})
        skills.append(skill | {"absences": absences})
    fridays = [
        {"shop": shop["id"], "resource": name, "capacity": 0.75 * hours, "weekdays": ["fri"]}
        for shop in plant["shops"]
        for name, hours in shop.get("equipment", {}).items()
    ]
    changes = [*fridays, *plant.get("capacity_changes", ())]
    return plant | {"skills": skills, "capacity_changes": changes}
