"""Writing, editing and reading workbooks in tests."""

import io

import openpyxl
import pytest

import arcload
from arcload.api.saving import writer
from arcload.formats.reading import Opened

EXAMPLE = arcload.example_plant()


def saved(record, suffix):
    """The record as the bytes of a file with that extension."""
    return writer(type(record), suffix, "")(record)


def read(data, notify=lambda notice: None):
    """The plant or the proposal in a file."""
    return Opened(data, notify).either()


def faults(data):
    """The messages with which a file is refused."""
    with pytest.raises(arcload.InputError) as caught:
        read(data)
    return [str(fault) for fault in caught.value.faults]


def edited(edit, record=EXAMPLE):
    """The record's workbook, after `edit` has changed it in openpyxl."""
    book = openpyxl.load_workbook(io.BytesIO(saved(record, ".xlsx")))
    edit(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
