"""The columns that name the tasks, and those whose values are other rows' names."""

import re
from collections.abc import Container
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from arcload.formats.cells.words import NO, YES
from arcload.formats.imports.tasklist.columns.contents import MOST, text_of
from arcload.formats.imports.tasklist.columns.matching import CODE
from arcload.formats.imports.tasklist.columns.sheet import Sheet, TableColumn
from arcload.formats.imports.tasklist.columns.vocabulary import LINKS
from arcload.formats.imports.tasklist.mentions import loose_id, mentions
from arcload.model.faults import quoted

OPPOSITES = ("predecessors", "successor")
NAMING = ("task", "task name", "outline number")
OUTLINE_CODE = re.compile(r"[0-9]{1,3}(\.[0-9]{1,3})*\.?")
ROWS_INDEXED = 2_000
"""The first rows hardly name a task that is further down."""


def find_names(sheet: Sheet) -> None:
    """Where no header says so, the first distinct texts are the names, and the first codes ids."""
    _pass_over_phases(sheet)
    for column in sheet.unread:
        is_hinted = {*column.header.hints} & {"task", "task name"}
        is_last_resort = column is sheet.columns[0] and not sheet.has_tasks
        is_open = column.header.is_unknown or is_hinted or is_last_resort
        is_full = 2 * len(column.contents.samples) > len(column.contents.cells)
        if is_open and is_full and (meaning := _naming(sheet, column)) not in sheet.meanings:
            column.meaning = meaning
    _find_outline(sheet)
    _find_order(sheet)


def _naming(sheet: Sheet, column: TableColumn) -> str:
    contents = column.contents
    if contents.shape in ("text", "number") and contents.mostly(CODE):
        is_first = column is sheet.columns[0] or "id" in column.header.terms
        is_id = is_first or not (sheet.has_tasks or contents.shape == "number")
        return "task" if is_id and contents.is_distinct else ""
    is_name = contents.shape == "text" and (contents.is_varied or not sheet.has_tasks)
    return "task name" if is_name else ""


def _pass_over_phases(sheet: Sheet) -> None:
    """A phase that many rows share names them only if nothing else could."""
    phase = sheet.column("task name")
    if not phase or phase.is_answered or phase.contents.is_varied:
        return
    texts = (each for each in sheet.unread if each.contents.shape == "text")
    if "phase" in phase.header.terms and any(
        e.header.is_unknown and e.contents.is_varied for e in texts
    ):
        phase.meaning, phase.is_understood = "", True


def _find_order(sheet: Sheet) -> None:
    """Where ids repeat, a column beside which they do not is likely to be the order."""
    ids = sheet.column("task")
    if not ids or ids.contents.is_distinct or sheet.meanings & {"order", "predecessors"}:
        return
    for column in sheet.columns:
        pairs = list(zip(column.contents.cells, ids.contents.cells, strict=True))
        is_free = not (column.meaning or column.is_answered) and all(column.contents.cells)
        if (
            is_free
            and column.contents.shape in ("text", "number")
            and len(set(pairs)) == len(pairs)
        ):
            column.ask(f"could be the order, since {quoted(ids.label)} repeats its ids", "order")
            return


def _find_outline(sheet: Sheet) -> None:
    """Codes such as 1.2.1 in the first columns, which may have one column for each level."""
    first = sheet.column("task name")
    before = [
        each for each in sheet.columns if first and each.index < first.index and not each.title
    ]
    codes = [each for each in before if each.contents.mostly(OUTLINE_CODE) and not each.is_answered]
    if len(codes) > 1 and "outline number" not in sheet.meanings:
        for column in codes:
            column.meaning = "outline number"


class Use(NamedTuple):
    """How a column's cells name rows."""

    share: float
    """Of all that they list, the part that is known."""
    backward: int
    forward: int
    to_itself: int
    has_lists: bool
    """Some cell lists several rows, or gives a link's type."""
    targets: set[int]

    @property
    def others(self) -> int:
        """The mentions of other rows."""
        return self.backward + self.forward


def use_of(column: TableColumn, rows: dict[str, int]) -> Use:
    """`rows` gives the number of the row that has each name."""
    cells = [mentions(cell, lambda name: loose_id(name) in rows) for cell in column.contents.cells]
    pairs = [
        (number, rows[key])
        for number, listed in enumerate(cells)
        for each in listed
        if (key := loose_id(each.name)) in rows
    ]
    return Use(
        share=len(pairs) / (sum(map(len, cells)) or 1),
        backward=sum(named < number for number, named in pairs),
        forward=sum(named > number for number, named in pairs),
        to_itself=sum(named == number for number, named in pairs),
        has_lists=any(len(listed) > 1 or any(each.kind for each in listed) for listed in cells),
        targets={named for _, named in pairs},
    )


class References:
    """Finds a sheet's links by what they name."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    @cached_property
    def rows(self) -> dict[str, int]:
        """By each id and name: its row among those that are not blank."""
        naming = [each for each in self._sheet.columns if each.meaning in NAMING]
        order = [each for each in self._sheet.columns if each.meaning == "order"]
        rows: dict[str, int] = {}
        for column in naming or order:
            rows |= self._rows_by(column)
        return rows

    def find(self) -> None:
        """Give the columns of links their meanings, and the ids that they name theirs."""
        for column in self._sheet.columns:
            if column.meaning in (*LINKS, "parent") and column.contents.samples:
                self._find_ids(column)
                self._check_direction(column)
        for column in self._sheet.unread:
            is_open = not (self._sheet.filled & LINKS or "task" in self._sheet.meanings)
            if is_open and column.contents.shape == "text":
                self._find_ids(column)
        before_each = {after: before for before, after in pairwise(self._sheet.columns)}
        for column in self._sheet.unread:
            before = before_each.get(column)
            # A list that was typed without quotes runs on into columns that have no header.
            runs_on = (
                before and before.meaning in ("predecessors", "successor") and not column.title
            )
            if before and runs_on and use_of(column, self.rows).share == 1:
                column.meaning, column.doubt = before.meaning, before.doubt
            elif column.contents.shape not in ("date", "percent"):
                self._judge(column)
        if (parent := self._sheet.column("parent")) and not parent.is_answered:
            self._check_parent(parent)

    def _rows_by(self, column: TableColumn) -> dict[str, int]:
        """Of an id that stands in several orders, the first row counts."""
        body = filter(any, self._sheet.grid.rows[self._sheet.first_row :][:ROWS_INDEXED])
        texts = [text_of(row[column.index]) if column.index < len(row) else "" for row in body]
        return {loose_id(text): n for n, text in reversed(list(enumerate(texts))) if text}

    def _find_ids(self, links: TableColumn) -> None:
        """The links may name a column that no header marks as the id."""
        sheet = self._sheet
        own = sheet.column("task")
        is_named = bool(sheet.meanings & {*NAMING})
        if (own and own.is_answered) or (is_named and use_of(links, self.rows).share >= MOST):
            return
        for column in sheet.columns:
            is_free = column.meaning in ("", "order", "sequence") and not column.is_answered
            is_count = column.contents.shape == "number" and not _counts_up(column)
            if not is_free or is_count or not column.contents.is_distinct:
                continue
            use = use_of(links, self._rows_by(column))
            if use.share >= MOST and use.others > use.to_itself:
                if own:
                    own.meaning, own.is_understood = "", True
                column.meaning, column.doubt = "task", ""
                self.__dict__.pop("rows", None)
                return

    def _check_direction(self, column: TableColumn) -> None:
        """Tasks mostly stand in the order in which they are done, and none waits for itself."""
        if column.is_answered or column.meaning not in OPPOSITES or not self._sheet.has_lengths:
            return
        use = use_of(column, self.rows)
        usual, other = use.backward, use.forward
        if column.meaning == "successor":
            usual, other = other, usual
        if column.contents.are_in(YES | NO, 1) and use.to_itself:
            column.ask("could be links, or only say whether a task has any", "")
        elif other > 1 and not usual and len(self._sheet.filled & LINKS) == 1:
            where = "further down" if column.meaning == "predecessors" else "further up"
            doubt = f"names only rows {where}; say whether they come before the task or after it"
            column.ask(doubt, column.meaning)

    def _judge(self, column: TableColumn) -> None:
        """Small numbers are ids by chance, so they must also look like the start of a network."""
        sheet, contents = self._sheet, column.contents
        hint = next((each for each in column.header.hints if each in LINKS), "")
        use = use_of(column, self.rows)
        if use.share < MOST and (hint or "task" not in sheet.meanings or contents.shape == "text"):
            use = use_of(column, {str(n + 1): n for n in range(len(contents.cells))})
        has_links = bool(sheet.filled & LINKS)
        is_number = contents.shape == "number" and not (
            use.has_lists and contents.mostly(r"\d+(,\d+)*")
        )
        if use.share < MOST or not use.others or (use.to_itself and not sheet.column("order")):
            is_about_links = "type" in column.header.terms or contents.are_in(YES | NO)
            if hint and not (has_links or is_about_links or column.header.is_aside):
                column.ask("could be links, but its cells name no tasks of this table", "")
            return
        direction = hint or ("predecessors" if use.backward >= use.forward else "successor")
        is_one_way = not (use.backward and use.forward)
        if is_number:
            linked = min(use.others, len(contents.samples))
            has_roots = linked < len(contents.cells) and len(use.targets) > 1
            if (hint or (column.header.is_unknown and is_one_way and has_roots)) and not has_links:
                column.ask(
                    "its numbers could be those of other rows; say whether they are links",
                    direction,
                )
        elif self._are_headings(use.targets) and not hint:
            column.meaning = "parent" if "parent" not in sheet.meanings else ""
        elif has_links and not hint and not column.header.is_aside:
            column.ask(
                "names other rows, as the column of links does; say whether it holds links too", ""
            )
        elif hint or (not use.forward and use.has_lists and not column.header.is_aside):
            column.meaning = direction
        elif not has_links:
            proposal = "" if column.header.is_aside else direction
            column.ask("names other rows; say whether they are the predecessors", proposal)

    def _are_headings(self, rows: Container[int]) -> bool:
        """Whether some rows have no figures, as those that only sum up others."""
        timed = [each for each in self._sheet.columns if each.kind in ("days", "hours", "date")]
        cells = (pair for each in timed for pair in enumerate(each.contents.cells))
        return bool(timed) and not any(cell for number, cell in cells if number in rows)

    def _check_parent(self, column: TableColumn) -> None:
        """Some people call a predecessor a parent. A summary has several tasks under it."""
        use = use_of(column, self.rows)
        is_chain = use.has_lists or 2 * len(use.targets) > use.others
        if column.contents.samples and use.share < MOST:
            column.meaning = ""
        elif is_chain and not (self._are_headings(use.targets) or self._sheet.filled & LINKS):
            column.ask(
                "could be the summary that each row belongs to, or its predecessors", "predecessors"
            )


def _counts_up(column: TableColumn) -> bool:
    numbers = column.contents.numbers
    return numbers == sorted(numbers) or "id" in column.header.terms
