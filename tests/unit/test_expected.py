"""Tenders and the forecast in a plan. Day 0 is Monday 4 January 2027."""

import random
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcload
from arcload.explanations.chains import explain
from arcload.model.outline import Outline
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.pipeline.steps import make_plan
from arcload.presentation.text import sales
from arcload.presentation.text.since import expected_change
from arcload.problem.average import with_averages
from harness.rules import broken_rules
from tests.plants import arc, crew, document, on, plant, project, random_document
from tests.yards import yard_document

METHODS = ["forward", "logic-1", "logic-2", "best"]
FIRM = project("firm", arc("bore", 10, press=80), due=11, income=100_000, late_penalty_per_day=50)
MODEL = project("model", arc("weld", 10, welder=80), due=40, income=10_000, late_penalty_per_day=20)


def works(*projects, days=362, start=0, **parts):
    calendar = {"leveling": "day", "start": on(start)}
    parts = crew(**parts.pop("skill", {})) | parts
    return arcload.parse_plant(
        document(*projects, days=days, period="month", calendar=calendar, **parts)
    )


def planned(plant, method="best", **more):
    plan = arcload.plan(plant, method=method, moves=30_000, **more)
    assert broken_rules(plant, plan) == []
    return plan


def bid(*arcs, chance=0.5, **terms):
    return project("bid", *arcs, chance=chance, **{"income": 10_000, **terms})


def stand_ins(plan):
    return [row for row in plan.expected if row.kind == "forecast"]


@pytest.mark.parametrize("method", METHODS)
def test_a_tenders_date_is_no_deadline_and_its_work_is_in_no_list(method):
    plan = planned(works(FIRM, bid(arc("bore", 10, press=80), chance=0.3, due=11)), method)
    assert [(row.project, str(row.finish)) for row in plan.projects] == [("firm", on(11))]
    assert {row.project for row in plan.arcs} == {"firm"}
    assert [(row.project, row.kind) for row in plan.expected] == [("bid", "tender")]
    assert not plan.unplaced


def test_a_tender_counts_by_its_chance_and_is_shown_apart():
    tender = bid(arc("bore", 5, press=40, cost=1_000), chance=0.25, signed_on=on(28), due=60)
    plan = planned(works(FIRM, tender))
    (press,) = (row for row in plan.load if row.resource == "press")
    assert (sum(press.hours), sum(press.tender_hours)) == pytest.approx((90, 10))
    money = plan.economics
    assert (money.expected.income, money.expected.materials) == pytest.approx((2_500, 250))
    assert (money.booked.income, money.income) == pytest.approx((100_000, 102_500))
    assert [row.project for row in money.by_project] == ["firm"]
    assert "expected from 1 tender" in sales.worth(plan)


def test_a_change_in_worth_says_how_much_of_it_is_expected_work():
    def with_chance(chance):
        tender = bid(arc("bore", 5, press=8), chance=chance, due=60)
        return planned(works(FIRM, tender, skill={"wage": 0}))

    kept = Outline.model_validate(with_chance(0.3).model_dump())
    assert expected_change(kept, with_chance(0.5)) == pytest.approx(0.2 * 10_000)


def test_a_tender_takes_no_space_and_no_material_from_a_booked_order():
    needs = {"materials": {"steel": 5}, "holds": [{"space": "slip"}]}
    plant = works(
        project("hull", arc("a", 5, earliest_start=on(7), **needs), due=11),
        bid(arc("a", 20, **needs), chance=0.9, income=10**7, late_penalty_per_day=10**5),
        materials=[{"id": "steel", "lead_days": 30, "supply": [{"date": on(0), "quantity": 5}]}],
        spaces=[{"id": "slip"}],
    )
    plan = planned(plant)
    assert str(plan.projects[0].finish) == on(11)
    assert not plan.purchase_orders
    assert [row.project for row in plan.spaces[0].bookings] == ["hull"]


def test_an_order_that_makes_way_for_a_tender_is_told_so():
    rich = bid(arc("bore", 5, press=40), chance=0.9, due=4, late_penalty_per_day=10_000)
    plan = planned(works(FIRM, rich))
    assert plan.projects[0].days_late == 7
    assert any(
        "not booked yet. Without the tender bid" in row.text for row in explain(plan, "firm")
    )


def test_an_overdue_tender_is_warned_of():
    plan = planned(works(FIRM, bid(arc("a", 1), signed_on=on(-3))), "forward")
    assert any("The tender bid is overdue" in warning for warning in plan.warnings)


@pytest.mark.parametrize("rate", [{"income_per_year": 120_000}, {"orders_per_year": 12}])
def test_stand_ins_add_up_to_the_forecast_with_the_work_and_price_of_the_book(rate):
    line = {**rate, "from": "2027-02-01", "until": "2027-06-30", "wait_days": 7, "lead_days": 60}
    plan = planned(works(MODEL, forecast=[line]), "logic-2")
    orders = 12 * 150 / 365
    rows = stand_ins(plan)
    assert sum(row.price for row in rows) == pytest.approx(10_000 * orders)
    assert sum(a.hours.get("welder", 0) for a in plan.expected_arcs) == pytest.approx(80 * orders)
    for row in rows:
        assert date(2027, 2, 1) <= row.signed_on <= date(2027, 6, 30)
        assert row.due == row.signed_on + timedelta(60)
        assert row.arcs[0].start >= row.signed_on + timedelta(7)


def test_tenders_count_toward_the_forecast_by_their_chance():
    forecast = [{"income_per_year": 365_000, "from": "2027-02-01", "until": "2027-02-28"}]
    tender = bid(arc("a", 5, welder=40), income=40_000, signed_on="2027-02-10", due=90)
    plan = planned(works(MODEL, tender, forecast=forecast), "forward")
    assert sum(row.price for row in stand_ins(plan)) == pytest.approx(28_000 - 20_000)


def test_a_forecast_is_like_the_orders_that_it_names():
    plan = planned(
        works(MODEL, FIRM, forecast=[{"orders_per_year": 3, "like": ["firm"]}]), "forward"
    )
    assert {name for row in plan.expected_arcs for name in row.hours} == {"press"}


def test_the_wait_and_the_lead_time_are_learned_from_the_book():
    signed = project("p", arc("a", 5, press=8, earliest_start=on(10)), due=70, signed_on=on(-10))
    (first, *_) = stand_ins(planned(works(signed, forecast=[{"orders_per_year": 6}]), "forward"))
    assert (first.due - first.signed_on).days == 80
    assert (first.arcs[0].earliest_start - first.signed_on).days == 20


def test_stand_ins_keep_their_dates_lapse_when_their_day_passes_and_stay_inside_the_horizon():
    forecast = [{"orders_per_year": 12, "lead_days": 60}]
    now, later = (
        [
            row.signed_on
            for row in stand_ins(planned(works(MODEL, start=n, forecast=forecast), "forward"))
        ]
        for n in (0, 45)
    )
    assert later == [day for day in now if str(day) >= on(45)] != now
    assert str(now[-1] + timedelta(60)) <= on(361) < str(now[-1] + timedelta(60 + 17))


def test_a_plan_stands_when_a_stand_in_lapses():
    later = MODEL | {"arcs": [arc("weld", 10, welder=80, earliest_start=on(21))]}
    forecast = [{"orders_per_year": 12, "lead_days": 90}]
    first = planned(works(later, forecast=forecast))
    plan = planned(works(later, start=7, forecast=forecast), previous=first)
    assert len(plan.expected) == len(first.expected) - 1
    assert (plan.search.ended, plan.moved) == ("unchanged", ())


def test_a_plan_that_counts_on_an_empty_future_says_so_first_and_proposes_the_books_pace():
    book = [MODEL | {"id": f"p{n}", "due": on(73 * n)} for n in range(1, 5)]
    skill = {"headcount": 3, "layoff_cost": 100}
    plan = planned(works(*book, skill=skill))
    assert "expects no further orders" in plan.warnings[0]
    assert plan.proposed_forecast.income_per_year == 50_000  # One order in 73 days.
    going_on = planned(works(*book, skill=skill, forecast=[{"income_per_year": 50_000}]))
    assert not any("further orders" in warning for warning in going_on.warnings)


def test_a_forecast_keeps_the_people_whom_the_book_alone_would_lay_off():
    def in_june(**parts):
        plan = planned(works(MODEL, skill={"layoff_cost": 2_000, "hire_cost": 2_000}, **parts))
        return plan.workforce[5].headcount

    assert in_june() == 0
    assert in_june(forecast=[{"orders_per_year": 18}]) == 1


def test_a_booked_quote_needs_no_more_people_than_it_showed_though_the_average_order_changes():
    book = arcload.read_plant("examples/orders.csv").document()
    terms = {"wage": 35, "max_overtime_hours": 2, "hire_cost": 5_600, "layoff_cost": 8_400}
    book["skills"] = [skill | terms for skill in book["skills"]]
    book["shops"][0]["stations"] = {skill["id"]: 6 for skill in book["skills"]}
    book["calendar"]["end"] = on(361)
    book["forecast"] = [{"income_per_year": 1_000_000}]
    before = arcload.parse_plant(book)
    again = book["projects"][1] | {"id": "Second hopper", "due": on(116), "signed_on": on(0)}
    after = arcload.parse_plant(book | {"projects": [*book["projects"], again]})

    settings = Settings(moves=400_000)
    in_force = arcload.plan(before, moves=settings.moves)
    shown = arcload.plan(with_averages(after, before), moves=settings.moves, previous=in_force)
    schedule = shown.schedule
    request = ScheduleRequest(
        settings=settings, previous=in_force, keep=schedule, starts=(schedule,)
    )
    booked = make_plan(after, request)
    assert [row.start for row in booked.arcs] == [row.start for row in shown.arcs]
    assert booked.economics.labor < 1.02 * shown.economics.labor


def test_with_a_forecast_an_hour_has_a_price_and_a_quote_says_so():
    proposal = {"id": "new", "earliest_due": on(90), "latest_due": on(120), "income": 9_000}
    proposal = arcload.parse_proposal(proposal | {"arcs": [arc("weld", 20, welder=160)]})

    def gain(**parts):
        plant = works(MODEL, skill={"max_overtime_hours": 8}, **parts)
        return arcload.quote(plant, proposal, moves=60_000).gain

    assert gain() == pytest.approx(9_000)
    assert gain(forecast=[{"orders_per_year": 26}]) < 9_000 - 500


def test_a_plan_with_a_forecast_keeps_time_in_hand_unless_it_is_told_not_to():
    order = project("p", arc("a", 20, press=20, cost=500), due=90, income=10_000)
    order["late_penalty_per_day"] = 50
    parts = {"forecast": [{"orders_per_year": 1}], "discount": {"outgoing": 0.1}}
    careful, on_paper = (
        planned(works(order, policy={"no_reserves": flag}, **parts)) for flag in (False, True)
    )
    assert str(on_paper.projects[0].finish) == on(88)  # The Friday before it is due.
    assert on_paper.risk.projects[0].chance_on_time < 0.8 < careful.risk.projects[0].chance_on_time


def test_a_run_wins_or_loses_a_tender_whole():
    exact = [{"project": "old", "planned_days": 10, "actual_days": 10}] * 1_200
    after = project("p", arc("a", 5, press=20, earliest_start=on(21)), due=25)
    plant = works(after, bid(arc("a", 20, press=160), chance=0.3, due=25), history=exact)
    plan = planned(plant, "forward")
    assert str(plan.projects[0].finish) == on(25)
    assert plan.risk.projects[0].chance_on_time == pytest.approx(0.7, abs=0.05)


def test_unsold_capacity_is_what_booked_work_leaves_of_each_month():
    plan = planned(works(FIRM, bid(arc("a", 5, press=40), signed_on=on(28), due=39)), "forward")
    january, february, *_ = sales.months_by_resource(plan)["press in shop"]
    assert (january.capacity, january.unsold) == (160, 80)
    assert (february.unsold, february.tenders) == pytest.approx((160, 20))


def with_expected_work(plant, seed):
    rng = random.Random(seed)
    tenders = []
    for order in plant["projects"][:2]:
        progress = ("actual_start", "actual_finish", "remaining_days", "share_done", "resumes_on")
        arcs = [{k: v for k, v in each.items() if k not in progress} for each in order["arcs"]]
        chance = rng.choice([0, 0.3, 0.9])
        tenders.append(order | {"id": f"bid {order['id']}", "chance": chance, "arcs": arcs})
    forecast = [{"orders_per_year": rng.choice([5, 40, 400]), "lead_days": rng.choice([None, 9])}]
    return plant | {"projects": plant["projects"] + tenders, "forecast": forecast}


@pytest.mark.parametrize("draw", [random_document, yard_document], ids=["paper", "floor"])
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), method=st.sampled_from(METHODS))
def test_expected_work_keeps_every_rule_and_costs_no_order_its_place_or_its_deadline(
    draw, seed, method
):
    plain = draw(seed)
    plant = arcload.parse_plant(with_expected_work(plain, seed))
    plan = arcload.plan(plant, method=method, moves=20_000)
    assert broken_rules(plant, plan) == []
    alone = arcload.plan(arcload.parse_plant(plain), method=method, moves=20_000)
    assert plan.unplaced == alone.unplaced or method == "best"
    assert len(plan.unplaced) <= len(alone.unplaced)
    if not any(row.days_past_deadline for row in (*alone.projects, *alone.arcs)):
        assert not any(row.days_past_deadline for row in (*plan.projects, *plan.arcs))
    assert plan.economics.merit == pytest.approx(
        plan.economics.booked.merit + plan.economics.expected.merit
    )


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_runs_with_expected_work_end_though_spaces_are_short(seed):
    plain = yard_document(seed) | {"policy": {"stretch": 2, "confidence": 0.8}}
    plan = arcload.plan(arcload.parse_plant(with_expected_work(plain, seed)), moves=5_000)
    assert all(row.p50 <= row.p80 <= row.p95 for row in plan.risk.projects)


def test_a_worth_that_is_mostly_the_wages_of_empty_years_is_not_the_headline():
    def headline(income):
        order = project("A", arc("weld", 20, welder=160), due=30, income=income)
        works = plant(order, days=1_000, period="month", **crew())
        return sales.worth(arcload.plan(works, method="forward"))

    assert headline(50_000).startswith("Until its last order ships, the plan is worth 4")
    assert headline(0) == "No order has a price yet, so the plan has no worth to show."
