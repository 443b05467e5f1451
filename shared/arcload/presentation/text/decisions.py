"""The decisions that a plan calls for, each with the date by which it must be made."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from arcload.model.plan import Plan, PlannedArc
from arcload.model.stages import Choice, Workforce
from arcload.model.words import count, day, hours, money, number, people, period_name, quantity_of
from arcload.presentation.text.names import Names
from arcload.presentation.text.staff import grounds

LOOK_AHEAD = timedelta(days=92)
SMALLEST_SECOND_SHIFT = 0.05
"""In people, on average over a period."""


class Decision(NamedTuple):
    """Something that the plan needs done by a date. A page sets the middle of its text in bold."""

    date: date
    action: str
    by: str
    detail: str
    record: tuple[str, ...] = ()
    """What would record it as made: "way", "purchase" or "staff", and then its particulars."""

    @property
    def text(self) -> str:
        """The whole sentence, without a full stop."""
        return f"{self.action} {self.by}{self.detail}"


def decisions(plan: Plan) -> list[Decision]:
    """What must be set in motion within three months, the soonest first."""
    # Within a day, what binds someone outside the plant comes first.
    candidates = (
        *_ways(plan),
        *_purchase_orders(plan),
        *_headcount_changes(plan),
        *_second_shifts(plan),
        *_extra_hours(plan),
        *_first_draws(plan),
    )
    soon = (decision for decision in candidates if _is_soon(plan, decision.date))
    return sorted(soon, key=lambda decision: decision.date)


def chosen_arcs(plan: Plan) -> list[tuple[Choice, PlannedArc]]:
    """Each way that the plan chooses, with its arc, the most urgent first."""
    arcs = {(arc.project, arc.arc): arc for arc in plan.arcs}
    choices = sorted(plan.choices, key=lambda choice: choice.decide_by)
    return [(choice, arcs[choice.project, choice.arc]) for choice in choices]


def benefit(choice: Choice) -> str:
    """What a chosen way is good for, as a clause."""
    if choice.days_saved is None:
        return "nothing else fits into the plan"
    if choice.days_saved:
        return f"it saves {count(choice.days_saved, 'day')}"
    return "it saves no time on this order, but avoids overtime, hiring or delay elsewhere"


def _way(plan: Plan, choice: Choice, arc: PlannedArc, names: Names) -> Decision:
    work = f"{arc.label} of {names.order(arc.project)}"
    action = f"Book {arc.shop} for {work}" if arc.shop else f"Subcontract {work}"
    price = f"it costs {money(choice.cost)}; " if choice.cost else ""
    detail = f": {price}{benefit(choice)} (way: {choice.way})"
    return _decision(plan, choice.decide_by, action, detail, "way", arc.project, arc.arc, arc.way)


def _decision(plan: Plan, when: date, action: str, detail: str, *record: object) -> Decision:
    return Decision(when, action, f"by {_near_day(plan, when)}", detail, tuple(map(str, record)))


def _near_day(plan: Plan, when: date) -> str:
    """A date, without its year if that is this one."""
    return f"{when.day} {when:%b}" if when.year == plan.today.year else day(when)


def _is_soon(plan: Plan, when: date) -> bool:
    return when <= plan.today + LOOK_AHEAD


def _period_start(plan: Plan, period: int) -> date:
    return plan.periods[period - 1].start


def _ways(plan: Plan) -> Iterator[Decision]:
    names = Names(plan)
    return (_way(plan, choice, arc, names) for choice, arc in chosen_arcs(plan))


def _purchase_orders(plan: Plan) -> Iterator[Decision]:
    for order in plan.purchase_orders:
        action = f"Order {quantity_of(order.quantity, order.material)}"
        detail = f", to arrive by {_near_day(plan, order.date)}"
        record = "purchase", order.material, order.date, order.quantity
        yield _decision(plan, order.order_by, action, detail, *record)


def _headcount_changes(plan: Plan) -> Iterator[Decision]:
    for row in plan.workforce:
        start = _period_start(plan, row.period)
        when = row.decide_by or start
        on = "that day" if when == start else f"on {_near_day(plan, start)}"
        record = "staff", row.skill, start, row.hired - row.laid_off
        if row.hired or row.laid_off:
            action, verb = _staff_action(row)
            why = grounds(plan, row)
            detail = f", to {verb} {on}" + (f", {why}" if why else "")
            yield _decision(plan, when, action, detail, *record)


def _staff_action(row: Workforce) -> tuple[str, str]:
    """A change against one that is agreed for the same day is told as taking that one back."""
    who = f"{people(row.hired + row.laid_off)} ({row.skill})"
    if row.hired:
        return (
            (f"Keep or replace {who}", "take effect")
            if row.agreed < 0
            else (f"Hire {who}", "start")
        )
    if row.agreed > 0:
        return f"Cut the agreed headcount by {who}", "take effect"
    return f"Give notice to {who}", "leave"


def _second_shifts(plan: Plan) -> Iterator[Decision]:
    rows = [row for row in plan.staffing if row.second_shift >= SMALLEST_SECOND_SHIFT]
    open_shifts = {(row.skill, row.shop, row.period) for row in rows}
    for row in rows:
        was_open = (row.skill, row.shop, row.period - 1) in open_shifts
        if not was_open:
            action = f"Open a second shift in {row.shop}"
            size = math.ceil(row.second_shift - SMALLEST_SECOND_SHIFT / 2)
            crew = f": {people(size)} ({row.skill})"
            yield _decision(plan, _period_start(plan, row.period), action, crew)


def _extra_hours(plan: Plan) -> Iterator[Decision]:
    by_action: defaultdict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for row in (row for row in plan.staffing if _is_soon(plan, _period_start(plan, row.period))):
        if overtime := row.first_overtime_hours + row.second_overtime_hours:
            by_action[f"Approve {row.skill} overtime"][row.period] += overtime
        if row.agency_hours:
            by_action[f"Book agency workers ({row.skill})"][row.period] += row.agency_hours
    for action, by_period in by_action.items():
        first = min(by_period)
        last = max(by_period)
        until = f", through {period_name(plan, last)}" if last > first else ""
        detail = f": {hours(max(round(sum(by_period.values())), 1))}{until}"
        yield _decision(plan, _period_start(plan, first), action, detail)


def _first_draws(plan: Plan) -> Iterator[Decision]:
    # A material with a lead time is either on order already, or has its purchase orders.
    with_lead_time = {row.material for row in plan.supply if row.lead_days is not None}
    by_material = defaultdict(list)
    for row in plan.purchasing:
        if _is_soon(plan, row.date) and row.material not in with_lead_time:
            by_material[row.material].append(row)
    for material, (first, *later) in by_material.items():
        action = f"Have {quantity_of(first.quantity, material)} in hand"
        detail = ""
        if more := sum(row.quantity for row in later):
            detail = f", and {number(more)} more by {_near_day(plan, later[-1].date)}"
        yield _decision(plan, first.date, action, detail)
