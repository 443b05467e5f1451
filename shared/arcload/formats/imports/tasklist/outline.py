"""A sheet's rows as orders, summaries and tasks."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise

from arcload.formats.cells.rows import Row
from arcload.formats.imports.draft import DraftTask
from arcload.formats.imports.omissions import Omissions
from arcload.formats.imports.tasklist.columns import LENGTHS, Sheet

NAMING = {"task", "task name", "outline number"}
OF_TASKS = (*NAMING, "days", "predecessors", "start", "finish")
WORKERS = {"resource", "machine"}
OF_ORDERS = {"order", "order name", "due", "deadline", "price", "late penalty", "priority"}
DEEPEST_LEVEL = 100
LONGEST_SUMMARY = 500
"""In rows, of one that shows only by its dates."""


@dataclass(eq=False)
class Entry:
    """A task or a summary. It may go on over `more` rows, each for another resource."""

    row: Row
    order: str
    """As its column has it, or empty."""
    more: list[Row] = field(default_factory=list)
    top: "Entry | None" = None
    """The outermost summary over it."""
    leaves: list["Entry"] = field(default_factory=list)
    draft: DraftTask = field(default_factory=lambda: DraftTask({}))

    @cached_property
    def name(self) -> str:
        """The best that its row has."""
        names = ("task name", "task", "outline number", "resource", "machine")
        return str(next(filter(None, map(self.row.get, names)), "Work"))

    @property
    def is_summary(self) -> bool:
        """Whether other entries are under it."""
        return self.leaves != [self]


class Outline:
    """The `entries` of a sheet, and by order the `headings`: rows that are only about the order."""

    def __init__(self, sheet: Sheet, rows: list[Row], omissions: Omissions) -> None:
        self.sheet = sheet
        self.entries: list[Entry] = []
        self.headings: dict[str, list[Row]] = {}
        self._names_tasks = bool(sheet.meanings & NAMING)
        order = ""
        for row in rows:
            order = row.get("order", order)
            self._add(row, order)
        self._nest(self._levels())
        if "outline level" in sheet.meanings:
            for entry in (each for each in self.entries if "outline level" not in each.row):
                omissions.assume("a row without an outline level is a task", entry.name)
        summaries = [entry.name for entry in self.entries if entry.is_summary and entry.leaves]
        if summaries:
            omissions.assume("these rows are summaries of the tasks under them", *summaries)
        if notes := [entry.name for entry in self.entries if not entry.leaves]:
            omissions.add("rows that have nothing but a text", *notes)
        self.entries = [entry for entry in self.entries if entry.leaves]

    def _add(self, row: Row, order: str) -> None:
        last = self.entries[-1] if self.entries and self.entries[-1].order == order else None
        if last and self._continues(last, row):
            last.more.append(row)
        elif (
            row.keys() & NAMING
            or (_has_work(row) and (last or not self._names_tasks))
            or (_has_work(row) and (row.keys() & WORKERS or not order))
        ):
            self.entries.append(Entry(row, order))
        else:
            self.headings.setdefault(order, []).append(row)

    def _continues(self, last: Entry, row: Row) -> bool:
        """A further resource of the task above, with the task's own cells blank or repeated."""
        if any(row[field] != last.row.get(field) for field in OF_TASKS if field in row):
            return False
        workers = [tuple(map(each.get, WORKERS)) for each in (row, last.row, *last.more[-50:])]
        return self._names_tasks and any(workers[0]) and workers[0] not in workers[1:]

    def _levels(self) -> list[float]:
        """From the column of levels, or else from the first sign of an outline that rings true."""
        rows = [entry.row for entry in self.entries]
        if any("outline level" in row for row in rows):
            return [row.get("outline level", math.inf) for row in rows]
        signs = (
            _depths(self.entries, "outline number"),
            _depths(self.entries, "task"),
            [row.get("indent", 0) for row in rows],
        )
        for levels in signs:
            parents = [number for number, (a, b) in enumerate(pairwise(levels)) if a < b]
            if parents and all(_could_sum_up(rows[n], _under(rows, levels, n)) for n in parents):
                return levels
        if "resource" in self.sheet.meanings:
            ends = dict(_ends_by_dates(rows)) | dict(_ends_by_hours(rows))
            steps = Counter(number + 1 for number in ends)
            steps.subtract(ends.values())
            if ends:
                return list(accumulate(float(steps[number]) for number in range(len(rows))))
        return [float(not _is_text_only(row)) for row in rows]

    def _nest(self, levels: list[float]) -> None:
        path: list[tuple[float, Entry]] = []
        following = [*zip(levels, self.entries, strict=True), None][1:]
        for level, entry, below in zip(levels, self.entries, following, strict=False):
            while path and (path[-1][0] >= level or path[-1][1].order != entry.order):
                path.pop()
            entry.top = path[0][1] if path else None
            has_children = below and below[0] > level and below[1].order == entry.order
            if has_children and len(path) < DEEPEST_LEVEL:
                path.append((level, entry))
            elif not _is_text_only(entry.row):
                for each in (entry, *(summary for _, summary in path)):
                    each.leaves.append(entry)


def _has_work(row: Row) -> bool:
    return any(field in LENGTHS or field in WORKERS or ":" in field for field in row)


def _is_text_only(row: Row) -> bool:
    """A heading, or a note under the table."""
    return (
        "days" not in row and len(row.keys() - OF_ORDERS - {"indent"}) == 1 and not _has_work(row)
    )


def _depths(entries: list[Entry], field: str) -> list[float]:
    """The levels of codes such as 1, 1.1 and 1.2, if each row has one of its own."""
    codes = [entry.row.get(field, "").removesuffix(".0") for entry in entries]
    if not any("." in code for code in codes):
        return []
    own = {(entry.order, code) for entry, code in zip(entries, codes, strict=True)}
    if len(own) < len(codes) and field != "task":
        return []
    return [
        sum((entry.order, code[:end]) in own for end, sign in enumerate(code[:200]) if sign == ".")
        for entry, code in zip(entries, codes, strict=True)
    ]


def _under(rows: list[Row], levels: list[float], parent: int) -> Iterator[Row]:
    for number in range(parent + 1, len(rows)):
        if levels[number] <= levels[parent]:
            return
        yield rows[number]


def _could_sum_up(row: Row, under: Iterator[Row]) -> bool:
    """A stray space must not turn the task above into a summary."""
    children = list(under)
    if "days" in row and len(children) == 1:
        return bool(row["days"] == children[0].get("days") and not row.keys() & WORKERS)
    is_long_enough = all(each.get("days", 0) <= row.get("days", math.inf) for each in children)
    return is_long_enough and not (row.keys() & WORKERS and len(children) == 1)


def _ends_by_hours(rows: list[Row]) -> Iterator[tuple[int, int]]:
    """Each row without a resource whose hours are just those of the next rows, with their end."""
    hours = (row.get("hours", 0) * ("resource" in row) for row in rows)
    sums = list(accumulate(hours, initial=0))
    for number, row in enumerate(rows):
        if row.get("hours") and "resource" not in row:
            end = bisect_left(sums, sums[number] + row["hours"] - 1e-6)
            adds_up = end < len(sums) and math.isclose(sums[end] - sums[number], row["hours"])
            if adds_up and end > number + 2:
                yield number, end


def _ends_by_dates(rows: list[Row]) -> Iterator[tuple[int, int]]:
    """Each row without a resource that just spans the next rows, which have some."""
    for number, row in enumerate(rows):
        if "resource" in row or not row.keys() >= {"start", "finish"}:
            continue
        under: list[Row] = []
        first, last = "9", ""
        for below in rows[number + 1 : number + LONGEST_SUMMARY]:
            is_inside = (
                row["start"] <= below.get("start", "") and below.get("finish", "9") <= row["finish"]
            )
            is_spanned = (first, last) == (row["start"], row["finish"])
            if not is_inside or (is_spanned and "resource" not in below and below.get("days") != 0):
                break
            under.append(below)
            first, last = min(first, below["start"]), max(last, below["finish"])
        has_resources = sum("resource" in each for each in under) > 1
        if has_resources and (first, last) == (row["start"], row["finish"]):
            yield number, number + 1 + len(under)
