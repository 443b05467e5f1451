"""How sure a plan's dates are, as tables and in sentences."""

from collections.abc import Iterator, Mapping
from datetime import date

from arcload.model.plan import Plan
from arcload.model.risk import CHANCE_NOISE, USUAL_CONFIDENCE, ProjectRisk, Risk
from arcload.model.words import count, day, listed, money, percent
from arcload.presentation.text.names import Names
from arcload.presentation.text.table import Column, Table

MOST_NAMED = 6


def chance_and_date(plan: Plan, project: str) -> tuple[float | None, date | None]:
    """An order's chance of being on time, and its 80% date."""
    own = plan.risk_of(project)
    return (own.chance_on_time, own.p80) if own else (None, None)


def at_risk(plan: Plan) -> list[ProjectRisk]:
    """The orders that are on time less often than the plant's confidence, the least sure first."""
    if not plan.risk:
        return []
    wanted = plan.risk.confidence or USUAL_CONFIDENCE
    unsure = (row for row in plan.risk.projects if row.chance_on_time < wanted)
    return sorted(unsure, key=lambda row: row.chance_on_time)


def drivers(row: ProjectRisk, names: Names) -> str:
    """The arcs that sway an order's finish most, each with the days that an overrun adds."""
    tasks = ((names.task(row.project, each.arc), _days(each.days)) for each in row.drivers)
    return listed([f"{task} (could add {days})" for task, days in tasks])


def _days(days: float) -> str:
    return count(max(round(days), 1), "day")


def outlook(row: ProjectRisk, names: Names) -> str:
    """An order's risk, in a sentence or two."""
    text = (
        f"Its chance of shipping on time is {percent(row.chance_on_time)}, "
        f"and it is 80% sure to ship by {day(row.p80)}."
    )
    return f"{text} Keep an eye on {drivers(row, names)}." if row.drivers else text


def findings(plan: Plan) -> Iterator[str]:
    """What overruns cost, what the margins do, and how far the forecast can be trusted."""
    risk = plan.risk
    if not risk or not risk.projects:
        return
    if risk.expected_merit:
        yield (
            f"If tasks overrun as usual, the plan is worth {money(risk.expected_merit)} on "
            f"average, instead of {money(plan.economics.merit)}."
        )
    if risk.margins and round(risk.margins.saving - risk.margins.cost) > 0:
        cost = max(risk.margins.cost, 0)
        saving = risk.margins.saving - risk.margins.cost + cost
        yield f"Its safety margins cost {money(cost)}, and save {money(saving)} on average."
    elif risk.margins and round(risk.margins.cost) > 0:
        yield f"Its safety margins cost {money(risk.margins.cost)}, and protect its dates."
    yield from less_sure_than_asked(plan)
    yield from risk.learned
    if risk.backtest:
        past = count(risk.backtest.projects, "past order")
        yield f"Of your {past}, {risk.backtest.held:,} would have shipped by their 80% date."


def less_sure_than_asked(plan: Plan) -> Iterator[str]:
    """The dates that could not be made as sure as the plant's confidence."""
    if not (risk := plan.risk):
        return
    by_deadline = {row.project: row.chance_by_deadline for row in risk.projects}
    yield from _unsure(plan, risk, "deadlines", by_deadline)
    if risk.sure_due_dates:
        on_time = {row.project: row.chance_on_time for row in risk.projects}
        yield from _unsure(plan, risk, "due dates", on_time)


def _unsure(
    plan: Plan, risk: Risk, dates: str, chances: Mapping[str, float | None]
) -> Iterator[str]:
    names = Names(plan)
    wanted = risk.confidence or 0
    unsure = [
        f"{names.order(project)} at {percent(chance)}"
        for project, chance in chances.items()
        if chance is not None and chance < wanted - CHANCE_NOISE
    ]
    if unsure:
        more = f", and {len(unsure) - MOST_NAMED:,} more" if len(unsure) > MOST_NAMED else ""
        named = ", ".join(unsure[:MOST_NAMED])
        yield f"These {dates} are less sure than the {percent(wanted)} asked for: {named}{more}."


def risk(plan: Plan) -> Table:
    """One row for each project, in the order of shipping."""
    columns = [
        Column("Order", "id"),
        Column("Finish", "date"),
        Column("Due", "date"),
        Column("Chance on time", "chance"),
        Column("50% by", "date"),
        Column("80% by", "date"),
        Column("95% by", "date"),
        Column("Chance by deadline", "chance"),
        Column("Tasks to watch", "text"),
        Column("Order name", "text"),
    ]
    names = Names(plan)
    rows = [
        (
            order.project,
            order.finish,
            order.due,
            own.chance_on_time,
            own.p50,
            own.p80,
            own.p95,
            own.chance_by_deadline,
            drivers(own, names) or None,
            order.name,
        )
        for order in sorted(plan.projects, key=lambda order: order.finish)
        if (own := plan.risk_of(order.project))
    ]
    return Table("Risk", columns, rows)
