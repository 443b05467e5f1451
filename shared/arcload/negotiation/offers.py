"""Every schedule that the trials found, priced at every due date.

Only the proposal's income and deadline depend on its due date, so one schedule gives a gain for each date. That is how
a handful of trials finds the best date to the day.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Project, Proposal
from arcload.model.quote import Option
from arcload.problem.prices import Prices
from arcload.problem.timeline import Timeline

HALF_A_CENT = 0.005


@dataclass(frozen=True)
class Offer:
    due: date
    gain: float
    finish: date
    plan: Plan


class Offers:
    def __init__(self, plant: Plant, proposal: Proposal, baseline: Plan) -> None:
        self.plant, self.proposal, self.baseline = plant, proposal, baseline
        self.prices = Prices(plant, Timeline(plant.calendar))
        last = min(proposal.latest_due, proposal.deadline or date.max)
        self.dates = [proposal.earliest_due + timedelta(n) for n in range((last - proposal.earliest_due).days + 1)]
        self.tried: set[date] = set()
        self.plans: list[Plan] = []

    @cached_property
    def _as_projects(self) -> list[Project]:
        return [self.proposal.as_project(due) for due in self.dates]

    def plant_at(self, due: date, deadlines: dict[str, date] | None = None) -> Plant:
        moved = deadlines or {}
        projects = (p.model_copy(update={"deadline": moved[p.id]}) if p.id in moved else p for p in self.plant.projects)
        return self.plant.model_copy(update={"projects": (*projects, self.proposal.as_project(due))})

    @property
    def options(self) -> tuple[Option, ...]:
        return tuple(Option(due=offer.due, gain=offer.gain, finish=offer.finish) for offer in self.by_date())

    @property
    def deadlines(self) -> dict[str, date]:
        return {row.project: row.finish for row in self.baseline.projects if row.days_past_deadline}

    def add(self, dates: list[date], plans: list[Plan]) -> None:
        self.tried.update(dates)
        self.plans += plans

    def by_date(self) -> list[Offer]:
        """The best offer at each admissible date."""
        best: dict[date, Offer] = {}
        for plan, finish in self._harmless():
            own = next(row.income for row in plan.economics.by_project if row.project == self.proposal.id)
            others = plan.economics.merit - own - self.baseline.economics.merit
            for project in self._as_projects:
                if not project.days_past_deadline(finish):
                    gain = others + float(self.prices.income(project, self.prices.elapsed(finish)))
                    if project.due not in best or gain > best[project.due].gain + HALF_A_CENT:
                        best[project.due] = Offer(project.due, gain, finish, plan)
        return [best[due] for due in sorted(best)]

    def best(self) -> Offer | None:
        offers = self.by_date()
        most = max((offer.gain for offer in offers), default=0)
        return next((offer for offer in offers if offer.gain >= most - HALF_A_CENT), None)

    def earliest_admissible(self) -> date | None:
        if offers := self.by_date():
            return offers[0].due
        deadline = self.proposal.deadline or date.max
        return min((finish for _, finish in self._harmless() if finish <= deadline), default=None)

    def _harmless(self) -> Iterator[tuple[Plan, date]]:
        """The plans that place the proposal and cost no other project its place or a day past its deadline."""
        limit = {row.project: max(row.finish, row.deadline or date.max) for row in self.baseline.projects}
        for plan in self.plans:
            finish = {row.project: row.finish for row in plan.projects}
            if self.proposal.id in finish and all(name in finish and finish[name] <= limit[name] for name in limit):
                yield plan, finish[self.proposal.id]
