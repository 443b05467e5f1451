"""A file's orders in a plant that exists. Its shops, wages and calendar stay as they are."""

from collections.abc import Iterator
from copy import deepcopy

from arcload.changes.guesses import standing, with_guesses
from arcload.changes.losses import closed_orders
from arcload.formats.imports.building import Imported
from arcload.formats.imports.draft import DAY_LISTS, PROGRESS, DraftOrder
from arcload.formats.imports.equipping import Equipping
from arcload.formats.imports.twins import Twins, ids_in_plant, twins_of
from arcload.model.cross_checks import foreign_links
from arcload.model.fields import Document
from arcload.model.parsing import parse_plant
from arcload.model.plant import Plant
from arcload.model.words import count, first_few

REPLACED = ("name", "days", "elapsed", "after", "links", "earliest_start", "hours", "cost")
"""Unless it has no place for one of these, a file also says when an arc has none."""
LENGTHS = ("min_days", "max_days", "best_days", "worst_days")


class Update:
    """The plant `result`: another, with the file's orders added or brought up to date."""

    def __init__(self, plant: Plant, imported: Imported) -> None:
        self._plant = {"skills": [], "materials": [], **plant.document()}
        self._equipping = Equipping(self._plant, imported)
        self._draft = imported.draft
        self._calendars = plant.calendar, imported.plant.calendar
        before = {row["id"] for table in ("projects", "skills") for row in self._plant[table]}
        self._updated = 0
        orders = {order["id"]: order for order in self._plant["projects"]}
        from_file = imported.plant.document()["projects"]
        self._twins: dict[str, Twins] = {}
        self._ids: dict[str, dict[str, str]] = {}
        """By order and by the file's id, an arc's id in the plant."""
        reports_progress = "progress" not in self._draft.silent_on
        for order in from_file:
            arcs = order["arcs"], orders.get(order["id"], {}).get("arcs", [])
            twins = self._twins[order["id"]] = twins_of(*arcs, reports_progress=reports_progress)
            self._ids[order["id"]] = ids_in_plant(*arcs, twins)
        guessed = standing(self._plant)
        self._closed = sorted(closed_orders(self._plant) & self._ids.keys())
        for order, read in zip(from_file, self._draft.orders, strict=True):
            if order["id"] not in self._closed:
                old = orders.get(order["id"])
                is_open = not old or ("due", order["id"]) in guessed
                self._take(
                    order, old, (self._due(read, order, old) if is_open else {}) | read.terms
                )
        new = {row["id"] for table in ("projects", "skills") for row in self._plant[table]} - before
        self.guesses = [key for key in imported.guesses if key[1] in new]
        """Those of the orders and the skills that are new."""
        given = {(name, each.terms["id"]) for each in self._draft.orders for name in each.terms}
        kept = [key for key in guessed if key not in given]
        self.result = parse_plant(with_guesses(self._plant, dict.fromkeys(kept + self.guesses)))

    def notices(self) -> Iterator[str]:
        """What became of the file."""
        new = len(self._draft.orders) - self._updated - len(self._closed)
        yield (
            f"{count(self._updated, 'order')} of the plant updated, and {new:,} added. "
            "Its other orders, its shops and its wages stay as they are."
        )
        if self._closed:
            yield (
                f"Left out, since the plant has closed them: {first_few(self._closed, 10)}. "
                "A new order needs an id of its own."
            )
        orders = {order["id"]: order for order in self._plant["projects"]}
        if cancelled := [name for name in self._draft.cancelled if name in orders]:
            yield f"Cancelled in the file, but still in the plant: {first_few(cancelled, 10)}."
        free = (each.terms["id"] for each in self._draft.orders if "on_hold" not in each.terms)
        if held := [name for name in free if orders.get(name, {}).get("on_hold")]:
            yield f"Not on hold in the file, but still held in the plant: {first_few(held, 10)}."
        if added := self._equipping.added:
            yield f"Added, since the plant lacked them: {first_few(added, 10)}."
        ours, theirs = self._calendars
        has_days = all(set(getattr(theirs, days)) <= set(getattr(ours, days)) for days in DAY_LISTS)
        is_alike = has_days and ours.workdays == theirs.workdays
        if "workdays" in self._draft.calendar and not is_alike:
            yield "Not carried over: the file's working days and holidays; the plant's apply."

    def _due(self, read: DraftOrder, order: Document, old: Document | None) -> Document:
        """Where nobody has given one: the file's finish, or else the plant's own horizon."""
        if "deadline" in read.terms or any(task.stated.finish for task in read.tasks):
            return {"due": order["due"]}
        return {} if old else {"due": str(self._calendars[0].end)}

    def _take(self, order: Document, old: Document | None, terms: Document) -> None:
        twins = self._twins[order["id"]]
        arcs = [self._arc(arc, twins.get(arc["id"])) for arc in order["arcs"]]
        ids = self._ids[order["id"]]
        for arc, read in zip(arcs, order["arcs"], strict=True):
            arc["id"] = ids[read["id"]]
            if "after" not in self._draft.silent_on or read["id"] not in twins:
                arc["after"] = [ids[name] for name in read.get("after", ())]
                arc["links"] = self._links(order["id"], read, twins.get(read["id"], {}))
        if old:
            self._updated += 1
            old |= terms | {"arcs": _with_what_must_stay(arcs, old, self._awaited(order["id"]))}
        else:
            self._plant["projects"].append(order | terms | {"arcs": arcs})

    def _links(self, order: str, read: Document, old: Document) -> list[Document]:
        """The file's, and those from orders of which the file knows nothing."""
        links = [
            link | {"arc": self._ids[link.get("project", order)][link["arc"]]}
            for link in read.get("links", ())
            if link.get("project") not in self._closed
        ]
        return links + [e for e in old.get("links", ()) if e.get("project", order) not in self._ids]

    def _awaited(self, order: str) -> set[str]:
        """The arcs of an order for which others wait."""
        links = (link for each in self._plant["projects"] for _, _, link in foreign_links(each))
        return {link["arc"] for link in links if link["project"] == order}

    def _arc(self, read: Document, old: Document | None) -> Document:
        arc = deepcopy(read)
        for field in ("hours", "materials"):
            if field in arc:
                arc[field] = {
                    self._equipping.name(name): amount for name, amount in arc[field].items()
                }
        starts_later = self._draft.today > self._calendars[0].start
        is_dated = "earliest_start" not in self._draft.silent_on
        if starts_later and is_dated and not {*arc} & {"after", "start_on", *PROGRESS}:
            arc["earliest_start"] = max(arc.get("earliest_start", ""), str(self._draft.today))
        if old:
            arc = self._merged(old, arc)
        if "shop" in read:
            arc["shop"] = self._equipping.shop_for(arc, read["shop"], old)
        for name in arc.get("materials", ()):
            self._equipping.add_row("materials", name)
        return arc

    def _merged(self, old: Document, new: Document) -> Document:
        silent = set(self._draft.silent_on)
        if new.get("hours") != old.get("hours") and "hours" not in silent:
            silent.discard("days")  # They were worked out from the hours.
        if "actual_finish" in old or ("actual_start" in old and not {*new} & {*PROGRESS}):
            silent |= {*PROGRESS}
        elif {*new} & {*PROGRESS}:
            old = {field: value for field, value in old.items() if field not in PROGRESS}
        arc = {field: old[field] for field in old if field not in REPLACED or field in silent}
        arc |= {field: new[field] for field in new if field not in silent}
        if arc["days"] != old["days"]:
            arc = {field: arc[field] for field in arc if field in new or field not in LENGTHS}
        return arc


def _with_what_must_stay(arcs: list[Document], old: Document, awaited: set[str]) -> list[Document]:
    """A task that the file no longer has goes, unless it has begun or is named elsewhere."""
    named = awaited | {payment.get("arc") for payment in old.get("payments", ())}
    named |= {hold.get("until") for arc in old["arcs"] for hold in arc.get("holds", ())}
    ids = {arc["id"] for arc in arcs}
    gone = [arc for arc in old["arcs"] if arc["id"] not in ids]
    arcs = [arc for arc in gone if arc["id"] in named or {*arc} & {*PROGRESS}] + arcs
    ids = {arc["id"] for arc in arcs}
    for arc in arcs:
        arc["after"] = [name for name in arc.get("after", ()) if name in ids]
        arc["links"] = [
            link for link in arc.get("links", ()) if "project" in link or link["arc"] in ids
        ]
    return arcs
