"""What would help most: the paper's last open problem, of raising capacity where it pays best."""

from typing import Literal

from arcload.changes.kinds import Supposition
from arcload.model.fields import Record
from arcload.model.plan import Plan
from arcload.model.plant import Plant, stored_plant
from arcload.model.settings import Settings
from arcload.model.words import count, roughly
from arcload.studies.payback import Balance, cash_gained
from arcload.studies.remedies import Candidate, candidates
from arcload.studies.trials import Requests, Round, Study, Trial
from arcload.studies.whatif import days_late

USUAL_EFFORTS = 3
"""The study has many sides, so it takes the effort of so many plans."""
FIRST_PLAN_SHARE = 0.2
SHARES = (0.75, 0.25)
"""Of each side's effort, round by round."""
REPEATS = 3
"""The plant as it is gets planned so many times, which shows the noise."""


class Remedy(Record):
    """One limit, eased."""

    title: str
    changes: tuple[Supposition, ...]
    """As a what-if takes them."""
    gain: float
    """The merit with it, less the merit without. What it costs to buy is left out."""
    more_days_late: int
    more_days_past_deadlines: int
    more_orders_placed: int
    cash_gained: tuple[Balance, ...]

    @property
    def effects(self) -> str:
        """What it does for the orders, in a few words."""
        phrases = [
            f"{count(abs(more), noun)} {words[more > 0]}"
            for more, noun, words in (
                (self.more_orders_placed, "order", ("fewer placed", "more placed")),
                (self.more_days_late, "day", ("less late", "later")),
                (self.more_days_past_deadlines, "day", ("less past deadlines", "more past them")),
            )
            if more
        ]
        return ", ".join(phrases) or "no change in lateness"


class Bottlenecks(Record):
    """The limits that bind hardest, ranked by what easing each would gain."""

    format: Literal["arcload.bottlenecks/1"] = "arcload.bottlenecks/1"
    noise: float
    """How far the merits of several searches of the unchanged plant lay apart."""
    remedies: tuple[Remedy, ...]

    def is_clear(self, remedy: Remedy) -> bool:
        """Whether a remedy does more than the search's luck could."""
        keeps_more = remedy.more_orders_placed > 0 or remedy.more_days_past_deadlines < 0
        return keeps_more or round(remedy.gain) > self.noise

    @property
    def verdict(self) -> str:
        """The best remedy, in a sentence."""
        if not self.remedies:
            return "No machine, station, space or delivery holds the plan back."
        best = self.remedies[0]
        if not self.is_clear(best):
            return "None of the limits that were tried is clearly worth easing."
        gain = f": it adds about {roughly(best.gain)}" if best.gain > self.noise else ""
        return f"{best.title} would help most{gain}."


def find_bottlenecks(
    plant: Plant, settings: Settings, previous: Plan | None = None
) -> Study[Bottlenecks]:
    """Every side gets the same effort. Moves are free, since the question is a long-range one."""
    # More room would be spent on margins and reserves, and would look like a loss of merit.
    on_paper = plant.policy.model_copy(update={"confidence": None, "no_reserves": True})
    plant = plant.model_copy(update={"policy": on_paper})
    requests = Requests(settings, None)
    starts = [previous] if previous else []
    request = requests.share(FIRST_PLAN_SHARE, *starts, explore=True)
    [first] = yield Round(
        [Trial("As it is", plant, request.model_copy(update={"is_trial": False}))]
    )
    tried = candidates(plant, first)
    if not tried:
        return Bottlenecks(noise=0, remedies=())
    sides = [("As it is", plant)] * REPEATS
    sides += [
        (each.title, stored_plant(each.changes.applied_to(plant.document()).plant))
        for each in tried
    ]
    wide, near = ((1 - FIRST_PLAN_SHARE) * share / len(sides) for share in SHARES)
    plans = yield Round([Trial(*side, requests.share(wide, first, explore=True)) for side in sides])
    if requests.searches:
        # The remedies start again from the best unchanged plan too, so that none loses by luck.
        luckiest = max(plans[:REPEATS], key=_rank)
        others = [()] * REPEATS + [(luckiest,)] * len(tried)
        plans = yield Round(
            [
                Trial(*side, requests.share(near, own, *other))
                for side, own, other in zip(sides, plans, others, strict=True)
            ]
        )
    merits = [plan.economics.merit for plan in plans[:REPEATS]]
    before = max(plans[:REPEATS], key=_rank)
    ranked = sorted(
        zip(tried, plans[REPEATS:], strict=True),
        key=lambda pair: (len(pair[1].unplaced), -pair[1].economics.merit),
    )
    remedies = tuple(_remedy(each, before, after) for each, after in ranked)
    return Bottlenecks(noise=max(merits) - min(merits), remedies=remedies)


def _rank(plan: Plan) -> tuple[int, int, float]:
    return -len(plan.unplaced), -_days_past_deadlines(plan), plan.economics.merit


def _days_past_deadlines(plan: Plan) -> int:
    return sum(row.days_past_deadline for row in plan.projects)


def _remedy(tried: Candidate, before: Plan, after: Plan) -> Remedy:
    return Remedy(
        title=tried.title,
        changes=tried.changes.changes,
        gain=after.economics.merit - before.economics.merit,
        more_days_late=days_late(after) - days_late(before),
        more_days_past_deadlines=_days_past_deadlines(after) - _days_past_deadlines(before),
        more_orders_placed=len(before.unplaced) - len(after.unplaced),
        cash_gained=cash_gained(before, after),
    )
