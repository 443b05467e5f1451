"""CSV files, in and out."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import islice
from pathlib import PurePosixPath

from arcload.formats.sheets.encodings import code_page, named_page, unicode_text
from arcload.formats.sheets.grid import Grid, Sheets, check_extent
from arcload.model import limits
from arcload.model.faults import quoted, refusal
from arcload.model.settings import Notify
from arcload.presentation.text.table import Table, as_csv

DELIMITERS = ";,\t|"
SAMPLE_CHARACTERS = 200_000
SAMPLE_ROWS = 50
SAMPLE_COLUMNS = 100

IsHeader = Callable[[str], bool]


def is_csv(name: str) -> bool:
    """Whether a file's name is that of a table, and not that of a hidden or a lock file."""
    path = PurePosixPath(name.replace("\\", "/"))
    is_hidden = path.name.startswith((".", "~"))
    return path.suffix.lower() in (".csv", ".tsv", ".txt") and not is_hidden


def csv_sheets(
    files: dict[str, bytes], is_header: IsHeader, notify: Notify, page: str | None = None
) -> Sheets:
    """A sheet for each file. The known headers help to tell the delimiter."""

    @cache
    def shared_code_page() -> str:
        if page:
            return named_page(page)
        # A file of plain ASCII counts too, since it may hold the setting.
        own = (data for data in files.values() if data.isascii() or unicode_text(data) is None)
        found = code_page(own, is_header)
        notify(
            f"The text is not Unicode, and was read as {found}. If names look wrong, use the "
            "setting 'Code page'."
        )
        return found

    def read(name: str) -> Grid:
        text = unicode_text(files[name])
        if text is None:
            try:
                text = files[name].decode(shared_code_page())
            except UnicodeError:
                cause = f"is neither Unicode nor {shared_code_page()}; save it as CSV UTF-8"
                raise refusal(name, cause) from None
        return _grid(name, text, is_header)

    return {name: partial(read, name) for name in files}


def _grid(name: str, text: str, is_header: IsHeader, *, is_unwrapped: bool = False) -> Grid:
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    text = text.rstrip("\x1a")
    check_extent(name, max(text.count("\n"), text.count("\r")), 1)
    delimiter = max(DELIMITERS, key=partial(_delimiter_score, text, is_header))
    # A missing closing quote takes the rest of the file into one cell. An added row shows that.
    lines = io.StringIO(f"{text}\n\0", newline="")
    # Spaces before a value may show an outline, and so they stay unless a quote follows them.
    has_spaced_quotes = re.search(rf'(?m)(^|[{delimiter}]) +"', text) is not None
    rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=has_spaced_quotes))
    if rows.pop() != ["\0"]:
        place = f"file {quoted(name)}, row {len(rows) + 1}"
        raise refusal(place, "a quote is opened and never closed")
    width = max(map(len, rows), default=0)
    # A spreadsheet that has opened a file as one column saves each line of it in quotes.
    is_wrapped = width == 1 and text.startswith('"') and any(map(rows[0][0].count, DELIMITERS))
    if is_wrapped and not is_unwrapped:
        return _grid(name, "\n".join("".join(row) for row in rows), is_header, is_unwrapped=True)
    check_extent(name, len(rows), width)
    return Grid(rows)


def _delimiter_score(text: str, is_header: IsHeader, delimiter: str) -> tuple[int, int]:
    """The number of known headers, and then of cells, in the best of the first rows."""
    lines = io.StringIO(text[:SAMPLE_CHARACTERS], newline="")
    best = (0, 0)
    for row in islice(csv.reader(lines, delimiter=delimiter), SAMPLE_ROWS):
        known = sum(map(is_header, row[:SAMPLE_COLUMNS]))
        best = max(best, (known, len(row)))
    return best


def csv_files(tables: Iterable[Table]) -> dict[str, bytes]:
    """A CSV file for each table, by file name."""
    return {f"{table.name}.csv": as_csv(table) for table in tables}


def as_zip(tables: Iterable[Table]) -> bytes:
    """A zip that holds a CSV file for each table."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in csv_files(tables).items():
            archive.writestr(name, data)
    return buffer.getvalue()
