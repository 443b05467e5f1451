"""Where a project's arcs lie, given the choices for those that have not begun."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from arcload.model.arc import Arc, Link, Way
from arcload.model.project import Project
from harness.rules.floor import needs
from harness.rules.pace import Daily, Shares
from harness.rules.work import (
    Work,
    closing_day,
    has_begun,
    in_order,
    is_work,
    last_arcs,
    links_of,
    rework,
    ways_of,
)

LONG_AGO = -900


class Choice(NamedTuple):
    """How and when an arc is done."""

    way: str
    days: int
    start: date
    pace: tuple[tuple[date, float], ...] | None = None
    """The days below its rate. Without them, it goes as it would alone."""


class Span(NamedTuple):
    """The morning on which an arc starts, and the one after its last day."""

    start: int
    end: int


def is_open(arc: Arc) -> bool:
    """Whether the plan chooses its start."""
    return is_work(arc) and not has_begun(arc)


class Timing:
    """One project's dates. An open arc without a choice lies at the soonest that any would."""

    def __init__(
        self, work: Work, project: Project, choices: dict[str, Choice], others: "Book | None" = None
    ) -> None:
        """Where it is one of several `others`, it has its dates once all are `settle`d."""
        self._others = {} if others is None else others
        self.work = work
        self.days = work.floor.days
        self.project = project
        self.choices = choices
        self.arcs = {arc.id: arc for arc in project.arcs}
        self.spans: dict[str, Span] = {}
        self.worked: dict[str, Shares] = {}
        """For each chosen arc, its days."""
        if others is None:
            self.settle()

    def settle(self) -> None:
        """Work out all its spans."""
        for arc in in_order(self.project):
            self.span_of(arc.id)

    def span_of(self, name: str) -> Span:
        """An arc's span, which may hang on those of other projects."""
        if name not in self.spans:
            self.spans[name] = self._span(self.arcs[name])
        return self.spans[name]

    def awaited(self) -> set[str]:
        """The other projects with an arc ahead that one of its own waits for."""
        names = set()
        for arc in (arc for arc in self.project.arcs if not arc.actual_finish):
            for link in (e for e in arc.links if e.project not in (None, self.project.id)):
                other = self.owner_of(link)
                has_started = link.type[0] == "S" and has_begun(other.arcs[link.arc])
                if other.is_ahead and other.span_of(link.arc).end > 0 and not has_started:
                    names.add(other.project.id)
        return names

    def daily(self, name: str) -> Daily:
        """A chosen arc's hours on a day of its full rate."""
        return needs(self.way_of(name), 1 / self.choices[name].days)

    def owner_of(self, link: Link) -> "Timing":
        """The project that a link comes from."""
        return self._others.get(link.project or self.project.id, self)

    def _source(self, link: Link) -> int:
        """The morning from which a link counts its lag."""
        owner = self.owner_of(link)
        edge = owner.span_of(link.arc)["SF".index(link.type[0])]
        return edge if owner is self or owner.is_ahead else min(edge, 0)

    @property
    def is_ahead(self) -> bool:
        """Whether any work, wait or milestone is still to come."""
        has_shipped = closing_day(self.project) and not rework(self.project)
        names = last_arcs(self.project) if has_shipped else self.arcs
        is_open_work = (is_work(arc) and not has_begun(arc) for arc in self.project.arcs)
        return any(is_open_work) or any(self.span_of(name).end > 0 for name in names)

    @property
    def finish(self) -> date:
        """The day of its last arc, and no sooner than today."""
        return max([self.days.date_of(0), *map(self._day_reached, self.project.arcs)])

    def finish_of(self, name: str) -> date:
        """The day on which an arc counts as finished."""
        return self._day_reached(self.arcs[name])

    def way_of(self, name: str) -> Arc | Way:
        """The way in which an arc is done."""
        ways = ways_of(self.arcs[name])
        return ways[self.choices[name].way] if name in self.choices else next(iter(ways.values()))

    def too_soon(self) -> Iterator[str]:
        """The chosen arcs that break a link, or start before their date."""
        for name in self.choices:
            start, end = self._bounds(self.arcs[name])
            if self.spans[name].start < max(start, 0) or self.spans[name].end < end:
                yield name

    def _day_reached(self, arc: Arc) -> date:
        """A milestone is reached with its predecessors, but not before its own day."""
        morning = self.spans[arc.id].end - 1
        if not arc.days and not has_begun(arc):
            morning = max(morning, self._release(arc))
        return self.days.date_of(morning)

    def _release(self, arc: Arc) -> int:
        dates = [self.days.morning(day) for day in (arc.earliest_start, arc.start_on) if day]
        return max(dates, default=LONG_AGO if links_of(arc) else 0)

    def _bounds(self, arc: Arc) -> Span:
        """The least start and the least end."""
        least = {"S": self._release(arc), "F": LONG_AGO}
        for link in links_of(arc):
            least[link.type[1]] = max(least[link.type[1]], self._source(link) + link.lag)
        return Span(least["S"], least["F"])

    def _span(self, arc: Arc) -> Span:
        if has_begun(arc):
            return self._begun(arc)
        least = self._bounds(arc)
        if not arc.days:
            return Span(max(least), max(least))
        if arc.elapsed:
            start = max(least.start, least.end - arc.days)
            while self._end_of_wait(arc, self.days.date_of(start)) < least.end:
                start += 1
            return Span(start, self._end_of_wait(arc, self.days.date_of(start)))
        if choice := self.choices.get(arc.id):
            first = self.days.morning(choice.start)
            self.worked[arc.id] = self._worked(self.way_of(arc.id), choice.days, first)
            if choice.pace is not None:
                stated = dict(choice.pace)
                self.worked[arc.id] = self.work.pacing.walk(
                    choice.days, first, lambda day: stated.get(day, 1)
                )
            return Span(first, self.days.morning(max(self.worked[arc.id])) + 1)
        spans = []
        for way in ways_of(arc).values():
            lengths = self.work.lengths(way, max(least.start, 0))
            spans += [self._soonest(way, days, least) for days in (lengths[0], lengths[-1])]
        return Span(min(span.start for span in spans), min(span.end for span in spans))

    def _end_of_wait(self, arc: Arc, start: date) -> int:
        return self.days.morning(start + timedelta(arc.days))

    def _worked(self, way: Arc | Way, days: int, first: int) -> Shares:
        pacing = self.work.pacing
        return pacing.walk(days, first, partial(pacing.alone, needs(way, 1 / days)))

    def _soonest(self, way: Arc | Way, days: int, least: Span) -> Span:
        first = max(least.start, 0)
        while True:
            worked = self._worked(way, days, first)
            span = Span(self.days.morning(min(worked)), self.days.morning(max(worked)) + 1)
            if span.end >= least.end:
                return span
            first = span.start + 1

    def _begun(self, arc: Arc) -> Span:
        """A date that is not before today counts as this morning."""
        began = min(arc.actual_start or self.days.today, self.days.today)
        start = self.days.morning(began)
        if arc.actual_finish:
            end = min(self.days.morning(arc.actual_finish + timedelta(1)), 0)
            if arc.actual_start:
                return Span(start, end)
            if arc.elapsed:
                after = min(arc.actual_finish + timedelta(1), self.days.today)
                return Span(self.days.morning(after - timedelta(arc.days)), end)
            return Span(end - self.way_of(arc.id).days, end)
        end = arc.remaining_days or 0
        if rest := self.work.rests.get((self.project.id, arc.id)):
            end = self.days.morning(max(rest.days)) + 1
        elif arc.elapsed and arc.remaining_days is None:
            end = self._end_of_wait(arc, began)
        for link in links_of(arc):
            end = max(end, self._source(link) + link.lag)
        return Span(start, end)


Book = dict[str, Timing]
"""By project."""


def book_of(work: Work, choices: dict[str, dict[str, Choice]]) -> Book:
    """The dates of every project. Those without choices lie at their soonest."""
    book: Book = {}
    for name, project in work.projects.items():
        book[name] = Timing(work, project, choices.get(name, {}), book)
    for timing in book.values():
        timing.settle()
    return book
