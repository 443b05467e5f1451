"""The suite's own checker notices what it is there for.

Each plan is made for a looser plant than the one that it is held against.
"""

import pytest

import arcload
from harness.rules import broken_rules
from tests.plants import arc, crew, on, plant, project

BY_DAY = {"calendar": {"leveling": "day"}}
SLIP = {"holds": [{"space": "slip"}]}
STEEL = {"materials": {"steel": 1}}
DOWN = {"shop": "shop", "resource": "press", "from": on(1), "to": on(1), "capacity": 0}


def held_against(*arcs, **parts):
    loose = plant(project("p", arc("a", 5), arc("b", 5)), **BY_DAY, **crew())
    plan = arcload.plan(loose, method="forward")
    return broken_rules(plant(project("p", *arcs), **(crew() | parts)), plan)


def test_the_rules_notice_a_broken_plan():
    assert held_against(arc("a", 5, press=40), arc("b", 5, "a", press=40)) == [
        "p/b starts before it is ready",
        "press in shop is overloaded in period 1",
    ]


@pytest.mark.parametrize(
    ("a", "b", "parts", "words"),
    [
        ({"press": 30}, {"press": 30}, {}, "press in shop is overloaded on 2027-01-04"),
        ({"welder": 30}, {"welder": 30}, {}, "too few of welder are employed"),
        ({"welder": 30}, {}, {}, "is understaffed"),
        ({"press": 5}, {}, {"capacity_changes": [DOWN]}, "is overloaded on 2027-01-05"),
        ({"days": 4}, {}, {}, "p/a may not take 5 days"),
        ({"ways": [{"id": "out", "days": 5}], "way": "out"}, {}, {}, "may not be done as own"),
        ({"start_on": on(1)}, {}, {}, "p/a starts before it is ready"),
        ({"elapsed": True}, {}, {}, "p/a is wrongly planned"),
        (SLIP, SLIP, {"spaces": [{"id": "slip"}]}, "slip is overbooked"),
        (STEEL, {}, {"materials": [{"id": "steel", "lead_days": 1}]}, "steel runs out"),
        (STEEL, {}, {"materials": [{"id": "steel", "lead_days": 0}]}, "too little steel"),
        ({"cost": 7}, {}, {}, "materials is 7.00"),
        ({"due": on(3), "late_penalty_per_day": 2}, {}, {}, "income is -2.00"),
        ({}, {}, crew(wage=11), "labor is 1760.00"),
        ({}, {}, crew(changes=[{"date": on(7), "people": 1}]), "wrong headcount in period 2"),
    ],
)
def test_the_rules_notice_each_fault_of_the_floor(a, b, parts, words):
    arcs = (arc(name, **{"days": 5, **more}) for name, more in (("a", a), ("b", b)))
    assert words in "; ".join(held_against(*arcs, **BY_DAY, **parts))


def test_the_rules_notice_each_fault_of_expected_work():
    def works(**terms):
        bid = project("bid", arc("a", 5, press=40), income=100, **terms)
        return plant(project("p", arc("a", 5, press=20)), bid, **BY_DAY)

    plan = arcload.plan(works(chance=0.5), method="forward")
    assert broken_rules(works(chance=0.5), plan) == []
    assert broken_rules(works(chance=0.25), plan) == ["bid/a should take 10 hours"]
    assert broken_rules(works(chance=0.5, signed_on=on(1)), plan) == [
        "bid/a starts before it is signed"
    ]
    smaller = works(chance=0.5).document() | {"shops": [{"id": "shop", "equipment": {"press": 6}}]}
    assert "press in shop is overloaded on 2027-01-04" in broken_rules(
        arcload.parse_plant(smaller), plan
    )
