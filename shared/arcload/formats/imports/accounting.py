"""What became of a file's rows, columns of numbers, links, progress and due dates."""

from collections.abc import Iterator

from arcload.formats.imports.draft import Draft
from arcload.model.words import count, first_few, listed, number

NO_OPEN_WORK = "This file has no open work."
MOST_COLUMNS = 30
PLURALS = {
    "summary": "summaries",
    "row left out": "rows left out",
    "row that names no task": "rows that name no task",
    "further row of a task": "further rows of tasks",
}


def no_open_work(draft: Draft) -> Iterator[str]:
    """The warning of a file that leaves nothing to plan."""
    orders = [order for order in draft.orders if not order.terms.get("on_hold")]
    arcs = [task.arc for order in orders for task in order.tasks]
    if draft.orders and not any(arc["days"] and "actual_finish" not in arc for arc in arcs):
        yield (
            f"{NO_OPEN_WORK} Every task is finished, on hold or a milestone. "
            "If that is wrong, check how its durations and its progress were read."
        )


def account_for(draft: Draft) -> Iterator[str]:
    """The file's own counts beside those of the plant. An indented line explains a difference."""
    yield from _rows(draft)
    yield from _numbers(draft)
    yield from _links(draft)
    yield from _progress(draft)
    yield from _due_dates(draft)


def _rows(draft: Draft) -> Iterator[str]:
    fates = {"task": len(draft.tasks), **+draft.tally.fates}
    parts = [
        f"{n:,} {PLURALS[word]}" if n != 1 and word in PLURALS else count(n, word)
        for word, n in fates.items()
    ]
    yield f"Rows: {draft.tally.rows:,} in the file, which gave {listed(parts)}."
    if rest := draft.tally.rows - sum(fates.values()):
        yield f"  {count(rest, 'more row')} had nothing in the columns that were read."


def _numbers(draft: Draft) -> Iterator[str]:
    tally = draft.tally
    if tally.used:
        yield f"Columns of numbers that were used: {first_few(list(tally.used), MOST_COLUMNS)}."
    if tally.left_out:
        sums = [
            f"{name} (sum {number(total)})" if total else name
            for name, total in tally.left_out.items()
        ]
        yield f"Columns of numbers that were left out: {first_few(sums, MOST_COLUMNS)}."


def _links(draft: Draft) -> Iterator[str]:
    tally = draft.tally
    own = sum(len(task.arc["after"]) + len(task.arc["links"]) for task in draft.tasks)
    yield _beside("Links", tally.links, own)
    if tally.assumed_links:
        yield f"  {count(tally.assumed_links, 'link')} assumed, from the order of the tasks."
    if own > tally.links + tally.assumed_links:
        yield "  A link of a summary counts once for each of its tasks."
    elif own < tally.links:
        yield f"  {count(tally.links - own, 'link')} not carried over; the notes above say why."


def _progress(draft: Draft) -> Iterator[str]:
    tally = draft.tally
    finished = sum("actual_finish" in task.arc for task in draft.tasks)
    running = sum(
        "actual_start" in task.arc and "actual_finish" not in task.arc for task in draft.tasks
    )
    if not (tally.finished or tally.running or finished or running):
        yield "Progress: none found in the file, so no task has begun."
    else:
        yield (
            f"Progress: {tally.finished:,} finished and {tally.running:,} under way in the file, "
            f"{finished:,} and {running:,} in Arcload."
        )


def _due_dates(draft: Draft) -> Iterator[str]:
    own = 0
    for order in draft.orders:
        owners = (order.terms, *(task.arc for task in order.tasks))
        own += len({each.get(end) for each in owners for end in ("due", "deadline")} - {None})
    yield _beside("Due dates", draft.tally.due_dates, own)


def _beside(what: str, stated: int, own: int) -> str:
    if not (stated or own):
        return f"{what}: none found in the file, so there is nothing to compare."
    return f"{what}: {f'{stated:,}' if stated else 'none'} in the file, {own:,} in Arcload."
