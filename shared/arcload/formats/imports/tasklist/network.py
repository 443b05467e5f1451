"""The links between a table's entries, as those of the arcs that remain."""

from datetime import date

from arcload.formats.imports.links import LeafLinks, add_link
from arcload.formats.imports.omissions import Omissions
from arcload.formats.imports.tasklist.links import Link
from arcload.formats.imports.tasklist.outline import Entry
from arcload.model.faults import refusal


def write_links(links: list[Link], gone: set[Entry], omissions: Omissions) -> None:
    """The arcs must have their ids. Whatever followed a task that is `gone` follows its own."""
    leaf_links = LeafLinks(omissions)
    for source, target, kind, lag in _bridged(links, gone):
        if source is target:
            raise refusal(target.row.place(), "the task is its own predecessor")
        if source.leaves[0] in target.leaves or target.leaves[0] in source.leaves:
            omissions.add("links between a summary and its own tasks", target.name)
            continue
        sources = [leaf for leaf in source.leaves if leaf not in gone]
        targets = [leaf for leaf in target.leaves if leaf not in gone]
        if sources and targets:
            for before, after in leaf_links.pairs(kind, sources, targets, target.name):
                add_link(before.draft, after.draft, kind, lag, source.order != target.order)


def _bridged(links: list[Link], gone: set[Entry]) -> list[Link]:
    before: dict[Entry, list[Entry]] = {entry: [] for entry in gone}
    for source, target, *_ in (link for link in links if link.target in gone):
        before[target] = list(dict.fromkeys(before[target] + before.get(source, [source])))
    bridges = (link._replace(source=each) for link in links for each in before.get(link.source, ()))
    return [*links, *bridges]


def hold_until_start(entry: Entry, today: date) -> None:
    """Only its own date places a task that has no predecessors."""
    arc, start = entry.draft.arc, entry.draft.stated.start
    if start and start > today and not (arc["after"] or arc["links"] or entry.draft.awaits):
        arc.setdefault("earliest_start", str(start))
