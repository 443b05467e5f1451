import pytest

import arcload
from arcload.pipeline.staffing import allocate_labor
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from tests.plants import arc, crew, on, plant, project, random_plant


def weekly(*hours_per_day):
    return [
        {
            "shop": "shop",
            "resource": "welder",
            "from": on(7 * week),
            "to": on(7 * week + 4),
            "hours_per_day": hours,
        }
        for week, hours in enumerate(hours_per_day)
    ]


def staffed(*hours_per_day, calendar=None, **terms):
    return arcload.plan(
        plant(
            days=7 * len(hours_per_day),
            calendar=calendar,
            commitments=weekly(*hours_per_day),
            **crew(**terms),
        )
    )


def headcounts(plan):
    return [row.headcount for row in plan.workforce]


def test_the_textbook_workforce_costs_11600():
    plan = staffed(
        160,
        128,
        200,
        stations=40,
        headcount=0,
        wage=3.5,
        hire_cost=100,
        layoff_cost=50,
        lead_periods=0,
    )
    assert headcounts(plan) == [20, 20, 25]
    assert (plan.economics.labor, plan.projection.labor_cost) == pytest.approx((11_600, 11_600))


def test_overtime_covers_a_peak_too_small_to_hire_for():
    plan = staffed(8, 10, 8, max_overtime_hours=2, hire_cost=500)
    assert headcounts(plan) == [1, 1, 1]
    assert plan.economics.by_kind.overtime == pytest.approx(10 * 15)


def test_overtime_is_not_bought_from_people_who_are_not_employed():
    assert headcounts(staffed(8, 11, max_overtime_hours=2, hire_cost=5000)) == [1, 2]


def test_a_second_shift_opens_when_the_stations_are_full():
    plan = staffed(24, stations=2, shifts=2, headcount=3, second_shift_wage=12)
    assert [(row.first_shift, row.second_shift) for row in plan.staffing] == [pytest.approx((2, 1))]
    assert plan.economics.labor == pytest.approx(40 * (10 + 10 + 12))


def test_nobody_is_laid_off_unless_a_layoff_cost_is_given():
    assert headcounts(staffed(8, 8, 8, headcount=3)) == [3, 3, 3]
    assert headcounts(staffed(8, 8, 8, headcount=3, layoff_cost=0)) == [3, 1, 1]


def test_the_headcount_is_todays_during_the_lead_periods():
    assert headcounts(staffed(0, 0, 0, headcount=2, layoff_cost=1, lead_periods=2)) == [2, 2, 0]


def test_final_conditions_hold_from_the_last_period_of_interest():
    assert headcounts(staffed(8, 8, 8, 8, final_min=3, calendar={"periods_of_interest": 3})) == [
        1,
        1,
        3,
        3,
    ]


def test_only_layoffs_at_the_end_of_the_order_book_are_marked_so():
    plan = staffed(16, 16, 16, 0, headcount=5, layoff_cost=1)
    assert [(row.laid_off, row.if_no_new_orders) for row in plan.workforce if row.laid_off] == [
        (3, False),
        (2, True),
    ]


def test_the_projection_spreads_work_over_its_float_with_fractional_people():
    plan = arcload.plan(
        plant(
            project("p", arc("a", 5, welder=80)), **crew(headcount=0, hire_cost=100, lead_periods=0)
        )
    )
    assert plan.projection.workforce[0].headcount == pytest.approx([0.5] * 4)
    assert plan.projection.labor_cost == pytest.approx(800 + 50)


def test_the_projection_names_a_project_too_long_for_its_date():
    projection = arcload.plan(plant(project("p", arc("a", 7), due=4))).projection
    assert projection.labor_cost is None
    assert [(row.project, row.earliest_finish.isoformat()) for row in projection.too_long] == [
        ("p", on(8))
    ]


@pytest.mark.parametrize("resource", ["press", "welder"])
def test_the_projection_names_the_hours_short_and_planning_goes_on(resource):
    arcs = (arc(name, 5, **{resource: 30}) for name in "abc")
    plan = arcload.plan(plant(project("p", *arcs, due=11), **crew(stations=1)))
    assert plan.projection.labor_cost is None
    short = [(row.shop, row.resource, row.period, row.hours) for row in plan.projection.shortfalls]
    assert short == [("shop", resource, 2, pytest.approx(10))]
    assert plan.projects[0].days_late > 0


def test_a_shop_that_is_exactly_full_can_be_staffed():
    problem = Problem(random_plant(838, projects=8, arcs=3, days=90))
    solution = Solution.empty(problem.network)
    starts = [0, 8, 19, 23, 18, 3, 0, 14, 16, 19, 19, 2, 13, 17, 18, 9, 13, 4, 8]
    solution.start[:] = 0
    solution.start[problem.network.arcs.is_planned] = starts
    allocation = allocate_labor(problem, problem.schedule("best", solution, {}))
    (crew,) = (
        row
        for row in allocation.staffing
        if (row.skill, row.shop, row.period) == ("welder", "north", 1)
    )
    assert (crew.first_shift, crew.second_shift, crew.second_overtime_hours) == pytest.approx(
        (1, 1, 4)
    )
