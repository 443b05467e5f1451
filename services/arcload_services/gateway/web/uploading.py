"""Uploads: a new plant, a change of one, and the questions that a table's columns may raise."""

import uuid
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from arcload.api.saving import marked_workbook
from arcload.changes import types
from arcload.changes.differences import differences
from arcload.changes.losses import losses
from arcload.formats.imports.tasklist.answers import SHEET, Answers
from arcload.formats.imports.tasklist.vocabulary import IGNORED, MEANINGS
from arcload.formats.workbook.columns import DATE_ORDER, DECIMAL_MARK
from arcload.messages.envelope import Name
from arcload.model.faults import ConflictError, InputError, quoted, refusal
from arcload_services.gateway.downloads import attachment
from arcload_services.gateway.mappings import recall, remember, table_in
from arcload_services.gateway.requests import Client
from arcload_services.gateway.uploads import Upload, read_upload, with_stamp
from arcload_services.gateway.web.history import DIFFERENCES_SHOWN
from arcload_services.gateway.web.plants import first_page
from arcload_services.gateway.web.render import Form, Links, PostedForm, page, plant_page, redirect
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime import keys
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import RefusalError, checked_name, raise_if_rejected

router = APIRouter(include_in_schema=False)

UPLOAD_SECONDS = 3_600
ASKED = (DATE_ORDER, DECIMAL_MARK)


class Held(NamedTuple):
    """An upload is kept for a while, so that it need not be chosen again."""

    token: str
    file: bytes
    title: str

    @classmethod
    def of(cls, client: ServiceClient, form: Form) -> "Held":
        """The form's file, or the one that it names. Answers about its columns are remembered."""
        token = form.fields.get("token")
        if not token:
            held = cls(uuid.uuid4().hex, form.upload(), PurePath(form.file_name).stem.strip())
            client.store.redis.set(keys.upload(held.token), held.file, ex=UPLOAD_SECONDS)
            return held
        file = client.store.redis.get(keys.upload(token))
        if not file:
            raise refusal("", "That upload is no longer held. Choose the file again.")
        held = cls(token, file, form.fields.get("title", ""))
        if "answered" in form.fields and (table := table_in(file)):
            answers = _answers(form)
            answers.values()  # A wrong one must not be kept.
            remember(client, table, answers)
        return held

    def read(self, client: ServiceClient, plant: str, *, replace: bool) -> Upload:
        """The event that it stands for."""
        return read_upload(client, plant, self.file, replace=replace, title=self.title)


def _answers(form: Form) -> Answers:
    """The columns that were shown are another sheet's if the sheet has just been changed."""
    fields = form.fields
    settings = {
        each.header: fields[each.header] for each in (*ASKED, SHEET) if fields.get(each.header)
    }
    is_same_sheet = fields["answered"] == fields.get(SHEET.header, "")
    columns = {name: text for name, text in fields.items() if name.startswith("column ")}
    return Answers(columns if is_same_sheet else {}, settings)


def _questions(
    request: Request, client: ServiceClient, form: Form, held: Held | None, error: InputError | None
) -> Response | None:
    """The form that maps a table's columns, if the file is a table."""
    if not held or isinstance(error, RefusalError | ConflictError):
        return None
    if not (table := table_in(held.file, title=held.title)):
        return None
    answers = recall(client, table)
    return page(
        request,
        "mapping",
        error,
        table=table_in(held.file, answers, held.title) or table,
        settings=answers.settings,
        asked=ASKED,
        meanings=[IGNORED, *MEANINGS],
        held=held,
        typed=form.fields,
        action=request.scope["raw_path"].decode("latin-1"),
    )


@router.post("/plants")
def add(request: Request, form: PostedForm, client: Client) -> Response:
    """Submit an uploaded file as a new plant."""
    held = None
    try:
        held = Held.of(client, form)
        plant = form.fields.get("plant") or held.title
        upload = held.read(client, plant, replace=True)
        receipt = send(client, checked_name(plant, "name"), upload.type, upload.data, revision=0)
        if receipt.code == "stale":
            cause = f"{quoted(plant)} is taken; give another name, or upload to its page Files"
            raise RefusalError("conflict", cause)
        raise_if_rejected(receipt)
    except InputError as error:
        return _questions(request, client, form, held, error) or first_page(request, client, error)
    if receipt.status == "queued":
        return after_change(request, receipt, "/")
    if upload.notices:
        return page(request, "stored", upload=upload, held=held, links=Links(plant))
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
        if "ask" in form.fields and (asking := _questions(request, client, form, held, None)):
            return asking
        upload = held.read(client, plant, replace="replace" in form.fields)
        revision = client.head(plant).revision
        # A merge keeps whatever has come since it was shown, but a replacement would not.
        is_merge = upload.type != types.PLANT_SUBMITTED
        if "apply" in form.fields and (is_merge or form.fields["apply"] == str(revision)):
            receipt = send(client, plant, upload.type, upload.data, None if is_merge else revision)
            client.store.redis.delete(keys.upload(held.token))
            return after_change(request, raise_if_rejected(receipt), Links(plant).view("overview"))
        now = client.document(plant)
        result = upload.result(client, plant, now)
        shown = list(islice(differences(now, result), DIFFERENCES_SHOWN + 1))
    except InputError as error:
        asking = _questions(request, client, form, held, error)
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


@router.post("/plants/{plant}/gaps")
def gaps(plant: Name, form: PostedForm, client: Client) -> Response:
    """The plant's workbook, with the gaps of the file that it came from marked."""
    found = Held.of(client, form).read(client, plant, replace=True).opened.gaps
    now, stamp = with_stamp(client, plant)
    return attachment(marked_workbook(now, found, stamp), plant, "xlsx")
