"""The routes for events: into the inbox in any CloudEvents mode, and out of the outbox."""

import json
import re
from base64 import b64encode
from typing import Annotated, Any
from urllib.parse import unquote_to_bytes

from fastapi import Query, Request, Response
from starlette.datastructures import Headers

from arcload.formats.jsontext import load_json
from arcload.messages import inbox
from arcload.messages.envelope import Event, Name, Trace
from arcload.messages.streams import OUTBOX
from arcload.model.faults import Fault, InputError, quoted, refusal
from arcload.model.fields import Document, Record
from arcload_services.gateway.access.client import UserClient
from arcload_services.gateway.access.rules import require
from arcload_services.gateway.openapi import request_body
from arcload_services.gateway.requests import Body, Client, Guard, RequestTrace
from arcload_services.gateway.responses import JSON, api_router, receipt_response
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import RefusalError, raise_if_rejected
from arcload_services.runtime.store import compact_json, parse_entry_id

MOST_IN_A_BATCH = 10_000
QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"')

router = api_router()


class OutboxPage(Record):
    """Some of the outbox's events, the oldest first."""

    events: list[Event]
    cursor: str
    """Give it as `after`, to go on from here."""
    missed: bool
    """Events after the cursor that was given may have been trimmed: read the plan afresh."""


@router.post(
    "/plants/{plant}/events",
    status_code=202,
    response_model=Receipt | list[Receipt],
    openapi_extra=request_body(Event),
)
def post_event(
    request: Request, plant: Name, body: Body, client: Client, trace: RequestTrace, guard: Guard
) -> Response:
    """Take one event, structured or in binary mode, or a batch. AsyncAPI gives each type's data.

    A batch gets a receipt for each event, with status 207 if any of them was rejected.
    """
    is_structured = "cloudevents" in request.headers.get("content-type", "").lower()
    is_binary = "ce-specversion" in request.headers and not is_structured
    given = _from_binary(request.headers, body) if is_binary else load_json(body, "request")
    if isinstance(given, list):
        return _post_batch(client, _completed_batch(given, plant, trace), guard)
    return receipt_response(client.send(_completed(given, plant, trace) | guard))


def _from_binary(headers: Headers, body: bytes) -> Document:
    event = {name[3:]: _decoded(name, text) for name, text in headers.items() if name[:3] == "ce-"}
    return event | ({"data_base64": b64encode(body).decode()} if body else {})


def _decoded(header: str, text: str) -> str:
    """As CloudEvents has it: quoted strings first, and then one round of percent signs."""
    text = QUOTED.sub(lambda found: re.sub(r"\\(.)", r"\1", found[1]), text)
    try:
        return unquote_to_bytes(text.encode("latin-1")).decode()
    except UnicodeDecodeError:
        raise refusal(header, "is not UTF-8; percent-encode the value's UTF-8 bytes") from None


def _completed(event: Any, plant: str, trace: Trace) -> Document:
    """A checked event, with what it may leave to the request."""
    if isinstance(event, dict):
        subject = event.get("subject") or plant
        event = {**trace.model_dump(exclude_none=True), **event, "subject": subject}
    checked = inbox.parse_event(event)
    if checked.subject != plant:
        cause = f"{quoted(checked.subject)} is not the plant in the address, {quoted(plant)}"
        raise refusal("subject", cause)
    return {**event, "subject": plant, "data": checked.data, "data_base64": None}


def _completed_batch(events: list[Any], plant: str, trace: Trace) -> list[Document]:
    if len(events) > MOST_IN_A_BATCH:
        raise RefusalError("too-large", f"a batch may hold {MOST_IN_A_BATCH:,} events")
    completed = []
    faults: list[Fault] = []
    for number, event in enumerate(events, 1):
        try:
            completed.append(_completed(event, plant, trace))
        except InputError as error:
            places = (f"event {number}, {each.place}".removesuffix(", ") for each in error.faults)
            faults += map(Fault, places, (each.cause for each in error.faults))
    if faults:
        raise InputError(faults)
    return completed


def _post_batch(client: UserClient, events: list[Document], guard: Document) -> Response:
    client.check(events)
    receipts = []
    if guard and events:
        receipts.append(client.send(events.pop(0) | guard))
        if receipts[0].code == "stale":
            raise_if_rejected(receipts[0])
    receipts += client.send_all(events)
    body = compact_json([each.model_dump(mode="json", exclude_none=True) for each in receipts])
    return Response(body, 207 if any(each.code for each in receipts) else 202, media_type=JSON)


@router.get("/outbox", response_model=OutboxPage)
def get_outbox(
    client: Client,
    after: Annotated[str, Query(pattern=r"^(now|[0-9]{1,15}(-[0-9]{1,15})?)$")] = "0",
    plant: str | None = None,
    limit: Annotated[int, Query(ge=1, le=1_000)] = 100,
    wait: Annotated[float, Query(ge=0, le=30)] = 0,
) -> Response:
    """The outbox's events after a cursor: `0` is its start, and `now` its end.

    `plant` keeps only that plant's. With `wait`, an answer with no entries is put off so long.
    It gives only the events of the plants whose wages and prices the caller may see.
    """
    require(client.user, "reader", plant)
    if after == "now":
        newest = client.store.redis.xrevrange(OUTBOX, count=1)
        after = newest[0][0].decode() if newest else "0"
    entries = client.read_outbox(after, limit, wait)
    oldest = client.store.redis.xrange(OUTBOX, count=1)
    cursor = parse_entry_id(after if "-" in after else f"{after}-0")
    events = (json.loads(fields[b"event"]) for _, fields in entries)
    allowed = (each for each in events if client.sees_money(each.get("subject", "")))
    page = {
        "events": [each for each in allowed if plant in (None, each.get("subject"))],
        "cursor": entries[-1][0].decode() if entries else after,
        "missed": bool(oldest) and (0, 0) < cursor < parse_entry_id(oldest[0][0]),
    }
    return Response(compact_json(page), media_type=JSON)
