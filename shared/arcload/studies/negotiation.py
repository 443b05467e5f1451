"""Negotiation: the due date at which a proposal adds the most to the whole plant's merit.

A gain is a small difference of two large figures, each found by a search. So both sides get half of
the search, and each is given the other's schedules too: what it finds by luck, it finds for both.
"""

from datetime import date, timedelta

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote
from arcload.model.settings import Settings
from arcload.model.words import day
from arcload.problem.average import with_averages
from arcload.studies.offers import Offers, sure_finish
from arcload.studies.quoting import no_date, quote_for, why_not_quotable
from arcload.studies.trials import Requests, Round, Study, Trial, spread

WITHOUT = "Without the order"
REFINEMENTS = 6
PROBES = 4


def negotiate(
    plant: Plant, proposal: Proposal, settings: Settings, previous: Plan | None = None
) -> Study[Quote]:
    """The rounds of a quote."""
    plant = with_averages(plant, plant)
    requests = Requests(settings, previous)
    (baseline,) = yield Round([Trial(WITHOUT, plant, requests.share(0.33, explore=True))])
    offers = Offers(plant, proposal, baseline, requests.searches)
    if reason := why_not_quotable(offers):
        return no_date(offers, reason)
    if requests.searches:
        yield from _search_both_sides(offers, requests)
    else:
        yield from _try_spread(offers, requests)
    if not offers.best():
        yield from _probe_later_dates(offers, requests)
    if not requests.searches:
        yield from _close_in(offers, requests)
    return (yield from _offer(offers, requests))


def _offer(offers: Offers, requests: Requests) -> Study[Quote]:
    """Price the best date on the true terms. Those runs may keep only a later date."""
    quote = None
    for _ in range(REFINEMENTS):
        best = offers.best()
        if not best:
            break
        offer = Trial("The offer", offers.plant_at(best.due), requests.keep(best.plan))
        (plan,) = yield Round([offer], offers.options)
        quote = quote_for(offers, best.due, plan)
        if not best.is_kept or sure_finish(plan, best.project) <= best.due:
            break
        offers.replace(best.plan, plan)
    return quote or no_date(offers)


def _search_both_sides(offers: Offers, requests: Requests) -> Study[None]:
    yield from _try_any_date(offers, requests, 0.25, explore=offers.plant.leveling == "day")
    offers.must_keep = _may_be_kept(offers)
    yield from _review_baseline(offers, requests, 0.1)
    yield from _try_any_date(offers, requests, 0.1)
    yield from _try(offers, requests, _other_dates(offers), 0.15)
    yield from _review_baseline(offers, requests, 0.07)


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
    starts = offers.starting_plans()
    trials = [
        Trial(f"Due {day(due)}", offers.trial_at(due), requests.share(part / len(dates), *starts))
        for due in dates
    ]
    plans = yield Round(trials, offers.options)
    offers.add(dates, plans)


def _other_dates(offers: Offers) -> list[date]:
    """Mostly those before the best finish: its schedule serves the later ones well enough."""
    first = offers.dates[0]
    last = offers.dates[-1]
    best = offers.best()
    finish = min(max(sure_finish(best.plan, best.project), first), last) if best else last
    return sorted({*spread(first, finish, 7), first, last})


def _try_any_date(
    offers: Offers, requests: Requests, part: float, explore: bool = False
) -> Study[None]:
    """Let the search choose the date: each finish earns what the best due date for it would pay."""
    starts = offers.starting_plans()
    request = requests.share(part, *starts, explore=explore, open_due=offers.proposal)
    trial = Trial("With the order", offers.trial_at(offers.dates[-1]), request)
    plans = yield Round([trial], offers.options)
    offers.add([], plans)


def _review_baseline(offers: Offers, requests: Requests, part: float) -> Study[None]:
    request = requests.share(part, offers.baseline, *offers.plans)
    had_offer = offers.best()
    old = offers.baseline
    (offers.baseline,) = yield Round([Trial(WITHOUT, offers.plant, request)], offers.options)
    # If the new baseline misses other deadlines, the offers have to as well.
    if had_offer and not offers.best():
        yield from _try_any_date(offers, requests, part)
        if not offers.best() and _misses(old) <= _misses(offers.baseline):
            offers.baseline = old


def _misses(plan: Plan) -> tuple[int, int]:
    return len(plan.unplaced), sum(row.days_past_deadline for row in plan.projects)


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
