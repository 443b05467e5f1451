"""Negotiation: the due date at which a proposal adds the most to the whole plant's merit."""

from datetime import date, timedelta

from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Settings
from arcload.model.stages import Brief
from arcload.negotiation.offers import Offers
from arcload.negotiation.trials import Round, Study, Trial, spread
from arcload.negotiation.verdict import no_date, verdict
from arcload.words import day

FIRST_TRIALS = 8
REFINEMENTS = 6
PROBES = 4


def negotiate(plant: Plant, proposal: Proposal, settings: Settings) -> Study[Quote]:
    brief = Brief(settings=settings)
    (baseline,) = yield Round([Trial("Without the order", plant, brief)])
    offers = Offers(plant, proposal, baseline)
    yield from _try(offers, spread(offers.dates[0], offers.dates[-1], FIRST_TRIALS), brief)
    if not offers.best():
        yield from _probe_later_dates(offers, brief)
    yield from _close_in(offers, brief)
    if not (best := offers.best()):
        return no_date(offers)
    (plan,) = yield Round(
        [Trial("The offer", offers.plant_at(best.due), Brief(keep=best.plan.schedule))], offers.options
    )
    return verdict(offers, best.due, plan)


def _try(offers: Offers, dates: list[date], brief: Brief) -> Study[None]:
    trials = [Trial(f"Due {day(due)}", offers.plant_at(due, offers.deadlines), brief) for due in dates]
    offers.add(dates, (yield Round(trials, offers.options)))


def _close_in(offers: Offers, brief: Brief) -> Study[None]:
    """Try the best date so far, and halfway to the nearest tried date on each side."""
    for _ in range(REFINEMENTS):
        if not (best := offers.best()):
            return
        before = max((due for due in offers.tried if due < best.due), default=best.due)
        after = min((due for due in offers.tried if best.due < due <= offers.dates[-1]), default=best.due)
        nearby = {best.due, best.due - (best.due - before) // 2, best.due + (after - best.due) // 2}
        if not (untried := sorted(nearby - offers.tried)):
            return
        yield from _try(offers, untried, brief)


def _probe_later_dates(offers: Offers, brief: Brief) -> Study[None]:
    """Where no date in the range is admissible, narrow down the first one after it that is."""
    last = min(offers.plant.calendar.end, offers.proposal.deadline or date.max)
    for _ in range(REFINEMENTS):
        known = offers.earliest_admissible()
        upper = known - timedelta(1) if known else last
        lower = max([offers.dates[-1], *(due for due in offers.tried if due <= upper)]) + timedelta(1)
        if lower > upper or offers.best():
            return
        yield from _try(offers, spread(lower, upper, PROBES), brief)
