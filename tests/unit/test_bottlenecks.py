"""What would help most, and when it pays back."""

import random
from datetime import date

import pytest

import arcload
from arcload.api.planning import conduct
from arcload.model.settings import Settings
from arcload.studies.bottlenecks import find_bottlenecks
from arcload.studies.payback import Balance, payback
from arcload.studies.whatif import compare
from tests.plants import arc, crew, on, plant, project

TITLES = {
    "press": "more a day of press",
    "stations": "welder in shop|A second shift in shop",
    "slip": "More of slip",
    "steel": "The delivery of steel",
}


def works(tight, seed):
    """Six orders use everything. All is busy now and then, but only one thing is really short."""
    rng = random.Random(seed)

    def order(number):
        cutting = arc("cut", 5, press=rng.randint(30, 40), materials={"steel": 1})
        welding = arc("weld", 5, "cut", welder=rng.randint(60, 80))
        erecting = arc("erect", 5, "weld", holds=[{"space": "slip"}])
        terms = {"income": 50_000, "late_penalty_per_day": 500, "due": 25 + 2 * number}
        return project(f"hull {number}", cutting, welding, erecting, **terms)

    shop = {
        "id": "shop",
        "equipment": {"press": 8 if tight == "press" else 24},
        "stations": {"welder": 2 if tight == "stations" else 6},
    }
    deliveries = [(0, 2), (42, 4)] if tight == "steel" else [(0, 4), (7, 2)]
    return plant(
        *map(order, range(6)),
        format="arcload.plant/2",
        days=140,
        shops=[shop],
        skills=[{"id": "welder", "headcount": 6, "wage": 10}],
        spaces=[{"id": "slip", "units": 1 if tight == "slip" else 3}],
        materials=[
            {"id": "steel", "supply": [{"date": on(n), "quantity": q} for n, q in deliveries]}
        ],
    )


@pytest.mark.parametrize(
    ("tight", "seed"),
    [*(("press", seed) for seed in range(5)), ("stations", 5), ("slip", 6), ("steel", 7)],
)
def test_the_one_true_bottleneck_comes_first(tight, seed):
    found = conduct(find_bottlenecks(works(tight, seed), Settings(moves=300_000, seed=seed)))
    assert any(title in found.remedies[0].title for title in TITLES[tight].split("|"))
    assert found.is_clear(found.remedies[0])


def test_a_plant_with_room_to_spare_has_no_bottleneck():
    roomy = plant(project("hull", arc("cut", 2, press=2)))
    assert conduct(find_bottlenecks(roomy, Settings(moves=1_000))).remedies == ()


def test_more_people_and_an_agency_are_tried_for_a_trade_on_overtime():
    order = project("hull", arc("weld", 10, welder=120), due=11, income=9_000)
    terms = crew(max_overtime_hours=4, overtime_wage=50, lead_periods=9)
    works = plant(order, format="arcload.plant/2", days=14, **terms)
    gains = {
        each.title: each.gain
        for each in conduct(find_bottlenecks(works, Settings(moves=3_000))).remedies
    }
    # Forty hours of overtime at 50 give way to a second welder's 80 at 10, or an agency's 40 at 14.
    assert gains["1 person more as welder, from today"] == pytest.approx(2_000 - 800)
    assert gains["Up to 2 people from an agency as welder, at 14 an hour"] == pytest.approx(
        2_000 - 560
    )


def test_being_paid_sooner_is_no_payback():
    amounts = enumerate((900, 50, 400, 700), 1)
    gained = [Balance(month=date(2027, month, 1), amount=amount) for month, amount in amounts]
    assert [payback(gained, cost) for cost in (300, 800)] == [date(2027, 3, 1), None]


@pytest.mark.parametrize(("cost", "month"), [(700, date(2027, 1, 1)), (701, None)])
def test_a_what_if_pays_back_its_cost_from_the_penalties_that_it_saves(cost, month):
    jobs = [
        project(n, arc("cut", 5, press=40), due=4, income=5, late_penalty_per_day=100) for n in "AB"
    ]
    before = plant(*jobs, format="arcload.plant/2").document()
    after = {**before, "shops": [{"id": "shop", "equipment": {"press": 16}}]}
    sides = map(arcload.parse_plant, (before, after))
    assert conduct(compare(*sides, Settings(moves=5_000), cost=cost)).payback == month
