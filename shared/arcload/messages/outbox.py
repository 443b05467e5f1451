"""The events that Arcload sends to other systems."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal

from arcload.messages.envelope import Message, Trace
from arcload.model.faults import Fault
from arcload.model.fields import Record
from arcload.model.plan import Plan, PlannedArc, Purchase, PurchaseOrder
from arcload.model.plant import Plant
from arcload.model.stages import Unplaced
from arcload.presentation.text.risk import at_risk

INLINE_ROWS = 200

Code = Literal["invalid", "not-found", "conflict", "stale", "too-large", "busy", "failed"]


class Cause(Trace):
    """An event that made a revision."""

    revision: int
    event_id: str
    type: str
    summary: str
    at: datetime
    source: str | None = None
    """The system that the event says it is from. Null in revisions from before that was kept."""
    user: str | None = None
    """Who made it, as Arcload itself established. Null in revisions from before release 1.2."""


class PublishedPlan(Plan):
    """A plan in force, with the revision and the events that led to it."""

    revision: int
    """The revision of the plant that it was made from."""
    causes: tuple[Cause, ...]
    """The newest of the changes since the plan before."""


class AboutPlan(Message):
    """A message that says where a published plan can be had."""

    revision: int
    plan_url: str
    """The gateway's path for the whole plan of this revision."""
    plan_key: str
    """The key under which the server holds it."""


class Late(Record):
    """A project that misses its due date."""

    project: str
    due: date
    finish: date
    days_late: int


class AtRisk(Record):
    """A project that is on time less often than the plant's confidence, or than 80%."""

    project: str
    chance_on_time: float
    p80: date


class LessSure(AtRisk):
    """A project whose chance of being on time has fallen by ten points since the plan before."""

    chance_before: float


class PlanPublished(AboutPlan):
    """A new plan is in force."""

    type = "arcload.plan.published.v1"
    merit: float
    late_projects: tuple[Late, ...]
    projects_at_risk: tuple[AtRisk, ...] = ()
    """The least sure first."""
    projects_less_sure: tuple[LessSure, ...] = ()
    merit_of_expected_work: float | None = None
    """The part of the merit that rests on tenders and the forecast; null if there are none."""
    unplaced: tuple[Unplaced, ...]
    on_hold: tuple[Unplaced, ...] = ()
    causes: tuple[Cause, ...]
    """Every change since the plan before."""


class WorkListIssued(AboutPlan):
    """One shop's next arcs, the soonest first."""

    type = "arcload.worklist.issued.v1"
    shop: str
    """Empty for the work that is in no shop, such as a subcontract."""
    arcs: tuple[PlannedArc, ...]
    total: int
    """How many the whole plan has; the event holds at most 200."""


class PurchasingRequired(AboutPlan):
    """The materials that the plan draws, the soonest first."""

    type = "arcload.purchasing.required.v1"
    requirements: tuple[Purchase, ...]
    total: int
    """How many the whole plan has; the event holds at most 200."""


class Overdue(Record):
    """A delivery to chase."""

    material: str
    date: date
    quantity: float


class PurchasingPlanned(AboutPlan):
    """The purchase orders to place, beyond stock and open orders, the most urgent first."""

    type = "arcload.purchasing.planned.v1"
    purchase_orders: tuple[PurchaseOrder, ...]
    overdue: tuple[Overdue, ...] = ()
    """The deliveries whose dates have passed with no receipt. The plan counts on them today."""
    total: int
    """How many the whole plan has; the event holds at most 200."""


class QuoteMade(Message):
    """A negotiation has ended."""

    type = "arcload.quote.made.v1"
    quote: str
    revision: int
    proposal: str
    advice: Literal["accept", "decline"]
    reason: str
    due: date | None
    gain: float | None
    finish: date | None
    chance: float | None = None
    """That the order ships by that date."""
    gain_error: float | None = None
    sure_due: date | None = None
    """The earliest date that is 80% sure, or as sure as the plant's confidence."""
    quote_url: str


class WhatIfAnswered(Message):
    """Both sides of a what-if have been planned."""

    type = "arcload.whatif.answered.v1"
    whatif: str
    revision: int
    gain: float
    more_days_late: int
    payback: date | None = None
    whatif_url: str


class BottlenecksRanked(Message):
    """The limits that bind hardest have each been tried."""

    type = "arcload.bottlenecks.ranked.v1"
    bottleneck: str
    """The study's id."""
    revision: int
    verdict: str
    bottleneck_url: str


class OrderBooked(Message):
    """A quote was accepted, and its proposal is now a project."""

    type = "arcload.order.booked.v1"
    quote: str
    project: str
    due: date
    revision: int
    plant_changed: bool
    """The plant changed after the quote was asked for, so its gain and finish may not hold."""


class PlantRemoved(Message):
    """A plant was deleted, so its work lists and purchases no longer hold."""

    type = "arcload.plant.removed.v1"
    revision: int
    """The deletion's own. Undoing that revision brings the plant back."""
    event_id: str
    user: str
    kept_until: datetime
    """Until then, the deletion can be undone."""


class PlanningFailed(Message):
    """A revision or a quote could not be planned. The last good plan stays in force."""

    type = "arcload.planning.failed.v1"
    revision: int
    quote: str | None = None
    """The id of the quote or what-if, if it was one."""
    service: str
    reason: str


class EventRejected(Message):
    """An event changed nothing. Once it is mended, it may be sent again under the same id."""

    type = "arcload.event.rejected.v1"
    event_id: str | None
    """Null where the event has no readable id."""
    entry_id: str
    """Its place in the inbox."""
    code: Code
    reason: str
    errors: tuple[Fault, ...]


class EventUnchanged(Message):
    """An event was in order, but left the plant as it was."""

    type = "arcload.event.unchanged.v1"
    event_id: str
    revision: int
    reason: str


OUTGOING: tuple[type[Message], ...] = (
    PlanPublished,
    WorkListIssued,
    PurchasingRequired,
    PurchasingPlanned,
    QuoteMade,
    WhatIfAnswered,
    BottlenecksRanked,
    OrderBooked,
    PlantRemoved,
    PlanningFailed,
    EventRejected,
    EventUnchanged,
)


def announcements(
    plant: Plant, plan: PublishedPlan, causes: tuple[Cause, ...], url: str, key: str
) -> Iterator[Message]:
    """The messages for a new plan: the plan itself, each shop's work list, and the purchases."""
    about = AboutPlan(revision=plan.revision, plan_url=url, plan_key=key).model_dump()
    yield PlanPublished(
        **about,
        merit=plan.economics.merit,
        late_projects=tuple(Late.model_validate(row, from_attributes=True) for row in plan.late),
        projects_at_risk=tuple(
            AtRisk.model_validate(row, from_attributes=True) for row in at_risk(plan)
        ),
        projects_less_sure=tuple(
            LessSure.model_validate(row, from_attributes=True) for row in plan.less_sure
        ),
        merit_of_expected_work=plan.economics.expected and plan.economics.expected.merit,
        unplaced=plan.unplaced,
        on_hold=plan.on_hold,
        causes=causes,
    )
    for shop, arcs in _work_by_shop(plant, plan).items():
        yield WorkListIssued(**about, shop=shop, arcs=tuple(arcs[:INLINE_ROWS]), total=len(arcs))
    yield PurchasingRequired(
        **about, requirements=plan.purchasing[:INLINE_ROWS], total=len(plan.purchasing)
    )
    orders = plan.purchase_orders
    yield PurchasingPlanned(
        **about,
        purchase_orders=orders[:INLINE_ROWS],
        overdue=tuple(_overdue(plan))[:INLINE_ROWS],
        total=len(orders),
    )


def _work_by_shop(plant: Plant, plan: Plan) -> dict[str, list[PlannedArc]]:
    """Work in no shop needs a list too, or nobody would report it."""
    work = (arc for project in plant.projects for arc in project.arcs if arc.is_work)
    has_no_shop = any(not arc.shop or not all(way.shop for way in arc.ways) for arc in work)
    names = [""] * has_no_shop + [shop.id for shop in plant.shops]
    by_shop: dict[str, list[PlannedArc]] = {name: [] for name in names}
    for arc in sorted(plan.arcs, key=lambda arc: (arc.start, arc.finish)):
        if arc.shop or arc.status in ("planned", "running"):
            by_shop[arc.shop or ""].append(arc)
    return by_shop


def _overdue(plan: Plan) -> Iterator[Overdue]:
    for supply in plan.supply:
        for row in (row for row in supply.deliveries if row.awaited and row.date < plan.today):
            yield Overdue(material=supply.material, date=row.date, quantity=row.quantity)
