"""The quote that a negotiation ends with."""

import math
from datetime import date

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Order
from arcload.model.quote import Option, Push, Quote
from arcload.model.words import count, day, money, within
from arcload.studies.offers import HALF_A_CENT, Offers, sure_finish
from arcload.studies.whatif import shifts


def quote_for(offers: Offers, due: date, plan: Plan) -> Quote:
    """The quote that offers a date."""
    project = offers.proposal.as_project(due)
    finish = next(row.finish for row in plan.projects if row.project == project.id)
    gain = plan.economics.merit - offers.baseline.economics.merit
    worth_of_price = _worth_of_price(offers, due, finish, plan)
    risk = plan.risk_of(project.id)
    chance = risk.chance_on_time if risk else None
    offered = Option(due=due, gain=gain, finish=finish, chance=chance)
    options = (offered if option.due == due else option for option in offers.options)
    sure = offers.first_sure()
    break_even = max(project.income - gain / worth_of_price, 0) if worth_of_price else None
    return Quote(
        proposal=project.id,
        advice="accept" if gain > HALF_A_CENT else "decline",
        reason=_caveat(offers, due, finish, plan) + _reason(due, within(gain, offers.error)),
        due=due,
        gain=gain,
        gain_error=offers.error,
        finish=finish,
        chance=chance,
        sure_due=sure.due if sure else None,
        sure_gain=sure and (gain if sure.due == due else sure.gain),
        price=project.income,
        break_even_price=break_even,
        full_cost=_full_cost(offers.plant, offers.proposal),
        earliest_admissible_due=offers.earliest_admissible(),
        options=tuple(options),
        pushed=_pushed(offers.baseline, plan),
        sure_pushed=_pushed(offers.baseline, sure.plan) if sure else (),
        warnings=plan.warnings,
        plan=plan,
        baseline=offers.baseline,
    )


def _caveat(offers: Offers, due: date, finish: date, plan: Plan) -> str:
    lead = f"No date up to {day(offers.dates[-1])} can be kept"
    if finish > due:
        late = count((finish - due).days, "day")
        return f"{lead}: the order would ship on {day(finish)}, {late} late, and pay its penalty. "
    surely = sure_finish(plan, offers.proposal.id)
    if surely > due:
        confidence = offers.plant.policy.confidence
        return f"{lead} with {confidence:.0%} confidence: the first such date is {day(surely)}. "
    return ""


def _reason(due: date, gain: float) -> str:
    if gain > HALF_A_CENT:
        return f"Offer {day(due)}: the order then adds {money(gain)} to the plant's worth."
    loss = f"the order takes {money(-gain)} from the plant's worth"
    return f"The order does not pay at any date: at best, on {day(due)}, {loss}."


def _worth_of_price(offers: Offers, due: date, finish: date, plan: Plan) -> float:
    """What one unit more of the price would add to the gain."""
    prices = offers.prices
    days = prices.elapsed(due), prices.elapsed(finish)
    delivered = prices.on_delivery(offers.proposal, 1.0, *days)
    return offers.stage_share(plan) + float(
        delivered - prices.on_delivery(offers.proposal, 0.0, *days)
    )


def _full_cost(plant: Plant, order: Order) -> float:
    """What the order's work would cost as it is written, if every hour had to be paid for."""
    wages = {skill.id: skill.wage for skill in plant.skills}
    unit_costs = {material.id: material.unit_cost for material in plant.materials}
    costs = []
    for arc in order.arcs:
        way = arc.open_ways[0]
        costs.append(way.cost)
        costs += (wages.get(name, 0) * hours for name, hours in way.hours.items())
        costs += (unit_costs[name] * amount for name, amount in arc.materials_by(way).items())
    return math.fsum(costs)


def no_date(offers: Offers, reason: str | None = None) -> Quote:
    """The quote that offers no date."""
    return Quote(
        proposal=offers.proposal.id,
        advice="decline",
        reason=reason or _why_no_date(offers),
        earliest_admissible_due=offers.earliest_admissible(),
        warnings=offers.baseline.warnings,
        baseline=offers.baseline,
    )


def _why_no_date(offers: Offers) -> str:
    if earliest := offers.earliest_admissible():
        last = day(offers.dates[-1])
        return f"No date up to {last} can be kept. The earliest that can is {day(earliest)}."
    left_out = ((*plan.unplaced, *plan.on_hold) for plan in offers.plans)
    unplaced = [{row.project: row.reason for row in rows} for rows in left_out]
    if all(offers.proposal.id in causes for causes in unplaced):
        return f"The order does not fit at any date: {unplaced[-1][offers.proposal.id]}."
    return "At every date before the horizon, the order misses a deadline or crowds out another."


def why_not_quotable(offers: Offers) -> str | None:
    """Why no plan with the proposal could be trusted, if that is so."""
    if not offers.proposal.arcs:
        return f"{offers.proposal.id} has no tasks, so there is nothing to plan."
    wanted = _needs(offers, offers.proposal)
    booked = {project.id: project for project in offers.plant.projects}
    for row in offers.baseline.unplaced:
        if shared := sorted(wanted & _needs(offers, booked[row.project])):
            return (
                f"No date can be offered while {row.project} is left out of the plan, since both "
                f"need {shared[0]}. Solve that first: {row.reason}."
            )
    return None


def _needs(offers: Offers, order: Order) -> set[str]:
    """The machines, skills, spaces and limited materials that an order may still take."""
    skills = {skill.id for skill in offers.plant.skills}
    limited = {material.id for material in offers.plant.materials if material.is_limited}
    needs = set()
    for arc in (arc for arc in order.arcs if not arc.actual_finish):
        needs |= {hold.space for hold in arc.holds}
        for way in arc.open_ways:
            names = (name for name, hours in way.hours.items() if hours)
            needs |= {name if name in skills else f"{name} in {way.shop}" for name in names}
            needs |= set() if arc.begun else limited & arc.materials_by(way).keys()
    return needs


def _pushed(baseline: Plan, plan: Plan) -> tuple[Push, ...]:
    """Those that it makes latest first."""
    pushes = (
        Push(
            project=shift.project,
            finish=shift.after.finish,
            days=shift.days,
            extra_days_late=shift.after.days_late - shift.before.days_late,
        )
        for shift in shifts(baseline, plan)
        if shift.before and shift.after and shift.days > 0
    )
    return tuple(sorted(pushes, key=lambda row: (-row.extra_days_late, -row.days)))
