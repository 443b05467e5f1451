"""A table's predecessors, which may be ids, names or the numbers of rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from arcload.formats.cells.names import NUMERAL, Ids
from arcload.formats.cells.notation import PLAIN
from arcload.formats.cells.predecessors import read_predecessors
from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import Week, round_up
from arcload.formats.imports.omissions import Omissions
from arcload.formats.imports.tasklist.outline import Entry, Outline
from arcload.formats.imports.tasklist.records import Records
from arcload.formats.sheets.grid import fold
from arcload.model.faults import quoted, unknown

ROW_NUMBER = re.compile(r"(?:^|[,;\n])\s*([0-9]{1,9})(?=$|[\s,;+FSfs-])")
WITH_DETAILS = re.compile(r":\s*(FS|SS|FF|SF)\b\s*(-?)(?=([0-9])?)")
"""As Primavera writes a link: A1000: FS 5."""
LINK_TYPES = {
    spelling: first[0].upper() + second[0].upper()
    for first in ("finish", "start")
    for second in ("finish", "start")
    for spelling in (first[0] + second[0], f"pr{first[0]}{second[0]}", f"{first}to{second}")
}


class Link(NamedTuple):
    """A link between two entries."""

    source: Entry
    target: Entry
    kind: str = "FS"
    lag: int = 0


class Finder:
    """Finds one of some entries by its id, or else by its name."""

    def __init__(self, entries: list[Entry]) -> None:
        self._by_row = {id(entry.row): entry for entry in entries}
        self._ids = Ids((entry.row for entry in entries), "task")
        self._uses: defaultdict[str, int] = defaultdict(int)
        self._by_name: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self._uses[entry.row.get("task", "")] += 1
            for name in {entry.name, entry.row.get("outline number", entry.name)}:
                self._by_name[name.casefold()].append(entry)

    def may_have(self, name: str) -> bool:
        """A quick test, since most of the texts that are tried are a name and its link's type."""
        is_known = name in self._uses or name.casefold() in self._by_name
        return bool(is_known or NUMERAL.fullmatch(name) or not name.isascii())

    def find(self, name: str, *, numeric: bool = False) -> Entry | None:
        """Raises ValueError if it could be several."""
        row = self._ids.row(name, numeric=numeric)
        named = self._by_name.get(name.casefold(), ())
        if self._uses[row["task"]] > 1 if row else len(named) > 1:
            raise ValueError(f"{quoted(name)} could be several tasks; give each an id of its own")
        return self._by_row[id(row)] if row else next(iter(named), None)


class Links:
    """Reads the links of one sheet's entries."""

    def __init__(
        self, outline: Outline, week: Week, records: Records, omissions: Omissions
    ) -> None:
        self._outline = outline
        self._field = "successor" if "successor" in outline.sheet.meanings else "predecessors"
        self._records = records
        self._omissions = omissions
        self._groups: defaultdict[object, list[Entry]] = defaultdict(list)
        for entry in outline.entries:
            self._groups[_group(entry)].append(entry)
        self._finders = {group: Finder(entries) for group, entries in self._groups.items()}
        self.everywhere = Finder(outline.entries)
        self._by_number = self._numbering()
        self._lag_days = cache(lambda text: round_up(week.duration(text, PLAIN).days))

    def in_cells(self) -> Iterator[Link]:
        """The links of the column of predecessors, or else of successors."""
        for entry in (each for each in self._outline.entries if self._field in each.row):
            try:
                for link in self._of(entry):
                    is_reversed = self._field == "successor"
                    yield link._replace(source=entry, target=link.source) if is_reversed else link
            except ValueError as error:
                self._records.add_fault(entry.row, self._field, str(error))

    def in_sequence(self) -> Iterator[Link]:
        """Each task after the one before: by their numbers if all have one, or else by row."""
        for entries in self._groups.values():
            leaves = [entry for entry in entries if not entry.is_summary]
            if all(NUMERAL.fullmatch(entry.row.get("task", "")) for entry in leaves):
                leaves.sort(key=lambda entry: list(map(int, entry.row["task"].split("."))))
            yield from (Link(*pair) for pair in pairwise(leaves))

    def of_row(self, row: Row) -> Iterator[Link]:
        """The link in a row of a sheet of links."""
        source, target = (self.named_in(row, field) for field in ("predecessors", "successor"))
        kind = LINK_TYPES.get(fold(row.get("type", "FS")))
        if not kind:
            self._records.add_fault(row, "type", "should be FS, SS, FF or SF")
        elif source and target:
            yield Link(source, target, kind, round_up(row.get("lag", 0)))

    def named_in(self, row: Row, field: str) -> Entry | None:
        """The entry that a row of another sheet names. If there is none, that is a fault."""
        finder = self._finders.get(row.get("order"), self.everywhere)
        try:
            if field not in row:
                raise ValueError("is required")
            if entry := finder.find(row[field], numeric=field in row.numeric):
                return entry
            raise ValueError(f"unknown task {quoted(row[field])}")
        except ValueError as error:
            self._records.add_fault(row, field, str(error))
            return None

    def _of(self, entry: Entry) -> Iterator[Link]:
        found: dict[str, Entry] = {}

        def resolve(name: str) -> str | None:
            if name not in found and (source := self._find(entry, name)):
                found[name] = source
            return name if name in found else None

        text = entry.row[self._field]
        # The type and the lag may have columns of their own.
        kind = LINK_TYPES.get(fold(entry.row.get("type", "")), "FS")
        lag = round_up(entry.row.get("lag", 0))
        if resolve(text):
            yield Link(found[text], entry, kind, lag)
            return
        if ":" in text:
            text = WITH_DETAILS.sub(lambda m: f" {m[1]}{m[2] or '+' * bool(m[3])}", text)
        read = read_predecessors(text, resolve, partial(self._lag, found))
        for link in (*({"arc": name} for name in read["after"]), *read["links"]):
            if link["arc"] not in found:
                known = [each.row.get("task", each.name) for each in self._groups[_group(entry)]]
                raise ValueError(unknown("task", link["arc"], known))
            yield Link(found[link["arc"]], entry, link.get("type", kind), link.get("lag", lag))

    def _find(self, entry: Entry, name: str) -> Entry | None:
        if self._by_number and name.isdecimal():
            return self._by_number(entry, int(name[:10]))
        if not self.everywhere.may_have(name):
            return None
        numeric = self._field in entry.row.numeric
        own = self._finders[_group(entry)].find(name, numeric=numeric)
        # A number that its own order lacks is a slip, unless all the table's ids differ.
        return own or self.everywhere.find(name, numeric=numeric)

    def _lag(self, found: dict[str, Entry], text: str, source: str) -> float:
        if text.endswith("%") and source in found:
            return round_up(PLAIN.number(text, "%") * found[source].row.get("days", 0))
        return self._lag_days(text)

    def _numbering(self) -> Callable[[Entry, int], Entry | None] | None:
        """If the predecessors' numbers are no ids: the way to count rows that fits best."""
        ids = {entry.row.get("task", entry.name).lstrip("0") for entry in self._outline.entries}
        ids |= {entry.row.get("outline number") for entry in self._outline.entries}
        numbers = []
        for entry in self._outline.entries:
            for number in ROW_NUMBER.findall(entry.row.get(self._field, "")):
                if number.lstrip("0") in ids:
                    return None
                numbers.append((entry, number))
        if not numbers:
            return None
        by_row = {entry.row.number: entry for entry in self._outline.entries}
        header = self._outline.sheet.first_row

        def within_order(entry: Entry, number: int) -> Entry | None:
            entries = self._groups[_group(entry)]
            return entries[number - 1] if 0 < number <= len(entries) else None

        ways: dict[str, Callable[[Entry, int], Entry | None]] = {
            "counted from the row under the header": lambda _, number: by_row.get(header + number),
            "counted within each order": within_order,
            "as the spreadsheet numbers them": lambda _, number: by_row.get(number),
        }

        def misfits(way: str) -> tuple[int, int]:
            pairs = [(entry, ways[way](entry, int(number))) for entry, number in numbers]
            wrong = sum(not source or source in (entry, entry.top) for entry, source in pairs)
            return wrong, sum(_group(source) != _group(entry) for entry, source in pairs if source)

        best = min(ways, key=misfits)
        self._omissions.assume(f"predecessors are the numbers of rows, {best}")
        return ways[best]


def _group(entry: Entry) -> object:
    """What is likely to be its order."""
    return entry.order or entry.top or (entry if entry.is_summary else "")
