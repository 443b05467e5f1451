"""The meanings that a column's header and its cells agree on."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise

from arcload.formats.cells.units import UNITS, Week
from arcload.formats.cells.words import NO, YES
from arcload.formats.imports.tasklist.columns.contents import LENIENT
from arcload.formats.imports.tasklist.columns.lexicon import DIGITS, LINK_TYPES, ROW_TYPES, STATUSES
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import MEANINGS, REPEATABLE, VAGUE
from arcload.formats.imports.tasklist.dates import SERIAL_NUMBER, YEARLESS, numbered_unit
from arcload.model.faults import quoted

CODE = re.compile(r"[A-Za-z]{0,3}[-. ]?[0-9][0-9.-]*|[A-Z]{1,2}")
NUMBERED_RESOURCE = re.compile(r"(?i)(r|res|resource|recurso|ressource)[ _-]?([0-9]{1,2}|[a-z]$).*")
SENTENCE = re.compile(r"(?:[^\s,;/&]+ ){4}.*")
RESOURCE_TYPES = {"work", "material", "cost", "labor", "labour", "people", "person"}
MACHINE_TYPES = {"machine", "equipment", "nonlabor", "nonlabour"}
YES_OR_NO = YES | NO
EXCLUDES: dict[str, tuple[str, ...]] = {"start and finish": ("start", "finish")}
EXCLUDES |= dict.fromkeys(("start", "finish"), ("start and finish",))
OF_TIME = {"start", "finish", "due", "deadline", "release", "from", "to", "days", "date"}
"""Without one of these words, a number under Contract or Target is no day."""
LARGEST_CREW = 100
"""Under Resources, smaller numbers are people, and larger ones are ids."""
BY_CONTENTS = 1.8
"""The rank of a meaning that the cells alone give. It outranks a vague header."""
HARMLESS = ("task name", "order name", "shop", "task", "best days", "worst days", "cost")
"""Of two columns for one of these, the first is taken without a question."""


def match_headers(sheet: Sheet) -> None:
    """The surest pairs of a column and a meaning first. Two that are as sure are in doubt."""
    free = [column for column in sheet.columns if not column.is_answered]
    offers = sorted(
        (not column.contents.samples, rank, meaning, column.index, column)
        for column in free
        for rank, meaning in dict.fromkeys(_offers(column))
    )
    for (*_, meaning), group in groupby(offers, key=lambda offer: offer[:3]):
        rivals = [column for *_, column in group if not (column.meaning or column.doubt)]
        for column in rivals:
            column.is_understood = True
        is_free = sheet.meanings.isdisjoint({meaning, *EXCLUDES.get(meaning, ())})
        if rivals and (is_free or meaning in ("set-up hours", "other cost")):
            _give(meaning, rivals)


def _give(meaning: str, rivals: list[TableColumn]) -> None:
    if MEANINGS[meaning].kind != "text":  # Cells with units or dates say more than bare numbers.
        rivals.sort(key=lambda column: column.contents.shape == "number")
    first, *others = rivals
    first.meaning = meaning
    for other in others:
        is_list = DIGITS in other.header.terms or other.title == first.title
        if meaning in REPEATABLE and (meaning != "resource" or is_list):
            other.meaning = meaning
        elif first.contents.shape == "date" and is_numbered(other):
            continue
        elif other.contents.samples and not (meaning in HARMLESS or says_the_same(first, other)):
            other.ask(f"it and {quoted(first.title)} could both be the {meaning}; say which is", "")


def says_the_same(read: TableColumn, other: TableColumn) -> bool:
    """Whether a column repeats one that is read, perhaps in another unit of time."""
    if read.kind not in ("days", "hours"):
        return read.contents.cells == other.contents.cells
    with suppress(ValueError):
        days = [
            [Week().duration(cell or "0", LENIENT, each.unit or read.kind).days for cell in cells]
            for each in (read, other)
            if (cells := each.contents.cells)
        ]
        return all(math.isclose(a, b, rel_tol=0.02) for a, b in zip(*days, strict=True))
    return False


def _offers(column: TableColumn) -> Iterator[tuple[float, str]]:
    """The meanings that the cells bear out, each with its rank."""
    terms, contents = column.header.terms, column.contents
    is_filled = bool(contents.samples)
    if terms and terms <= {"task", "operation"} and is_filled and contents.mostly(CODE):
        yield from ((1.5, "task"), (4, "task name"))  # Under Operation, 0010 is an id and no name.
    elif _is_bare_order(column):
        yield from ((2, "task"), (3, "sequence"))
    elif is_position(column):
        return
    elif NUMBERED_RESOURCE.fullmatch(column.title) and contents.shape == "number":
        yield 0, "people of this trade"
    else:
        yield from (offer for offer in column.header.meanings if bears_out(column, *offer))
    if contents.shape == "span" and not column.header.is_aside:
        yield BY_CONTENTS, "start and finish"
    for meaning, words in (("status", STATUSES), ("type", LINK_TYPES), ("time unit", UNITS)):
        is_telling = meaning == "type" or not contents.mostly(r"\w{1,2}")
        if contents.are_in(words, 1) and is_telling and not (terms & {"task", "name"}):
            yield BY_CONTENTS, meaning


def is_position(column: TableColumn) -> bool:
    """Under Week, numbers that only go up say when a task is done, and not how long it takes."""
    numbers = column.contents.numbers
    goes_up = len({*numbers}) > 2 and numbers == sorted(numbers)
    is_plural = column.title.casefold().endswith(("s", "tage", "wochen"))
    return column.header.terms - {"id"} == {"days"} and goes_up and not is_plural


def _is_bare_order(column: TableColumn) -> bool:
    """Under Order, the numbers 1, 2, 3 are the order in which things are done."""
    numbers = column.contents.numbers
    steps = [after - before for before, after in pairwise(numbers)]
    counts_up = len(steps) > 1 and numbers[0] <= 1 and 2 * steps.count(1) > len(steps)
    return column.title.casefold() in ("order", "orden", "ordre", "ordem") and counts_up


def bears_out(column: TableColumn, rank: float, meaning: str) -> bool:
    """A sure header needs little proof from its cells, and a vague one more."""
    contents, kind = column.contents, MEANINGS[meaning].kind
    if not contents.samples:
        return meaning != "time unit"
    if kind == "text":
        return _text_bears_out(column, rank, meaning)
    if kind == "date":
        return _dates_bear_out(column, rank, meaning)
    if contents.shape in ("date", "span"):
        return False
    if meaning == "outline level":
        return contents.shape == "number" and (rank < VAGUE or _are_levels(contents.numbers))
    if meaning == "win probability" and rank >= VAGUE:
        return False
    if rank < VAGUE:
        return any(re.match(r"\D{0,4}[\d#]", text) for text in contents.samples)
    return contents.shape != "text" or (kind == "wage" and contents.mostly(r".*\d.*"))


def hint_of(column: TableColumn, *meanings: str) -> str:
    """The likeliest of some meanings that a part of the header and the cells agree on."""
    hints = (each for each in column.header.hints if each in meanings)
    return next((each for each in hints if bears_out(column, VAGUE - 1, each)), "")


def _text_bears_out(column: TableColumn, rank: float, meaning: str) -> bool:
    contents = column.contents
    match meaning:
        case "time unit":
            return contents.are_in(UNITS, 1)
        case "type":
            return contents.are_in({*LINK_TYPES, *RESOURCE_TYPES, *MACHINE_TYPES}, 0.5)
        case "row type":
            return contents.are_in(ROW_TYPES) or contents.are_in(YES_OR_NO)
        case "milestone" | "active":
            return contents.are_in(YES_OR_NO)
        case "status":
            is_told = rank < VAGUE or contents.are_in({*STATUSES, *YES_OR_NO})
            return is_told and contents.shape == "text"
        case "resource":
            is_count = contents.shape != "text" and "id" not in column.header.terms
            is_count &= rank >= VAGUE or contents.usual < LARGEST_CREW
            is_prose = contents.is_distinct and contents.mostly(SENTENCE)
            return not (is_count or is_prose or contents.are_in(STATUSES, 1))
        case "task":
            return contents.shape != "date" and (rank < VAGUE or contents.mostly(CODE))
        case "task name":
            return rank < VAGUE or not contents.are_in(YES_OR_NO)
    return contents.shape != "date" or rank < VAGUE


def _dates_bear_out(column: TableColumn, rank: float, meaning: str) -> bool:
    contents, terms = column.contents, column.header.terms
    if contents.shape == "date" or contents.mostly(SERIAL_NUMBER):
        return True
    if is_numbered(column):
        is_plain = meaning in ("start", "finish", "due", "earliest start", "deadline")
        return is_plain and bool(terms & OF_TIME) and not terms & {"complete", "completion"}
    if contents.mostly(YEARLESS) and contents.shape != "number":
        return True
    # Under a sure header, cells that are no dates are errors to report.
    is_amount = contents.shape != "text" and not contents.mostly(r"\d{4}|\d\d?:\d\d.*")
    return rank < 1 and contents.mostly(r".*[\d#].*") and not is_amount


def is_numbered(column: TableColumn) -> bool:
    """Whether its cells could be the numbers of the project's days, weeks or months."""
    samples = column.contents.samples
    return bool(samples) and all(numbered_unit(text) is not None for text in samples)


def _are_levels(numbers: list[float]) -> bool:
    """An outline begins at its top, and goes down one level at a time."""
    return numbers[0] == min(numbers) and all(b <= a + 1 for a, b in pairwise(numbers))
