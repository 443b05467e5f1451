"""A short day costs about the hours that it lacks."""

import random
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcload
from arcload.changes.in_force import PlanInForce
from arcload.changes.kinds import make_changes
from arcload.changes.people import add_absence, change_absence
from harness.follower import decisions
from harness.generate import fabrication_plant, with_leave
from harness.rules import broken_rules
from tests.plants import MONDAY, arc, crew, document, on, plant, project, spans
from tests.yards import calendar_document

BY_DAY = {"format": "arcload.plant/2", "days": 150, "period": "month"}
seeds = st.integers(0, 10**6)


def welders(people, **terms):
    return crew(stations=people, headcount=people, lead_periods=12, **terms)


def away(first, last, people=1):
    return {"from": on(first), "to": on(last), "people": people}


def planned(works, method="best", **options):
    plan = arcload.plan(works, method=method, moves=20_000, **options)
    assert broken_rules(works, plan) == []
    return plan


def after_following(works, plan, today):
    eve = date.fromisoformat(str(today)) - timedelta(1)
    events = [*decisions(plan, eve), ("today.advanced", {"today": str(today), "as_planned": True})]
    changes = [{"type": f"arcload.{kind}.v1", "data": data} for kind, data in events]
    in_force = PlanInForce(plan.model_dump_json)
    changed = make_changes(works.document(), {"changes": changes}, in_force)
    return arcload.parse_plant(changed.plant)


def small_book(rng):
    def order(name):
        arcs = []
        for number in range(rng.randint(1, 3)):
            days = rng.randint(1, 12)
            hours = rng.choice([{"welder": 8}, {"welder": 16}, {"welder": 24}, {"press": 8}])
            after = [f"a{number - 1}"] if number and rng.random() < 0.7 else []
            arcs.append(arc(f"a{number}", days, *after, **{r: h * days for r, h in hours.items()}))
        return project(name, *arcs, due=0, late_penalty_per_day=rng.randint(100, 900))

    return [order(f"p{number}") for number in range(rng.randint(1, 3))]


def few_hours_off(rng, day):
    place = {"shop": "shop", "from": on(day), "to": on(day)}
    press, welder = (place | {"resource": name} for name in ("press", "welder"))
    return rng.choice(
        [
            welders(3, absences=[away(day, day, rng.choice([0.25, 0.5, 1]))]),
            {"capacity_changes": [press | {"capacity": rng.randint(3, 7)}]},
            {"capacity_changes": [welder | {"capacity": 2.5}]},
            {"commitments": [rng.choice([press, welder]) | {"hours_per_day": rng.randint(1, 5)}]},
        ]
    )


def working_days_lost(before, after):
    count = before.calendar.working_days.count
    finishes = {row.project: row.finish for row in before.projects}
    return [count(finishes[row.project], row.finish) for row in after.projects]


def with_and_without_a_few_hours(seed, method):
    rng = random.Random(seed)
    whole = document(*small_book(rng), **BY_DAY, **welders(3))
    before = planned(arcload.parse_plant(whole), method)
    day = rng.choice(before.calendar.working_days.between(MONDAY, before.projects[0].finish))
    short = arcload.parse_plant(whole | few_hours_off(rng, (day - MONDAY).days))
    return before, planned(short, method, previous=before if method == "best" else None)


@given(seeds)
def test_a_few_hours_off_one_day_delay_no_order_by_more_than_two_days(seed):
    before, after = with_and_without_a_few_hours(seed, "forward")
    assert len(after.projects) == len(before.projects)
    assert max(working_days_lost(before, after)) <= 2


@settings(max_examples=15)
@given(seeds)
def test_the_search_delays_an_order_by_more_only_to_gain_on_another(seed):
    before, after = with_and_without_a_few_hours(seed, "best")
    lost = working_days_lost(before, after)
    assert max(lost) <= 2 or min(lost) < 0
    two_days_and_a_weekend = 4 * 900 * len(lost)
    assert after.economics.merit >= before.economics.merit - two_days_and_a_weekend


def test_a_short_day_that_costs_little_is_not_given_as_the_main_reason():
    weld = arc("weld", 5, welder=80, earliest_start=on(28))
    order = project("p", weld, due=7, late_penalty_per_day=1)
    plan = planned(plant(order, **BY_DAY, **welders(2, absences=[away(29, 29)])))
    assert [reason.kind for reason in arcload.explain(plan, "p")] == ["release", "capacity"]


def test_a_running_arc_slows_too():
    weld = arc("weld", 10, welder=160, actual_start=on(-7), remaining_days=5)
    works = plant(project("p", weld, due=40), **BY_DAY, **welders(2, absences=[away(1, 2)]))
    (row,) = planned(works).arcs
    assert [(str(day.date), day.share) for day in row.pace] == [(on(1), 0.5), (on(2), 0.5)]
    assert str(row.finish) == on(7)


def test_a_running_arc_counts_down_by_its_shares():
    order = project("p", arc("weld", 4, welder=64), due=0, late_penalty_per_day=1)
    works = plant(order, **BY_DAY, **welders(2, absences=[away(1, 1)]))
    plan = planned(works)
    later = after_following(works, plan, on(3))
    weld = later.projects[0].arcs[0]
    assert (weld.remaining_days, weld.last_day_share) == (2, 0.5)
    assert spans(planned(later, previous=plan))["weld"][1] == on(4)


def test_a_running_arc_that_is_to_pause_for_another_does_so_day_after_day():
    def running(name, **more):
        weld = arc(name, 6, welder=48, actual_start=on(-3), remaining_days=5, **more)
        return project(name, weld, due=40)

    pauses = [{"date": on(day), "share": 0} for day in range(3)]
    orders = running("a", planned_pace=pauses), running("b")
    works = plant(*orders, **BY_DAY, **welders(2, absences=[away(0, 2)]))
    plan = planned(works)
    later = planned(after_following(works, plan, on(1)), previous=plan)
    assert {row.arc: str(row.finish) for row in later.arcs} == {"a": on(9), "b": on(4)}


def test_leave_that_is_taken_back_gives_a_running_arc_its_days_back():
    order = project("p", arc("weld", 5, welder=80), due=0, late_penalty_per_day=1)
    works = plant(order, **BY_DAY, **welders(2))
    leave = {"skill": "welder", **away(2, 3)}
    works = arcload.parse_plant(add_absence(works.document(), leave).plant)
    plan = planned(works)
    assert spans(plan)["weld"][1] == on(7)
    later = after_following(works, plan, on(1)).document()
    back = arcload.parse_plant(change_absence(later, leave | {"people": 0}).plant)
    assert spans(planned(back, previous=plan))["weld"][1] == on(4)


@pytest.mark.parametrize(
    ("change", "data", "cause"),
    [
        (add_absence, away(3, 1), "before"),
        (add_absence, away(1, 3, people=0), "should be above 0"),
        (change_absence, away(1, 3), "welder has no absence from 2027-01-05"),
    ],
)
def test_an_absence_that_makes_no_sense_is_refused(change, data, cause):
    with pytest.raises(arcload.InputError, match=cause):
        change(plant(**welders(2)).document(), {"skill": "welder", **data})


def test_a_skills_own_shift_sets_its_hours_and_its_wages():
    order = project("p", arc("weld", 5, welder=30), due=30)
    works = plant(order, **BY_DAY | {"days": 28}, **welders(1, hours_per_shift=6))
    assert planned(works).economics.labor == pytest.approx(20 * 6 * 10)


def test_agency_people_need_stations():
    orders = (project(n, arc(n, 5, welder=40), due=4, late_penalty_per_day=900) for n in "ab")
    works = plant(*orders, **BY_DAY, **welders(1, agency_wage=11, max_agency=3))
    assert sorted(finish for _, finish in spans(planned(works)).values()) == [on(4), on(11)]


def test_the_risks_runs_slow_on_short_days_as_the_plan_does():
    weld = arc("weld", 10, welder=160, best_days=10, worst_days=10)
    order = project("p", weld, due=11, late_penalty_per_day=5)
    works = plant(order, **BY_DAY, **welders(2, absences=[away(7, 18)]))
    (risk,) = planned(works).risk.projects
    assert (risk.p50, risk.p80) == (date(2027, 1, 22), date(2027, 1, 22))


@settings(max_examples=12)
@given(seeds)
def test_a_plan_that_is_followed_over_short_days_stands(seed):
    rng = random.Random(seed)
    absences = [away(n, n + rng.randint(0, 4), rng.choice([0.5, 1])) for n in (0, 3, 9)]
    fridays = {"shop": "shop", "resource": "press", "capacity": 5, "weekdays": ["fri"]}
    parts = BY_DAY | welders(3, absences=absences)
    works = plant(*small_book(rng), capacity_changes=[fridays], **parts)
    plan = planned(works)
    for _ in range(5):
        works = after_following(works, plan, plan.calendar.working_days.offset(plan.today, 1))
        before, plan = plan, planned(works, previous=plan)
        assert {(row.project, row.arc, row.finish) for row in plan.arcs} <= {
            (row.project, row.arc, row.finish) for row in before.arcs
        }


def test_a_running_arc_keeps_a_rate_that_only_its_last_part_day_lets_it_reach():
    progress = {"actual_start": on(-3), "remaining_days": 1, "last_day_share": 0.25}
    works = plant(project("p", arc("weld", 1, welder=24, **progress)), **BY_DAY, **welders(1))
    assert spans(planned(works))["weld"][1] == on(0)


def test_a_run_in_which_a_space_stays_overbooked_still_ends():
    works = arcload.parse_plant(calendar_document(669_182))
    plan = planned(works)
    later = after_following(works, plan, plan.calendar.working_days.offset(plan.today, 3))
    assert planned(later, previous=plan).risk.projects


def test_a_generated_plant_with_leave_keeps_every_rule():
    drawn = fabrication_plant(4, 15) | {"format": "arcload.plant/2"}
    plan = planned(arcload.parse_plant(with_leave(drawn)))
    assert not plan.unplaced
    assert any(0 < day.share < 1 for row in plan.arcs for day in row.pace)
