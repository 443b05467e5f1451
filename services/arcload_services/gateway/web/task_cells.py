"""A task as a row of the grid: its cells' texts, and the task that edited cells make."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from arcload.changes.documents import with_list, without
from arcload.changes.network import with_days
from arcload.changes.running import has_begun
from arcload.formats.cells.notation import Notation
from arcload.formats.cells.predecessors import read_predecessors, whole_lag, write_predecessors
from arcload.formats.cells.units import Week, has_unit, round_up, week_of
from arcload.model import limits
from arcload.model.arc import OWN
from arcload.model.checking import Names
from arcload.model.faults import quoted
from arcload.model.fields import Document
from arcload.presentation.text.table import written_number

Cells = dict[str, str]
"""By column. An amount's column is named as `hours:welder` is."""

AMOUNTS = ("hours", "materials")
MOST_UNUSED_COLUMNS = 30


def columns(plant: Document, arcs: list[Document]) -> Iterator[Document]:
    """Each column's field and title. The amounts that the order uses most come first."""
    names = Names.of(plant)
    yield {"field": "id", "title": "Task"}
    yield {"field": "name", "title": "Name"}
    yield {"field": "shop", "title": "Shop", "choices": list(names.resources)}
    yield {"field": "days", "title": "Days", "isNumber": True}
    yield {"field": "after", "title": "Comes after"}
    offered = {"hours": set().union(*names.resources.values()), "materials": names.materials}
    for part, known in offered.items():
        used = Counter(name for arc in arcs for name in arc.get(part, ()))
        unused = sorted(known - used.keys())[:MOST_UNUSED_COLUMNS]
        for name in [*dict(used.most_common()), *unused]:
            title = f"{name} hours" if part == "hours" else name
            yield {"field": f"{part}:{name}", "title": title, "alias": name, "isNumber": True}
    yield {"field": "cost", "title": "Other cost", "isNumber": True}
    yield {"field": "start_on", "title": "Pinned to"}


def cells_of(arc: Document, known: set[str]) -> Cells:
    """The cells that are not blank. `known` are the ids of its order's tasks."""
    amounts = {f"{part}:{name}": n for part in AMOUNTS for name, n in arc.get(part, {}).items()}
    numbers = amounts | {"cost": arc.get("cost")}
    cells = {field: arc.get(field) for field in ("id", "name", "shop", "start_on")}
    cells |= {field: written_number(float(n)) for field, n in numbers.items() if n}
    cells["days"] = f"{arc['days']}{' edays' * arc.get('elapsed', False)}"
    cells["after"] = write_predecessors(arc, known)
    return {field: text for field, text in cells.items() if text}


def state_of(arc: Document) -> str:
    """What has been reported or decided of it."""
    if has_begun(arc):
        return "finished" if "actual_finish" in arc else "begun"
    return f"way: {arc['way']}" if arc.get("way", OWN) != OWN else ""


def why_in_vain(arc: Document, field: str) -> str | None:
    """Why a new value in one of its cells would not change the plan, if it would not."""
    if arc.get("way", OWN) != OWN and field.partition(":")[0] in ("shop", "days", "hours", "cost"):
        return f"the task is done in the way {quoted(arc['way'])}; change that on its page"
    if field == "days" and "actual_finish" in arc:
        return "the task is finished; correct its dates on its page"
    if field == "days" and "remaining_days" in arc:
        return "the task has begun; change its days left, on its page or in the chart"
    return None


class CellReader:
    """Reads the cells of some rows as the workbook's are read."""

    def __init__(self, plant: Document, rows: list[Cells], known: set[str]) -> None:
        self._week: Week = week_of(plant["calendar"])
        self._ids = {name: name for name in known}
        texts = {text for row in rows for field, text in row.items() if _is_figure(field)}
        self._notation = Notation(texts, None, None, None)

    def number(self, field: str, text: str) -> float:
        """An amount or a cost. Raises ValueError."""
        if field.startswith("hours:"):
            return self._week.hours(text, self._notation)
        return self._notation.number(text, "¤" * (field == "cost"))

    def edited(self, arc: Document, field: str, text: str) -> Document:
        """The arc with one cell's value. Raises ValueError."""
        part, is_amount, name = field.partition(":")
        if is_amount and part in AMOUNTS:
            new = {name: self.number(field, text)} if text else {}
            return arc | {part: without(arc.get(part, {}), name) | new}
        if field == "days":
            return self._with_length(arc, text)
        if field == "after":
            return self._with_predecessors(arc, text)
        value: Any = text or None
        if text and field == "cost":
            value = self.number(field, text)
        if text and field == "start_on":
            value = self._notation.day(text)
        return arc | {field: value} if field in ("name", "shop", "cost", "start_on") else arc

    def _with_length(self, arc: Document, text: str) -> Document:
        if not text:
            raise ValueError("is required; 0 makes a milestone")
        length = self._week.duration(text, self._notation)
        if not 0 <= length.calendar_days <= limits.HORIZON_DAYS:
            raise ValueError(f"should be from 0 to {limits.HORIZON_DAYS:,} days")
        if not (has_unit(text) or length.days.is_integer()):
            raise ValueError("should be whole days")
        days = round_up(length.calendar_days if length.is_elapsed else length.days)
        return with_days({"days": 0} | arc, days) | {"elapsed": length.is_elapsed}

    def _with_predecessors(self, arc: Document, text: str) -> Document:
        own = read_predecessors(text, self._ids.get, partial(whole_lag, self._week))
        foreign = [link for link in arc.get("links", ()) if "project" in link]
        return with_list(with_list(arc, "after", own["after"]), "links", own["links"] + foreign)


def _is_figure(field: str) -> bool:
    return field not in ("id", "name", "shop", "after")
