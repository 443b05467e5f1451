"""The shop that the living benchmark works with keeps true accounts."""

from datetime import timedelta

from benchmarks.living import by_due_date, by_plan
from harness import arrivals
from harness.generate import TODAY


def test_the_shop_pays_for_its_people_and_its_lateness():
    terms = {"max_overtime_hours": 0, "hire_cost": 0, "layoff_cost": 100}
    skills = [{"id": "welder", "wage": 10, "headcount": 1, **terms}]
    task = {"id": "a", "days": 2, "hours": {"welder": 16}, "after": [], "cost": 50}
    order = {
        "id": "p",
        "signed_on": str(TODAY),
        "due": str(TODAY + timedelta(1)),
        "income": 1_000,
        "late_penalty_per_day": 30,
        "arcs": [task | {"earliest_start": str(TODAY)}],
    }
    plant = {"skills": skills, "discount": {"incoming": 0}}
    shop = by_due_date(arrivals.Stream(plant, [order], {("p", "a"): 2}, TODAY)).shop
    assert shop.shipped == {"p": TODAY + timedelta(3)}
    assert shop.worth == 1_000 - 2 * 30 - 50 - 4 * 80 - 100


def test_a_shop_that_follows_its_plans_ships_every_order_and_lets_people_go_as_work_ends():
    stream = arrivals.stream(1, months=1)
    life = by_plan(stream, forecast_share=1, effort=0.02)
    assert life.shop.shipped.keys() == life.promises.keys() == {o["id"] for o in stream.orders}
    assert life.shop.worth > by_due_date(stream).shop.worth
