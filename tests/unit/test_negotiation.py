from datetime import date, timedelta
from math import exp

import pytest

import arcload
from arcload.model.words import day, within
from arcload.presentation.text import quotes
from arcload.studies.offers import Offers
from harness import arrivals
from harness.generate import fabrication_plant
from tests.plants import arc, crew, on, plant, project


@pytest.fixture(params=["logic-2", "best"])
def quote(request):
    def make(works, *arcs, first=0, last=25, **terms):
        proposal = {
            "id": "new",
            "earliest_due": on(first),
            "latest_due": on(last),
            "arcs": list(arcs),
            **terms,
        }
        return arcload.quote(
            works, arcload.parse_proposal(proposal), method=request.param, effort=1
        )

    return make


def falling(income, per_day):
    return [{"date": on(0), "income": income}, {"date": on(100), "income": income - 100 * per_day}]


def test_a_falling_price_is_quoted_for_the_first_day_that_the_press_allows(quote):
    booked = plant(project("old", arc("a", 7, press=56), due=8, priority=1), period="day", days=70)
    answer = quote(booked, arc("b", 4, press=32), last=60, income_by_due=falling(1000, 10))
    # The press is booked through working day 7, and working day 11 is the third Monday.
    assert (answer.due.isoformat(), answer.gain, answer.advice) == (
        on(14),
        pytest.approx(860),
        "accept",
    )
    assert [option.due.isoformat() for option in answer.options] == [on(n) for n in range(14, 61)]
    assert answer.gain == answer.plan.economics.merit - answer.baseline.economics.merit


def test_a_later_date_wins_where_it_spares_a_hiring(quote):
    booked = plant(
        project("old", arc("a", 10, welder=80), due=11),
        days=42,
        **crew(lead_periods=0, hire_cost=900),
    )
    answer = quote(booked, arc("b", 5, welder=40), first=4, last=35, income_by_due=falling(2000, 5))
    assert (answer.due.isoformat(), answer.gain) == (on(18), pytest.approx(2000 - 18 * 5))


def test_the_earliest_of_equal_dates_is_quoted(quote):
    assert quote(plant(), arc("b", 3), income=10).due.isoformat() == on(2)


def test_a_quote_names_the_projects_that_it_pushes(quote):
    booked = plant(
        project("old", arc("a", 2, press=16), due=1, late_penalty_per_day=10), period="day"
    )
    answer = quote(booked, arc("b", 2, press=16), first=1, last=1, income=500, priority=1)
    assert [(row.project, row.days, row.extra_days_late) for row in answer.pushed] == [
        ("old", 2, 2)
    ]
    assert (answer.gain, answer.break_even_price) == pytest.approx((480, 20))


def test_an_order_that_costs_more_than_it_earns_is_declined(quote):
    works = plant(materials=[{"id": "gold", "unit_cost": 700}])
    answer = quote(works, arc("b", 1, materials={"gold": 1}), income=500)
    assert (answer.advice, answer.gain, answer.break_even_price) == (
        "decline",
        pytest.approx(-200),
        pytest.approx(700),
    )


def test_no_date_is_offered_that_costs_another_project_its_deadline(quote):
    booked = plant(project("old", arc("a", 7, press=56), due=8), period="day", days=70)
    answer = quote(booked, arc("b", 4, press=32), last=10, income=1e6)
    assert (answer.due, answer.options, answer.earliest_admissible_due.isoformat()) == (
        None,
        (),
        on(14),
    )


def test_a_deadline_that_was_already_lost_does_not_bar_the_order(quote):
    booked = plant(project("old", arc("a", 7), due=1))
    assert quote(booked, arc("b", 1), income=5).due.isoformat() == on(0)


def test_a_penalty_can_price_a_finish_after_the_due_date(quote):
    answer = quote(plant(), arc("b", 5), last=2, income=100, late_penalty_per_day=7)
    assert (answer.due.isoformat(), answer.finish.isoformat(), answer.gain) == (
        on(2),
        on(4),
        pytest.approx(86),
    )


def test_an_order_that_never_fits_gets_the_cause(quote):
    answer = quote(plant(), arc("b", 99), income=100)
    assert (answer.due, answer.earliest_admissible_due) == (None, None)
    assert "horizon" in answer.reason


def test_a_date_that_is_kept_beats_a_dearer_one_that_is_missed(quote):
    terms = {"income_by_due": falling(10_000, 50), "late_penalty_per_day": 1}
    answer = quote(plant(), arc("b", 5), **terms)
    assert (answer.due.isoformat(), answer.finish.isoformat()) == (on(4), on(4))


def test_an_offer_that_will_be_missed_says_so_first(quote):
    answer = quote(plant(), arc("b", 5), last=2, income=100, late_penalty_per_day=7)
    assert answer.reason.startswith("No date up to 6 Jan 2027 can be kept")


def test_no_date_is_offered_that_would_be_missed_by_more_than_the_policy_allows(quote):
    works = plant(policy={"max_days_late": 1})
    answer = quote(works, arc("b", 5), last=2, income=100, late_penalty_per_day=7)
    assert answer.due is None


@pytest.mark.parametrize(("resource", "has_date"), [("press", False), ("welder", True)])
def test_an_unplaced_order_bars_a_quote_only_if_they_share_a_resource(quote, resource, has_date):
    works = plant(project("long", arc("a", 99, press=8)), **crew())
    answer = quote(works, arc("b", 1, **{resource: 8}), income=100)
    assert (answer.due is not None) == has_date
    assert "1 order that did not fit" in answer.warnings[0]


def test_no_date_is_offered_that_costs_another_order_its_pin(quote):
    works = plant(project("old", arc("a", 3, press=24, start_on=on(0))), period="day")
    answer = quote(works, arc("b", 1, press=8), income_by_due=falling(1000, 10), priority=1)
    assert answer.due.isoformat() == on(3)


def test_a_quote_counts_its_stage_payments_at_the_price_of_its_date(quote):
    works = plant(discount={"incoming": 0.365})
    stages = [{"share": 0.3, "arc": "a"}, {"share": 0.2, "date": on(1)}]
    rising = [{"date": on(0), "income": 1000}, {"date": on(25), "income": 2000}]
    answer = quote(works, arc("a", 3), arc("b", 1, "a"), income_by_due=rising, payments=stages)
    assert (answer.due.isoformat(), answer.price) == (on(25), 2000)
    assert answer.gain == pytest.approx(600 * exp(-0.002) + 400 * exp(-0.001) + 1000 * exp(-0.025))
    assert answer.break_even_price == pytest.approx(0, abs=1e-6)
    gains = {option.due.isoformat(): option.gain for option in answer.options}
    assert gains[on(10)] == pytest.approx(420 * exp(-0.002) + 280 * exp(-0.001) + 700 * exp(-0.010))


def test_the_first_sure_date_is_given_with_its_gain(quote):
    answer = quote(plant(days=70), arc("b", 10), last=60, income_by_due=falling(1000, 10))
    chances = {option.due: option.chance for option in answer.options}
    assert answer.sure_due == min(due for due, chance in chances.items() if chance >= 0.8)
    assert answer.sure_due > answer.due
    assert answer.sure_gain == pytest.approx(1000 - 10 * (answer.sure_due - answer.plan.today).days)
    assert quotes.headline(answer).startswith(f"new can be promised for {day(answer.sure_due)}")


def test_hours_that_are_paid_anyway_put_the_break_even_price_below_the_full_cost(quote):
    works = plant(materials=[{"id": "gold", "unit_cost": 700}], **crew())
    answer = quote(works, arc("b", 2, welder=16, materials={"gold": 1}, cost=50), income=5_000)
    assert (answer.full_cost, answer.break_even_price) == pytest.approx((160 + 700 + 50, 750))
    assert "160 of its work is done by people who are paid anyway" in quotes.break_even(answer)


def test_a_penalty_on_another_order_puts_the_break_even_price_above_the_full_cost(quote):
    old = project("old", arc("a", 2, press=16), due=1, late_penalty_per_day=10)
    terms = {"first": 1, "last": 1, "income": 500, "priority": 1}
    answer = quote(plant(old, period="day"), arc("b", 2, press=16), **terms)
    assert "it takes about 20 from other orders" in quotes.break_even(answer)


@pytest.mark.parametrize(
    ("amount", "error", "shown"),
    [(123_456, 2_400, 123_000), (123_456, 30_000, 120_000), (7.5, 0, 7.5)],
)
def test_a_figure_is_rounded_at_the_first_digit_of_its_error(amount, error, shown):
    assert within(amount, error) == shown


@pytest.mark.parametrize(("noise", "is_sure"), [(0, False), (15, True)])
def test_among_gains_that_differ_by_noise_the_earliest_sure_date_is_the_best(noise, is_sure):
    works = plant(days=70)
    terms = {"earliest_due": on(0), "latest_due": on(60), "income_by_due": falling(1000, 1)}
    proposal = arcload.parse_proposal({"id": "new", "arcs": [arc("b", 10)], **terms})
    offers = Offers(works, proposal, arcload.plan(works), searches=True)
    plan = arcload.plan(offers.plant_at(proposal.latest_due))
    offers.add([], [plan])
    offers.noise = noise
    assert offers.best().due == (plan.risk_of("new").p80 if is_sure else plan.projects[0].finish)


def test_failed_trials_do_not_make_a_ruinous_date_count_as_equal():
    works = plant(days=70)
    terms = {"earliest_due": on(0), "latest_due": on(60), "income_by_due": falling(1000, 9)}
    proposal = arcload.parse_proposal({"id": "new", "arcs": [arc("b", 10)], **terms})
    offers = Offers(works, proposal, arcload.plan(works), searches=True)
    offers.add([], [arcload.plan(offers.plant_at(proposal.latest_due))])
    offers.noise = 5_000
    assert offers.best().gain >= max(option.gain for option in offers.options) - 0.02 * 1000


@pytest.fixture(scope="module")
def hastily_planned():
    """Any search would find a better plan than this one, with or without a further order."""
    works = arcload.parse_plant(fabrication_plant(4, 15))
    return works, arcload.plan(works, moves=500)


def test_an_order_that_needs_nothing_moves_nothing_in_the_plan_in_force(hastily_planned):
    works, in_force = hastily_planned
    terms = {"earliest_due": "2027-03-01", "latest_due": "2027-03-05", "income": 100}
    token = arcload.parse_proposal({"id": "token", "arcs": [arc("a", 1)], **terms})
    answer = arcload.quote(works, token, moves=100_000, previous=in_force)
    assert arcload.plan(works, moves=100_000).economics.merit > in_force.economics.merit + 10_000
    assert answer.baseline.arcs == in_force.arcs
    assert (answer.plan.moved, answer.pushed) == ((), ())
    assert 95 < answer.gain <= 100


def test_a_quote_says_so_if_the_plan_in_force_is_out_of_date():
    before, after = (
        plant(project("old", arc("a", days, press=8 * days), due=20, early_bonus_per_day=1))
        for days in (2, 4)
    )
    terms = {"earliest_due": on(0), "latest_due": on(9), "arcs": [arc("b", 1)]}
    proposal = arcload.parse_proposal({"id": "new", **terms})
    answer = arcload.quote(after, proposal, moves=1_000, previous=arcload.plan(before))
    assert "different ship dates for 1 order" in answer.warnings[0]


def test_a_quote_by_day_hires_the_crew_that_a_fresh_plan_would():
    """Nobody can be hired one at a time for tasks that each take a dozen people."""
    stream = arrivals.stream(3)
    *booked, order = stream.orders[:6]
    del order["signed_on"]
    due = date.fromisoformat(order.pop("due"))
    works = arcload.parse_plant(stream.plant | {"projects": booked})
    window = {"earliest_due": str(due), "latest_due": str(due + timedelta(60))}
    proposal = arcload.parse_proposal(order | window)
    answer = arcload.quote(works, proposal, effort=3, previous=arcload.plan(works, effort=1))
    with_it = stream.plant | {"projects": [*booked, order | {"due": str(answer.due)}]}
    afresh = arcload.plan(arcload.parse_plant(with_it), effort=1)
    assert answer.plan.economics.merit > afresh.economics.merit - 0.02 * order["income"]
