"""A planner's answers about a table's columns, remembered for tables with the same headers."""

from contextlib import suppress
from datetime import timedelta
from typing import Literal

from arcload.formats.loading import Opened
from arcload.formats.tasklist.answers import Answers
from arcload.formats.tasklist.workbook import TaskBook
from arcload.model.faults import InputError
from arcload.model.fields import Record
from arcload.model.settings import silent
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient

KEPT_UNUSED = timedelta(days=800)


class Mapping(Record):
    """`Answers`, as they are stored."""

    format: Literal["arcload.mapping/1"] = "arcload.mapping/1"
    columns: dict[str, str]
    settings: dict[str, str]


def table_in(file: bytes, answers: Answers | None = None, title: str = "") -> TaskBook | None:
    """The file as a table of tasks, if it is one."""
    with suppress(InputError):
        return Opened(file, silent, answers, title).table
    return None


def recall(client: ServiceClient, table: TaskBook) -> Answers:
    """What was last said of tables like this one."""
    stored = client.store.redis.getex(keys.mapping(table.digest), ex=KEPT_UNUSED)
    if not stored:
        return Answers()
    mapping = Mapping.model_validate_json(stored)
    return Answers(mapping.columns, mapping.settings)


def remember(client: ServiceClient, table: TaskBook, answers: Answers) -> None:
    """Keep answers for the next table like this one."""
    mapping = Mapping(columns=dict(answers.columns), settings=dict(answers.settings))
    client.store.redis.set(keys.mapping(table.digest), mapping.model_dump_json(), ex=KEPT_UNUSED)
