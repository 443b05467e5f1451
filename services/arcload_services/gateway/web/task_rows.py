"""The grid's rows, and what its buttons do to them. Nothing here changes the plant."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from typing import Annotated

from pydantic import Field

from arcload.changes.network import after_another, bypassing, links_of, with_links
from arcload.changes.running import has_begun
from arcload.formats.cells.predecessors import write_predecessors
from arcload.model.cross_checks import foreign_links
from arcload.model.faults import refusal
from arcload.model.fields import Document, Input
from arcload.presentation.text.table import written_number
from arcload_services.gateway.web.task_cells import CellReader, Cells

NUMBERING_STEP = 10
LONGEST_NUMBER = 9

Typed = Annotated[str, Field(max_length=100_000)]


class Row(Input):
    """One row, as it was typed."""

    cells: dict[Typed, Typed]
    follows: Typed | None = None
    """The task that it goes on from, as its rework or a later part. Any between are new too."""
    is_part: bool = False

    @property
    def id(self) -> str:
        """Its task's."""
        return self.cells.get("id", "")


class Rows:
    """The rows of one order. `at` is the place of the selected one."""

    def __init__(self, plant: Document, project: Document, rows: list[Row]) -> None:
        self._plant = plant
        self._project = project
        self._arcs = {arc["id"]: arc for arc in project["arcs"]}
        self.rows = [row.model_copy(update={"cells": self._trimmed(row)}) for row in rows]
        numbers = self._next_numbers()
        for row in self.rows:
            row.cells["id"] = row.id or next(numbers)

    @property
    def reader(self) -> CellReader:
        """For their cells."""
        return CellReader(self._plant, [row.cells for row in self.rows], self._ids)

    @property
    def _ids(self) -> set[str]:
        """Those of the rows, and of the plant's tasks even if their rows are gone."""
        return {*self._arcs, *(row.id for row in self.rows)}

    def add(self, at: int) -> None:
        """A blank row under one."""
        self.rows.insert(at + 1, Row(cells={"id": next(self._next_numbers())}))

    def rework(self, at: int) -> None:
        """A task between one and those that wait for its finish."""
        first = self.rows[at]
        name = f"Rework of {first.cells.get('name', first.id)}"
        self._follow(at, "rework", {"name": name, "days": "1"})

    def split(self, at: int) -> None:
        """Two tasks in place of one, which share its days and its hours."""
        cells, arc = self.rows[at].cells, self._arcs.get(self.rows[at].id, {})
        if has_begun(arc):
            raise refusal("", "This task has begun, so it cannot be split. Add rework after it.")
        if arc.get("ways"):
            raise refusal(
                "",
                "This task cannot be split, because it has a subcontract or another alternative.",
            )
        try:
            first, second = self._halves(cells)
        except ValueError:
            cause = (
                "A task can only be split if it takes at least two days and its hours are valid "
                "numbers."
            )
            raise refusal("", cause) from None
        second["name"] = f"{cells.get('name', cells['id'])}, part 2"
        second["cost"] = cells.pop("cost", "")
        cells |= first
        self._follow(at, "part2", second, is_part=True)
        self._move_finish_links(*self.rows[at : at + 2])

    def remove(self, at: int) -> None:
        """Without one task. Those that waited for it wait for what it waited for."""
        gone = self.rows[at]
        if obstacle := next(self._obstacles(gone.id), None):
            raise refusal("", f"This task cannot be removed, because {obstacle}.")
        links = {"id": gone.id}
        with suppress(ValueError):
            links = self.reader.edited(links, "after", gone.cells.get("after", ""))
        del self.rows[at]
        if gone.id not in (row.id for row in self.rows):
            self._relink(self.rows, lambda arc: bypassing(arc, links), gone.id)

    def _trimmed(self, row: Row) -> Cells:
        """An id that the plant has stays as it is, even with a space at its end."""
        own = {"id": row.id} if row.id in self._arcs else {}
        return {field: text.strip() for field, text in row.cells.items() if text.strip()} | own

    def _halves(self, cells: Cells) -> tuple[Cells, Cells]:
        reader = self.reader
        whole = reader.edited({}, "days", cells.get("days", ""))
        if whole["days"] < 2:
            raise ValueError
        unit = " edays" * whole["elapsed"]
        later = whole["days"] // 2
        first, second = {"days": f"{whole['days'] - later}{unit}"}, {"days": f"{later}{unit}"}
        for field in (field for field in cells if field.startswith("hours:")):
            hours = reader.number(field, cells[field])
            share = round(hours * later / whole["days"], 0 if hours >= whole["days"] else 2)
            first[field], second[field] = map(written_number, (round(hours - share, 9), share))
        return first, second

    def _follow(self, at: int, suffix: str, cells: Cells, is_part: bool = False) -> None:
        first = self.rows[at]
        taken = self._ids
        names = (f"{first.id}-{suffix}{f'-{n}' * (n > 1)}" for n in count(1))
        name = next(name for name in names if name not in taken)
        waiting = [row for row in self.rows if not has_begun(self._arcs.get(row.id, {}))]
        self._relink(waiting, lambda arc: after_another(arc, first.id, name), name)
        after = write_predecessors({"after": [first.id]}, taken) or ""
        cells |= {"id": name, "shop": first.cells.get("shop", ""), "after": after}
        self.rows.insert(
            at + 1, Row(cells=cells, follows=first.follows or first.id, is_part=is_part)
        )

    def _move_finish_links(self, first: Row, second: Row) -> None:
        """What the whole task had to wait for before it could finish, its last part waits for."""
        with suppress(ValueError):
            links = links_of(self.reader.edited({}, "after", first.cells.get("after", "")))
            at_end = [link for link in links if link["type"][1] == "F"]
            at_start = [link for link in links if link not in at_end]
            self._relink([first], lambda arc: with_links(arc, at_start), second.id)
            self._relink([second], lambda arc: with_links(arc, links_of(arc) + at_end), second.id)

    def _relink(self, rows: list[Row], edit: Callable[[Document], Document], other: str) -> None:
        """A cell that cannot be read is left for the planner to correct."""
        known = {other, *self._ids}
        reader = CellReader(self._plant, [], known)
        for row in rows:
            with suppress(ValueError):
                old = reader.edited({}, "after", row.cells.get("after", ""))
                if (new := edit(old)) != old:
                    row.cells["after"] = write_predecessors(new, known) or ""

    def _obstacles(self, name: str) -> Iterator[str]:
        arc = self._arcs.get(name, {})
        if has_begun(arc):
            yield "work on it has been reported; clear that on the task's page first"
        if any(stage.get("arc") == name for stage in self._project.get("payments", ())):
            yield "a stage payment falls due at its finish"
        if "holds" in arc:
            yield "it holds a space"
        if "due" in arc or "deadline" in arc:
            yield "it has a due date or a deadline of its own"
        if any("project" in link for link in arc.get("links", ())):
            yield "it waits for a task of another order; remove that link first"
        holds = (hold for each in self._arcs.values() for hold in each.get("holds", ()))
        if any(hold.get("until") == name for hold in holds):
            yield "a space is held until its finish"
        links = (link for each in self._plant["projects"] for *_, link in foreign_links(each))
        if any((link["project"], link["arc"]) == (self._project["id"], name) for link in links):
            yield "a task of another order waits for it"

    def _next_numbers(self) -> Iterator[str]:
        ids = self._ids
        numbers = (int(each) for each in ids if each.isdecimal() and len(each) <= LONGEST_NUMBER)
        first = (max(numbers, default=0) // NUMBERING_STEP + 1) * NUMBERING_STEP
        return map(str, count(first, NUMBERING_STEP))
