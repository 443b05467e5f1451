"""The rules of a project or a proposal that span several fields."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

import networkx as nx

from arcload.model import limits
from arcload.model.arc import OWN, Key
from arcload.model.checking import Names, days_spanned, each, ids, in_order, rows, unique
from arcload.model.faults import Location, quoted, unknown
from arcload.model.fields import Document, Findings
from arcload.model.vocabulary import word_for

Node = TypeVar("Node", str, Key)

OF_RUNNING_ARCS = {
    "remaining_days": "remaining days",
    "share_done": "a percent complete",
    "resumes_on": "a date to resume on",
    "planned_pace": "a planned pace",
    "last_day_share": "a share of its last day",
}
OF_WORK = ("hours", "materials", "ways", "min_days", "max_days", "share_done", "resumes_on")
LONGEST_CYCLE_SHOWN = 30


def check_order(order: Document, names: Names | None) -> Findings:
    """Check a project or a proposal. Without `names`, what it needs goes unchecked."""
    yield from in_order(order, "due", "deadline")
    yield from in_order(order, "earliest_due", "deadline")
    yield from in_order(order, "earliest_due", "latest_due")
    span = days_spanned(order, "earliest_due", "latest_due")
    if span > limits.HORIZON_DAYS:
        yield ("latest_due",), f"{span:,} possible due dates; the limit is {limits.HORIZON_DAYS:,}"
    yield from _check_money(order)
    yield from check_tender(order)
    yield from unique(order, "arcs")
    yield from each(order, "arcs", check_arc)
    if names:
        yield from each(order, "arcs", partial(_check_needs, names=names))
    yield from _check_network(order)


def is_tender(order: Document) -> bool:
    """Whether an order has yet to be won."""
    return bool(order.get("chance", 1) < 1)


def check_tender(order: Document) -> Findings:
    """No work on a tender has begun."""
    begun = (arc for _, arc in rows(order, "arcs") if {"actual_start", "actual_finish"} & {*arc})
    if is_tender(order) and (arc := next(begun, None)):
        name = quoted(arc.get("id", ""))
        yield ("chance",), f"work on {name} has begun, so this cannot be a tender; mark it as won"


def _check_money(order: Document) -> Findings:
    yield from unique(order, "income_by_due", "date")
    if order.get("income") and order.get("income_by_due"):
        yield ("income_by_due",), "give either one price or a price for each due date, not both"
    delays = order.get("payment_delays", ())
    certainty = sum((delay or {}).get("probability", math.nan) for delay in delays)
    if delays and abs(certainty - 1) > 1e-6:
        yield ("payment_delays",), f"the probabilities sum to {certainty:.7g}, not 1"
    shares = sum(payment.get("share", 0) for _, payment in rows(order, "payments"))
    if shares > 1 + 1e-6:
        yield ("payments",), f"the shares sum to {shares:.7g}, which is more than 1"
    yield from each(order, "payments", partial(_check_payment, arcs=ids(order, "arcs")))


def _check_payment(payment: Document, arcs: set[str]) -> Findings:
    if ("arc" in payment) == ("date" in payment):
        yield ("date",), "give either a date, or the task whose finish makes the payment due"
    elif "arc" in payment and payment["arc"] not in arcs:
        yield ("arc",), unknown("task", payment["arc"], arcs)


def check_arc(arc: Document) -> Findings:
    """The rules of one arc that need nothing but the arc."""
    yield from in_order(arc, "actual_start", "actual_finish")
    yield from in_order(arc, "due", "deadline")
    yield from in_order(arc, "best_days", "days")
    yield from in_order(arc, "days", "worst_days")
    yield from in_order(arc, "earliest_start", "start_on")
    if arc.get("late_penalty_per_day") and "due" not in arc:
        yield ("due",), "is required if a task has a late penalty"
    if "actual_start" not in arc and "actual_finish" not in arc:
        for field in OF_RUNNING_ARCS.keys() & arc.keys():
            yield (field,), f"only a task with an actual start can have {OF_RUNNING_ARCS[field]}"
    if arc.get("days") == 0:
        yield from _lacks(arc, (*OF_WORK, "remaining_days", "worst_days"), "a milestone (0 days)")
    elif arc.get("elapsed"):
        yield from _lacks(arc, OF_WORK, "a wait (elapsed)")
    else:
        yield from _check_ways(arc)


def _has(row: Document, field: str) -> bool:
    """Amounts that are all 0 count as none."""
    value = row.get(field)
    return any(value.values()) if isinstance(value, dict) else bool(value)


def _lacks(arc: Document, fields: Iterable[str], kind: str) -> Findings:
    return (
        ((field,), f"{kind} cannot have {word_for(field)}") for field in fields if _has(arc, field)
    )


def _check_ways(arc: Document) -> Findings:
    yield from _check_lengths(arc)
    if "shop" not in arc and (_has(arc, "hours") or _has(arc, "materials")):
        yield ("shop",), "is required if a task has hours or materials"
    yield from unique(arc, "ways")
    yield from each(arc, "ways", _check_way)
    known = {OWN, *ids(arc, "ways")}
    if arc.get("way", OWN) not in known:
        yield ("way",), unknown("way", arc["way"], known)


def _check_way(way: Document) -> Findings:
    yield from _check_lengths(way)
    if way.get("id") == OWN:
        yield ("id",), f"{quoted(OWN)} is reserved for the task as written; choose another id"
    if "shop" not in way and _has(way, "hours"):
        yield ("shop",), "is required if a way has hours"


def _check_lengths(way: Document) -> Findings:
    yield from in_order(way, "min_days", "days")
    yield from in_order(way, "days", "max_days")


def _check_needs(arc: Document, names: Names) -> Findings:
    yield from _check_hours_and_materials(arc, names)
    yield from each(arc, "ways", partial(_check_hours_and_materials, names=names))
    taken: dict[str, float] = {}
    for location, hold in rows(arc, "holds"):
        if "space" not in hold:
            continue
        space = hold["space"]
        taken[space] = taken.get(space, 0) + hold.get("units", 1)
        if space not in names.spaces:
            yield (*location, "space"), unknown("space", space, names.spaces)
        elif taken[space] > names.spaces[space]:
            cause = (
                f"holds {taken[space]:g} of {quoted(space)}, which has only {names.spaces[space]:g}"
            )
            yield (*location, "units"), cause


def _check_hours_and_materials(way: Document, names: Names) -> Findings:
    used = [(("hours", name), name) for name, hours in way.get("hours", {}).items() if hours != 0]
    yield from check_resources(way, used, names)
    for name in way.get("materials", ()):
        if name not in names.materials:
            yield ("materials", name), unknown("material", name, names.materials)


def check_resources(row: Document, used: Iterable[tuple[Location, str]], names: Names) -> Findings:
    """The row's shop exists, and has these resources."""
    if "shop" not in row:
        return
    shop = row["shop"]
    if shop not in names.resources:
        yield ("shop",), unknown("shop", shop, names.resources)
        return
    for location, name in used:
        if name not in names.resources[shop]:
            kind = f"resource of shop {quoted(shop)}:"
            yield location, unknown(kind, name, names.resources[shop])


def _check_network(order: Document) -> Findings:
    known = ids(order, "arcs")
    successors: dict[str, list[str]] = {name: [] for name in known}
    places: dict[str, Location] = {}
    for location, arc in rows(order, "arcs"):
        for inner, name in predecessors_within(order, arc):
            if name not in known:
                yield (*location, *inner), unknown("task", name, known)
            elif "id" in arc:
                successors[name].append(arc["id"])
                places[arc["id"]] = location
    try:
        TopologicalSorter(successors).prepare()
    except CycleError:
        yield from cycles(graph_of(successors), places, quoted)
        return
    if any("holds" in arc for _, arc in rows(order, "arcs")):
        yield from each(order, "arcs", partial(_check_holds, network=graph_of(successors)))


def graph_of(successors: dict[Node, list[Node]]) -> "nx.DiGraph[Node]":
    """It is slow to build, and so is only built where more than a cycle's absence is asked."""
    network: nx.DiGraph[Node] = nx.DiGraph()
    network.add_nodes_from(successors)
    network.add_edges_from((name, later) for name in successors for later in successors[name])
    return network


def is_foreign(order: Document, link: Document) -> bool:
    """Whether a link of an order comes from another order."""
    return link.get("project") not in (None, order.get("id"))


def predecessors_within(order: Document, arc: Document) -> list[tuple[Location, str]]:
    """The arcs of its own order that an arc is linked to, each with the place that names it."""
    plain: list[tuple[Location, str]] = [
        (("after",), name) for name in arc.get("after", ()) if name
    ]
    own = ((place, link) for place, link in rows(arc, "links") if not is_foreign(order, link))
    return [*plain, *(((*place, "arc"), link["arc"]) for place, link in own if "arc" in link)]


def _check_holds(arc: Document, network: "nx.DiGraph[str]") -> Findings:
    for location, hold in rows(arc, "holds"):
        if "until" not in hold or "id" not in arc:
            continue
        if hold["until"] not in network:
            yield (*location, "until"), unknown("task", hold["until"], network)
        elif not nx.has_path(network, arc["id"], hold["until"]):
            cause = (
                f"{quoted(hold['until'])} does not come after this task: no chain of links leads "
                "to it"
            )
            yield (*location, "until"), cause


def cycles(
    network: "nx.DiGraph[Node]", places: dict[Node, Location], name_of: Callable[[Node], str]
) -> Findings:
    """One cycle of each part of a network that has any."""
    for component in sorted(map(sorted, nx.strongly_connected_components(network))):
        first = component[0]
        if len(component) == 1 and not network.has_edge(first, first):
            continue
        cycle: list[Node] = [edge[0] for edge in nx.find_cycle(network.subgraph(component), first)]
        shown: list[str] = [name_of(node) for node in cycle[:LONGEST_CYCLE_SHOWN]]
        if len(cycle) > LONGEST_CYCLE_SHOWN:
            shown.append("...")
        path = " -> ".join([*shown, name_of(cycle[0])])
        yield (*places[cycle[0]], "after"), f"these tasks form a cycle: {path}"
