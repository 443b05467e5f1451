"""A file's orders and resources, as far as the file gives them."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Literal

from arcload.changes.running import ASSUMED, OF_THE_REST
from arcload.formats.imports.omissions import Omissions
from arcload.model.calendar import WEEKDAYS, Workdays
from arcload.model.fields import Document

UNASSIGNED = "Unassigned"
"""The skill that takes the hours for which a file names no resource."""
DAY_LISTS = ("holidays", "extra_workdays")
PROGRESS = (*ASSUMED, *ASSUMED.values(), *OF_THE_REST)


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """A name without what makes it no other: case, spacing, letter forms and a last full stop."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


@dataclass
class Resource:
    """A skill, a machine or a material. None is what the file does not say."""

    name: str
    kind: Literal["people", "machine", "material"] = "people"
    units: float | None = None
    """How many there are."""
    is_single: bool = False
    """A machine that people work at is taken to be one, however much work the file has for it."""
    rate: float | None = None
    """For an hour, or for a unit of a material."""
    overtime_rate: float | None = None
    days_off: set[date] = field(default_factory=set)
    workdays: list[str] | None = None
    hours_per_day: float | None = None
    """Both only where they are not the project's."""
    reductions: list[tuple[date, date, float]] = field(default_factory=list)
    """From one day through another, so many of its units are not there."""

    @property
    def price(self) -> float:
        """What Arcload pays for an hour or a unit. A machine's cost goes with its tasks."""
        return 0 if self.kind == "machine" else self.rate or 0


@dataclass
class Figures:
    """What a file itself says of a task, or of all its tasks."""

    start: date | None = None
    finish: date | None = None
    hours: float | None = None
    cost: float | None = None


@dataclass(eq=False)
class DraftTask:
    """An arc in its JSON form, beside the file's own figures for it."""

    arc: Document
    stated: Figures = field(default_factory=Figures)
    place: Callable[[str], str] | None = None
    """Where in the file one of the arc's fields came from."""
    awaits: list[tuple["DraftTask", str, int]] = field(default_factory=list)
    """Its links from tasks of other orders, each with its type and its lag."""
    beside_work: float = 0
    """The hours of a machine that its people use. The file's own hours do not count them."""

    def need(self, resource: Resource, amount: float) -> None:
        """Add hours, or a quantity of a material."""
        if amount:
            needs = self.arc.setdefault("materials" if resource.kind == "material" else "hours", {})
            needs[resource.name] = needs.get(resource.name, 0) + amount

    def add_cost(self, amount: float) -> None:
        """Add to what is paid beside wages and materials."""
        if round(amount, 2):
            self.arc["cost"] = round(self.arc.get("cost", 0) + amount, 2)


@dataclass
class DraftOrder:
    """An order. `terms` are those of its fields that the file gives, its id among them."""

    terms: Document
    tasks: list[DraftTask] = field(default_factory=list)
    total: Figures = field(default_factory=Figures)
    """The file's own sums, where it has them apart from its tasks'."""


@dataclass
class Tally:
    """What a file holds, counted apart from what was made of it."""

    rows: int = 0
    fates: Counter[str] = field(default_factory=Counter)
    """How many rows became something other than a task, by the word for one of them."""
    links: int = 0
    assumed_links: int = 0
    finished: int = 0
    running: int = 0
    due_dates: int = 0
    used: dict[str, None] = field(default_factory=dict)
    """The columns of numbers that were read, in their order."""
    left_out: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """The others, each with its sum."""


@dataclass
class Draft:
    """All that was read from a file."""

    name: str
    calendar: Document
    """In its JSON form, with as much as the file gives. Its start is today."""
    orders: list[DraftOrder] = field(default_factory=list)
    resources: dict[str, Resource] = field(default_factory=dict)
    """By `key_of` their names."""
    omissions: Omissions = field(default_factory=Omissions)
    knows_today: bool = False
    """Whether today was stated, and not taken from the tasks or the clock."""
    silent_on: set[str] = field(default_factory=set)
    """The arcs' fields for which the file has no place. An update leaves them alone."""
    total: Figures = field(default_factory=Figures)
    """The sums of a total row."""
    cancelled: list[str] = field(default_factory=list)
    """The orders of which every task was left out as cancelled."""
    tally: Tally = field(default_factory=Tally)

    @property
    def today(self) -> date:
        """The first day of the plan."""
        return date.fromisoformat(self.calendar["start"])

    @property
    def working_days(self) -> Workdays:
        """The calendar, for counting."""
        week = self.calendar.get("workdays", WEEKDAYS[:5])
        return Workdays(week, *(self.calendar.get(name, ()) for name in DAY_LISTS))

    @property
    def tasks(self) -> list[DraftTask]:
        """Of all orders."""
        return [task for order in self.orders for task in order.tasks]

    def resource(self, name: str, **fields: object) -> Resource:
        """The resource of that name, in any case. A new one gets the fields."""
        key = key_of(name)
        if key not in self.resources:
            self.resources[key] = Resource(name, **fields)  # type: ignore[arg-type]
        return self.resources[key]

    def cost_of(self, arc: Document) -> float:
        """An arc's wages, materials and cost, at the file's rates."""
        needs = (*arc.get("hours", {}).items(), *arc.get("materials", {}).items())
        paid = sum(amount * self.resource(name).price for name, amount in needs)
        return float(paid + arc.get("cost", 0))
