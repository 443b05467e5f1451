"""A row's resources and hours, as what its task needs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from arcload.formats.cells.notation import PLAIN
from arcload.formats.cells.rows import Row
from arcload.formats.imports.draft import UNASSIGNED, Draft, Resource, key_of
from arcload.formats.imports.tasklist.columns.matching import MACHINE_TYPES
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS
from arcload.formats.imports.tasklist.outline import Entry
from arcload.formats.imports.tasklist.summaries import WORKERS
from arcload.formats.sheets.grid import fold

ITEM = re.compile(r"(?:[^,;\n\[(]|\[[^\]]*\]|\([^)]*\)|[\[(])+")
AMOUNT = r"[0-9]{1,6}(?:[.,][0-9]{1,2})?%?"
WITH_UNITS = (
    re.compile(rf"(?P<name>.+?)\s*[\[(]\s*(?P<units>{AMOUNT})\s*[\])]"),
    re.compile(rf"(?P<name>.+?)\s+[x\u00d7]\s*(?P<units>{AMOUNT})"),
    re.compile(rf"(?P<units>{AMOUNT})\s*[x\u00d7]\s+(?P<name>.+)"),
    re.compile(r"(?P<units>1(?= )|[0-9]{1,3}(?= .*(?:[^s]s|men)$)) (?P<name>[^\W\d]\D+)"),
)
MATERIAL = re.compile(r"(?P<name>.+?)\s*\[(?P<amount>[^\]]*[0-9])(?P<unit>[^\]0-9]*)\]")
"""As MS Project writes a material or a cost: Steel[2 t], Travel[$500]."""
JOINED = re.compile(r"\s*[/&+]\s*| and ")
PLAIN_NAME = re.compile(r"(?:(?! and )[^\d,;\n\[(/&+])+")
LONGEST_CELL = 2_000


class Need(NamedTuple):
    """So many units of a resource, for so many hours in all if the row says."""

    resource: Resource | None
    """None for money."""
    units: float
    hours: float | None = None


def needs_of(row: Row, draft: Draft) -> Iterator[Need]:
    """Raises ValueError if the cell of resources cannot be read."""
    if trades := _by_trade(row, "hours:"):
        yield from (Need(draft.resource(name), 1, hours) for name, hours in trades.items() if hours)
        if "resource" not in row:  # A column of hours beside these is their sum.
            return
    hours = hours_of(row)
    named = list(_named(row.get("resource", "")[:LONGEST_CELL], row.get("people"), draft))
    crews = _by_trade(row, "people:").items()
    named += [Need(draft.resource(name), people) for name, people in crews if people]
    yield from (need for need in named if not _is_worker(need))
    workers = list(filter(_is_worker, named))
    if "machine" in row and ("machine hours" in row or not workers):
        machine = draft.resource(row["machine"], kind="machine")
        yield Need(machine, 1, row.get("machine hours", hours))
        if "machine hours" not in row:
            return
    if (hours or row.get("people")) and not workers:
        name = f"{row['machine']} crew" if "machine" in row else UNASSIGNED
        workers = [Need(draft.resource(name), row.get("people") or 1)]
    units = sum(need.units for need in workers)
    for need in workers:
        yield need._replace(hours=None if hours is None else hours * need.units / units)


def _by_trade(row: Row, prefix: str) -> dict[str, float]:
    return {field.removeprefix(prefix): row[field] for field in row if field.startswith(prefix)}


def hours_of(row: Row) -> float | None:
    """Set-up and run together, or None if the row gives neither."""
    if not row.keys() & {"hours", "set-up hours", "hours each", "hours per person"}:
        return None
    if "hours" in row and row.keys() & {"hours each", "hours per person"}:
        return float(row["hours"])  # It is the total already.
    run = row.get("hours", 0) + row.get("hours each", 0) * row.get("quantity", 1)
    run += row.get("hours per person", 0) * row.get("people", 1)
    return float(run + row.get("set-up hours", 0))


def _is_worker(need: Need) -> bool:
    return need.resource is not None and need.resource.kind != "material"


def _named(text: str, people: float | None, draft: Draft) -> Iterator[Need]:
    """A crew's size in a column of its own is shared by all whom the cell names."""
    if text.startswith(("['", '["')):  # A list, as a program writes one.
        text = re.sub(r"""[]['"]""", "", text)
    is_one_name = key_of(text) in draft.resources
    items = [text] if is_one_name else [each.strip() for each in ITEM.findall(text) if each.strip()]
    # QA/QC is one trade, but Plater/Welder is two if the table has each of them elsewhere.
    parts = JOINED.split(text)
    if len(parts) > 1 and all(key_of(part) in draft.resources for part in parts):
        items = parts
    for item in items:
        forms = () if is_one_name else WITH_UNITS
        if found := next(filter(None, (form.fullmatch(item) for form in forms)), None):
            yield Need(draft.resource(found["name"]), PLAIN.number(found["units"], "%") or 1)
        elif forms and (found := MATERIAL.fullmatch(item)):
            is_money = not found["amount"][0].isdigit() or found["unit"].strip() in ("€", "$", "£")
            resource = None if is_money else draft.resource(found["name"], kind="material")
            yield Need(resource, PLAIN.number(found["amount"], "¤"))
        else:
            yield Need(draft.resource(item), (people or len(items)) / len(items))


def add_plain_names(rows: list[Row], draft: Draft) -> None:
    """Make known the resources that some cell names alone."""
    for text in dict.fromkeys(row["resource"] for row in rows if "resource" in row):
        if PLAIN_NAME.fullmatch(text[:LONGEST_CELL]):
            draft.resource(text)


def add_resource(row: Row, draft: Draft) -> None:
    """Take a row of a sheet of resources."""
    name = row.get("resource") or row.get("machine") or row.get("task name")
    kind = fold(row.get("type", ""))
    if not name or kind == "cost":
        return
    resource = draft.resource(name)
    if "people" not in row and row.keys() >= {"resource", "task name"}:  # A list of the staff.
        known = resource.units or 0
        resource.units = known + 1
        if "wage" in row:
            resource.rate = ((resource.rate or row["wage"]) * known + row["wage"]) / resource.units
    else:
        resource.units, resource.rate = row.get("people"), row.get("wage")
    resource.overtime_rate = row.get("overtime wage")
    if kind == "material":
        resource.kind = "material"
    elif kind in MACHINE_TYPES or ("machine" in row and "resource" not in row):
        resource.kind = "machine"


def add_assignments(entry: Entry, rows: list[Row]) -> None:
    """Rows of a sheet of assignments say more than the task's own does, if they have hours."""
    own = entry.row
    if hours_of(own) is not None and all(hours_of(row) is None for row in rows):
        units = (f"{row.get('resource', UNASSIGNED)}[{row.get('people', 1):.0%}]" for row in rows)
        own["resource"] = ", ".join(units)
        return
    for field in (*WORKERS, *LENGTHS - {"days"}, "people"):
        own.pop(field, None)
    for row in rows if "cost" in own else ():
        row.pop("cost", None)
    entry.more += rows
