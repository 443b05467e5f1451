"""A planner's answers about a table's columns, remembered for tables with the same headers."""

from arcload.formats.imports.answers import HEADER_ROW, SHEET, Answers
from arcload.formats.imports.tasklist.workbook import TaskBook
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.records import MAPPING_KEPT_UNUSED, Mapping


def recall(client: ServiceClient, table: TaskBook) -> Answers:
    """What was last said of tables like this one, as far as it has those sheets and columns."""
    stored = client.store.redis.getex(keys.mapping(table.digest), ex=MAPPING_KEPT_UNUSED)
    answers = answers_in(stored) if stored else Answers()
    # Under another sheet or header, the columns are not those that this reading has found.
    if answers.settings.keys() & {SHEET.header, HEADER_ROW.header}:
        return answers
    columns = {name: text for name, text in answers.columns.items() if table.has(name)}
    return Answers(columns, answers.settings)


def remember(client: ServiceClient, table: TaskBook, answers: Answers) -> None:
    """Keep answers for the next table like this one."""
    client.store.redis.set(keys.mapping(table.digest), as_text(answers), ex=MAPPING_KEPT_UNUSED)


def as_text(answers: Answers) -> str:
    """Answers as they are stored, and as a form carries them."""
    return Mapping(columns=dict(answers.columns), settings=dict(answers.settings)).model_dump_json()


def answers_in(text: str | bytes) -> Answers:
    """The answers that `as_text` wrote."""
    mapping = Mapping.model_validate_json(text)
    return Answers(mapping.columns, mapping.settings)
