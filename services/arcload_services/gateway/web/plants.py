"""The first page, and deleting a plant."""

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.examples.files import example_plant
from arcload.messages.envelope import Name
from arcload.model.faults import InputError, quoted, refusal
from arcload_services.gateway.access.client import UserClient
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.render import Links, PostedForm, page, plant_page, redirect
from arcload_services.gateway.web.sending import send
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(include_in_schema=False)

EXAMPLE = "example"


def first_page(request: Request, client: UserClient, error: InputError | None = None) -> Response:
    """The list of plants, with the faults of a file that was to become one."""
    plants = [(Links(plant), head) for plant, head in client.heads().items()]
    deletions = [(Links(each.plant), each) for each in client.deletions()]
    return page(request, "home", error, plants=plants, deletions=deletions)


@router.get("/")
def home(request: Request, client: Client) -> Response:
    """The list of plants, and the ways to add one."""
    return first_page(request, client)


@router.post("/example")
def open_example(client: Client) -> Response:
    """Go to the example plant, submitting it if it is not there."""
    if not client.store.head(EXAMPLE):
        send(client, EXAMPLE, types.PLANT_SUBMITTED, example_plant().document(), revision=0)
    return redirect(Links(EXAMPLE).view("overview"))


@router.post("/plants/{plant}/delete")
def delete(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Remove a plant, if its name has been typed."""
    if form.fields.get("name", "").strip() != plant.strip():
        error = refusal("", f"To delete the plant, type {quoted(plant)}.")
        return plant_page(request, client, "view", plant, view="settings", plan=None, error=error)
    raise_if_rejected(send(client, plant, types.PLANT_DELETED, None))
    return redirect("/")
