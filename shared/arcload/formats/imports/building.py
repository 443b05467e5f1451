"""A draft as a plant that can be planned at once."""

from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

from arcload.formats.cells.units import week_of
from arcload.formats.imports.draft import DAY_LISTS, Draft, DraftOrder
from arcload.formats.imports.links import join_orders
from arcload.formats.imports.reconciliation import EarliestDates, reconcile
from arcload.formats.imports.shops import Shops
from arcload.model import limits
from arcload.model.faults import Fault, InputError, refusal
from arcload.model.fields import Document
from arcload.model.labels import in_planners_words
from arcload.model.parsing import parse_plant
from arcload.model.plant import Plant


class Imported(NamedTuple):
    """A file as a plant of its own."""

    draft: Draft
    plant: Plant
    reconciliation: list[str]


def build(draft: Draft) -> Imported:
    """Complete a draft, check it, and compare it with what its file says of itself."""
    tasks = len(draft.tasks)
    if tasks > limits.ARCS:
        raise refusal("", f"{tasks:,} tasks; the limit is {limits.ARCS:,}")
    join_orders(draft)
    horizon = _horizon(draft, _known_length(draft))
    plant = _plant(draft, horizon)
    dates = EarliestDates(plant)
    length = (dates.last_finish - draft.today).days
    if 2 * length > (horizon - draft.today).days:
        plant = _plant(draft, _horizon(draft, length))
    return Imported(draft, plant, list(reconcile(draft, dates)))


def _known_length(draft: Draft) -> float:
    """Calendar days to the file's last date, or for its busiest resource to do its work."""
    days = [task.stated.finish for task in draft.tasks if task.stated.finish]
    days += [date.fromisoformat(each.terms["due"]) for each in draft.orders if "due" in each.terms]
    hours: Counter[str] = Counter()
    for task in draft.tasks:
        if "actual_finish" not in task.arc:
            hours.update(task.arc.get("hours", {}))
    week = week_of(draft.calendar)
    busy_days = [
        total / units / week.hours_per_day * 7 / week.workdays
        for name, total in hours.items()
        if (units := draft.resource(name).units)
    ]
    return max([0, *busy_days, *((day - draft.today).days for day in days)])


def _horizon(draft: Draft, length: float) -> date:
    """Twice that length and a year from today, within the limits."""
    days = min(2 * length + 365, limits.HORIZON_DAYS - 1)
    return min(draft.today + timedelta(days), date(limits.LAST_YEAR, 12, 31))


def _plant(draft: Draft, horizon: date) -> Plant:
    listed = {name: sorted(draft.calendar.get(name, ())) for name in DAY_LISTS}
    days = {name: [str(day) for day in listed[name] if day <= horizon] for name in DAY_LISTS}
    document = {
        "format": "arcload.plant/2",
        "name": draft.name[: limits.TEXT_LENGTH],
        "calendar": draft.calendar | days | {"end": str(horizon)},
        **Shops(draft, draft.working_days.between(draft.today, horizon)).parts(),
        "projects": [_project(order, horizon) for order in draft.orders],
    }
    try:
        return parse_plant(document)
    except InputError as error:
        raise InputError(_placed(fault, draft) for fault in error.faults) from None


def _project(order: DraftOrder, horizon: date) -> Document:
    """Without a due date it is due at its finish in the file, or else at the horizon."""
    finish = max(filter(None, (task.stated.finish for task in order.tasks)), default=horizon)
    due = min(str(finish), order.terms.get("deadline", "9"))
    return {"due": due, **order.terms, "arcs": [task.arc for task in order.tasks]}


def _placed(fault: Fault, draft: Draft) -> Fault:
    """A fault of an arc, at its place in the file if that is known."""
    place = in_planners_words(fault.place)
    match fault.location:
        case ("projects", int(order), "arcs", int(arc), *fields):
            if place_of := draft.orders[order].tasks[arc].place:
                place = place_of(str(fields[0]) if fields else "")
    return Fault(place, in_planners_words(fault.cause), fault.location)
