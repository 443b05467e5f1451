"""The figures that an import may have to guess: their values, and which are still guesses."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from copy import deepcopy
from typing import Any, NamedTuple

from arcload.changes.documents import with_list
from arcload.model.fields import Document

Key = tuple[str, str | None]
"""A figure, and the order, the skill or the machine that it is of."""
USUAL_WAGE = 35
HOURS_PAID = {"hire_cost": 160, "layoff_cost": 240}


class Figure(NamedTuple):
    """The part of a plant that has a figure, and what a planner calls that."""

    part: str
    words: str


FIGURES = {
    "today": Figure("plant", "today's date"),
    "due": Figure("projects", "the due date"),
    "income": Figure("projects", "the price"),
    "late_penalty_per_day": Figure("projects", "the late penalty"),
    "headcount": Figure("skills", "the headcount"),
    "wage": Figure("skills", "the wage"),
    "max_overtime_hours": Figure("skills", "the overtime allowance"),
    "hire_cost": Figure("skills", "the cost of a hire"),
    "layoff_cost": Figure("skills", "the cost of a layoff"),
    "stations": Figure("shops", "the most people that can work at once"),
    "equipment": Figure("shops", "the machine's hours per day"),
    "max_days_late": Figure("plant", "how late an order may be"),
    "holidays": Figure("plant", "the holidays"),
    "forecast": Figure("plant", "the forecast"),
}


def turnover_costs(wage: float) -> dict[str, float]:
    """No file gives the costs of a hire and of a layoff, so they are four and six weeks' wages."""
    return {cost: round(hours * (wage or USUAL_WAGE)) for cost, hours in HOURS_PAID.items()}


def values_of(plant: Document) -> dict[Key, Any]:
    """Every such figure of a plant. Of a resource that several shops have, the largest counts."""
    calendar, forecast = plant["calendar"], plant.get("forecast", [{}])[0]
    values: dict[Key, Any] = {
        ("today", None): calendar["start"],
        ("max_days_late", None): plant.get("policy", {}).get("max_days_late"),
        ("holidays", None): len(calendar.get("holidays", ())),
        ("forecast", None): forecast.get("income_per_year", forecast.get("orders_per_year")),
    }
    for name, (part, _) in FIGURES.items():
        for row in plant.get(part, ()):
            own = row.get(name, {}).items() if part == "shops" else [(row["id"], row.get(name))]
            for of, value in own:
                values[name, of] = max(value, values[name, of]) if (name, of) in values else value
    return values


def with_values(plant: Document, values: Mapping[Key, Any]) -> Document:
    """The plant with other values for some figures of its orders, skills and shops."""
    plant = deepcopy(plant)
    for name, (part, _) in FIGURES.items():
        for row in plant.get(part, ()):
            if part == "shops":
                row.get(name, {}).update(
                    {of: values[name, of] for of in row.get(name, ()) if (name, of) in values}
                )
            elif (name, row["id"]) in values:
                row[name] = values[name, row["id"]]
    return plant


def guesses_at(plant: Document, keys: Iterable[Key]) -> list[Document]:
    """The rows that record some figures as guesses, at the values that the plant has."""
    values = values_of(plant)
    rows = ({"figure": name, "of": of, "value": _text(values[name, of])} for name, of in keys)
    return [{field: value for field, value in row.items() if value is not None} for row in rows]


def with_guesses(plant: Document, keys: Iterable[Key]) -> Document:
    """The plant with just these figures as its guesses."""
    return with_list(plant, "guesses", guesses_at(plant, keys))


def standing(plant: Document) -> dict[Key, None]:
    """The guesses whose figures nobody has changed since, in their order."""
    values = values_of(plant) if "guesses" in plant else {}
    rows = (((row["figure"], row.get("of")), row.get("value")) for row in plant.get("guesses", ()))
    return {key: None for key, text in rows if key in values and _text(values[key]) == text}


def by_figure(guesses: Collection[Key]) -> dict[str, list[str]]:
    """For each figure that has any: what it is a guess of."""
    names: defaultdict[str, list[str]] = defaultdict(list)
    for figure, of in guesses:
        names[figure] += [of] if of else []
    return {figure: names[figure] for figure in FIGURES if figure in names}


def _text(value: Any) -> str | None:
    """A spreadsheet keeps it as it is, which it would not do with a date."""
    if isinstance(value, str):
        return value.replace("-", "")
    return f"{value:.12g}" if value else None
