"""Which columns say how long the work is, and in what unit."""

from itertools import chain

from arcload.formats.cells.units import SHORT_UNITS, UNITS, has_unit
from arcload.formats.imports.tasklist.columns.contents import MOST
from arcload.formats.imports.tasklist.columns.headers import QUALIFIERS, header_of
from arcload.formats.imports.tasklist.columns.lexicon import UNKNOWN, tokens_of
from arcload.formats.imports.tasklist.columns.matching import hint_of, is_numbered, says_the_same
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS, LINKS, MONEY_TERMS
from arcload.formats.imports.tasklist.dates import numbered_unit
from arcload.model.faults import quoted

TIME_TERMS = {"time", "estimate", "duration", "days", "hours", "effort", "wait", "setup", "run"}
OF_WORK = TIME_TERMS - {"wait"} | QUALIFIERS | {UNKNOWN, "task", "operation", "job", "work", "date"}
"""Any other word makes a length of time that of something else, such as a wait or what is left."""
OF_OPERATIONS = {"run", "setup", "each", "operation"}
THREE_POINTS = ("best days", "days", "worst days")
THREE_TITLES = (["a", "m", "b"], ["o", "m", "p"], ["to", "tm", "tp"], ["a", "m", "p"])
MANY_DAYS = 45
MANY_HOURS = 12
"""A task or an operation that usually takes more, with no unit, may well be in minutes."""
QUARTER_HOUR = 900
"""In seconds, which is how some trackers export their estimates."""


def is_of_time(column: TableColumn) -> bool:
    """Whether its header or its cells speak of a length of time."""
    shape = column.contents.shape
    return shape == "duration" or (shape == "number" and bool(column.header.terms & TIME_TERMS))


def find_three_points(sheet: Sheet) -> None:
    """The optimistic, the likeliest and the pessimistic length, as PERT's textbooks head them."""
    columns = sheet.columns
    for three in zip(columns, columns[1:], columns[2:], strict=False):
        is_named = [each.title.casefold() for each in three] in THREE_TITLES
        if is_named and "days" not in sheet.filled and not any(e.is_answered for e in three):
            for column, meaning in zip(three, THREE_POINTS, strict=True):
                column.meaning, column.unit = meaning, ""


def judge_time(sheet: Sheet, column: TableColumn) -> None:
    """It is taken only if it is the table's one measure of time, and has a unit."""
    terms = column.header.terms
    read = [each for each in sheet.columns if each.kind in ("days", "hours")]
    is_mean = sheet.filled >= {*THREE_POINTS} and terms <= {"planned", "time"}
    if is_mean or any(says_the_same(each, column) for each in read):
        return
    unit = column.unit or _unit_in_cells(column)
    is_long = unit not in SHORT_UNITS if unit else not sheet.filled & {"machine", "days"}
    meaning = "days" if is_long or "duration" in terms else "hours"
    rivals = [each for each in sheet.unread if is_of_time(each) and not each.header.is_aside]
    is_told = unit or "duration" in terms or sheet.filled >= {"best days", "worst days"}
    if is_told and terms <= OF_WORK and rivals == [column] and not sheet.has_lengths:
        column.meaning = meaning
    elif hint := hint_of(column, "set-up hours", "hours each"):
        column.ask(f"could be the {hint}", hint)
    elif meaning in sheet.filled or not terms <= OF_WORK:
        column.ask("is a length of time; say whether it is a part of the task's days or hours", "")
    elif not unit and column.contents.are_multiples_of(QUARTER_HOUR):
        column.ask("could be the days or the hours; say which", "hours", "seconds")
    else:
        column.ask("could be the days or the hours; say which", meaning)


def _unit_in_cells(column: TableColumn) -> str:
    words = (word for cell in column.contents.samples for word in tokens_of(cell))
    units = {UNITS[word] for word in words if word in UNITS}
    has_clock = any(":" in cell for cell in column.contents.samples)
    if "estimate" in column.header.terms and "hours" in units:  # As trackers write it: 1d 4h.
        return "hours"
    return min(units - {*SHORT_UNITS}, default="hours" if units or has_clock else "")


def propose_length(sheet: Sheet) -> None:
    """Where nothing on a sheet of tasks says how long they are, propose the likeliest column."""
    if sheet.has_lengths:
        return
    figures = [each for each in sheet.unread if each.contents.shape in ("number", "duration")]
    figures = [each for each in figures if not each.header.terms & {*MONEY_TERMS, "id"}]
    figures += filter(None, map(sheet.open, ("worst days", "best days")))
    dated = [
        each for each in sheet.columns if each.kind == "date" and each.contents.shape == "date"
    ]
    if figures:
        column = max(figures, key=is_of_time)
        meaning = "hours" if column.unit in SHORT_UNITS else "days"
        column.ask("could be the days or the hours, which no other column gives", meaning)
    elif len(dated) > 1 and not dated[1].is_answered:
        dated[1].meaning = "finish"
        if not dated[0].is_answered:
            dated[0].ask("could be the start, since no column gives the days or the hours", "start")


def check_quantity(sheet: Sheet) -> None:
    """In a routing, the time of a run is for one piece as often as it is for all."""
    hours, quantity = sheet.open("hours"), sheet.column("quantity")
    if not (hours and quantity) or "hours each" in sheet.meanings:
        return
    is_routing = "set-up hours" in sheet.meanings or "run" in hours.header.terms
    if is_routing and {*quantity.contents.samples} - {"1"}:
        doubt = f"could be the total hours, or the hours per piece of {quoted(quantity.title)}"
        hours.ask(doubt, "hours")


def check_units(sheet: Sheet) -> None:
    """Ask where a unit is not understood, or where the usual one is unlikely."""
    for column in (each for each in sheet.columns if not (each.is_answered or each.doubt)):
        remark, meaning = column.header.remark, column.meaning
        if remark and column.kind in ("days", "hours", "money"):
            doubt = (
                f"{quoted(remark)} is not a unit that Arcload knows; to ignore it, confirm that "
                f"the column holds the {meaning}"
            )
            column.ask(doubt, meaning)
        elif meaning in LENGTHS and _has_no_unit(sheet, column):
            column.unit = _unit_in_title(sheet, meaning)
            if not column.unit:
                _check_bare_length(sheet, column)
    _share_unit_of_numbered(sheet)


def _has_no_unit(sheet: Sheet, column: TableColumn) -> bool:
    has_own = any(map(has_unit, column.contents.samples))
    return not (column.unit or has_own or "time unit" in sheet.meanings)


def _unit_in_title(sheet: Sheet, meaning: str) -> str:
    """A line such as "Durations in weeks" may stand above the table."""
    titles = (header_of(text) for text in chain(*sheet.texts_above) if " in " in text)
    wanted = {"time", "duration"} if meaning == "days" else {"time", "effort", "work"}
    return next((title.unit for title in titles if title.terms & wanted), "")


def _check_bare_length(sheet: Sheet, column: TableColumn) -> None:
    days, terms = sheet.column("days"), column.header.terms
    if days and column is not days:
        _check_beside_days(column, days)
    elif sheet.filled >= {"start", "finish"}:
        return  # The dates will show.
    elif _may_be_minutes(sheet, column):
        meaning = "hours" if column is days else column.meaning
        unit = "minutes" if max(column.contents.numbers, default=0) > 2 * MANY_HOURS else ""
        column.ask(
            "has no unit; say whether it is in days, hours or minutes",
            meaning if unit else column.meaning,
            unit,
        )
    elif terms & OF_OPERATIONS and any(e.kind == "date" and is_numbered(e) for e in sheet.columns):
        column.ask(
            "has no unit, and the dates do not show one; say whether it is in hours or days", "days"
        )
    elif terms >= {"task", "time"} and "machine" not in sheet.filled:
        column.ask("could be the days or the hours; say which", "days")


def _may_be_minutes(sheet: Sheet, column: TableColumn) -> bool:
    contents, start = column.contents, sheet.column("start")
    if column.meaning != "days":
        return bool(column.header.terms & OF_OPERATIONS) and contents.usual > MANY_HOURS
    if sheet.filled & LENGTHS != {"days"} or (start and not start.contents.mostly(".*:.*")):
        return False
    is_large = contents.usual >= MANY_DAYS and contents.are_multiples_of(5)
    return "machine" in sheet.filled or (is_large and not sheet.filled & LINKS)


def _check_beside_days(column: TableColumn, days: TableColumn) -> None:
    pairs = zip(column.contents.values, days.contents.values, strict=True)
    are_small = [effort <= 2 * length for effort, length in pairs if effort and length]
    if column.header.terms == {"labor"}:
        meaning = "people" if column.contents.usual <= MANY_HOURS else "hours"
        column.ask("could be the hours, or the number of people", meaning)
    elif "effort" in column.header.terms and sum(are_small) >= MOST * len(are_small) > 0:
        column.ask(
            "has small numbers compared with the days; say whether it is in hours or in days",
            "hours",
            "days",
        )


def _share_unit_of_numbered(sheet: Sheet) -> None:
    """Beside a start in week 3, a duration of 2 is in weeks too, and the other way round."""
    numbered = [each for each in sheet.columns if each.kind == "date" and is_numbered(each)]
    for column in numbered:
        column.unit = column.unit or numbered_unit(column.contents.samples[0]) or ""
    stated = next((each.unit for each in numbered if each.unit), "")
    days = sheet.column("days")
    if days and not days.unit:
        days.unit = stated
    # On a machine, the work is also the time that passes.
    length = days or (sheet.column("hours") if "machine" in sheet.filled else None)
    for column in numbered:
        column.unit = column.unit or stated or (length.unit or length.kind if length else "days")
