"""The rules of expected work: it takes hours, a tender's by its chance, and nothing else."""

from collections.abc import Iterator
from math import isclose

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from harness.rules.floor import Floor, Load
from harness.rules.work import ways_of


def without_tenders(plant: Plant) -> Plant:
    """The plant with its booked orders alone."""
    booked = tuple(each for each in plant.projects if each.chance in (None, 1))
    return plant.model_copy(update={"projects": booked})


def add_expected_hours(floor: Floor, plan: Plan, load: Load) -> None:
    """As the plan states them."""
    for row in (row for order in plan.expected for row in order.arcs if row.status == "planned"):
        inside = (day for day in floor.days.horizon if row.start <= day <= row.finish)
        shares = dict.fromkeys(inside, 1.0) | {each.date: each.share for each in row.pace}
        hours = {(row.shop or "", name): total for name, total in row.hours.items() if total}
        floor.add(load, hours, shares)


def broken_by_expected(plant: Plant, plan: Plan) -> Iterator[str]:
    """No expected work starts before it is signed, and a tender's is its own, scaled."""
    tenders = {each.id: each for each in plant.projects if each.chance not in (None, 1)}
    for order in plan.expected:
        tender = tenders.get(order.project)
        if (order.kind == "tender") != bool(tender):
            yield f"{order.project} is no {order.kind}"
        signed_on = max(plant.calendar.start, (tender and tender.signed_on) or order.signed_on)
        for row in (row for row in order.arcs if row.status == "planned"):
            if row.start < signed_on:
                yield f"{order.project}/{row.arc} starts before it is signed"
            if tender:
                way = ways_of(next(arc for arc in tender.arcs if arc.id == row.arc))[row.way]
                wanted = (tender.chance or 0) * sum(way.hours.values())
                if not isclose(sum(row.hours.values()), wanted):
                    yield f"{order.project}/{row.arc} should take {wanted:g} hours"
