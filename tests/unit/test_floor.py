"""Small plants with known answers, each for a kind of case that planners report of other tools.

Today is 1 March 2027 in all of them.
"""

import json
from datetime import date
from functools import cache
from pathlib import Path

import pytest

import arcload
from harness.rules import broken_rules

FOLDER = Path("tests/fixtures/floor")
PLANTS = sorted(path.stem for path in FOLDER.glob("*.json") if path.stem != "proposal")
MOVES = 40_000

SHIPS = {
    "one-welder": {"J1": "03-05", "J2": "03-12", "J3": "03-19", "J4": "03-26"},
    "one-mill": {"A": "03-12"},
    "breakdown": {"Ring": "05-18"},
    "on-hold": {"Tank": "05-18"},
    "service-days": {"Ring": "05-12"},
    "out-of-sequence": {"Tank": "04-13"},
    "too-big-a-crew": {"Tank": "03-12"},
    "priority": {"Navy": "03-12", "Stock": "03-19"},
    "parked": {"Old": "03-12"},
    "one-slip": {"Tug": "03-30", "Barge": "04-29"},
    "pinned": {"A": "03-26", "B": "03-12"},
    "subcontract-pays": {"A": "03-12", "B": "03-12"},
    "subcontract-too-dear": {"A": "03-12", "B": "03-26"},
    "lead-time": {"A": "04-16"},
    "cure-over-holidays": {"Slab": "03-12"},
    "signed-hire": {"A": "04-07"},
}


def works(name):
    return arcload.read_plant(FOLDER / f"{name}.json")


@cache
def planned(name, method="best"):
    return arcload.plan(works(name), method=method, moves=MOVES)


def quoted(name):
    proposal = arcload.read_proposal(FOLDER / "proposal.json", works(name))
    return arcload.quote(works(name), proposal, moves=MOVES)


def row_of(name, **fields):
    rows = planned(name).arcs
    (row,) = (row for row in rows if fields.items() <= dict(row).items())
    return row


def span(row):
    return f"{row.start:%m-%d}", f"{row.finish:%m-%d}"


@pytest.mark.parametrize("name", SHIPS)
def test_each_order_ships_on_its_known_date(name):
    assert {row.project: f"{row.finish:%m-%d}" for row in planned(name).projects} == SHIPS[name]


@pytest.mark.parametrize("method", ["forward", "logic-1", "logic-2", "best"])
@pytest.mark.parametrize("name", PLANTS)
def test_each_method_keeps_every_rule(name, method):
    assert broken_rules(works(name), planned(name, method)) == []


def test_a_quote_waits_until_the_one_mill_is_free():
    assert quoted("one-mill").due == date(2027, 3, 26)


def test_the_rest_of_a_running_arc_waits_for_its_broken_mill():
    assert span(row_of("breakdown", status="running")) == ("05-03", "05-14")


def test_an_arc_on_hold_resumes_on_its_date():
    assert row_of("on-hold", status="running").start == date(2027, 5, 3)


def test_a_long_arc_pauses_on_service_days():
    assert sum(len(row.pauses) for row in planned("service-days").arcs) == 3


def test_work_that_is_too_big_takes_longer_and_the_plan_says_so():
    plan = planned("too-big-a-crew")
    assert [row.days for row in plan.arcs] == [10]
    assert "is lengthened from 5 to 10 days" in plan.warnings[0]


def test_without_the_policy_an_order_is_parked_at_the_horizon_under_a_warning():
    document = json.loads((FOLDER / "parked.json").read_text()) | {"policy": None}
    plan = arcload.plan(arcload.parse_plant(document), moves=MOVES)
    assert plan.projects[0].finish == plan.periods[-1].end
    assert plan.warnings[0].startswith("Old has been put off until the end of the plan")


def test_a_slip_is_held_through_the_survey():
    bookings = planned("one-slip").spaces[0].bookings
    assert [span(row) for row in bookings] == [("03-01", "03-30"), ("03-31", "04-29")]


def test_a_launch_is_reported_as_late_against_its_own_date():
    launch = row_of("launch-date", arc="launch")
    assert (launch.finish, launch.days_late) == (date(2027, 4, 9), 16)
    assert "9 Apr 2027, 16 days late" in planned("launch-date").warnings[0]


def test_a_stage_that_brings_in_more_than_it_costs_is_done_first():
    assert row_of("stage-payment", arc="keel").finish == date(2027, 3, 12)
    assert round(planned("stage-payment").economics.income) == 98_768


def test_a_subcontract_that_pays_is_a_choice_with_its_date_its_cost_and_the_days_saved():
    (choice,) = planned("subcontract-pays").choices
    assert choice.model_dump() == {
        "project": "B",
        "arc": "bore",
        "way": "subcontract",
        "decide_by": date(2027, 3, 1),
        "cost": 6_000,
        "days_saved": 14,
    }


def test_a_subcontract_that_is_too_dear_is_no_choice():
    assert planned("subcontract-too-dear").choices == ()


def test_a_part_with_a_lead_time_is_ordered_today():
    (order,) = planned("lead-time").purchase_orders
    assert (order.quantity, order.order_by, order.date) == (2, date(2027, 3, 1), date(2027, 4, 12))


def test_concrete_cures_over_holidays():
    cure = row_of("cure-over-holidays", status="wait")
    assert (cure.start, cure.days) == (date(2027, 3, 5), 7)
    assert planned("cure-over-holidays").arcs[-1].start == date(2027, 3, 12)


def test_a_signed_hire_comes_on_the_agreed_date_and_is_not_hired_again():
    march, april, *_ = planned("signed-hire").workforce
    assert (march.headcount, april.headcount, april.agreed, april.hired) == (1, 2, 1, 0)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-arcs", "Forgotten has no tasks"),
        ("finished-in-the-future", "finished on 28 May 2027"),
        ("long-overrun", "Report its remaining days"),
    ],
)
def test_doubtful_input_is_the_first_warning(name, words):
    assert words in planned(name).warnings[0]


def test_an_order_that_passes_the_horizon_is_unplaced_with_the_date_that_it_needs():
    (row,) = planned("past-the-horizon").unplaced
    assert row.project == "Long"
    assert "cannot finish before 2028-01-28" in row.reason


def test_no_date_is_quoted_while_an_unplaced_order_needs_the_same_mill():
    quote = quoted("past-the-horizon")
    assert quote.due is None
    assert "Long" in quote.reason
