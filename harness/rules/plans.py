"""A whole plan, held against its plant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from math import isclose

from arcload.model.arc import Pace
from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.stages import Mode, Schedule
from harness.rules import money, staffing
from harness.rules.days import days_after
from harness.rules.expected import add_expected_hours, broken_by_expected, without_tenders
from harness.rules.floor import TOLERANCE, Load
from harness.rules.pace import CRUMB
from harness.rules.ranking import CENT, Rank, deadline_of, rank
from harness.rules.schedules import Choices, Rules, all_draws, supplied
from harness.rules.timing import Choice, Timing, is_open
from harness.rules.work import has_begun, is_work, ways_of


def _dated(pace: Iterable[Pace]) -> tuple[tuple[date, float], ...]:
    return tuple((each.date, each.share) for each in pace)


def choices_of(plan: Plan) -> Choices:
    """What a plan decides."""
    choices: Choices = {row.project: {} for row in plan.projects}
    for row in plan.arcs:
        if row.status == "planned":
            choices[row.project][row.arc] = Choice(row.way, row.days, row.start, _dated(row.pace))
    return choices


def choices_of_schedule(rules: Rules, schedule: Schedule) -> Choices:
    """The same for a bare schedule, which names only the modes that are not as written."""
    choices: Choices = {}
    for project, starts in schedule.starts.items():
        arcs = rules.soonest[project].arcs
        choices[project] = {}
        for name, start in starts.items():
            mode = schedule.modes.get(project, {}).get(name, Mode(way="own", days=arcs[name].days))
            choices[project][name] = Choice(mode.way, mode.days, start, _dated(mode.pace))
    return choices


def rank_of(plant: Plant, plan: Plan) -> Rank:
    """The rank of a plan's schedule. It solves the labor program, which `broken_rules` does not."""
    rules = Rules(plant)
    return rank(rules, rules.timings(choices_of(plan)))


def broken_rules(plant: Plant, plan: Plan) -> list[str]:
    """Each rule that a plan breaks, and each date or figure that it states wrongly."""
    rules = Rules(without_tenders(plant))
    add_expected_hours(rules.floor, plan, rules.expected)
    choices = choices_of(plan)
    if incomplete := list(_incomplete(rules, plan, choices)):
        return incomplete
    timings = rules.timings(choices)
    load = rules.load(timings)
    return [
        *rules.broken_by(timings),
        *broken_by_expected(plant, plan),
        *_wrong_arcs(rules, plan, timings),
        *_wrong_paces(rules, plan, timings),
        *_needlessly_slow(rules, plan, timings, load),
        *_wrong_projects(rules, plan, timings),
        *_wrong_overloads(rules, plan),
        *staffing.broken_by_workforce(rules.floor, plan, load),
        *staffing.broken_by_crews(rules.floor, plan, load),
        *_wrong_orders(rules, plan, timings),
        *_wrong_bookings(rules, plan, timings),
        *_wrong_money(rules, plan, timings),
    ]


def _incomplete(rules: Rules, plan: Plan, choices: Choices) -> Iterator[str]:
    if {row.project for row in plan.on_hold} & rules.work.projects.keys() != rules.on_hold:
        yield f"the orders on hold are {sorted(rules.on_hold)}"
    listed = sorted([*choices, *(row.project for row in plan.unplaced)])
    if listed != sorted(rules.soonest):
        yield f"the plan lists {listed}, and not {sorted(rules.soonest)}"
        return
    for project, own in choices.items():
        for arc in rules.work.projects[project].arcs:
            if is_open(arc) != (arc.id in own):
                yield f"{project}/{arc.id} is {'not' if is_open(arc) else 'wrongly'} planned"
            elif arc.id in own and own[arc.id].way not in ways_of(arc):
                yield f"{project}/{arc.id} may not be done as {own[arc.id].way}"


def _wrong_arcs(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    expected: dict[tuple[str, str], tuple[date, date]] = {}
    for key, rest in rules.work.rests.items():
        expected[key] = min(rest.days), max(rest.days)
    for timing in timings:
        for arc in timing.project.arcs:
            start, end = timing.spans[arc.id]
            if end > 0 and not has_begun(arc):
                finish = timing.finish_of(arc.id)
                first = rules.days.date_of(start) if arc.days else finish
                expected[timing.project.id, arc.id] = first, finish
    stated = {(row.project, row.arc): (row.start, row.finish) for row in plan.arcs}
    for (project, name), (first, last) in expected.items():
        if stated.get((project, name)) != (first, last):
            yield f"{project}/{name} should run from {first} to {last}"


def _wrong_paces(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    """Each row lists all of its days below 1, its last one too."""
    worked = {key: rest.days for key, rest in rules.work.rests.items()}
    for timing in timings:
        worked |= {(timing.project.id, name): days for name, days in timing.worked.items()}
    for row in plan.arcs:
        stated = dict(_dated(row.pace))
        shares = worked.get((row.project, row.arc), {})
        if any(abs(stated.get(day, 1) - share) > TOLERANCE for day, share in shares.items()):
            yield f"{row.project}/{row.arc} should be worked at {shares}"


def _needlessly_slow(rules: Rules, plan: Plan, timings: list[Timing], load: Load) -> Iterator[str]:
    """An arc takes what the people employed and the machines have left for it.

    It need not if a wait behind it would then enter a space, which may be full.
    """
    employed = {(row.skill, row.period): row.headcount for row in plan.workforce}

    def people(skill: str, day: date) -> float:
        return employed[skill, rules.days.period_of[day]]

    waits = (arc for timing in timings for arc in timing.project.arcs if not is_work(arc))
    for timing in () if any(arc.holds for arc in waits) else timings:
        for name in timing.choices:
            for day in rules.short_of_its_rate(timing, name):
                spare = rules.work.pacing.left(timing.daily(name), day, load, people, agency=False)
                if spare > CRUMB:
                    yield f"{timing.project.id}/{name} could be worked faster on {day}"


def _wrong_projects(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    for row, timing in zip(plan.projects, timings, strict=True):
        late = days_after(timing.finish, timing.project.due)
        past = days_after(timing.finish, deadline_of(rules.plant, timing.project))
        if (row.finish, row.days_late, row.days_past_deadline) != (timing.finish, late, past):
            yield f"{row.project} should finish on {timing.finish}, {late} days late"


def _wrong_overloads(rules: Rules, plan: Plan) -> Iterator[str]:
    unreported: defaultdict[tuple[str, str, int], float] = defaultdict(float)
    for (resource, day), hours in rules.work.wanted.items():
        unworkable = hours - rules.work.fixed.get((resource, day), 0)
        unreported[*resource, rules.days.period_of[day]] += unworkable
    for row in plan.overloads:
        unreported[row.shop, row.resource, row.period] -= row.hours
    yield from (f"{key} has a wrong overload" for key, n in unreported.items() if abs(n) > CENT)


def _wrong_orders(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    """Purchase orders cover every draw in time, and buy no more than that takes."""
    draws = all_draws(timings)
    for material in rules.plant.materials:
        orders = [row for row in plan.purchase_orders if row.material == material.id]
        drawn = 0.0
        needed = 0.0
        own = [draw for draw in draws if draw.material == material.id]
        for _, day, quantity in own if material.lead_days is not None else ():
            drawn += quantity
            needed = max(needed, drawn - supplied(material, day))
            if sum(row.quantity for row in orders if row.date <= day) < needed - TOLERANCE:
                yield f"too little {material.id} is ordered for {day}"
        if sum(row.quantity for row in orders) > needed + TOLERANCE:
            yield f"too much {material.id} is ordered"
        for row in orders:
            last_day = row.date - timedelta(material.lead_days or 0)
            if not rules.days.today <= row.order_by <= last_day:
                yield f"{material.id} cannot be ordered on {row.order_by} for {row.date}"


def _wrong_bookings(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    days = rules.days.horizon
    expected = []
    for hold in rules.all_holds(timings):
        if inside := [days[morning] for morning in hold.mornings if morning < len(days)]:
            expected.append((hold.space, inside[0], inside[-1], hold.units))
    stated = []
    for space in plan.spaces:
        stated += [(space.space, row.start, row.finish, row.units) for row in space.bookings]
    if sorted(stated) != sorted(expected):
        yield f"the spaces' bookings should be {sorted(expected)}"


def _wrong_money(rules: Rules, plan: Plan, timings: list[Timing]) -> Iterator[str]:
    income = sum(money.income(rules.plant, timing) for timing in timings)
    materials = sum(money.materials(rules.plant, timing) for timing in timings)
    if part := plan.economics.expected:
        income += part.income
        materials += part.materials
    labor = staffing.stated_labor(rules.floor, plan)
    merit = income - labor - materials
    expected = {"income": income, "materials": materials, "labor": labor, "merit": merit}
    for name, amount in expected.items():
        stated = getattr(plan.economics, name)
        if not isclose(stated, amount, abs_tol=CENT):
            yield f"{name} is {amount:.2f}, and not {stated:.2f}"
