"""A plant or a proposal from any kind of file. The content decides the kind, never the name."""

from pathlib import Path

from arcload.formats.files import read_bytes, too_large
from arcload.formats.jsontext import load_json
from arcload.formats.msproject.reading import import_project
from arcload.formats.sheets.archive import open_zip, refusing_damage
from arcload.formats.sheets.csvs import csv_sheets, is_csv
from arcload.formats.sheets.grid import Sheets
from arcload.formats.sheets.ods import ods_sheets
from arcload.formats.sheets.xls import xls_sheets
from arcload.formats.sheets.xlsx import xlsx_sheets
from arcload.formats.stamp import Stamp
from arcload.formats.tables.headers import sheet_names
from arcload.formats.tables.layout import HEADERS
from arcload.formats.tables.reading import plant_from, proposal_from
from arcload.model import limits
from arcload.model.faults import refusal
from arcload.model.parsing import parse_plant, parse_proposal
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.settings import Notify

Source = bytes | Path

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
ZIP_SIGNATURE = b"PK"


class Opened:
    """An input file, an upload or a folder whose format is known, ready to be parsed."""

    def __init__(self, source: Source, notify: Notify) -> None:
        self._notify = notify
        self.stamp: Stamp | None = None
        """Once it is read as a plant: the revision that it was downloaded from, if it knows."""
        if isinstance(source, Path) and source.is_dir():
            self._data = b""
            self._sheets = csv_sheets(_csv_files_in(source), HEADERS, notify)
            return
        self._data = read_bytes(source) if isinstance(source, Path) else source
        self._sheets = _sheets_of(self._data, notify)
        is_named_csv = isinstance(source, Path) and source.suffix.lower() == ".csv"
        is_json = _first_character(self._data) in (b"{", b"[")
        is_single_table = is_named_csv and not self._sheets and not is_json
        if is_single_table:
            raise refusal(
                str(source), "is only one table; name the folder or the zip that holds them all"
            )

    def plant(self) -> Plant:
        """The content as a plant."""
        if self._has_proposal_sheets():
            raise refusal("", "this is a proposal; a plant is needed here")
        if self._sheets:
            plant, self.stamp = plant_from(self._sheets, self._notify)
            return plant
        if self._is_xml():
            return import_project(self._data, None, self._notify)
        return parse_plant(load_json(self._data))

    def proposal(self, plant: Plant | None) -> Proposal:
        """The content as a proposal, checked against the plant if one is given."""
        if self._is_xml():
            raise refusal(
                "",
                "an MS Project file has no range of due dates; "
                "give the proposal as a workbook or JSON",
            )
        if self._sheets:
            return proposal_from(self._sheets, plant, self._notify)
        return parse_proposal(load_json(self._data), plant)

    def either(self) -> Plant | Proposal:
        """The content as a plant or as a proposal, whichever it looks like."""
        return self.proposal(None) if self._is_proposal() else self.plant()

    def _is_xml(self) -> bool:
        return _first_character(self._data) == b"<"

    def _has_proposal_sheets(self) -> bool:
        has_plant_sheet = bool(sheet_names(self._sheets, "Plant"))
        return bool(sheet_names(self._sheets, "Proposal")) and not has_plant_sheet

    def _is_proposal(self) -> bool:
        if self._sheets:
            return self._has_proposal_sheets()
        if self._is_xml():
            return False
        document = load_json(self._data)
        return isinstance(document, dict) and "earliest_due" in document


def _first_character(data: bytes) -> bytes:
    """The first byte after any byte-order mark and white space."""
    return data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1]


def _sheets_of(data: bytes, notify: Notify) -> Sheets:
    """The file's sheets, of which there are none if it is not a spreadsheet."""
    if data.startswith(XLS_SIGNATURE):
        sheets = xls_sheets(data)
    elif data.startswith(ZIP_SIGNATURE):
        sheets = _zipped_sheets(data, notify)
    else:
        return {}
    if not sheets:
        raise refusal(
            "",
            "the file holds neither sheets nor CSV files; save a workbook as .xlsx, .xls or .ods",
        )
    return sheets


def _zipped_sheets(data: bytes, notify: Notify) -> Sheets:
    archive = open_zip(data)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return xlsx_sheets(data, archive)
    if "META-INF/manifest.xml" in names:
        return ods_sheets(archive)
    with refusing_damage():
        files = {name: archive.read(name) for name in names if is_csv(name)}
    return csv_sheets(files, HEADERS, notify)


def _csv_files_in(folder: Path) -> dict[str, bytes]:
    try:
        paths = sorted(path for path in folder.iterdir() if is_csv(path.name) and path.is_file())
        size = sum(path.stat().st_size for path in paths)
    except OSError as error:
        raise refusal(str(folder), f"cannot be read: {error.strerror}") from None
    if not paths:
        raise refusal(str(folder), "is a folder without CSV files")
    if size > limits.FILE_BYTES:
        raise too_large(str(folder))
    return {path.name: read_bytes(path) for path in paths}
