"""How much search a replan deserves."""

from arcload.model.plan import Plan
from arcload.model.settings import Settings
from arcload.problem.problem import Problem

MOST_NEW_ARCS = 0.1
"""A plant in which more than this share of the work is unknown to the plan counts as new."""
MOST_NEW_FORECAST = 0.2
"""So does one in which more than this share of the expected orders has come or gone."""
LEAST_SECONDS = 0.35
ARCS_FOR_FULL_EFFORT = 17_000


def has_new_work(problem: Problem, previous: Plan) -> bool:
    """Whether there is work or a demand that the plan has not seen, or it is another plant."""
    placed = {row.project for row in previous.projects}
    orders = placed | {row.project for row in previous.unplaced}
    if problem.plant.leveling != previous.leveling or has_first_wages(problem, previous):
        return True
    if any(project.id not in orders for project in problem.projects[: problem.booked]):
        return True
    if _expects_other_work(problem, previous) or asks_for_surer_dates(problem, previous):
        return True
    known = {(row.project, row.arc) for row in (*previous.arcs, *previous.finished)}
    work = [
        (each.id, arc.id) for each in problem.projects if each.id in placed for arc in each.arcs
    ]
    return sum(arc not in known for arc in work) > MOST_NEW_ARCS * len(work)


def has_first_wages(problem: Problem, previous: Plan) -> bool:
    """Whether the plan took labor to be free, as that of a bare table does, and it no longer is."""
    is_paid = any(skill.wage and skill.headcount for skill in problem.plant.skills)
    return is_paid and not previous.economics.labor


def asks_for_surer_dates(problem: Problem, previous: Plan) -> bool:
    """Whether due dates are to be sure in a way that the plan was not made for."""
    risk = previous.risk
    policy = problem.plant.policy
    is_as_before = risk and risk.sure_due_dates and risk.confidence == policy.confidence
    return policy.sure_due_dates and not is_as_before


def _expects_other_work(problem: Problem, previous: Plan) -> bool:
    old = {row.project: row.orders for row in previous.expected}
    new = {project.id: project.orders for project in problem.expected}
    if any(each.kind == "tender" and each.id not in old for each in problem.expected):
        return True
    difference = sum(abs(new.get(name, 0) - old.get(name, 0)) for name in old | new)
    return difference > MOST_NEW_FORECAST * sum(old.values())


def for_mending(settings: Settings, arcs: int) -> Settings:
    """The little of a budget that mends a plan of so many arcs. A number of moves stays."""

    def shortened(seconds: float) -> float:
        return min(max(seconds * arcs / ARCS_FOR_FULL_EFFORT, LEAST_SECONDS), seconds)

    limit = settings.time_limit and shortened(settings.time_limit)
    return settings.model_copy(update={"effort": shortened(settings.effort), "time_limit": limit})
