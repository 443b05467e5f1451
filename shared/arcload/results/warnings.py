"""What a reader of the plan must know before trusting it, in a sentence each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

import numpy as np

from arcload.model.labels import sentence
from arcload.model.plan import Peak, Plan, PlannedArc
from arcload.model.stages import Shortfall
from arcload.model.words import count, day, first_few, hours, listed, money, percent, period_name
from arcload.problem.problem import Problem, owners
from arcload.results.doubts import doubtful_input
from arcload.results.expected import doubtful_expectations, running_out

Row = TypeVar("Row", Shortfall, Peak)

MOST_OF_A_KIND = 5
PARKED_DAYS = 10
"""A late order that ships within so many working days of the horizon may be waiting for its end."""


def warnings(problem: Problem, plan: Plan) -> Iterator[str]:
    """The gravest first. Past a few of one kind, the rest are counted."""
    kinds = [
        running_out(plan),
        _averaged(plan),
        _unplaced(plan),
        _on_hold(problem, plan),
        _firm_dates(problem, plan),
        _less_sure(problem, plan),
        *doubtful_input(problem),
        *doubtful_expectations(problem, plan),
        _unreported_starts(problem, plan),
        _capped(problem, plan),
        _parked(problem, plan),
        _missed_pins(problem, plan),
        _late_arcs(problem, plan),
        _overloads(problem, plan),
        _lengthened(problem, plan),
        _too_long(problem, plan),
        _shortfalls(plan),
        _peaks(plan),
    ]
    for sentences in map(list, kinds):
        if more := sentences[MOST_OF_A_KIND:]:
            sentences[MOST_OF_A_KIND - 1] += f" The same goes for {len(more):,} more."
        yield from map(sentence, sentences[:MOST_OF_A_KIND])


def _averaged(plan: Plan) -> Iterator[str]:
    if plan.unworkable_hours:
        share = plan.unworkable_hours / sum(sum(row.hours) for row in plan.load)
        unworkable = max(round(plan.unworkable_hours), 1)
        yield (
            f"This plan only balances each {plan.period}'s average load: {unworkable:,} of its "
            f"hours ({share:.0%}) fall on days without enough people or machines. For a plan that "
            "can be worked day by day, set the calendar's leveling to 'day'."
        )


def _unplaced(plan: Plan) -> Iterator[str]:
    if plan.unplaced:
        projects = count(len(plan.unplaced), "order")
        yield f"The staffing advice leaves out the work of {projects} that did not fit."


def _on_hold(problem: Problem, plan: Plan) -> Iterator[str]:
    """An order that the planner has put on hold is no news. One that waits for it may be."""
    asked = {project.id for project in problem.plant.projects if project.on_hold}
    for row in (row for row in plan.on_hold if row.project not in asked):
        yield f"{row.label} is left out of the plan, because {row.reason}."


def _firm_dates(problem: Problem, plan: Plan) -> Iterator[str]:
    projects = {project.id: project for project in problem.projects}
    deadlines = {row.project: row.deadline or row.due for row in plan.projects}
    for row in plan.firm_dates:
        project = projects[row.project]
        dearest = sorted(row.costs.items(), key=lambda cost: -cost[1])
        costs = first_few([f"{problem.labels[name]} {money(cost)}" for name, cost in dearest])
        cause, remedy = "has a deadline", "move or clear the deadline"
        if not (project.deadline or project.late_penalty_per_day):
            cause = "has no late penalty, so its due date is a deadline"
            remedy = "give it a late penalty, however small, or a later deadline"
        elif not project.deadline:
            cause, remedy = (
                "has a deadline, set by the plant's limit on days late",
                "give it a later deadline",
            )
        yield (
            f"{project.label} {cause} ({day(deadlines[row.project])}). That costs {costs} in "
            f"penalties. If it may ship on {day(row.finish_if_soft)} instead, {remedy}."
        )


def _capped(problem: Problem, plan: Plan) -> Iterator[str]:
    caps = {project.id: project.max_penalty for project in problem.projects}
    for row in plan.late:
        cap = caps[row.project]
        if cap is not None and (row.penalty or 0) >= cap and not row.deadline:
            yield (
                f"The penalty of {row.label} is at its cap of {money(cap)}, so further delay "
                f"costs nothing, and it ships on {day(row.finish)}. If it must not wait, give it "
                "a deadline."
            )


def _less_sure(problem: Problem, plan: Plan) -> Iterator[str]:
    """One sentence, so that no order's name is cut."""
    falls = [
        f"{problem.labels[row.project]} (from {percent(row.chance_before or 0)} "
        f"to {percent(row.chance_on_time)})"
        for row in plan.less_sure
    ]
    if falls:
        yield f"This plan lowers the chance of shipping on time for {listed(falls)}."


def _unreported_starts(problem: Problem, plan: Plan) -> Iterator[str]:
    rows = {(row.project, row.arc): row for row in plan.arcs}
    for move in sorted(plan.moved, key=lambda move: move.old_start):
        if move.old_start < plan.today:
            yield (
                f"{rows[move.project, move.arc].label} of {problem.labels[move.project]} was to "
                f"start on {day(move.old_start)}, and no start is reported, so it has moved to "
                f"{day(move.start)}."
            )


def _parked(problem: Problem, plan: Plan) -> Iterator[str]:
    timeline = problem.timeline
    names = (project.id for project in problem.projects)
    soonest = dict(zip(names, problem.soonest_ends.tolist(), strict=True))
    for row in plan.late:
        end = timeline.days_through(row.finish)
        if end > timeline.days - PARKED_DAYS and end > soonest[row.project] + PARKED_DAYS:
            yield (
                f"{row.label} has been put off until the end of the plan: it ships on "
                f"{day(row.finish)}, {count(row.days_late, 'day')} late, and a longer plan might "
                "put it off further. Give it a deadline, or set a limit on days late."
            )


def _why(plan: Plan, row: PlannedArc) -> str:
    own = (each for each in plan.explanations if (each.project, each.arc) == (row.project, row.arc))
    return "".join(f" {each.reasons[0].text}" for each in own if each.reasons)


def _missed_pins(problem: Problem, plan: Plan) -> Iterator[str]:
    for row in (row for row in plan.arcs if not row.actual_start):
        if row.start_on and row.start > row.start_on:
            is_workday = problem.timeline.workdays.between(row.start_on, row.start_on)
            why = _why(plan, row) if is_workday else " That is not a working day."
            if row.start_on < plan.today:
                why = " That day has passed, and no start is reported."
            pinned = (
                f"{row.label} of {problem.labels[row.project]} is pinned to {day(row.start_on)}"
            )
            yield f"{pinned}, but starts on {day(row.start)}.{why}"


def _late_arcs(problem: Problem, plan: Plan) -> Iterator[str]:
    for row in (row for row in plan.arcs if row.days_late or row.days_past_deadline):
        late = f"{count(row.days_late, 'day')} late"
        if not row.days_late:
            late = f"{count(row.days_past_deadline, 'day')} past its deadline"
        task = f"{row.label} of {problem.labels[row.project]}"
        yield f"{task} finishes on {day(row.finish)}, {late}.{_why(plan, row)}"


def _overloads(problem: Problem, plan: Plan) -> Iterator[str]:
    who = "Commitments" if problem.by_day else "Running tasks and commitments"
    for what, short in _by_resource(plan.overloads):
        yield f"{who} overload {what}: {_hours(plan, short)} do not fit."
    for column in problem.held.overbooked:
        yield f"Work that has begun holds more of {problem.shops.name_of(column)} than there is."


def _lengthened(problem: Problem, plan: Plan) -> Iterator[str]:
    network = problem.network
    written = np.array([way.days for way in problem.ways])
    arcs = owners(network.arcs.first_way, network.arcs.end_way)[network.ways.days > written]
    too_big = {(problem.projects[network.arcs.project[n]].id, problem.arcs[n].id) for n in arcs}
    for row in (row for row in plan.arcs if row.written_days):
        is_forced = row.status == "running" or (row.project, row.arc) in too_big
        if is_forced and row.remaining_days > (row.written_days or 0):
            yield (
                f"{row.label} of {problem.labels[row.project]} is lengthened from "
                f"{row.written_days} to {row.remaining_days} days: it needs more hours a day than "
                f"{row.shop} can give."
            )


def _too_long(problem: Problem, plan: Plan) -> Iterator[str]:
    for row in plan.projection.too_long:
        soonest = day(row.earliest_finish)
        order = problem.labels[row.project]
        yield (
            f"{order} is due {day(row.due)} but cannot finish before {soonest}, even with the "
            "plant to itself."
        )


def _shortfalls(plan: Plan) -> Iterator[str]:
    # The projection knows only the arcs as written. Where no order is late, other ways sufficed.
    for what, short in _by_resource(plan.projection.shortfalls if plan.late else ()):
        yield (
            f"To meet every due date, {what} would need another {_hours(plan, short)}. "
            "Its load shows no overload, because the plan lets orders be late instead."
        )


def _peaks(plan: Plan) -> Iterator[str]:
    for what, weeks in _by_resource(plan.peaks):
        worst = max(weeks, key=lambda week: week.hours - week.capacity)
        yield (
            f"The month's average hides {count(len(weeks), 'overloaded week')} for {what}; "
            f"the week of {day(worst.week)} has {hours(worst.hours)} of load "
            f"and {round(worst.capacity):,} of capacity."
        )


def _by_resource(rows: Iterable[Row]) -> Iterable[tuple[str, list[Row]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[f"{row.resource} in {row.shop}"].append(row)
    return groups.items()


def _hours(plan: Plan, rows: list[Shortfall]) -> str:
    first = period_name(plan, rows[0].period)
    last = period_name(plan, rows[-1].period)
    span = first if first == last else f"{first} to {last}"
    return f"{hours(sum(row.hours for row in rows))} ({span})"
