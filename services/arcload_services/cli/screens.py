"""A plan on the screen: the verdict, then short tables."""

from collections import defaultdict
from collections.abc import Sequence

from arcload.explanations.chains import main_reasons
from arcload.model.plan import Plan
from arcload.model.quote import Quote
from arcload.model.words import count, day, money, number, percent
from arcload.presentation.text import advice, risk, sales
from arcload.presentation.text.decisions import chosen_arcs, decisions
from arcload.presentation.text.names import Names
from arcload.presentation.text.staff import without_orders
from arcload_services.cli.screen import Screen
from arcload_services.cli.study_screens import show_quote

AT_RISK_SHOWN = 3


def show(result: Plan | Quote) -> None:
    """Print the summary of a plan or a quote."""
    if isinstance(result, Plan):
        show_plan(Screen(), result)
    else:
        show_quote(Screen(), result)


def show_plan(screen: Screen, plan: Plan) -> None:
    """Print the verdict, the warnings, the plan's worth, what to do soon, and the main tables."""
    screen.line(f"{plan.plant}: the plan from {day(plan.today)}", "dim")
    screen.heading(advice.verdict(plan))
    screen.gravest(plan.warnings)
    _show_lateness(screen, plan)
    _show_worth(screen, plan)
    _show_risk(screen, plan)
    _show_moves(screen, plan)
    if soon := decisions(plan):
        screen.heading("To do in the next three months")
        screen.bullets(decision.text for decision in soon)
    _show_tables(screen, plan)
    screen.other_warnings(plan.warnings)


def _show_lateness(screen: Screen, plan: Plan) -> None:
    troubled = advice.in_trouble(plan)
    if (troubled or plan.unplaced) and plan.warnings:
        screen.heading(
            f"What is likely to be late{' or is left out' * bool(plan.unplaced)}, and why"
        )
    screen.bullets(
        (f"{row.label} is left out of the plan: {row.reason}." for row in plan.unplaced), "red"
    )
    screen.bullets(f"{row.label} is not planned: {row.reason}." for row in plan.on_hold)
    reasons = main_reasons(plan)
    screen.bullets(
        " ".join([advice.trouble(plan, order), *reasons.get(order.project, ())[:1]])
        for order in troubled
    )


def _show_worth(screen: Screen, plan: Plan) -> None:
    worth = plan.economics
    screen.heading(sales.worth(plan))
    costs = f"labor {money(worth.labor)} and materials {money(worth.materials)}"
    lines = [f"Income {money(worth.income)} less {costs}"]
    if found := advice.search_result(plan):
        lines.insert(0, found)
    if lowest := advice.lowest_balance(plan):
        lines.append(
            f"Counting from 0 today, cash is lowest on {day(lowest.on)}, at {money(lowest.amount)}"
        )
    screen.bullets([*lines, *filter(None, [sales.room_to_sell(plan)])])


def _show_risk(screen: Screen, plan: Plan) -> None:
    if findings := list(risk.findings(plan)):
        screen.heading(findings[0])
        names = Names(plan)
        unsure = (
            f"{names.order(row.project)}. {risk.outlook(row, names)}"
            for row in risk.at_risk(plan)[:AT_RISK_SHOWN]
        )
        screen.bullets([*unsure, *findings[1:]])


def _show_moves(screen: Screen, plan: Plan) -> None:
    if not plan.moved:
        return
    screen.heading(f"{count(len(plan.moved), 'task')} moved since the last plan")
    moves = sorted(plan.moved, key=lambda move: min(move.start, move.old_start))
    names = Names(plan)
    rows = [
        (
            f"{names.order(move.project)}: {names.task(move.project, move.arc)}",
            day(move.old_start),
            day(move.start),
            f"{move.days:+}",
        )
        for move in moves
    ]
    screen.table(("Task", "From", "To", "Days"), rows)


def _show_tables(screen: Screen, plan: Plan) -> None:
    screen.table(("Order", "Ships", "Due", "Late", "On time", "80% by", "Income"), _orders(plan))
    screen.table(("Tender", "Chance", "Decided", "Would ship", "Due"), _tenders(plan))
    screen.table(("Task, and its chosen way", "Decide by", "Cost", "Days saved"), _ways(plan))
    headers = ("Skill", "Today", "Agreed", "Peak", "Hires", "Layoffs", "Overtime h", "Sign by")
    screen.table(headers, _skills(plan))
    if idle := sum(row.laid_off for row in plan.workforce if row.if_no_new_orders):
        screen.line(
            f"The table leaves out {count(idle, 'layoff')} "
            f"that will come only {without_orders(plan)}.",
            "dim",
        )
    screen.table(("Material", "Quantity", "First need", "Last need", "Cost"), _materials(plan))
    screen.table(("To order", "Quantity", "Order by", "Needed", "Lead days"), _to_order(plan))
    screen.table(("Space", "Units", "Holds", "First held", "Last held"), _spaces(plan))


def _orders(plan: Plan) -> list[Sequence[str]]:
    income = {row.project: money(row.income) for row in plan.economics.by_project}
    return [
        (
            row.label,
            day(row.finish),
            day(row.due),
            str(row.days_late or ""),
            *_chances(plan, row.project),
            income[row.project],
        )
        for row in sorted(plan.projects, key=lambda row: row.finish)
    ]


def _tenders(plan: Plan) -> list[Sequence[str]]:
    return [
        (
            row.label,
            percent(row.orders),
            day(row.signed_on),
            day(row.finish) if row.finish else "no room",
            day(row.due),
        )
        for row in plan.expected
        if row.kind == "tender"
    ]


def _chances(plan: Plan, project: str) -> tuple[str, str]:
    own = plan.risk_of(project)
    return (percent(own.chance_on_time), day(own.p80)) if own else ("", "")


def _ways(plan: Plan) -> list[Sequence[str]]:
    names = Names(plan)
    return [
        (
            f"{names.order(choice.project)}: {arc.label}, {choice.way}",
            day(choice.decide_by),
            money(choice.cost),
            "needed" if choice.days_saved is None else str(choice.days_saved),
        )
        for choice, arc in chosen_arcs(plan)
    ]


def _skills(plan: Plan) -> list[Sequence[str]]:
    by_skill = defaultdict(list)
    for row in plan.workforce:
        by_skill[row.skill].append(row)
    overtime = defaultdict[str, float](float)
    for crew in plan.staffing:
        overtime[crew.skill] += crew.first_overtime_hours + crew.second_overtime_hours
    table: list[Sequence[str]] = []
    for skill, rows in by_skill.items():
        today = rows[0].headcount - rows[0].hired + rows[0].laid_off - rows[0].agreed
        agreed = sum(row.agreed for row in rows)
        peak = max(row.headcount for row in rows)
        hires = sum(row.hired for row in rows)
        layoffs = sum(row.laid_off for row in rows if not row.if_no_new_orders)
        hours = f"{overtime[skill]:,.0f}" if overtime[skill] else ""
        hirings = (row for row in rows if row.hired)
        sign_by = (day(row.decide_by or plan.periods[row.period - 1].start) for row in hirings)
        people = (str(today), f"{agreed:+}" if agreed else "", str(peak))
        changes = (str(hires or ""), str(layoffs or ""))
        table.append((skill, *people, *changes, hours, next(sign_by, "")))
    return table


def _materials(plan: Plan) -> list[Sequence[str]]:
    by_material = defaultdict(list)
    for row in plan.purchasing:
        by_material[row.material].append(row)
    table: list[Sequence[str]] = []
    for name, rows in sorted(by_material.items()):
        quantity = sum(row.quantity for row in rows)
        cost = sum(row.cost for row in rows)
        table.append((name, number(quantity), day(rows[0].date), day(rows[-1].date), money(cost)))
    return table


def _to_order(plan: Plan) -> list[Sequence[str]]:
    return [
        (
            order.material,
            number(order.quantity),
            day(order.order_by),
            day(order.date),
            str((order.date - order.order_by).days),
        )
        for order in plan.purchase_orders
    ]


def _spaces(plan: Plan) -> list[Sequence[str]]:
    return [
        (
            space.space,
            number(space.units),
            str(len(space.bookings)),
            day(space.bookings[0].start),
            day(max(booking.finish for booking in space.bookings)),
        )
        for space in plan.spaces
        if space.bookings
    ]
