import pytest

import arcload
from tests.plants import arc, crew, on, plant, project, spans


def forward(*projects, **parts):
    return arcload.plan(plant(*projects, **parts), method="forward")


def test_an_arc_spreads_its_hours_evenly_over_the_periods_that_it_crosses():
    plan = forward(project("p", arc("a", 8, press=40, earliest_start=on(3))))
    assert plan.load[0].hours == pytest.approx([10, 25, 5, 0])


def test_an_arc_takes_the_first_days_whose_period_averages_fit():
    plan = forward(
        project("p", arc("a", 3, press=24), priority=1),
        project("q", arc("b", 4, press=32), priority=2),
    )
    # The first week has 16 hours left, which is two days of b.
    assert spans(plan) == {"a": (on(0), on(2)), "b": (on(3), on(8))}


@pytest.mark.parametrize(
    ("kind", "lag", "start"),
    [
        ("FS", 0, 10),
        ("FS", 1, 11),
        ("FS", -2, 8),
        ("SS", 1, 8),
        ("FF", 0, 8),
        ("FF", 2, 10),
        ("SF", 0, 3),
        ("SF", 3, 8),
    ],
)
def test_a_link_ties_a_start_or_finish_to_another_in_working_days(kind, lag, start):
    first = arc("a", 3, earliest_start=on(7))
    plan = forward(project("p", first, arc("b", 2, links=[{"arc": "a", "type": kind, "lag": lag}])))
    assert spans(plan)["b"][0] == on(start)


def test_holidays_and_weekends_are_not_worked():
    plan = forward(project("p", arc("a", 5)), calendar={"holidays": [on(0), on(3)]})
    assert spans(plan) == {"a": (on(1), on(8))}


def test_a_week_without_a_working_day_is_no_period():
    plan = forward(calendar={"holidays": [on(n) for n in range(7, 12)]})
    assert [period.start.isoformat() for period in plan.periods] == [on(0), on(14), on(21)]


def test_a_milestone_delays_nothing():
    plan = forward(project("p", arc("a", 2), arc("m", 0, "a"), arc("b", 1, "m")))
    assert spans(plan) == {"a": (on(0), on(1)), "m": (on(1), on(1)), "b": (on(2), on(2))}


def test_a_dated_milestone_holds_its_successors_and_its_project():
    plan = forward(
        project(
            "p",
            arc("m", 0, earliest_start=on(5)),
            arc("a", 1, "m"),
            arc("n", 0, earliest_start=on(9)),
        )
    )
    assert (spans(plan)["a"][0], plan.projects[0].finish.isoformat()) == (on(7), on(9))


def test_a_lag_runs_from_a_milestone_in_the_past():
    done = arc("a", 2, actual_finish=on(-5))  # Wednesday, so two working days have passed since.
    plan = forward(
        project("p", done, arc("m", 0, "a"), arc("b", 1, links=[{"arc": "m", "lag": 3}]))
    )
    assert spans(plan) == {"b": (on(1), on(1))}


def test_an_arc_waits_for_its_material():
    steel = {
        "id": "steel",
        "unit_cost": 5,
        "supply": [{"date": on(-1), "quantity": 4}, {"date": on(9), "quantity": 2}],
    }
    arcs = arc("a", 2, materials={"steel": 3}), arc("b", 1, materials={"steel": 3})
    plan = forward(project("p", *arcs), materials=[steel])
    assert [
        (row.date.isoformat(), row.quantity, row.cost, row.spare) for row in plan.purchasing
    ] == [
        (on(0), 3, 15, 1),
        (on(9), 3, 15, 0),
    ]


def test_a_running_arc_keeps_its_daily_rate_whatever_its_predecessors_do():
    running = arc("b", 5, "a", press=20, actual_start=on(-4))
    plan = forward(project("p", arc("a", 1, earliest_start=on(14)), running))
    assert spans(plan)["b"] == (on(0), on(2))
    assert plan.load[0].hours[0] == 12


def test_a_finished_project_is_out_of_the_plan_and_its_merit():
    plan = forward(project("p", arc("a", 1, actual_finish=on(-3)), arc("m", 0, "a"), income=500))
    assert (plan.projects, plan.economics.merit) == ((), 0)


def test_an_overload_of_fixed_work_is_reported_and_nothing_is_added_to_it():
    promised = [{"shop": "shop", "resource": "welder", "to": on(4), "hours_per_day": 10}]
    plan = forward(project("p", arc("a", 1, welder=4)), commitments=promised, **crew())
    assert [(row.period, row.hours) for row in plan.overloads] == [(1, pytest.approx(10))]
    assert spans(plan)["a"][0] == on(7)


def test_a_later_capacity_change_wins():
    changes = [
        {"shop": "shop", "resource": "press", "capacity": 2},
        {"shop": "shop", "resource": "press", "from": on(7), "to": on(8), "capacity": 0},
    ]
    assert forward(capacity_changes=changes).load[0].capacity == (10, 6, 10, 10)


def test_a_week_that_the_month_hides_is_reported():
    shutdown = [{"shop": "shop", "resource": "press", "to": on(4), "capacity": 0}]
    plan = forward(project("p", arc("a", 5, press=30)), period="month", capacity_changes=shutdown)
    assert [(row.week.isoformat(), row.hours, row.capacity) for row in plan.peaks] == [
        (on(0), 30, 0)
    ]


def test_an_arc_that_never_fits_the_projection_uses_the_full_shop():
    # Spread over the weeks the work needs one welder; as one arc it needs three.
    plan = forward(project("p", arc("a", 5, welder=120)), **crew(lead_periods=0, hire_cost=1000))
    assert max(plan.projection.workforce[0].headcount) <= 1
    assert spans(plan)["a"] == (on(0), on(4))


def test_logic_1_moves_an_early_project_up_to_its_due_date():
    plan = arcload.plan(
        plant(project("p", arc("a", 2, press=8), arc("b", 2, "a"), due=16)), method="logic-1"
    )
    assert spans(plan) == {"a": (on(11), on(14)), "b": (on(15), on(16))}


def test_logic_2_keeps_a_project_early_where_that_earns_a_bonus():
    plan = arcload.plan(
        plant(project("p", arc("a", 2), due=16, early_bonus_per_day=1)), method="logic-2"
    )
    assert spans(plan) == {"a": (on(0), on(1))}


def test_force_loading_hires_to_bring_a_late_project_in():
    arcs = arc("a", 5, welder=40), arc("b", 5, welder=40), arc("c", 5, "a", "b", press=1)
    late = plant(project("p", *arcs, due=11), **crew(lead_periods=0, hire_cost=9))
    assert arcload.plan(late, method="logic-1").projects[0].days_late == 0


def test_force_loading_retries_one_period_later():
    arcs = [arc(name, 5, welder=40) for name in "abcd"]
    steel = {"id": "steel", "supply": [{"date": on(7), "quantity": 4}]}
    late = plant(
        project("p", *({**a, "materials": {"steel": 1}} for a in arcs), due=4),
        days=56,
        materials=[steel],
        **crew(lead_periods=0, layoff_cost=0, min_headcount=1),
    )
    assert arcload.plan(late, method="forward").projects[0].finish.isoformat() > on(11)
    assert arcload.plan(late, method="logic-1").projects[0].finish.isoformat() == on(11)


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (arc("a", 21), "cannot finish before 2027-02-01"),
        (arc("a", 1, materials={"gold": 1}), "material 'gold'"),
        (arc("a", 20, press=200), "200 hours of 'press' in shop 'shop'"),
        (arc("a", 1, press=50), "task 'a' needs 50 hours a day of 'press'"),
    ],
)
def test_a_project_that_cannot_fit_is_unplaced_with_its_cause_and_the_rest_are_planned(work, cause):
    projects = (
        project("big", work, income=100, priority=1),
        project("small", arc("b", 1, press=8), income=7),
    )
    plan = arcload.plan(plant(*projects, materials=[{"id": "gold", "supply": []}]))
    assert [row.project for row in plan.unplaced] == ["big"]
    assert cause in plan.unplaced[0].reason
    assert plan.economics.merit == 7
    assert "staffing advice" in plan.warnings[0]


def test_the_least_important_project_is_dropped_first_however_rich():
    rich, urgent = (
        project("rich", arc("a", 15, press=120), income=9e6),
        project("urgent", arc("b", 15, press=120), priority=1),
    )
    assert [row.project for row in arcload.plan(plant(rich, urgent)).unplaced] == ["rich"]


def test_an_unplaced_projects_running_arc_keeps_its_load():
    plan = forward(project("p", arc("a", 2, press=16, actual_start=on(0)), arc("b", 99, "a")))
    assert (len(plan.unplaced), plan.load[0].hours[0]) == (1, 16)


def test_a_way_that_is_decided_is_no_choice():
    work = arc("a", 5, press=40, ways=[{"id": "out", "days": 2, "cost": 9}], way="out")
    plan = forward(project("p", work))
    assert ([row.way for row in plan.arcs], plan.choices) == (["out"], ())


def test_the_paper_takes_another_way_only_where_its_own_never_fits():
    ways = [{"id": "out", "days": 2, "cost": 9}]
    arcs = arc("a", 5, press=40, ways=ways), arc("b", 99, ways=ways)
    (choice,) = forward(project("p", *arcs)).choices
    assert (choice.arc, choice.way, choice.cost, choice.days_saved) == ("b", "out", 9, None)


def test_among_equals_an_arc_stays_as_written():
    work = arc("a", 3, press=8, min_days=1, ways=[{"id": "out", "days": 1}])
    (row,) = arcload.plan(plant(project("p", work, income=5))).arcs
    assert (row.way, row.days, row.start.isoformat()) == ("own", 3, on(0))


def test_loading_ends_when_a_wait_finds_its_space_full_wherever_its_predecessor_lies():
    slip = [{"space": "slip"}]
    running = project("q", arc("hull", 20, actual_start=on(0), holds=slip))
    soak = arc("soak", 1, elapsed=True, earliest_start=on(0), holds=slip)
    soak["links"] = [{"arc": "a", "type": "SS", "lag": 1}]
    parts = {"calendar": {"leveling": "day"}, "spaces": [{"id": "slip"}]}
    plan = forward(running, project("p", arc("a", 5), soak), **parts)
    assert [row.project for row in plan.unplaced] == ["p"]
