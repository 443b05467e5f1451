"""Gather a schedule, its labor and their worth into the plan."""

from collections.abc import Iterator

import numpy as np

from arcload.model.calendar import WEEKDAYS, Calendar
from arcload.model.plan import Leave, Period, Plan, Rates, Trade, WorkCalendar
from arcload.model.plant import Plant
from arcload.model.stages import Allocation, Projection, Schedule
from arcload.problem.average import proposed_forecast
from arcload.problem.problem import Problem
from arcload.problem.timeline import Timeline
from arcload.results.dates import Dates
from arcload.results.economics import economics
from arcload.results.expected import expected_orders
from arcload.results.floats import floats_of
from arcload.results.load import Loads
from arcload.results.purchasing import purchase_orders, purchases, supplies
from arcload.results.spaces import occupancy
from arcload.results.warnings import warnings
from arcload.risk.assessment import assess


def analyze(
    problem: Problem, projection: Projection, schedule: Schedule, allocation: Allocation
) -> Plan:
    """The plan of a schedule and its labor."""
    solution = problem.solution(schedule)
    dates = Dates(problem, solution)
    expected = {project.id for project in problem.expected}
    every_arc = dates.arcs(floats_of(dates, allocation))
    arcs = [arc for arc in every_arc if arc.project not in expected]
    loads = Loads(problem, solution)
    drawn = purchases(problem, solution.only(problem.booked_arcs))
    worth = economics(dates, allocation, purchases(problem, solution) if expected else drawn)
    by_project = {row.project: row for row in worth.by_project}
    of_booked = tuple(row for row in worth.by_project if row.project not in expected)
    search = schedule.search
    if search:
        search = search.model_copy(update={"gain": worth.merit - search.paper_merit})
    plan = Plan(
        plant=problem.plant.name,
        today=problem.timeline.today,
        period=problem.plant.calendar.period,
        leveling=problem.plant.leveling,
        unworkable_hours=loads.unworkable_hours(allocation),
        calendar=_calendar(problem.plant.calendar),
        method=schedule.method,
        search=search,
        periods=tuple(_period(problem.timeline, n) for n in range(problem.timeline.periods)),
        projects=dates.projects(arcs),
        unplaced=schedule.unplaced,
        on_hold=tuple(problem.on_hold.values()),
        arcs=tuple(arc for arc in arcs if arc.status != "finished"),
        finished=tuple(arc for arc in arcs if arc.status == "finished"),
        expected=tuple(expected_orders(dates, every_arc, by_project)),
        has_forecast=bool(problem.plant.forecast),
        proposed_forecast=proposed_forecast(problem.plant),
        moved=schedule.moved,
        workforce=allocation.workforce,
        staffing=allocation.staffing,
        trades=tuple(_trades(problem)),
        load=loads.by_period(),
        overloads=loads.overloads(),
        peaks=loads.peaks(),
        purchasing=drawn,
        purchase_orders=purchase_orders(problem, drawn),
        supply=supplies(problem),
        choices=schedule.choices,
        firm_dates=schedule.firm_dates,
        spaces=occupancy(problem, solution),
        rates=_rates(problem.plant),
        projection=projection,
        economics=worth.model_copy(update={"by_project": of_booked}),
        risk=assess(problem, schedule, allocation),
        explanations=schedule.explanations,
        warnings=(),
    )
    return plan.model_copy(update={"warnings": tuple(warnings(problem, plan))})


def _rates(plant: Plant) -> Rates:
    skills = sorted(plant.skills, key=lambda skill: skill.id)
    materials = sorted(plant.materials, key=lambda material: material.id)
    return Rates(
        wages={skill.id: skill.wage for skill in skills},
        overtime_wages={skill.id: skill.shifts[0].overtime_wage for skill in skills},
        agency_wages={each.id: each.agency_wage or 0 for each in skills if each.agency_people},
        unit_costs={material.id: material.unit_cost for material in materials},
    )


def _trades(problem: Problem) -> Iterator[Trade]:
    for skill in problem.shops.skills:
        if skill.workdays or skill.hours_per_shift or skill.absences or skill.agency_people:
            shift, _, absent = problem.shops.presence[skill.id]
            days = np.flatnonzero(np.diff(absent, prepend=0)).tolist()
            yield Trade(
                skill=skill.id,
                workdays=tuple(day for day in WEEKDAYS if day in skill.workdays),
                hours_per_shift=shift,
                absent=tuple(Leave(date=problem.timeline.dates[n], people=absent[n]) for n in days),
                max_agency=skill.agency_people,
            )


def _calendar(calendar: Calendar) -> WorkCalendar:
    return WorkCalendar(
        workdays=tuple(day for day in WEEKDAYS if day in calendar.workdays),
        holidays=tuple(sorted(set(calendar.holidays))),
        extra_workdays=tuple(sorted(set(calendar.extra_workdays))),
        hours_per_shift=calendar.hours_per_shift,
    )


def _period(timeline: Timeline, number: int) -> Period:
    return Period(
        period=number + 1,
        start=timeline.dates[timeline.bounds[number]],
        end=timeline.dates[timeline.bounds[number + 1] - 1],
        working_days=int(timeline.lengths[number]),
        of_interest=number < timeline.periods_of_interest,
    )
