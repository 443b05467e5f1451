"""The plant: everything that a plan is made from."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from arcload.model import limits
from arcload.model.calendar import Calendar, Leveling
from arcload.model.checking import enforce
from arcload.model.checks import check_plant, leveling_of
from arcload.model.clock import Clock
from arcload.model.fields import Amount, Days, Document, Flag, Id, Input, Number, Rate, Text
from arcload.model.forecast import Forecast
from arcload.model.guess import Guess
from arcload.model.project import Project
from arcload.model.resources import CapacityChange, Commitment, Material, Shop, Skill, Space

CHECKED = object()

Rise = Annotated[Number, Field(ge=-limits.YEARLY_RATE, le=limits.YEARLY_RATE)]


class Discount(Input):
    """What money is worth less for coming later."""

    incoming: Rate = 0
    """Yearly discount rate for income, such as 0.12."""
    outgoing: Rate = 0
    """Yearly discount rate for costs."""


class Escalation(Input):
    """How prices rise."""

    wages: Rise = 0
    """Yearly rise of wages, and of hiring and layoff costs."""
    materials: Rise = 0
    """Yearly rise of material prices, and of tasks' costs."""


class Replanning(Input):
    """How much a replan may change."""

    frozen_days: Days = 0
    """For this many working days from today, a replan moves or adds tasks only if it must."""
    gain_per_move: Amount | None = None
    """What a replan must save for each task it moves. Blank: 0.5% of an average task's wages."""


class Policy(Input):
    """What the planner allows the plan to do."""

    stretch: Annotated[Number, Field(ge=1, le=limits.STRETCH)] = 1
    """A task may take up to this many times its days, with fewer people working on it."""
    max_days_late: Days | None = None
    """The most calendar days late for an order with a penalty and no deadline. Blank: any."""
    confidence: Annotated[Number, Field(ge=0.01, le=0.99)] | None = None
    """Add margins so that deadlines are met with this probability. Blank: no margins."""
    sure_due_dates: Flag = False
    """With a confidence, make every due date that sure, even where its penalty would cost less."""
    no_reserves: Flag = False
    """With a forecast, keep no time or people in reserve for surprises."""


class PastArc(Input):
    """How long a piece of work took, against its estimate."""

    project: Id
    """The order that it belonged to. Tasks of one order tend to go wrong together."""
    arc: Id | None = None
    """The piece of work."""
    shop: Id | None = None
    """Where it was done."""
    planned_days: Amount
    """Its estimate, in working days."""
    actual_days: Amount
    """The working days that it took."""


class ClosedOrder(Input):
    """An order that has shipped, and has left the book."""

    id: Id
    """A table of tasks that still lists this order does not bring it back."""


class Plant(Input):
    """A plant and its order book. Making one checks it."""

    format: Literal["arcload.plant/1", "arcload.plant/2"]
    """The two differ only in their usual leveling: by period in 1, and by day in 2."""
    name: Text
    """The plant's name."""
    calendar: Calendar
    """Today, the horizon and the working days."""
    policy: Policy = Policy()
    """How far work may stretch, and orders be late."""
    discount: Discount = Discount()
    """The rates that turn payments into present values."""
    escalation: Escalation = Escalation()
    """How wages and prices rise."""
    replanning: Replanning = Replanning()
    """How much a replan may change."""
    clock: Clock = Clock()
    """Whether the services move today by themselves."""
    skills: tuple[Skill, ...] = ()
    """The trades, with their people and wages."""
    shops: tuple[Shop, ...]
    """Where the work is done."""
    spaces: tuple[Space, ...] = ()
    """Slips, furnaces and floors that tasks hold."""
    capacity_changes: tuple[CapacityChange, ...] = ()
    """Shutdowns, and stations or machines that come or go."""
    commitments: tuple[Commitment, ...] = ()
    """Load that is promised already."""
    materials: tuple[Material, ...] = ()
    """What the tasks draw, with its price and supply."""
    projects: tuple[Project, ...]
    """The order book, and the tenders."""
    forecast: tuple[Forecast, ...] = ()
    """The orders that are still to be signed. Without it, the plan expects none."""
    history: tuple[PastArc, ...] = ()
    """Finished tasks, from which Arcload learns how much your tasks overrun."""
    closed: tuple[ClosedOrder, ...] = ()
    """The orders that have been closed."""
    guesses: tuple[Guess, ...] = ()
    """The figures that an import had to make up."""

    @property
    def leveling(self) -> Leveling:
        """Whether the load must fit on each day, or on each period's average."""
        return leveling_of(self.format, self.calendar.leveling)

    @model_validator(mode="after")
    def _holds_together(self, info: ValidationInfo) -> Self:
        if info.context is not CHECKED:
            enforce(check_plant, self.document())
        return self


def stored_plant(document: Document) -> Plant:
    """A plant that was checked before it was stored."""
    return Plant.model_validate(document, context=CHECKED)
