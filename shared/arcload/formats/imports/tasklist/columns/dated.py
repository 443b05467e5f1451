"""Which columns of dates are the start and the finish, and which only look like them."""

from arcload.formats.imports.tasklist.columns.lengths import is_of_time
from arcload.formats.imports.tasklist.columns.lexicon import UNKNOWN
from arcload.formats.imports.tasklist.columns.matching import hint_of, is_numbered
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import LINKS

DATES = ("start", "finish", "due")


def find_nodes(sheet: Sheet) -> None:
    """In an arrow diagram, From and To are events, which a duration does not lie between."""
    start, finish, days = sheet.open("start"), sheet.open("finish"), sheet.column("days")
    if start and finish and days and not sheet.filled & LINKS and _are_events(start, finish, days):
        start.ask("could be a day number, or the node at which the task starts", "from node")
    if (tail := sheet.column("from node")) and "to node" not in sheet.meanings:
        for column in (*sheet.unread, finish):
            if column and column.index == tail.index + 1:
                column.meaning = "to node"


def _are_events(start: TableColumn, finish: TableColumn, days: TableColumn) -> bool:
    rows = zip(start.contents.values, finish.contents.values, days.contents.values, strict=True)
    gaps = [c - (b - a) for a, b, c in rows if a is not None and b is not None and c is not None]
    are_joined = {*start.contents.samples} & {*finish.contents.samples}
    are_numbers = is_numbered(start) and is_numbered(finish)
    return are_numbers and bool(are_joined) and 2 * sum(gap in (0, 1) for gap in gaps) < len(gaps)


def find_dates(sheet: Sheet) -> None:
    """With no other measure of time, two columns of dates are the starts and the finishes."""
    _check_vague_finish(sheet)
    dated = [e for e in sheet.unread if e.contents.shape == "date" and not e.header.is_aside]
    is_pair = len(dated) == 2 and not hint_of(dated[0], "due", "finish", "earliest start")
    if is_pair and not (sheet.filled & {"start", "finish"} or sheet.has_lengths):
        dated[0].meaning, dated[1].meaning = "start", "finish"
    for column in (each for each in dated if not each.meaning):
        _judge_dates(sheet, column)
    has_time = sheet.has_lengths or any(map(is_of_time, sheet.unread))
    if (due := sheet.open("due")) and "start" in sheet.filled and not has_time:
        due.meaning = "finish"


def _check_vague_finish(sheet: Sheet) -> None:
    """To is no finish without a start, and Finished may be one that is only planned."""
    finish, done = sheet.open("finish"), sheet.open("actual finish")
    if finish and "to" in finish.header.terms and "start" not in sheet.meanings:
        finish.meaning = ""
    is_alone = not sheet.filled & {"finish", "due"}
    if done and is_alone and "actual" not in done.header.terms and all(done.contents.cells):
        done.ask("could be the planned finish, or the day on which a task was finished", "finish")


def _judge_dates(sheet: Sheet, column: TableColumn) -> None:
    hint = hint_of(column, *DATES)
    free = [each for each in DATES if each not in sheet.filled]
    if hint in free and UNKNOWN in column.header.terms:
        column.meaning = hint
        return
    is_wanted = "start" in free or not sheet.has_lengths
    proposal = hint if hint in free else next(iter(free), "") * is_wanted
    column.ask("has dates; say whether they are the start, the finish or the due date", proposal)
