"""Which projects wait for others, and which are on hold."""

from collections.abc import Collection, Iterator, Sequence

import networkx as nx

from arcload.model.arc import Key, links
from arcload.model.project import Project
from arcload.model.stages import Unplaced


def sources_of_links(projects: Sequence[Project]) -> set[str]:
    """The projects that another's link comes from."""
    arcs = ((project.id, arc) for project in projects for arc in project.arcs)
    return {
        link.project for of, arc in arcs for link in arc.links if link.project not in (None, of)
    }


class Waiting:
    """The links across some projects that still bind, which those from a `past` arc do not."""

    def __init__(self, projects: Sequence[Project], past: Collection[Key]) -> None:
        self._projects = {project.id: project for project in projects}
        self._graph: nx.DiGraph[str] = nx.DiGraph()
        self._graph.add_nodes_from(self._projects)
        if sources_of_links(projects):
            self._graph.add_edges_from(self._open_links(past))

    def awaited_by(self, project: str) -> set[str]:
        """The projects that one waits for, through others too."""
        return nx.ancestors(self._graph, project) if self._graph.pred[project] else set()

    def waiting_for(self, project: str) -> set[str]:
        """The projects that wait for one, through others too."""
        return nx.descendants(self._graph, project) if self._graph.succ[project] else set()

    def on_hold(self) -> list[Unplaced]:
        """The projects that are put on hold, and those that wait for one, with the reason."""
        held = [project for project in self._projects.values() if project.on_hold]
        reasons = {project.id: "it is on hold" for project in held}
        for project in held:
            for name in self.waiting_for(project.id):
                reasons.setdefault(name, f"it waits for {project.label}, which is on hold")
        projects = (project for project in self._projects.values() if project.id in reasons)
        return [
            Unplaced(project=each.id, name=each.name, reason=reasons[each.id]) for each in projects
        ]

    def _open_links(self, past: Collection[Key]) -> Iterator[tuple[str, str]]:
        projects = self._projects.values()
        begun = {(project.id, arc.id) for project in projects for arc in project.arcs if arc.begun}
        for project in projects:
            for arc in (arc for arc in project.arcs if not arc.actual_finish):
                for source, kind, _ in links(project.id, arc):
                    is_over = source in past or (kind[0] == "S" and source in begun)
                    if source[0] != project.id and source[0] in self._projects and not is_over:
                        yield source[0], project.id
