"""Reading the explanations that a plan holds."""

from arcload.model.faults import refusal, unknown
from arcload.model.plan import Plan
from arcload.model.reasons import Reason


def explain(plan: Plan, project: str, arc: str | None = None) -> list[Reason]:
    """Say why a project is late, or why an arc starts later than it could.

    Args:
        plan: A plan, which carries its own explanations.
        project: The project's id.
        arc: The id of one of its arcs. Without it, the project's lateness is explained.

    Returns:
        The chain of causes, from the nearest to the first. It is empty if nothing holds back.

    Raises:
        InputError: If the plan has no such project or arc.
    """
    known_rows = plan.projects, plan.unplaced, plan.on_hold
    projects = [row.project for rows in known_rows for row in rows]
    if project not in projects:
        raise refusal("", unknown("order", project, projects))
    arcs = [row.arc for row in (*plan.arcs, *plan.finished) if row.project == project]
    if arc is not None and arc not in arcs:
        raise refusal("", unknown("task", arc, arcs))
    known = {(each.project, each.arc): each.reasons for each in plan.explanations}
    if arc is None:
        return list(known.get((project, None), ()))
    chain: list[Reason] = []
    while arc is not None:
        reasons = known.get((project, arc), ())
        chain += reasons
        link = next((reason for reason in reasons if reason.kind == "predecessor"), None)
        project, arc = (link.project or project, link.subject) if link else (project, None)
    return chain


def main_reasons(plan: Plan) -> dict[str, list[str]]:
    """For each late project, its chain without the steps from one arc to the next."""
    main = {}
    for late in (each for each in plan.explanations if each.arc is None):
        texts = [each.text for each in late.reasons if each.kind != "predecessor" or each.project]
        main[late.project] = texts[:2]
    return main
