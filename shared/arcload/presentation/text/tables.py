"""A plan or a quote as tables, for workbooks, CSV files and pages alike.

To add a column, add it at the end of its table's `columns`, and its cell at the end of the row.
The gateway serves each table of a plan under the name of its function.
"""

from typing import Any

from arcload.model.plan import Plan, PlannedArc
from arcload.model.quote import Quote
from arcload.presentation.text import quotes, resources, sales
from arcload.presentation.text.arcs import is_worked, slowed_days
from arcload.presentation.text.decisions import benefit, chosen_arcs
from arcload.presentation.text.names import Names
from arcload.presentation.text.risk import chance_and_date, risk
from arcload.presentation.text.summaries import quote_summary, summary
from arcload.presentation.text.table import Column, Table
from arcload.presentation.text.worklists import work_lists


def orders(plan: Plan) -> Table:
    """One row for each project, in the order of shipping."""
    economics = {row.project: row for row in plan.economics.by_project}
    columns = [
        Column("Order", "id"),
        Column("Start", "date"),
        Column("Finish", "date"),
        Column("Due", "date"),
        Column("Days late", "number"),
        Column("Calendar days", "number"),
        Column("Income", "money"),
        Column("All penalties, in today's money", "money"),
        Column("Chance on time", "chance"),
        Column("80% by", "date"),
        Column("Penalty for shipping late, as invoiced", "money"),
        Column("Order name", "text"),
    ]
    rows = [
        (
            order.project,
            order.start,
            order.finish,
            order.due,
            order.days_late,
            (order.finish - order.start).days + 1,
            economics[order.project].income,
            economics[order.project].penalty,
            *chance_and_date(plan, order.project),
            order.penalty,
            order.name,
        )
        for order in sorted(plan.projects, key=lambda order: order.finish)
    ]
    return Table("Orders", columns, rows)


def schedule(plan: Plan) -> Table:
    """One row for each arc that is not yet finished."""
    columns = [
        Column("Order", "id"),
        Column("Task", "id"),
        Column("Shop", "id"),
        Column("Start", "date"),
        Column("Finish", "date"),
        Column("Days", "number"),
        Column("Status", "text"),
        Column("Task name", "text"),
        Column("Way", "id"),
        Column("Days to work", "number"),
        Column("Days as written", "number"),
        Column("Days paused", "number"),
        Column("Pinned to", "date"),
        Column("Due", "date"),
        Column("Deadline", "date"),
        Column("Days late", "number"),
        Column("Cost", "money"),
        Column("Goes on from", "date"),
        Column("Order name", "text"),
        Column("Latest start", "date"),
        Column("Latest finish", "date"),
        Column("Float", "number"),
        Column("Critical", "text"),
        Column("Days slowed", "number"),
    ]
    names = Names(plan)
    rows = [
        (
            *(*_schedule_row(arc), names.of_order(arc.project)),
            *(arc.latest_start, arc.latest_finish, arc.float_days),
            "yes" if arc.is_critical else None,
            len(slowed_days(arc)) or None,
        )
        for arc in plan.arcs
    ]
    return Table("Schedule", columns, rows)


def _schedule_row(arc: PlannedArc) -> tuple[Any, ...]:
    days_to_work = arc.remaining_days if is_worked(arc) else None
    return (
        arc.project,
        arc.arc,
        arc.shop,
        arc.actual_start or arc.start,
        arc.finish,
        arc.days,
        arc.status,
        arc.name,
        arc.way,
        days_to_work,
        arc.written_days or days_to_work,
        len(arc.pauses) or None,
        arc.start_on,
        arc.due,
        arc.deadline,
        arc.days_late if arc.due else None,
        arc.cost or None,
        arc.start if arc.status == "running" else None,
    )


def way_choices(plan: Plan) -> Table:
    """One row for each arc that the plan does in another way, though nobody has decided so yet."""
    columns = [
        Column("Order", "id"),
        Column("Task", "id"),
        Column("Way", "id"),
        Column("Shop", "id"),
        Column("Decide by", "date"),
        Column("Cost", "money"),
        Column("Days saved", "number"),
        Column("Why", "text"),
        Column("Order name", "text"),
        Column("Task name", "text"),
    ]
    names = Names(plan)
    rows = [
        (
            choice.project,
            choice.arc,
            choice.way,
            arc.shop,
            choice.decide_by,
            choice.cost,
            choice.days_saved,
            benefit(choice),
            names.of_order(choice.project),
            arc.name,
        )
        for choice, arc in chosen_arcs(plan)
    ]
    return Table("Way choices", columns, rows)


def moved(plan: Plan) -> Table:
    """One row for each arc whose start a replan changed."""
    columns = [
        Column("Order", "id"),
        Column("Task", "id"),
        Column("Old start", "date"),
        Column("New start", "date"),
        Column("Days", "number"),
        Column("Order name", "text"),
        Column("Task name", "text"),
    ]
    names = Names(plan)
    rows = [
        (
            *(move.project, move.arc, move.old_start, move.start, move.days),
            *(names.of_order(move.project), names.of_task(move.project, move.arc)),
        )
        for move in plan.moved
    ]
    return Table("Moved", columns, rows)


def options(quote: Quote) -> Table:
    """One row for each due date that could be offered."""
    columns = [
        Column("Due", "date"),
        Column("Ships", "date"),
        Column("Gain", "money"),
        Column("Days late", "number"),
        Column("Note", "text"),
        Column("Chance on time", "chance"),
    ]
    rows = [
        (
            option.due,
            option.finish,
            quotes.rounded(quote, option.gain),
            quotes.days_late(option),
            quotes.note(quote, option),
            option.chance,
        )
        for option in quote.options
    ]
    return Table("Options", columns, rows)


def pushed(quote: Quote, is_for_sure_date: bool = False) -> Table:
    """One row for each project that finishes later because of the new order."""
    columns = [
        Column("Order", "id"),
        Column("Ships", "date"),
        Column("Days later", "number"),
        Column("More days late", "number"),
        Column("Order name", "text"),
    ]
    names = Names(quote.baseline)
    rows = [
        (push.project, push.finish, push.days, push.extra_days_late, names.of_order(push.project))
        for push in (quote.sure_pushed if is_for_sure_date else quote.pushed)
    ]
    return Table("Pushed", columns, rows)


PLAN_TABLES = (
    summary,
    orders,
    schedule,
    resources.load,
    resources.workforce,
    resources.purchasing,
    resources.cash_flow,
    resources.purchase_orders,
    way_choices,
    resources.occupancy,
    risk,
    work_lists,
    sales.expected_work,
    sales.unsold_capacity,
)
"""Each is written even when empty, so that no older file in a folder is taken for today's."""


def report_tables(result: Plan | Quote) -> list[Table]:
    """Every table of a plan, or of a quote and then of its plan."""
    if isinstance(result, Plan):
        tables = [make(result) for make in PLAN_TABLES]
        if result.moved:
            tables.append(moved(result))
    else:
        tables = [quote_summary(result), options(result), pushed(result)]
        if result.plan:
            tables += report_tables(result.plan)
    return tables
