"""Whatever makes a plan doubtful is said, and nothing else is."""

import pytest

import arcload
from tests.plants import arc, crew, on, plant, project


def planned(*projects, **parts):
    return arcload.plan(plant(*projects, **parts), method="forward")


def by_day(*projects, **parts):
    return planned(*projects, calendar={"leveling": "day"}, **parts)


def test_an_averaged_plan_first_counts_the_hours_that_its_people_cannot_work_on_their_day():
    # Ten stations could do it in the two days, but the one welder works 16 of the 40 hours.
    plan = planned(project("p", arc("a", 2, welder=40)), **crew(stations=10))
    assert plan.unworkable_hours == pytest.approx(24)
    assert "24 of its hours (60%) fall on days without enough people" in plan.warnings[0]
    assert "leveling to 'day'" in plan.warnings[0]


def test_an_averaged_plan_that_fits_every_day_has_no_warning():
    assert planned(project("p", arc("a", 5, welder=40)), **crew()).warnings == ()


def test_an_arc_with_no_hours_is_ordinary():
    assert by_day(project("p", arc("a", 5, welder=0)), **crew()).warnings == ()


def test_an_order_with_no_arcs_is_named():
    assert by_day(project("p")).warnings == ("p has no tasks, so it is left out.",)


@pytest.mark.parametrize(("day", "warnings"), [(0, 0), (1, 1)])
def test_only_an_actual_date_after_today_is_in_the_future(day, warnings):
    plan = by_day(project("p", arc("a", 2, actual_start=on(day))))
    assert sum("reported as begun on 5 Jan 2027" in text for text in plan.warnings) == warnings
    assert len(plan.warnings) == warnings


@pytest.mark.parametrize(
    ("report", "is_warned"),
    [
        ({"actual_start": on(-28)}, True),
        ({"actual_start": on(-28), "remaining_days": 3}, False),
        ({"actual_start": on(-10)}, False),
    ],
)
def test_a_long_overrun_is_warned_of_until_its_remaining_days_are_given(report, is_warned):
    warnings = by_day(project("p", arc("a", 5, **report))).warnings
    assert ["15 working days over its 5" in text for text in warnings] == [True] * is_warned


def test_work_that_is_finished_before_its_predecessor_names_it_through_a_milestone():
    arcs = arc("a", 1), arc("m", 0, "a"), arc("b", 1, "m", actual_finish=on(-3)), arc("c", 1, "b")
    (warning,) = by_day(project("p", *arcs)).warnings
    assert "b of p is reported as finished before its predecessor a; that stays" in warning


def test_an_order_that_really_takes_until_the_horizon_is_not_parked():
    warnings = by_day(project("p", arc("a", 20), due=0, late_penalty_per_day=1)).warnings
    assert not any("parked" in text for text in warnings)


@pytest.mark.parametrize(
    ("pin", "first", "reason"),
    [
        (1, 3, "starts on 7 Jan 2027. b waits for a, which ends on 6 Jan 2027."),
        (5, 1, "starts on 11 Jan 2027. That is not a working day."),
        (-3, 1, "starts on 5 Jan 2027. That day has passed, and no start is reported."),
    ],
)
def test_a_missed_pin_is_given_with_its_reason(pin, first, reason):
    plan = by_day(project("p", arc("a", first), arc("b", 1, "a", start_on=on(pin))))
    (warning,) = plan.warnings
    assert warning.startswith("b of p is pinned to")
    assert warning.endswith(reason)


def test_a_pin_that_a_running_arc_blocks_names_the_machine():
    running = project("q", arc("a", 3, press=24, actual_start=on(0)))
    (warning,) = by_day(running, project("p", arc("b", 1, press=8, start_on=on(1)))).warnings
    assert "b waits for press in shop" in warning


@pytest.mark.parametrize("last", [arc("m", 0, "a"), arc("m", 0, "a", earliest_start=on(3))])
def test_an_order_that_can_finish_on_its_due_date_is_not_called_too_long(last):
    assert by_day(project("p", arc("a", 4), last, due=3)).warnings == ()


def test_an_order_that_is_due_today_and_has_only_a_milestone_left_is_not_called_too_long():
    arcs = arc("a", 1), arc("m", 0, earliest_start=on(0))
    assert by_day(project("p", *arcs, due=0)).warnings == ()


def test_an_order_that_is_too_long_is_given_both_dates():
    assert by_day(project("p", arc("a", 5), due=3)).warnings == (
        "p is due 7 Jan 2027 but cannot finish before 8 Jan 2027, even with the plant to itself.",
    )


def test_an_order_whose_milestone_lies_past_its_due_date_is_too_long():
    arcs = arc("a", 1), arc("m", 0, "a", earliest_start=on(4))
    assert by_day(project("p", *arcs, due=3)).warnings == (
        "p is due 7 Jan 2027 but cannot finish before 8 Jan 2027, even with the plant to itself.",
    )
