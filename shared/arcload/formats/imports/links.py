"""Links between a file's tasks, of which either may be a summary."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import product
from typing import Protocol, TypeVar

from arcload.formats.imports.draft import Draft, DraftTask
from arcload.formats.imports.omissions import Omissions
from arcload.model.faults import refusal

MOST_LINKS = 1_000_000


class Leaf(Protocol):
    """A task without subtasks."""

    draft: DraftTask


L = TypeVar("L", bound=Leaf)


class LeafLinks:
    """Hands a summary's links down to the tasks under it."""

    def __init__(self, omissions: Omissions) -> None:
        self._omissions = omissions
        self._count = 0

    def pairs(
        self, kind: str, sources: Sequence[L], targets: Sequence[L], name: str
    ) -> Iterable[tuple[L, L]]:
        """The pairs that a link joins. `name` is the successor's."""
        all_pairs = len(sources) * len(targets)
        if all_pairs == 1 and sources[0] is not targets[0]:
            return [(sources[0], targets[0])]
        # A summary starts with its first task and ends with its last. Only the dates say which.
        if kind.startswith("S"):
            sources = [min(sources, key=lambda leaf: leaf.draft.stated.start or date.max)]
        if kind.endswith("F"):
            targets = [max(targets[::-1], key=lambda leaf: leaf.draft.stated.finish or date.min)]
        if len(sources) * len(targets) < all_pairs:
            what = (
                "a link from a summary's start applies to its first task, and a link to its "
                "finish applies to its last"
            )
            self._omissions.assume(what, name)
        self._count += len(sources) * len(targets)
        if self._count > MOST_LINKS:
            raise refusal("", f"the links join more than {MOST_LINKS:,} pairs of tasks")
        return (pair for pair in product(sources, targets) if pair[0] is not pair[1])


def join_orders(draft: Draft) -> None:
    """Write the links across orders into their arcs, now that every order has its id."""
    order_of = {task: order.terms["id"] for order in draft.orders for task in order.tasks}
    for task in draft.tasks:
        for source, kind, lag in task.awaits:
            link = {"arc": source.arc["id"], "type": kind, "lag": lag}
            if source not in order_of:
                draft.omissions.add("links from tasks that were left out", task.arc["id"])
            else:
                task.arc["links"].append(link | {"project": order_of[source]})
        task.awaits.clear()


def add_link(source: DraftTask, target: DraftTask, kind: str, lag: int, is_foreign: bool) -> None:
    """Write a link into the successor's arc. One from another order waits for `join_orders`."""
    if is_foreign:
        target.awaits.append((source, kind, lag))
    elif (kind, lag) == ("FS", 0):
        target.arc["after"].append(source.arc["id"])
    else:
        target.arc["links"].append({"arc": source.arc["id"], "type": kind, "lag": lag})
