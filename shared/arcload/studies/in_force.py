"""What every study begins with: the plan in force, and a price that holds its arcs in place.

Any search may find a better plan by luck, and a study must not credit that to the change. So each
moved arc has to earn so much that a search of the unchanged plant moves none.
"""

from collections.abc import Sequence

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.model.words import count
from arcload.studies.trials import Requests, Round, Study, Trial

AS_IT_IS = "As it is"
FIRST_PLAN_SHARE = 0.4
"""Of a time limit, where there is no plan in force yet."""
CHECK_SHARE = 0.1
MOST_RAISES = 6


def from_plan_in_force(
    plant: Plant, settings: Settings, previous: Plan | None, is_current: bool = False
) -> Study[Requests]:
    """Price the plan in force, and return the means to ask for trials that start from it.

    A plan that `is_current` is of this very plant. Any other is first brought up to date, and
    without one, the plant is planned as it would be by default. A study's seed has no part in that.
    """
    usual = settings.model_copy(update={"seed": 0})
    request = ScheduleRequest(settings=usual, previous=previous, is_live=True)
    if previous and is_current:
        request = ScheduleRequest(settings=usual, previous=previous, keep=previous.schedule)
    elif settings.time_limit and not settings.moves:
        request = request.model_copy(update={"settings": usual.share(FIRST_PLAN_SHARE, 0)})
        settings = settings if previous else settings.share(1 - FIRST_PLAN_SHARE, 0)
    (baseline,) = yield Round([Trial(AS_IT_IS, plant, request)])
    if previous and baseline.search and baseline.search.ended == "unchanged":
        baseline = baseline.model_copy(update={"search": previous.search})
    requests = Requests(settings, baseline, tuple(_if_out_of_date(previous, baseline)))
    check = Requests(usual, baseline)
    yield from without_luck(plant, check, CHECK_SHARE)
    requests.gain_per_move = check.gain_per_move
    return requests


def without_luck(
    plant: Plant, requests: Requests, part: float, changed: Sequence[tuple[str, Plant]] = ()
) -> Study[list[Plan]]:
    """Plan some changed plants, at a gain per move that leaves the unchanged one as it is."""
    baseline = requests.baseline
    if not requests.searches:
        trials = [Trial(*side, requests.share(part)) for side in changed]
        return (yield Round(trials)) if trials else []
    for _ in range(MOST_RAISES):
        request = requests.share(part)
        sides = [(AS_IT_IS, plant), *changed]
        unchanged, *plans = yield Round([Trial(*side, request) for side in sides])
        moved = len(_places(unchanged) - _places(baseline))
        if not moved or _misses(unchanged) < _misses(baseline):
            break
        luck = abs(unchanged.economics.merit - baseline.economics.merit)
        requests.hold_tighter(unchanged, luck / moved)
        part = max(part / 2, CHECK_SHARE / 2)
    return plans


def _misses(plan: Plan) -> tuple[int, int]:
    """No gain per move outweighs an unplaced order or a day past a deadline."""
    return len(plan.unplaced), plan.days_past_deadlines


def _places(plan: Plan) -> set[tuple[object, ...]]:
    arcs = (*plan.arcs, *plan.expected_arcs)
    return {(row.project, row.arc, row.start, row.way, row.days) for row in arcs}


def _if_out_of_date(previous: Plan | None, baseline: Plan) -> list[str]:
    if not previous:
        return []
    finishes = {row.project: row.finish for row in previous.projects}
    moved = sum(finishes.get(row.project) != row.finish for row in baseline.projects)
    warning = (
        "The current plan was out of date, so this is compared with a new one, which has "
        f"different ship dates for {count(moved, 'order')}."
    )
    return [warning] if moved else []
