"""What is left when the headers have spoken: a column is taken by its cells, asked, or left out."""

from itertools import groupby

from arcload.formats.imports.tasklist.columns.dated import find_dates, find_nodes
from arcload.formats.imports.tasklist.columns.headers import Header
from arcload.formats.imports.tasklist.columns.lengths import (
    MANY_HOURS,
    check_quantity,
    check_units,
    find_three_points,
    is_of_time,
    judge_time,
)
from arcload.formats.imports.tasklist.columns.lexicon import STATUSES, UNKNOWN
from arcload.formats.imports.tasklist.columns.matching import hint_of, is_position
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS, MONEY_TERMS, PROGRESS
from arcload.model.faults import quoted

PEOPLE_TERMS = {"labor", "resource", "crew", "machine"}
NO_TRADE_TERMS = {"quantity", "actual", "aside", "id", "percent", "priority", *MONEY_TERMS}
PROGRESS_TERMS = {"progress", "complete", "completion"}
NO_PROGRESS_TERMS = {"planned", "target", "quantity", "unit", "remaining"}


def judge_the_rest(sheet: Sheet) -> None:
    """Go through the columns that no header has settled."""
    _find_hours_of_trades(sheet)
    find_three_points(sheet)
    find_nodes(sheet)
    find_dates(sheet)
    for column in sheet.columns:
        if column.header.terms == {"name"} and not (column.meaning or column.is_answered):
            column.header, column.is_understood = Header(), False  # It may be a person's.
    for column in sheet.unread:
        if not column.header.is_aside:
            _judge(sheet, column)
    _find_crews(sheet)
    check_quantity(sheet)
    check_units(sheet)
    _check_cost(sheet)


def drop_needless(sheet: Sheet) -> None:
    """On a sheet of tasks, some columns are of use only beside others, or only without them."""
    is_needless = {
        "quantity": "hours each" not in sheet.meanings,
        "successor": "predecessors" in sheet.filled,
        "best days": "days" not in sheet.filled,
        "worst days": "days" not in sheet.filled,
    }
    for column in (each for each in sheet.columns if is_needless.get(each.meaning)):
        column.meaning = ""


def _find_hours_of_trades(sheet: Sheet) -> None:
    """Beside a column of resources, Welder hours would be hours twice over."""
    trades = [each for each in sheet.unread if each.header.trade and each.contents.shape != "text"]
    if not sheet.filled & {"resource", "machine"}:
        for column in trades:
            column.meaning = "hours of this trade"
    elif len(trades) > 1 and not sheet.filled & LENGTHS - {"days"}:
        for column in trades:
            column.ask(
                "could be a trade's hours, in addition to the row's resource", "hours of this trade"
            )


def _judge(sheet: Sheet, column: TableColumn) -> None:
    terms, contents = column.header.terms, column.contents
    if contents.shape == "text":
        _judge_text(sheet, column)
    elif terms & MONEY_TERMS or contents.shape in ("date", "span"):
        return
    elif is_position(column):
        if "start" not in sheet.filled:
            column.ask("could be when each task starts, or how long it takes", "start")
    elif is_of_time(column):
        judge_time(sheet, column)
    elif hint := hint_of(column, "start", "finish", "due"):
        if hint not in sheet.filled:
            column.ask(f"could be the {hint}, given as a day number", hint)
    elif "chance" in terms and "order" in sheet.filled:
        column.ask("could be the probability of winning a tender", "win probability")
    elif "people" in terms or (terms & PEOPLE_TERMS and "id" not in terms):
        column.ask("could be a number of people", "" if "people" in sheet.meanings else "people")
    elif "percent complete" not in sheet.filled:
        _judge_progress(sheet, column)


def _judge_text(sheet: Sheet, column: TableColumn) -> None:
    header, contents = column.header, column.contents
    hint = hint_of(column, "resource", "machine")
    if contents.are_in(STATUSES, 0.5) and not sheet.filled & PROGRESS:
        column.ask("could be the status, which says what has begun or is finished", "status")
    elif sheet.filled & {"resource", "machine"}:
        return
    elif hint and len(header.terms - {UNKNOWN, "planned", "target"}) == 1:
        column.meaning = hint
    elif hint or (header.is_unknown and contents.has_few_names):
        names = ", ".join(map(quoted, list(dict.fromkeys(contents.samples))[:3]))
        column.ask(f"has names such as {names}; say whether they do the work", hint or "resource")


def _judge_progress(sheet: Sheet, column: TableColumn) -> None:
    terms, numbers = column.header.terms, column.contents.numbers
    if not numbers or min(numbers) < 0 or max(numbers) > 100:
        return
    has_range = max(numbers) == 100 or (max(numbers) == 1 and len({*numbers}) > 2)
    is_share = column.contents.shape == "percent" or "percent" in terms
    looks_so = (
        is_share or (has_range and column.header.is_unknown)
    ) and not sheet.filled & PROGRESS
    proposal = "" if terms & NO_PROGRESS_TERMS else "percent complete"
    if terms & PROGRESS_TERMS and proposal:
        column.meaning = proposal
    elif terms & PROGRESS_TERMS or looks_so:
        column.ask("could be the percent complete", proposal)


def _find_crews(sheet: Sheet) -> None:
    """Several columns of numbers with gaps, under words that could be trades."""
    if not sheet.has_lengths or sheet.filled & {"resource", "people", "hours of this trade"}:
        return
    unread = {each for each in sheet.unread if each.contents.shape == "number"}

    def could_be_trade(column: TableColumn) -> bool:
        is_word = sum(map(str.isalpha, column.title)) > 3
        return is_word and column in unread and not column.header.terms & NO_TRADE_TERMS

    for is_trade, group in groupby(sheet.columns, could_be_trade):
        columns = list(group)
        if is_trade and len(columns) > 1 and any(not all(e.contents.values) for e in columns):
            are_people = max(max(each.contents.numbers) for each in columns) <= MANY_HOURS
            meaning = "people of this trade" if are_people else "hours of this trade"
            for column in columns:
                column.ask("could each be a trade, with its people or its hours", meaning)


def _check_cost(sheet: Sheet) -> None:
    """An amount that each order repeats on all of its rows is the order's, and no task's."""
    cost, order = sheet.open("cost"), sheet.column("order")
    if not (cost and order and all(cost.contents.cells)):
        return
    orders, amounts = order.contents.cells, cost.contents.cells
    goes_with_order = len(set(zip(orders, amounts, strict=True))) == len(set(orders))
    if goes_with_order and len(set(amounts)) > 1 and 2 * len(set(orders)) <= len(orders):
        cost.ask(
            "is the same on all of an order's rows; say whether it is the price or each "
            "task's cost",
            "" if "price" in sheet.meanings else "price",
        )
