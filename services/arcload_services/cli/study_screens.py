"""A quote, a what-if or the bottlenecks on the screen."""

from arcload.model.labels import sentence
from arcload.model.plan import Plan
from arcload.model.quote import Option, Quote
from arcload.model.words import day, money, percent, signed, within
from arcload.presentation.text import advice, quotes
from arcload.presentation.text.names import Names
from arcload.studies.bottlenecks import Bottlenecks
from arcload.studies.payback import payback_text
from arcload.studies.whatif import Comparison, shifts, verdict
from arcload_services.cli.screen import Screen

DUE_DATES_SHOWN = 8


def show_quote(screen: Screen, quote: Quote) -> None:
    """Print the advice, the warnings, the orders that it pushes, and a sample of due dates."""
    warnings = quotes.warnings(quote)
    screen.line(f"{quote.baseline.plant}: a quote for {quote.proposal}", "dim")
    if quote.advice == "accept" and quote.sure_due and not quotes.is_sure(quote):
        screen.heading(f"{quotes.headline(quote)}.")
    screen.heading(quote.reason if quote.advice == "accept" else f"Decline. {quote.reason}")
    screen.gravest(warnings)
    _show_offer(screen, quote)
    screen.other_warnings(warnings)


def _show_offer(screen: Screen, quote: Quote) -> None:
    if quote.finish is None or quote.price is None:
        return
    facts: list[str | None] = [f"It ships {day(quote.finish)}, at a price of {money(quote.price)}."]
    if quote.chance is not None:
        facts.append(
            f"With the usual overruns, its chance of being on time is {percent(quote.chance)}."
        )
    if quote.gain_error:
        facts.append(f"The gain is accurate to within about {money(quote.gain_error)}.")
    facts += [quotes.break_even(quote), quotes.sooner(quote)]
    if not quote.pushed:
        facts.append("It delays no other order.")
    if quote.sure_due != quote.due:
        facts.append(quotes.promise(quote))
    screen.line()
    screen.bullets(filter(None, facts))
    names = Names(quote.baseline)
    pushed = [
        (names.order(row.project), day(row.finish), str(row.days), str(row.extra_days_late or ""))
        for row in quote.pushed
    ]
    screen.table(("It delays", "To", "By days", "More days late"), pushed)
    options = [
        (
            day(option.due),
            day(option.finish),
            str(quotes.days_late(option) or ""),
            "" if option.chance is None else percent(option.chance),
            money(within(option.gain, quote.gain_error)),
            quotes.note(quote, option) or "",
        )
        for option in _sample(quote)
    ]
    screen.table(("Due date", "Ships", "Days late", "On time", "Gain", ""), options)


def _sample(quote: Quote) -> list[Option]:
    """Evenly spaced options from the first to the last, the best one, and the first sure one."""
    step = (len(quote.options) - 1) / (DUE_DATES_SHOWN - 1)
    shown = {quote.options[round(n * step)].due for n in range(DUE_DATES_SHOWN)}
    return [each for each in quote.options if each.due in shown or quotes.note(quote, each)]


def show_whatif(screen: Screen, comparison: Comparison, summary: str) -> None:
    """Print the verdict, the warnings, and each order's date and chance on both sides."""
    plans = comparison.before, comparison.after
    screen.line(f"What if: {summary}", "dim")
    screen.heading(verdict(comparison))
    warnings = advice.changed_warnings(comparison.before, comparison.after)
    screen.gravest(warnings)
    rows = [
        (
            sentence(shift.label),
            *(day(row.finish) if row else "left out" for row in (shift.before, shift.after)),
            signed(shift.days),
            " → ".join(_chance(plan, shift.project) for plan in plans),
        )
        for shift in shifts(*plans)
    ]
    screen.table(("Order", "Ships, as it is", "With the change", "Days", "On time"), rows)
    screen.other_warnings(warnings)


def _chance(plan: Plan, project: str) -> str:
    risk = plan.risk_of(project)
    return percent(risk.chance_on_time) if risk else "–"


def show_bottlenecks(screen: Screen, found: Bottlenecks, cost: float) -> None:
    """Print the remedies by their gain. With a cost, also when each would pay that back."""
    screen.line(found.verdict, "bold")
    if not found.remedies:
        return
    screen.line()
    screen.bullets(
        f"{each.title}: {signed(each.gain)}; "
        f"{each.effects}. {payback_text(each.cash_gained, cost) if cost else ''}"
        for each in found.remedies
    )
    screen.line()
    screen.line(
        "Gains are in today's money, from the orders in the plan, and before the cost of buying "
        "or recruiting.",
        "dim",
    )
