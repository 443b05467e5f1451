"""Changes to the people employed: today's, those that are agreed for later, and who is away."""

from typing import Any

from arcload.changes.documents import Changed, find, with_list, with_row, without
from arcload.changes.running import without_planned_pace
from arcload.model import limits
from arcload.model.checking import enforce
from arcload.model.checks import check_size, check_skill
from arcload.model.faults import refusal
from arcload.model.fields import Document, Id, Input, People
from arcload.model.parsing import parse
from arcload.model.resources import Absence, AgreedChange
from arcload.model.words import days_covered, people


class Headcount(Input):
    """A skill's people today."""

    skill: Id
    headcount: People
    """People employed today, with the agreed changes that are dated up to today."""


class Agreement(AgreedChange):
    """Joiners or leavers of a skill who are now settled."""

    skill: Id


class Leave(Absence):
    """People of a skill who are away."""

    skill: Id


def change_headcount(plant: Document, data: Any) -> Changed:
    """Set today's headcount. It stands for the agreed changes so far as well."""
    change = parse(Headcount, data)
    skill = settled(find(plant, "skills", change.skill, "skill"), plant["calendar"]["start"])
    skill = {**skill, "headcount": change.headcount}
    _check(skill, "headcount")
    summary = f"The headcount of {change.skill} is {change.headcount}."
    return Changed(with_row(plant, "skills", skill), summary)


def agree_change(plant: Document, data: Any) -> Changed:
    """Add joiners or leavers. If their date has come, they count in the headcount at once."""
    agreed = parse(Agreement, data)
    if not agreed.people:
        raise refusal("people", "should not be 0: joiners are positive, and leavers negative")
    skill = find(plant, "skills", agreed.skill, "skill")
    row = without(agreed.document(), "skill")
    skill = {**skill, "changes": [*skill.get("changes", ()), row]}
    _check(skill, "people")
    verb = "join" if agreed.people > 0 else "leave"
    summary = f"Agreed for {agreed.skill}: {people(abs(agreed.people))} to {verb} on {agreed.date}."
    return Changed(with_row(plant, "skills", settled(skill, plant["calendar"]["start"])), summary)


def add_absence(plant: Document, data: Any) -> Changed:
    """Add people who are away. Absences that overlap add up."""
    skill, row = _absence(plant, data)
    if not row["people"]:
        raise refusal("people", "should be above 0")
    return _with_absences(plant, skill, [*skill.get("absences", ()), row], row)


def change_absence(plant: Document, data: Any) -> Changed:
    """Replace a skill's absences that have this first day. No people remove them."""
    skill, row = _absence(plant, data)
    old = skill.get("absences", [])
    others = [each for each in old if each.get("from") != row.get("from")]
    if len(others) == len(old):
        first = f"from {row['from']}" if "from" in row else "without a first day"
        raise refusal("from", f"{skill['id']} has no absence {first}")
    for each in (each for each in old if each not in others):
        plant = without_planned_pace(plant, skill["id"], each)
    return _with_absences(plant, skill, [*others, row] if row["people"] else others, row)


def _absence(plant: Document, data: Any) -> tuple[Document, Document]:
    row = parse(Leave, data).document()
    return find(plant, "skills", row.pop("skill"), "skill"), row


def _with_absences(
    plant: Document, skill: Document, rows: list[Document], new: Document
) -> Changed:
    skill = with_list(skill, "absences", rows)
    _check(skill, "to")
    plant = with_row(without_planned_pace(plant, skill["id"], new), "skills", skill)
    enforce(check_size, plant)
    who = people(new["people"]) if new["people"] else "nobody"
    return Changed(plant, f"Absent from {skill['id']}: {who}{days_covered(new)}.")


def settled(skill: Document, today: str) -> Document:
    """The skill, with the agreed changes that are dated up to today made part of its headcount."""
    changes = skill.get("changes", ())
    ahead = [row for row in changes if row["date"] > today]
    employed = skill["headcount"] + sum(row["people"] for row in changes if row["date"] <= today)
    skill = {**without(skill, "changes"), "headcount": min(employed, limits.HEADCOUNT)}
    return {**skill, "changes": ahead} if ahead else skill


def _check(skill: Document, field: str) -> None:
    """The skill was sound before, so any fault lies with the event's field."""
    for _, cause in check_skill(skill):
        raise refusal(field, cause)
