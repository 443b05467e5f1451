"""Old copies of a plant, undoing, and the steps between revisions."""

import json
from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcload
from arcload.changes.deltas import apply_delta, delta
from arcload.changes.merging import merge_copy, undo
from arcload.model.faults import ConflictError
from tests.plants import arc, on, project
from tests.unit.test_corrections import WORKS, after, arcs, count, report, supply, today

START = report(actual_start=on(0))
MAST = ("project.added", project("mast", arc("a", 1)))


def due(day):
    return "project.changed", {"id": "hull", "due": on(day)}


def edited(base, edit):
    copy = deepcopy(base)
    edit(copy)
    return arcload.parse_plant(copy).document()


def normal(works):
    return arcload.parse_plant(works).document()


def test_an_untouched_copy_changes_nothing():
    now = after(START, MAST, today(9), count((9, 1)))
    assert merge_copy(WORKS, WORKS, now) == normal(now)


def test_edits_apply_and_what_happened_since_stays():
    copy = edited(WORKS, lambda works: works["projects"][0].update(due=on(30)))
    assert merge_copy(WORKS, copy, after(START, MAST, today(2))) == after(
        START, MAST, today(2), due(30)
    )


def test_a_conflict_is_refused_with_both_values():
    with pytest.raises(ConflictError) as refusal:
        merge_copy(WORKS, after(due(30)), after(due(31)))
    assert str(refusal.value) == (
        f"order 'hull', due: the file gives {on(30)}, but the plant now has {on(31)}. "
        f"It was {on(25)}."
    )


def test_deleting_an_order_that_has_moved_on_is_a_conflict():
    with pytest.raises(ConflictError, match="no such row"):
        merge_copy(WORKS, {**WORKS, "projects": []}, after(START))


def test_the_days_that_have_passed_count_against_an_edited_rest():
    base = after(report(actual_start=on(0), remaining_days=5))
    copy = edited(base, lambda works: arcs(works)["cut"].update(remaining_days=9))
    assert arcs(merge_copy(base, copy, after(today(2), start=base)))["cut"]["remaining_days"] == 7


def test_a_today_that_is_typed_in_counts_down_the_work_that_was_not_edited():
    base = after(report(actual_start=on(0), remaining_days=5))
    copy = edited(base, lambda works: works["calendar"].update(start=on(2)))
    assert merge_copy(base, copy, base) == after(today(2), start=base)


def test_a_start_that_is_typed_in_draws_its_materials():
    copy = edited(WORKS, lambda works: arcs(works)["cut"].update(actual_start=on(0)))
    assert merge_copy(WORKS, copy, WORKS) == after(START)


@pytest.mark.parametrize(("start", "left"), [(0, 6), (-3, 10)])
def test_edited_stock_is_a_count_from_which_later_starts_draw(start, left):
    copy = edited(WORKS, lambda works: works["materials"][0]["supply"][0].update(quantity=10))
    merged = merge_copy(WORKS, copy, after(report(actual_start=on(start))))
    assert supply(merged) == [(on(0), left), (on(7), 5)]


def test_the_last_digit_that_a_spreadsheet_loses_is_no_edit():
    base = after(report(actual_start=on(0), remaining_days=3, share_done=0.1 + 0.2))
    copy = edited(base, lambda works: arcs(works)["cut"].update(share_done=0.3))
    now = after(report(share_done=0.5), start=base)
    assert merge_copy(base, copy, now) == now


@pytest.mark.parametrize(
    "mistake",
    [
        report("weld", actual_start=on(0)),
        today(40),
        count((0, 99)),
        due(30),
        ("project.cancelled", {"project": "hull"}),
        ("delivery.received", {"material": "steel", "date": on(7)}),
    ],
)
def test_undoing_a_change_gives_what_would_have_been_without_it(mistake):
    before = after(report(actual_start=on(0), remaining_days=5))
    wrong = after(mistake, start=before)
    assert undo(wrong, before, after(MAST, start=wrong)) == normal(after(MAST, start=before))


def test_a_change_that_was_changed_again_cannot_be_undone():
    with pytest.raises(ConflictError, match=on(31)):
        undo(after(due(30)), WORKS, after(due(31)))


VALUES = st.recursive(
    st.none() | st.integers(0, 2),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from("abc"), inner),
    max_leaves=12,
)


@given(st.lists(st.tuples(VALUES, VALUES), min_size=20, max_size=20))
def test_a_delta_leads_exactly_from_one_value_to_the_other(pairs):
    for source, target in pairs:
        document = json.loads(json.dumps({"value": source}))
        apply_delta(document, json.loads(json.dumps(delta(document, {"value": target}))))
        assert document == {"value": target}


def moved(first, second, **more):
    return "delivery.moved", {
        "material": "steel",
        "date": on(first),
        "new_date": on(second),
        **more,
    }


def joiners(*days):
    return "skill.changed", {
        "id": "welder",
        "changes": [{"date": on(n), "people": 2} for n in days],
    }


def leave(day):
    absence = {"from": on(day), "to": on(day + 4), "people": 1}
    return "skill.changed", {"id": "welder", "absences": [absence]}


def promised(day):
    row = {"shop": "shop", "resource": "press", "from": on(day), "hours_per_day": 2}
    return {**WORKS, "commitments": [row]}


RECEIVED = ("delivery.received", {"material": "steel", "date": on(7)})


@pytest.mark.parametrize(
    ("first", "ours", "theirs"),
    [
        ([], [moved(7, 14)], [moved(7, 21)]),
        ([], [moved(7, 14, quantity=2)], [moved(7, 21, quantity=2)]),
        ([], [moved(7, 14)], [today(8), RECEIVED]),
        ([joiners(7)], [joiners(14)], [joiners(21)]),
        ([joiners(7)], [joiners(14)], [joiners(21), today(8)]),
        ([leave(7)], [leave(14)], [leave(21)]),
    ],
)
def test_a_row_that_both_sides_have_moved_is_a_conflict_and_never_two_rows(first, ours, theirs):
    base = after(*first)
    with pytest.raises(ConflictError):
        merge_copy(base, after(*ours, start=base), after(*theirs, start=base))


def test_so_is_a_commitment_and_the_first_of_two_moves_cannot_be_undone():
    with pytest.raises(ConflictError):
        merge_copy(*(promised(day) for day in (7, 14, 21)))
    with pytest.raises(ConflictError, match=on(21)):
        undo(after(moved(7, 14)), WORKS, after(moved(7, 14), moved(14, 21)))


def test_an_edit_follows_a_row_that_has_moved_and_the_same_move_counts_once():
    copy = edited(WORKS, lambda works: works["materials"][0]["supply"][1].update(quantity=8))
    assert supply(merge_copy(WORKS, copy, after(moved(7, 14)))) == [(on(0), 3), (on(14), 8)]
    now = after(moved(7, 14), START)
    assert merge_copy(WORKS, after(moved(7, 14)), now) == normal(now)


def test_joiners_can_be_undone_after_their_date():
    agreed = after(("headcount.agreed", {"skill": "welder", "date": on(7), "people": 2}))
    assert undo(agreed, WORKS, after(today(9), start=agreed)) == normal(after(today(9)))


def test_joiners_that_a_copy_puts_off_past_its_new_today_have_not_come():
    base = after(joiners(7))
    copy = edited(after(joiners(21)), lambda works: works["calendar"].update(start=on(9)))
    assert merge_copy(base, copy, base) == normal(after(joiners(21), today(9)))
