"""Recognising the sheets and the columns of a layout, under the names that people give them."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import PurePosixPath

from arcload.formats.sheets.grid import Grid, Sheets, fold
from arcload.formats.sheets.header_row import find_header
from arcload.formats.workbook.columns import Layout
from arcload.model.faults import quoted
from arcload.presentation.text.table import Column, Unit

NEED_HEADER = re.compile(r"\s*(hours|material)s?[\s_]*[:(_](.+?)\s*", re.IGNORECASE | re.DOTALL)
FIRST_HEADERS = {"Task": "arc", "Order": "project"}
"""What version 1 called two columns. Beside one of these, a Task or an Order is something else."""
ALIASES = {
    "after": ("predecessor", "dependson", "dependencies", "follows"),
    "days": ("duration",),
    "due": ("duedate",),
    "@resource": ("resources", "resourcename", "trade", "skill"),
    "@hours": ("work", "hrs", "manhours"),
    "name": ("description", "taskname", "task"),
}
SHEET_ALIASES = {"Job history": "History"}


def sheet_names(sheets: Sheets, wanted: str) -> list[str]:
    """The sheets that may be the wanted one."""
    stems = {name: _stem(name) for name in sheets}
    if exact := [name for name, stem in stems.items() if fold(stem) == fold(wanted)]:
        return exact
    # An exported file may carry its workbook's name in front.
    files = [name for name in sheets if stems[name] != name]
    exported = [name for name in files if fold(stems[name].rpartition("-")[2]) == fold(wanted)]
    if not exported and wanted in SHEET_ALIASES:
        return sheet_names(sheets, SHEET_ALIASES[wanted])
    return exported


def _stem(name: str) -> str:
    file_name = PurePosixPath(name.replace("\\", "/")).name
    return re.sub(r"(?i)\.(csv|tsv|txt)$", "", file_name)


def header_of_sheet(grid: Grid, columns: Sequence[Column]) -> int | None:
    """The index of the row that names the most of these columns, or None if all are blank."""
    return find_header(grid, lambda text: match_column(text, columns))


def is_foreign(grid: Grid, layout: Layout) -> bool:
    """Whether a sheet only shares a layout's name: it lacks columns, and has mostly other ones."""
    header = header_of_sheet(grid, layout.columns)
    if header is None:
        return False
    titles = [str(cell) for cell in grid.rows[header] if str(cell).strip()]
    known = {match_column(title, layout.columns) for title in titles} - {None}
    is_complete = known.issuperset(layout.columns[: layout.required or 1])
    return not is_complete and 2 * len(known) < len(titles)


def match_column(text: str, columns: Sequence[Column]) -> Column | None:
    """The column that the text names best."""
    return next((column for _, column in _matches(text, columns)), None)


def match_header(titles: Sequence[str], columns: Sequence[Column]) -> list[Column | None]:
    """The column of each title. One that a better title has taken goes to its next meaning."""
    matches = [_matches(title, columns) for title in titles]
    best: dict[Column, int] = {}
    for rank, column in (match for own in matches for match in own):
        best[column] = min(rank, best.get(column, rank))
    return [next((each for rank, each in own if rank == best[each]), None) for own in matches]


def _matches(text: str, columns: Sequence[Column]) -> list[tuple[int, Column]]:
    """By rank: version 1's header, the field in JSON, today's header, and the aliases."""
    name = fold(text)
    found = []
    for column in columns if name else ():
        first = FIRST_HEADERS.get(column.header, fold(column.header))
        names = (first, fold(column.field), fold(column.header), *ALIASES.get(column.field, ()))
        if name in names:
            found.append((names.index(name), column))
    return sorted(found, key=lambda match: match[0])


def need_column(text: str) -> Column | None:
    """The column for a header such as "Hours: welder", whose field is then "hours:welder"."""
    match = NEED_HEADER.fullmatch(text)
    if not match:
        return None
    field = "hours" if match[1].lower() == "hours" else "materials"
    is_in_brackets = "(" in text[: match.start(2)]
    name = match[2].removesuffix(")") if is_in_brackets else match[2]
    unit: Unit = "hours" if field == "hours" else "quantity"
    return Column(single_spaced(text), "number", f"{field}:{single_spaced(name)}", unit=unit)


def single_spaced(text: str) -> str:
    """The text as a header is read: trimmed, with one space between its words."""
    return " ".join(text.split())


def suggestion(name: str, known: Sequence[str]) -> str:
    """A question that offers the nearest known name, to follow a sentence; or nothing."""
    nearest = get_close_matches(name.strip().capitalize()[:60], known, n=1, cutoff=0.75)
    return f" Is it {quoted(nearest[0])}?" if nearest else ""
