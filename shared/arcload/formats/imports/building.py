"""A draft as a plant that can be planned at once."""

from datetime import date
from typing import NamedTuple

from arcload.changes.guesses import Key, with_guesses
from arcload.formats.imports.draft import DAY_LISTS, Draft, DraftOrder
from arcload.formats.imports.guessing import left_open
from arcload.formats.imports.horizon import fitting_horizon, horizon_after, known_length
from arcload.formats.imports.links import join_orders
from arcload.formats.imports.reconciliation import EarliestDates, reconcile
from arcload.formats.imports.shops import Shops
from arcload.model import limits
from arcload.model.faults import Fault, InputError, refusal
from arcload.model.fields import Document
from arcload.model.parsing import parse_plant
from arcload.model.plant import Plant


class Imported(NamedTuple):
    """A file as a plant of its own."""

    draft: Draft
    plant: Plant
    guesses: list[Key]
    reconciliation: list[str]


def build(draft: Draft) -> Imported:
    """Complete a draft, check it, and compare it with what its file says of itself."""
    tasks = len(draft.tasks)
    if tasks > limits.ARCS:
        raise refusal("", f"{tasks:,} tasks; the limit is {limits.ARCS:,}")
    join_orders(draft)
    # The shops are sized, and the links followed, with room to spare. That shows what is needed.
    generous = horizon_after(draft.today, 2 * known_length(draft) + 365)
    parts = Shops(draft, draft.working_days.between(draft.today, generous)).parts()
    document = _document(draft, parts, generous)
    plant = _checked(document, draft)
    dates = EarliestDates(plant)
    document = _document(draft, parts, fitting_horizon(draft, plant, dates))
    guesses = list(left_open(draft, document))
    fitted = _checked(with_guesses(document, guesses) | {"projects": []}, draft)
    dues = (date.fromisoformat(order["due"]) for order in document["projects"])
    projects = (
        each.model_copy(update={"due": due}) for each, due in zip(plant.projects, dues, strict=True)
    )
    plant = fitted.model_copy(update={"projects": tuple(projects)})
    return Imported(draft, plant, guesses, list(reconcile(draft, dates)))


def _document(draft: Draft, parts: Document, horizon: date) -> Document:
    """The horizon rolls on with today, so the days off of the following years are kept."""
    last = horizon_after(horizon, 2 * 365)
    listed = {name: sorted(draft.calendar.get(name, ())) for name in DAY_LISTS}
    days = {name: [str(day) for day in listed[name] if day <= last] for name in DAY_LISTS}
    return {
        "format": "arcload.plant/2",
        "name": draft.name[: limits.TEXT_LENGTH],
        "calendar": draft.calendar | days | {"end": str(horizon)},
        **parts,
        "projects": [_project(order, horizon) for order in draft.orders],
    }


def _checked(document: Document, draft: Draft) -> Plant:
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
    place = fault.label or fault.place
    match fault.location:
        case ("projects", int(order), "arcs", int(arc), *fields):
            if place_of := draft.orders[order].tasks[arc].place:
                place = place_of(str(fields[0]) if fields else "")
    return Fault(place, fault.cause, fault.location)
