"""The first sheet of a plan and of a quote: a label and a value to each line."""

from collections.abc import Sequence
from typing import Any

from arcload.model.plan import Plan
from arcload.model.quote import Quote
from arcload.presentation.text import advice, quotes, risk, sales
from arcload.presentation.text.decisions import decisions
from arcload.presentation.text.names import Names
from arcload.presentation.text.table import Column, Kind, Table

Item = tuple[str, Any, Kind]
"""A line of a summary: its label, its value, and the kind of that value."""


def summary(plan: Plan) -> Table:
    """The plan's verdict and warnings, its money, and what there is to decide."""
    head: list[Item] = [
        ("Plant", plan.plant, "text"),
        ("Planned from", plan.today, "date"),
        ("Verdict", advice.verdict(plan), "text"),
    ]
    body: list[Item] = [
        *(("Unplaced", f"{row.label}: {row.reason}.", "text") for row in plan.unplaced),
        *(("On hold", f"{row.label}: {row.reason}.", "text") for row in plan.on_hold),
        *(("Late", advice.trouble(plan, project), "text") for project in advice.in_trouble(plan)),
        ("Income", plan.economics.income, "money"),
        ("Labor", plan.economics.labor, "money"),
        ("Materials", plan.economics.materials, "money"),
        ("Worth, before fixed costs", plan.economics.merit, "money"),
    ]
    if plan.economics.booked and plan.economics.expected:
        body.append(("Of that, from booked orders", plan.economics.booked.merit, "money"))
        body.append(("Of that, from expected work", plan.economics.expected.merit, "money"))
    if room := sales.room_to_sell(plan):
        body.append(("Left to sell", room, "text"))
    if search := advice.search_result(plan):
        body.append(("Search", search, "text"))
    if lowest := advice.lowest_balance(plan):
        body.append(("Lowest balance", lowest.amount, "money"))
        body.append(("Lowest balance on", lowest.on, "date"))
    names = Names(plan)
    body += [
        ("At risk", f"{names.order(row.project)}. {risk.outlook(row, names)}", "text")
        for row in risk.at_risk(plan)
    ]
    body += [("Risk", finding, "text") for finding in risk.findings(plan)]
    body += [(f"To do by {each.date}", each.text, "text") for each in decisions(plan)]
    return _summary_table("Summary", head, plan.warnings, body)


def quote_summary(quote: Quote) -> Table:
    """The quote's advice and warnings, and the figures of its best date."""
    head: list[Item] = [
        ("Proposal", quote.proposal, "text"),
        ("Advice", quote.advice, "text"),
        ("Reason", quote.reason, "text"),
    ]
    body: list[Item] = [
        ("Best due date", quote.due, "date"),
        ("Ships", quote.finish, "date"),
        ("Chance on time", quote.chance, "chance"),
        ("Gain", quotes.rounded(quote, quote.gain), "money"),
        ("Price", quote.price, "money"),
        ("Break-even price", quotes.rounded(quote, quote.break_even_price), "money"),
        ("Earliest date that can be kept", quote.earliest_admissible_due, "date"),
        ("Error of the gain", quote.gain_error, "money"),
        ("Earliest date that is sure", quote.sure_due, "date"),
        ("Gain at that date", quotes.rounded(quote, quote.sure_gain), "money"),
        ("Full cost", quote.full_cost, "money"),
        ("Break-even and full cost", quotes.break_even(quote), "text"),
    ]
    return _summary_table("Quote", head, quotes.warnings(quote), body)


def _summary_table(name: str, head: list[Item], warnings: Sequence[str], body: list[Item]) -> Table:
    """The gravest warnings follow the head, and any others the body."""
    cautions: list[Item] = [("Warning", warning, "text") for warning in warnings]
    gravest = cautions[: advice.WARNINGS_AT_THE_TOP]
    others = cautions[advice.WARNINGS_AT_THE_TOP :]
    if others:
        gravest.append(("Warning", f"The end of this table has {len(others):,} more.", "text"))
    items = [*head, *gravest, *body, *others]
    columns = [
        Column("Item", "text"),
        Column("Value", "text"),
    ]
    rows = [(label, value) for label, value, _ in items]
    settings = [Column(label, kind) for label, _, kind in items]
    return Table(name, columns, rows, settings)
