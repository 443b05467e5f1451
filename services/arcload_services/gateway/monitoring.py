"""The routes for those who run the system."""

from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.render import page
from arcload_services.runtime.heartbeat import replicas
from arcload_services.runtime.status import Status, status_of

router = APIRouter()


@router.get("/api/v1/status")
def get_status(client: Client) -> Status:
    """Each service, with its replicas, its lag and its last error."""
    return status_of(client.store)


@router.get("/api/v1/targets")
def get_targets(client: Client) -> list[dict[str, Any]]:
    """Every process, for Prometheus's HTTP service discovery."""
    return [
        {"targets": [each.address], "labels": {"process": each.service}}
        for each in replicas(client.store)
    ]


def _stamp(status: Status) -> str:
    """A text that changes whenever the status page would."""
    services = [
        (each.state, [one.note for one in each.replicas], each.lag, each.pending, each.last_error)
        for each in status.services
    ]
    unplanned_seconds = round(status.oldest_unplanned_seconds)
    return ascii((services, status.dead_letters, status.running_studies, unplanned_seconds))


@router.get("/status", include_in_schema=False)
def status_page(request: Request, client: Client) -> Response:
    """The system's state as a page."""
    status = status_of(client.store)
    return page(request, "status", system=status, pulse="/status/pulse", stamp=_stamp(status))


@router.get("/status/pulse", include_in_schema=False)
def status_pulse(client: Client) -> Response:
    """What the open status page polls, to learn when to reload."""
    return PlainTextResponse(_stamp(status_of(client.store)))
