"""Trying a change that was drawn in the schedule chart, as a quick what-if, and keeping it."""

from fastapi import APIRouter, Request, Response

from arcload.changes import types
from arcload.changes.documents import find, without
from arcload.changes.network import links_of, with_days, with_links
from arcload.changes.running import is_running
from arcload.formats.jsontext import load_json
from arcload.messages.envelope import Name
from arcload.model.arc import OWN, Link
from arcload.model.faults import refusal
from arcload.model.fields import Day, Document, Flag, Id, Input, Length
from arcload.model.parsing import parse
from arcload.model.plan import Plan
from arcload.presentation.text.consequences import consequences
from arcload.studies.whatif import Comparison
from arcload_services.gateway.requests import Body, Client
from arcload_services.gateway.web.editing import as_changes
from arcload_services.gateway.web.forms import Change
from arcload_services.gateway.web.render import PostedForm, local_address, newest_plan
from arcload_services.gateway.web.sending import after_change, send
from arcload_services.gateway.web.wording import in_plain_words
from arcload_services.runtime.refusals import raise_if_rejected

router = APIRouter(prefix="/plants/{plant}/trials", include_in_schema=False)


class ChartEdit(Input):
    """One change of one task. Each link names its predecessor's order."""

    project: Id
    arc: Id
    start_on: Day | None = None
    unpin: Flag = False
    days: Length | None = None
    link: Link | None = None
    unlink: Link | None = None
    quick: Flag = True
    """Otherwise it gets the whole search of a what-if."""

    def change(self, plant: Document, plan: Plan) -> Change:
        """The event that makes it."""
        arc = find(find(plant, "projects", self.project, "order"), "arcs", self.arc, "task")
        place = {"project": self.project, "arc": self.arc}
        if self.start_on or self.unpin:
            return types.ARC_PINNED, place | {"start_on": self.start_on and str(self.start_on)}
        if self.days and is_running(arc) and not arc.get("elapsed"):
            return types.ARC_CORRECTED, place | {"remaining_days": self.days}
        if self.days and "remaining_days" in arc:
            raise refusal("", "The days left of this wait were reported; change them on its page.")
        new = self._resized(arc, self.days, plan) if self.days else self._relinked(arc)
        fields = {field: new.get(field) for field in arc | new if arc.get(field) != new.get(field)}
        if not fields:
            raise refusal("", "That would change nothing.")
        return types.ARC_CHANGED, {"project": self.project, "id": self.arc, **fields}

    def _resized(self, arc: Document, days: int, plan: Plan) -> Document:
        """It is to take just the days that were drawn, so the plan may not stretch it."""

        def fixed(way: Document) -> Document:
            return without(with_days(way, days), "min_days") | {"max_days": days}

        if arc.get("elapsed"):
            return with_days(arc, days)
        rows = (row for row in plan.arcs if (row.project, row.arc) == (self.project, self.arc))
        chosen = next((row.way for row in rows), OWN)
        if chosen == OWN:
            return fixed(arc)
        ways = arc.get("ways", ())
        return arc | {"ways": [fixed(way) if way["id"] == chosen else way for way in ways]}

    def _relinked(self, arc: Document) -> Document:
        """A new link takes the place of one of its type between the same two tasks."""
        given = [self._own_form(link) for link in (self.unlink, self.link) if link]
        gone = [without(link, "lag") for link in given]
        links = [link for link in links_of(arc) if without(link, "lag") not in gone]
        return with_links(arc, [*links, given[-1]] if self.link else links) if given else arc

    def _own_form(self, link: Link) -> Document:
        is_own = link.project in (None, self.project)
        return without(link.model_dump(), "project") if is_own else link.model_dump()


@router.post("")
def start(plant: Name, body: Body, client: Client) -> Document:
    """Start to work out what a change would do."""
    edit = parse(ChartEdit, load_json(body, "request"))
    change = edit.change(client.document(plant), newest_plan(client, plant))
    receipt = send(
        client, plant, types.WHATIF_REQUESTED, as_changes([change]) | {"quick": edit.quick}
    )
    with in_plain_words():
        return {"id": raise_if_rejected(receipt).id}


@router.get("/{name}")
def outcome(plant: Name, name: Name, client: Client) -> Document:
    """How far a trial has come, and once it is done, what it would move and cost."""
    study, document = client.study(plant, name, "whatif")
    answer = {"status": study.status, "verdict": study.reason}
    return answer | (consequences(Comparison.model_validate(document)) if document else {})


@router.post("/{name}/keep")
def keep(request: Request, plant: Name, name: Name, posted: PostedForm, client: Client) -> Response:
    """Make the change. The trial is not kept, or a day's work would crowd out the quotes."""
    receipt = raise_if_rejected(send(client, plant, types.WHATIF_APPLIED, {"whatif": name}))
    send(client, plant, types.WHATIF_DISCARDED, {"whatif": name})
    return after_change(request, receipt, local_address(posted.fields.get("back", "")))
