"""Plants, proposals, plans and quotes as files."""

import json
from os import PathLike
from pathlib import Path

from arcload.formats.files import read_bytes, write_bytes
from arcload.formats.jsontext import load_json
from arcload.model.fields import Input
from arcload.model.parsing import parse, parse_plant, parse_proposal
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote

FilePath = str | PathLike[str]


def read_plant(path: FilePath) -> Plant:
    """Read a plant. Raises `InputError` with every fault in it."""
    return parse_plant(load_json(read_bytes(Path(path))))


def read_proposal(path: FilePath, plant: Plant | None = None) -> Proposal:
    """Read a proposal, and check it against the plant if one is given."""
    return parse_proposal(load_json(read_bytes(Path(path))), plant)


def read_plan(path: FilePath) -> Plan:
    """Read a plan that was written as JSON."""
    return parse(Plan, load_json(read_bytes(Path(path))))


def as_json(record: Plant | Proposal | Plan | Quote) -> bytes:
    if isinstance(record, Input):
        return json.dumps(record.document(), indent=2, ensure_ascii=False).encode() + b"\n"
    return record.model_dump_json().encode() + b"\n"


def write(record: Plant | Proposal | Plan | Quote, path: FilePath) -> None:
    """Write a file. If that fails, a file that was already there stays as it was."""
    write_bytes(Path(path), as_json(record))
