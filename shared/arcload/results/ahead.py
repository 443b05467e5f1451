"""What becomes of a plan's merit as time passes and all goes to plan."""

import numpy as np

from arcload.model.stages import Allocation
from arcload.problem.arrays import Floats, floats
from arcload.problem.problem import Problem
from arcload.results.dates import Dates


def merit_by_day(
    dates: Dates, allocation: Allocation, of_arcs: Floats, materials: Floats, wages: Floats
) -> tuple[int, ...]:
    """For each calendar day, what is still to be earned and paid then, in that day's terms.

    The arcs' income and the materials are given by working day, and the wages by period.
    """
    problem = dates.problem
    plant = problem.plant
    timeline = problem.timeline
    income = of_arcs + _order_income(dates)
    labor = (wages / timeline.lengths)[timeline.period_of] + _staff_changes(problem, allocation)
    days = np.arange(timeline.elapsed[-1] + 1)
    next_workday = timeline.elapsed.searchsorted(days)

    def left(amounts: Floats, rate: float) -> Floats:
        return floats(amounts[::-1].cumsum()[::-1][next_workday] * np.exp(rate * days / 365))

    # A plant's wages and prices are those of its today, so they do not rise as today moves.
    merit = left(income, plant.discount.incoming)
    merit -= left(labor, plant.discount.outgoing - plant.escalation.wages)
    merit -= left(materials, plant.discount.outgoing - plant.escalation.materials)
    return tuple(map(round, merit.tolist()))


def _order_income(dates: Dates) -> Floats:
    """By working day: the final invoices and the dated stages, which leave with their order."""
    problem = dates.problem
    timeline = problem.timeline
    prices = problem.prices
    income = np.zeros(timeline.days)
    for number in dates.placed:
        project = problem.projects[number]
        last_day = dates.ends[number] - 1
        income[last_day] += prices.income(project, timeline.elapsed[last_day])
        for stage in project.payments:
            if stage.date and stage.date >= timeline.today:
                worth = prices.delay(project) * prices.discount(prices.elapsed(stage.date))
                day = min(max(timeline.days_through(stage.date) - 1, 0), last_day)
                income[last_day] -= stage.share * project.income * worth
                income[day] += stage.share * project.income * worth
    return income


def _staff_changes(problem: Problem, allocation: Allocation) -> Floats:
    """By working day: hires and layoffs. They are out once they are due, whether agreed or not."""
    timeline = problem.timeline
    skills = {skill.id: skill for skill in problem.shops.skills}
    costs = np.zeros(timeline.days)
    for row in allocation.workforce:
        skill = skills[row.skill]
        cost = row.hired * skill.hire_cost + row.laid_off * (skill.layoff_cost or 0)
        if row.decide_by and (due := timeline.days_before(row.decide_by)):
            costs[due - 1] += cost * problem.prices.changes[row.period - 1]
    return costs
