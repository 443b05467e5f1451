"""The pages of quotes and what-ifs."""

import json
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from arcload.formats.loading import Opened
from arcload.messages import types
from arcload.messages.envelope import Name
from arcload.model.faults import InputError
from arcload.model.quote import Quote
from arcload.pages.gantt import side_by_side
from arcload.studies.whatif import Comparison
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.forms import asked_change, choices, copied_proposal
from arcload_services.gateway.web.render import (
    Form,
    Links,
    PlanStatus,
    PostedForm,
    page,
    plant_page,
    redirect,
)
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.records import StudyState
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

View = Literal["quotes", "whatifs"]
KINDS = {"quotes": "quote", "whatifs": "whatif"}


def _forms(
    request: Request, client: ServiceClient, plant: str, view: View, **context: Any
) -> Response:
    offered = choices(json.loads(client.file(plant)[0]))
    studies = client.studies(plant, KINDS[view])
    return plant_page(
        request,
        view,
        plant,
        PlanStatus.of(client, plant),
        choices=offered,
        studies=studies,
        **context,
    )


@router.get("/quotes")
def quote_forms(request: Request, plant: Name, client: Client) -> Response:
    """The page that asks for a quote."""
    return _forms(request, client, plant, "quotes")


@router.get("/whatifs")
def whatif_forms(request: Request, plant: Name, client: Client) -> Response:
    """The page that asks what-ifs."""
    return _forms(request, client, plant, "whatifs")


def _request(
    client: ServiceClient, plant: str, view: View, form: Form, notices: list[str]
) -> tuple[str, Any]:
    if view == "whatifs":
        return types.WHATIF_REQUESTED, {"changes": [asked_change(form.fields)]}
    if form.file is None:
        document = json.loads(client.file(plant)[0])
        return types.QUOTE_REQUESTED, copied_proposal(document, form.fields)
    proposal = Opened(form.file, notices.append).proposal(client.plant(plant))
    return types.QUOTE_REQUESTED, proposal.document()


@router.post("/{view}")
def ask(request: Request, plant: Name, view: View, form: PostedForm, client: Client) -> Response:
    """Start the quote or the what-if that a form asks for, and go to its page."""
    notices: list[str] = []
    try:
        kind, data = _request(client, plant, view, form, notices)
        event = client.event(kind, plant, data)
        receipt = raise_if_rejected(client.send(event))
    except InputError as error:
        return _forms(request, client, plant, view, error=error, typed=form.fields)
    if receipt.status == "queued":
        title = "Asked, and waiting for the plant service"
        return page(request, "message", title=title, lines=(), onward=Links(plant).view(view))
    onward = Links(plant).study(view, event["id"])
    if notices:
        return page(
            request, "message", title="Asked, with these notes", lines=notices, onward=onward
        )
    return redirect(onward)


def _stamp(plan_status: PlanStatus, study: StudyState | None) -> str:
    return f"{plan_status.stamp} {study and (study.status, study.trials, study.accepted)}"


@router.get("/{view}/{name}/pulse")
def pulse(plant: Name, view: View, name: Name, client: Client) -> Response:
    """What the open page of a study polls, to learn when to reload."""
    plan_status = PlanStatus.of(client, plant)
    study = client.store.record(StudyState, PlantKeys(plant).study(name))
    return PlainTextResponse(_stamp(plan_status, study))


@router.get("/quotes/{name}")
def show_quote(request: Request, plant: Name, name: Name, client: Client) -> Response:
    """A quote, as far as it has come."""
    return _show(request, plant, "quotes", name, client)


@router.get("/whatifs/{name}")
def show_whatif(request: Request, plant: Name, name: Name, client: Client) -> Response:
    """A what-if, as far as it has come."""
    return _show(request, plant, "whatifs", name, client)


def _show(request: Request, plant: str, view: View, name: str, client: ServiceClient) -> Response:
    plan_status = PlanStatus.of(client, plant)
    study, document = client.study(plant, name, KINDS[view])
    model = Quote if view == "quotes" else Comparison
    result = model.model_validate(document) if document else None
    charts = side_by_side(result.before, result.after) if isinstance(result, Comparison) else None
    here = Links(plant).study(view, name)
    return plant_page(
        request,
        KINDS[view],
        plant,
        plan_status,
        view=view,
        study=study,
        result=result,
        charts=charts,
        here=here,
        pulse=f"{here}/pulse",
        stamp=_stamp(plan_status, study),
        download=PlantKeys(plant).study_url("quote", name),
    )


@router.post("/quotes/{name}/accept")
def accept(plant: Name, name: Name, client: Client) -> Response:
    """Accept a quote at its best date."""
    raise_if_rejected(client.send(client.event(types.QUOTE_ACCEPTED, plant, {"quote": name})))
    return redirect(Links(plant).view("overview"))


@router.post("/whatifs/{name}/apply")
def apply(plant: Name, name: Name, client: Client) -> Response:
    """Make a what-if's change to the plant."""
    raise_if_rejected(client.send(client.event(types.WHATIF_APPLIED, plant, {"whatif": name})))
    return redirect(Links(plant).view("overview"))


@router.post("/whatifs/{name}/discard")
def discard(plant: Name, name: Name, client: Client) -> Response:
    """Throw a what-if away."""
    raise_if_rejected(client.send(client.event(types.WHATIF_DISCARDED, plant, {"whatif": name})))
    return redirect(Links(plant).view("whatifs"))
