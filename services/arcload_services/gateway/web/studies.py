"""The pages of quotes, what-ifs and bottlenecks."""

from datetime import date, timedelta
from typing import Any, Literal
from urllib.parse import unquote

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from arcload.changes import types
from arcload.changes.documents import find, order_label
from arcload.formats.reading import Opened
from arcload.messages.envelope import Name
from arcload.model.faults import InputError, refusal
from arcload.model.fields import Document, Record
from arcload.model.quote import Quote
from arcload.presentation.html.gantt import side_by_side
from arcload.studies.bottlenecks import Bottlenecks
from arcload.studies.whatif import Comparison, Shift, shifts
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.editing import COST
from arcload_services.gateway.web.forms import Field
from arcload_services.gateway.web.order_forms import copy_of
from arcload_services.gateway.web.render import (
    Links,
    PlanStatus,
    PostedForm,
    newest_plan,
    plant_page,
    redirect,
)
from arcload_services.gateway.web.sales_forms import TENDER_FIELDS
from arcload_services.gateway.web.sending import after_change, open_study, send
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.keys import PlantKeys
from arcload_services.runtime.records import StudyState
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

View = Literal["quotes", "whatifs", "bottlenecks"]
RESULTS: dict[View, type[Record]] = {
    "quotes": Quote,
    "whatifs": Comparison,
    "bottlenecks": Bottlenecks,
}


def _quote_fields(plant: Document) -> list[Field]:
    today = date.fromisoformat(plant["calendar"]["start"])
    days_ahead = (date.fromisoformat(plant["calendar"]["end"]) - today).days
    orders = [(project["id"], order_label(project)) for project in plant["projects"]]
    return [
        Field("copy", "Copy the work of", "choice", required=True, options=orders),
        Field("id", "Name of the new order", value="New order", required=True),
        Field(
            "earliest_due", "Earliest due date", "date", today + timedelta(days_ahead // 2), True
        ),
        Field(
            "latest_due", "Latest due date", "date", today + timedelta(days_ahead * 9 // 10), True
        ),
        Field("income", "Price (blank: the same)", "number"),
    ]


def _copied_proposal(plant: Document, typed: dict[str, str]) -> Document:
    project = find(plant, "projects", unquote(typed.get("copy", "")), "order")
    fields = _quote_fields(plant)[1:]
    values = {field.name: field.read(typed.get(field.key, "").strip()) for field in fields}
    return copy_of(project) | {name: value for name, value in values.items() if value is not None}


def _list(
    request: Request, client: ServiceClient, plant: str, view: View, **context: Any
) -> Response:
    fields = _quote_fields(client.document(plant))
    studies = client.studies(plant, view.removesuffix("s"))
    return plant_page(request, client, view, plant, fields=fields, studies=studies, **context)


@router.get("/quotes")
@router.get("/whatifs")
@router.get("/bottlenecks")
def list_studies(request: Request, plant: Name, client: Client) -> Response:
    """The page that asks for a study, and lists the earlier ones."""
    view: View = request.scope["path"].rpartition("/")[2]
    return _list(request, client, plant, view)


@router.post("/quotes")
def ask_for_quote(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Start the quote that a form asks for."""
    notices: list[str] = []
    try:
        if form.file is None:
            proposal = _copied_proposal(client.document(plant), form.fields)
        else:
            proposal = Opened(form.file, notices.append).proposal(client.plant(plant)).document()
        return open_study(
            request, client, plant, "quotes", types.QUOTE_REQUESTED, proposal, notices
        )
    except InputError as error:
        return _list(request, client, plant, "quotes", error=error, typed=form.fields)


@router.post("/bottlenecks")
def ask_for_bottlenecks(request: Request, plant: Name, client: Client) -> Response:
    """Start trying the limits that bind hardest."""
    return open_study(request, client, plant, "bottlenecks", types.BOTTLENECKS_REQUESTED, None)


@router.post("/bottlenecks/{name}/{rank}")
def try_remedy(
    request: Request, plant: Name, name: Name, rank: int, form: PostedForm, client: Client
) -> Response:
    """Try one remedy as a what-if, with what it costs."""
    remedies = client.study(plant, name, "bottleneck")[1].get("remedies", ())
    if not 1 <= rank <= len(remedies):
        raise refusal("", "There is no such remedy.")
    data = {
        "changes": remedies[rank - 1]["changes"],
        "cost": COST.read(form.fields.get("cost", "")),
    }
    return open_study(request, client, plant, "whatifs", types.WHATIF_REQUESTED, data)


def _stamp(plan_status: PlanStatus, study: StudyState | None) -> str:
    return f"{plan_status.stamp} {study and (study.status, study.trials, study.accepted)}"


@router.get("/{view}/{name}/pulse")
def pulse(plant: Name, view: View, name: Name, client: Client) -> Response:
    """What the open page of a study polls, to learn when to reload."""
    plan_status = PlanStatus.of(client, plant)
    study = client.store.record(StudyState, PlantKeys(plant).study(name))
    return PlainTextResponse(_stamp(plan_status, study))


@router.get("/{view}/{name}")
def show(request: Request, plant: Name, view: View, name: Name, client: Client) -> Response:
    """A study, as far as it has come."""
    plan_status = PlanStatus.of(client, plant)
    kind = view.removesuffix("s")
    study, document = client.study(plant, name, kind)
    result = RESULTS[view].model_validate(document) if document else None
    charts = side_by_side(result.before, result.after) if isinstance(result, Comparison) else None
    here = Links(plant).study(view, name)
    return plant_page(
        request,
        client,
        kind,
        plant,
        plan_status,
        view=view,
        study=study,
        result=result,
        charts=charts,
        differences=_differences(client, plant, plan_status, study, result),
        address=here,
        pulse=f"{here}/pulse",
        stamp=_stamp(plan_status, study),
        download=PlantKeys(plant).study_url("quote", name),
    )


def _differences(
    client: ServiceClient, plant: str, status: PlanStatus, study: StudyState, result: Record | None
) -> list[Shift]:
    """Once a study has been taken up and planned, the orders that do not ship as it showed."""
    if not (study.accepted and study.revision + 1 < status.outcome.revision >= study.accepted):
        return []
    now = newest_plan(client, plant)
    shown = result.after if isinstance(result, Comparison) else None
    if isinstance(result, Quote):
        booked = (row for row in now.projects if row.project == result.proposal)
        shown = result.plan if any(row.due == result.due for row in booked) else None
    return [shift for shift in shifts(shown, now) if shift.days] if shown else []


@router.post("/quotes/{name}/accept")
def accept(request: Request, plant: Name, name: Name, form: PostedForm, client: Client) -> Response:
    """Accept a quote at the date of the button that was pressed, or else at its best."""
    acceptance = {"quote": name, "due": form.fields.get("due")}
    receipt = raise_if_rejected(send(client, plant, types.QUOTE_ACCEPTED, acceptance))
    return after_change(request, receipt, Links(plant).view("overview"))


@router.post("/quotes/{name}/keep")
def keep(request: Request, plant: Name, name: Name, form: PostedForm, client: Client) -> Response:
    """Keep a quote as a tender, at its best date."""
    terms = {each.name: each.read(form.fields.get(each.key, "").strip()) for each in TENDER_FIELDS}
    receipt = raise_if_rejected(send(client, plant, types.QUOTE_KEPT, {"quote": name, **terms}))
    return after_change(request, receipt, Links(plant).view("sales"))


@router.post("/whatifs/{name}/apply")
def apply(request: Request, plant: Name, name: Name, client: Client) -> Response:
    """Make a what-if's change to the plant."""
    receipt = raise_if_rejected(send(client, plant, types.WHATIF_APPLIED, {"whatif": name}))
    return after_change(request, receipt, Links(plant).view("overview"))


@router.post("/whatifs/{name}/discard")
def discard(plant: Name, name: Name, client: Client) -> Response:
    """Throw a what-if away."""
    raise_if_rejected(send(client, plant, types.WHATIF_DISCARDED, {"whatif": name}))
    return redirect(Links(plant).view("whatifs"))
