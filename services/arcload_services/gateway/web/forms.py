"""What a form of the pages is made of, and how its answers are read."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple
from urllib.parse import quote, unquote

from arcload.formats.cells.words import read_workdays
from arcload.model.faults import ConflictError, Fault, refusal
from arcload.model.fields import Document

Values = dict[str, Any]
Change = tuple[str, Document]
"""An event's type and data."""


class Field(NamedTuple):
    """One input, with the value that the plant has for it."""

    name: str
    label: str
    kind: Literal["text", "number", "date", "percent", "choice", "flag", "weekdays"] = "text"
    value: Any = None
    required: bool = False
    options: Sequence[tuple[str, str]] = ()
    """For a choice: each value, with its text."""

    @property
    def key(self) -> str:
        """The input's name. A browser would alter some characters of an id."""
        return quote(self.name)

    @property
    def text(self) -> str:
        """The value as the input holds it."""
        if self.value is None or self.value is False:
            return ""
        if self.kind in ("number", "percent"):
            return f"{self.value * (100 if self.kind == 'percent' else 1):.12g}"
        if self.kind == "choice":
            return quote(self.value)
        if self.kind == "weekdays":
            return ", ".join(self.value)
        return "on" if self.kind == "flag" else " ".join(str(self.value).splitlines()).strip()

    def read(self, text: str) -> Any:
        """What was typed, as JSON has it. What is no number stays text, for the model to refuse."""
        if self.required and not text:
            raise refusal(self.label, "is required")
        if self.kind == "flag":
            return bool(text)
        if self.kind == "weekdays":
            return read_workdays(text) or text or None
        if self.kind in ("number", "percent"):
            with suppress(ValueError):
                return float(text) / (100 if self.kind == "percent" else 1)
        return (unquote(text) if self.kind == "choice" else text) or None


class Form(NamedTuple):
    """Some inputs, and the events that their answers stand for."""

    title: str
    fields: Sequence[Field]
    changes: Callable[[Values], list[Change]]
    button: str = "Save"
    edits: bool = False
    """It shows present values, and `changes` is given only those that were altered."""
    state: str = ""
    """What must still be so when it is sent, or somebody else has done the same thing."""
    has_cost: bool = False
    """Its what-if takes a purchase cost."""

    @property
    def shown(self) -> dict[str, str]:
        """What the form holds before anything is typed."""
        return {"": self.state} | {field.key: field.text for field in self.fields}

    def read(self, posted: dict[str, str], was: dict[str, str]) -> list[Change]:
        """The changes asked for, in a form that showed `was`. They overwrite nobody else's."""
        if was.get("", "") != self.state:
            raise ConflictError(
                [Fault("", "Someone else has recorded or changed that since you opened the page.")]
            )
        values = {}
        conflicts = []
        for field in self.fields:
            typed = posted.get(field.key, "").strip()
            before = was.get(field.key, "")
            if self.edits and typed == before:
                continue
            values[field.name] = field.read(typed)
            if self.edits and field.text not in (before, typed):
                now, yours = (unquote(text) or "blank" for text in (field.text, typed))
                cause = f"someone else has changed it to {now}. Save again to change it to {yours}."
                conflicts.append(Fault(field.label, cause))
        if conflicts:
            raise ConflictError(conflicts)
        if self.edits and not values:
            raise refusal("", "Change a value first.")
        return self.changes(values)

    def retyped(self, posted: dict[str, str], was: dict[str, str]) -> dict[str, str]:
        """What to show after a refusal: the planner's own edits, and otherwise today's values."""
        typed = {field.key: posted.get(field.key, "") for field in self.fields}
        return self.shown | {key: text for key, text in typed.items() if text != was.get(key, "")}


def fields_of(row: Document, *fields: Field) -> list[Field]:
    """Some fields, each with the row's value of its name."""
    return [field._replace(value=row.get(field.name, field.value)) for field in fields]


def nested(values: Values, row: Document) -> Document:
    """Values named as "group.field" in their groups, beside the row's other fields of those."""
    grouped: Document = {}
    for name, value in values.items():
        group, is_nested, field = name.partition(".")
        if is_nested:
            grouped.setdefault(group, dict(row.get(group, {})))[field] = value
        else:
            grouped[name] = value
    return grouped
