"""What every page needs: its links, the status of its plant's plan, and the templates."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import lru_cache, partial
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import UploadFile

from arcload.changes.documents import order_label
from arcload.formats.imports.accounting import NO_OPEN_WORK
from arcload.formats.imports.guessing import TO_FILL_IN
from arcload.formats.sheets.grid import fold
from arcload.messages.outbox import PublishedPlan
from arcload.model.faults import InputError, refusal
from arcload.model.order_checks import is_tender
from arcload.presentation.html import rendering
from arcload.presentation.text import quotes
from arcload.presentation.text.consequences import shift_text
from arcload.presentation.text.decisions import benefit
from arcload.presentation.text.names import Names
from arcload.presentation.text.since import expected_change, worth_change
from arcload.presentation.text.table import Table
from arcload.studies import whatif
from arcload_services.gateway.access.rules import VIEWS_WITHOUT_MONEY
from arcload_services.gateway.access.users import LOCAL, manages_accounts
from arcload_services.gateway.web import wording
from arcload_services.gateway.web.catalog import Forms
from arcload_services.gateway.web.sales_forms import TENDER_FIELDS
from arcload_services.runtime.accounts import Account, Role
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.heartbeat import preparing
from arcload_services.runtime.keys import PlantKeys, escaped
from arcload_services.runtime.records import Head, Outcome
from arcload_services.runtime.refusals import MAX_FAULTS, STATUS, code_of

TITLES = rendering.VIEWS | {"week": "Start the week", "orders": "Orders", "progress": "Progress"}
TITLES |= {"quotes": "Quote", "whatifs": "What if", "bottlenecks": "What helps"}
TITLES |= {"report": "Monthly report"}
QUESTIONS = {
    "What needs doing?": ("overview", "week", "worklists"),
    "When will it ship?": ("schedule", "orders", "progress", "risk"),
    "Do we have enough?": ("load", "workforce", "spaces", "materials"),
    "What can we sell?": ("sales", "quotes"),
    "What does it earn?": ("cash", "whatifs", "bottlenecks", "report"),
}
"""The pages, by the planner's question that they answer."""

TEMPLATES = rendering.environment(Path(__file__).parents[1] / "templates")
TEMPLATES.globals |= {
    "TITLES": TITLES,
    "TENDER_FIELDS": TENDER_FIELDS,
    "NO_OPEN_WORK": NO_OPEN_WORK,
    "quotes": quotes,
    "shifts": whatif.shifts,
    "shift_text": shift_text,
    "days_late": whatif.days_late,
    "worth_change": worth_change,
    "expected_change": expected_change,
    "benefit": benefit,
    "order_label": order_label,
    "guesses_of": wording.guesses_of,
    "one_week": timedelta(weeks=1),
    "plan_status": None,
    "view": "",
    "errors": (),
    "typed": {},
}
TEMPLATES.filters |= {
    "dates": wording.with_plain_dates,
    "as_ranges": wording.as_ranges,
    "who_and_when": wording.who_and_when,
}
TEMPLATES.tests |= {"tender": is_tender, "guess": lambda line: line.startswith(TO_FILL_IN)}
MOST_FIELDS = 10_000
NOBODY = Account(name="", credential="token")


@dataclass(frozen=True)
class Links:
    """The addresses of one plant's pages."""

    plant: str
    is_file = False

    @property
    def api(self) -> str:
        """The plant's path in the API."""
        return PlantKeys(self.plant).url

    def view(self, name: str, **query: object) -> str:
        """A page of the plant. What is None is left out of its query."""
        query = {name: value for name, value in query.items() if value is not None}
        path = f"/plants/{escaped(self.plant)}" + ("" if name == "overview" else f"/{name}")
        return f"{path}?{urlencode(query)}" if query else path

    def study(self, view: str, name: str) -> str:
        """The page of a quote or a what-if."""
        return f"{self.view(view)}/{escaped(name)}"

    def table(self, table: Table) -> str:
        """A table of the plan, as CSV."""
        return self.view(f"tables/{fold(table.name)}.csv")


@dataclass(frozen=True)
class PlanStatus:
    """Whether a plant's newest plan has caught up with its latest revision."""

    head: Head
    outcome: Outcome
    preparing: str | None = None
    """What the planning is waiting for, while a service gets ready."""

    @classmethod
    def of(cls, client: ServiceClient, plant: str) -> "PlanStatus":
        """Read a plant's status. An unknown plant is refused."""
        status = cls(client.head(plant), client.store.outcome(plant))
        return (
            replace(status, preparing=preparing(client.store)) if status.state == "busy" else status
        )

    @property
    def state(self) -> Literal["current", "busy", "failed"]:
        """Whether the latest revision is planned, is being planned, or could not be."""
        if self.outcome.failure and self.outcome.failure.revision >= self.head.revision:
            return "failed"
        return "current" if self.outcome.revision >= self.head.revision else "busy"

    @property
    def stamp(self) -> str:
        """A text that changes whenever the plant's pages would."""
        return f"{self.head.revision} {self.outcome.revision} {self.state} {self.preparing}"


@dataclass(frozen=True)
class Form:
    """A posted form: its text fields, and its file if it has one."""

    fields: dict[str, str]
    file: bytes | None
    file_name: str

    def upload(self) -> bytes:
        """The file, which the form must have."""
        if self.file is None:
            raise refusal("", "choose a file")
        return self.file


async def _form(request: Request) -> Form:
    async with request.form(max_files=1, max_fields=MOST_FIELDS) as form:
        file = form.get("file")
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        if isinstance(file, UploadFile):
            return Form(fields, await file.read(), file.filename or "")
        return Form(fields, None, "")


PostedForm = Annotated[Form, Depends(_form)]


def page(
    request: Request,
    template: str,
    error: InputError | None = None,
    status: int = 200,
    **context: Any,
) -> HTMLResponse:
    """Render a template. With an error, the page lists its faults and takes its HTTP status."""
    if error:
        context["errors"] = error.faults[:MAX_FAULTS]
        status = STATUS[code_of(error)]
    html = TEMPLATES.get_template(f"{template}.html").render(_rights(request) | context)
    return HTMLResponse(html.encode(errors="replace"), status)


def _rights(request: Request) -> dict[str, Any]:
    """What a page needs in order to offer only what its reader may do."""
    user: Account = getattr(request.state, "user", None) or NOBODY
    may = partial(user.has, plant=request.path_params.get("plant"))
    return {
        "user": user,
        "signed_in": user not in (LOCAL, NOBODY),
        "manages_accounts": manages_accounts(user),
        "may": may,
        "sees_money": may("reader"),
        "can_edit": may("planner"),
    }


def plant_page(
    request: Request,
    client: ServiceClient,
    template: str,
    plant: str,
    plan_status: PlanStatus | None = None,
    /,
    **context: Any,
) -> HTMLResponse:
    """Render a page with a plant's header, which reloads when the plant changes.

    A page that shows a plan gives the status from before it read that, or a reload could be missed.
    """
    plan_status = plan_status or PlanStatus.of(client, plant)
    links = Links(plant)
    is_posted = request.method == "POST"
    here = links.view("overview") if is_posted else _address_of(request)
    user: Account = request.state.user
    done = request.query_params.get("done") if user.has("reader", plant) else None
    action = links.view("change") if user.has("planner", plant) else None
    usual: dict[str, Any] = {
        "links": links,
        "questions": _questions(user, plant),
        "plan_status": plan_status,
        "pulse": links.view("pulse"),
        "stamp": plan_status.stamp,
        "view": template,
        "here": here,
        "is_posted": is_posted,
        "done": next(
            (each for each in plan_status.head.causes if str(each.revision) == done), None
        ),
        "forms": Forms(lambda: client.file(plant)[0], action, here),
    }
    if plan := context.get("plan"):
        usual["names"] = Names(plan)
    return page(request, template, **usual | context)


def _questions(user: Account, plant: str) -> dict[str, list[str]]:
    """Those of the pages that are of use to a user."""

    def is_offered(view: str) -> bool:
        role: Role = "planner" if view == "week" else "reader"
        return view in VIEWS_WITHOUT_MONEY or user.has(role, plant)

    offered = {question: list(filter(is_offered, views)) for question, views in QUESTIONS.items()}
    return {question: views for question, views in offered.items() if views}


@lru_cache(maxsize=1)
def _parsed(plan: bytes) -> PublishedPlan:
    return PublishedPlan.model_validate_json(plan)


def newest_plan(client: ServiceClient, plant: str) -> PublishedPlan:
    """The plant's newest plan. A planner goes from view to view of one, so it is parsed once."""
    return _parsed(client.plan(plant)[0])


def warm_up() -> None:
    """Compile the templates and the plan's parser, so that the first page need not."""
    for name in TEMPLATES.list_templates(extensions=["html"]):
        TEMPLATES.get_template(name)
    PublishedPlan.model_rebuild()


def _address_of(request: Request) -> str:
    query = urlencode([pair for pair in request.query_params.items() if pair[0] != "done"])
    return f"{request.scope['raw_path'].decode('latin-1')}?{query}".removesuffix("?")


def local_address(address: str) -> str:
    """The address if it is a page of our own, and otherwise the first page."""
    is_path = address.startswith("/") and not address.startswith(("//", "/\\"))
    return address if is_path and address.isprintable() else "/"


def redirect(address: str) -> RedirectResponse:
    """Send the browser on to an address, with a GET."""
    return RedirectResponse(address, 303)
