"""A planner's answers about a table's columns, remembered for tables with the same headers."""

from contextlib import suppress

from arcload.formats.imports.tasklist.answers import Answers
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload.formats.loading import Opened
from arcload.model.faults import InputError
from arcload.model.settings import silent
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.records import MAPPING_KEPT_UNUSED, Mapping


def table_in(file: bytes, answers: Answers | None = None, title: str = "") -> TaskBook | None:
    """The file as a table of tasks, if it is one."""
    with suppress(InputError):
        return Opened(file, silent, answers, title).table
    return None


def recall(client: ServiceClient, table: TaskBook) -> Answers:
    """What was last said of tables like this one."""
    stored = client.store.redis.getex(keys.mapping(table.digest), ex=MAPPING_KEPT_UNUSED)
    if not stored:
        return Answers()
    mapping = Mapping.model_validate_json(stored)
    return Answers(mapping.columns, mapping.settings)


def remember(client: ServiceClient, table: TaskBook, answers: Answers) -> None:
    """Keep answers for the next table like this one."""
    mapping = Mapping(columns=dict(answers.columns), settings=dict(answers.settings))
    client.store.redis.set(
        keys.mapping(table.digest), mapping.model_dump_json(), ex=MAPPING_KEPT_UNUSED
    )
