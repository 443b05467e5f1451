"""The rules of links from one order to another."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import networkx as nx

from arcload.model.arc import Key
from arcload.model.checking import ids, rows, within
from arcload.model.faults import Location, quoted, unknown
from arcload.model.fields import Document, Findings
from arcload.model.order_checks import cycles, graph_of, is_foreign, is_tender, predecessors_within


def foreign_links(order: Document) -> Iterator[tuple[Location, Document, Document]]:
    """Each link that comes from another order, with its place and the arc that waits."""
    for location, arc in rows(order, "arcs"):
        for place, link in rows(arc, "links"):
            if is_foreign(order, link):
                yield (*location, *place), arc, link


def check_cross_links(plant: Document) -> Findings:
    """Each comes from an arc that exists, and together they form no cycle."""
    linked = [(place, order) for place, order in rows(plant, "projects") if _is_linked(order)]
    faults = [fault for at, order in linked for fault in within(at, check_links_of(order, plant))]
    yield from faults
    if linked and not faults:
        yield from _check_cycles(linked)


def check_links_of(order: Document, plant: Document) -> Findings:
    """What one order waits for is in the plant, and a booked order waits for no tender."""
    orders = {each["id"]: each for _, each in rows(plant, "projects") if "id" in each}
    arcs: dict[str, set[str]] = {}
    for place, _, link in foreign_links(order):
        name = link["project"]
        if name not in orders:
            yield (*place, "project"), unknown("order", name, orders)
            continue
        if name not in arcs:
            arcs[name] = ids(orders[name], "arcs")
        if "arc" in link and link["arc"] not in arcs[name]:
            yield (*place, "arc"), unknown("task", link["arc"], arcs[name])
        elif is_tender(orders[name]) and not is_tender(order):
            cause = f"{quoted(name)} is a tender, and a booked order cannot wait for one"
            yield (*place, "project"), cause


def _is_linked(order: Document) -> bool:
    return "id" in order and any(foreign_links(order))


def _check_cycles(linked: list[tuple[Location, Document]]) -> Findings:
    """Only an order that waits for another can be part of one. Its own cycles are told already."""
    successors: dict[Key, list[Key]] = {}
    places: dict[Key, Location] = {}
    for at, order in linked:
        for location, arc in rows(order, "arcs"):
            key = order["id"], arc.get("id", "")
            places[key] = *at, *location
            before = [(order["id"], name) for _, name in predecessors_within(order, arc)]
            foreign = (link for _, link in rows(arc, "links") if is_foreign(order, link))
            for source in (*before, *((link["project"], link.get("arc", "")) for link in foreign)):
                successors.setdefault(source, []).append(key)
    try:
        TopologicalSorter(successors).prepare()
    except CycleError:
        network = graph_of(successors)
        for component in list(nx.strongly_connected_components(network)):
            if len({project for project, _ in component}) == 1:
                network.remove_nodes_from(component)
        yield from cycles(network, places, lambda key: f"{quoted(key[1])} of {quoted(key[0])}")
