"""The order in which arcs are numbered."""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from arcload.model.arc import Key, links, own_links
from arcload.model.project import Project


def most_urgent_first(projects: Sequence[Project]) -> list[Key]:
    """Each arc after its predecessors; otherwise by project, and by the longest path ahead."""
    turns: dict[Key, tuple[int, int, str]] = {}
    for number, project in enumerate(projects):
        for name, days in _days_ahead(project).items():
            turns[project.id, name] = number, -days, name
    sorter: TopologicalSorter[Key] = TopologicalSorter()
    for project in projects:
        for arc in project.arcs:
            before = (key for key, _, _ in links(project.id, arc) if key in turns)
            sorter.add((project.id, arc.id), *before)
    sorter.prepare()
    ready: list[tuple[int, int, str]] = []
    ordered = []
    while sorter.is_active():
        for key in sorter.get_ready():
            heappush(ready, turns[key])
        number, _, name = heappop(ready)
        ordered.append((projects[number].id, name))
        sorter.done(ordered[-1])
    return ordered


def _days_ahead(project: Project) -> dict[str, int]:
    days = {arc.id: arc.days for arc in project.arcs}
    graph = {arc.id: {link[0] for link in own_links(project.id, arc)} for arc in project.arcs}
    ahead = dict(days)
    for name in reversed(list(TopologicalSorter(graph).static_order())):
        for before in graph[name]:
            ahead[before] = max(ahead[before], days[before] + ahead[name])
    return ahead
