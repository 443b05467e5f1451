"""What has changed since an earlier plan: its worth, and its people."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import NamedTuple

from arcload.model.outline import Outline
from arcload.model.plan import Plan


class WorthChange(NamedTuple):
    """The difference between two plans' worth, in two parts."""

    time: float | None
    """What the first plan itself foresaw: wages paid, income received, the rest nearer."""
    news: float
    """What it did not."""


class PeopleChange(NamedTuple):
    """A stretch of time in which a skill's headcount differs by the same number."""

    skill: str
    first: date
    last: date
    before: int
    after: int


def worth_change(before: Outline, after: Outline | Plan) -> WorthChange:
    """Time cannot be set apart if it has gone back, or if a plan is from version 1."""
    total = after.economics.merit - before.economics.merit
    days = (after.today - before.today).days
    if not days:
        return WorthChange(0, total)
    foreseen = before.economics.merit_by_day
    if not (0 < days < len(foreseen) and after.economics.merit_by_day):
        return WorthChange(None, total)
    news = after.economics.merit_by_day[0] - foreseen[days]
    return WorthChange(total - news, news)


def expected_change(before: Outline, after: Outline | Plan) -> float:
    """The part of a change in worth that lies in expected work; 0 if it cannot be told apart."""
    old = before.economics.expected
    new = after.economics.expected
    return new.merit - old.merit if old and new and before.today == after.today else 0


def people_changes(before: Outline, after: Outline) -> Iterator[PeopleChange]:
    """Where the later plan has other headcounts, as far as both reach."""
    old = _headcounts(before)
    ends = [period.end for period in before.periods]
    for skill, headcounts in _headcounts(after).items():
        pairs = [
            (period, (old[skill][then] if skill in old else 0, people))
            for period, people in zip(after.periods, headcounts, strict=True)
            if (then := bisect_left(ends, period.start)) < len(ends)
        ]
        for (was, now), run in groupby(pairs, key=lambda pair: pair[1]):
            periods = [period for period, _ in run]
            if was != now:
                yield PeopleChange(skill, periods[0].start, periods[-1].end, was, now)


def _headcounts(plan: Outline) -> dict[str, list[int]]:
    by_skill = defaultdict(list)
    for row in plan.workforce:
        by_skill[row.skill].append(row.headcount)
    return dict(by_skill)
