"""What would help most: the paper's last open problem, of raising capacity where it pays best."""

from typing import Literal

from arcload.changes.kinds import Supposition
from arcload.model.fields import Record
from arcload.model.plan import Plan
from arcload.model.plant import Plant, stored_plant
from arcload.model.settings import Settings
from arcload.model.words import count, roughly
from arcload.studies.in_force import from_plan_in_force, without_luck
from arcload.studies.payback import Balance, cash_gained
from arcload.studies.remedies import Candidate, candidates
from arcload.studies.trials import Study
from arcload.studies.whatif import days_late

USUAL_EFFORTS = 3
"""The study has many sides, so it takes the effort of so many plans."""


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
                (self.more_orders_placed, "order", ("fewer planned", "more planned")),
                (self.more_days_late, "day", ("less late", "later")),
                (
                    self.more_days_past_deadlines,
                    "day",
                    ("less past deadlines", "more past deadlines"),
                ),
            )
            if more
        ]
        return ", ".join(phrases) or "no change in lateness"


class Bottlenecks(Record):
    """The limits that bind hardest, ranked by what easing each would gain."""

    format: Literal["arcload.bottlenecks/1"] = "arcload.bottlenecks/1"
    noise: float = 0
    """How much of a gain may be the search's luck. Only earlier releases left any in."""
    remedies: tuple[Remedy, ...]

    def is_clear(self, remedy: Remedy) -> bool:
        """Whether a remedy does more than the search's luck could."""
        keeps_more = remedy.more_orders_placed > 0 or remedy.more_days_past_deadlines < 0
        return keeps_more or round(remedy.gain) > self.noise

    @property
    def verdict(self) -> str:
        """The best remedy, in a sentence."""
        if not self.remedies:
            return "No machine, station, trade, space or delivery holds the plan back."
        best = self.remedies[0]
        if not self.is_clear(best):
            return "None of the changes that were tried would clearly pay."
        gain = f": it adds about {roughly(best.gain)}" if best.gain > self.noise else ""
        return f"{best.title} would help most{gain}."


def find_bottlenecks(
    plant: Plant, settings: Settings, previous: Plan | None = None, is_current: bool = False
) -> Study[Bottlenecks]:
    """Each remedy is tried as a what-if would try it."""
    usual = settings.share(1 / USUAL_EFFORTS, 0)
    requests = yield from from_plan_in_force(plant, usual, previous, is_current)
    before = requests.baseline
    tried = candidates(plant, before)
    if not tried:
        return Bottlenecks(remedies=())
    sides = [
        (each.title, stored_plant(each.changes.applied_to(plant.document()).plant))
        for each in tried
    ]
    efforts = USUAL_EFFORTS if previous else USUAL_EFFORTS - 1
    plans = yield from without_luck(plant, requests, efforts / (len(sides) + 1), sides)
    ranked = sorted(
        zip(tried, plans, strict=True),
        key=lambda pair: (len(pair[1].unplaced), -pair[1].economics.merit),
    )
    remedies = tuple(_remedy(each, before, after) for each, after in ranked)
    return Bottlenecks(remedies=remedies)


def _remedy(tried: Candidate, before: Plan, after: Plan) -> Remedy:
    return Remedy(
        title=tried.title,
        changes=tried.changes.changes,
        gain=after.economics.merit - before.economics.merit,
        more_days_late=days_late(after) - days_late(before),
        more_days_past_deadlines=after.days_past_deadlines - before.days_past_deadlines,
        more_orders_placed=len(before.unplaced) - len(after.unplaced),
        cash_gained=cash_gained(before, after),
    )
