"""The workforce and the crews that a plan states: whether they suffice, and what they cost."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from arcload.model.plan import Plan
from arcload.model.stages import Workforce
from harness.rules.floor import Floor, Load, Resource
from harness.rules.labor import shift_prices, worth

TOLERANCE = 0.01
"""A plan leaves out each day's crumbs of an hour."""


def broken_by_workforce(floor: Floor, plan: Plan, load: Load) -> Iterator[str]:
    """Headcounts keep their terms, add up, and cover each day or period."""
    rows = {(row.skill, row.period): row for row in plan.workforce}
    for skill in floor.skills.values():
        before = skill.headcount
        for period, days in floor.days.periods.items():
            row = rows[skill.id, period]
            fewest, most = floor.headcount_limits(skill, period)
            agreed = floor.agreed(skill, period) - floor.agreed(skill, period - 1)
            adds_up = row.headcount == before + agreed + row.hired - row.laid_off
            if not (adds_up and fewest <= row.headcount <= most):
                yield f"{skill.id} has a wrong headcount in period {period}"
            before = row.headcount
            for cell in dict.fromkeys(floor.cell_of[day] for day in days):
                hours = floor.most_hours(skill.id, cell, row.headcount)
                if floor.pooled(load, skill.id, cell[0]) > hours + TOLERANCE:
                    yield f"too few of {skill.id} are employed on {cell[0]}"


def broken_by_crews(floor: Floor, plan: Plan, load: Load) -> Iterator[str]:
    """Each period's mean crews keep to the stations and the headcount, and give the hours."""
    missing: defaultdict[tuple[Resource, int], float] = defaultdict(float)
    for (resource, day), hours in load.items():
        missing[resource, floor.days.period_of[day]] += hours * (resource[1] in floor.skills)
    idle = {(row.skill, row.period): _present(floor, row) for row in plan.workforce}
    for row in plan.staffing:
        resource = row.shop, row.skill
        where = f"{row.skill} in {row.shop} in period {row.period}"
        days = floor.days.periods[row.period]
        stations = floor.mean(row.skill, days, floor.level[resource].__getitem__)
        days = floor.shift_days(row.skill, days)
        allowance = len(days) * floor.skills[row.skill].max_overtime_hours
        crews = row.first_shift, row.second_shift
        overtimes = row.first_overtime_hours, row.second_overtime_hours
        for shift, (people, overtime) in enumerate(zip(crews, overtimes, strict=True), 1):
            if people > stations * (shift <= floor.shifts[row.shop]) + TOLERANCE:
                yield f"{where} has too many people on shift {shift}"
            if overtime > people * allowance + TOLERANCE:
                yield f"{where} has too much overtime on shift {shift}"
        straight = len(days) * floor.shift(row.skill)
        missing[resource, row.period] -= sum(crews) * straight + sum(overtimes)
        idle[row.skill, row.period] -= sum(crews) - row.agency_hours / straight
        if row.agency_hours > floor.agency(row.skill) * straight + TOLERANCE:
            yield f"{where} has too many agency hours"
    yield from (f"{key} is understaffed" for key, hours in missing.items() if hours > TOLERANCE)
    yield from (f"{key} has crews beyond its people" for key, n in idle.items() if n < -TOLERANCE)


def _present(floor: Floor, row: Workforce) -> float:
    def on(day: date) -> float:
        return max(row.headcount - floor.absent[row.skill, day], 0)

    return floor.mean(row.skill, floor.days.periods[row.period], on)


def _paid_hours(floor: Floor, skill: str, period: int) -> float:
    return len(floor.shift_days(skill, floor.days.periods[period])) * floor.shift(skill)


def stated_labor(floor: Floor, plan: Plan) -> float:
    """The present cost of the plan's own workforce and crews."""
    total = 0.0
    for row in plan.workforce:
        skill = floor.skills[row.skill]
        days = floor.days.periods[row.period]
        turnover = row.hired * skill.hire_cost + row.laid_off * (skill.layoff_cost or 0)
        total += turnover * worth(floor, days[0])
        total += (
            row.headcount
            * skill.wage
            * _paid_hours(floor, skill.id, row.period)
            * worth(floor, days[-1])
        )
    for crew in plan.staffing:
        days = floor.days.periods[crew.period]
        (_, first), (premium, second) = shift_prices(floor.skills[crew.skill])
        extra = crew.second_shift * premium * _paid_hours(floor, crew.skill, crew.period)
        extra += crew.agency_hours * (floor.skills[crew.skill].agency_wage or 0)
        extra += crew.first_overtime_hours * first + crew.second_overtime_hours * second
        total += extra * worth(floor, days[-1])
    return total
