"""Progress that a system only repeats from an earlier revision, and that has been reported anew."""

from collections.abc import Iterable

from arcload.changes.documents import arcs_by_key, without
from arcload.changes.orders import progress_of
from arcload.changes.running import PROGRESS, has_begun
from arcload.model.arc import Key
from arcload.model.fields import Document


def copied_reports(plant: Document, sent: list[Document], earlier: Iterable[Document]) -> set[Key]:
    """The arcs of some orders whose progress is not the plant's, but was in an `earlier` one."""
    held = arcs_by_key(plant["projects"])
    doubtful = {
        key: progress_of(arc)
        for key, arc in arcs_by_key(sent).items()
        if has_begun(arc) and key in held and progress_of(arc) != progress_of(held[key])
    }
    copied: set[Key] = set()
    orders = {order for order, _ in doubtful}
    for past in earlier if doubtful else ():
        then = arcs_by_key(each for each in past["projects"] if each["id"] in orders)
        copied |= {key for key in doubtful if progress_of(then.get(key, {})) == doubtful[key]}
        if not then or copied == doubtful.keys():
            break
    return copied


def with_held_progress(copy: Document, plant: Document, arcs: set[Key]) -> Document:
    """A copy of the plant in which some arcs have the plant's own progress."""
    held = arcs_by_key(plant["projects"])

    def kept(order: str, arc: Document) -> Document:
        key = order, arc["id"]
        return without(arc, *PROGRESS) | progress_of(held[key]) if key in arcs else arc

    projects = [
        {**each, "arcs": [kept(each["id"], arc) for arc in each["arcs"]]}
        for each in copy["projects"]
    ]
    return {**copy, "projects": projects}
