from datetime import date

import pytest

from harness.follower import Follower
from harness.generate import with_leave
from harness.stack import event, until
from tests.bus import stored, submit
from tests.plants import arc, crew, document, on, project

BY_DAY = {"format": "arcload.plant/2", "period": "month"}
OUT = {"id": "out", "days": 10, "cost": 2_000, "materials": {"steel": 3}}


def vessel(name, release, due):
    """Its rolling takes the press for 30 days, unless it is sent out."""
    return project(
        name,
        arc("cut", 4, press=16, welder=32, materials={"steel": 2}, earliest_start=on(release)),
        arc("roll", 30, "cut", press=240, ways=[OUT]),
        arc("weld", 16, "roll", welder=448),
        arc("cure", 3, "weld", elapsed=True),
        arc("fit", 9, "cure", welder=150, press=20, materials={"drive": 1}),
        due=due,
        income=90_000,
        late_penalty_per_day=900,
    )


YARD = document(
    vessel("tug", 0, 75),
    vessel("ferry", 30, 110),
    vessel("barge", 45, 125),
    vessel("dredger", 90, 200),
    project("repair", arc("bend", 6, press=24, start_on=on(7)), due=30),
    days=240,
    policy={"stretch": 1.5},
    discount={"incoming": 0.1, "outgoing": 0.1},
    materials=[
        {"id": "steel", "unit_cost": 100, "supply": [{"date": on(0), "quantity": 20}]},
        {"id": "drive", "unit_cost": 900, "lead_days": 40},
    ],
    capacity_changes=[
        {"shop": "shop", "resource": "press", "from": on(9), "to": on(10), "capacity": 0}
    ],
    **crew(headcount=3, lead_periods=2, hire_cost=500, layoff_cost=500, min_headcount=1),
    **BY_DAY,
)


def test_no_arc_moves_and_no_order_slips_in_six_months_of_following_the_plan(stack, name):
    shop = Follower(stack, name, YARD)
    first = shop.first
    assert not first.unplaced
    assert any(row.pauses for row in first.arcs)
    assert any(row.written_days for row in first.arcs)
    assert any(row.hired for row in first.workforce)

    days = list(shop.follow(date(2027, 7, 2)))

    assert len(days) == 26 * 5
    assert (shop.moved, shop.slips) == (set(), {})
    assert set(shop.endings) == {"unchanged"}
    assert min(shop.sent[kind] for kind in ("way.chosen", "headcount.agreed", "delivery.added")) > 0


def test_a_followed_plan_stands_through_leave_and_short_fridays(stack, name):
    shop = Follower(stack, name, with_leave(YARD | {"projects": YARD["projects"][:3]}))
    assert any(0 < day.share < 1 for row in shop.first.arcs for day in row.pace[:-1])
    list(shop.follow(date(2027, 2, 5)))
    assert (shop.moved, shop.slips, set(shop.endings)) == (set(), {}, {"unchanged"})


def waiting_for_a_drive():
    fit = arc("fit", 2, press=8, materials={"drive": 3}, start_on=on(21))
    return document(project("p", fit), materials=[{"id": "drive", "lead_days": 14}], **BY_DAY)


def test_purchasing_is_asked_only_for_what_it_has_not_ordered(stack, name):
    submit(stack, name, waiting_for_a_drive())
    stack.send(event("delivery.added", name, {"material": "drive", "date": on(21), "quantity": 2}))
    stack.plan(name, 2)
    asked = [each["data"]["purchase_orders"] for each in stack.outbox("purchasing.planned", name)]
    order = {"material": "drive", "order_by": on(7), "date": on(21), "projects": ["p"]}
    assert asked == [[order | {"quantity": 3}], [order | {"quantity": 1}]]


def test_a_decision_can_be_tried_in_a_what_if_and_then_applied(stack, name):
    roll = arc("roll", 5, press=40, ways=[{"id": "out", "days": 5, "cost": 700}])
    submit(stack, name, document(project("p", roll), **BY_DAY))
    choice = {"project": "p", "arc": "roll", "way": "out"}
    changes = [{"type": "arcload.way.chosen.v1", "data": choice}]
    asked = stack.send(event("whatif.requested", name, {"changes": changes}))
    answer = until(lambda: stack.outbox("whatif.answered", name))[0]["data"]
    assert answer["gain"] == pytest.approx(-700)
    stack.send(event("whatif.applied", name, {"whatif": asked["id"]}))
    assert stack.plan(name, 2)["arcs"][0]["way"] == "out"
    assert stored(stack, name)["projects"][0]["arcs"][0]["way"] == "out"
