"""Edits of an order's network that have to keep the rest of it in step."""

from arcload.changes.documents import find, with_list, without
from arcload.model.fields import Document

BOUNDS = ("min_days", "max_days", "best_days", "worst_days")
DATED = ("due", "deadline", "late_penalty_per_day", "grace_days", "max_penalty")
"""What is promised of an arc's finish."""


def with_days(way: Document, days: int) -> Document:
    """An arc or a way with another length, and its bounds in the same proportion."""
    bounds = [field for field in BOUNDS if field in way and days > 0 and way["days"]]
    scaled = {field: max(round(way[field] * days / way["days"]), 1) for field in bounds}
    return without(way, *BOUNDS) | scaled | {"days": days}


def links_of(arc: Document) -> list[Document]:
    """`after` and `links` as one list, each with its type and its lag."""
    plain = ({"arc": name} for name in arc.get("after", ()))
    return [{"type": "FS", "lag": 0} | link for link in (*plain, *arc.get("links", ()))]


def with_links(arc: Document, links: list[Document]) -> Document:
    """The arc with such a list, less any repeats."""
    links = [link for place, link in enumerate(links) if link not in links[:place]]
    plain = [link for link in links if without(link, "arc") == {"type": "FS", "lag": 0}]
    arc = with_list(arc, "after", [link["arc"] for link in plain])
    return with_list(arc, "links", [link for link in links if link not in plain])


def after_another(arc: Document, old: str, new: str, project: str | None = None) -> Document:
    """The arc, waiting for the finish of `new` where it waited for that of `old`."""
    links = links_of(arc)
    moved = [
        link | {"arc": new}
        if (link.get("project"), link["arc"], link["type"][0]) == (project, old, "F")
        else link
        for link in links
    ]
    return arc if moved == links else with_links(arc, moved)


def bypassing(arc: Document, gone: Document) -> Document:
    """The arc, waiting for another's predecessors where it waited for that one."""
    links = []
    for link in links_of(arc):
        is_to_gone = link["arc"] == gone["id"] and "project" not in link
        earlier = links_of(gone) if is_to_gone else []
        links += [
            each | {"type": each["type"][0] + link["type"][1], "lag": each["lag"] + link["lag"]}
            for each in earlier
        ]
        links += [] if is_to_gone else [link]
    return arc if links == links_of(arc) else with_links(arc, links)


def ending_with(project: Document, old: str, new: str) -> Document:
    """The order, with the payments, holds and dates of one arc's finish moved to another's."""
    first = find(project, "arcs", old, "task")
    promised = {field: first[field] for field in DATED if field in first}

    def edited(arc: Document) -> Document:
        holds = [
            hold | {"until": new} if hold.get("until", arc["id"]) == old else hold
            for hold in arc.get("holds", ())
        ]
        arc = with_list(arc, "holds", holds)
        return {old: without(arc, *DATED), new: arc | promised}.get(arc["id"], arc)

    stages = project.get("payments", ())
    payments = [stage | {"arc": new} if stage.get("arc") == old else stage for stage in stages]
    return with_list(project | {"arcs": list(map(edited, project["arcs"]))}, "payments", payments)
