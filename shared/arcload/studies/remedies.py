"""The limits that bind a plan hardest, each with the change that would ease it."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from arcload.changes import types
from arcload.changes.kinds import Changes, Supposition
from arcload.model.fields import Document
from arcload.model.plan import Load, Plan
from arcload.model.plant import Plant
from arcload.model.resources import Material, Shop
from arcload.model.words import count, day, hours, number, people
from arcload.results.daily import DailyLoad

MOST_TRIED = 6
GROWTH = 0.25
"""A resource grows by a shift or a station, or by this share if that is more."""
MORE_PEOPLE = 0.1
AGENCY_MARKUP = 1.4
"""Where the plant names no agency wage, one of so many times its own is supposed."""
SOONER = timedelta(weeks=4)
FULL = 0.8
"""From this share of its capacity on, a day has no room for another arc."""
LATE_ORDER = 5
"""A limit that makes an order late counts as much as so many arcs that wait for it."""

Waits = Counter[tuple[str, str | None, str | None]]
"""By the kind of reason, the shop if it has one, and the subject."""


class Candidate(NamedTuple):
    """A remedy to try."""

    pressure: float
    """About how many arcs the limit holds back."""
    title: str
    changes: Changes


def candidates(plant: Plant, plan: Plan) -> list[Candidate]:
    """The few that are worth a trial, the hardest limit first."""
    waits = _waits(plan)
    found = [
        *_resources(plant, plan, waits),
        *_spaces(plant, plan, waits),
        *(each for material in plant.materials for each in _material(material, plan, waits)),
    ]
    binding = (each for each in found if each.pressure)
    hardest = sorted(binding, key=lambda each: -each.pressure)[:MOST_TRIED]
    return [*hardest, *_people(plant, plan)]


def _waits(plan: Plan) -> Waits:
    shops = {(row.project, row.arc): row.shop for row in plan.arcs}
    waits: Waits = Counter()
    for each in plan.explanations:
        for reason in each.reasons:
            shop = (
                shops.get((each.project, reason.arc or "")) if reason.kind == "capacity" else None
            )
            waits[reason.kind, shop, reason.subject] += 1 if each.arc else LATE_ORDER
    return waits


def _candidate(pressure: float, title: str, *changes: tuple[str, Document]) -> Candidate:
    supposed = tuple(Supposition(type=kind, data=data) for kind, data in changes)
    return Candidate(pressure, title, Changes(changes=supposed))


def _resources(plant: Plant, plan: Plan, waits: Waits) -> Iterator[Candidate]:
    daily = DailyLoad(plan)
    shops = {shop.id: shop for shop in plant.shops}
    on_stations = dict.fromkeys(shops, 0.0)
    for row in (row for row in plan.load if any(row.hours)):
        shop = shops[row.shop]
        pressure = waits["capacity", row.shop, row.resource] + _crowding(daily, row, plan, shop)
        if row.kind == "skill":
            on_stations[row.shop] += pressure
            more: float = math.ceil(max(shop.stations[row.resource] * GROWTH, 1))
            title = f"{count(round(more), 'more station')} for {row.resource} in {row.shop}"
        else:
            more = max(round(shop.equipment[row.resource] * GROWTH), plan.calendar.hours_per_shift)
            title = f"{hours(more)} more a day of {row.resource} in {row.shop}"
        yield _candidate(pressure, title, *_enlarged(plant, shop, row, more))
    for shop in (shop for shop in plant.shops if shop.shifts == 1):
        change = types.SHOP_CHANGED, {"id": shop.id, "shifts": 2}
        yield _candidate(on_stations[shop.id], f"A second shift in {shop.id}", change)


def _people(plant: Plant, plan: Plan) -> Iterator[Candidate]:
    """More people at once, and agency people, for the trade that is stretched the most."""
    wages = {skill.id: skill.wage for skill in plant.skills}
    strain = Counter[str]()
    for crew in plan.staffing:
        beyond = crew.first_overtime_hours + crew.second_overtime_hours + crew.agency_hours
        strain[crew.skill] += round(beyond * wages[crew.skill])
    costs = {skill.id: skill.hire_cost for skill in plant.skills}
    for row in plan.workforce:
        strain[row.skill] += round(row.hired * costs[row.skill])
    skill = max(plant.skills, key=lambda each: strain[each.id], default=None)
    if not (skill and strain[skill.id]):
        return
    more = math.ceil(max(skill.headcount * MORE_PEOPLE, 1))
    pressure = strain[skill.id]
    if skill.final_max is None:
        joiners = {"skill": skill.id, "date": str(plan.today), "people": more}
        title = f"{people(more)} more as {skill.id}, from today"
        yield _candidate(pressure, title, (types.HEADCOUNT_AGREED, joiners))
    if skill.agency_wage is None or skill.max_agency is not None:
        wage = skill.agency_wage or round(AGENCY_MARKUP * skill.wage, 2)
        most = skill.agency_people + 2 * more
        title = f"Up to {people(most)} from an agency as {skill.id}, at {number(wage)} an hour"
        terms = {"id": skill.id, "agency_wage": wage, "max_agency": most}
        yield _candidate(pressure, title, (types.SKILL_CHANGED, terms))


def _crowding(daily: DailyLoad, row: Load, plan: Plan, shop: Shop) -> float:
    """A resource's arcs, times the share of its hours that fall on full days."""
    load = daily.hours((row.shop, row.resource))
    capacity = daily.capacity(row)
    if row.kind == "skill":  # Stations bind as soon as they force overtime or a second shift.
        capacity *= daily.shift(row.resource) / daily.longest_day(row.resource) / shop.shifts
    share = load[load >= FULL * capacity].sum() / (load.sum() or 1)
    return float(share * len(daily.users((row.shop, row.resource))))


def _enlarged(plant: Plant, shop: Shop, row: Load, more: float) -> Iterator[tuple[str, Document]]:
    """More of a resource on every day, but for those on which it is shut down."""
    field, levels = (
        ("stations", shop.stations) if row.kind == "skill" else ("equipment", shop.equipment)
    )
    usual = levels | {row.resource: levels[row.resource] + more}
    yield types.SHOP_CHANGED, {"id": shop.id, field: usual}
    own = [
        change
        for change in plant.capacity_changes
        if (change.shop, change.resource) == (row.shop, row.resource)
        and (change.to or date.max) >= plant.calendar.start
    ]
    for change in own if any(change.capacity for change in own) else ():
        capacity = change.capacity and change.capacity + more
        yield types.CAPACITY_CHANGED, change.document() | {"capacity": capacity}


def _spaces(plant: Plant, plan: Plan, waits: Waits) -> Iterator[Candidate]:
    for space in (space for space in plan.spaces if space.bookings):
        more = max(booking.units for booking in space.bookings)
        title = (
            f"More of {space.space}: {number(space.units + more)} in place of {number(space.units)}"
        )
        change = types.SPACE_CHANGED, {"id": space.space, "units": space.units + more}
        # Whoever waits for a space holds a whole order back.
        yield _candidate(LATE_ORDER * waits["space", None, space.space], title, change)


def _material(material: Material, plan: Plan, waits: Waits) -> Iterator[Candidate]:
    pressure = LATE_ORDER * waits["material", None, material.id]
    if not pressure:
        return
    if material.lead_days:
        days = max(material.lead_days - SOONER.days, material.lead_days // 2)
        title = f"A lead time of {count(days, 'day')} for {material.id}, not {material.lead_days}"
        yield _candidate(
            pressure, title, (types.MATERIAL_CHANGED, {"id": material.id, "lead_days": days})
        )
    if due := _delivery_waited_for(material, plan):
        sooner = max(due - SOONER, plan.today)
        title = f"The delivery of {material.id} on {day(sooner)}, not {day(due)}"
        move = {"material": material.id, "date": str(due), "new_date": str(sooner)}
        yield _candidate(pressure, title, (types.DELIVERY_MOVED, move))


def _delivery_waited_for(material: Material, plan: Plan) -> date | None:
    starts = {(row.project, row.arc): row.start for row in plan.arcs}
    dates = sorted(row.date for row in material.supply or () if row.date > plan.today)
    awaited = Counter[date]()
    for each in plan.explanations:
        for reason in each.reasons:
            if (reason.kind, reason.subject) == ("material", material.id):
                start = starts[each.project, reason.arc or ""]
                awaited.update([due for due in dates if due <= start][-1:])
    return max(awaited, key=awaited.__getitem__, default=None)
