"""The forms of an order and of its tasks."""

from functools import partial

from arcload.changes import types
from arcload.changes.documents import find, order_label, task_label, with_list, without
from arcload.changes.network import DATED
from arcload.changes.running import PROGRESS, has_begun, is_work
from arcload.formats.cells.predecessors import read_predecessors, whole_lag, write_predecessors
from arcload.formats.cells.units import Week, week_of
from arcload.model.arc import OWN
from arcload.model.checking import ids
from arcload.model.faults import refusal
from arcload.model.fields import Document
from arcload.model.order_checks import is_foreign, is_tender
from arcload.model.words import count, money
from arcload_services.gateway.web.forms import Change, Field, Form, Values, fields_of
from arcload_services.gateway.web.sales_forms import TENDER_FIELDS

DECIDED = ("way", "start_on")
HOURS = "hours of "


def order(plant: Document, project: str) -> Form:
    """An order's terms."""
    row = _project(plant, project)
    fields = fields_of(
        row,
        Field("due", "Due date", "date", required=True),
        Field("deadline", "Deadline", "date"),
        Field("income", "Price", "number"),
        Field("late_penalty_per_day", "Penalty for each day late", "number"),
        Field("grace_days", "Days of grace, with no penalty", "number"),
        Field("max_penalty", "Cap on the penalty (blank: none)", "number"),
        Field("priority", "Priority (1 comes first)", "number"),
        Field("name", "Name"),
        Field("on_hold", "On hold (leave it out of the plan)", "flag"),
        *(TENDER_FIELDS if is_tender(row) else ()),
    )
    return Form(
        "Change the order",
        fields,
        lambda values: [(types.PROJECT_CHANGED, {"id": project, **values})],
        edits=True,
    )


def copy(plant: Document, project: str) -> Form:
    """A new order with another's work."""
    original = _project(plant, project)
    fields = [
        Field("id", "Its number or short name", required=True),
        Field("name", "Its description"),
        Field("due", "Its due date", "date", required=True),
        Field("income", "Its price", "number", original.get("income")),
        Field("chance", "For a tender: its chance, in %", "percent"),
        Field("signed_on", "Signed, or to be decided, on", "date"),
    ]
    return Form(
        "Make a new order from a copy",
        fields,
        lambda values: [(types.PROJECT_ADDED, copy_of(original) | values)],
        "Add the order",
    )


def copy_of(project: Document) -> Document:
    """A project's work and terms, without its progress, its decisions and its dates."""
    arcs = [without(arc, *PROGRESS, *DECIDED, *DATED, "earliest_start") for arc in project["arcs"]]
    arcs = [with_list(arc, "links", _links_within(project, arc)) for arc in arcs]
    # The share of a payment on a fixed date falls due on delivery instead.
    payments = [stage for stage in project.get("payments", ()) if stage.get("arc")]
    terms = without(
        project, "due", "deadline", "name", "priority", "chance", "signed_on", "on_hold"
    )
    return terms | {"arcs": arcs, "payments": payments}


def _links_within(project: Document, arc: Document) -> list[Document]:
    links = arc.get("links", ())
    return [without(link, "project") for link in links if not is_foreign(project, link)]


def cancel(plant: Document, project: str) -> Form:
    """Dropping an order."""
    change = types.PROJECT_CANCELLED, {"project": project}
    return Form("Drop the order", (), lambda _: [change], "Cancel the order")


def close(plant: Document, project: str) -> Form:
    """Moving a shipped order into the history."""
    change = types.PROJECT_CLOSED, {"project": project}
    return Form("It has shipped", (), lambda _: [change], "Close it and move it to the history")


def task(plant: Document, project: str, arc: str) -> Form:
    """A task's length, hours, links, way and pin."""
    row = find(_project(plant, project), "arcs", arc, "task")
    known = ids(_project(plant, project), "arcs")
    unit = "calendar" if row.get("elapsed") else "working"
    bounds = [Field("min_days", "Fewest days", "number"), Field("max_days", "Most days", "number")]
    fields = fields_of(
        row | {"after": write_predecessors(row, known)},
        Field("days", f"Length, in {unit} days", "number", required=True),
        *(field for field in bounds if field.name in row),
        *_hour_fields(plant, row),
        Field("after", "Comes after (such as: 10, 20 SS+2)"),
        Field("name", "Name"),
        *([] if has_begun(row) else _decision_fields(row)),
    )

    def changes(values: Values) -> list[Change]:
        place = {"project": project, "arc": arc}
        edits = _edits(row, without(values, *DECIDED), known, week_of(plant["calendar"]))
        made = [(types.ARC_CHANGED, {"project": project, "id": arc, **edits})] if edits else []
        for field, kind in (("way", types.WAY_CHOSEN), ("start_on", types.ARC_PINNED)):
            made += [(kind, place | {field: values[field]})] if field in values else []
        return made

    return Form("Change the task", fields, changes, edits=True)


def _hour_fields(plant: Document, arc: Document) -> list[Field]:
    if "shop" not in arc or not is_work(arc):
        return []
    shop = find(plant, "shops", arc["shop"], "shop")
    return [
        Field(HOURS + name, f"Hours of {name}", "number", arc.get("hours", {}).get(name))
        for name in shop.get("stations", {}) | shop.get("equipment", {})
    ]


def _decision_fields(arc: Document) -> list[Field]:
    fields = [Field("start_on", "Pinned to start on", "date")]
    if ways := arc.get("ways"):
        options = [("", "Let the plan choose"), (OWN, _way_text({**arc, "id": "As written"}))]
        options += [(way["id"], _way_text(way)) for way in ways]
        fields.append(Field("way", "Way of doing it", "choice", options=options))
    return fields


def _way_text(way: Document) -> str:
    price = f", for {money(way['cost'])}" if way.get("cost") else ""
    return f"{way['id']}: {count(way['days'], 'day')}{price}"


def _edits(arc: Document, values: Values, known: set[str], week: Week) -> Document:
    hours = {name[len(HOURS) :]: value for name, value in values.items() if name.startswith(HOURS)}
    edits = without(values, *(HOURS + name for name in hours))
    if hours:
        every = arc.get("hours", {}) | hours
        edits["hours"] = {name: value for name, value in every.items() if value is not None}
    if "after" in edits:
        try:
            resolve = {id: id for id in known}.get
            edits |= read_predecessors(edits["after"] or "", resolve, partial(whole_lag, week))
            edits["links"] += [link for link in arc.get("links", ()) if "project" in link]
        except ValueError as error:
            raise refusal("Comes after", str(error)) from None
    return edits


def link(plant: Document, project: str, arc: str) -> Form:
    """A link from a task of another order."""
    row = find(_project(plant, project), "arcs", arc, "task")
    others = [
        (each["id"], order_label(each)) for each in plant["projects"] if each["id"] != project
    ]
    if not others:
        raise refusal("", "There is no other order.")
    fields = [
        Field("project", "The other order", "choice", required=True, options=others),
        Field("after", "Its task (such as: 10, or 20 SS+2)", required=True),
    ]

    def changes(values: Values) -> list[Change]:
        known = ids(_project(plant, values["project"]), "arcs")
        read = _edits({}, {"after": values["after"]}, known, week_of(plant["calendar"]))
        new = (*({"arc": name} for name in read["after"]), *read["links"])
        links = [*row.get("links", ()), *(each | {"project": values["project"]} for each in new)]
        return [(types.ARC_CHANGED, {"project": project, "id": arc, "links": links})]

    return Form("Make it wait for another order", fields, changes, "Add the link")


def unlink(plant: Document, project: str, arc: str, other: str, source: str) -> Form:
    """Removing such a link."""
    links = find(_project(plant, project), "arcs", arc, "task").get("links", ())
    kept = [each for each in links if (each.get("project"), each["arc"]) != (other, source)]
    change = types.ARC_CHANGED, {"project": project, "id": arc, "links": kept}
    awaited = _project(plant, other)
    task = task_label(awaited, find(awaited, "arcs", source, "task"))
    return Form(f"{task} comes first", (), lambda _: [change], "Remove the link")


def report(plant: Document, project: str, arc: str) -> Form:
    """A task's progress. A field that is cleared takes its report back."""
    row = find(_project(plant, project), "arcs", arc, "task")
    fields = fields_of(
        row,
        Field("actual_start", "Started on", "date"),
        Field("actual_finish", "Finished on", "date"),
        Field("remaining_days", "Working days left", "number"),
        *([Field("resumes_on", "On hold until", "date")] if is_work(row) else []),
    )
    return Form(
        "Report or correct its progress",
        fields,
        lambda values: [(types.ARC_CORRECTED, {"project": project, "arc": arc, **values})],
        "Record",
        edits=True,
    )


def subcontract(plant: Document, project: str, arc: str) -> Form:
    """A subcontractor's offer, as one more way to do a task."""
    row = find(_project(plant, project), "arcs", arc, "task")
    choices = [("", "The plan, if it pays"), ("booked", "It is booked")]
    fields = [
        Field("id", "The subcontractor", value="subcontractor", required=True),
        Field("days", "Working days that it takes", "number", row["days"], required=True),
        Field("cost", "Its price", "number", required=True),
        Field("decided", "Who decides", "choice", options=choices),
    ]

    def changes(values: Values) -> list[Change]:
        offer = without(values, "decided")
        ways = [*(way for way in row.get("ways", ()) if way["id"] != offer["id"]), offer]
        choice = {"project": project, "arc": arc, "way": offer["id"] if values["decided"] else None}
        edit = {"project": project, "id": arc, "ways": ways}
        return [(types.ARC_CHANGED, edit), (types.WAY_CHOSEN, choice)]

    return Form("Subcontract it", fields, changes, "Add the offer")


def way(plant: Document, project: str, arc: str, chosen: str) -> Form:
    """A way that the plan asks for."""
    row = find(_project(plant, project), "arcs", arc, "task")
    change = types.WAY_CHOSEN, {"project": project, "arc": arc, "way": chosen}
    return Form("Book it", (), lambda _: [change], "Booked", state=row.get("way", ""))


def _project(plant: Document, project: str) -> Document:
    return find(plant, "projects", project, "order")
