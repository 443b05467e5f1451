import re
from copy import deepcopy
from itertools import islice, takewhile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from harness.rules.floor import needs
from harness.rules.pace import Pacing
from harness.rules.plans import choices_of
from harness.rules.schedules import Rules
from tests.plants import arc, crew, document, on, plant, project, random_document
from tests.yards import random_yard


def without(works, project_id, reasons):
    """The plant with the named causes of one arc removed."""
    works = deepcopy(works)
    arcs = {
        each["id"]: each
        for order in works["projects"]
        if order["id"] == project_id
        for each in order["arcs"]
    }
    for reason in reasons:
        if reason.kind == "material":
            next(each for each in works["materials"] if each["id"] == reason.subject)["supply"] = (
                None
            )
        elif reason.kind == "capacity" and "can be hired" in reason.text:
            next(each for each in works["skills"] if each["id"] == reason.subject).update(
                lead_periods=0, final_max=None
            )
        elif reason.kind == "capacity":
            works["capacity_changes"].append(
                {"shop": arcs[reason.arc]["shop"], "resource": reason.subject, "capacity": 999}
            )
        elif reason.kind == "predecessor":
            cut_links(arcs, arcs[reason.arc], reason.subject)
    return works


def cut_links(arcs, held, name):
    for before in [*held["after"], *(link["arc"] for link in held["links"])]:
        if not arcs[before]["days"]:  # A milestone passes its predecessors on.
            cut_links(arcs, arcs[before], name)
    held["after"] = [before for before in held["after"] if before != name]
    held["links"] = [link for link in held["links"] if link["arc"] != name]
    held["earliest_start"] = held["earliest_start"] or on(-60)


def broken_if_moved(rules, plan, explanation, day, pace=None):
    """The rules that break if one arc starts on another day."""
    choices = choices_of(plan)
    own = choices[explanation.project]
    own[explanation.arc] = own[explanation.arc]._replace(start=day, pace=pace)
    return list(rules.broken_by(rules.timings(choices)))


def fits_if_moved(rules, plan, explanation, day):
    """Whether one arc may start on another day, if need be with what short days have left."""
    timings = rules.timings(choices_of(plan))
    (own,) = (each for each in timings if each.project.id == explanation.project)
    choice, daily = own.choices[explanation.arc], own.daily(explanation.arc)
    own.worked.pop(explanation.arc)
    others, pacing = rules.load(timings), Pacing(rules.floor)

    def share(day):
        return max(pacing.left(daily, day, others), pacing.least(daily, day))

    shares = pacing.walk(choice.days, rules.days.horizon.index(day), share)
    span = (each for each in rules.days.horizon if day <= each <= max(shares))
    slowed = tuple((each, shares.get(each, 0)) for each in span if shares.get(each, 0) < 1)
    return not all(broken_if_moved(rules, plan, explanation, day, pace) for pace in (None, slowed))


def held_arcs(rules, plan):
    """Each explanation of a planned arc, with the last sooner day on which it could be worked."""
    timings = {timing.project.id: timing for timing in rules.timings(choices_of(plan))}
    pacing = Pacing(rules.floor)
    for each in plan.explanations:
        timing = timings[each.project]
        if each.arc in timing.choices:
            start = timing.choices[each.arc].start
            daily = needs(timing.way_of(each.arc))
            sooner = (rules.days.date_of(-1), *takewhile(start.__gt__, rules.days.horizon))
            yield each, max(day for day in sooner if not pacing.is_down(daily, day))


def day_named(rules, reason):
    (day,) = (day for day in rules.days.horizon if f" on {day.day} {day:%b %Y}," in reason.text)
    return day


@given(st.integers(0, 10**6), st.sampled_from(["forward", "best"]))
def test_an_arc_is_held_by_its_named_causes_and_free_to_move_without_them(seed, method):
    works = random_document(seed, projects=4, arcs=4, days=50)
    rules = Rules(arcload.parse_plant(works))
    plan = arcload.plan(rules.plant, method=method, moves=3_000)
    for each, eve in islice(held_arcs(rules, plan), 4):
        if each.reasons[0].kind == "money":
            assert day_named(rules, each.reasons[0]) <= eve
            assert broken_if_moved(rules, plan, each, day_named(rules, each.reasons[0])) == []
            continue
        assert broken_if_moved(rules, plan, each, eve)
        freed = Rules(arcload.parse_plant(without(works, each.project, each.reasons)))
        assert broken_if_moved(freed, plan, each, eve) == []


SIGNS = {
    "predecessor": "starts before it is ready",
    "release": "starts before it is ready",
    "material": "{} runs out",
    "capacity": "{0} in .* is overloaded|too few of {0}",
    "space": "{} is overbooked",
}


@given(st.integers(0, 10**6), st.sampled_from(["forward", "best"]))
def test_each_named_cause_on_the_floor_is_a_rule_that_a_sooner_start_would_break(seed, method):
    rules = Rules(random_yard(seed, projects=4, arcs=4, days=50))
    plan = arcload.plan(rules.plant, method=method, moves=3_000)
    for each, eve in held_arcs(rules, plan):
        broken = "; ".join(broken_if_moved(rules, plan, each, eve))
        for reason in each.reasons:
            if reason.kind == "money":
                assert fits_if_moved(rules, plan, each, day_named(rules, reason))
            else:
                assert re.search(SIGNS[reason.kind].format(reason.subject or ""), broken), reason


def sentences(works, *what, **options):
    return [reason.text for reason in arcload.explain(arcload.plan(works, **options), *what)]


def test_a_late_project_is_traced_through_its_arcs_to_a_full_machine_and_who_holds_it():
    first = project("keel", arc("bend", 3, press=24), due=2)
    second = project(
        "mast", arc("roll", 1, press=8), arc("cure", 1, "roll"), due=1, late_penalty_per_day=1
    )
    assert sentences(plant(first, second, period="day"), "mast") == [
        "cure waits for roll, which ends on 7 Jan 2027.",
        "roll waits for press in shop: on 6 Jan 2027 the hours go to keel.",
    ]


def test_a_material_is_named_with_its_date():
    order = project("hull", arc("cut", 1, materials={"steel": 4}), due=0, late_penalty_per_day=1)
    works = plant(order, materials=[{"id": "steel", "supply": [{"date": on(9), "quantity": 4}]}])
    assert sentences(works, "hull") == ["cut waits for 4 units of steel until 13 Jan 2027."]


def test_lateness_that_is_cheaper_than_hiring_is_given_with_both_figures():
    arcs = arc("a", 5, welder=40), arc("b", 5, welder=40)
    works = plant(
        project("hull", *arcs, due=4, late_penalty_per_day=10),
        days=14,
        **crew(hire_cost=500, lead_periods=0),
    )
    # The second welder costs 500 to hire and 400 a week, and is laid off for nothing. Overlapped,
    # the arcs fill one welder's two weeks and end five days late, which costs 50.
    assert sentences(works, "hull") == [
        "Being on time would cost about 900 more in labor and materials, "
        "and save 50 in penalties, all in today's money."
    ]


@pytest.mark.parametrize(("frozen", "kinds"), [(3, ["frozen"]), (0, [])])
def test_a_frozen_day_is_named_and_without_it_the_arc_moves(frozen, kinds):
    def works(day):
        order = project("p", arc("cut", 1, materials={"steel": 1}), due=0, late_penalty_per_day=100)
        supply = [{"id": "steel", "supply": [{"date": on(day), "quantity": 1}]}]
        return arcload.parse_plant(
            document(order, materials=supply, replanning={"frozen_days": frozen})
        )

    replan = arcload.plan(works(0), previous=arcload.plan(works(8)))
    assert [reason.kind for reason in arcload.explain(replan, "p", "cut")] == kinds


def test_a_link_to_an_arcs_finish_is_named_across_a_pause():
    down = {"shop": "shop", "resource": "press", "from": on(2), "to": on(2), "capacity": 0}
    arcs = arc("a", 3, min_days=1), arc("b", 1, press=8, links=[{"arc": "a", "type": "FF"}])
    works = plant(project("p", *arcs), calendar={"leveling": "day"}, capacity_changes=[down])
    assert sentences(works, "p", "b", method="forward")[0].startswith(
        "b is held back by its link to a"
    )
