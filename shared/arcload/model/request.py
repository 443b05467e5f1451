"""What the scheduler is asked to do."""

from typing import Literal

from arcload.model.fields import Record
from arcload.model.plan import Plan
from arcload.model.project import Proposal
from arcload.model.settings import Settings
from arcload.model.stages import Schedule


class ScheduleRequest(Record):
    """The settings, and the plans that a schedule is to start from."""

    format: Literal["arcload.brief/1"] = "arcload.brief/1"
    settings: Settings = Settings()
    previous: Plan | None = None
    """The plan in force, from which arcs should not move without good reason."""
    keep: Schedule | None = None
    """A schedule whose booked work is to stay as it is, so that it gets priced."""
    starts: tuple[Schedule, ...] = ()
    """Schedules to search from. They may lack projects, have others, or no longer fit."""
    explore: bool = True
    """Whether to look far from those, too."""
    is_live: bool = False
    """Somebody waits for it: it gets its whole budget only if there is new work to place."""
    is_trial: bool = False
    """A trial is compared with another, so it gets its search even where nothing has changed."""
    open_due: Proposal | None = None
    """Its project earns, for each finish, what the best of these due dates would pay."""
    gain_per_move: float = 0
    """The least that a trial must earn for each arc that it moves, expected work included."""
