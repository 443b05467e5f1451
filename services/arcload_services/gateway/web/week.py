"""Starting the week: today moves, all goes as planned, and the exceptions are typed in."""

import hashlib
from datetime import date, timedelta
from typing import Any, NamedTuple
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.changes.documents import arcs_by_key, without
from arcload.changes.running import assumed, has_begun
from arcload.messages.envelope import Name
from arcload.model.faults import ConflictError, Fault, InputError, refusal
from arcload.model.fields import Document
from arcload.model.plan import Plan, PlannedArc
from arcload.model.words import day
from arcload.presentation.text.arcs import is_worked
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.editing import as_changes
from arcload_services.gateway.web.forms import Change, Field
from arcload_services.gateway.web.plant_forms import deliveries_to_come
from arcload_services.gateway.web.render import Links, PostedForm, newest_plan, plant_page
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(prefix="/plants/{plant}", include_in_schema=False)

MOST_ROWS = 1_500
LONGEST_CATCH_UP = timedelta(weeks=8)
NUMBER = Field("", "", "number")


class Task(NamedTuple):
    """Work that should have started or finished, or is running."""

    row: PlannedArc
    has_begun: bool

    @property
    def key(self) -> str:
        """What its inputs' names end in."""
        return f"{quote(self.row.project, safe='')}/{quote(self.row.arc, safe='')}"


class Arrival(NamedTuple):
    """A delivery that should have come."""

    material: str
    date: date
    quantity: float

    @property
    def key(self) -> str:
        """What its inputs' names end in."""
        return f"{quote(self.material, safe='')}/{self.date}"


class Week:
    """All that the plan has before a new today."""

    def __init__(self, plant: Document, plan: Plan, today: date | None) -> None:
        self.old_today = date.fromisoformat(plant["calendar"]["start"])
        self.today = max(today or _usual_today(self.old_today), self.old_today)
        arcs = arcs_by_key(plant["projects"])
        self.tasks = [
            Task(row, has_begun(arc))
            for row in sorted(filter(is_worked, plan.arcs), key=_by_shop_and_day)
            if (arc := arcs.get((row.project, row.arc))) and "actual_finish" not in arc
            if row.start < self.today or has_begun(arc)
        ]
        self.arrivals = [
            Arrival(material["id"], date.fromisoformat(due), quantity)
            for material in plant.get("materials", ())
            for due, quantity in deliveries_to_come(plant, material["id"]).items()
            if due < str(self.today)
        ]
        self.is_too_long = len(self.tasks) + len(self.arrivals) > MOST_ROWS

    @property
    def digest(self) -> str:
        """It changes if "as planned" comes to mean something else."""
        tasks = [(task.key, task.row.start, task.row.finish, task.has_begun) for task in self.tasks]
        return hashlib.sha256(repr((self.old_today, tasks, self.arrivals)).encode()).hexdigest()

    def changes(self, typed: dict[str, str]) -> list[Change]:
        """Dates are reported before today moves, and days left after it."""
        before = [change for each in self.arrivals for change in self._late(each, typed)]
        after = []
        exceptions = []
        for task in self.tasks:
            arc = {"project": task.row.project, "arc": task.row.arc}
            news = self._news(task, typed)
            if dates := without(news, "remaining_days", "not_started"):
                before.append((types.ARC_PROGRESSED, arc | dates))
            if "remaining_days" in news:
                after.append(
                    (types.ARC_PROGRESSED, arc | {"remaining_days": news["remaining_days"]})
                )
            if news.keys() - dates.keys():
                exceptions.append(arc)
        new_day = {"today": str(self.today), "as_planned": True, "roll": True}
        return [*before, (types.TODAY_ADVANCED, new_day | {"exceptions": exceptions}), *after]

    def _news(self, task: Task, typed: dict[str, str]) -> Document:
        names = ("actual_start", "actual_finish", "remaining_days", "not_started")
        news: Document = {name: typed.get(f"{name}/{task.key}", "").strip() for name in names}
        news = {name: text for name, text in news.items() if text}
        if "not_started" in news and len(news) > 1:
            raise refusal(task.row.label, "is marked as not started, but has dates or days left")
        if "actual_finish" in news and "remaining_days" in news:
            raise refusal(task.row.label, "has both a finish and days left")
        if max(news.get("actual_start", ""), news.get("actual_finish", "")) > str(self.today):
            raise refusal(task.row.label, f"has a date after the new today, {day(self.today)}")
        if "remaining_days" in news:
            news["remaining_days"] = NUMBER.read(news["remaining_days"])
        if news and not task.has_begun and "not_started" not in news:
            start = str(task.row.start)
            if "actual_start" not in news:
                news |= assumed("actual_start", min(start, news.get("actual_finish", start)))
        return news

    def _late(self, arrival: Arrival, typed: dict[str, str]) -> list[Change]:
        new_date = typed.get(f"new_date/{arrival.key}")
        quantity = NUMBER.read(typed.get(f"quantity/{arrival.key}", ""))
        if quantity and not new_date:
            raise refusal(arrival.material, "say when the rest is expected")
        move = {"material": arrival.material, "date": str(arrival.date), "quantity": quantity}
        return [(types.DELIVERY_MOVED, move | {"new_date": new_date})] if new_date else []


def _by_shop_and_day(row: PlannedArc) -> tuple[Any, ...]:
    return row.shop is None, row.shop, row.actual_start or row.start


def _usual_today(old: date) -> date:
    """The real date, if the plant lags a little behind it, or else the plant's next Monday."""
    now = date.today()
    return now if old < now <= old + LONGEST_CATCH_UP else old + timedelta(7 - old.weekday())


def _week(client: ServiceClient, plant: str, today: date | None) -> tuple[Week, Plan]:
    plan = newest_plan(client, plant)
    return Week(client.document(plant), plan, today), plan


@router.get("/week")
def show(request: Request, plant: Name, client: Client, today: date | None = None) -> Response:
    """The page that starts the week."""
    week, plan = _week(client, plant, today)
    return plant_page(request, client, "week", plant, week=week, plan=plan)


@router.post("/week")
def record(
    request: Request, plant: Name, today: date, posted: PostedForm, client: Client
) -> Response:
    """Move today, with all the exceptions, as one revision."""
    week, plan = _week(client, plant, today)
    try:
        if posted.fields.get("digest") != week.digest:
            cause = (
                "The plan has changed since you opened this page. Look through the list again, "
                "and record it."
            )
            raise ConflictError([Fault("", cause)])
        receipt = send(client, plant, types.CHANGES_MADE, as_changes(week.changes(posted.fields)))
        return after_change(request, raise_if_rejected(receipt), Links(plant).view("overview"))
    except InputError as error:
        context = {"week": week, "plan": plan, "typed": posted.fields}
        return plant_page(request, client, "week", plant, error=error, **context)
