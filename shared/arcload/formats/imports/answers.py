"""The questions that a file leaves open, and a user's answers to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.units import Week
from arcload.formats.cells.words import read_workdays
from arcload.formats.workbook import layout
from arcload.formats.workbook.columns import DATE_ORDER, NOTATION_SETTINGS
from arcload.formats.workbook.headers import match_column
from arcload.formats.workbook.values import cell_value
from arcload.model.calendar import Calendar
from arcload.model.faults import Fault, InputError, quoted, refusal
from arcload.model.parsing import parse
from arcload.model.words import listed
from arcload.presentation.text.table import Column

SHEET = Column("Sheet", "text", "@sheet")
HEADER_ROW = Column("Header row", "number", "@header")
DOUBTFUL_ROWS = Column("Doubtful rows", "choice", "@rows", choices=("summaries", "tasks"))
UNKNOWN_LINKS = Column("Unknown links", "choice", "@unknown", choices=("leave out", "refuse"))
REPEATED_IDS = Column("Repeated ids", "choice", "@ids", choices=("number them", "refuse"))
PROGRESS_BY = Column("Progress by", "choice", "@done", choices=("percent complete", "actual dates"))
WITHOUT_LINKS = Column("Without links", "choice", "@order", choices=("in sequence", "side by side"))
ON_DEMAND = (DOUBTFUL_ROWS, UNKNOWN_LINKS, REPEATED_IDS, PROGRESS_BY)
"""The settings that only a file which raises their question has a use for."""
OF_PLANT = ("name", "calendar.start", "calendar.workdays", "calendar.hours_per_shift")
SETTINGS = (
    *NOTATION_SETTINGS,
    *(SHEET, HEADER_ROW, WITHOUT_LINKS, *ON_DEMAND),
    *(column for column in layout.PLANT.columns if column.field in OF_PLANT),
)


@dataclass(frozen=True)
class Question(Fault):
    """Something that has to be asked. Its cause is the doubt, followed by the likeliest answer."""

    doubt: str = ""
    kind: Literal["column", "setting"] = "column"
    name: str = ""
    """Under which the answer is given."""
    proposal: str = ""
    choices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, place: str, doubt: str, name: str, proposal: str, choices: tuple[str, ...] = ()
    ) -> "Question":
        """One about a column or a sheet."""
        cause = f"{doubt}{'.' * (doubt[-1] != '?')} The most likely answer is {name}={proposal}"
        return cls(place, cause, (), doubt, "column", name, proposal, choices)

    @classmethod
    def about(cls, setting: Column, place: str, doubt: str, proposal: str) -> "Question":
        """One that a setting answers."""
        question = cls.of(place, doubt, setting.header, proposal, setting.choices)
        return replace(question, kind="setting")


def questions_of(error: InputError) -> list[Question]:
    """Those of an error's faults that an answer would settle."""
    return [fault for fault in error.faults if isinstance(fault, Question)]


@dataclass(frozen=True)
class Answers:
    """A meaning for some columns or sheets, and a text for some of `SETTINGS`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    def plus(self, question: Question, answer: str) -> "Answers":
        """These, and one more."""
        new = {question.name: answer}
        if question.kind == "column":
            return Answers({**self.columns, **new}, self.settings)
        return Answers(self.columns, {**self.settings, **new})

    def values(self) -> dict[str, Any]:
        """The settings' values, by their fields."""
        texts = {}
        for name, text in self.settings.items():
            column = match_column(name, SETTINGS)
            if not column:
                known = listed([each.header for each in SETTINGS])
                raise refusal(f"setting {quoted(name)}", f"is unknown; the choices are {known}")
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
