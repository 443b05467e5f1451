"""A draft's first tasks, for a person who is asked how to read a table."""

from collections.abc import Iterator
from itertools import islice

from arcload.formats.cells.predecessors import write_predecessors
from arcload.formats.imports.draft import Draft, DraftOrder, DraftTask
from arcload.model.words import day, number

HEADERS = ("Order", "Task", "Days", "After", "Hours", "Start", "Progress")
MOST_TASKS = 8


def first_tasks(draft: Draft) -> Iterator[tuple[str, ...]]:
    """A row of texts under `HEADERS` for each."""
    rows = (_row(order, task) for order in draft.orders for task in order.tasks)
    return islice(rows, MOST_TASKS)


def _row(order: DraftOrder, task: DraftTask) -> tuple[str, ...]:
    arc = task.arc
    hours = (f"{name} {number(hours)}" for name, hours in arc.get("hours", {}).items())
    progress = "finished" if "actual_finish" in arc else "under way" * ("actual_start" in arc)
    return (
        order.terms["id"],
        " ".join(filter(None, (arc["id"], arc.get("name")))),
        str(arc["days"]),
        write_predecessors(arc, {each["arc"] for each in arc["links"]}) or "",
        ", ".join(hours),
        day(task.stated.start) if task.stated.start else "",
        progress,
    )
