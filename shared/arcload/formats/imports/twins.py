"""Which of an order's tasks in the plant each task of a new file is."""

from collections import defaultdict
from collections.abc import Iterable

from arcload.formats.imports.draft import PROGRESS
from arcload.model.fields import Document

Twins = dict[str, Document]
"""By the file's id: the plant's arc."""


def twins_of(arcs: list[Document], old_arcs: list[Document], *, reports_progress: bool) -> Twins:
    """A name outranks an id, which may only be a row's number."""
    old_by_name = _by_name(old_arcs)
    twins = {
        own[0]["id"]: old_by_name[name][0]
        for name, own in _by_name(arcs).items()
        if len(own) == len(old_by_name.get(name, ())) == 1
    }
    is_renumbered = any(name != old["id"] for name, old in twins.items())
    matched = {old["id"] for old in twins.values()}
    free = {old["id"]: old for old in old_arcs if old["id"] not in matched}

    def is_reopened(arc: Document, old: Document) -> bool:
        return reports_progress and "actual_finish" in old and arc.keys().isdisjoint(PROGRESS)

    for arc in (arc for arc in arcs if arc["id"] in free and arc["id"] not in twins):
        old = free[arc["id"]]
        if not (is_reopened(arc, old) and (is_renumbered or _name(arc) != _name(old))):
            twins[arc["id"]] = free.pop(arc["id"])
    # Tasks that share a name, and whose ids have changed, are matched in their order.
    namesakes = _by_name(free.values())
    for name, own in _by_name(arc for arc in arcs if arc["id"] not in twins).items():
        olds = namesakes.get(name, [])
        if len(olds) != len(own):
            olds = [old for old in olds if not is_reopened(own[0], old)]
        if len(olds) == len(own):
            twins |= {arc["id"]: old for arc, old in zip(own, olds, strict=True)}
    return twins


def ids_in_plant(arcs: list[Document], old_arcs: list[Document], twins: Twins) -> dict[str, str]:
    """The plant's ids stay, since events, payments, holds and other orders name them."""
    taken = {old["id"] for old in old_arcs}
    ids = {name: old["id"] for name, old in twins.items()}
    for name in (arc["id"] for arc in arcs if arc["id"] not in twins):
        ids[name] = name
        while ids[name] in taken:
            ids[name] += " (new)"
        taken.add(ids[name])
    return ids


def _name(arc: Document) -> str:
    return str(arc.get("name", arc["id"]))


def _by_name(arcs: Iterable[Document]) -> dict[str, list[Document]]:
    groups = defaultdict(list)
    for arc in arcs:
        groups[_name(arc)].append(arc)
    return groups
