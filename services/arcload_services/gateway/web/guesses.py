"""The page on which a plant's guesses are filled in."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.formats.stamp import digest_of
from arcload.messages.envelope import Name
from arcload.model.faults import InputError
from arcload.model.parsing import parse_plant
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.finishing import SECTIONS, Grid
from arcload_services.gateway.web.render import Links, PostedForm, plant_page
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import raise_if_rejected
from arcload_services.runtime.revisions import base_of

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)


def guesses_page(
    request: Request, client: ServiceClient, plant: str, revision: int | None = None, **context: Any
) -> Response:
    """The grid, for the plant as it is now or as it was at a revision."""
    revision = revision or client.head(plant).revision
    document = client.past(plant, revision)
    context |= {"grid": Grid(document), "revision": revision, "digest": digest_of(document)}
    return plant_page(request, client, "guesses", plant, SECTIONS=SECTIONS, **context)


@router.get("/guesses")
def show(request: Request, plant: Name, client: Client) -> Response:
    """The figures that are still guesses, among the others of their rows."""
    return guesses_page(request, client, plant)


@router.post("/guesses")
def save(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Merge the grid into the plant as one revision, so that other people's changes stay."""
    typed = form.fields
    number = typed.get("revision", "")
    revision = int(number[:15]) if number.isdecimal() else 0
    base = base_of(partial(client.past, plant), revision, typed.get("digest", ""))
    try:
        edited = parse_plant(Grid(base).filled_in(typed)).document()
        copy = {"plant": edited, "revision": revision, "digest": typed["digest"]}
        receipt = raise_if_rejected(send(client, plant, types.PLANT_MERGED, copy))
    except InputError as error:
        return guesses_page(request, client, plant, revision, error=error, typed=typed)
    return after_change(request, receipt, Links(plant).view("overview"))
