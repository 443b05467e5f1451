"""The days on which work can go on, read from a plant's JSON form."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import date, timedelta
from functools import cached_property

from arcload.model.calendar import Calendar, falls_on
from arcload.model.checks import leveling_of
from arcload.model.fields import Document
from arcload.model.parsing import parse


class WorkableDays:
    """A plant's working days, less those on which a way has to pause."""

    def __init__(self, plant: Document) -> None:
        self._plant = plant
        calendar = parse(Calendar, plant["calendar"])
        self._has_pauses = leveling_of(plant["format"], calendar.leveling) == "day"
        self.today = calendar.start
        self.workdays = calendar.working_days

    def between(self, way: Document, first: date, end: date) -> list[date]:
        """The days from `first` up to `end` on which each resource of a way has some capacity."""
        days = self.workdays.between(first, end - timedelta(1))
        if not self._has_pauses:
            return days
        paused: set[date] = set()
        for resource, hours in way.get("hours", {}).items():
            if hours:
                paused |= self._days_down(way["shop"], resource, days)
        return [day for day in days if day not in paused]

    def with_absences(self, way: Document, days: list[date]) -> set[date]:
        """Those of some days on which any of the people that a way needs are away."""
        skills = (self._skills.get(name, {}) for name in way.get("hours", {}))
        rows = (row for skill in skills for row in skill.get("absences", ()))
        return {day for row in rows for day in self._covered(row, days)}

    def _days_down(self, shop: str, resource: str, days: list[date]) -> set[date]:
        down = set() if self._usual[shop][resource] else set(days)
        for change in self._changes[shop, resource]:
            if change["capacity"]:
                down.difference_update(self._covered(change, days))
            else:
                down.update(self._covered(change, days))
        week = self._skills.get(resource, {}).get("workdays", ())
        return down | {day for day in days if not falls_on(day, week)}

    def _covered(self, row: Document, days: list[date]) -> list[date]:
        first = date.fromisoformat(row.get("from", str(self.today)))
        last = date.fromisoformat(row.get("to", str(date.max)))
        inside = days[bisect_left(days, first) : bisect_right(days, last)]
        return [day for day in inside if falls_on(day, row.get("weekdays", ()))]

    @cached_property
    def _skills(self) -> dict[str, Document]:
        return {skill["id"]: skill for skill in self._plant.get("skills", ())}

    @cached_property
    def _usual(self) -> dict[str, dict[str, float]]:
        return {
            shop["id"]: shop.get("stations", {}) | shop.get("equipment", {})
            for shop in self._plant["shops"]
        }

    @cached_property
    def _changes(self) -> dict[tuple[str, str], list[Document]]:
        changes = defaultdict(list)
        for change in self._plant.get("capacity_changes", ()):
            changes[change["shop"], change["resource"]].append(change)
        return changes
