"""A plant or a proposal from any kind of file. The content decides the kind, never the name."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from arcload.formats.files import read_bytes, too_large
from arcload.formats.imports import guessing
from arcload.formats.imports.accounting import no_open_work
from arcload.formats.imports.answers import Answers
from arcload.formats.imports.building import Imported, build
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.msproject import mpxj
from arcload.formats.imports.msproject.reading import draft_of
from arcload.formats.imports.msproject.xer import prepared
from arcload.formats.imports.msproject.xml import PRIMAVERA_ROOTS, parse_xml
from arcload.formats.imports.tasklist.columns.headers import header_of
from arcload.formats.imports.tasklist.reading import TableReader
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload.formats.imports.updating import Update
from arcload.formats.jsontext import load_json
from arcload.formats.kinds import JSON, SCHEDULES, TEXT, XLS, XML, ZIP, kind_of
from arcload.formats.sheets.archive import open_zip, refusing_damage
from arcload.formats.sheets.csvs import csv_sheets, is_csv
from arcload.formats.sheets.grid import Sheets, fold
from arcload.formats.sheets.ods import ods_sheets
from arcload.formats.sheets.xls import xls_sheets
from arcload.formats.sheets.xlsx import xlsx_sheets
from arcload.formats.stamp import Stamp
from arcload.formats.workbook.columns import CODE_PAGE
from arcload.formats.workbook.headers import sheet_names
from arcload.formats.workbook.layout import HEADERS
from arcload.formats.workbook.reading import plant_from, proposal_from
from arcload.model import limits
from arcload.model.faults import InputError, refusal
from arcload.model.parsing import parse_plant, parse_proposal
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.settings import Notify

Source = bytes | Path


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes millions of objects and little garbage, which takes long to look for."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Opened:
    """An input file, an upload or a folder whose format is known, ready to be parsed.

    `title` names an order that a table leaves nameless. By default it is the file's name.
    """

    def __init__(
        self, source: Source, notify: Notify, answers: Answers | None = None, title: str = ""
    ) -> None:
        self._notify = notify
        self.answers = answers or Answers()
        self._title = title or (source.resolve().stem if isinstance(source, Path) else "Imported")
        self.stamp: Stamp | None = None
        """Once it is read as a plant: the revision that it was downloaded from, if it knows."""
        self.draft: Draft | None = None
        """Once a table is read: its tasks, by the proposals where there are questions."""
        if isinstance(source, Path) and source.is_dir():
            self._data, self._kind = b"", ZIP
            self._sheets = self._csv_sheets(_csv_files_in(source))
        else:
            self._data = read_bytes(source) if isinstance(source, Path) else source
            self._kind = kind_of(self._data)
            self._sheets = self._read_sheets()

    @property
    def has_own_layout(self) -> bool:
        """Whether its sheets are those of a plant or a proposal."""
        is_laid_out = self._has("Plant") or self._has("Proposal") or self._has("Projects", "Arcs")
        return is_laid_out and self._kind != TEXT

    @cached_property
    @_without_collection()
    def table(self) -> TaskBook | None:
        """The content as a table of tasks, unless it is something else."""
        if self._sheets and not self.has_own_layout:
            return TaskBook(self._sheets, self.answers)
        return None

    @property
    def is_import(self) -> bool:
        """Whether it is another product's schedule, which has orders but is no whole plant."""
        return self._kind in SCHEDULES or self.table is not None

    @_without_collection()
    def plant(self, into: Plant | None = None) -> Plant:
        """The content as a plant. An import's orders can go `into` another."""
        if self.is_import:
            notices: list[str] = []
            return self._import(build(self._draft(notices.append)), into, notices)
        if into:
            raise refusal("", "this is a whole plant; only a table or a schedule is added to one")
        if self._has_proposal_sheets():
            raise refusal("", "this is a proposal; a plant is needed here")
        if self.answers != Answers():
            self._notify(
                "The columns and settings you gave were ignored, because they apply only to a "
                "table of tasks."
            )
        if self._sheets:
            plant, self.stamp = plant_from(self._sheets, self._notify)
            return plant
        return parse_plant(load_json(self._data))

    def proposal(self, plant: Plant | None) -> Proposal:
        """The content as a proposal, checked against the plant if one is given."""
        if self._kind in (*SCHEDULES, TEXT):
            what = "a single table" if self._kind == TEXT else "another product's schedule"
            cause = f"{what} has no range of due dates; give the proposal as a workbook or JSON"
            raise refusal("", cause)
        if self._sheets:
            return proposal_from(self._sheets, plant, self._notify)
        return parse_proposal(load_json(self._data), plant)

    def either(self) -> Plant | Proposal:
        """The content as a plant or as a proposal, whichever it looks like."""
        if self._kind == JSON:
            document = load_json(self._data)
            is_proposal = isinstance(document, dict) and "earliest_due" in document
        else:
            is_proposal = self._has_proposal_sheets()
        return self.proposal(None) if is_proposal else self.plant()

    def _draft(self, notify: Notify) -> Draft:
        if self.table:
            return self._draft_of_table(self.table, notify)
        if self._kind == mpxj.XER:
            data = prepared(self._data, self.answers.values().get(CODE_PAGE.field))
            return draft_of(mpxj.converted(data, self._kind), self._title)
        if self._kind != XML:
            return draft_of(mpxj.converted(self._data, self._kind), self._title)
        root = parse_xml(self._data)
        is_primaveras = root.tag in PRIMAVERA_ROOTS
        files = mpxj.converted(self._data, mpxj.P6_XML) if is_primaveras else [root]
        return draft_of(files, self._title)

    def _draft_of_table(self, table: TaskBook, notify: Notify) -> Draft:
        reader = TableReader(table, self._title, notify)
        try:
            draft = self.draft = reader.read()
        except InputError as error:
            questions = [each for each in reader.questions if each not in error.faults]
            raise InputError([*questions, *error.faults]) from None
        if reader.questions:
            raise InputError(reader.questions)
        return draft

    def _import(self, imported: Imported, into: Plant | None, on_reading: list[str]) -> Plant:
        update = Update(into, imported) if into else None
        plant = update.result if update else imported.plant
        notices = (
            *no_open_work(imported.draft),
            *on_reading,
            *imported.draft.omissions.notices(),
            *(update.notices() if update else ()),
            *guessing.notices(update.guesses if update else imported.guesses),
            *imported.reconciliation,
        )
        for notice in notices:
            self._notify(notice)
        return plant

    def _has(self, *sheets: str) -> bool:
        return all(sheet_names(self._sheets, name) for name in sheets)

    def _has_proposal_sheets(self) -> bool:
        return self._has("Proposal") and not self._has("Plant")

    def _read_sheets(self) -> Sheets:
        """The file's sheets, of which there are none if it is not a spreadsheet."""
        if self._kind == TEXT:
            return self._csv_sheets({self._title: self._data})
        if self._kind not in (XLS, ZIP):
            return {}
        if sheets := xls_sheets(self._data) if self._kind == XLS else self._zipped_sheets():
            return sheets
        cause = (
            "the file holds neither sheets nor CSV files; save a workbook as .xlsx, .xls or .ods"
        )
        raise refusal("", cause)

    def _zipped_sheets(self) -> Sheets:
        archive = open_zip(self._data)
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return xlsx_sheets(self._data, archive)
        if "META-INF/manifest.xml" in names:
            return ods_sheets(archive)
        with refusing_damage():
            return self._csv_sheets({name: archive.read(name) for name in names if is_csv(name)})

    def _csv_sheets(self, files: dict[str, bytes]) -> Sheets:
        page = self.answers.values().get(CODE_PAGE.field)
        return csv_sheets(files, _is_known_header, self._notify, page)


def _is_known_header(text: str) -> bool:
    return fold(text) in HEADERS or bool(header_of(text).meanings)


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
