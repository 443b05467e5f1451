"""A table's predecessors, which may be ids, names or the numbers of rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import groupby, pairwise, product
from typing import NamedTuple

from arcload.formats.cells.names import NUMERAL, Ids
from arcload.formats.cells.notation import PLAIN
from arcload.formats.cells.rows import Row
from arcload.formats.cells.units import round_up, week_of
from arcload.formats.imports.answers import UNKNOWN_LINKS
from arcload.formats.imports.draft import Draft
from arcload.formats.imports.tasklist.columns.lexicon import LINK_TYPES, plain
from arcload.formats.imports.tasklist.mentions import Mention, loose_id, mentions
from arcload.formats.imports.tasklist.outline import Entry, Outline
from arcload.formats.imports.tasklist.progress import has_begun
from arcload.formats.imports.tasklist.records import Records
from arcload.model.faults import quoted, unknown

ROW_NUMBER = re.compile(r"(?:^|[,;\n\[|])\s*([0-9]{1,9})(?=$|\.0|[^\d.])")
ARROW = re.compile(r"\(?([0-9]{1,6}) ?[-–,>]+ ?([0-9]{1,6})\)?")
"""An arc of an arrow diagram, named by its two events."""


class Link(NamedTuple):
    """A link between two entries."""

    source: Entry
    target: Entry
    kind: str = "FS"
    lag: int = 0


class Finder:
    """Finds one of some entries by its id, or else by its name."""

    def __init__(self, entries: list[Entry]) -> None:
        self._entries = entries
        self._by_id: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in (each for each in entries if "task" in each.row):
            self._by_id[entry.row["task"]].append(entry)

    def find(self, name: str, *, numeric: bool = False) -> Entry | None:
        """Raises ValueError if it could be several."""
        if numeric and "." in name:  # As a number, 1.1 could also be 1.10.
            name = self._ids.id(name, numeric=True) or name
        named = self._by_id.get(name) or self._by_name.get(loose_id(name), [])
        if len(named) > 1:
            raise ValueError(f"{quoted(name)} could be several tasks; give each an id of its own")
        return named[0] if named else None

    @cached_property
    def _ids(self) -> Ids:
        return Ids((entry.row for entry in self._entries), "task")

    @cached_property
    def _by_name(self) -> dict[str, list[Entry]]:
        """An id outranks an outline number, that a name, and that the name of a machine."""
        by_name: dict[str, list[Entry]] = {}
        for field in ("machine", "task name", "outline number", "task"):
            own = defaultdict(list)
            for entry in (each for each in self._entries if field in each.row):
                own[loose_id(entry.row[field])].append(entry)
            by_name |= own
        return by_name


class Links:
    """Reads the links of one sheet's entries."""

    def __init__(self, outline: Outline, draft: Draft, records: Records) -> None:
        self._outline = outline
        self._field = "successor" if "successor" in outline.sheet.filled else "predecessors"
        self._records = records
        self._omissions = draft.omissions
        self._tally = draft.tally
        self._groups: defaultdict[object, list[Entry]] = defaultdict(list)
        for entry in outline.entries:
            self._groups[_group(entry)].append(entry)
        self._finders = {group: Finder(entries) for group, entries in self._groups.items()}
        self.everywhere = Finder(outline.entries)
        self._has_commas = any("," in each.row.get(self._field, "") for each in outline.entries)
        self._by_number = self._numbering()
        week = week_of(draft.calendar)
        self._lag_days = cache(lambda text: round_up(week.duration(text, PLAIN).days))

    def in_cells(self) -> Iterator[Link]:
        """The links of the column of predecessors, or else of successors."""
        for entry in self._outline.entries:
            for row in (row for row in (entry.row, *entry.link_rows) if self._field in row):
                yield from self._of(entry, row, self._field)

    def at_events(self) -> Iterator[Link]:
        """In an arrow diagram, an arc follows all that end at the event from which it leaves."""
        for entries in self._groups.values():
            events = [_events(entry) for entry in entries]
            if not all(events):
                continue
            ending = defaultdict(list)
            for entry, (_, head) in zip(entries, events, strict=True):
                ending[head].append(entry)
            for entry, (tail, _) in zip(entries, events, strict=True):
                self._tally.links += len(ending[tail])
                yield from (Link(source, entry) for source in ending[tail])

    def in_sequence(self) -> Iterator[Link]:
        """Each task after the one before: by their numbers if all have one, or else by row.

        Work that has begun does not wait for work that has not.
        """
        for entries in self._groups.values():
            steps = _steps([entry for entry in entries if not entry.is_summary])
            begun = [own for step in steps if (own := [e for e in step if has_begun(e.row)])]
            to_do = [own for step in steps if (own := [e for e in step if not has_begun(e.row)])]
            in_order = all(
                a <= b for a, b in pairwise(not has_begun(e.row) for s in steps for e in s)
            )
            for chain in [begun + to_do] if in_order else [to_do]:
                for before, after in pairwise(chain):
                    yield from (Link(*pair) for pair in product(before, after))

    def of_row(self, row: Row) -> Iterator[Link]:
        """The links in a row of a sheet of links. A task's own column stands for the other end."""
        own = next((field for field in ("task", "task name") if field in row.origin.positions), "")
        has_both = {"predecessors", "successor"} <= row.origin.positions.keys()
        field = "predecessors" if "predecessors" in row.origin.positions else "successor"
        if "type" in row and plain(row["type"]) not in LINK_TYPES:
            self._records.add_fault(row, "type", "should be FS, SS, FF or SF")
        elif field in row and (entry := self.named_in(row, "successor" if has_both else own)):
            yield from self._of(entry, row, field)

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

    def _of(self, entry: Entry, row: Row, field: str) -> Iterator[Link]:
        """The type and the lag may have columns of their own."""
        found: dict[str, Entry | None] = {}

        def find(name: str) -> Entry | None:
            if name not in found:
                found[name] = self._find(entry, name, field in row.numeric)
            return found[name]

        kind = LINK_TYPES.get(plain(row.get("type", "")), "FS")
        try:
            for mention in mentions(row[field], find, has_commas=self._has_commas):
                self._tally.links += 1
                if not (other := find(mention.name)):
                    self._unknown(entry, row.place(field), mention.name)
                    continue
                ends = (entry, other) if field == "successor" else (other, entry)
                yield Link(*ends, mention.kind or kind, self._lag(mention, ends[0], row))
        except ValueError as error:
            self._records.add_fault(row, field, str(error))

    def _unknown(self, entry: Entry, place: str, name: str) -> None:
        is_settled = self._records.settings.get(UNKNOWN_LINKS.field) == "leave out"
        if not is_settled:
            known = [each.row.get("task", each.name) for each in self._groups[_group(entry)]]
            self._records.settle(UNKNOWN_LINKS, place, unknown("task", name, known), "leave out")
        self._omissions.add("links from tasks that are not in the file", entry.name)

    def _find(self, entry: Entry, name: str, numeric: bool) -> Entry | None:
        if self._by_number and loose_id(name).isdecimal():
            return self._by_number(entry, int(loose_id(name)[:10]))
        own = self._finders[_group(entry)].find(name, numeric=numeric)
        # A number that its own order lacks is a slip, unless all the table's ids differ.
        return own or self.everywhere.find(name, numeric=numeric)

    def _lag(self, mention: Mention, source: Entry, row: Row) -> int:
        if mention.lag.endswith("%"):
            return round_up(PLAIN.number(mention.lag, "%") * source.row.get("days", 0))
        return self._lag_days(mention.lag) if mention.lag else round_up(row.get("lag", 0))

    def _numbering(self) -> Callable[[Entry, int], Entry | None] | None:
        """If the predecessors' numbers are no ids: the way to count rows that fits best."""
        entries = self._outline.entries
        ids = {loose_id(entry.row.get("task", entry.name)) for entry in entries}
        ids |= {entry.row.get("outline number", "") for entry in entries}
        numbers = []
        for entry in entries:
            for number in ROW_NUMBER.findall(entry.row.get(self._field, "")):
                if loose_id(number) in ids:
                    return None
                if int(number) or entry is not entries[0]:
                    numbers.append((entry, number))
        if not any(int(number) for _, number in numbers):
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
        if self._field not in entries[0].row:  # Or else its 0 stands for no predecessor.
            ways["counted from 0"] = lambda _, number: by_row.get(header + number + 1)

        def misfits(way: str) -> tuple[int, int]:
            pairs = [(entry, ways[way](entry, int(number))) for entry, number in numbers]
            wrong = sum(not source or source in (entry, entry.top) for entry, source in pairs)
            return wrong, sum(_group(source) != _group(entry) for entry, source in pairs if source)

        best = min(ways, key=misfits)
        self._omissions.assume(f"predecessors are the numbers of rows, {best}")
        return ways[best]


def _events(entry: Entry) -> tuple[str, ...]:
    if entry.row.keys() >= {"from node", "to node"}:
        return loose_id(entry.row["from node"]), loose_id(entry.row["to node"])
    found = ARROW.fullmatch(entry.row.get("task", entry.name))
    return found.groups() if found and int(found[1]) < int(found[2]) else ()


def _steps(leaves: list[Entry]) -> list[list[Entry]]:
    """The tasks in their order. Those with the same number in a sequence stand side by side."""
    if len({entry.row.get("sequence") for entry in leaves} - {None}) > 1:
        leaves.sort(key=lambda entry: entry.row.get("sequence", 0))
        return [list(step) for _, step in groupby(leaves, lambda entry: entry.row.get("sequence"))]
    if all(NUMERAL.fullmatch(entry.row.get("task", "")) for entry in leaves):
        leaves.sort(key=lambda entry: list(map(int, entry.row["task"].split("."))))
    return [[entry] for entry in leaves]


def _group(entry: Entry) -> object:
    """What is likely to be its order."""
    return entry.order or entry.top or (entry if entry.is_summary else "")
