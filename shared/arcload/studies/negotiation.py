"""Negotiation: the due date at which a proposal adds the most to the plan in force."""

from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.risk import USUAL_CONFIDENCE
from arcload.model.settings import Settings
from arcload.model.words import day
from arcload.problem.average import with_averages
from arcload.studies.in_force import from_plan_in_force
from arcload.studies.offers import HALF_A_CENT, Offer, Offers, sure_finish
from arcload.studies.quoting import no_date, quote_for, why_not_quotable
from arcload.studies.trials import Requests, Round, Study, Trial, spread

REFINEMENTS = 6
PROBES = 4
SEARCHES = 3
EARLIER_DATES = 3
SEARCH_SHARE = 0.5
POLISH_SHARE = 0.12
EARLIER_SHARE = 0.28
"""Of the budget. The rest has gone to searching the plant as it is."""
LEAST_NOISE = 0.01


class Negotiated(NamedTuple):
    """A quote, and the plan behind each of its options."""

    quote: Quote
    plans: dict[date, Plan]


def negotiate(
    plant: Plant,
    proposal: Proposal,
    settings: Settings,
    previous: Plan | None = None,
    is_current: bool = False,
) -> Study[Negotiated]:
    """The rounds of a quote."""
    requests = yield from from_plan_in_force(plant, settings, previous, is_current)
    offers = Offers(with_averages(plant, plant), proposal, requests.baseline, requests.searches)
    if reason := why_not_quotable(offers):
        quote = no_date(offers, reason)
    else:
        if requests.searches:
            yield from _search(offers, requests)
            yield from _try_earlier(offers, requests)
        else:
            yield from _try_spread(offers, requests)
        if not offers.best():
            yield from _probe_later_dates(offers, requests)
        if not requests.searches:
            yield from _close_in(offers, requests)
        quote = yield from _offer(offers, requests)
    quote = quote.model_copy(update={"warnings": (*requests.warnings, *quote.warnings)})
    return Negotiated(quote, {offer.due: offer.plan for offer in offers.shown()})


def _offer(offers: Offers, requests: Requests) -> Study[Quote]:
    """Price the best date and the first sure one on the true terms, whose runs may be less sure."""
    for tries_left in reversed(range(REFINEMENTS)):
        best = offers.best()
        if not best:
            break
        sure = offers.first_sure()
        chosen = [best, sure] if sure and sure.due != best.due else [best]
        trials = [
            Trial("The offer", offers.plant_at(each.due), requests.keep(each.plan))
            for each in chosen
        ]
        plans = yield Round(trials, offers.options)
        pairs = zip(chosen, plans, strict=True)
        less_sure = [(offer, plan) for offer, plan in pairs if not _holds(offer, plan)]
        if not (less_sure and tries_left):
            return quote_for(offers, best.due, plans[0])
        for offer, plan in less_sure:
            offers.replace(offer.plan, plan)
    return no_date(offers)


def _holds(offer: Offer, plan: Plan) -> bool:
    """Whether a date is as sure in a plan on the true terms as it was in its trial."""
    true = Offer(offer.due, offer.gain, offer.finish, plan, offer.project)
    return true.is_kept >= offer.is_kept and true.is_sure >= offer.is_sure


def _search(offers: Offers, requests: Requests) -> Study[None]:
    """Let several searches choose the date, each on its own, and polish the best of them."""
    plant = offers.trial_at(offers.dates[-1])

    def trial(part: float, *starts: Plan) -> Trial:
        request = requests.share(part, *starts, explore=not starts, open_due=offers.proposal)
        return Trial("With the order", plant, request)

    part = SEARCH_SHARE / SEARCHES
    for _ in range(REFINEMENTS):
        plans = yield Round([trial(part) for _ in range(SEARCHES)])
        if not (lucky := [plan for plan in plans if offers.is_luck(plan)]):
            break
        requests.hold_tighter(lucky[0])
        part /= 2
    offers.add([], plans)
    offers.add([], (yield Round([trial(POLISH_SHARE, *plans)], offers.options)))
    offers.noise = _noise(_gains(offers), offers.proposal.income_at(offers.dates[-1]))


def _try_earlier(offers: Offers, requests: Requests) -> Study[None]:
    """If an earlier finish gains still more, the searches have missed that, and the error grows."""
    offers.must_keep = _may_be_kept(offers)
    before = _gains(offers)
    yield from _try(offers, requests, _earlier_dates(offers), EARLIER_SHARE)
    if not offers.error:
        return
    if before and offers.must_keep:
        offers.noise += (max(_gains(offers)) - max(before)) / 2
    offers.drop_failures()


def _gains(offers: Offers) -> list[float]:
    return [gain for plan in offers.plans if (gain := offers.most_gained_by(plan)) is not None]


def _earlier_dates(offers: Offers) -> list[date]:
    """Finishes before the best one, back to one that would make the range's first date sure."""
    first, last = offers.dates[0], offers.dates[-1]
    best = offers.best()
    if not (best and offers.must_keep):
        return spread(first, last, EARLIER_DATES)
    kept_from = sure_finish(best.plan, best.project)
    margin = sure_finish(best.plan, best.project, USUAL_CONFIDENCE) - kept_from
    soonest = max(first - margin, offers.plant.calendar.start)
    return [due for due in spread(soonest, kept_from, EARLIER_DATES + 1) if due < kept_from]


def _noise(gains: list[float], price: float) -> float:
    """How far the best gain lies above the middle one.

    A few searches may come close by chance, so unless all agree it is at least a part of the price.
    """
    if len(gains) > 1 and max(gains) - min(gains) <= HALF_A_CENT:
        return 0
    return max(max(gains, default=0) - median(gains or [0]), LEAST_NOISE * price)


def _try_spread(offers: Offers, requests: Requests) -> Study[None]:
    dates = spread(offers.dates[0], offers.dates[-1], 8)
    yield from _try(offers, requests, dates, 1)
    if not _may_be_kept(offers):
        offers.must_keep = False
        yield from _try(offers, requests, dates, 1)


def _may_be_kept(offers: Offers) -> bool:
    """Once no date of the range has been kept, the penalty is left to price the lateness."""
    best = offers.best()
    return bool(best and best.is_kept) or not offers.proposal.late_penalty_per_day


def _try(offers: Offers, requests: Requests, dates: list[date], part: float) -> Study[None]:
    if not dates:
        return
    starts = offers.starting_plans()
    trials = [
        Trial(f"Due {day(due)}", offers.trial_at(due), requests.share(part / len(dates), *starts))
        for due in dates
    ]
    offers.add(dates, (yield Round(trials, offers.options)))


def _close_in(offers: Offers, requests: Requests) -> Study[None]:
    """Try the best date so far, and halfway to the nearest tried date on each side."""
    for _ in range(REFINEMENTS):
        best = offers.best()
        if not best:
            return
        due = best.due
        before = max((each for each in offers.tried if each < due), default=due)
        after = min((each for each in offers.tried if due < each <= offers.dates[-1]), default=due)
        untried = {due, due - (due - before) // 2, due + (after - due) // 2} - offers.tried
        if not untried:
            return
        yield from _try(offers, requests, sorted(untried), 1)


def _probe_later_dates(offers: Offers, requests: Requests) -> Study[None]:
    """Where no date in the range is admissible, narrow down the first one after it that is."""
    last = min(offers.plant.calendar.end, offers.proposal.deadline or date.max)
    for _ in range(REFINEMENTS):
        known = offers.earliest_admissible()
        upper = known - timedelta(1) if known else last
        failed = (due for due in offers.tried if due <= upper)
        lower = max([offers.dates[-1], *failed]) + timedelta(1)
        if lower > upper or offers.best():
            return
        yield from _try(offers, requests, spread(lower, upper, PROBES), 0.03)
