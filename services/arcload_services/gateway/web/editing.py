"""Saving a form, trying it as a what-if first, and undoing it."""

import json
from contextlib import suppress

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.messages.envelope import Name
from arcload.model.faults import InputError
from arcload.model.fields import Document
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.catalog import Forms
from arcload_services.gateway.web.forms import Change, Field
from arcload_services.gateway.web.render import Links, PostedForm, local_address, plant_page
from arcload_services.gateway.web.sending import after_change, open_study, send
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

MOST_TRIES = 5
COST = Field("cost", "Cost", "number")


def as_changes(changes: list[Change]) -> Document:
    """The data of an event that makes, or tries, several changes."""
    return {"changes": [{"type": kind, "data": data} for kind, data in changes]}


def as_event(changes: list[Change]) -> Change:
    """The one event that makes some changes."""
    return changes[0] if len(changes) == 1 else (types.CHANGES_MADE, as_changes(changes))


@router.post("/change")
def change(request: Request, plant: Name, posted: PostedForm, client: Client) -> Response:
    """Make the change that a form asks for, or try it. A refused form comes back as typed."""
    typed = posted.fields
    back = local_address(typed.get("back", ""))
    try:
        if "try" in typed:
            data = as_changes(_asked(client, plant, typed)[0])
            data["cost"] = COST.read(typed.get("cost", ""))
            return open_study(request, client, plant, "whatifs", types.WHATIF_REQUESTED, data)
        return after_change(request, _save(client, plant, typed), back)
    except InputError as error:
        context = {"error": error, "typed": typed, "was": _was(typed), "back": back}
        return plant_page(request, client, "edit", plant, **context)


def _was(typed: dict[str, str]) -> dict[str, str]:
    with suppress(ValueError, TypeError, RecursionError):
        return {name: str(text) for name, text in dict(json.loads(typed.get("was", ""))).items()}
    return {}


def _asked(client: ServiceClient, plant: str, typed: dict[str, str]) -> tuple[list[Change], int]:
    """A form's changes, and the revision that they were checked against."""
    file, revision = client.file(plant)
    placed = Forms(lambda: file, "", "").named(typed.get("form", ""))
    return placed.form.read(typed, _was(typed)), revision


def _save(client: ServiceClient, plant: str, typed: dict[str, str]) -> Receipt:
    """If another change slips in between the check and the event, the form is checked again."""
    for _ in range(MOST_TRIES):
        changes, revision = _asked(client, plant, typed)
        receipt = send(client, plant, *as_event(changes), revision)
        if receipt.code != "stale":
            break
    return raise_if_rejected(receipt)


@router.post("/undo/{revision}")
def undo(
    request: Request, plant: Name, revision: int, posted: PostedForm, client: Client
) -> Response:
    """Take back one revision's change."""
    receipt = send(client, plant, types.REVISION_UNDONE, {"revision": revision})
    back = local_address(posted.fields.get("back") or Links(plant).view("history"))
    return after_change(request, raise_if_rejected(receipt), back)
