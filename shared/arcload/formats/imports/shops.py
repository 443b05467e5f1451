"""Skills, shops and materials for a file's tasks, large enough where the file does not say."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np

from arcload.changes.guesses import turnover_costs
from arcload.formats.cells.units import round_up, week_of
from arcload.formats.imports.draft import Draft, DraftTask, Resource
from arcload.model.calendar import WEEKDAYS
from arcload.model.fields import Document

DEFAULT_SHOP = "Works"


class Shops:
    """Puts each task that needs one into a shop, and sizes the shops."""

    def __init__(self, draft: Draft, workdays: list[date]) -> None:
        self._draft = draft
        self._workdays = workdays
        self._hours_per_day = week_of(draft.calendar).hours_per_day
        self._crews: defaultdict[str, dict[str, float]] = defaultdict(dict)
        """By shop and resource: the most units that one task needs."""
        self._steps: defaultdict[str, list[float]] = defaultdict(lambda: [0] * (len(workdays) + 1))
        """By resource and day: how many more units are at work than on the day before."""
        for order in draft.orders:
            due = date.fromisoformat(order.terms.get("due", "9999-12-31"))
            for task in order.tasks:
                self._add(task, due)
        used = self._steps if draft.orders else [each.name for each in draft.resources.values()]
        self._units = {name: self._units_of(draft.resource(name)) for name in list(used)}

    def parts(self) -> Document:
        """The plant's skills, shops, materials and days off."""
        resources = self._draft.resources.values()
        return {
            "skills": [
                self._skill(each)
                for each in resources
                if each.kind == "people" and each.name in self._units
            ],
            "shops": [self._shop(name, crews) for name, crews in self._crews.items()],
            "materials": [
                {"id": each.name, "unit_cost": each.price}
                for each in resources
                if each.kind == "material"
            ],
            "capacity_changes": [
                {"shop": shop, "resource": name, **change}
                for shop, crews in self._crews.items()
                for name, crew in crews.items()
                for change in self._changes(self._draft.resource(name), crew)
            ],
        }

    def _add(self, task: DraftTask, due: date) -> None:
        arc = task.arc
        if not (arc.get("hours") or arc.get("materials") or "shop" in arc):
            return
        crews = self._crews[arc.setdefault("shop", DEFAULT_SHOP)]
        days = arc.get("remaining_days") or arc["days"] or 1
        usual_share = days / (arc["days"] or 1)
        share = 1 - arc["share_done"] if "share_done" in arc else usual_share
        # Its work may lie anywhere between its own dates, or else before its order is due.
        first = min(bisect_left(self._workdays, task.stated.start or date.min), len(self._workdays))
        end = max(bisect_right(self._workdays, task.stated.finish or due), first + days)
        for name, hours in arc.get("hours", {}).items():
            unit_days = 0 if "actual_finish" in arc else share * hours / self._hours_per_day
            crews[name] = max(crews.get(name, 0), unit_days / days)
            steps = self._steps[name]
            steps[first] += unit_days / (end - first)
            steps[min(end, len(steps) - 1)] -= unit_days / (end - first)
            self._allow_for_short_shift(arc, self._draft.resource(name))

    def _allow_for_short_shift(self, arc: Document, resource: Resource) -> None:
        """A duration is working time, so people with a shorter day need more days for it."""
        if resource.hours_per_day and resource.hours_per_day < self._hours_per_day:
            days = round_up(arc["days"] * self._hours_per_day / resource.hours_per_day)
            arc["max_days"] = max(arc.get("max_days", 0), days)

    def _units_of(self, resource: Resource) -> float:
        if resource.units is not None:
            return resource.units
        crew = max((crews.get(resource.name, 0) for crews in self._crews.values()), default=0)
        at_once = 0 if resource.is_single else np.cumsum(self._steps[resource.name]).max()
        return round_up(max(crew, at_once, 1))

    def _skill(self, resource: Resource) -> Document:
        return {
            "id": resource.name,
            "headcount": math.ceil(self._units[resource.name]),
            "wage": resource.price,
            "overtime_wage": resource.overtime_rate or None,
            "workdays": resource.workdays,
            "hours_per_shift": resource.hours_per_day,
            "absences": [
                {"from": str(first), "to": str(last), "people": units}
                for first, last, units in resource.reductions
            ],
            **turnover_costs(resource.price),
        }

    def _shop(self, name: str, crews: dict[str, float]) -> Document:
        shop: Document = {"id": name, "stations": {}, "equipment": {}}
        for resource, crew in crews.items():
            if self._draft.resource(resource).kind == "machine":
                shop["equipment"][resource] = self._machine_hours(
                    self._draft.resource(resource), crew
                )
            else:
                shop["stations"][resource] = max(round_up(max(self._units[resource], crew)), 1)
        return shop

    def _machine_hours(self, machine: Resource, crew: float) -> float:
        own = self._units[machine.name] * (machine.hours_per_day or self._hours_per_day)
        return max(own, crew * self._hours_per_day) or self._hours_per_day

    def _changes(self, resource: Resource, crew: float) -> Iterator[Document]:
        """A machine's short days and its own week, and the days off of any resource."""
        if resource.kind == "machine":
            hours = self._machine_hours(resource, crew)
            for first, last, units in resource.reductions:
                left = hours * (1 - units / self._units[resource.name])
                yield {"from": str(first), "to": str(last), "capacity": left}
            if resource.workdays:
                idle = [day for day in WEEKDAYS if day not in resource.workdays]
                yield {"weekdays": idle, "capacity": 0}
        for start, end in self._days_off(resource):
            yield {"from": start, "to": end, "capacity": 0}

    def _days_off(self, resource: Resource) -> list[tuple[str, str]]:
        """The first and the last day of each run of them."""
        runs: list[list[int]] = []
        for number, day in enumerate(self._workdays if resource.days_off else ()):
            if day not in resource.days_off:
                continue
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
        return [(str(self._workdays[first]), str(self._workdays[last])) for first, last in runs]
