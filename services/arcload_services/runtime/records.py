"""What the services store beside plants, plans and quotes. Times are the server's, in seconds."""

from datetime import date, timedelta
from typing import Literal

from arcload.messages.envelope import Trace
from arcload.messages.outbox import Cause, Code
from arcload.model.clock import Clock
from arcload.model.faults import Fault
from arcload.model.fields import Document, Record
from arcload.model.plan import Plan
from arcload.model.quote import Option
from arcload.model.settings import Settings
from arcload.model.stages import Schedule

MAPPING_KEPT_UNUSED = timedelta(days=800)


class Head(Record):
    """A plant's latest revision. Only the plant service writes it."""

    format: Literal["arcload.head/1"] = "arcload.head/1"
    name: str
    revision: int
    causes: tuple[Cause, ...]
    """The latest changes, the newest last."""
    today: date | None = None
    clock: Clock | None = None
    """Only if it is on."""
    same_as: int | None = None
    """An earlier revision that this one has gone back to, and whose plan it can have again."""
    is_as_shown: bool = False
    """This revision took up a study of the one before, so its plan is the study's."""

    @classmethod
    def of(cls, plant: Document, causes: tuple[Cause, ...], same_as: int | None = None) -> "Head":
        """The head of a plant after these changes."""
        clock = plant.get("clock", {})
        return cls(
            name=plant["name"],
            revision=causes[-1].revision,
            causes=causes,
            today=plant["calendar"]["start"],
            clock=clock if "time_zone" in clock else None,
            same_as=same_as,
        )


class Failure(Record):
    """Why a revision could not be planned."""

    revision: int
    reason: str
    since: float
    """When the oldest change that it left unplanned was made."""


class Outcome(Record):
    """What has come of planning a plant."""

    format: Literal["arcload.outcome/1"] = "arcload.outcome/1"
    plans: tuple[int, ...] = ()
    """The revisions whose plans are kept, the newest first."""
    failure: Failure | None = None

    @property
    def revision(self) -> int:
        """The revision of the newest plan; 0 before the first."""
        return max(self.plans, default=0)


class Job(Record):
    """One trip down the chain. Its hash gains a field at each service."""

    format: Literal["arcload.job/1"] = "arcload.job/1"
    id: str
    plant: str
    revision: int
    trace: Trace
    since: float = 0
    causes: tuple[Cause, ...] = ()
    study: str | None = None
    """For a trial, its study's key."""
    trial: int = 0


class StudyState(Record):
    """A quote, a what-if or a search for bottlenecks, from its request to its result."""

    format: Literal["arcload.study/1"] = "arcload.study/1"
    kind: Literal["quote", "whatif", "bottleneck"]
    id: str
    title: str
    plant: str
    revision: int
    trace: Trace
    settings: Settings
    status: Literal["running", "done", "failed"] = "running"
    reason: str | None = None
    trials: int = 0
    """How many have been asked for."""
    options: tuple[Option, ...] = ()
    due: date | None = None
    accepted: int | None = None
    """The revision that accepting it made."""
    is_against_plan_in_force: bool = False
    """Earlier releases compared with a plan of their own, in other rounds of trials."""


class OptionSchedules(Record):
    """The schedule behind each due date of a quote."""

    format: Literal["arcload.option-schedules/1"] = "arcload.option-schedules/1"
    schedules: tuple[Schedule, ...]
    numbers: dict[date, int]

    @classmethod
    def of(cls, plans: dict[date, Plan]) -> "OptionSchedules":
        """Many dates share a plan, which is stored once."""
        distinct = {id(plan): plan for plan in plans.values()}
        places = {key: number for number, key in enumerate(distinct)}
        return cls(
            schedules=tuple(plan.schedule for plan in distinct.values()),
            numbers={due: places[id(plan)] for due, plan in plans.items()},
        )

    def at(self, due: date) -> Schedule:
        """The schedule of an option."""
        return self.schedules[self.numbers[due]]


class Receipt(Record):
    """What became of an event."""

    format: Literal["arcload.receipt/1"] = "arcload.receipt/1"
    status: Literal["applied", "unchanged", "duplicate", "queued", "rejected"]
    """`queued`: it is durable, but the plant service has yet to look at it."""
    id: str | None
    """The event's id, which is also that of a quote that it asks for."""
    revision: int | None = None
    plant_changed: bool | None = None
    """On accepting a quote: whether the plant has changed since it was asked for."""
    notice: str | None = None
    code: Code | None = None
    errors: tuple[Fault, ...] = ()


class Mapping(Record):
    """A planner's answers about the columns of tables with one layout."""

    format: Literal["arcload.mapping/1"] = "arcload.mapping/1"
    columns: dict[str, str]
    settings: dict[str, str]


class Replica(Record):
    """One process, as it last reported."""

    format: Literal["arcload.replica/1"] = "arcload.replica/1"
    service: str
    name: str
    address: str
    at: float
    healthy: bool
    ready: bool
    last_error: str | None = None
    note: str | None = None
    """While it prepares, how far it has come."""


class DeadLetter(Record):
    """Which entry a service gave up on, and why."""

    format: Literal["arcload.dead-letter/1"] = "arcload.dead-letter/1"
    service: str
    stream: str
    entry: str
    deliveries: int
    reason: str
