"""The figure of merit, and where it comes from."""

from collections.abc import Iterable

import numpy as np

from arcload.evaluation.evaluator import Evaluator
from arcload.evaluation.objective import Objective, material_cost, own_cost, stage_flows
from arcload.model.economics import Economics, Kinds, PeriodWorth, ProjectWorth, Worth
from arcload.model.plan import Purchase
from arcload.model.stages import Allocation
from arcload.problem.arrays import Floats, Ints, floats, ints
from arcload.problem.kernel import kernel
from arcload.problem.network import Network
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.results.ahead import merit_by_day
from arcload.results.cash import Payment, cash_flow, lowest_balance, payments_out, receipts
from arcload.results.dates import Dates

PAID_AT_PERIOD_END = ("wages", "second_shift_premium", "overtime", "agency")
PAID_AT_PERIOD_START = ("hiring", "layoffs")
MATERIALS, OWN_COST, PAYMENT, PENALTY = range(4)


@kernel
def price_arcs(
    network: Network, objective: Objective, solution: Solution, arcs: Ints, flows: Floats
) -> None:
    """Fill `flows`, by kind and arc, with the present values that hang on each arc."""
    for arc in arcs:
        way = solution.way[arc]
        flows[MATERIALS, arc] = material_cost(network, objective, way, solution.start[arc])
        flows[OWN_COST, arc] = own_cost(network, objective, arc, way, solution.end[arc])
        payment, penalty = stage_flows(network, objective, arc, solution.end[arc])
        flows[PAYMENT, arc] = payment
        flows[PENALTY, arc] = penalty


class ArcFlows:
    """What each arc earns and costs at present value, with the working day on which it falls."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        objective = Evaluator(problem).instance.objective
        self.amounts = np.zeros((4, len(problem.arcs)))
        loaded = ints(np.flatnonzero(solution.is_loaded))
        price_arcs(problem.network, objective, solution, loaded, self.amounts)
        last = np.maximum(solution.end - 1, objective.arcs.own_day)
        last_of_work = np.where(objective.arcs.work_end, objective.arcs.work_end - 1, last)
        self._horizon = problem.timeline.days
        self.days = np.clip([solution.start, last_of_work, last, last], 0, self._horizon - 1)

    def by_day(self, kind: int, arcs: Ints | slice = slice(None)) -> Floats:
        """One kind of amount, for some arcs."""
        return floats(np.bincount(self.days[kind, arcs], self.amounts[kind, arcs], self._horizon))


def economics(dates: Dates, allocation: Allocation, purchases: Iterable[Purchase]) -> Economics:
    """The merit, its breakdowns and the cash flow."""
    problem = dates.problem
    timeline = problem.timeline
    flows = ArcFlows(problem, dates.solution)
    projects = [_project_worth(dates, flows, number) for number in dates.placed]
    bills = _labor_bills(problem, allocation)
    labor_by_kind = {kind: bills[kind] * problem.prices.wages for kind in PAID_AT_PERIOD_END}
    labor_by_kind |= {kind: bills[kind] * problem.prices.changes for kind in PAID_AT_PERIOD_START}
    labor = np.sum(list(labor_by_kind.values()), axis=0)
    wages = np.sum([labor_by_kind[kind] for kind in PAID_AT_PERIOD_END], axis=0)
    daily_materials = flows.by_day(MATERIALS) + flows.by_day(OWN_COST)
    daily_income = flows.by_day(PAYMENT) - flows.by_day(PENALTY)
    materials = timeline.by_period(daily_materials)
    income = timeline.by_period(daily_income)
    for number in dates.placed:
        last_day = dates.ends[number] - 1
        on_delivery = problem.prices.income(problem.projects[number], timeline.elapsed[last_day])
        income[timeline.period_of[last_day]] += on_delivery
    interest = slice(timeline.periods_of_interest)
    income_of_interest = sum(row.income * row.share_of_interest for row in projects)
    of_interest = _worth(income_of_interest, labor[interest].sum(), materials[interest].sum())
    by_period = map(_worth, income, labor, materials)
    payments = [*receipts(dates), *_payroll(problem, bills), *payments_out(dates, purchases)]
    balance, when = lowest_balance(payments)
    whole = _worth(income.sum(), labor.sum(), materials.sum())
    return Economics(
        **whole,
        **(_parts(dates, whole, projects, labor) if problem.expected else {}),
        period_of_interest=Worth(**of_interest),
        by_project=tuple(projects),
        by_period=tuple(PeriodWorth(period=n, **worth) for n, worth in enumerate(by_period, 1)),
        by_kind=Kinds(
            price=sum(row.income + row.penalty - row.bonus for row in projects),
            bonuses=sum(row.bonus for row in projects),
            penalties=sum(row.penalty for row in projects),
            materials=materials.sum(),
            **{kind: amounts.sum() for kind, amounts in labor_by_kind.items()},
        ),
        cash_flow=tuple(cash_flow(payments)),
        lowest_balance=balance,
        lowest_balance_on=when,
        merit_by_day=merit_by_day(dates, allocation, daily_income, daily_materials, wages),
    )


def _worth(income: float, labor: float, materials: float) -> dict[str, float]:
    merit = income - labor - materials
    return {"income": income, "labor": labor, "materials": materials, "merit": merit}


def _parts(
    dates: Dates, whole: dict[str, float], projects: list[ProjectWorth], labor: Floats
) -> dict[str, Worth]:
    """Booked and expected work. A period with neither goes as the one before it."""
    problem = dates.problem
    placed = np.flatnonzero(dates.solution.is_loaded)
    wages, expected_wages = (
        problem.timeline.by_period(_direct_labor(dates, ints(arcs)))
        for arcs in (placed, np.setdiff1d(placed, problem.booked_arcs))
    )
    last_worked = np.maximum.accumulate(np.arange(len(wages)) * (wages > 0))
    share = (expected_wages / np.where(wages > 0, wages, 1))[last_worked]
    rows = [row for n, row in zip(dates.placed, projects, strict=True) if n >= problem.booked]
    income = sum(row.income for row in rows)
    expected = _worth(income, float(labor @ share), sum(row.materials for row in rows))
    booked = {name: amount - expected[name] for name, amount in whole.items()}
    return {"booked": Worth(**booked), "expected": Worth(**expected)}


def _labor_bills(problem: Problem, allocation: Allocation) -> dict[str, Floats]:
    """Each kind of labor cost by period, at today's wages."""
    skills = {skill.id: skill for skill in problem.shops.skills}
    straight = {name: problem.shops.paid_hours(skill) for name, skill in skills.items()}
    kinds = PAID_AT_PERIOD_END + PAID_AT_PERIOD_START
    bills = {kind: np.zeros(problem.timeline.periods) for kind in kinds}
    for row in allocation.workforce:
        skill = skills[row.skill]
        period = row.period - 1
        bills["wages"][period] += row.headcount * skill.wage * straight[row.skill][period]
        bills["hiring"][period] += row.hired * skill.hire_cost
        bills["layoffs"][period] += row.laid_off * (skill.layoff_cost or 0)
    for crew in allocation.staffing:
        first, second = skills[crew.skill].shifts
        period = crew.period - 1
        premium = crew.second_shift * second.premium * straight[crew.skill][period]
        bills["second_shift_premium"][period] += premium
        bills["overtime"][period] += crew.first_overtime_hours * first.overtime_wage
        bills["overtime"][period] += crew.second_overtime_hours * second.overtime_wage
        bills["agency"][period] += crew.agency_hours * (skills[crew.skill].agency_wage or 0)
    return bills


def _payroll(problem: Problem, bills: dict[str, Floats]) -> Iterable[Payment]:
    timeline = problem.timeline
    for kind, amounts in bills.items():
        days = timeline.bounds[1:] - 1 if kind in PAID_AT_PERIOD_END else timeline.bounds[:-1]
        for day, amount in zip(days, amounts * problem.prices.wage_rise[days], strict=True):
            yield Payment(timeline.dates[day], "labor", float(amount))


def _project_worth(dates: Dates, flows: ArcFlows, number: int) -> ProjectWorth:
    problem = dates.problem
    timeline = problem.timeline
    prices = problem.prices
    project = problem.projects[number]
    arcs = problem.arcs_of(number)
    labor = _direct_labor(dates, arcs)
    materials = flows.by_day(MATERIALS, arcs) + flows.by_day(OWN_COST, arcs)
    cost = labor + materials
    last_day = dates.ends[number] - 1
    end_of_interest = timeline.bounds[timeline.periods_of_interest]
    share = cost[:end_of_interest].sum() / cost.sum() if cost.any() else last_day < end_of_interest
    finish = int(timeline.elapsed[last_day])
    adjustment = prices.bonus_less_penalty(project, finish)
    stages, penalties = flows.amounts[[PAYMENT, PENALTY]][:, arcs].sum(axis=1)
    return ProjectWorth(
        project=project.id,
        income=float(prices.income(project, finish)) + stages - penalties,
        penalty=max(0.0, -adjustment) + penalties,
        bonus=max(0.0, adjustment),
        direct_labor=labor.sum(),
        materials=materials.sum(),
        share_of_interest=float(share),
    )


def _direct_labor(dates: Dates, arcs: Ints) -> Floats:
    """By day: the arcs' hours at the first-shift wage."""
    problem = dates.problem
    labor = np.zeros(problem.timeline.days)
    for number in arcs.tolist():
        remainder = dates.remainder(number)
        if problem.arcs[number].begun and not remainder:
            continue
        if wages := problem.shops.wages_for(problem.ways[dates.solution.way[number]].hours):
            start, shares = dates.pace(number)
            daily = wages * (remainder.share if remainder else 1) / shares.sum()
            labor[start : start + len(shares)] += daily * shares
    return labor * problem.prices.wages[problem.timeline.period_of]
