"""The tables of what a plan uses: shops, people, materials, spaces and money."""

from arcload.model.plan import Plan
from arcload.presentation.text.names import Names
from arcload.presentation.text.shifts import load_by_shift
from arcload.presentation.text.staff import grounds, staff_changes, without_orders
from arcload.presentation.text.table import Column, Table


def load(plan: Plan) -> Table:
    """One row for each shop, resource and period."""
    columns = [
        Column("Shop", "id"),
        Column("Resource", "id"),
        Column("Period", "date"),
        Column("Straight hours", "figure"),
        Column("Second shift hours", "figure"),
        Column("Overtime hours", "figure"),
        Column("Total hours", "figure"),
        Column("Capacity hours", "figure"),
        Column("Tender hours", "figure"),
        Column("Forecast hours", "figure"),
        Column("Agency hours", "figure"),
    ]
    rows = []
    for row, split in load_by_shift(plan):
        rows += [
            (
                row.shop,
                row.resource,
                period.start,
                split.straight[index],
                split.second_shift[index],
                split.overtime[index],
                row.hours[index],
                row.capacity[index],
                *(part[index] if part else None for part in (row.tender_hours, row.forecast_hours)),
                split.agency[index],
            )
            for index, period in enumerate(plan.periods)
        ]
    return Table("Load", columns, rows)


def workforce(plan: Plan) -> Table:
    """One row for each skill and period."""
    projected = {row.skill: row.headcount for row in plan.projection.workforce}
    columns = [
        Column("Skill", "id"),
        Column("Period", "date"),
        Column("Headcount", "number"),
        Column("Hired", "number"),
        Column("Laid off", "number"),
        Column("Projected", "figure"),
        Column("Note", "text"),
        Column("Agreed change", "number"),
        Column("Decide by", "date"),
        Column("Why", "text"),
        Column("Rests on", "text"),
    ]
    reasons = {(row.skill, row.period): why for row, why in staff_changes(plan)}
    rows = [
        (
            row.skill,
            plan.periods[row.period - 1].start,
            row.headcount,
            row.hired,
            row.laid_off,
            projected[row.skill][row.period - 1],
            without_orders(plan) if row.if_no_new_orders else None,
            row.agreed,
            row.decide_by,
            reasons.get((row.skill, row.period)),
            grounds(plan, row),
        )
        for row in plan.workforce
    ]
    return Table("Workforce", columns, rows)


def purchasing(plan: Plan) -> Table:
    """One row for each material and each day on which it is drawn."""
    names = Names(plan)
    lead_days = {row.material: row.lead_days for row in plan.supply}
    columns = [
        Column("Material", "id"),
        Column("Needed", "date"),
        Column("Quantity", "number"),
        Column("Cost", "money"),
        Column("Payment due", "date"),
        Column("Supply left", "number"),
        Column("Orders", "text"),
        Column("Lead days", "number"),
    ]
    rows = [
        (
            purchase.material,
            purchase.date,
            purchase.quantity,
            purchase.cost,
            purchase.payment_due,
            purchase.spare,
            ", ".join(map(names.order, purchase.projects)),
            lead_days.get(purchase.material),
        )
        for purchase in plan.purchasing
    ]
    return Table("Purchasing", columns, rows)


def purchase_orders(plan: Plan) -> Table:
    """One row for each order to place, beyond stock and open orders, the most urgent first."""
    names = Names(plan)
    columns = [
        Column("Material", "id"),
        Column("Quantity", "number"),
        Column("Order by", "date"),
        Column("Needed", "date"),
        Column("Lead days", "number"),
        Column("Orders", "text"),
    ]
    rows = [
        (
            order.material,
            order.quantity,
            order.order_by,
            order.date,
            (order.date - order.order_by).days,
            ", ".join(map(names.order, order.projects)),
        )
        for order in plan.purchase_orders
    ]
    return Table("Purchase orders", columns, rows)


def occupancy(plan: Plan) -> Table:
    """One row for each time that a project holds part of a space."""
    names = Names(plan)
    columns = [
        Column("Space", "id"),
        Column("Order", "id"),
        Column("From task", "text"),
        Column("Until task", "text"),
        Column("Start", "date"),
        Column("Finish", "date"),
        Column("Calendar days", "number"),
        Column("Units held", "number"),
        Column("Units in all", "number"),
        Column("Order name", "text"),
    ]
    rows = []
    for space in plan.spaces:
        rows += [
            (
                space.space,
                booking.project,
                names.task(booking.project, booking.arc),
                names.task(booking.project, booking.until),
                booking.start,
                booking.finish,
                (booking.finish - booking.start).days + 1,
                booking.units,
                space.units,
                names.of_order(booking.project),
            )
            for booking in space.bookings
        ]
    return Table("Occupancy", columns, rows)


def cash_flow(plan: Plan) -> Table:
    """The payments, by month. The last three columns are parts of the income, and may overlap."""
    columns = [
        Column("Month", "date"),
        Column("Income", "money"),
        Column("Labor", "money"),
        Column("Materials", "money"),
        Column("Net", "money"),
        Column("Cumulative", "money"),
        Column("Stage payments", "money"),
        Column("Invoiced before today", "money"),
        Column("From expected work", "money"),
    ]
    rows = [
        (
            row.month,
            row.income,
            row.labor,
            row.materials,
            row.net,
            row.cumulative,
            row.stage_payments,
            row.invoiced,
            row.expected,
        )
        for row in plan.economics.cash_flow
    ]
    return Table("Cash flow", columns, rows)
