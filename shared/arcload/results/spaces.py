"""Who holds each space, and when."""

from collections import defaultdict
from collections.abc import Iterator

from arcload.model.plan import Booking, Occupancy
from arcload.problem.holds import holds_kept
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def occupancy(problem: Problem, solution: Solution) -> tuple[Occupancy, ...]:
    """Every space, with its bookings by their start."""
    bookings = defaultdict(list)
    for space, booking in _bookings(problem, solution):
        bookings[space].append(booking)
    return tuple(
        Occupancy(
            space=space.id,
            units=space.units,
            bookings=tuple(sorted(bookings[space.id], key=lambda each: (each.start, each.finish))),
        )
        for space in problem.shops.spaces
    )


def _bookings(problem: Problem, solution: Solution) -> Iterator[tuple[str, Booking]]:
    timeline = problem.timeline
    is_loaded = solution.is_loaded
    for project, arc, kept in holds_kept(problem.held_projects):
        days = {"start": timeline.dates[0], "finish": timeline.dates[-1]}
        until = kept.until or arc.id
        yield (
            kept.space,
            Booking(project=project.id, arc=arc.id, until=until, units=kept.units, **days),
        )
    for hold in problem.network.holds:
        arc = problem.arcs[hold.arc]
        # An unplaced project keeps what it holds already, for as long as it needs at the least.
        places = solution if is_loaded[hold.arc] else problem.soonest
        first = 0 if arc.begun else max(places.start[hold.arc], 0)
        end = min(max(places.end[hold.arc], places.end[hold.until]), timeline.days)
        if first >= end or not (is_loaded[hold.arc] or hold.is_fixed):
            continue
        booking = Booking(
            project=problem.projects[problem.network.arcs[hold.arc].project].id,
            arc=arc.id,
            until=problem.arcs[hold.until].id,
            start=timeline.dates[first],
            finish=timeline.dates[end - 1],
            units=hold.units,
        )
        yield problem.shops.name_of(hold.column), booking
