"""Making a change without the parts of it that newer changes have overtaken.

Events come late, twice and out of order. Each value that an event states is a topic, such as one
arc's remaining days, and on each topic the event with the latest time stands.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from arcload.changes import types
from arcload.changes.documents import Changed, Named, find, without
from arcload.changes.in_force import PlanInForce
from arcload.changes.kinds import make_change
from arcload.changes.old_reports import copied_reports
from arcload.changes.orders import checked_project, progress_of, unreported
from arcload.changes.running import ASSUMED
from arcload.model.fields import Document
from arcload.model.parsing import parse
from arcload.model.vocabulary import word_for
from arcload.model.words import listed

Topic = tuple[str, ...]
"""A kind of thing, the ids of one, and a field."""


class Subject(NamedTuple):
    """What a type of event is about."""

    thing: str
    ids: tuple[str, ...] = ()
    """The fields of its data that say which."""
    as_one: str | None = None
    """Its fields are taken or left together, as this topic."""


MOST_FIELDS = 100
"""No event has more. One that does is refused without a look at the times."""

ARC = Subject("arc", ("project", "arc"))
PROJECT = Subject("project", ("id",))
DELIVERIES = Subject("material", ("material",), "deliveries")
HOLIDAY = Subject("holiday", ("date",), "holiday")
SUBJECTS = {
    types.ARC_PROGRESSED: ARC,
    types.ARC_CORRECTED: ARC,
    types.WAY_CHOSEN: ARC,
    types.ARC_PINNED: ARC,
    types.ARC_CHANGED: Subject("arc", ("project", "id")),
    types.PROJECT_CHANGED: PROJECT,
    types.TENDER_REVISED: PROJECT,
    types.SUPPLY_UPDATED: Subject("material", ("material",)),
    types.MATERIAL_CHANGED: Subject("material", ("id",)),
    types.DELIVERY_ADDED: DELIVERIES,
    types.DELIVERY_MOVED: DELIVERIES,
    types.DELIVERY_RECEIVED: DELIVERIES,
    types.HEADCOUNT_CHANGED: Subject("skill", ("skill",)),
    types.SKILL_CHANGED: Subject("skill", ("id",)),
    types.ABSENCE_CHANGED: Subject("absence", ("skill", "from"), "absence"),
    types.SHOP_CHANGED: Subject("shop", ("id",)),
    types.SPACE_CHANGED: Subject("space", ("id",)),
    types.CAPACITY_CHANGED: Subject(
        "capacity", ("shop", "resource", "from", "to", "weekdays"), "capacity"
    ),
    types.COMMITMENT_CHANGED: Subject("commitment", ("shop", "resource", "from"), "commitment"),
    types.HOLIDAY_ADDED: HOLIDAY,
    types.HOLIDAY_REMOVED: HOLIDAY,
    types.FORECAST_CHANGED: Subject("plant"),
    types.SETTINGS_CHANGED: Subject("plant"),
    types.POLICY_CHANGED: Subject("policy"),
}

ACTUAL = {assumed: actual for actual, assumed in ASSUMED.items()}
OVERTAKEN_BY = {
    "remaining_days": ("remaining_days", "share_done"),
    "share_done": ("remaining_days", "share_done"),
    "actual_finish": ("actual_finish", "remaining_days", "share_done"),
    "supply": ("supply", "deliveries"),
    "deliveries": ("supply",),
}
"""The fields on which newer news outdates a field, where that is not just the field itself."""


def _is_guess(field: str, data: Document) -> bool:
    return field in ACTUAL or ASSUMED.get(field) in data


class Freshness:
    """Makes the changes of one event, and gathers the topics that they state."""

    def __init__(
        self, has_newer: Callable[[Topic], bool], earlier: Callable[[], Iterable[Document]]
    ) -> None:
        """`earlier` gives the plant at its last revisions, the newest first."""
        self._has_newer = has_newer
        self._earlier = earlier
        self._left_out: dict[str, None] = {}
        self.has_left_out = False
        self.stated: list[Topic] = []

    def change(self, plant: Document, kind: str, data: Any, plan: PlanInForce) -> Changed:
        """As `make_change`, but what is out of date is left out, with a notice."""
        if kind not in SUBJECTS or not isinstance(data, dict):
            return make_change(plant, kind, data, plan)
        self._left_out = {}
        subject = SUBJECTS[kind]
        if kind == types.ARC_PROGRESSED:  # In a report, null says nothing.
            data = {field: value for field, value in data.items() if value is not None}
        fresh = self._fresh(subject, data)
        if kind == types.PROJECT_CHANGED and "arcs" in fresh:
            fresh = {**fresh, "arcs": self._fresh_arcs(plant, fresh)}
        if not self._left_out:
            return make_change(plant, kind, fresh, plan)
        self.has_left_out = True
        notice = (
            f"Arcload has newer information about the {listed([*self._left_out])}, so that part "
            "was ignored. If it is still true, send it again as a new event."
        )
        if not without(fresh, *subject.ids):
            names = ", ".join(str(data[field])[:80] for field in subject.ids if field in data)
            return Changed(plant, f"A late report arrived about {names or 'the plant'}.", notice)
        changed = make_change(plant, kind, fresh, plan)
        return changed._replace(notice=" ".join(filter(None, [notice, changed.notice])))

    def _fresh(self, subject: Subject, data: Document) -> Document:
        about = (subject.thing, *(str(data.get(field)) for field in subject.ids))
        if subject.as_one:
            return data if self._takes(about, subject.as_one) else {}
        if len(data) > MOST_FIELDS:
            return data
        fresh = {}
        for field, value in data.items():
            if subject.thing == "plant" and isinstance(value, dict) and value:
                if group := self._fresh(Subject(field), value):
                    fresh[field] = group
            elif field in subject.ids or self._takes(about, field, _is_guess(field, data)):
                fresh[field] = value
        return fresh

    def _takes(self, about: Topic, field: str, is_guess: bool = False) -> bool:
        """A guess, such as a date that is only taken from the plan, outdates no report."""
        field = ACTUAL.get(field, field)
        if any(self._has_newer((*about, each)) for each in OVERTAKEN_BY.get(field, (field,))):
            self._left_out[word_for(field)] = None
            return False
        if not is_guess:
            self.stated.append((*about, field))
        return True

    def _fresh_arcs(self, plant: Document, data: Document) -> list[Document]:
        """A new network, in which each arc has its present values where those are newer."""
        project = find(plant, "projects", parse(Named, data).id, "id")
        held = {arc["id"]: arc for arc in project["arcs"]}
        sent = checked_project(plant, {**project, **data})
        copied = copied_reports(plant, [sent], self._earlier())
        arcs = []
        for arc, given in zip(sent["arcs"], data["arcs"], strict=True):
            if (project["id"], arc["id"]) in copied:
                self._left_out["progress"] = None
                arc, given = unreported(arc), unreported(given)
            arcs.append(self._fresh_arc(project["id"], arc, given, held.get(arc["id"], arc)))
        return arcs

    def _fresh_arc(self, project: str, arc: Document, given: Document, held: Document) -> Document:
        """`arc` is the usual form of what was `given`."""
        kept_anyway = {*progress_of(held), "way", "start_on"} - given.keys()
        news = [field for field in held | arc if held.get(field) != arc.get(field)]
        about = ("arc", project, arc["id"])
        late = [field for field in news if not (field in kept_anyway or self._takes(about, field))]
        return without(given, *late) | {field: held[field] for field in late if field in held}
