"""The changes that the grid's rows ask for. They overwrite nothing that somebody else has done."""

from collections.abc import Iterator
from typing import NamedTuple

from arcload.changes import types
from arcload.changes.in_force import NO_PLAN
from arcload.changes.kinds import make_change
from arcload.changes.network import BOUNDS, after_another, ending_with, links_of
from arcload.changes.running import has_begun
from arcload.model.faults import Fault, InputError, quoted
from arcload.model.fields import Document
from arcload.model.vocabulary import word_for
from arcload_services.gateway.web.forms import Change
from arcload_services.gateway.web.task_cells import AMOUNTS, Cells, cells_of, why_in_vain
from arcload_services.gateway.web.task_rows import Row, Rows
from arcload_services.gateway.web.wording import plain_fault, with_plain_dates

COLUMNS = {"links": "after", "elapsed": "days", "min_days": "days", "max_days": "days"}
"""The column of a field that has none of its own. Any other is shown at the task's id."""
OWN_COLUMNS = ("id", "name", "shop", "days", "after", "cost", "start_on")


class CellFault(NamedTuple):
    """What is wrong in a cell, or without a row, in the whole."""

    row: int | None
    field: str
    cause: str


class Saving:
    """An order's rows against their cells at first (`was`, by id), and against the plant now."""

    def __init__(
        self, plant: Document, project: Document, rows: Rows, was: dict[str, Cells]
    ) -> None:
        self._plant = plant
        self._project = project
        self._rows = rows.rows
        self._reader = rows.reader
        self._was = was
        self._now = {arc["id"]: arc for arc in project["arcs"]}
        self._known = set(self._now)
        self._places: list[int] = []
        """The row of each arc that is sent."""
        self.faults: list[CellFault] = []
        self.seen: dict[str, Cells] = {}
        """By id, the cells that somebody else has changed meanwhile, as the faults tell them."""
        self.changes = self._changes()
        self._check()

    def _changes(self) -> list[Change]:
        arcs = []
        for place, row in enumerate(self._rows):
            if arc := self._arc(place, row):
                arcs.append(arc)
                self._places.append(place)
        project = self._project | {"arcs": [*arcs, *self._not_in_rows()]}
        others = {each["id"]: each for each in self._plant["projects"]}
        is_new = project["id"] not in others
        successions = list(self._successions(project))
        for old, new in successions:
            project = ending_with(project, old, new)
        if is_new:
            return [(types.PROJECT_ADDED, project)]
        fields: Document = {
            field: project[field] for field in ("id", "arcs", "payments") if field in project
        }
        own: list[Change] = [(types.PROJECT_CHANGED, fields)] if project != self._project else []
        return [*own, *self._of_other_orders(successions)]

    def _arc(self, place: int, row: Row) -> Document | None:
        before, old = self._was.get(row.id), self._now.get(row.id)
        if not before and row.cells.keys() == {"id"}:
            return None
        fields = {*row.cells, *(before or ["days"])} - {"id"}
        typed = {field: row.cells.get(field, "") for field in sorted(fields)}
        edits = {
            f: text for f, text in typed.items() if not before or text != before.get(f, "").strip()
        }
        if old and not before:
            self._fault(place, "id", "someone else has just added a task with this id")
        if before and not old:
            if edits:
                self._fault(place, "id", "someone else has just removed this task")
            return None
        arc = old or self._new_arc(row)
        present = cells_of(old, self._known) if old else {}
        for field, text in edits.items():
            if before and (now := present.get(field, "")) not in (before.get(field, ""), text):
                cause = (
                    f"someone else has changed it to {now or 'blank'}; save again to keep your "
                    "value"
                )
                self._fault(place, field, cause)
                self.seen.setdefault(row.id, {})[field] = now
            if in_vain := why_in_vain(arc, field):
                self._fault(place, field, in_vain)
            try:
                arc = self._reader.edited(arc, field, text)
            except ValueError as error:
                self._fault(place, field, str(error).partition("; give")[0])
        return {"days": 1} | arc

    def _new_arc(self, row: Row) -> Document:
        """A later part is as flexible and as uncertain as the whole task was."""
        whole = self._now.get(row.follows or "", {}) if row.is_part else {}
        return {field: whole[field] for field in ("days", *BOUNDS) if field in whole} | {
            "id": row.id
        }

    def _not_in_rows(self) -> Iterator[Document]:
        """The tasks that somebody has added meanwhile stay."""
        listed = {row.id for row in self._rows}
        for name, arc in self._now.items():
            if name not in listed and name not in self._was:
                yield arc
            elif name not in listed and has_begun(arc):
                self._fault(None, "", f"task {quoted(name)} has begun, so it cannot be removed")
            elif name not in listed and (news := self._news_of(arc)):
                cause = (
                    f"someone else has changed task {quoted(name)}; save again to remove it anyway"
                )
                self._fault(None, "", cause)
                self.seen[name] = news

    def _news_of(self, arc: Document) -> Cells:
        was, now = self._was[arc["id"]], cells_of(arc, self._known)
        return {f: now.get(f, "") for f in was | now if was.get(f, "") != now.get(f, "")}

    def _successions(self, project: Document) -> Iterator[tuple[str, str]]:
        """Each unfinished task that new ones go on from, with the last of those."""
        arcs = {arc["id"]: arc for arc in project["arcs"]}
        new = [row for row in self._rows if row.follows in arcs and row.id in arcs]
        for first in dict.fromkeys(row.follows for row in new if row.follows):
            own = [row.id for row in new if row.follows == first]
            following = {link["arc"]: name for name in own for link in links_of(arcs[name])}
            last = first
            for _ in own:
                last = following.get(last, last)
            if last != first and "actual_finish" not in arcs[first]:
                yield first, last

    def _of_other_orders(self, successions: list[tuple[str, str]]) -> Iterator[Change]:
        for other in self._plant["projects"] if successions else ():
            for arc in (arc for arc in other["arcs"] if "links" in arc and not has_begun(arc)):
                new = arc
                for old, name in successions:
                    new = after_another(new, old, name, self._project["id"])
                if new != arc:
                    links = {field: new.get(field) for field in ("after", "links")}
                    yield types.ARC_CHANGED, {"project": other["id"], "id": arc["id"], **links}

    def _check(self) -> None:
        """By the rules that the plant's service will apply."""
        plant = self._plant
        try:
            for kind, data in self.changes:
                plant = make_change(plant, kind, data, NO_PLAN).plant
        except InputError as error:
            flawed = {(fault.row, fault.field) for fault in self.faults}
            found = map(self._in_cell, error.faults)
            self.faults += [each for each in found if (each.row, each.field) not in flawed]

    def _in_cell(self, fault: Fault) -> CellFault:
        cause = with_plain_dates(fault.cause)
        match fault.location:
            case ("arcs", int(number), str(field), *inner) if number < len(self._places):
                place = self._places[number]
                if field in AMOUNTS:
                    filled = (each for each in self._rows[place].cells if each.startswith(field))
                    column = f"{field}:{inner[0]}" if inner else next(filled, "days")
                    return CellFault(place, column, cause)
                column = COLUMNS.get(field, field)
                if column in OWN_COLUMNS:
                    return CellFault(place, column, cause)
                return CellFault(place, "id", f"{word_for(field)}: {cause}")
        return CellFault(None, "", with_plain_dates(plain_fault(fault)))

    def _fault(self, row: int | None, field: str, cause: str) -> None:
        self.faults.append(CellFault(row, field, cause))
