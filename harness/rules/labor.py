"""The labor allocation, written out in full: a crew and its overtime for each shop and shift."""

from collections.abc import Sequence
from datetime import date
from math import inf

import mip

from arcload.model.resources import Skill
from harness.rules.floor import PLENTY, Cell, Floor, Load, Resource
from harness.rules.money import grown

NOISE_HOURS = 1e-6

Crew = tuple[mip.Var, mip.Var]
"""Its people, and its overtime hours."""


def shift_prices(skill: Skill) -> list[tuple[float, float]]:
    """For each shift: its premium over the wage, and its overtime wage."""
    overtime = 1.5 * skill.wage if skill.overtime_wage is None else skill.overtime_wage
    premium = 0 if skill.second_shift_wage is None else skill.second_shift_wage - skill.wage
    second = skill.second_shift_overtime_wage
    return [(0, overtime), (premium, overtime + premium if second is None else second)]


def worth(floor: Floor, day: date) -> float:
    """What one unit of today's wages costs if it is paid on a day."""
    plant = floor.plant
    return grown(plant, plant.escalation.wages - plant.discount.outgoing, day)


def cheapest_labor(floor: Floor, skill: Skill, load: Load) -> float:
    """The present cost of one skill; infinite if no staffing covers the load."""
    return _Program(floor, skill, load).solve()


class _Program:
    def __init__(self, floor: Floor, skill: Skill, load: Load) -> None:
        self._floor = floor
        self._skill = skill
        self._load = load
        self._model = mip.Model(solver_name="HiGHS")
        self._model.verbose = 0
        self._model.max_mip_gap = 1e-10
        self._costs: list[mip.LinExpr] = []
        headcount = skill.headcount
        for period, days in floor.days.periods.items():
            headcount = self._add_headcount(period, days, headcount)
            for cell in dict.fromkeys(floor.cell_of[day] for day in days):
                self._add_cell(cell, headcount, worth(floor, days[-1]))

    def solve(self) -> float:
        self._model.objective = mip.xsum(self._costs)
        is_solved = self._model.optimize() == mip.OptimizationStatus.OPTIMAL
        return float(self._model.objective_value) if is_solved else inf

    def _add_headcount(self, period: int, days: Sequence[date], before: mip.Var) -> mip.Var:
        floor = self._floor
        skill = self._skill
        fewest, most = floor.headcount_limits(skill, period)
        headcount = self._model.add_var(lb=fewest, ub=most, var_type=mip.INTEGER)
        hired = self._model.add_var()
        laid_off = self._model.add_var()
        agreed = floor.agreed(skill, period) - floor.agreed(skill, period - 1)
        self._model += headcount == before + hired - laid_off + agreed
        salary = skill.wage * len(floor.shift_days(skill.id, days)) * floor.shift(skill.id)
        turnover = hired * skill.hire_cost + laid_off * (skill.layoff_cost or 0)
        self._costs += [
            headcount * salary * worth(floor, days[-1]),
            turnover * worth(floor, days[0]),
        ]
        return headcount

    def _add_cell(self, cell: Cell, headcount: mip.Var, price: float) -> None:
        crews: list[Crew] = []
        for resource in self._floor.places(self._skill.id):
            if self._load.get((resource, cell[0]), 0) > NOISE_HOURS:
                crews += self._add_crews(resource, cell, price)
        if crews:
            self._limit_people(cell, headcount, crews, price)

    def _limit_people(
        self, cell: Cell, headcount: mip.Var, crews: list[Crew], price: float
    ) -> None:
        """The absent are among the employed. Overtime is for the plant's own people."""
        floor = self._floor
        skill = self._skill
        _, most = floor.headcount_limits(skill, floor.days.period_of[cell[0]])
        absent = floor.mean(skill.id, cell, lambda day: min(floor.absent[skill.id, day], most))
        days = len(floor.shift_days(skill.id, cell))
        agency = self._model.add_var(ub=floor.agency(skill.id))
        self._costs.append(agency * (skill.agency_wage or 0) * days * floor.shift(skill.id) * price)
        self._model += headcount >= absent
        self._model += mip.xsum(crew for crew, _ in crews) <= headcount - absent + agency
        allowance = skill.max_overtime_hours * days
        of_agency = max(self._past_the_stations(cell) - allowance * min(most - absent, PLENTY), 0)
        overtime = mip.xsum(hours for _, hours in crews)
        self._model += overtime <= (headcount - absent) * allowance + of_agency

    def _past_the_stations(self, cell: Cell) -> float:
        """The hours that only overtime can give, whoever works it."""
        floor = self._floor
        name = self._skill.id
        total = 0.0
        for resource in floor.places(name):
            stations = sum(floor.level[resource][day] for day in floor.shift_days(name, cell))
            straight = stations * floor.shifts[resource[0]] * floor.shift(name)
            total += max(self._load.get((resource, cell[0]), 0) - straight, 0)
        return total

    def _add_crews(self, resource: Resource, cell: Cell, price: float) -> list[Crew]:
        floor = self._floor
        stations = floor.mean(self._skill.id, cell, floor.level[resource].__getitem__)
        days = len(floor.shift_days(self._skill.id, cell))
        straight = floor.shift(self._skill.id) * days
        crews = []
        hours = []
        for premium, overtime_wage in shift_prices(self._skill)[: floor.shifts[resource[0]]]:
            crew = self._model.add_var(ub=stations)
            overtime = self._model.add_var()
            self._model += overtime <= crew * self._skill.max_overtime_hours * days
            self._costs.append((crew * premium * straight + overtime * overtime_wage) * price)
            crews.append((crew, overtime))
            hours.append(crew * straight + overtime)
        self._model += mip.xsum(hours) >= self._load[resource, cell[0]]
        return crews
