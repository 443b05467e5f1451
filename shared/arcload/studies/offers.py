"""Every schedule that the trials found, priced at every due date.

Only the proposal's income and deadline depend on its due date, so one schedule gives a gain for
each date. That is how a handful of trials finds the best date to the day.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from arcload.model.plan import Plan, PlannedArc, PlannedProject
from arcload.model.plant import Plant
from arcload.model.project import Project, Proposal
from arcload.model.quote import Option
from arcload.model.risk import CHANCE_NOISE, USUAL_CONFIDENCE
from arcload.problem.arrays import Floats
from arcload.problem.prices import Prices
from arcload.problem.timeline import Timeline

HALF_A_CENT = 0.005
FAILURE = 0.2
FEW_DAYS = timedelta(10)
"""So few days cannot cost that share of the price, unless a search has failed."""
MOST_GIVEN_UP = 0.02
"""However noisy the trials, no more of the price is given up for an earlier or a surer date."""


@dataclass(frozen=True)
class Offer:
    """A due date, with the best plan for it."""

    due: date
    gain: float
    finish: date
    plan: Plan
    project: str

    @property
    def is_kept(self) -> bool:
        """Whether its plan ships by its due date, at the plant's confidence."""
        return sure_finish(self.plan, self.project) <= self.due

    @property
    def is_sure(self) -> bool:
        """The same, at 80% where the plant asks for no confidence."""
        return sure_finish(self.plan, self.project, USUAL_CONFIDENCE) <= self.due

    @property
    def option(self) -> Option:
        """As a quote lists it."""
        risk = self.plan.risk_of(self.project)
        chance = risk.chance_by(self.due) if risk else None
        return Option(due=self.due, gain=self.gain, finish=self.finish, chance=chance)


class Offers:
    """What a negotiation has found so far."""

    def __init__(self, plant: Plant, proposal: Proposal, baseline: Plan, searches: bool) -> None:
        self.plant = plant
        self.proposal = proposal
        self.baseline = baseline
        self.prices = Prices(plant, Timeline(plant.calendar))
        days = (
            min(proposal.latest_due, proposal.deadline or date.max) - proposal.earliest_due
        ).days
        self.dates = [proposal.earliest_due + timedelta(n) for n in range(days + 1)]
        self.must_keep = True
        """Whether a trial treats the proposal's due date as its deadline."""
        self.tried: set[date] = set()
        self.plans: list[Plan] = []
        self.noise = 0.0
        """How far the best of several searches lay above the middle one."""
        self._searches = searches

    def plant_at(self, due: date) -> Plant:
        """The plant with the proposal as a project."""
        projects = (*self.plant.projects, self.proposal.as_project(due))
        return self.plant.model_copy(update={"projects": projects})

    def trial_at(self, due: date) -> Plant:
        """The same, with its terms bent so that the best plan is also an admissible one.

        Deadlines that the baseline misses move to its finishes, since only further days count
        against the proposal. In a search, the proposal gives way to every booked deadline.
        """
        missed = {
            row.project: row.finish for row in self.baseline.projects if row.days_past_deadline
        }
        if self.must_keep:
            missed[self.proposal.id] = due
        projects = list(self.plant_at(due).projects)
        priorities = _proposal_last(projects) if self._searches else [p.priority for p in projects]
        bent = (
            project.model_copy(
                update={"deadline": missed.get(project.id, project.deadline), "priority": priority}
            )
            for project, priority in zip(projects, priorities, strict=True)
        )
        return self.plant.model_copy(update={"projects": tuple(bent)})

    def starting_plans(self) -> list[Plan]:
        """The plans that a further trial should start from, beside the plan in force."""
        best = self.best()
        return [best.plan] if best else self.plans[-1:]

    @property
    def options(self) -> tuple[Option, ...]:
        """The admissible dates."""
        return tuple(offer.option for offer in self.shown())

    def add(self, dates: list[date], plans: list[Plan]) -> None:
        """Note the dates of trials, and their plans unless luck has a part in them."""
        self.tried.update(dates)
        self.plans += (plan for plan in plans if not (self.plans and self.is_luck(plan)))

    def is_luck(self, plan: Plan) -> bool:
        """Whether a search has gained more than the proposal brings in, which no order can."""
        own = (row for row in plan.economics.by_project if row.project == self.proposal.id)
        gain = plan.economics.merit - self.baseline.economics.merit
        return self._searches and any(gain > row.income + HALF_A_CENT for row in own)

    def replace(self, trial: Plan, plan: Plan) -> None:
        """Put a plan on the plant's true terms in the place of the trial with its schedule."""
        self.plans = [plan if each is trial else each for each in self.plans]

    def shown(self) -> list[Offer]:
        """One offer for each admissible date. A sure one is preferred where it gains as much."""
        shown = {offer.due: offer for offer in self._by_date()}
        for offer in self._by_date(USUAL_CONFIDENCE):
            if offer.is_sure and offer.gain >= shown[offer.due].gain - self._tolerance:
                shown[offer.due] = offer
        shown |= {offer.due: offer for offer in (self.first_sure(), self.best()) if offer}
        return list(shown.values())

    def best(self) -> Offer | None:
        """Of the kept dates that gain the most, or else of all, the earliest that is sure.

        If none of them is sure, it is the latest, which leaves the most time to catch up.
        Where the gains are exact, it is simply the earliest.
        """
        offers = self._by_date() + self._by_date(USUAL_CONFIDENCE)
        offers = [offer for offer in offers if offer.is_kept] or offers
        most = max((offer.gain for offer in offers), default=0)
        equals = [offer for offer in offers if offer.gain >= most - self._tolerance]
        if self.noise <= HALF_A_CENT:
            return min(equals, key=lambda offer: (offer.due, not offer.is_sure), default=None)
        if sure := [offer for offer in equals if offer.is_sure]:
            return min(sure, key=lambda offer: (offer.due, -offer.gain))
        return max(equals, key=_latest_and_surest, default=None)

    def first_sure(self) -> Offer | None:
        """The earliest date that is sure. The best date has only the one plan."""
        best = self.best()
        sure = (offer for offer in self._by_date(USUAL_CONFIDENCE) if offer.is_sure)
        taken = best.due if best and not best.is_sure else None
        return next((offer for offer in sure if offer.due != taken), None)

    def most_gained_by(self, plan: Plan) -> float | None:
        """A trial's greatest gain at the dates that it keeps, or else at any admissible one."""
        row = next((row for harmless, row in self._harmless() if harmless is plan), None)
        if not row:
            return None
        gains = self._gains(plan, row)
        kept = gains[max((sure_finish(plan, row.project) - self.dates[0]).days, 0) :]
        most = (kept if np.isfinite(kept).any() else gains).max()
        return float(most) if np.isfinite(most) else None

    def drop_failures(self) -> None:
        """Forget the trials that gain far less than one that is sure only a few days later."""
        far = FAILURE * self.proposal.income_at(self.dates[-1])
        results = [
            (plan, sure_finish(plan, self.proposal.id, USUAL_CONFIDENCE), gain)
            for plan in self.plans
            if (gain := self.most_gained_by(plan)) is not None
        ]
        failed = {
            id(plan)
            for plan, day, gain in results
            if any(other <= day + FEW_DAYS and more > gain + far for _, other, more in results)
        }
        self.plans = [plan for plan in self.plans if id(plan) not in failed]

    @property
    def error(self) -> float:
        """The noise of the search, and as much again for the choice of a date, to two digits."""
        return float(f"{2 * self.noise:.2g}") if self.noise > HALF_A_CENT else 0.0

    @property
    def _tolerance(self) -> float:
        """Gains that differ by no more than this count as equal."""
        price = self.proposal.income_at(self.dates[-1])
        return min(self.error, MOST_GIVEN_UP * price) + HALF_A_CENT

    def _by_date(self, confidence: float | None = None) -> list[Offer]:
        """The best offer at each admissible date. One that is kept beats any that is not."""
        best: dict[int, Offer] = {}
        gains = np.full(len(self.dates), -np.inf)
        is_kept = np.zeros(len(self.dates), dtype=bool)
        for plan, row in self._harmless():
            gain = self._gains(plan, row)
            kept_from = sure_finish(plan, row.project, confidence)
            keeps = np.arange(len(self.dates)) >= (kept_from - self.dates[0]).days
            gains_more = (keeps == is_kept) & (gain > gains + HALF_A_CENT)
            is_better = gains_more | (keeps & ~is_kept & np.isfinite(gain))
            gains[is_better] = gain[is_better]
            is_kept[is_better] = keeps[is_better]
            for n in np.flatnonzero(is_better).tolist():
                best[n] = Offer(self.dates[n], float(gain[n]), row.finish, plan, row.project)
        return [best[n] for n in sorted(best)]

    def earliest_admissible(self) -> date | None:
        """The first admissible date, even past the proposal's range."""
        if offers := self._by_date():
            return offers[0].due
        deadline = self.proposal.deadline or date.max
        finishes = [sure_finish(plan, row.project) for plan, row in self._harmless()]
        finishes = [finish for finish in finishes if finish <= deadline]
        days = self.proposal.days_to_deadline(self.prices.max_days_late) or 0
        late = timedelta(0 if self.proposal.deadline else days)
        return min(finishes) - late if finishes else None

    def stage_share(self, plan: Plan) -> float:
        """What the proposal's stage payments are worth in a plan, for each unit of its price."""
        own = (row for row in plan.arcs if row.project == self.proposal.id)
        return self.prices.stage_share(self.proposal, {row.arc: row.finish for row in own})

    def _gains(self, plan: Plan, row: PlannedProject) -> Floats:
        """By due date: what the plan would add to the baseline's merit."""
        prices = self.prices
        finish = prices.elapsed(row.finish)
        stages = self.stage_share(plan)
        price = self.proposal.income_at(row.due)
        counted = price * stages + prices.on_delivery(
            self.proposal, price, prices.elapsed(row.due), finish
        )
        rest = plan.economics.merit - counted - self.baseline.economics.merit
        dues = prices.elapsed(self.dates[0]) + np.arange(len(self.dates))
        surely = prices.elapsed(sure_finish(plan, row.project))
        is_admissible = np.isfinite(prices.offer(self.proposal, dues, surely, stages))
        gains = rest + prices.offer(self.proposal, dues, finish, stages)
        return np.where(is_admissible, gains, -np.inf)

    def _harmless(self) -> Iterator[tuple[Plan, PlannedProject]]:
        """The plans that place the proposal, and cost no project its place, a pin or a deadline."""
        limits = {
            row.project: max(row.finish, row.deadline or date.max) for row in self.baseline.projects
        }
        allowed = {(row.project, row.arc): _days_missed(row) for row in self.baseline.arcs}
        for plan in self.plans:
            rows = {row.project: row for row in plan.projects}
            if not rows.keys() >= {self.proposal.id, *limits}:
                continue
            dated = (row for row in plan.arcs if row.deadline or row.start_on)
            keeps_arcs = all(
                _days_missed(row) <= allowed.get((row.project, row.arc), 0) for row in dated
            )
            keeps_projects = all(rows[name].finish <= limit for name, limit in limits.items())
            if keeps_arcs and keeps_projects and _is_as_sure(plan, self.baseline):
                yield plan, rows[self.proposal.id]


def sure_finish(plan: Plan, project: str, confidence: float | None = None) -> date:
    """The first date that counts as kept: the planned finish, and under a confidence the runs'.

    The plant's own confidence goes before the given one.
    """
    finish = next(row.finish for row in plan.projects if row.project == project)
    risk = plan.risk_of(project)
    confidence = (plan.risk and plan.risk.confidence) or confidence
    return max(finish, risk.date_at(confidence)) if risk and confidence else finish


def _latest_and_surest(offer: Offer) -> tuple[date, float, float]:
    return offer.due, offer.option.chance or 0, offer.gain


def _is_as_sure(plan: Plan, baseline: Plan) -> bool:
    """Whether each deadline is still kept at the plant's confidence, or as often as before."""
    if not (plan.risk and baseline.risk and baseline.risk.confidence):
        return True
    for row in baseline.projects:
        before = baseline.risk.of(row.project)
        after = plan.risk.of(row.project)
        if row.deadline and before and after:
            needed = min(baseline.risk.confidence, before.chance_by(row.deadline))
            if after.chance_by(row.deadline) < needed - CHANCE_NOISE:
                return False
    return True


def _days_missed(row: PlannedArc) -> int:
    is_pinned = row.status == "planned" and row.start_on
    return row.days_past_deadline + (
        max((row.start - row.start_on).days, 0) if is_pinned and row.start_on else 0
    )


def _proposal_last(projects: list[Project]) -> list[int | None]:
    """Priorities in the same order as the booked projects', with one more for the last project."""
    booked = [project.importance[0] for project in projects[:-1]]
    ranks = {priority: rank for rank, priority in enumerate(sorted(set(booked)), 1)}
    return [*(ranks[priority] for priority in booked), len(ranks) + 1]
