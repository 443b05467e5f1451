"""What a project earns and spends, at present value."""

from datetime import date, timedelta
from math import exp, inf

from arcload.model.arc import Arc
from arcload.model.plant import Plant
from arcload.model.project import Project
from harness.rules.days import days_after
from harness.rules.schedules import draws
from harness.rules.timing import Timing


def grown(plant: Plant, rate: float, day: date, more_days: int = 0) -> float:
    """One unit after a yearly rate has run from today until a day."""
    return exp(rate * ((day - plant.calendar.start).days + more_days) / 365)


def penalty(terms: Project | Arc, finish: date) -> float:
    """For the days past the due date and its grace, up to the cap."""
    last_free_day = terms.due and terms.due + timedelta(terms.grace_days)
    charged = terms.late_penalty_per_day * days_after(finish, last_free_day)
    return min(charged, inf if terms.max_penalty is None else terms.max_penalty)


def income(plant: Plant, timing: Timing) -> float:
    """Stage payments, the arcs' penalties, and the rest with the penalty or the bonus."""
    project = timing.project
    invoices = []
    for stage in project.payments:
        day = stage.date or timing.finish_of(stage.arc or "")
        invoices.append((day, stage.share * project.income))
    for arc in project.arcs:
        day = timing.finish_of(arc.id)
        invoices.append((day, -penalty(arc, day)))
    rest = project.income * (1 - sum(stage.share for stage in project.payments))
    rest -= penalty(project, timing.finish)
    rest += project.early_bonus_per_day * days_after(project.due, timing.finish)
    invoices.append((max(timing.finish, project.due), rest))
    delays = [(delay.days, delay.probability) for delay in project.payment_delays] or [(0, 1)]
    total = 0.0
    for day, amount in invoices:
        for days, probability in delays if day >= plant.calendar.start else ():
            total += amount * probability * grown(plant, -plant.discount.incoming, day, days)
    return total


def materials(plant: Plant, timing: Timing) -> float:
    """The draws, and each arc's own cost on the last day of its work."""
    known = {material.id: material for material in plant.materials}
    bills = []
    for name, day, quantity in draws(timing):
        bills.append((day, known[name].payment_days, quantity * known[name].unit_cost))
    for arc in timing.project.arcs:
        rest = timing.work.rests.get((timing.project.id, arc.id))
        day = max(rest.days) if rest else timing.finish_of(arc.id)
        if day >= plant.calendar.start:
            bills.append((day, 0, timing.way_of(arc.id).cost))
    total = 0.0
    for day, payment_days, amount in bills:
        price = amount * grown(plant, plant.escalation.materials, day)
        total += price * grown(plant, -plant.discount.outgoing, day, payment_days)
    return total
