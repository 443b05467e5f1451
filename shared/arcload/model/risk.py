"""How sure a plan's dates are."""

from bisect import bisect_right
from datetime import date
from math import ceil

from arcload.model.fields import Record

USUAL_CONFIDENCE = 0.8
CHANCE_NOISE = 0.05
"""Two plans' runs meet different luck, so their chances differ by up to this for no reason."""
CLEAR_FALL = 0.1


class Driver(Record):
    """An arc whose length sways its project's finish."""

    arc: str
    days: float
    """Calendar days by which the project ships later when this arc has a bad run, one in six."""


class ProjectRisk(Record):
    """When a project has finished, in a share of the runs."""

    project: str
    p50: date
    p80: date
    p95: date
    chance_on_time: float
    chance_by_deadline: float | None
    """Null where it has no deadline."""
    drivers: tuple[Driver, ...]
    """At most three, the greatest first."""
    percentiles: tuple[date, ...]
    """The dates by which it has finished in 2%, 4% and so on, up to all of the runs."""
    chance_before: float | None = None
    """In a replan, its chance of being on time in the plan before."""

    @property
    def has_fallen(self) -> bool:
        """Whether the replan has made it clearly less sure."""
        return (self.chance_before or 0) - self.chance_on_time >= CLEAR_FALL - 1e-9

    def chance_by(self, day: date) -> float:
        """The share of the runs that finish by a date, rounded down to 2%."""
        return bisect_right(self.percentiles, day) / len(self.percentiles)

    def date_at(self, confidence: float) -> date:
        """The first of the percentiles that is kept in that share of the runs."""
        return self.percentiles[max(ceil(confidence * len(self.percentiles) - 1e-9), 1) - 1]


class Backtest(Record):
    """The plant's past projects, each forecast from the others, with its arcs end to end."""

    projects: int
    held: int
    """How many took no longer than their 80% forecast."""


class Margins(Record):
    """What planning for `confidence` does, against a plan made on the estimates alone."""

    cost: float
    """The merit that it gives up if all goes to estimate."""
    saving: float
    """The loss to overruns that it avoids, on average."""


class Risk(Record):
    """What comes of following the plan many times, with lengths drawn at random."""

    runs: int
    expected_merit: float
    """The mean merit of the runs."""
    projects: tuple[ProjectRisk, ...]
    confidence: float | None = None
    """The share of the runs in which a deadline was to be kept. Null: risk is only reported."""
    sure_due_dates: bool = False
    """Whether the due dates were to be as sure."""
    margins: Margins | None = None
    learned: tuple[str, ...] = ()
    """Where the lengths come from, in a sentence each."""
    backtest: Backtest | None = None
    """Null unless the plant has enough history of its own."""

    def of(self, project: str) -> ProjectRisk | None:
        """The risk of a placed project."""
        return next((row for row in self.projects if row.project == project), None)
