"""What a sheet's layout is made of. The notes are the model's own descriptions."""

import re
from dataclasses import dataclass

from pydantic import BaseModel

from arcload.model.vocabulary import word_for
from arcload.presentation.text.table import Column, Kind, Unit

ID_LISTS = ("after", "like")
"""The fields whose cells list ids, with quotes of their own where those are needed."""
WEEKDAY_LISTS = ("workdays", "weekdays")
"""The fields whose cells list days of the week."""
YES_OR_NO = ("yes", "no")
"""The choices of a column that holds true or false."""
UNITS: dict[str, Unit] = {
    r"(payment|lead|wait|notice|grace)_days|max_days_late": "calendar days",
    r".*days": "days",
    r".*hours.*": "hours",
    r".*wage": "wage",
    r"income|max_penalty|.*cost|.*_per_day|gain_per_move": "money",
    r"stretch": "ratio",
    r"quantity": "quantity",
}
"""By a field's name. The first that matches counts."""


@dataclass(frozen=True)
class Layout:
    """A sheet's name and its columns."""

    name: str
    columns: tuple[Column, ...]
    required: int
    """How many of the first columns a sheet must have."""
    are_settings: bool = False
    """The columns run down the sheet, each with one value."""
    has_needs: bool = False
    """It may have any number of columns such as "Hours: welder"."""


def field_column(
    model: type[BaseModel],
    field: str,
    kind: Kind = "number",
    header: str = "",
    *,
    choices: tuple[str, ...] = (),
    source: str = "",
    hint: str = "",
    unit: Unit = "",
) -> Column:
    """The column of a model's field. A dot in `field` leads through a part of the plant.

    `hint` is added to the note, for what is true only of a sheet.
    """
    name = field.rpartition(".")[2]
    info = model.model_fields["from_" if name == "from" else name]
    note = info.description or ""
    has_plain_default = isinstance(info.default, int | float | str)
    if has_plain_default and "Blank" not in note:
        default = "no" if info.default is False else info.default
        note += f" Blank: {default}."
    note = f"{note} {hint}".strip()
    header = header or name.replace("_", " ").capitalize()
    unit = unit or next((UNITS[each] for each in UNITS if re.fullmatch(each, name)), "")
    return Column(header, kind, field, note, choices, source, unit)


def weekdays_column(model: type[BaseModel], field: str) -> Column:
    """The column of a field that lists days of the week."""
    return field_column(model, field, "text", hint="Such as fri, or mon-thu.")


def owner_column(field: str) -> Column:
    """The column that names a row of another sheet, to which this row belongs."""
    noun = word_for(field)
    note = f"The {noun} that this row belongs to."
    return Column(noun.capitalize(), "id", field, note, source=f"{field.capitalize()}s")


RESOURCE_AND_HOURS = (
    Column("Resource", "id", "@resource"),
    Column("Hours", "number", "@hours", unit="hours"),
)
"""A pair that may stand in place of the columns such as "Hours: welder"."""
SETTING_COLUMNS = (
    Column("Setting", "text", "setting", "Leave these names as they are."),
    Column("Value", "text", "value", "A blank takes the default."),
    Column("Meaning", "text", "meaning", "For your information. Arcload does not read it."),
)
DECIMAL_MARK = Column(
    "Decimal mark",
    "choice",
    "@decimal",
    "Only needed where a number such as 1,250 is unclear.",
    choices=("point", "comma"),
)
DATE_ORDER = Column(
    "Date order",
    "choice",
    "@dates",
    "Only needed where a date such as 03/04/2027 is unclear.",
    choices=("day first", "month first"),
)
CODE_PAGE = Column(
    "Code page",
    "text",
    "@page",
    "Only needed for CSV files whose accents come out wrong. For example, 1250.",
)
NOTATION_SETTINGS = (DECIMAL_MARK, DATE_ORDER, CODE_PAGE)
"""They say how to read the cells, and are no part of the plant or the proposal."""
