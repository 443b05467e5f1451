"""Small plants with known answers: short days, people's calendars, contracts and float.

Today is 1 March 2027 in all of them.
"""

from datetime import date
from functools import cache
from pathlib import Path

import pytest

import arcload
from arcload.presentation.text.decisions import decisions
from harness.rules import broken_rules

FOLDER = Path("tests/fixtures/future")

SHIPS = {
    "one-station-shut-for-a-day": {"A": "04-26"},
    "one-away-for-a-fortnight": {"A": "03-19"},
    "two-jobs-one-away": {"A": "04-23", "B": "04-26"},
    "a-light-job-is-not-slowed": {"A": "03-12"},
    "short-season": {"A": "03-16"},
    "half-fridays": {"A": "03-12"},
    "four-day-week": {"A": "03-16", "B": "03-12"},
    "agency-pays": {"A": "03-12", "B": "03-12"},
    "agency-too-dear": {"A": "03-12", "B": "03-26"},
    "capped-penalty": {"Old": "03-26", "New": "03-12"},
    "days-of-grace": {"A": "03-26", "B": "03-12"},
    "link-across-orders": {"Batch": "03-05", "B": "03-12"},
    "order-on-hold": {"Live": "03-05"},
    "rework-behind-a-finished-step": {"A": "03-03", "B": "03-10"},
    "a-firm-date-has-its-cost": {"Navy": "03-26", "Stock": "03-12"},
    "tender": {"Firm": "03-12"},
    "float": {"A": "03-16"},
}


def works(name):
    return arcload.read_plant(FOLDER / f"{name}.json")


@cache
def planned(name, method="best"):
    return arcload.plan(works(name), method=method, moves=40_000)


def shares(row):
    return {f"{day.date:%m-%d}": day.share for day in row.pace}


each_plant = pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.json")))


@each_plant
def test_each_order_ships_on_its_known_day(name):
    assert {row.project: f"{row.finish:%m-%d}" for row in planned(name).projects} == SHIPS[name]


@each_plant
@pytest.mark.parametrize("method", ["logic-2", "best"])
def test_the_papers_method_and_the_search_keep_every_rule(name, method):
    assert broken_rules(works(name), planned(name, method)) == []


def test_half_a_day_that_is_lost_is_made_up_on_a_last_half_day():
    plan = planned("one-station-shut-for-a-day")
    assert shares(plan.arcs[0]) == {"04-16": 0.5, "04-26": 0.5}
    assert arcload.explain(plan, "A")[0].text == (
        "weld takes 1 working day longer, "
        "because welder in Bay has fewer hours than usual on 16 Apr 2027."
    )


def test_an_arc_that_fits_at_its_full_rate_is_not_slowed():
    assert planned("a-light-job-is-not-slowed").arcs[0].pace == ()


def test_a_day_outside_a_skills_week_is_a_pause_and_is_not_paid():
    plan = planned("four-day-week")
    assert shares(plan.arcs[0]) == {"03-05": 0, "03-12": 0}
    assert plan.arcs[0].pauses == (date(2027, 3, 5), date(2027, 3, 12))
    assert plan.economics.labor == pytest.approx(176 * 8 * 30)


def test_absent_people_are_paid():
    assert planned("one-away-for-a-fortnight").economics.labor == pytest.approx(220 * 16 * 30)


def test_agency_hours_are_bought_only_where_they_cost_less_than_the_lateness():
    assert planned("agency-pays").economics.by_kind.agency == pytest.approx(80 * 50)
    assert planned("agency-too-dear").economics.by_kind.agency == 0


def test_agency_work_is_among_the_decisions():
    (decision,) = decisions(planned("agency-pays"))
    assert (decision.action, decision.detail) == ("Book agency workers (welder)", ": 80 hours")


def test_a_penalty_stops_at_its_cap_and_the_planner_is_told_that_nothing_hurries_the_order():
    plan = planned("capped-penalty")
    assert plan.economics.by_kind.penalties == pytest.approx(10_000)
    assert "Old is at its cap of 10,000, so further delay costs nothing" in plan.warnings[0]


def test_days_of_grace_cost_nothing_and_still_count_as_late():
    plan = planned("days-of-grace")
    assert (plan.economics.by_kind.penalties, plan.projects[0].days_late) == (0, 14)


def test_an_order_on_hold_is_listed_and_is_out_of_the_merit():
    plan = planned("order-on-hold")
    assert ([row.project for row in plan.on_hold], plan.unplaced) == (["Held"], ())
    assert plan.economics.income == pytest.approx(100_000)


def test_a_firm_date_is_warned_of_with_what_it_costs_and_how_to_soften_it():
    (warning,) = planned("a-firm-date-has-its-cost").warnings
    assert "costs Navy 70,000 in penalties" in warning
    assert "give it a late penalty" in warning


def test_a_wait_for_another_order_is_explained_by_that_order():
    assert [reason.text for reason in arcload.explain(planned("link-across-orders"), "B")] == [
        "weld waits for bore of Batch, which ends on 5 Mar 2027."
    ]


def test_a_tender_is_in_no_work_list():
    plan = planned("tender")
    assert {row.project for row in plan.arcs} == {"Firm"}
    assert [row.project for row in plan.expected] == ["Bid"]


def test_float_is_the_working_days_to_the_latest_finish():
    rows = {row.arc: row for row in planned("float").arcs}
    figures = {name: (row.float_days, row.is_critical) for name, row in rows.items()}
    assert figures == {"frame": (0, True), "shaft": (6, False), "join": (0, True)}
    shaft = rows["shaft"]
    assert (shaft.latest_start, shaft.latest_finish) == (date(2027, 3, 9), date(2027, 3, 12))


def test_float_is_negative_in_a_late_order_and_in_what_it_waits_for():
    assert [row.float_days for row in planned("link-across-orders").arcs] == [-5, -5]
    assert planned("one-away-for-a-fortnight").arcs[0].float_days == -5
