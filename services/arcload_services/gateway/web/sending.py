"""Sending a page's event, and where the browser goes then."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from fastapi import Request, Response

from arcload_services.gateway.web.render import Links, page, redirect
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.records import Receipt
from arcload_services.runtime.refusals import raise_if_rejected

SOURCE = "arcload/pages"


def send(
    client: ServiceClient, plant: str, kind: str, data: Any, revision: int | None = None
) -> Receipt:
    """Send an event from the pages; with a revision, only if the plant is still at it."""
    return client.send(client.event(kind, plant, data) | {"source": SOURCE, "ifrevision": revision})


def after_change(request: Request, receipt: Receipt, back: str) -> Response:
    """Go back to a page, which then says what was done and offers to undo it."""
    if receipt.status == "queued":
        title = "Your change is saved, and will be applied shortly"
        return page(request, "message", title=title, lines=(), onward=back)
    address = urlsplit(back)
    query = dict(parse_qsl(address.query)) | {"done": str(receipt.revision)}
    return redirect(f"{address.path}?{urlencode(query)}")


def open_study(
    request: Request,
    client: ServiceClient,
    plant: str,
    view: str,
    kind: str,
    data: Any,
    notices: Sequence[str] = (),
) -> Response:
    """Ask for a quote, a what-if or the bottlenecks, and go to its page."""
    receipt = raise_if_rejected(send(client, plant, kind, data))
    if receipt.status == "queued":
        title = "Your request is saved, and will be worked out shortly"
        return page(request, "message", title=title, lines=(), onward=Links(plant).view(view))
    onward = Links(plant).study(view, receipt.id or "")
    if notices:
        return page(
            request,
            "message",
            title="Your request was sent, with these notes",
            lines=notices,
            onward=onward,
        )
    return redirect(onward)
