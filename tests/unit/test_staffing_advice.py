"""When a hire or a layoff must be decided, and what it rests on."""

from collections import Counter
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from arcload.presentation.text.staff import grounds
from tests.plants import arc, on, project, random_plant
from tests.unit.test_expected import MODEL, bid, planned, works

IN_APRIL = {"earliest_start": "2027-04-01"}


def changes(plan):
    return [row for row in plan.workforce if row.hired or row.laid_off]


def rush(name, people, **terms):
    task = arc("weld", 20, welder=160 * people, **IN_APRIL)
    return project(name, task, due=114, income=10**5, late_penalty_per_day=5_000, **terms)


@pytest.mark.parametrize(
    ("terms", "last_day"),
    [
        ({"lead_periods": 0}, date(2027, 4, 1)),
        ({"lead_periods": 1}, date(2027, 3, 31)),
        ({"lead_periods": 2}, date(2027, 2, 26)),
        ({"lead_periods": 9, "notice_days": 30}, date(2027, 3, 2)),
    ],
)
def test_a_hire_is_to_be_decided_on_the_last_day_on_which_it_can_still_be_made(terms, last_day):
    hire, _ = changes(planned(works(rush("p", 3), skill=terms)))
    assert (hire.period, hire.hired, hire.decide_by) == (4, 2, last_day)
    today = (last_day - date.fromisoformat(on(0))).days
    for start, is_in_time in ((today, True), (today + 3, False)):
        plan = planned(works(rush("p", 3), skill=terms, start=start))
        in_april = (row for row in changes(plan) if plan.periods[row.period - 1].start.month == 4)
        assert any(row.decide_by == last_day for row in in_april) == is_in_time


@given(st.integers(0, 10**6))
def test_no_skill_has_two_changes_to_decide_on_one_day(seed):
    plan = arcload.plan(random_plant(seed), method="logic-2")
    days = Counter((row.skill, row.decide_by) for row in changes(plan))
    assert max(days.values(), default=1) == 1


def test_a_hire_says_which_work_it_is_for():
    def why(*projects, **parts):
        plan = planned(works(*projects, **parts))
        return grounds(plan, changes(plan)[0])

    assert why(rush("p", 2)) == "needed for booked work"
    assert why(rush("p", 1), rush("Dock crane", 2, chance=0.5)) == "only if Dock crane is won"
    assert why(rush("p", 2), rush("Dock crane", 2, chance=0.5)) == (
        "1 needed for booked work, and the rest only if Dock crane is won"
    )
    assert why(MODEL, forecast=[{"orders_per_year": 80}]) == "only for forecast orders"


@pytest.mark.parametrize(
    ("decided", "remark"), [(21, ""), (28, ", which you will not know by then")]
)
def test_a_layoff_names_the_tender_that_would_make_it_needless(decided, remark):
    tender = bid(arc("weld", 200, welder=3_200), chance=0.5, signed_on=on(decided), due=310)
    plan = planned(works(tender, skill={"headcount": 2, "layoff_cost": 500, "hire_cost": 500}))
    assert grounds(plan, changes(plan)[0]) == f"unless bid is won{remark}"
