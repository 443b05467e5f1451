"""A quote in plain sentences. Its figures are rounded to its error."""

from arcload.model.plan import Plan
from arcload.model.quote import Option, Quote
from arcload.model.risk import USUAL_CONFIDENCE
from arcload.model.words import count, day, listed, money, percent, roughly, within


def headline(quote: Quote) -> str:
    """The advice. If the best date is not sure, it begins with one that is."""
    if quote.advice == "decline" or not (quote.due and quote.finish):
        return f"Decline {quote.proposal}"
    if quote.finish > quote.due:
        late = count((quote.finish - quote.due).days, "day")
        return f"{quote.proposal} would ship on {day(quote.finish)}, {late} after {day(quote.due)}"
    if quote.sure_due and not is_sure(quote):
        sure = f"{quote.proposal} can be promised for {day(quote.sure_due)}"
        return f"{sure}; {day(quote.due)} earns the most, but is less sure"
    return f"Offer {day(quote.due)} for {quote.proposal}"


def warnings(quote: Quote) -> tuple[str, ...]:
    """One stored by version 1 has them only in its plans."""
    return quote.warnings or (quote.plan or quote.baseline).warnings


def confidence(quote: Quote) -> float:
    """How sure a date has to be before it can be promised."""
    return (quote.baseline.risk and quote.baseline.risk.confidence) or USUAL_CONFIDENCE


def is_sure(quote: Quote) -> bool:
    """Whether the best date can be promised."""
    return (quote.chance or 0) >= confidence(quote) - 1e-9


def rounded(quote: Quote, amount: float | None) -> float | None:
    """One of the quote's amounts, without the digits that the search cannot vouch for."""
    return None if amount is None else within(amount, quote.gain_error)


def days_late(option: Option) -> int:
    """By how many calendar days a quoted order would miss that due date."""
    return max((option.finish - option.due).days, 0)


def note(quote: Quote, option: Option) -> str | None:
    """What sets a date apart, if anything does."""
    return {quote.sure_due: "first sure date", quote.due: "best"}.get(option.due)


def sooner(quote: Quote) -> str | None:
    """One sentence on the orders that ship sooner to make room."""
    before = {row.project: row.finish for row in quote.baseline.projects}
    rows = quote.plan.projects if quote.plan else ()
    moved = [
        f"{row.label} on {day(row.finish)}"
        for row in rows
        if row.finish < before.get(row.project, row.finish)
    ]
    return f"Shipping sooner, to make room: {listed(moved)}." if moved else None


def promise(quote: Quote) -> str | None:
    """One sentence on the earliest date that is sure. Earlier releases did not look for one."""
    if quote.gain_error is None:
        return None
    sure = f"{percent(confidence(quote))} sure"
    if not quote.sure_due or quote.sure_gain is None:
        return f"No date in the range is {sure}."
    first = f"The earliest date that is {sure} is {day(quote.sure_due)}"
    gain = within(quote.sure_gain, quote.gain_error)
    return f"{first}, when the order {'adds' if gain >= 0 else 'loses'} {money(abs(gain))}."


def break_even(quote: Quote) -> str | None:
    """One sentence on the break-even price, and on why it is not the order's full cost."""
    if quote.break_even_price is None:
        return None
    price = within(quote.break_even_price, quote.gain_error)
    text = f"It breaks even at a price of {money(price)}"
    if quote.full_cost is None or not quote.plan:
        return f"{text}."
    more = quote.break_even_price - quote.full_cost
    cost = f"its full cost of {money(quote.full_cost)} in hours, materials and other costs"
    if abs(more) <= max(quote.gain_error or 0, 0.5):
        return f"{text}. Within the quote's margin of error, that equals {cost}."
    causes = _beyond_full_cost(quote.proposal, quote.baseline, quote.plan, more)
    amount, dearer, cheaper = max(causes, key=lambda cause: cause[0] * more)
    why = (dearer if more > 0 else cheaper).format(roughly(abs(amount)))
    return f"{text}. That is {'above' if more > 0 else 'below'} {cost}, mainly because {why}."


def _beyond_full_cost(
    proposal: str, without: Plan, plan: Plan, total: float
) -> list[tuple[float, str, str]]:
    """The parts of the difference, each with its words for adding to the cost and for saving."""
    own = next(row for row in plan.economics.by_project if row.project == proposal)
    old, new = without.economics, plan.economics
    paid = new.by_kind.wages + new.by_kind.agency - old.by_kind.wages - old.by_kind.agency
    premiums = new.labor - old.labor - paid
    others = old.income - old.materials - (new.income - new.materials - own.income + own.materials)
    wages = paid - own.direct_labor
    return [
        (
            wages,
            "it adds about {} in wages for hours that it does not use",
            "about {} of its work is done by people who are paid anyway",
        ),
        (
            premiums,
            "it adds about {} in overtime, second shifts, hiring and layoffs",
            "it saves about {} in overtime, second shifts, hiring and layoffs",
        ),
        (
            others,
            "it takes about {} from other orders",
            "it saves other orders about {}",
        ),
        (
            total - wages - premiums - others,
            "interest, rising prices and its own terms add about {}",
            "interest, cheaper ways of working and its own terms save about {}",
        ),
    ]
