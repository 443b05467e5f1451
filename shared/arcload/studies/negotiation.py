"""Negotiation: the due date at which a proposal adds the most to the plan in force."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Settings
from arcload.model.words import day
from arcload.problem.average import with_averages
from arcload.studies.in_force import from_plan_in_force
from arcload.studies.offers import Offer, Offers, sure_finish
from arcload.studies.quoting import no_date, quote_for, why_not_quotable
from arcload.studies.trials import Requests, Round, Study, Trial, spread

REFINEMENTS = 6
PROBES = 4
REPEATS = 2
LEAST_NOISE = 0.01
WEEK = timedelta(weeks=1)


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
        yield from _search(offers, requests) if requests.searches else _try_spread(offers, requests)
        if not offers.best():
            yield from _probe_later_dates(offers, requests)
        yield from _refine(offers, requests) if requests.searches else _close_in(offers, requests)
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
    """Let the search choose the date, and then try others."""
    plant = offers.trial_at(offers.dates[-1])
    for _ in range(REFINEMENTS):
        request = requests.share(0.12, open_due=offers.proposal)
        plans = yield Round([Trial("With the order", plant, request)])
        if not offers.is_luck(plans[0]):
            break
        requests.hold_tighter(plans[0])
    offers.add([], plans)
    offers.must_keep = _may_be_kept(offers)
    dates = spread(offers.dates[0], offers.dates[-1], 5)
    yield from _try(offers, requests, dates[:-1] or dates, 0.4, ())


def _refine(offers: Offers, requests: Requests) -> Study[None]:
    """Measure the noise by repeating the best trial, and look for earlier dates that equal it."""
    best = offers.best()
    if not best:
        return
    known = len(offers.plans)
    due = min(max(sure_finish(best.plan, best.project), offers.dates[0]), best.due)
    yield from _try(offers, requests, [due] * REPEATS, 0.22, ())
    gains = list(map(offers.most_gained_by, offers.plans))
    repeated = [best.gain, *(gain for gain in gains[known:] if gain is not None)]
    found = [gain for gain in gains if gain is not None]
    offers.noise = _noise(found, repeated, offers.proposal.income_at(best.due))
    best = offers.best() or best
    finish = min(best.finish, offers.dates[-1])
    before = max((each for each in offers.tried if each < finish - WEEK), default=None)
    if before:
        yield from _try(offers, requests, spread(before, finish, 4)[1:-1], 0.2)
    if offers.error:
        offers.drop_failures()


def _noise(found: list[float], repeated: list[float], price: float) -> float:
    """How far the best gain that was found lies from the next, which a failed trial does not sway.

    Two may agree by chance, so it is at least a share of the price, unless the repeats all agree.
    """
    if len(found) < 2:
        return LEAST_NOISE * price
    best, second = sorted(found, reverse=True)[:2]
    return max(best - second, min(LEAST_NOISE * price, 5 * (max(repeated) - min(repeated))))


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


def _try(
    offers: Offers,
    requests: Requests,
    dates: list[date],
    part: float,
    starts: Sequence[Plan] | None = None,
) -> Study[None]:
    starts = offers.starting_plans() if starts is None else starts
    trials = [
        Trial(f"Due {day(due)}", offers.trial_at(due), requests.share(part / len(dates), *starts))
        for due in dates
    ]
    plans = yield Round(trials, offers.options)
    offers.add(dates, plans)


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
