"""A plan's verdict and its warnings, in plain sentences."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

from arcload.model.labels import sentence
from arcload.model.plan import Plan, PlannedProject
from arcload.model.stages import Search
from arcload.model.words import count, day, money, percent
from arcload.presentation.text.risk import less_sure_than_asked

WARNINGS_AT_THE_TOP = 4
"""They come gravest first. Any more would push the plan itself out of sight."""
EVEN_CHANCE = 0.5


class Balance(NamedTuple):
    """The sum of the expected payments, from today through a day."""

    amount: float
    on: date


def verdict(plan: Plan) -> str:
    """How many orders are likely to be late, how many are unplaced, and how many are on hold."""
    held = len(plan.on_hold)
    on_hold = f" {count(held, 'order')} {'is' if held == 1 else 'are'} on hold." if held else ""
    return _verdict_on_the_others(plan) + on_hold


def _verdict_on_the_others(plan: Plan) -> str:
    total = len(plan.projects) + len(plan.unplaced)
    if not total:
        return "There are no orders to plan."
    late = "likely to be late" if plan.risk else "late"
    clauses = []
    for state, orders in ((late, likely_late(plan)), ("unplaced", plan.unplaced)):
        if orders:
            verb = "is" if len(orders) == 1 else "are"
            clauses.append(f"{len(orders)} {verb} {state}")
    if clauses:
        return f"Of {count(total, 'order')}, {' and '.join(clauses)}."
    one, many = ("is likely to ship", "are likely to ship") if plan.risk else ("ships", "ship")
    return f"The order {one} on time." if total == 1 else f"All {total} orders {many} on time."


def likely_late(plan: Plan) -> list[PlannedProject]:
    """The orders with less than an even chance of being on time, the least sure first."""
    if not plan.risk:
        return list(plan.late)
    chances = {row.project: row.chance_on_time for row in plan.risk.projects}
    unlikely = (row for row in plan.projects if chances[row.project] < EVEN_CHANCE)
    return sorted(unlikely, key=lambda row: (chances[row.project], -row.days_late))


def in_trouble(plan: Plan) -> list[PlannedProject]:
    """The orders that are planned late, and then those that only overruns would make late."""
    return [*plan.late, *(row for row in likely_late(plan) if not row.days_late)]


def trouble(plan: Plan, project: PlannedProject) -> str:
    """One sentence on an order of those."""
    risk = plan.risk_of(project.project)
    if project.days_late or not risk:
        return lateness(plan, project)
    return sentence(
        f"{project.label} will probably ship about {day(risk.p50)}, and is due "
        f"{day(project.due)}: it is on time if every task keeps to its estimate, but with the "
        f"usual overruns its chance is only {percent(risk.chance_on_time)}."
    )


def lateness(plan: Plan, project: PlannedProject) -> str:
    """One sentence on when a late project ships, and what that costs."""
    by_project = plan.economics.by_project
    penalty = next(row.penalty for row in by_project if row.project == project.project)
    text = f"{project.label} ships {day(project.finish)}, {count(project.days_late, 'day')} late"
    today = penalty if project.penalty_today is None else project.penalty_today
    if project.penalty and round(project.penalty) != round(today):
        text += f", for a penalty of {money(project.penalty)} ({money(today)} in today's money)"
    elif today:
        text += f", for a penalty of {money(today)}"
    if round(penalty - today) > 0:
        text += f"; its late tasks cost {money(penalty - today)} more"
    if project.days_past_deadline and project.deadline == project.due:
        text += "; with no late penalty, that date is firm"
    elif project.days_past_deadline:
        text += f"; that is {count(project.days_past_deadline, 'day')} past its deadline"
    return sentence(f"{text}.")


def search_result(plan: Plan) -> str | None:
    """One sentence on what the search gained, or None if there was no search."""
    search = plan.search
    if not search:
        return None
    if search.ended == "unchanged":
        return "Nothing that affects the plan has changed, so the last plan still applies."
    gain = round(search.gain)
    if gain < 0:
        text = (
            f"That is {money(-gain)} less than a plan made by simple priority "
            f"rules{_why_less(plan, search)}"
        )
    elif gain:
        text = f"That is {money(gain)} more than a plan made by simple priority rules"
    else:
        text = "A plan made by simple priority rules is worth the same"
    if search.ended == "interrupted":
        return f"{text}; the search was interrupted."
    if search.ended != "proved" or gain < 0:
        return f"{text}."
    # A replan's proof counts the cost of moving arcs, so a fresh plan may still be worth more.
    proof = "no further move would pay" if search.is_replan else "no plan is better"
    return f"{text}, and {proof}."


def _why_less(plan: Plan, search: Search) -> str:
    if plan.has_forecast:
        return ", because this plan keeps reserves for overruns and unexpected orders"
    if search.is_replan or plan.moved:
        return ", because this is a replan, which moves tasks only for a good reason"
    is_from_version_1 = search.frozen_days is None
    if is_from_version_1:
        return ""  # It does not record whether it was a replan.
    return ", because this plan fits in more orders, or keeps more pins and deadlines"


def lowest_balance(plan: Plan) -> Balance | None:
    """The deepest that the expected payments go below zero, if they ever do."""
    economics = plan.economics
    if economics.lowest_balance_on:
        return Balance(economics.lowest_balance, economics.lowest_balance_on)
    # A plan stored by version 1 has only the ends of the months.
    lowest = min(economics.cash_flow, key=lambda row: row.cumulative, default=None)
    if not lowest or round(lowest.cumulative) >= 0:
        return None
    _, last_day = monthrange(lowest.month.year, lowest.month.month)
    return Balance(lowest.cumulative, lowest.month.replace(day=last_day))


def changed_warnings(before: Plan, after: Plan) -> list[str]:
    """A what-if's warnings: the gravest, the unsure dates, what the change brings, the rest."""
    gravest = after.warnings[:1]
    others = sorted(after.warnings[1:], key=lambda warning: warning in before.warnings)
    return [*gravest, *less_sure_than_asked(after), *others]
