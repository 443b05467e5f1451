"""What is left when the headers have spoken: a column is taken by its cells, asked, or left out."""

from itertools import groupby

from arcload.formats.cells.units import SHORT_UNITS, UNITS, has_unit
from arcload.formats.imports.tasklist.columns import Sheet, TableColumn
from arcload.formats.imports.tasklist.contents import MOST
from arcload.formats.imports.tasklist.dates import numbered_unit
from arcload.formats.imports.tasklist.headers import QUALIFIERS, Header
from arcload.formats.imports.tasklist.lexicon import STATUSES, UNKNOWN, tokens_of
from arcload.formats.imports.tasklist.matching import (
    bears_out,
    is_numbered,
    is_position,
    says_the_same,
)
from arcload.formats.imports.tasklist.vocabulary import LENGTHS, LINKS, MEANINGS, PROGRESS, VAGUE
from arcload.model.faults import quoted

TIME_TERMS = {"time", "estimate", "duration", "days", "hours", "effort", "wait", "setup", "run"}
OF_LENGTH = TIME_TERMS - {"wait"} | {
    *QUALIFIERS,
    UNKNOWN,
    "task",
    "operation",
    "job",
    "work",
    "date",
}
"""Any other word makes a length of time that of something else, such as a wait or what is left."""
PEOPLE_TERMS = {"people", "labor", "resource", "crew", "machine"}
MONEY_TERMS = {"cost", "price", "rate", "wage", "budget", "value", "penalty"}
THREE_POINTS = (["a", "m", "b"], ["o", "m", "p"], ["to", "tm", "tp"], ["a", "m", "p"])
MANY_DAYS = 45
MANY_HOURS = 12
"""A task or an operation that usually takes more, with no unit, may well be in minutes."""


def judge_the_rest(sheet: Sheet) -> None:
    """Go through the columns that no header has settled."""
    _find_trades(sheet)
    _find_three_points(sheet)
    _find_nodes(sheet)
    _check_vague(sheet)
    _find_dates(sheet)
    for column in sheet.unread:
        if not column.header.is_aside:
            _judge(sheet, column)
    _find_crews(sheet)
    _find_some_length(sheet)
    _drop_needless(sheet)
    _check_units(sheet)


def _hint(column: TableColumn, *meanings: str) -> str:
    """The likeliest of some meanings that a part of the header and the cells agree on."""
    hints = (each for each in column.header.hints if each in meanings)
    return next((each for each in hints if bears_out(column, VAGUE - 1, each)), "")


def _find_trades(sheet: Sheet) -> None:
    """Beside a column of resources, Welder hours would be hours twice over."""
    trades = [each for each in sheet.unread if each.header.trade and each.contents.shape != "text"]
    if not sheet.filled & {"resource", "machine"}:
        for column in trades:
            column.meaning = "hours of this trade"
    elif len(trades) > 1 and not sheet.filled & LENGTHS - {"days"}:
        for column in trades:
            column.ask(
                "could be the hours of this trade, beside the row's resource", "hours of this trade"
            )


def _find_three_points(sheet: Sheet) -> None:
    """The optimistic, the likeliest and the pessimistic length, as PERT's textbooks head them."""
    columns = sheet.columns
    for three in zip(columns, columns[1:], columns[2:], strict=False):
        is_free = not any(each.is_answered for each in three)
        is_named = [each.title.casefold() for each in three] in THREE_POINTS
        if is_free and is_named and "days" not in sheet.filled:
            for column, meaning in zip(three, ("best days", "days", "worst days"), strict=True):
                column.meaning, column.unit = meaning, ""


def _find_nodes(sheet: Sheet) -> None:
    """In an arrow diagram, From and To are events, which a duration does not lie between."""
    start, finish, days = map(sheet.column, ("start", "finish", "days"))
    if (tail := sheet.column("from node")) and "to node" not in sheet.meanings:
        heads = (each for each in (*sheet.unread, finish) if each and not each.is_answered)
        for column in (each for each in heads if each.index == tail.index + 1):
            column.meaning = "to node"
    if not (start and finish and days and is_numbered(start) and is_numbered(finish)):
        return
    rows = zip(start.contents.values, finish.contents.values, days.contents.values, strict=True)
    gaps = [c - (b - a) for a, b, c in rows if a is not None and b is not None and c is not None]
    fitting = sum(gap in (0, 1) for gap in gaps)
    is_open = not (start.is_answered or finish.is_answered or sheet.filled & LINKS)
    if (
        is_open
        and 2 * fitting < len(gaps)
        and {*start.contents.samples} & {*finish.contents.samples}
    ):
        start.ask("could be the number of a day, or the event that the task leaves", "from node")
        finish.meaning = "to node"


def _check_vague(sheet: Sheet) -> None:
    """Some headers have two usual meanings, between which the other columns decide."""
    finish, done = sheet.column("finish"), sheet.column("actual finish")
    if (
        finish
        and "to" in finish.header.terms
        and "start" not in sheet.meanings
        and not finish.is_answered
    ):
        finish.meaning = ""
    is_bare = done and "actual" not in done.header.terms and not done.is_answered
    if done and is_bare and all(done.contents.cells) and not sheet.filled & {"finish", "due"}:
        done.ask(
            "could be the planned finish, or the day on which each task was finished", "finish"
        )
    for column in sheet.columns:
        if column.header.terms == {"name"} and not (column.meaning or column.is_answered):
            column.header, column.is_understood = Header(), False  # It may be a person's.


def _find_dates(sheet: Sheet) -> None:
    dated = [each for each in sheet.unread if each.contents.shape == "date"]
    dated = [each for each in dated if not each.header.is_aside]
    is_pair = len(dated) == 2 and not _hint(dated[0], "due", "finish", "earliest start")
    if is_pair and not (sheet.filled & {"start", "finish"} or sheet.has_lengths):
        dated[0].meaning, dated[1].meaning = "start", "finish"
        return
    for column in dated:
        hint = _hint(column, "start", "finish", "due")
        free = [
            each for each in (hint, "start", "finish", "due") if each and each not in sheet.filled
        ]
        if hint in free and column.header.terms & {UNKNOWN}:
            column.meaning = hint
        else:
            proposal = (
                free[0]
                if free and (hint in free or free[0] == "start" or not sheet.has_lengths)
                else ""
            )
            column.ask("has dates; say if they are the start, the finish or the due date", proposal)
    due = sheet.column("due")
    has_time = sheet.has_lengths or any(each.header.terms & TIME_TERMS for each in sheet.unread)
    if due and not (due.is_answered or has_time) and "start" in sheet.filled:
        due.meaning = "finish"


def _judge(sheet: Sheet, column: TableColumn) -> None:
    terms, contents = column.header.terms, column.contents
    if contents.shape == "text":
        _judge_text(sheet, column)
    elif terms & MONEY_TERMS or contents.shape in ("date", "span"):
        return
    elif is_position(column):
        if "start" not in sheet.filled:
            column.ask("could be when each task starts, or how long it takes", "start")
    elif contents.shape == "duration" or terms & TIME_TERMS:
        _judge_time(sheet, column)
    elif hint := _hint(column, "start", "finish", "due"):
        if hint not in sheet.filled:
            column.ask(f"could be the {hint}, as the number of a day", hint)
    elif "chance" in terms and "order" in sheet.filled:
        column.ask("could be the probability of winning a tender", "win probability")
    elif "people" in terms or (terms & PEOPLE_TERMS and "id" not in terms):
        is_first = "people" not in sheet.meanings
        column.ask("could be a number of people", "people" if is_first else "")
    elif "percent complete" not in sheet.filled:
        _judge_progress(sheet, column)


def _judge_text(sheet: Sheet, column: TableColumn) -> None:
    header = column.header
    if column.contents.are_in(STATUSES, 0.5) and not sheet.filled & PROGRESS:
        column.ask("could be the status, which says what has begun or is finished", "status")
        return
    if sheet.filled & {"resource", "machine"}:
        return
    hint = _hint(column, "resource", "machine")
    if hint and len(header.terms - {UNKNOWN, "planned", "target"}) == 1:
        column.meaning = hint
    elif hint or (header.is_unknown and column.contents.has_few_names):
        names = ", ".join(map(quoted, list(dict.fromkeys(column.contents.samples))[:3]))
        column.ask(
            f"has names such as {names}; say if they are who does the work", hint or "resource"
        )


def _judge_time(sheet: Sheet, column: TableColumn) -> None:
    """It is taken only if it is the table's one measure of time, and has a unit."""
    read = [each for each in sheet.columns if each.kind in ("days", "hours")]
    terms = column.header.terms
    is_mean = sheet.filled >= {"best days", "days", "worst days"} and terms <= {"planned", "time"}
    if is_mean or any(says_the_same(each, column) for each in read):
        return
    unit = column.unit or _unit_in_cells(column)
    is_days = "duration" in terms or (not unit and not sheet.filled & {"machine", "days"})
    meaning = "days" if is_days or (unit and unit not in SHORT_UNITS) else "hours"
    rivals = [
        each
        for each in sheet.unread
        if each.header.terms & TIME_TERMS
        and not each.header.is_aside
        and each.contents.shape != "text"
    ]
    is_alone = rivals in ([], [column]) and not sheet.has_lengths
    is_told = unit or "duration" in terms or sheet.filled >= {"best days", "worst days"}
    is_other = terms - OF_LENGTH
    if is_alone and is_told and not is_other:
        column.meaning = meaning
    elif hint := _hint(column, "set-up hours", "hours each"):
        column.ask(f"could be the {hint}", hint)
    elif meaning in sheet.filled or is_other:
        column.ask("is a length of time; say if it is a part of the task's days or hours", "")
    else:
        is_seconds = all(value % 900 == 0 for value in column.contents.numbers) and not unit
        proposal = ("hours", "seconds") if is_seconds and column.contents.usual else (meaning, "")
        column.ask("could be the days or the hours; say which", *proposal)


def _unit_in_cells(column: TableColumn) -> str:
    words = (word for cell in column.contents.samples for word in tokens_of(cell))
    units = {UNITS[word] for word in words if word in UNITS}
    has_clock = any(":" in cell for cell in column.contents.samples)
    return next(iter(units - {*SHORT_UNITS}), "hours" if units or has_clock else "")


def _judge_progress(sheet: Sheet, column: TableColumn) -> None:
    numbers = column.contents.numbers
    if not numbers or min(numbers) < 0 or max(numbers) > 100:
        return
    if column.header.terms & {"progress", "complete", "completion"}:
        if column.header.terms & {"planned", "target", "quantity", "unit"}:
            column.ask("could be the percent complete", "")
        else:
            column.meaning = "percent complete"
        return
    has_range = max(numbers) == 100 or (max(numbers) == 1 and len({*numbers}) > 2)
    is_share = column.contents.shape == "percent" or "percent" in column.header.terms
    if (is_share or (has_range and column.header.is_unknown)) and not sheet.filled & PROGRESS:
        column.ask("could be the percent complete", "percent complete")


def _find_crews(sheet: Sheet) -> None:
    """Several columns of small numbers with gaps, under words that could be trades."""
    if not sheet.has_lengths or sheet.filled & {"resource", "people", "hours of this trade"}:
        return
    unread = sheet.unread

    def could_be_trade(column: TableColumn) -> bool:
        is_named = sum(map(str.isalpha, column.title)) > 3 and column in unread
        is_open = (
            column.header.terms & {UNKNOWN, "owner", "manager"}
            and "actual" not in column.header.terms
        )
        return bool(is_named and is_open) and column.contents.shape == "number"

    for is_trade, group in groupby(sheet.columns, could_be_trade):
        columns = list(group)
        has_gaps = any(not all(each.contents.values) for each in columns)
        if is_trade and len(columns) > 1 and has_gaps:
            are_people = max(max(each.contents.numbers) for each in columns) <= MANY_HOURS
            meaning = "people of this trade" if are_people else "hours of this trade"
            for column in columns:
                column.ask("could each be a trade, with its people or its hours", meaning)


def _find_some_length(sheet: Sheet) -> None:
    """Where nothing says how long the work is, propose the likeliest column."""
    if sheet.has_lengths:
        return
    figures = [each for each in sheet.unread if each.contents.shape in ("number", "duration")]
    figures = [each for each in figures if not each.header.terms & {*MONEY_TERMS, "id"}]
    figures += [each for each in sheet.columns if each.meaning in ("worst days", "best days")][::-1]
    open_columns = [each for each in sheet.columns if not each.is_answered]
    dated = [each for each in open_columns if each.contents.shape == "date" and each.meaning]
    if figures := [each for each in figures if not each.is_answered]:
        column = max(figures, key=lambda each: bool(each.header.terms & TIME_TERMS))
        meaning = "hours" if column.unit in SHORT_UNITS else "days"
        column.ask("could be the days or the hours, which no other column gives", meaning)
    elif len(dated) > 1:
        dated[0].ask("could be the start, since no column gives the days or the hours", "start")
        dated[1].meaning = "finish"


def _drop_needless(sheet: Sheet) -> None:
    """Successors repeat the predecessors, and a quantity only serves hours for each piece."""
    needless = {"quantity"} if "hours each" not in sheet.meanings else set()
    if sheet.has_lengths and "predecessors" in sheet.filled:
        needless.add("successor")
    if "days" not in sheet.filled:
        needless |= {"best days", "worst days"}
    hours, quantity = sheet.column("hours"), sheet.column("quantity")
    is_routing = "set-up hours" in sheet.meanings or (hours and "run" in hours.header.terms)
    is_open = is_routing and "quantity" in needless and hours and not hours.is_answered
    if hours and quantity and is_open and {*quantity.contents.samples} - {"1"}:
        doubt = f"could be the hours in all, or the hours each of {quoted(quantity.title)}"
        hours.ask(doubt, "hours")
    for column in sheet.columns:
        if column.meaning in needless:
            column.meaning = ""


def _check_units(sheet: Sheet) -> None:
    for column in (each for each in sheet.columns if not (each.is_answered or each.doubt)):
        remark = column.header.remark
        if remark and column.kind in ("days", "hours", "money"):
            doubt = (
                f"{quoted(remark)} is no unit that is known; say if it is plain {column.meaning}"
            )
            column.ask(doubt, column.meaning)
        elif column.meaning in LENGTHS and _has_no_unit(sheet, column):
            _check_bare_length(sheet, column)
    _share_unit_of_numbered(sheet)


def _has_no_unit(sheet: Sheet, column: TableColumn) -> bool:
    has_own = any(map(has_unit, column.contents.samples))
    return not (column.unit or has_own or "time unit" in sheet.meanings)


def _check_bare_length(sheet: Sheet, column: TableColumn) -> None:
    days = sheet.column("days")
    is_operation = column.header.terms & {"run", "setup", "each", "operation"}
    is_on_machine = column is days and "machine" in sheet.filled
    is_alone = (column is days or not days) and not sheet.filled >= {"start", "finish"}
    are_round = all(value % 5 == 0 for value in column.contents.numbers)
    is_like_minutes = are_round and column.contents.usual >= MANY_DAYS and not sheet.filled & LINKS
    is_large = (
        is_like_minutes
        if column is days and not is_on_machine
        else column.contents.usual > MANY_HOURS
    )
    if (is_operation or column is days) and is_alone and is_large:
        meaning = "hours" if column is days else column.meaning
        column.ask("has no unit; say if it is in hours, minutes or days", meaning, "minutes")
    elif (
        is_operation
        and is_alone
        and any(e.kind == "date" and is_numbered(e) for e in sheet.columns)
    ):
        column.ask("has no unit, and nor have the dates; say if it is in hours or days", "days")
    elif is_alone and column.header.terms >= {"task", "time"} and "machine" not in sheet.filled:
        column.ask("could be the days or the hours; say which", "days")
    elif days and column.header.terms == {"labor"}:
        column.ask(
            "could be the hours, or the number of people",
            "people" if column.contents.usual <= MANY_HOURS else "hours",
        )
    elif days and "effort" in column.header.terms:
        pairs = [
            (a, b)
            for a, b in zip(column.contents.values, days.contents.values, strict=True)
            if a and b
        ]
        if pairs and sum(a <= 2 * b for a, b in pairs) >= MOST * len(pairs):
            column.ask(
                "has no unit, and is small beside the days; say if it is in hours", "hours", "days"
            )


def _share_unit_of_numbered(sheet: Sheet) -> None:
    """Beside a start in week 3, a duration of 2 is in weeks too, and the other way round."""
    numbered = [each for each in sheet.columns if each.kind == "date" and is_numbered(each)]
    lengths = [each for each in sheet.columns if each.meaning in ("days", "hours")]
    for column in numbered:
        column.unit = column.unit or numbered_unit(column.contents.samples[0]) or ""
    units = [each.unit for each in numbered if each.unit]
    lengths.sort(key=lambda each: each.meaning)
    for column in numbered:
        own = lengths and (lengths[0].unit or MEANINGS[lengths[0].meaning].kind)
        is_beside_work = (
            bool(lengths) and lengths[0].kind == "hours" and "machine" not in sheet.filled
        )
        column.unit = column.unit or next(iter(units), "days" if is_beside_work or not own else own)
    if units and lengths and lengths[0].meaning == "days" and not lengths[0].unit:
        lengths[0].unit = units[0]
