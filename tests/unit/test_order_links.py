"""Links across orders, orders on hold, and the critical chain that runs through both."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from arcload.changes.orders import cancel_project, change_project
from harness.rules import broken_rules
from tests.plants import arc, document, on, plant, project, spans

BY_DAY = {"format": "arcload.plant/2", "days": 90}
LATE = {"due": 0, "late_penalty_per_day": 10}


def awaiting(order, name, **more):
    return {"links": [{"project": order, "arc": name, **more}]}


def planned(*projects, **parts):
    works = plant(*projects, **BY_DAY | parts)
    plan = arcload.plan(works, moves=10_000)
    assert broken_rules(works, plan) == []
    return plan


BATCH = project("batch", arc("cut", 3, press=24), **LATE)
TUG = project("tug", arc("weld", 2, **awaiting("batch", "cut")), **LATE)


@pytest.mark.parametrize(
    ("link", "start"),
    [({}, 3), ({"lag": 2}, 7), ({"type": "SS", "lag": 1}, 1), ({"type": "FF"}, 1)],
)
def test_a_link_from_another_order_has_its_type_and_its_lag(link, start):
    tug = project("tug", arc("weld", 2, **awaiting("batch", "cut", **link)), **LATE)
    assert spans(planned(BATCH, tug))["weld"][0] == on(start)


def test_a_milestone_behind_running_work_holds_another_order_though_its_lag_is_negative():
    cut = arc("cut", 3, press=24, actual_start=on(-3), remaining_days=1, resumes_on=on(7))
    batch = project("batch", cut, arc("ready", 0, links=[{"arc": "cut", "lag": -2}]), **LATE)
    tug = project("tug", arc("weld", 1, **awaiting("batch", "ready")), **LATE)
    assert spans(planned(batch, tug))["weld"] == (on(4), on(4))


def test_two_orders_may_wait_for_each_other_without_a_cycle():
    batch = project("batch", arc("cut", 3), arc("pack", 1, **awaiting("tug", "weld")), **LATE)
    assert spans(planned(batch, TUG))["pack"] == (on(7), on(7))


@pytest.mark.parametrize(
    ("batch", "cause"),
    [
        (project("batch", arc("cut", 1, **awaiting("tug", "weld"))), "cycle"),
        (project("batch", arc("cot", 1)), "link 1, arc: unknown task 'cut'"),
        (project("botch", arc("cut", 1)), "unknown order 'batch'"),
        (BATCH | {"chance": 0.5}, "a booked order cannot wait for one"),
    ],
)
def test_a_link_that_cannot_hold_is_refused(batch, cause):
    with pytest.raises(arcload.InputError, match=cause):
        plant(batch, TUG)


def test_an_order_that_waits_for_one_on_hold_is_on_hold_too():
    plan = planned(BATCH | {"on_hold": True}, TUG)
    reasons = {row.project: row.reason for row in plan.on_hold}
    assert (plan.arcs, list(reasons)) == ((), ["batch", "tug"])
    assert "batch" in reasons["tug"]
    assert arcload.explain(plan, "tug") == []


def test_an_order_that_waits_for_an_unplaced_one_is_unplaced_too():
    plan = planned(project("batch", arc("cut", 3, press=900), **LATE), TUG)
    reasons = {row.project: row.reason for row in plan.unplaced}
    assert list(reasons) == ["batch", "tug"]
    assert "batch" in reasons["tug"]


def test_no_date_is_offered_for_an_order_that_would_wait_for_one_on_hold():
    terms = {"id": "tug", "earliest_due": on(5), "latest_due": on(30), "income": 900}
    proposal = arcload.parse_proposal(terms | {"arcs": TUG["arcs"]})
    quote = arcload.quote(plant(BATCH | {"on_hold": True}, **BY_DAY), proposal, moves=1_000)
    assert quote.due is None
    assert "it waits for batch, which is on hold" in quote.reason


def test_an_order_on_hold_keeps_the_space_that_it_is_in():
    slip = {"holds": [{"space": "slip"}]}
    held = project("held", arc("keel", 5, actual_start=on(-3), **slip), on_hold=True)
    plan = planned(held, project("new", arc("lay", 2, **slip), **LATE), spaces=[{"id": "slip"}])
    assert [row.project for row in plan.unplaced] == ["new"]


def test_a_newcomer_stays_out_of_a_space_that_begun_work_overbooks():
    def hull(name, days, **more):
        return project(name, arc(name, days, holds=[{"space": "slip"}], **more), **LATE)

    left = {"a": 2, "b": 6}
    begun = (hull(name, 9, actual_start=on(-3), remaining_days=n) for name, n in left.items())
    plan = planned(*begun, hull("new", 2), spaces=[{"id": "slip"}])
    assert spans(plan)["new"] == (on(8), on(9))


def test_cancelling_an_order_frees_those_that_wait_for_it_and_says_so():
    changed = cancel_project(plant(BATCH, TUG).document(), {"project": "batch"})
    assert arcload.parse_plant(changed.plant).projects[0].arcs[0].links == ()
    assert "no longer wait" in changed.notice


def test_an_order_cannot_lose_a_task_that_another_waits_for():
    with pytest.raises(arcload.InputError, match="cut"):
        change_project(plant(BATCH, TUG).document(), {"id": "batch", "arcs": [arc("saw", 1)]})


def test_a_tasks_own_penalty_has_its_own_grace_and_cap():
    def penalties(**terms):
        late = arc("a", 10, due=on(1), late_penalty_per_day=100, **terms)
        return planned(project("p", late, due=60)).economics.by_kind.penalties

    assert [penalties(), penalties(grace_days=3), penalties(max_penalty=250)] == [1000, 700, 250]


def test_an_arc_is_critical_through_a_machine_that_another_of_its_order_needs_next():
    arcs = arc("first", 2, press=16), arc("second", 2, press=16), arc("aside", 1)
    rows = planned(project("p", *arcs, **LATE)).arcs
    assert {row.arc for row in rows if row.is_critical} == {"first", "second"}


@given(st.integers(0, 10**6))
def test_by_links_alone_an_arc_is_critical_if_one_more_day_delays_its_order(seed):
    rng = random.Random(seed)
    arcs = []
    for number in range(6):
        before = rng.sample(range(number), min(number, rng.randint(0, 2)))
        kinds = rng.choices(["FS", "SS"], [3, 1], k=len(before))
        links = [
            {"arc": f"a{n}", "type": kind, "lag": rng.randint(0, 2)}
            for n, kind in zip(before, kinds, strict=True)
        ]
        arcs.append(arc(f"a{number}", rng.randint(1, 4), links=links))

    def forward(longer=None):
        own = [each | {"days": each["days"] + (each["id"] == longer)} for each in arcs]
        works = arcload.parse_plant(document(project("p", *own, **LATE), **BY_DAY))
        return arcload.plan(works, method="forward")

    plan = forward()
    for row in plan.arcs:
        assert row.is_critical == (forward(row.arc).projects[0].finish > plan.projects[0].finish)
