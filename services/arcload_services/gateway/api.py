"""The routes under /api/v1. Every write becomes an event in the inbox."""

import json
from typing import Annotated, Any, Literal

from fastapi import Query, Response

from arcload.api.saving import stamped, template
from arcload.changes import types
from arcload.examples.files import example_proposal
from arcload.formats.jsontext import load_json
from arcload.formats.reading import Opened
from arcload.messages import inbox
from arcload.messages.asyncapi import asyncapi
from arcload.messages.envelope import Name
from arcload.messages.outbox import PublishedPlan
from arcload.model.fields import Day, Document, Input, Record
from arcload.model.parsing import parse
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Option, Quote
from arcload.presentation.text.redaction import redacted
from arcload.studies.bottlenecks import Bottlenecks
from arcload.studies.whatif import Comparison
from arcload_services.gateway.downloads import attachment, download
from arcload_services.gateway.openapi import request_body
from arcload_services.gateway.requests import Body, Client, RequestConditions, Sender
from arcload_services.gateway.responses import JSON, api_router, receipt_response, with_etag
from arcload_services.gateway.uploads import read_upload, with_stamp
from arcload_services.runtime import keys
from arcload_services.runtime.records import Receipt, StudyState
from arcload_services.runtime.refusals import RefusalError
from arcload_services.runtime.store import compact_json

router = api_router()


class Listed(Record):
    """A plant in the list of plants."""

    id: str
    name: str
    revision: int
    planned_revision: int
    """0 before the first plan."""


class StudyStatus(Record):
    """How far a quote or a what-if has come."""

    id: str
    status: Literal["running", "done", "failed"]
    revision: int
    """The revision of the plant that it was asked of."""
    accepted: int | None
    """The revision that accepting it made."""
    reason: str | None
    options: tuple[Option, ...]
    """While it runs: what has been found so far."""


class DoneQuote(Quote, StudyStatus):
    """A quote that is done."""


class DoneWhatIf(Comparison, StudyStatus):
    """A what-if that is done."""


class DoneBottlenecks(Bottlenecks, StudyStatus):
    """A search for bottlenecks that is done."""


class Due(Input):
    """The date at which to accept a quote."""

    due: Day | None = None
    """One of the quote's options. Blank: its best date."""


def _status(study: StudyState, result: Document) -> Response:
    status = StudyStatus.model_validate(study, from_attributes=True).model_dump(mode="json")
    return Response(compact_json(status | result), media_type=JSON)


@router.get("/plants")
def list_plants(client: Client) -> list[Listed]:
    """Every plant, with its latest revision and that of its newest plan."""
    return [
        Listed(
            id=plant,
            name=head.name,
            revision=head.revision,
            planned_revision=client.store.outcome(plant).revision,
        )
        for plant, head in client.heads().items()
    ]


@router.put(
    "/plants/{plant}", status_code=202, response_model=Receipt, openapi_extra=request_body(Plant)
)
def put_plant(
    plant: Name, body: Body, client: Client, send: Sender, replace: bool = False
) -> Response:
    """Store a plant, from JSON or any other file that Arcload reads.

    A workbook or zip that was downloaded from this plant is merged, and one table of tasks
    updates its orders, unless `replace` is set.
    """
    upload = read_upload(client, plant, body, replace=replace, schedule_replaces=True)
    return receipt_response(send(upload.type, upload.data), upload.notices)


@router.delete("/plants/{plant}", status_code=202, response_model=Receipt)
def delete_plant(send: Sender) -> Response:
    """Remove a plant. For 30 days, undoing the receipt's revision brings it back whole."""
    return receipt_response(send(types.PLANT_DELETED, None))


@router.get("/plants/{plant}", response_model=Plant)
def get_plant(plant: Name, client: Client, conditions: RequestConditions) -> Response:
    """The plant as it is now. Its revision is the ETag."""
    return with_etag(*client.file(plant), conditions)


@router.get("/plants/{plant}/plan", response_model=PublishedPlan)
def get_plan(
    plant: Name,
    client: Client,
    conditions: RequestConditions,
    revision: Annotated[int | None, Query(ge=1)] = None,
    exact: bool = False,
    or_later: bool = False,
) -> Response:
    """The newest plan, or the first that took in a revision. A viewer's has no money in it.

    With `exact`, only the plan of that very revision will do. With `or_later`, a later plan
    stands in for one that is no longer kept.
    """
    text, found = client.plan(plant, revision, exact=exact, or_later=or_later)
    if not client.sees_money(plant):
        text = compact_json(redacted(json.loads(text)))
    return with_etag(text, found, conditions)


@router.post(
    "/plants/{plant}/quotes",
    status_code=202,
    response_model=Receipt,
    openapi_extra=request_body(Proposal),
)
def post_quote(plant: Name, body: Body, client: Client, send: Sender) -> Response:
    """Ask for a quote."""
    notices: list[str] = []
    proposal = Opened(body, notices.append).proposal(client.plant(plant))
    receipt = send(types.QUOTE_REQUESTED, proposal.document())
    location = keys.PlantKeys(plant).study_url("quote", receipt.id or "")
    return receipt_response(receipt, notices, location)


@router.get("/plants/{plant}/quotes/{quote}", response_model=DoneQuote | StudyStatus)
def get_quote(plant: Name, quote: Name, client: Client) -> Response:
    """How far a quote has come, and its fields once it is done."""
    return _status(*client.study(plant, quote, "quote"))


@router.post(
    "/plants/{plant}/quotes/{quote}/accept",
    status_code=202,
    response_model=Receipt,
    openapi_extra=request_body(Due),
)
def accept_quote(quote: Name, body: Body, send: Sender) -> Response:
    """Make the proposal a project.

    `plant_changed` says whether the plant has changed since the quote.
    """
    due = parse(Due, load_json(body or b"{}", "request")).document()
    return receipt_response(send(types.QUOTE_ACCEPTED, {"quote": quote, **due}))


@router.post(
    "/plants/{plant}/quotes/{quote}/keep",
    status_code=202,
    response_model=Receipt,
    openapi_extra=request_body(inbox.TenderTerms),
)
def keep_quote(quote: Name, body: Body, send: Sender) -> Response:
    """Make the proposal a tender."""
    terms = parse(inbox.TenderTerms, load_json(body or b"{}", "request")).document()
    return receipt_response(send(types.QUOTE_KEPT, {"quote": quote, **terms}))


@router.post(
    "/plants/{plant}/whatifs",
    status_code=202,
    response_model=Receipt,
    openapi_extra=request_body(inbox.WhatIf),
)
def post_whatif(plant: Name, body: Body, send: Sender) -> Response:
    """Plan a changed copy beside the plant.

    The events `arcload.whatif.applied.v1` and `…discarded.v1` end it.
    """
    receipt = send(types.WHATIF_REQUESTED, load_json(body, "request"))
    location = keys.PlantKeys(plant).study_url("whatif", receipt.id or "")
    return receipt_response(receipt, location=location)


@router.get("/plants/{plant}/whatifs/{whatif}", response_model=DoneWhatIf | StudyStatus)
def get_whatif(plant: Name, whatif: Name, client: Client) -> Response:
    """How far a what-if has come, and both plans once it is done."""
    return _status(*client.study(plant, whatif, "whatif"))


@router.post("/plants/{plant}/bottlenecks", status_code=202, response_model=Receipt)
def post_bottlenecks(plant: Name, send: Sender) -> Response:
    """Ask which limits are most worth easing."""
    receipt = send(types.BOTTLENECKS_REQUESTED, None)
    location = keys.PlantKeys(plant).study_url("bottleneck", receipt.id or "")
    return receipt_response(receipt, location=location)


@router.get("/plants/{plant}/bottlenecks/{name}", response_model=DoneBottlenecks | StudyStatus)
def get_bottlenecks(plant: Name, name: Name, client: Client) -> Response:
    """How far that study has come, and its ranking once it is done."""
    return _status(*client.study(plant, name, "bottleneck"))


@router.get("/plants/{plant}/plant.{extension}", response_class=Response)
def download_plant(
    plant: Name, extension: Literal["json", "xlsx", "zip"], client: Client
) -> Response:
    """The plant as a file. A workbook or a zip knows its revision, so its upload is merged."""
    if extension == "json":
        return download(client.plant(plant), plant, extension)
    data = stamped(*with_stamp(client, plant), f".{extension}")
    return attachment(data, plant, extension)


@router.get("/plants/{plant}/plan.{extension}", response_class=Response)
def download_plan(
    plant: Name, extension: Literal["json", "xlsx", "csv", "zip", "xml", "html"], client: Client
) -> Response:
    """The newest plan as a file."""
    return download(client.published(plant), f"{plant} plan", extension)


@router.get("/plants/{plant}/quotes/{quote}/quote.{extension}", response_class=Response)
def download_quote(
    plant: Name, quote: Name, extension: Literal["json", "xlsx", "csv", "zip"], client: Client
) -> Response:
    """A quote that is done, as a file."""
    study, result = client.study(plant, quote, "quote")
    if not result:
        raise RefusalError("conflict", f"the quote's status is {study.status}")
    return download(Quote.model_validate(result), f"{study.title} quote", extension)


@router.get("/template.xlsx", response_class=Response)
def download_template(proposal: bool = False) -> Response:
    """A workbook to fill in, with the example in it."""
    if proposal:
        return download(example_proposal(), "proposal", "xlsx")
    return attachment(template(), "plant", "xlsx")


@router.get("/asyncapi.json")
def get_asyncapi() -> dict[str, Any]:
    """The events of the bus."""
    return asyncapi()
