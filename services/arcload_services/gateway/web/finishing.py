"""One screen for the figures that an import had to guess."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from arcload.changes.documents import order_label, with_list
from arcload.changes.guesses import Key, standing, values_of, with_guesses, with_values
from arcload.changes.settings import Holiday
from arcload.formats.cells.notation import PLAIN
from arcload.formats.imports.proposals import proposed_holidays, proposed_sales, proposed_values
from arcload.model.faults import InputError, refusal
from arcload.model.fields import Document
from arcload.model.parsing import parse
from arcload_services.gateway.web.forms import Field
from arcload_services.gateway.web.wording import as_ranges

MOST_ROWS = 500
"""Of one section. A form with more would be too large to send."""
SECTIONS = {
    "Crews": {
        "headcount": "People",
        "wage": "Wage per hour",
        "max_overtime_hours": "Overtime, hours a day",
        "stations": "Most people at work at once",
        "hire_cost": "Cost of a hire",
        "layoff_cost": "Cost of a layoff",
    },
    "Machines": {"equipment": "Hours a day, of all of its kind together"},
    "Orders": {"due": "Due", "income": "Price", "late_penalty_per_day": "Penalty per day late"},
}
REQUIRED = ("headcount", "wage", "stations", "equipment", "due")
TODAY, HOLIDAYS, FORECAST = ("today", None), ("holidays", None), ("forecast", None)
HORIZON, LATENESS = ("end", None), ("max_days_late", None)
DAYS = re.compile(r"\s*(.+?)(?:\s+(?:to|-|–)\s+(.+?))?\s*")


class Cell(NamedTuple):
    """An input, and the figure that it is for."""

    key: Key
    field: Field
    is_guess: bool


class Line(NamedTuple):
    """A row of the grid. One tick confirms all of its guesses."""

    name: str
    title: str
    cells: list[Cell | None]

    @property
    def has_guess(self) -> bool:
        """Whether it needs that tick."""
        return any(cell and cell.is_guess for cell in self.cells)


class Grid:
    """A plant's figures, with proposals in place of the guesses that are blank."""

    def __init__(self, plant: Document) -> None:
        self._plant = plant
        self._guesses = standing(plant)
        self._values = proposed_values(plant, self._guesses)
        self.sections = {title: list(self._lines(title))[:MOST_ROWS] for title in SECTIONS}
        self.general = self._general()

    def filled_in(self, typed: dict[str, str]) -> Document:
        """The plant with what was typed. A proposal that was left standing is still a guess."""
        values: dict[Key, Any] = {}
        guesses = dict(self._guesses)
        for line in (*self.general, *(line for own in self.sections.values() for line in own)):
            for key, field, is_guess in filter(None, line.cells):
                text = typed.get(field.key, field.text).strip()
                is_kept = text.split() == field.text.split()
                guesses.pop(key, None)
                if is_guess and is_kept and line.name not in typed:
                    guesses[key] = None
                if is_guess or not is_kept:
                    values[key] = field.read(text)
        plant = with_values(self._plant, _with_room(self._plant, values))
        return with_guesses(_with_general(plant, values), guesses)

    def _lines(self, section: str) -> Iterator[Line]:
        """Those with guesses come first, so that each gets its turn in a long list."""
        figures = SECTIONS[section]
        first = next(iter(figures))
        names = [of for name, of in self._values if name == first and of]
        titles = {
            row["id"]: order_label(row) for row in self._plant["projects"] if section == "Orders"
        }
        lines = []
        for number, of in enumerate(names):
            title = titles.get(of, of)
            cells = [
                self._cell((name, of), f"{name}-{number}", f"{title}: {label}")
                for name, label in figures.items()
            ]
            lines.append(Line(f"{first}-{number}-checked", title, cells))
        yield from sorted(lines, key=lambda line: len(lines) > MOST_ROWS and not line.has_guess)

    def _cell(self, key: Key, name: str, label: str) -> Cell | None:
        """What differs from shop to shop is changed on the page Load."""
        is_spread = key not in self._guesses and _shops_with(self._plant, key) > 1
        if key not in self._values or is_spread:
            return None
        value, is_required = self._values[key], key[0] in REQUIRED
        if key[0] == "due":
            field = Field(name, label, "date", value, is_required)
        else:
            field = Field(name, label, "number", value and round(value, 2), is_required)
        return Cell(key, field, key in self._guesses)

    def _general(self) -> list[Line]:
        plant, calendar = self._plant, self._plant["calendar"]
        holidays = calendar.get("holidays") or proposed_holidays(plant) * (
            HOLIDAYS in self._guesses
        )
        fields = {
            TODAY: Field("today", "Today", "date", calendar["start"], required=True),
            HORIZON: Field("end", "Plan as far as", "date", calendar["end"], required=True),
            LATENESS: Field(
                "late", "Longest delay allowed, in days", "number", self._values[LATENESS]
            ),
            HOLIDAYS: Field("holidays", "Holidays", "text", as_ranges(holidays)),
        }
        rows = plant.get("forecast", [])
        if not rows or (len(rows) == 1 and "income_per_year" in rows[0]):
            sales = self._values[FORECAST]
            sales = sales or (
                proposed_sales(plant, self._values) if FORECAST in self._guesses else None
            )
            fields[FORECAST] = Field("forecast", "Value of new orders per year", "number", sales)
        return [
            Line(f"{field.name}-checked", field.label, [Cell(key, field, key in self._guesses)])
            for key, field in fields.items()
        ]


def _with_general(plant: Document, values: dict[Key, Any]) -> Document:
    calendar = plant["calendar"]
    calendar["start"] = values.get(TODAY, calendar["start"])
    calendar["end"] = values.get(HORIZON, calendar["end"])
    if LATENESS in values:
        plant["policy"] = plant.get("policy", {}) | {"max_days_late": values[LATENESS]}
    if HOLIDAYS in values:
        calendar["holidays"] = sorted(set(_days_in(values[HOLIDAYS] or "")))
    if FORECAST not in values:
        return plant
    row = plant.get("forecast", [{}])[0] | {"income_per_year": values[FORECAST]}
    return with_list(plant, "forecast", [row] if values[FORECAST] else [])


def _with_room(plant: Document, values: dict[Key, Any]) -> dict[Key, Any]:
    """People for whom no shop has room would be paid, and never work."""
    now = values_of(plant) | values
    keys = [key for key in now if key[0] == "stations" and ("headcount", key[1]) in values]
    pairs = (
        (key, now[key], now["headcount", key[1]]) for key in keys if _shops_with(plant, key) == 1
    )
    numbers = (pair for pair in pairs if all(isinstance(each, int | float) for each in pair[1:]))
    return values | {key: people for key, room, people in numbers if room < people}


def _shops_with(plant: Document, key: Key) -> int:
    return sum(key[1] in shop.get(key[0], ()) for shop in plant["shops"])


def _days_in(text: str) -> Iterator[str]:
    for found in filter(None, map(DAYS.fullmatch, filter(str.strip, re.split(r"[,;\n]", text)))):
        try:
            first, last = (PLAIN.day(each or found[1]) for each in found.groups())
        except ValueError as error:
            raise refusal("Holidays", str(error).partition("; give")[0]) from None
        try:
            yield from parse(Holiday, {"date": first, "to": last}).days()
        except InputError as error:
            raise refusal("Holidays", error.faults[0].cause) from None
