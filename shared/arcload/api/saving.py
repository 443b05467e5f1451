"""A plant, a proposal, a plan or a quote as the kind of file that an extension names."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from arcload.examples.files import example_plant
from arcload.formats.exports.charts import report_workbook
from arcload.formats.exports.msproject import export_plan
from arcload.formats.files import is_pipe_or_device, make_folder, write_bytes
from arcload.formats.sheets.csvs import as_zip, csv_files
from arcload.formats.sheets.writing import as_workbook
from arcload.formats.stamp import Stamp
from arcload.formats.workbook.marks import marked
from arcload.formats.workbook.writing import input_tables
from arcload.model.faults import refusal
from arcload.model.fields import Input
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.presentation.html.rendering import as_page
from arcload.presentation.text import tables as reports
from arcload.presentation.text.table import Table, as_csv

Saved = Plant | Proposal | Plan | Quote
Writer = Callable[[Any], bytes]


def as_json(record: Saved) -> bytes:
    """The record as JSON: indented if people edit it, and compact if it is a result."""
    if isinstance(record, Input):
        text = json.dumps(record.document(), indent=2, ensure_ascii=False)
    else:
        text = record.model_dump_json()
    return text.encode() + b"\n"


def _tables(record: Saved) -> list[Table]:
    if isinstance(record, Plant | Proposal):
        return input_tables(record)
    return reports.report_tables(record)


COMMON_WRITERS: dict[str, Writer] = {
    ".json": as_json,
    ".zip": lambda record: as_zip(_tables(record)),
}
INPUT_WRITERS: dict[str, Writer] = {
    **COMMON_WRITERS,
    ".xlsx": lambda record: as_workbook(_tables(record)),
}
WRITERS: dict[type, dict[str, Writer]] = {
    Plant: INPUT_WRITERS,
    Proposal: INPUT_WRITERS,
    Plan: {
        **COMMON_WRITERS,
        ".xlsx": report_workbook,
        ".csv": lambda plan: as_csv(reports.schedule(plan)),
        ".xml": export_plan,
        ".html": as_page,
    },
    Quote: {
        **COMMON_WRITERS,
        ".xlsx": report_workbook,
        ".csv": lambda quote: as_csv(reports.options(quote)),
    },
}


def stamped(plant: Plant, stamp: Stamp, suffix: str) -> bytes:
    """A plant as a workbook or a zip that knows its revision."""
    tables = input_tables(plant, stamp)
    return as_zip(tables) if suffix == ".zip" else as_workbook(tables)


def template() -> bytes:
    """The example plant as a workbook to fill in, with what it only assumes marked."""
    plant = example_plant()
    assumed = [(name, skill.id) for skill in plant.skills for name in ("hire_cost", "layoff_cost")]
    return as_workbook([marked(table, assumed) for table in input_tables(plant)])


def writer(kind: type, suffix: str, place: str) -> Writer:
    """The writer for a class of record and an extension. A refusal names `place`."""
    model = next(each for each in WRITERS if issubclass(kind, each))
    by_suffix = WRITERS[model]
    if suffix.lower() not in by_suffix:
        suffixes = ", ".join(sorted(by_suffix))
        raise refusal(place, f"a {model.__name__.lower()} can be written as {suffixes}")
    return by_suffix[suffix.lower()]


def writer_for(kind: type, path: Path) -> Writer | None:
    """The writer for a path, or None if the path stands for a folder of CSV files."""
    if path.is_dir():
        return None
    needs_several_files = issubclass(kind, Input) and path.suffix.lower() in ("", ".csv")
    if needs_several_files and not is_pipe_or_device(path):
        return None
    return writer(kind, path.suffix or ".json", str(path))


def save(record: Saved, path: Path) -> None:
    """Write the record to one file, or to a folder of CSV files."""
    if render := writer_for(type(record), path):
        write_bytes(path, render(record))
        return
    files = csv_files(_tables(record))
    make_folder(path)
    for name, data in files.items():
        write_bytes(path / name, data)
