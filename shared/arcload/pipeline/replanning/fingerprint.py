"""A digest of a plant's terms, by which a replan sees whether they have changed."""

import hashlib
import json
from collections.abc import Collection
from typing import Any

from arcload.model.arc import Key
from arcload.model.plant import Plant
from arcload.model.stages import Search

LEFT_OUT = {
    *("name", "start", "replanning", "clock", "history", "closed", "guesses"),
    *("actual_start", "actual_finish", "remaining_days", "share_done", "resumes_on"),
    *("assumed_start", "assumed_finish", "planned_days", "way", "way_was_open"),
    *("planned_pace", "last_day_share"),
    *("supply", "counted_on", "draws", "capacity_changes", "equipment", "changes"),
}
"""Names, and whatever a replan compares with the plan itself."""

KEYED_BY_USERS = ("hours", "materials", "stations")


def fingerprint(
    plant: Plant, headcounts: dict[str, int] | None = None, unpinned: Collection[Key] = ()
) -> str:
    """The order of lists does not count. Given `headcounts` stand in for the plant's own."""
    document = plant.document()
    for project in document["projects"] if unpinned else ():
        for arc in (arc for arc in project["arcs"] if (project["id"], arc["id"]) in unpinned):
            del arc["start_on"]
    for skill in document.get("skills", ()):
        skill["headcount"] = (headcounts or {}).get(skill["id"], skill["headcount"])
    return hashlib.sha256(_canonical(document).encode()).hexdigest()[:32]


def on_terms_of(plant: Plant, search: Search) -> Search:
    """The record of a search, for a plan that is to be in force."""
    terms = {
        "fingerprint": fingerprint(plant),
        "frozen_days": plant.replanning.frozen_days,
        "gain_per_move": plant.replanning.gain_per_move,
    }
    return search.model_copy(update=terms)


def _canonical(value: Any, field: str = "") -> str:
    if isinstance(value, list):
        return "[" + ",".join(sorted(map(_canonical, value))) + "]"
    if not isinstance(value, dict):
        return repr(value)
    if field in KEYED_BY_USERS:
        return json.dumps(value, sort_keys=True)
    fields = (f"{name}:{_canonical(value[name], name)}" for name in sorted(value.keys() - LEFT_OUT))
    return "{" + ",".join(fields) + "}"
