"""What a user says about a table, where its own words leave it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.units import Week
from arcload.formats.workbook import layout
from arcload.formats.workbook.columns import DATE_ORDER, NOTATION_SETTINGS
from arcload.formats.workbook.headers import match_column
from arcload.formats.workbook.values import cell_value, read_workdays
from arcload.model.calendar import Calendar
from arcload.model.faults import InputError, quoted, refusal
from arcload.model.parsing import parse
from arcload.model.words import listed
from arcload.reports.table import Column

SHEET = Column("Sheet", "text", "@sheet")
OF_PLANT = ("name", "calendar.start", "calendar.workdays", "calendar.hours_per_shift")
SETTINGS = (
    *NOTATION_SETTINGS,
    SHEET,
    *(column for column in layout.PLANT.columns if column.field in OF_PLANT),
)


class DoubtError(InputError):
    """A table's columns cannot be told without asking."""


@dataclass(frozen=True)
class Answers:
    """A meaning for some headers, and a text for some of `SETTINGS`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    def values(self) -> dict[str, Any]:
        """The settings' values, by their fields."""
        texts = {}
        for name, text in self.settings.items():
            column = match_column(name, SETTINGS)
            if not column:
                known = listed([each.header for each in SETTINGS])
                raise refusal(f"setting {quoted(name)}", f"is unknown; there are {known}")
            texts[column] = text.strip()
        values: dict[str, Any] = {}
        for column in (each for each in SETTINGS if texts.get(each)):
            notation = Notation([texts[column]], None, values.get(DATE_ORDER.field), None)
            try:
                values[column.field] = _value(column, texts[column], notation)
            except ValueError as error:
                cause = error.faults[0].cause if isinstance(error, InputError) else str(error)
                raise refusal(f"setting {quoted(column.header)}", cause) from None
        return values


def _value(column: Column, text: str, notation: Notation) -> Any:
    value = cell_value(column, text, notation, Week())
    part, _, name = column.field.rpartition(".")
    if name == "workdays" and not (value := read_workdays(value)):
        raise ValueError("should name some days, such as mon-fri")
    if part:
        parse(Calendar, {"start": "2000-01-01", "end": "2000-01-01", name: value})
    return value
