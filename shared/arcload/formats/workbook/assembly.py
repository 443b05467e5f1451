"""Joining the rows of several sheets into one JSON document, and tracing its faults to cells."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from arcload.formats.cells.names import Ids
from arcload.formats.cells.rows import REPORTED, Row
from arcload.formats.sheets.grid import Sheets
from arcload.formats.workbook.columns import Layout
from arcload.formats.workbook.sheet_reader import SheetReader
from arcload.model.faults import Fault, InputError, Location, quoted, unknown
from arcload.model.fields import Document
from arcload.model.settings import Notify
from arcload.model.vocabulary import word_for

T = TypeVar("T")

SETTING_GROUPS = ("calendar", "policy", "discount", "escalation", "replanning", "clock")
"""The parts of a plant whose fields are on its sheet of settings, as "calendar.start"."""


class Assembler:
    """Joins rows by the ids that they name. Its faults join those of `reader`."""

    def __init__(
        self, sheets: Sheets, layouts: Sequence[Layout], required: Sequence[Layout], notify: Notify
    ) -> None:
        self.reader = SheetReader(sheets, layouts, notify)
        # For values that were moved out of their rows: by their container's identity, and key.
        self._places: dict[tuple[int, str | int], Callable[[], str]] = {}
        if missing := [layout.name for layout in required if not self.reader.has(layout)]:
            raise InputError(
                Fault("", f"there is no sheet named {quoted(name)}") for name in missing
            )

    def take_parent(self, row: Row, field: str, parents: Ids | Row) -> Row | None:
        """Take from a row the field that names its parent, and return the parent.

        Where `parents` is one row, as for the parts of a proposal, there is no such field.
        """
        if isinstance(parents, Row):
            return parents
        name = row.pop(field, None)
        if name is None:
            self.reader.add_fault(row, field, "is required")
        if not isinstance(name, str):
            return None
        try:
            parent = parents.row(name, numeric=field in row.numeric)
        except ValueError as error:
            self.reader.add_fault(row, field, str(error))
            return None
        if parent is None:
            self.reader.add_fault(row, field, unknown(word_for(field), name, list(parents)))
        return parent

    def nest(
        self, rows: Iterable[Row], parents: Ids | Row, *, by: str, under: str, blame: str = ""
    ) -> None:
        """Append each row to the list `under` of the parent that its field `by` names.

        A fault of a whole list, such as a wrong sum, is put at the field `blame` of its last row.
        """
        for row in rows:
            parent = self.take_parent(row, by, parents)
            if parent is not None:
                parent.setdefault(under, []).append(row)
                if blame:
                    self.record_place(parent, under, row, blame)

    def resolve(self, row: Row, field: str, ids: Ids) -> None:
        """Replace a name by the id that it stands for. An unknown one is left for the checks."""
        name = row.get(field)
        if not isinstance(name, str):
            return
        try:
            row[field] = ids.id(name, numeric=field in row.numeric) or name
        except ValueError as error:
            row[field] = REPORTED
            self.reader.add_fault(row, field, str(error))

    def add_amount(self, amounts: Document, name: Any, row: Row, field: str) -> None:
        """Copy a row's field into an object of names and numbers, such as an arc's hours."""
        if name in amounts:
            self.reader.add_fault(row, field, f"{quoted(name)} is given twice")
        elif isinstance(name, str):
            amounts[name] = row.get(field, REPORTED)
            self.record_place(amounts, name, row, field)

    def record_place(self, container: object, key: str | int, row: Row, field: str) -> None:
        """Record that `container[key]` came from a row's field, in case it has a fault."""
        self._places[id(container), key] = partial(row.place, field)

    def one_of(self, row: Row, fields: tuple[str, str], description: str) -> str | None:
        """The first of two fields that the row has. To have both or neither is a fault."""
        given = [field for field in fields if field in row]
        if len(given) != 1:
            self.reader.add_fault(row, fields[0], f"give either {description}")
        return given[0] if given else None

    def finish(self, document: Row, parse: Callable[[Document], T]) -> T:
        """Parse the document, or raise `InputError` with the faults of every step."""
        cell_faults = self.reader.faults
        try:
            record = parse(document)
        except InputError as error:
            reported = {fault.place for fault in cell_faults}
            placed = [
                Fault(self._place(document, fault.location), fault.cause, fault.location)
                for fault in error.faults
            ]
            new_faults = [fault for fault in placed if fault.place not in reported]
            raise InputError([*cell_faults, *new_faults]) from None
        if cell_faults:
            raise InputError(cell_faults)
        return record

    def _place(self, document: Row, location: Location) -> str:
        """The most exact place that is known on the way to a location in the document."""

        def is_table_row(value: object) -> bool:
            return isinstance(value, Row) and value is not document

        place = document.place(_setting_field(location))
        value: Any = document
        for step in location:
            if is_table_row(value):
                place = value.place("after" if step == "links" else str(step))
            if recorded := self._places.get((id(value), step)):
                place = recorded()
            try:
                value = value[step]
            except (LookupError, TypeError):
                break
        is_whole_row = is_table_row(value) and isinstance(location[-1], int)
        return value.place() if is_whole_row else place


def _setting_field(location: Location) -> str:
    """The field on the sheet of settings with which a location begins."""
    if not location:
        return ""
    steps = location[:2] if location[0] in SETTING_GROUPS else location[:1]
    return ".".join(map(str, steps))
