"""The grid of an order's tasks, in which a new order can be typed too."""

import json
import uuid
from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response
from pydantic import Field as Limited

from arcload.changes.documents import find, order_label
from arcload.formats.jsontext import load_json
from arcload.messages.envelope import Name
from arcload.model import limits
from arcload.model.checking import ids
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Document, Input
from arcload.model.parsing import parse
from arcload_services.gateway.requests import Body, Client
from arcload_services.gateway.web.editing import MOST_TRIES, as_event
from arcload_services.gateway.web.forms import Field
from arcload_services.gateway.web.render import Links, plant_page
from arcload_services.gateway.web.sending import send
from arcload_services.gateway.web.task_cells import cells_of, columns, state_of
from arcload_services.gateway.web.task_rows import Row, Rows, Typed
from arcload_services.gateway.web.task_saving import Saving
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import MAX_FAULTS, raise_if_rejected

router = APIRouter(prefix="/plants/{plant}/tasks", include_in_schema=False)

TERMS = (
    Field("id", "Order number or short name", required=True),
    Field("name", "Description"),
    Field("due", "Due date", "date", required=True),
    Field("income", "Price", "number"),
    Field("late_penalty_per_day", "Penalty for each day late", "number"),
)


class Grid(Input):
    """What the page sends: the grid as it stands, and what is to be done with it."""

    project: str | None = None
    """Null for a new order, which has `terms`."""
    terms: dict[str, Typed]
    rows: Annotated[list[Row], Limited(max_length=limits.ARCS)]
    was: dict[Typed, dict[Typed, Typed]]
    action: Literal["check", "add", "rework", "split", "remove", "save"]
    at: int = -1

    def order(self, plant: Document) -> Document:
        """As the plant has it. Until a new one is saved, only its tasks are checked."""
        if self.project is not None:
            return find(plant, "projects", self.project, "order")
        if self.action != "save":
            return {"id": uuid.uuid4().hex, "due": plant["calendar"]["end"], "arcs": []}
        terms = {each.name: each.read(self.terms.get(each.key, "").strip()) for each in TERMS}
        if terms["id"] in ids(plant, "projects"):
            raise refusal("", f"the plant already has an order {quoted(terms['id'])}")
        return terms | {"arcs": []}


@router.get("")
def show(request: Request, plant: Name, client: Client, project: str | None = None) -> Response:
    """An order's tasks, or none for a new order."""
    document = client.document(plant)
    order = None if project is None else find(document, "projects", project, "order")
    arcs = order["arcs"] if order else []
    known = {arc["id"] for arc in arcs}
    grid = {
        "project": project,
        "columns": list(columns(document, arcs)),
        "rows": [{"cells": cells_of(arc, known), "state": state_of(arc)} for arc in arcs],
    }
    label = order and order_label(order)
    return plant_page(
        request, client, "tasks", plant, view="orders", grid=grid, label=label, terms=TERMS
    )


@router.post("")
def act(plant: Name, body: Body, client: Client) -> Document:
    """The rows after an action, with their faults. Once they are saved, where to go on to."""
    grid = parse(Grid, load_json(body, "request"))
    if grid.action == "save":
        return _save(client, plant, grid)
    document = client.document(plant)
    order = grid.order(document)
    rows = Rows(document, order, grid.rows)
    if grid.action != "check":
        if not -(grid.action == "add") <= grid.at < len(grid.rows):
            raise refusal("", "Choose a task first.")
        actions = {"add": rows.add, "rework": rows.rework, "split": rows.split}
        actions.get(grid.action, rows.remove)(grid.at)
    return _answer(rows, Saving(document, order, rows, grid.was))


def _save(client: ServiceClient, plant: str, grid: Grid) -> Document:
    """If another change slips in between the check and the event, the rows are checked again."""
    for _ in range(MOST_TRIES):
        file, revision = client.file(plant)
        document = json.loads(file)
        order = grid.order(document)
        rows = Rows(document, order, grid.rows)
        saving = Saving(document, order, rows, grid.was)
        if saving.faults:
            return _answer(rows, saving)
        if not saving.changes:
            raise refusal("", "Change a value first.")
        receipt = send(client, plant, *as_event(saving.changes), revision)
        if receipt.code != "stale":
            break
    done = raise_if_rejected(receipt).revision
    is_there = grid.project is not None or receipt.status != "queued"
    view, project = ("order", order["id"]) if is_there else ("orders", None)
    return {"onward": Links(plant).view(view, project=project, done=done)}


def _answer(rows: Rows, saving: Saving) -> Document:
    return {
        "rows": [row.model_dump() for row in rows.rows],
        "faults": [fault._asdict() for fault in saving.faults[:MAX_FAULTS]],
        "seen": saving.seen,
    }
