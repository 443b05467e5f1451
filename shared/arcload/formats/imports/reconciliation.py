"""A file's own finish, hours and cost beside Arcload's, with the tasks behind any difference."""

import math
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from arcload.formats.imports.accounting import account_for
from arcload.formats.imports.draft import Draft, DraftOrder, DraftTask
from arcload.model.labels import label
from arcload.model.plant import Plant
from arcload.model.words import count, day, money, number

MOST_CAUSES = 5
ONE_DAY = timedelta(1)


class Cause(NamedTuple):
    """A part of a difference."""

    size: float
    text: str


class Shift(NamedTuple):
    """By how many working days Arcload has a task start and end later than the file does."""

    start: int = 0
    end: int = 0


class EarliestDates:
    """Where its links, dates and days off let each task lie, if it never waits for capacity."""

    def __init__(self, plant: Plant) -> None:
        # The kernels load slowly, and reading any other file needs none of them.
        from arcload.problem.problem import Problem

        problem = Problem(plant)
        self.timeline = problem.timeline
        orders = (problem.projects[each].id for each in problem.network.arcs.project.tolist())
        keys = zip(orders, (arc.id for arc in problem.arcs), strict=True)
        spans = zip(problem.soonest.start.tolist(), problem.soonest.end.tolist(), strict=True)
        self.spans: dict[tuple[str, str], tuple[int, int]] = dict(zip(keys, spans, strict=True))
        self.last_finish = self.timeline.date_of(int(problem.soonest.end.max(initial=1)) - 1)

    def finish(self, order: DraftOrder) -> date:
        """The order's last day of work."""
        ends = [span[1] for task in order.tasks if (span := self.span(order, task))]
        if max(ends, default=0) > 0:
            return self.timeline.date_of(max(ends) - 1)
        done = filter(None, (task.arc.get("actual_finish") for task in order.tasks))
        return max(map(date.fromisoformat, done), default=self.timeline.dates[0])

    def span(self, order: DraftOrder, task: DraftTask) -> tuple[int, int] | None:
        """The start and the end of a task that is not finished."""
        key = order.terms["id"], task.arc["id"]
        return None if "actual_finish" in task.arc else self.spans.get(key)

    def shift(self, order: DraftOrder, task: DraftTask) -> Shift:
        """How far a task lies from its dates in the file."""
        span = self.span(order, task)
        start, finish = task.stated.start, task.stated.finish
        if not (span and finish):
            return Shift()
        end = span[1] - self.timeline.number(finish + ONE_DAY)
        if not task.arc["days"]:  # A milestone on a day may be at its start or at its end.
            return Shift() if end == -1 else Shift(end, end)
        if "actual_start" in task.arc:
            return Shift(0, end)
        return Shift(span[0] - self.timeline.number(start) if start else end, end)


def reconcile(draft: Draft, dates: EarliestDates) -> Iterator[str]:
    """The lines with which an import ends."""
    yield from account_for(draft)
    stated = max(filter(None, (task.stated.finish for task in draft.tasks)), default=None)
    own = max(map(dates.finish, draft.orders), default=None)
    yield (
        f"Finish: {_day(stated)} in the file, {_day(own)} in Arcload "
        "if nothing waits for people or machines."
    )
    yield from _largest(
        [each for order in draft.orders for each in _date_causes(draft, order, dates)]
    )
    yield from _compare(draft, "hours", _hours, number)
    yield from _compare(draft, "cost", lambda task: draft.cost_of(task.arc), money)


def _day(when: date | None) -> str:
    return day(when) if when else "none"


def _hours(task: DraftTask) -> float:
    return float(sum(task.arc.get("hours", {}).values()) - task.beside_work)


def _name(draft: Draft, order: DraftOrder, task: DraftTask) -> str:
    name = label(task.arc["id"], task.arc.get("name"), "Task")
    if len(draft.orders) == 1:
        return name
    return f"{name} of {label(order.terms['id'], order.terms.get('name'), 'order')}"


def _largest(causes: list[Cause]) -> Iterator[str]:
    causes.sort(key=lambda cause: -abs(cause.size))
    yield from (f"  {cause.text}" for cause in causes[:MOST_CAUSES])
    if len(causes) > MOST_CAUSES:
        yield f"  Smaller differences begin at {count(len(causes) - MOST_CAUSES, 'more task')}."


def _date_causes(draft: Draft, order: DraftOrder, dates: EarliestDates) -> Iterator[Cause]:
    """The tasks at which a difference begins. Those that only pass it on are left out."""
    own = order.terms["id"]
    awaited = {own, *(link.get("project") for task in order.tasks for link in task.arc["links"])}
    shifts = {
        (each.terms["id"], task.arc["id"]): dates.shift(each, task)
        for each in draft.orders
        if each.terms["id"] in awaited
        for task in each.tasks
    }
    for task in order.tasks:
        shift = shifts[own, task.arc["id"]]
        if not (any(shift) and (span := dates.span(order, task))):
            continue
        links = [*({"arc": name} for name in task.arc.get("after", ())), *task.arc["links"]]
        before = (shifts[link.get("project", own), link["arc"]] for link in links)
        passed_on = [0, *(days for each in before for days in each)]
        name = _name(draft, order, task)
        if not min(passed_on) <= shift.start <= max(passed_on):
            yield Cause(shift.start, f"{name} {_other_start(task, span[0], shift.start, dates)}.")
        elif "actual_start" in task.arc:
            ends = f"ends on {_day(task.stated.finish)} in the file"
            last = day(dates.timeline.date_of(span[1] - 1))
            yield Cause(shift.end, f"{name} {ends}, but what is left of it today ends on {last}.")
        elif shift.end != shift.start:
            longer = shift.end - shift.start
            text = f"{count(abs(longer), 'working day')} {'less' if longer > 0 else 'more'}"
            yield Cause(longer, f"{name} spans {text} in the file than its duration gives here.")


def _other_start(task: DraftTask, start: int, shift: int, dates: EarliestDates) -> str:
    timeline = dates.timeline
    stated = task.stated.start or timeline.date_of(start - shift)
    begins = f"starts on {day(stated)} in the file"
    own = day(timeline.date_of(start))
    if shift < 0:
        return f"{begins}, but nothing in the file holds it back: it can start on {own}"
    if stated < timeline.today and start == 0:
        return f"{begins}, but has not begun, and today is {day(timeline.today)}"
    return f"{begins}, but its links, dates and days off allow no start before {own}"


def _compare(
    draft: Draft, field: str, own_of: Callable[[DraftTask], float], shown: Callable[[float], str]
) -> Iterator[str]:
    """One figure's two totals, and the tasks behind their difference."""
    stated = own = assumed = 0.0
    is_stated = False
    causes = []
    for order in draft.orders:
        of_tasks = 0.0
        for task in order.tasks:
            here, there = own_of(task), getattr(task.stated, field)
            is_stated |= there is not None
            own += here
            of_tasks += there or 0
            assumed += here if there is None else 0
            if there is not None and _differ(here, there):
                text = f"has {shown(there)} in the file, and {shown(here)} here."
                causes.append(Cause(here - there, f"{_name(draft, order, task)} {text}"))
        total = getattr(order.total, field)
        is_stated |= total is not None
        stated += of_tasks if total is None else total
        if total is not None and _differ(total, of_tasks):
            text = f"is {shown(total)}, but its tasks add up to {shown(of_tasks)}."
            causes.append(
                Cause(total - of_tasks, f"The file's total for {order.terms['id']} {text}")
            )
    if (total := getattr(draft.total, field)) is not None and _differ(total, stated):
        text = f"The total row has {shown(total)}, but the rows add up to {shown(stated)}."
        causes.append(Cause(total - stated, text))
        stated = total
    if is_stated and _differ(assumed, 0):
        text = f"{shown(assumed)} in Arcload is for tasks of which the file gives no {field}."
        text += " It is their wages and materials, at the file's rates." * (field == "cost")
        causes.append(Cause(assumed, text))
    if not (stated or own or causes):
        yield f"{field.capitalize()}: none found in the file, so there is nothing to compare."
        return
    in_file = shown(stated) if stated else "none"
    yield f"{field.capitalize()}: {in_file} in the file, {shown(own)} in Arcload."
    yield from _largest(causes)


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=1e-5, abs_tol=0.05)
