"""Changes to the order book."""

from functools import partial
from typing import Any

from pydantic import ConfigDict

from arcload.changes.documents import (
    ONLY_THE_ID,
    Changed,
    Named,
    find,
    order_label,
    task_label,
    what_is_new,
    with_list,
    with_row,
    without,
)
from arcload.changes.losses import closed_orders, losses_of_order
from arcload.changes.running import OF_THE_REST, PROGRESS, check_actual_dates, has_begun, way_of
from arcload.changes.stock import forget_draws, redraw
from arcload.model.arc import OWN, Arc
from arcload.model.calendar import Calendar
from arcload.model.checking import Names, enforce, ids
from arcload.model.checks import check_size
from arcload.model.cross_checks import check_cross_links, check_links_of, foreign_links
from arcload.model.faults import quoted, refusal
from arcload.model.fields import Document, Id, Input
from arcload.model.labels import label, sentence
from arcload.model.order_checks import check_order, is_tender
from arcload.model.parsing import parse, parse_checked
from arcload.model.project import Project
from arcload.model.shipment import past_arcs, shipment
from arcload.model.words import first_few, listed, percent


class ProjectChange(Project):
    """A project's id, and the fields to replace. Null clears a field."""

    model_config = ONLY_THE_ID


class ArcChange(Arc):
    """An arc's project and id, and the fields to replace. Null clears a field."""

    model_config = ConfigDict(json_schema_extra={"required": ["project", "id"]})

    project: Id


class ArcName(Named):
    """Any arc of a project."""

    project: Id


class Cancellation(Input):
    """The project to remove."""

    project: Id


def add_project(plant: Document, data: Any) -> Changed:
    """Add an order. Its begun arcs have drawn their materials already."""
    project = checked_project(plant, data)
    if project["id"] in ids(plant, "projects"):
        raise refusal("id", f"the plant already has an order {quoted(project['id'])}")
    for arc in project["arcs"]:
        check_actual_dates(plant, {}, arc)
    was_closed = project["id"] in closed_orders(plant)
    notice = (
        "An order with this id was closed before; this one is new work." if was_closed else None
    )
    plant = {**plant, "projects": [*plant["projects"], project]}
    enforce(check_size, plant)
    _check_links(plant, project)
    how = f" as a tender with a {percent(project['chance'])} chance" if is_tender(project) else ""
    summary = sentence(f"{order_label(project)} was added{how}, due {project['due']}.")
    return Changed(plant, summary, notice)


def change_project(plant: Document, data: Any) -> Changed:
    """Replace some of an order's fields. New arcs keep what was reported and decided."""
    old = find(plant, "projects", parse(Named, data).id, "id")
    given = {**old, **data}
    new = checked_project(plant, given)
    known = {arc["id"]: arc for arc in old["arcs"]}
    arcs = []
    for arc, as_sent in zip(new["arcs"], given["arcs"], strict=True):
        # An office that sends a new network does not know what has happened in the shops since.
        before = known.get(arc["id"], {})
        arc = _with_progress(_with_decisions(arc, before, as_sent), before)
        arc = _with_its_way(arc, before)
        check_actual_dates(plant, before, arc)
        plant = redraw(plant, old["id"], before, arc)
        arcs.append(arc)
    new = checked_project(plant, {**new, "arcs": arcs})
    plant = with_row(plant, "projects", new)
    enforce(check_size, plant)
    _check_links(plant, new)
    news = what_is_new(old, new, arcs=_new_tasks(known, new["arcs"]))
    summary = sentence(f"{order_label(old)} was changed: {news}.")
    return Changed(plant, summary, losses_of_order(old, new))


def _new_tasks(known: dict[str, Document], arcs: list[Document]) -> str:
    now = {arc["id"]: arc for arc in arcs}
    tasks = {
        "added": [arc for name, arc in now.items() if name not in known],
        "changed": [arc for name, arc in now.items() if known.get(name, arc) != arc],
        "removed": [arc for name, arc in known.items() if name not in now],
    }
    phrases = (
        f"{first_few([label(arc['id'], arc.get('name'), 'task') for arc in own], 2)} {verb}"
        for verb, own in tasks.items()
        if own
    )
    return "; ".join(phrases)


def change_arc(plant: Document, data: Any) -> Changed:
    """Replace some of one arc's fields."""
    name = parse(ArcName, data)
    project = find(plant, "projects", name.project, "project")
    old = find(project, "arcs", name.id, "id")
    for field in (field for field in PROGRESS if field in data):
        raise refusal(
            field,
            "is part of the task's progress; change it with a progress report or a correction",
        )
    arcs = with_row(project, "arcs", old | without(data, "project", "id"))["arcs"]
    plant = change_project(plant, {"id": name.project, "arcs": arcs}).plant
    new = find(find(plant, "projects", name.project, "project"), "arcs", name.id, "id")
    news = what_is_new(old, new, after="other predecessors", links="other predecessors")
    return Changed(plant, f"{task_label(project, old)} was changed: {news}.")


def cancel_project(plant: Document, data: Any) -> Changed:
    """Remove an order. What it has drawn is not returned."""
    project = find(plant, "projects", parse(Cancellation, data).project, "project")
    return _without_project(plant, project, "was cancelled")


def close_project(plant: Document, data: Any) -> Changed:
    """Move a shipped order into the history, from which the spread of lengths is learned."""
    document = find(plant, "projects", parse(Cancellation, data).project, "project")
    project = parse(Project, document)
    if not shipment(project):
        cause = f"{quoted(project.id)} has not shipped; report its last finish, or cancel it"
        raise refusal("project", cause)
    history = plant.get("history", [])
    listed = {row.get("arc") for row in history if row["project"] == project.id}
    past = past_arcs(project, parse(Calendar, plant["calendar"]).working_days)
    rows = [row.document() for row in past if row.arc not in listed]
    plant = with_list(plant, "history", [*history, *rows])
    if project.id not in ids(plant, "closed"):
        plant = with_list(plant, "closed", [*plant.get("closed", ()), {"id": project.id}])
    enforce(check_size, plant)
    return _without_project(plant, document, "was closed and moved to the history")


def _without_project(plant: Document, project: Document, how: str) -> Changed:
    """The forecast is no longer like it, and no other order waits for it."""
    name = project["id"]
    rest = [_unlinked(other, name) for other in plant["projects"] if other is not project]
    rows = plant.get("forecast", [])
    notices = []
    waiting = [order_label(each) for each in plant["projects"] if _waits_for(each, name)]
    if waiting and not shipment(parse(Project, project)):
        notices.append(f"Tasks of {listed(waiting)} were linked to it, and no longer wait.")
    if any(set(row.get("like", ())) == {name} for row in rows):
        notices.append(
            "The forecast was modelled on this order alone, and is now modelled on the whole "
            "order book."
        )
    rows = [with_list(row, "like", [n for n in row.get("like", ()) if n != name]) for row in rows]
    plant = forget_draws(with_list({**plant, "projects": rest}, "forecast", rows), name)
    return Changed(plant, sentence(f"{order_label(project)} {how}."), " ".join(notices) or None)


def _waits_for(project: Document, name: str) -> bool:
    return any(link["project"] == name for _, _, link in foreign_links(project))


def _unlinked(project: Document, name: str) -> Document:
    def unlinked(arc: Document) -> Document:
        kept = [link for link in arc.get("links", ()) if link.get("project") != name]
        return with_list(arc, "links", kept)

    return (
        {**project, "arcs": list(map(unlinked, project["arcs"]))}
        if _waits_for(project, name)
        else project
    )


def _check_links(plant: Document, project: Document) -> None:
    """First those of the order itself, so that their faults are placed in what was sent."""
    enforce(partial(check_links_of, plant=plant), project)
    enforce(check_cross_links, plant)


def progress_of(arc: Document) -> Document:
    """What has been reported of an arc."""
    return {field: arc[field] for field in PROGRESS if field in arc}


def unreported(arc: Document) -> Document:
    """The arc without that, and without its way."""
    return without(arc, *PROGRESS, "way")


def _with_progress(arc: Document, before: Document) -> Document:
    """A new copy of an arc can add to what was reported, and never takes any of it back."""
    if not has_begun(before):
        return arc
    is_behind = "actual_finish" in before and "actual_finish" not in arc
    news = {} if is_behind else progress_of(arc)
    way = (news and arc.get("way")) or before.get("way")
    arc = unreported(arc) | progress_of(before) | news | ({"way": way} if way else {})
    return without(arc, *OF_THE_REST) if "actual_finish" in arc and arc != before else arc


def _with_decisions(arc: Document, before: Document, as_sent: Document) -> Document:
    """Keep the way and the pin, unless the new arc speaks of them or rules them out."""
    kept = {}
    has_no_ways = "ways" in as_sent and not as_sent["ways"]
    if before.get("way") == OWN or ("way" in before and not has_no_ways):
        kept["way"] = before["way"]
    if "start_on" in before and before["start_on"] >= arc.get("earliest_start", ""):
        kept["start_on"] = before["start_on"]
    return arc | without(kept, *as_sent)


def _with_its_way(arc: Document, before: Document) -> Document:
    """A subcontractor that was booked here is unknown to the system that sends the network."""
    if arc.get("way", OWN) in {OWN, *ids(arc, "ways")}:
        return arc
    return {**arc, "ways": [*arc.get("ways", ()), way_of(before)]}


def checked_project(plant: Document, data: Any) -> Document:
    """An order in its usual JSON form, if it fits the plant."""
    return parse_checked(Project, data, partial(check_order, names=Names.of(plant))).document()
