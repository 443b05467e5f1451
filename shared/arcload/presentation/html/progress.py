"""The charts of progress: S-curves, and how each order's ship date has moved from plan to plan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from arcload.model.outline import Outline
from arcload.model.plan import PlannedProject
from arcload.model.words import day
from arcload.presentation.html.chart import Chart, Series
from arcload.presentation.text.progress import Progress

MOST_POINTS = 90
SPARK_WIDTH = 90
SPARK_HEIGHT = 20


class Outlook(NamedTuple):
    """What one plan said of one order. The last two are unknown for plans from before 1.3."""

    revision: int
    today: date
    ships: date
    sure: date | None
    chance: float | None


def s_curves(progress: Progress, with_cost: bool) -> Iterator[Chart]:
    """The hours, and the cost. Done and forecast meet at the start of today."""
    first, last = progress.span
    today = progress.plan.today
    days = (last - first).days + 2
    step = 1 if days <= MOST_POINTS else 7 * math.ceil(days / 7 / MOST_POINTS)
    past, ahead = math.ceil((today - first).days / step), (last - today).days // step + 1
    mornings = [today + timedelta(n * step) for n in range(-past, ahead + 1)]
    measures = {"Hours": progress.hours} | ({"Cost": progress.cost} if with_cost else {})
    for title, measure in measures.items():
        now, then = progress.sums(measure, [each - timedelta(1) for each in mornings])
        series = [Series("Baseline", then.tolist(), "line", "orange")] if then is not None else []
        series += [
            Series("Forecast", [None] * past + now[past:].tolist(), "line", "sky"),
            Series("Done", now[: past + 1].tolist() + [None] * ahead, "line", "ink"),
            Series("Today", [None] * past + [now[past]] + [None] * ahead, "dot", "ink"),
        ]
        unit = "hours so far" if title == "Hours" else "money so far"
        if now.any():
            yield Chart(title, unit, "date", list(map(day, mornings)), series)


def outlooks(outlines: Mapping[int, Outline]) -> dict[str, list[Outlook]]:
    """By order, from the plans that have it, the oldest first."""
    found: dict[str, list[Outlook]] = {}
    for revision, plan in outlines.items():
        risks = {row.project: row for row in plan.risk.projects} if plan.risk else {}
        for row in plan.projects:
            risk = risks.get(row.project)
            chances = (risk.p80, risk.chance_on_time) if risk else (None, None)
            outlook = Outlook(revision, plan.today, row.finish, *chances)
            found.setdefault(row.project, []).append(outlook)
    return found


def trends(order: PlannedProject, history: Sequence[Outlook]) -> Iterator[Chart]:
    """One order's dates against its present due date, and its chance."""
    labels = [f"{each.today.day} {each.today:%b} ({each.revision})" for each in history]
    axis = "the plan's today (and its revision)"
    ships = [(each.ships - order.due).days for each in history]
    sure = [(each.sure - order.due).days if each.sure else None for each in history]
    series = [Series("Ships", ships, "step", "blue"), Series("80% sure by", sure, "step", "orange")]
    yield Chart(f"Days after its due date, {day(order.due)}", "calendar days", axis, labels, series)
    chances = [None if each.chance is None else 100 * each.chance for each in history]
    certain = Series("Certain", [100] * len(history), "step", "pale")
    series = [Series("Chance", chances, "step", "blue"), certain]
    yield Chart("Chance of being on time", "percent", axis, labels, series)


def sparkline(values: Sequence[float | None], least_range: float) -> str:
    """The points of a small line. `least_range` keeps a trifle from looking like a leap."""
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return ""
    middle = (min(known) + max(known)) / 2
    scale = SPARK_HEIGHT / max(max(known) - min(known), least_range)
    pitch = SPARK_WIDTH / (len(known) - 1)
    heights = (SPARK_HEIGHT / 2 - (value - middle) * scale for value in known)
    return " ".join(f"{n * pitch:.1f},{y:.1f}" for n, y in enumerate(heights))
