"""The baseline that a page compares its plan with."""

from functools import lru_cache
from typing import Any, NamedTuple

from fastapi import Request

from arcload.model.outline import PlannedArcs
from arcload.model.plan import Plan
from arcload_services.runtime.baselines import baseline_plan, baselines, last_months
from arcload_services.runtime.client import ServiceClient


class ShownBaseline(NamedTuple):
    """A baseline's name, and its tasks."""

    name: str
    plan: PlannedArcs


def baseline_context(
    request: Request, client: ServiceClient, plant: str, plan: Plan
) -> dict[str, Any]:
    """The baselines to choose from, and the one that the address names or else last month's."""
    found = baselines(client.store, plant)
    usual = last_months(found, plan.today)
    name = request.query_params.get("baseline", usual.name if usual else "")
    if name not in (each.name for each in found):
        return {"baselines": found, "baseline": None}
    arcs = _parsed(baseline_plan(client.store, plant, name))
    return {"baselines": found, "baseline": ShownBaseline(name, arcs)}


@lru_cache(maxsize=1)
def _parsed(plan: bytes) -> PlannedArcs:
    return PlannedArcs.model_validate_json(plan)
