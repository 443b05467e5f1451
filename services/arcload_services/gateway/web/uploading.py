"""Uploads: a new plant, a change of one, and the questions that a table's columns may raise."""

import uuid
from contextlib import suppress
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.changes.differences import differences
from arcload.changes.losses import losses
from arcload.formats.imports.answers import Answers
from arcload.messages.envelope import Name
from arcload.model.faults import ConflictError, InputError, quoted, refusal
from arcload_services.gateway.mappings import answers_in, as_text, recall, remember
from arcload_services.gateway.requests import Client
from arcload_services.gateway.uploads import Upload, read_upload
from arcload_services.gateway.web.asking import CHOICES, Reading, table_in, with_form
from arcload_services.gateway.web.guesses import guesses_page
from arcload_services.gateway.web.history import DIFFERENCES_SHOWN
from arcload_services.gateway.web.plants import first_page
from arcload_services.gateway.web.render import Form, Links, PostedForm, page, plant_page, redirect
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import RefusalError, checked_name, raise_if_rejected

router = APIRouter(include_in_schema=False)

UPLOAD_SECONDS = 3_600


class Held(NamedTuple):
    """An upload is kept for a while, so that it need not be chosen again."""

    token: str
    file: bytes
    title: str
    answers: Answers

    @classmethod
    def of(cls, client: ServiceClient, form: Form) -> "Held":
        """The form's file with the answers that are remembered, or the one that it names."""
        token, fields = form.fields.get("token"), form.fields
        if not token:
            token, file = uuid.uuid4().hex, form.upload()
            client.store.redis.set(keys.upload(token), file, ex=UPLOAD_SECONDS)
            title = PurePath(form.file_name).stem.strip()
            table = table_in(file, title)
            return cls(token, file, title, recall(client, table) if table else Answers())
        held = client.store.redis.get(keys.upload(token))
        if not held:
            raise refusal("", "That upload has expired. Choose the file again.")
        title, answers = fields.get("title", ""), Answers()
        with suppress(ValueError):
            answers = answers_in(fields.get("answers", ""))
        if "answered" in fields:
            answers = with_form(answers, table_in(held, title, answers), fields)
        return cls(token, held, title, answers)

    @property
    def answers_text(self) -> str:
        """The answers, for the next form to carry."""
        return as_text(self.answers)

    def read(self, client: ServiceClient, plant: str, form: Form, *, replace: bool) -> Upload:
        """The event that it stands for. New answers are remembered once they have given one."""
        upload = read_upload(
            client, plant, self.file, replace=replace, title=self.title, answers=self.answers
        )
        if "answered" in form.fields and (table := table_in(self.file, self.title)):
            remember(client, table, self.answers)
        return upload


def _questions(
    request: Request, form: Form, held: Held | None, error: InputError | None
) -> Response | None:
    """The form that asks how to read a file, if answers could help."""
    if not held or isinstance(error, RefusalError | ConflictError):
        return None
    reading = Reading(held.file, held.title, held.answers)
    if not (reading.table or reading.asked):
        return None
    action = request.scope["raw_path"].decode("latin-1")
    context = {"reading": reading, "held": held, "typed": form.fields, "action": action, **CHOICES}
    # The reading shows the file's own faults. Any other is one of putting it into the plant.
    is_shown = bool(reading.questions or reading.faults)
    return page(
        request, "mapping", None if is_shown else error, 422 if is_shown else 200, **context
    )


@router.post("/reading")
def preview(request: Request, form: PostedForm, client: Client) -> Response:
    """The first tasks that a form's answers would give. Nothing is stored."""
    held = Held.of(client, form)
    return page(request, "reading", reading=Reading(held.file, held.title, held.answers), **CHOICES)


@router.post("/plants")
def add(request: Request, form: PostedForm, client: Client) -> Response:
    """Submit an uploaded file as a new plant."""
    held = None
    try:
        held = Held.of(client, form)
        plant = form.fields.get("plant") or held.title
        upload = held.read(client, plant, form, replace=True)
        receipt = send(client, checked_name(plant, "name"), upload.type, upload.data, revision=0)
        if receipt.code == "stale":
            cause = (
                f"{quoted(plant)} is already in use; choose another name, or upload the file on "
                "that plant's Files page"
            )
            raise RefusalError("conflict", cause)
        raise_if_rejected(receipt)
    except InputError as error:
        return _questions(request, form, held, error) or first_page(request, client, error)
    if receipt.status == "queued":
        return after_change(request, receipt, "/")
    if upload.opened.is_import:
        return guesses_page(request, client, plant, receipt.revision, upload=upload, held=held)
    if upload.notices:
        return page(request, "stored", upload=upload, links=Links(plant))
    client.store.redis.delete(keys.upload(held.token))
    return redirect(Links(plant).view("overview"))


@router.get("/plants/{plant}/files")
def files(request: Request, plant: Name, client: Client) -> Response:
    """The page for downloading and uploading the plant."""
    return plant_page(request, client, "files", plant)


@router.post("/plants/{plant}/upload")
def update(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Show what a file would change. Once that is confirmed, change it."""
    held = None
    try:
        held = Held.of(client, form)
        if "ask" in form.fields and (asking := _questions(request, form, held, None)):
            return asking
        upload = held.read(client, plant, form, replace="replace" in form.fields)
        revision = client.head(plant).revision
        # A merge keeps whatever has come since it was shown, but a replacement would not.
        is_merge = upload.type != types.PLANT_SUBMITTED
        if "apply" in form.fields and (is_merge or form.fields["apply"] == str(revision)):
            receipt = send(client, plant, upload.type, upload.data, None if is_merge else revision)
            raise_if_rejected(receipt)
            if upload.opened.is_import and not is_merge and receipt.status == "applied":
                return guesses_page(
                    request, client, plant, receipt.revision, upload=upload, held=held
                )
            client.store.redis.delete(keys.upload(held.token))
            return after_change(request, receipt, Links(plant).view("overview"))
        now = client.document(plant)
        result = upload.result(client, plant, now)
        shown = list(islice(differences(now, result), DIFFERENCES_SHOWN + 1))
    except InputError as error:
        asking = _questions(request, form, held, error)
        return asking or plant_page(request, client, "files", plant, error=error)
    context = {"differences": shown, "upload": upload, "held": held, "revision": revision}
    return plant_page(
        request,
        client,
        "preview",
        plant,
        view="files",
        is_merge=is_merge,
        losses=losses(now, result),
        typed=form.fields,
        **context,
    )
