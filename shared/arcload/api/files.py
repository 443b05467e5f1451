"""Plants, proposals, plans and quotes as files.

The readers and writers load on first use, since most of the services need none of them.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from arcload.formats.files import read_bytes
from arcload.formats.jsontext import load_json
from arcload.model.parsing import expect, parse
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Notify, silent

if TYPE_CHECKING:
    from arcload.formats.reading import Opened

FilePath = str | PathLike[str]


def _opened(
    path: FilePath,
    notify: Notify,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, str] | None = None,
) -> "Opened":
    from arcload.formats.imports.answers import Answers
    from arcload.formats.reading import Opened

    return Opened(Path(path), notify, Answers(columns or {}, settings or {}))


def read_plant(
    path: FilePath,
    *,
    notify: Notify = silent,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, str] | None = None,
) -> Plant:
    """Read a plant from a file or a folder. The content decides the format, not the extension.

    Args:
        path: JSON, a workbook (.xlsx, .xls or .ods), or a folder or zip of CSV files. One
            table of tasks, or a file of MS Project or Primavera, becomes a new plant.
        notify: Called with a sentence for each thing that was skipped or assumed, such as an
            unknown column, and with an import's reconciliation. By default these are dropped.
        columns: For a table of tasks: the meanings of some headers, such as `{"Time": "hours"}`.
        settings: For a table of tasks: settings such as `{"Date order": "day first"}`.

    Returns:
        The plant, checked.

    Raises:
        InputError: The file cannot be read, or is not a valid plant. Its `faults` give the place
            and the cause of each error.
    """
    return _opened(path, notify, columns, settings).plant()


def read_proposal(
    path: FilePath, plant: Plant | None = None, *, notify: Notify = silent
) -> Proposal:
    """Read a proposal: a possible order, with the range of due dates that may be offered.

    Args:
        path: JSON, a workbook (.xlsx, .xls or .ods), or a folder or zip of CSV files.
        plant: If given, the proposal may use only this plant's shops, resources and materials,
            and may not have the id of one of its projects.
        notify: Called with a sentence for each thing that was skipped or assumed. By default
            these are dropped.

    Returns:
        The proposal, checked.

    Raises:
        InputError: The file cannot be read, is not a valid proposal, or does not fit the plant.
    """
    return _opened(path, notify).proposal(plant)


def import_project(
    path: FilePath,
    plant: Plant,
    *,
    notify: Notify = silent,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, str] | None = None,
) -> Plant:
    """Add a file's projects to a plant, or bring up to date those that it has already.

    Args:
        path: One table of tasks, or a file of MS Project or Primavera.
        plant: The plant to add to. It is not changed, and its calendar, shops and wages apply.
        notify: Called with a sentence for each thing that was not carried over or is still to be
            filled in, and with the reconciliation. By default these are dropped.
        columns: As for `read_plant`.
        settings: As for `read_plant`.

    Returns:
        A copy of the plant with the projects, and with any skills, machines, materials and shops
        that it lacked for them.

    Raises:
        InputError: The file cannot be read, is a whole plant, or gives an invalid one.
    """
    return _opened(path, notify, columns, settings).plant(plant)


def read_plan(path: FilePath) -> Plan:
    """Read a plan back, for instance to pass it to `plan` as `previous`.

    Args:
        path: A plan that was written as JSON.

    Returns:
        The plan.

    Raises:
        InputError: The file cannot be read, is not a plan, or needs a newer Arcload.
    """
    document = load_json(read_bytes(Path(path)))
    expect("plan", document)
    return parse(Plan, document)


def write(record: Plant | Proposal | Plan | Quote, path: FilePath) -> None:
    """Write a record in the format that the path's extension names.

    Each file is replaced in one step: if writing fails, a file that was there stays as it was.

    Args:
        record: The plant, proposal, plan or quote.
        path: Any record can be written as .json, .xlsx or .zip (of CSV files), and into an
            existing folder as CSV files. A plan can also be .html, .xml (MS Project) or .csv (its
            schedule), and a quote .csv (its options); without an extension, both are JSON. For a
            plant or a proposal, .csv or no extension makes a folder of CSV files.

    Raises:
        InputError: The record has no such format, or the file cannot be written.
    """
    from arcload.api.saving import save

    save(record, Path(path))
