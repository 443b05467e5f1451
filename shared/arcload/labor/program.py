"""The part that the capacity projection and the labor allocation share, for one skill."""

import mip

from arcload.model.resources import Skill
from arcload.problem.problem import Problem

LONGEST_SOLVE_SECONDS = 120
"""After so long, the best staffing found has to do. A usual one takes a fraction of a second."""


class WorkforceProgram:
    """Headcounts, hires and layoffs, with their cost. The caller adds the work to be done.

    For each period t:  H[t] = H[t-1] + hired[t] - laid_off[t] + agreed[t]
    """

    def __init__(self, problem: Problem, skill: Skill, *, whole: bool) -> None:
        self.problem = problem
        self.skill = skill
        self.model = mip.Model(solver_name="HiGHS")
        self.model.verbose = 0
        self.model.max_mip_gap = 1e-10
        self.periods = range(problem.timeline.periods)
        self.straight: list[float] = problem.shops.paid_hours(skill).tolist()
        # Costs count in the dearest hourly wage, so that no currency is too large for the solver.
        turnover = skill.hire_cost + (skill.layoff_cost or 0)
        self.unit = max(skill.wage, *skill.shifts[1], skill.agency_wage or 0, turnover / 1e6) or 1
        self._costs: list[mip.LinExpr] = []
        self.headcount = self._add_headcounts(mip.INTEGER if whole else mip.CONTINUOUS)

    def cost(self) -> mip.LinExpr:
        """The cost of all that has been added, in `unit`."""
        return mip.xsum(self._costs)

    def minimize(self, objective: mip.LinExpr) -> bool:
        """Solve, and say whether there is a solution. If not, HiGHS's values are stale."""
        self.model.objective = objective
        try:
            if not self.model.num_int:
                return bool(self.model.optimize() == mip.OptimizationStatus.OPTIMAL)
            status = self.model.optimize(max_seconds=LONGEST_SOLVE_SECONDS)
            return status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
        except mip.InterfacingError:  # How python-mip reports the status "solve error".
            return False

    def add_priced(self, price: float, **bounds: object) -> mip.Var:
        """Add a variable that costs so much for each unit."""
        variable = self.model.add_var(**bounds)
        self._costs.append(variable * (float(price) / self.unit))
        return variable

    def _add_headcounts(self, kind: str) -> list[mip.Var]:
        skill = self.skill
        prices = self.problem.prices
        terms = self.problem.shops.headcounts[skill.id]
        agreed, fewest, most = (each.tolist() for each in (terms.agreed, terms.fewest, terms.most))
        headcounts: list[mip.Var] = []
        for period in self.periods:
            wages = prices.wages[period] * skill.wage * self.straight[period]
            headcount = self.add_priced(wages, lb=fewest[period], ub=most[period], var_type=kind)
            hired = self.add_priced(prices.changes[period] * skill.hire_cost)
            laid_off = self.add_priced(prices.changes[period] * (skill.layoff_cost or 0))
            before = headcounts[-1] - agreed[period - 1] if period else skill.headcount
            self.model += headcount - hired + laid_off == before + agreed[period]
            headcounts.append(headcount)
        return headcounts


def value(expression: mip.Var | mip.LinExpr) -> float:
    """A solved value, without the solver's noise around zero."""
    solved = float(expression.x)
    return solved if solved > 1e-9 else 0.0
