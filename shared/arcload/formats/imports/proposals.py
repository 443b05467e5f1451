"""Likelier values for the figures that an import could only leave at 0."""

import math
from collections import Counter
from collections.abc import Collection
from datetime import date
from typing import Any

from arcload.changes.guesses import USUAL_WAGE, Key, values_of, with_values
from arcload.formats.cells.units import week_of
from arcload.model.fields import Document
from arcload.model.plant import stored_plant
from arcload.problem.average import proposed_forecast

USUAL = {"wage": USUAL_WAGE, "max_overtime_hours": 2, "max_days_late": 30}
ROOM_TO_HIRE = 1.5
MARKUP = 2
"""A price over the order's wages and costs. It also has to pay for idle time."""
USUAL_LOAD = 0.8
"""Of the busiest resource's hours, after holidays and waiting."""
USUAL_HOLIDAYS = ((1, 1), (12, 25))


def proposed_values(plant: Document, guesses: Collection[Key]) -> dict[Key, Any]:
    """A value for every figure of a plant, with a proposal for each guess that is still blank."""
    values = values_of(plant)
    for name, of in guesses:
        if name == "stations" and values[name, of] <= values["headcount", of]:
            values[name, of] = math.ceil(ROOM_TO_HIRE * values["headcount", of])
        elif not values[name, of]:
            values[name, of] = USUAL.get(name)
    rates = {row["id"]: row.get("unit_cost", 0) for row in plant.get("materials", ())}
    rates |= {row["id"]: values["wage", row["id"]] for row in plant.get("skills", ())}
    for order in plant["projects"]:
        if ("income", order["id"]) in guesses and not order.get("income"):
            values["income", order["id"]] = float(f"{MARKUP * _cost(order, rates):.2g}") or None
    return values


def _cost(order: Document, rates: dict[str, float]) -> float:
    needs = ({**arc.get("hours", {}), **arc.get("materials", {})} for arc in order["arcs"])
    paid = sum(rates.get(name, 0) * amount for own in needs for name, amount in own.items())
    return float(paid + sum(arc.get("cost", 0) for arc in order["arcs"]))


def proposed_holidays(plant: Document) -> list[str]:
    """New Year's Day and Christmas Day, from today through the horizon's year."""
    start, end = (date.fromisoformat(plant["calendar"][edge]) for edge in ("start", "end"))
    years = range(start.year, end.year + 1)
    days = (date(year, month, day) for year in years for month, day in USUAL_HOLIDAYS)
    return [str(day) for day in days if day > start]


def proposed_sales(plant: Document, values: dict[Key, Any]) -> float | None:
    """The price of a year's orders at the book's pace, as far as the plant could do them.

    One order shows no pace.
    """
    prices = {key: value for key, value in values.items() if key[0] == "income" and value}
    row = proposed_forecast(stored_plant(with_values(plant, prices))) if len(prices) > 1 else None
    if not (row and row.income_per_year):
        return None
    hours: Counter[str] = Counter()
    for order in (each for each in plant["projects"] if ("income", each["id"]) in prices):
        for arc in order["arcs"]:
            hours.update(arc.get("hours", {}))
    week = week_of(plant["calendar"])
    daily = {of: value for (name, of), value in values.items() if name == "equipment"}
    daily |= {of: n * week.hours_per_day for (name, of), n in values.items() if name == "headcount"}
    usable_days = USUAL_LOAD * week.days_in("years")
    books = (
        daily[name] * usable_days / total
        for name, total in hours.items()
        if total and daily.get(name)
    )
    most = sum(prices.values()) * min(books, default=math.inf)
    return float(f"{min(row.income_per_year, most):.2g}")
