"""Changes to the plant's settings, and to its holidays."""

from datetime import timedelta
from typing import Any

from pydantic import ConfigDict

from arcload.changes.documents import Changed, what_is_new, without
from arcload.model.calendar import Calendar
from arcload.model.clock import Clock
from arcload.model.faults import refusal, unknown
from arcload.model.fields import Day, Document, Input, Text
from arcload.model.parsing import parse, parse_plant
from arcload.model.plant import Discount, Escalation, Policy, Replanning
from arcload.model.risk import USUAL_CONFIDENCE

LONGEST_HOLIDAY = 366


class CalendarChange(Calendar):
    """The fields of the calendar to replace. Today has an event of its own."""

    model_config = ConfigDict(json_schema_extra={"required": []})


class SettingsChange(Input):
    """The settings to replace. In each group, only the fields that are given change."""

    name: Text | None = None
    calendar: CalendarChange | None = None
    policy: Policy | None = None
    discount: Discount | None = None
    escalation: Escalation | None = None
    replanning: Replanning | None = None
    clock: Clock | None = None


class Holiday(Input):
    """A day on which nobody works, or a run of such days."""

    date: Day
    to: Day | None = None
    """The last of them, at most a year later. Blank: the one day."""

    def days(self) -> list[str]:
        """Each of them. A range that goes backward, or is too long, is refused."""
        more = ((self.to or self.date) - self.date).days
        if not 0 <= more <= LONGEST_HOLIDAY:
            raise refusal("", f"the last holiday, {self.to}, must be within a year after the first")
        return [str(self.date + timedelta(n)) for n in range(more + 1)]


def change_settings(plant: Document, data: Any) -> Changed:
    """Replace some settings. Null gives one its default."""
    if not isinstance(data, dict):
        parse(SettingsChange, data)
    given = dict(plant)
    for group, fields in data.items():
        if group not in SettingsChange.model_fields:
            raise refusal(group, unknown("field", group, SettingsChange.model_fields))
        is_group = isinstance(fields, dict) and group != "name"
        given[group] = {**plant.get(group, {}), **fields} if is_group else fields
    new = parse_plant(given).document()
    if new["calendar"]["start"] != plant["calendar"]["start"]:
        raise refusal(
            "calendar, start",
            "cannot be set here, because it is the plant's today. Move it forward with Start the "
            "week or the event today.advanced, or undo the change that moved it",
        )
    phrases = (_group_phrase(group, plant, new) for group in data)
    # The rest stays the very same objects, which keeps the revision small and quick.
    changed = without(plant, *data) | {group: new[group] for group in data if group in new}
    return Changed(changed, f"The settings were changed: {'; '.join(phrases) or 'none'}.")


def change_policy(plant: Document, data: Any) -> Changed:
    """Replace some of the policy's fields."""
    policy = parse(Policy, data)
    changed = change_settings(plant, {"policy": data})
    if policy.sure_due_dates and policy.confidence and data.keys() == sure_policy(plant).keys():
        return changed._replace(summary=f"Every due date is to be {policy.confidence:.0%} sure.")
    return changed


def sure_policy(plant: Document) -> Document:
    """The change of policy that makes every due date 80% sure, or as sure as the plant asks."""
    confidence = max(plant.get("policy", {}).get("confidence", 0), USUAL_CONFIDENCE)
    return {"confidence": confidence, "sure_due_dates": True}


def add_holiday(plant: Document, data: Any) -> Changed:
    """Make some days holidays, even if they were extra workdays."""
    days = parse(Holiday, data).days()
    calendar = plant["calendar"]
    lists = {
        "holidays": list(dict.fromkeys([*calendar.get("holidays", ()), *days])),
        "extra_workdays": [each for each in calendar.get("extra_workdays", ()) if each not in days],
    }
    return Changed(change_settings(plant, {"calendar": lists}).plant, f"{_run(days)} is a holiday.")


def remove_holiday(plant: Document, data: Any) -> Changed:
    """Make some holidays ordinary days again."""
    days = parse(Holiday, data).days()
    lists = {"holidays": [day for day in plant["calendar"].get("holidays", ()) if day not in days]}
    return Changed(
        change_settings(plant, {"calendar": lists}).plant, f"{_run(days)} is no longer a holiday."
    )


def _run(days: list[str]) -> str:
    return f"{days[0]} to {days[-1]}" if days[1:] else days[0]


def _group_phrase(group: str, old: Document, new: Document) -> str:
    if group == "name":
        return f"name {new['name']}"
    return f"{group}, {what_is_new(old.get(group, {}), new.get(group, {}))}"
