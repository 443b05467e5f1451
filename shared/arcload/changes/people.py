"""Changes to the people employed: today's, and those that are agreed for later."""

from typing import Any

from arcload.changes.documents import Changed, find, with_row, without
from arcload.model import limits
from arcload.model.checks import check_skill
from arcload.model.faults import refusal
from arcload.model.fields import Document, Id, Input, People
from arcload.model.parsing import parse
from arcload.model.resources import AgreedChange
from arcload.model.words import people


class Headcount(Input):
    """A skill's people today."""

    skill: Id
    headcount: People
    """People employed today, with the agreed changes that are dated up to today."""


class Agreement(AgreedChange):
    """Joiners or leavers of a skill who are now settled."""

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
