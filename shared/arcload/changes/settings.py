"""Changes to the plant's settings, and to its holidays."""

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
    """A day on which nobody works."""

    date: Day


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
        raise refusal("calendar, start", "is today; advance it, or undo the change that moved it")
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
    """Make a day a holiday, even if it was an extra workday."""
    day = str(parse(Holiday, data).date)
    calendar = plant["calendar"]
    lists = {
        "holidays": list(dict.fromkeys([*calendar.get("holidays", ()), day])),
        "extra_workdays": [each for each in calendar.get("extra_workdays", ()) if each != day],
    }
    return Changed(change_settings(plant, {"calendar": lists}).plant, f"{day} is a holiday.")


def remove_holiday(plant: Document, data: Any) -> Changed:
    """Make a holiday an ordinary day again."""
    day = str(parse(Holiday, data).date)
    lists = {"holidays": [each for each in plant["calendar"].get("holidays", ()) if each != day]}
    return Changed(change_settings(plant, {"calendar": lists}).plant, f"{day} is no holiday.")


def _group_phrase(group: str, old: Document, new: Document) -> str:
    if group == "name":
        return f"name {new['name']}"
    return f"{group}, {what_is_new(old.get(group, {}), new.get(group, {}))}"
