"""The first page, uploads, and deleting a plant."""

import uuid
from itertools import islice
from pathlib import PurePath

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.changes.differences import differences
from arcload.examples.files import example_plant
from arcload.messages.envelope import Name
from arcload.model.faults import InputError, quoted, refusal
from arcload_services.gateway.requests import Client
from arcload_services.gateway.uploads import read_upload
from arcload_services.gateway.web.history import DIFFERENCES_SHOWN
from arcload_services.gateway.web.render import Form, Links, PostedForm, page, plant_page, redirect
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import RefusalError, checked_name, raise_if_rejected

router = APIRouter(include_in_schema=False)

EXAMPLE = "example"
UPLOAD_SECONDS = 3_600


def _home(request: Request, client: ServiceClient, error: InputError | None = None) -> Response:
    plants = [(Links(plant), head) for plant, head in client.heads().items()]
    return page(request, "home", error, plants=plants)


@router.get("/")
def home(request: Request, client: Client) -> Response:
    """The list of plants, and the ways to add one."""
    return _home(request, client)


@router.post("/example")
def open_example(client: Client) -> Response:
    """Go to the example plant, submitting it if it is not there."""
    if not client.store.head(EXAMPLE):
        send(client, EXAMPLE, types.PLANT_SUBMITTED, example_plant().document(), revision=0)
    return redirect(Links(EXAMPLE).view("overview"))


@router.post("/plants")
def add(request: Request, form: PostedForm, client: Client) -> Response:
    """Submit an uploaded file as a new plant."""
    plant = form.fields.get("plant") or PurePath(form.file_name).stem.strip()
    try:
        upload = read_upload(client, plant, form.upload(), replace=True)
        receipt = send(client, checked_name(plant, "name"), upload.type, upload.data, revision=0)
        if receipt.code == "stale":
            cause = f"{quoted(plant)} is taken; give another name, or upload to its page Files"
            raise RefusalError("conflict", cause)
        raise_if_rejected(receipt)
    except InputError as error:
        return _home(request, client, error)
    onward = Links(plant).view("overview")
    if receipt.status == "queued":
        return after_change(request, receipt, "/")
    if upload.notices:
        title = "Stored, with these notes"
        return page(request, "message", title=title, lines=upload.notices, onward=onward)
    return redirect(onward)


@router.get("/plants/{plant}/files")
def files(request: Request, plant: Name, client: Client) -> Response:
    """The page for downloading and uploading the plant."""
    return plant_page(request, client, "files", plant)


@router.post("/plants/{plant}/upload")
def update(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Show what a file would change. Once that is confirmed, change it."""
    try:
        token, file = _held_file(client, form)
        upload = read_upload(client, plant, file, replace="replace" in form.fields)
        revision = client.head(plant).revision
        # A merge keeps whatever has come since it was shown, but a replacement would not.
        is_merge = upload.type != types.PLANT_SUBMITTED
        if "apply" in form.fields and (is_merge or form.fields["apply"] == str(revision)):
            receipt = send(client, plant, upload.type, upload.data, None if is_merge else revision)
            client.store.redis.delete(keys.upload(token))
            return after_change(request, raise_if_rejected(receipt), Links(plant).view("overview"))
        now = client.document(plant)
        found = list(
            islice(differences(now, upload.result(client, plant, now)), DIFFERENCES_SHOWN + 1)
        )
    except InputError as error:
        return plant_page(request, client, "files", plant, error=error)
    context = {"differences": found, "upload": upload, "token": token, "revision": revision}
    return plant_page(
        request,
        client,
        "preview",
        plant,
        view="files",
        is_merge=is_merge,
        typed=form.fields,
        **context,
    )


def _held_file(client: ServiceClient, form: Form) -> tuple[str, bytes]:
    """An upload is kept for a while, so that it need not be chosen again to be confirmed."""
    if token := form.fields.get("token"):
        if file := client.store.redis.get(keys.upload(token)):
            return token, file
        raise refusal("", "That upload is no longer held. Choose the file again.")
    token = uuid.uuid4().hex
    client.store.redis.set(keys.upload(token), form.upload(), ex=UPLOAD_SECONDS)
    return token, form.upload()


@router.post("/plants/{plant}/delete")
def delete(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Remove a plant for good, if its name has been typed."""
    if form.fields.get("name", "").strip() != plant.strip():
        error = refusal("", f"To delete the plant, type {quoted(plant)}.")
        return plant_page(request, client, "view", plant, view="settings", plan=None, error=error)
    raise_if_rejected(send(client, plant, types.PLANT_DELETED, None))
    return redirect("/")
