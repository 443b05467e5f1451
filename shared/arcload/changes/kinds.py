"""Each type of event that changes a plant by itself: its data, and the change that it makes."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, Field

from arcload.changes import (
    decisions,
    deliveries,
    orders,
    people,
    progress,
    resources,
    settings,
    tenders,
    today,
    types,
)
from arcload.changes.documents import Changed
from arcload.changes.in_force import NO_PLAN, PlanInForce
from arcload.model.faults import Fault, InputError, refusal, unknown
from arcload.model.fields import Document, Id, Input
from arcload.model.parsing import parse
from arcload.model.plant import Policy
from arcload.model.project import Project
from arcload.model.resources import CapacityChange, Commitment, Material, Shop, Skill, Space

MOST_CHANGES = 5_000
MOST_SUMMARIES = 5

Change = Callable[[Document, Any, PlanInForce], Changed]


class EventKind(NamedTuple):
    """A type of event: the model of its data, and what it does."""

    data: type[BaseModel] | None
    summary: str
    change: Change | None = None
    """How it alters the plant, where that needs nothing but the plant and the plan in force."""


class Supposition(Input):
    """One of several changes, as the type and the data of the event that would make it."""

    type: Id
    """The type of an event that changes a plant."""
    data: dict[str, Any]


Make = Callable[[Document, str, Any, PlanInForce], Changed]


def make_change(plant: Document, kind: str, data: Any, plan: PlanInForce) -> Changed:
    """Make the change of an event of that type."""
    change = CHANGES[kind].change
    assert change
    return change(plant, data, plan)


class Changes(Input):
    """Changes to make in order, all or none."""

    changes: Annotated[tuple[Supposition, ...], Field(min_length=1, max_length=MOST_CHANGES)]

    def applied_to(
        self, plant: Document, plan: PlanInForce = NO_PLAN, make: Make = make_change
    ) -> Changed:
        """The plant with every change made, and a summary of them."""
        summaries = []
        notices = []
        for supposed in self.changes:
            plant, summary, notice = self._made(supposed, plant, plan, make)
            summaries.append(summary)
            notices += [f"{summary} {notice}"] if notice else []
        if more := summaries[MOST_SUMMARIES + 1 :]:
            summaries[MOST_SUMMARIES:] = [f"And {len(more) + 1:,} more changes."]
        return Changed(plant, " ".join(summaries), " ".join(notices[:MOST_SUMMARIES]) or None)

    def _made(
        self, supposed: Supposition, plant: Document, plan: PlanInForce, make: Make
    ) -> Changed:
        if supposed.type not in CHANGES:
            raise refusal("type", unknown("change", supposed.type, CHANGES))
        try:
            return make(plant, supposed.type, supposed.data, plan)
        except InputError as error:
            if len(self.changes) == 1:
                raise
            names = (supposed.data.get(field) for field in ("project", "arc", "material", "skill"))
            about = [str(name)[:80] for name in names if name] or [supposed.type]
            raise InputError(_within(", ".join(about), each) for each in error.faults) from None


def _within(about: str, fault: Fault) -> Fault:
    label = fault.label and f"{about}, {fault.label}"
    return Fault(f"{about}, {fault.place}", fault.cause, label=label)


def make_changes(
    plant: Document, data: Any, plan: PlanInForce = NO_PLAN, make: Make = make_change
) -> Changed:
    """Make several changes as one."""
    return parse(Changes, data).applied_to(plant, plan, make)


def _kind(
    data: type[BaseModel], summary: str, change: Callable[[Document, Any], Changed]
) -> EventKind:
    """A kind whose change does not depend on the plan."""
    return EventKind(data, summary, lambda plant, given, _: change(plant, given))


def _adding(data: type[BaseModel], table: str) -> EventKind:
    return _kind(data, f"Adds a {table[:-1]}.", partial(resources.add_row, table))


def _changing(data: type[BaseModel], table: str) -> EventKind:
    summary = f"Replaces some of a {table[:-1]}'s fields."
    return _kind(data, summary, partial(resources.change_row, table))


CHANGES = {
    types.PROJECT_ADDED: _kind(Project, "Adds a project.", orders.add_project),
    types.PROJECT_CHANGED: _kind(
        orders.ProjectChange, "Replaces some of a project's fields.", orders.change_project
    ),
    types.PROJECT_CANCELLED: _kind(
        orders.Cancellation, "Removes a project.", orders.cancel_project
    ),
    types.PROJECT_CLOSED: _kind(
        orders.Cancellation, "Moves a shipped project into the history.", orders.close_project
    ),
    types.TENDER_ADDED: _kind(tenders.Tender, "Adds a tender.", tenders.add_tender),
    types.TENDER_REVISED: _kind(
        tenders.TenderChange, "Replaces some of a tender's fields.", tenders.revise_tender
    ),
    types.TENDER_WON: _kind(tenders.Award, "Makes a tender a booked project.", tenders.win_tender),
    types.TENDER_LOST: _kind(orders.Cancellation, "Removes a tender.", tenders.lose_tender),
    types.FORECAST_CHANGED: _kind(
        tenders.ForecastChange, "Replaces the forecast.", tenders.change_forecast
    ),
    types.ARC_PROGRESSED: EventKind(
        progress.Report, "An arc began, went on or ended.", progress.report_progress
    ),
    types.ARC_CORRECTED: EventKind(
        progress.Report, "Corrects a report. Null takes it back.", progress.correct_report
    ),
    types.ARC_CHANGED: _kind(
        orders.ArcChange, "Replaces some of an arc's fields.", orders.change_arc
    ),
    types.WAY_CHOSEN: _kind(decisions.WayChoice, "Decides an arc's way.", decisions.choose_way),
    types.ARC_PINNED: _kind(
        decisions.Pin, "Pins an arc to a day, or unpins it.", decisions.pin_arc
    ),
    types.SUPPLY_UPDATED: _kind(
        deliveries.Supply, "Replaces a material's supply.", deliveries.update_supply
    ),
    types.DELIVERY_ADDED: _kind(
        deliveries.NewDelivery, "Adds the delivery of a purchase order.", deliveries.add_delivery
    ),
    types.DELIVERY_MOVED: _kind(
        deliveries.DeliveryMove, "Moves or splits one delivery.", deliveries.move_delivery
    ),
    types.DELIVERY_RECEIVED: _kind(
        deliveries.Arrival, "Makes one delivery stock.", deliveries.receive_delivery
    ),
    types.HEADCOUNT_CHANGED: _kind(
        people.Headcount, "Sets today's headcount of a skill.", people.change_headcount
    ),
    types.HEADCOUNT_AGREED: _kind(
        people.Agreement, "Settles joiners or leavers.", people.agree_change
    ),
    types.ABSENCE_ADDED: _kind(people.Leave, "Adds an absence.", people.add_absence),
    types.ABSENCE_CHANGED: _kind(
        people.Leave, "Replaces or removes an absence.", people.change_absence
    ),
    types.MATERIAL_ADDED: _adding(Material, "materials"),
    types.MATERIAL_CHANGED: _changing(resources.MaterialChange, "materials"),
    types.SKILL_ADDED: _adding(Skill, "skills"),
    types.SKILL_CHANGED: _changing(resources.SkillChange, "skills"),
    types.SHOP_ADDED: _adding(Shop, "shops"),
    types.SHOP_CHANGED: _changing(Shop, "shops"),
    types.SPACE_ADDED: _adding(Space, "spaces"),
    types.SPACE_CHANGED: _changing(Space, "spaces"),
    types.CAPACITY_CHANGED: _kind(
        CapacityChange, "Adds a capacity change.", resources.change_capacity
    ),
    types.COMMITMENT_ADDED: _kind(Commitment, "Adds a commitment.", resources.add_commitment),
    types.COMMITMENT_CHANGED: _kind(
        Commitment, "Replaces or removes a commitment.", resources.change_commitment
    ),
    types.HOLIDAY_ADDED: _kind(
        settings.Holiday, "Adds a holiday, or a run of them.", settings.add_holiday
    ),
    types.HOLIDAY_REMOVED: _kind(
        settings.Holiday, "Removes a holiday, or a run of them.", settings.remove_holiday
    ),
    types.POLICY_CHANGED: _kind(
        Policy, "Replaces some of the policy's fields.", settings.change_policy
    ),
    types.SETTINGS_CHANGED: _kind(
        settings.SettingsChange, "Replaces some settings.", settings.change_settings
    ),
    types.TODAY_ADVANCED: EventKind(today.NewDay, "Moves today forward.", today.advance_today),
}
