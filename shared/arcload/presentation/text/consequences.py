"""What a change would move, for the planner who is about to keep it or drop it."""

from collections.abc import Iterator
from datetime import date

from arcload.model.fields import Document
from arcload.model.labels import sentence
from arcload.model.plan import Plan, PlannedArc
from arcload.model.risk import CLEAR_FALL
from arcload.model.words import count, day, listed, percent, signed
from arcload.studies.whatif import Comparison, Shift, shifts


def consequences(comparison: Comparison) -> Document:
    """Some sentences, and the new dates of the tasks and orders that move."""
    before, after = comparison.before, comparison.after
    old = {(arc.project, arc.arc): _dates(arc) for arc in before.arcs}
    moved = [arc for arc in after.arcs if old.get((arc.project, arc.arc)) != _dates(arc)]
    news = [shift for shift in shifts(before, after) if shift.is_news]
    tasks = f"{count(len(moved), 'task')} would move" if moved else "No task would move"
    return {
        "money": " ".join(_money(before, after)),
        "warnings": [*_left_out(before, after), *_missed_pins(before, after)],
        "sentences": [
            f"{tasks}." if news else f"{tasks}, and every order ships as before.",
            *(shift_text(shift, "would ship") for shift in news),
            *_less_sure(before, after),
        ],
        "tasks": [(arc.project, arc.arc, *_dates(arc)) for arc in moved],
        "orders": [(row.project, row.start, row.finish) for s in news if (row := s.after)],
    }


def shift_text(shift: Shift, verb: str = "now ships") -> str:
    """How an order's delivery differs in the later of two plans."""
    if not shift.after:
        return sentence(f"{shift.label} is no longer in the plan.")
    ships = day(shift.after.finish)
    if not shift.before:
        return sentence(f"{shift.label} is new, and ships {ships}.")
    lateness = f"{count(shift.after.days_late, 'day')} late" if shift.after.days_late else "on time"
    if not shift.days:
        return sentence(f"{shift.label} is now {lateness}.")
    move = f"{count(abs(shift.days), 'day')} {'later' if shift.days > 0 else 'sooner'}"
    return sentence(f"{shift.label} {verb} {ships}, {move} ({lateness}).")


def _money(before: Plan, after: Plan) -> Iterator[str]:
    changes = {
        part: getattr(after.economics, part) - getattr(before.economics, part)
        for part in ("income", "labor", "materials")
    }
    if parts := [f"{part} {signed(amount)}" for part, amount in changes.items() if round(amount)]:
        yield f"In today's money: {listed(parts)}."


def _dates(arc: PlannedArc) -> tuple[date, date]:
    return arc.start, arc.finish


def _left_out(before: Plan, after: Plan) -> Iterator[str]:
    known = {row.project for row in before.unplaced}
    for row in (row for row in after.unplaced if row.project not in known):
        yield sentence(f"{row.label} would be left out of the plan: {row.reason}.")
    if (more := after.days_past_deadlines - before.days_past_deadlines) > 0:
        yield f"Deadlines would be missed by {count(more, 'more day')}."


def _missed_pins(before: Plan, after: Plan) -> Iterator[str]:
    known = {(arc.project, arc.arc, arc.start_on, arc.start) for arc in before.arcs}
    for arc in after.arcs:
        is_missed = arc.start_on and arc.status == "planned" and arc.start > arc.start_on
        if is_missed and (arc.project, arc.arc, arc.start_on, arc.start) not in known:
            yield sentence(
                f"{arc.label} cannot start before {day(arc.start)}, since its predecessors, "
                "its materials or the capacity do not allow that."
            )


def _less_sure(before: Plan, after: Plan) -> Iterator[str]:
    for row in after.projects:
        old, new = before.risk_of(row.project), after.risk_of(row.project)
        if old and new and old.chance_on_time - new.chance_on_time >= CLEAR_FALL:
            fall = f"from {percent(old.chance_on_time)} to {percent(new.chance_on_time)}"
            yield f"The chance that {row.label} is on time falls {fall}."
