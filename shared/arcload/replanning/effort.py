"""How much search a replan deserves."""

from arcload.model.plan import Plan
from arcload.model.settings import Settings
from arcload.problem.problem import Problem

MOST_NEW_ARCS = 0.1
"""A plant in which more than this share of the work is unknown to the plan counts as new."""
LEAST_SECONDS = 0.35
ARCS_FOR_FULL_EFFORT = 17_000


def has_new_work(problem: Problem, previous: Plan) -> bool:
    """Whether there is an order that the plan has not seen, or the plant is another altogether."""
    placed = {row.project for row in previous.projects}
    orders = placed | {row.project for row in previous.unplaced}
    if problem.plant.leveling != previous.leveling:
        return True
    if any(project.id not in orders for project in problem.projects):
        return True
    known = {(row.project, row.arc) for row in (*previous.arcs, *previous.finished)}
    work = [
        (each.id, arc.id) for each in problem.projects if each.id in placed for arc in each.arcs
    ]
    return sum(arc not in known for arc in work) > MOST_NEW_ARCS * len(work)


def for_mending(settings: Settings, arcs: int) -> Settings:
    """The little of a budget that mends a plan of so many arcs. A number of moves stays."""

    def shortened(seconds: float) -> float:
        return min(max(seconds * arcs / ARCS_FOR_FULL_EFFORT, LEAST_SECONDS), seconds)

    limit = settings.time_limit and shortened(settings.time_limit)
    return settings.model_copy(update={"effort": shortened(settings.effort), "time_limit": limit})
