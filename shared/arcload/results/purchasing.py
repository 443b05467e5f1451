"""Purchasing: what the schedule draws of each material, and what must be ordered for that."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta

import numpy as np

from arcload.model.plan import Purchase, PurchaseOrder, Supplied, Supply
from arcload.problem.arrays import EPS
from arcload.problem.capacity import supplied_by_day
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def purchases(problem: Problem, solution: Solution) -> tuple[Purchase, ...]:
    """The draws, by day and material."""
    materials = {material.id: material for material in problem.plant.materials}
    on_hand = _on_hand(problem)
    drawn: defaultdict[str, float] = defaultdict(float)
    rows = []
    for (day, name), takers in sorted(_draws(problem, solution).items()):
        quantity = sum(quantity for _, quantity in takers)
        drawn[name] += quantity
        date = problem.timeline.dates[day]
        row = Purchase(
            material=name,
            date=date,
            quantity=quantity,
            cost=quantity * materials[name].unit_cost * problem.prices.material_rise[day],
            payment_due=date + timedelta(materials[name].payment_days),
            projects=tuple(sorted({project for project, _ in takers})),
            spare=max(on_hand[name][day] - drawn[name], 0) if name in on_hand else None,
        )
        rows.append(row)
    return tuple(rows)


def _draws(problem: Problem, solution: Solution) -> dict[tuple[int, str], list[tuple[str, float]]]:
    """By day and material: each project that draws, with its quantity."""
    draws = defaultdict(list)
    arcs = problem.network.arcs
    planned = np.flatnonzero(arcs.is_planned & solution.is_loaded)
    for arc, project in zip(planned.tolist(), arcs.project[planned].tolist(), strict=True):
        materials = problem.arcs[arc].materials_by(problem.ways[solution.way[arc]])
        for name, quantity in materials.items():
            if quantity:
                draws[int(solution.start[arc]), name].append(
                    (problem.projects[project].id, quantity)
                )
    return draws


def _on_hand(problem: Problem) -> dict[str, list[float]]:
    """By limited material and day: the stock and deliveries so far, if no more is ordered."""
    as_ordered = (material.model_copy(update={"lead_days": None}) for material in problem.limited)
    return {each.id: supplied_by_day(each, problem.timeline).tolist() for each in as_ordered}


def purchase_orders(problem: Problem, drawn: Iterable[Purchase]) -> tuple[PurchaseOrder, ...]:
    """What the draws need beyond stock and open orders, of each material with a lead time."""
    leads = {each.id: each.lead_days for each in problem.limited if each.lead_days is not None}
    on_hand = _on_hand(problem)
    needed: defaultdict[str, float] = defaultdict(float)
    orders = []
    for row in (row for row in drawn if row.material in leads):
        needed[row.material] += row.quantity
        short = needed[row.material] - on_hand[row.material][problem.timeline.days_before(row.date)]
        if short > 2 * EPS:
            needed[row.material] -= short
            order = PurchaseOrder(
                material=row.material,
                order_by=row.date - timedelta(leads[row.material]),
                date=row.date,
                quantity=short,
                projects=row.projects,
            )
            orders.append(order)
    return tuple(sorted(orders, key=lambda order: (order.order_by, order.material)))


def supplies(problem: Problem) -> tuple[Supply, ...]:
    """What the plan counted on, of each limited material."""
    rows = []
    for material in problem.limited:
        given = sorted((row.date, row.quantity, row.awaited) for row in material.supply or ())
        deliveries = tuple(
            Supplied(date=date, quantity=quantity, awaited=awaited)
            for date, quantity, awaited in given
        )
        rows.append(
            Supply(material=material.id, deliveries=deliveries, lead_days=material.lead_days)
        )
    return tuple(rows)
