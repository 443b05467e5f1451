"""The forms of the plant's settings: its policy, its clock and its holidays."""

from typing import Any

from arcload.changes import types
from arcload.changes.settings import sure_policy
from arcload.model.faults import refusal
from arcload.model.fields import Document
from arcload.model.words import percent
from arcload_services.gateway.web.forms import Field, Form, nested

HOLIDAY_FIELDS = (
    Field("date", "From", "date", required=True),
    Field("to", "Through (blank: just that day)", "date"),
)


def holiday(plant: Document) -> Form:
    """Some days on which nobody works."""
    return Form("Holidays", HOLIDAY_FIELDS, lambda days: [(types.HOLIDAY_ADDED, days)], "Add them")


def no_holiday(plant: Document) -> Form:
    """Making them ordinary days again."""
    if not plant["calendar"].get("holidays"):
        raise refusal("", "There are no holidays.")
    return Form(
        "Remove holidays",
        HOLIDAY_FIELDS,
        lambda days: [(types.HOLIDAY_REMOVED, days)],
        "Remove them",
    )


def policy(plant: Document) -> Form:
    """What the plan is allowed to do."""
    return _settings(
        plant,
        "Policy",
        Field(
            "policy.stretch", "A task may be stretched to this many times its duration", "number"
        ),
        Field("policy.max_days_late", "Most days late (blank: any)", "number"),
        Field("policy.confidence", "Keep deadlines with this confidence, in %", "percent"),
        Field("policy.sure_due_dates", "Make every due date that sure too", "flag"),
        Field("policy.no_reserves", "Keep no time or people in reserve for surprises", "flag"),
        Field("replanning.frozen_days", "Frozen working days from today", "number"),
        Field("discount.incoming", "Yearly discount on income, in %", "percent"),
        Field("discount.outgoing", "Yearly discount on costs, in %", "percent"),
    )


def sure(plant: Document) -> Form:
    """Margins for every due date."""
    policy = sure_policy(plant)
    title = f"Make my due dates {percent(policy['confidence'])} sure"
    return Form(title, (), lambda _: [(types.POLICY_CHANGED, policy)])


def clock(plant: Document) -> Form:
    """The horizon, and whether today moves by itself."""
    return _settings(
        plant,
        "Time",
        Field("calendar.end", "Horizon", "date", required=True),
        Field("clock.time_zone", "Move today each morning in (such as Europe/Oslo)"),
        Field("clock.as_planned", "…taking unreported work as planned", "flag"),
    )


def _settings(plant: Document, title: str, *fields: Field) -> Form:
    def value(field: Field) -> Any:
        group, _, name = field.name.partition(".")
        return plant.get(group, {}).get(name)

    return Form(
        title,
        [field._replace(value=value(field)) for field in fields],
        lambda values: [(types.SETTINGS_CHANGED, nested(values, {}))],
        edits=True,
    )
