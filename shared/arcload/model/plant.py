"""The plant: everything that a plan is made from."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from arcload.model import limits
from arcload.model.calendar import Calendar
from arcload.model.checks import check_plant, enforce
from arcload.model.fields import Amount, Days, Document, Input, Number, Rate, Text
from arcload.model.project import Project
from arcload.model.resources import CapacityChange, Commitment, Material, Shop, Skill

CHECKED = object()

Rise = Annotated[Number, Field(ge=-limits.YEARLY_RATE, le=limits.YEARLY_RATE)]


class Discount(Input):
    incoming: Rate = 0
    """Yearly discount rate for income, such as 0.12."""
    outgoing: Rate = 0
    """Yearly discount rate for costs."""


class Escalation(Input):
    wages: Rise = 0
    """Yearly rise of wages, and of hiring and layoff costs."""
    materials: Rise = 0
    """Yearly rise of material prices."""


class Replanning(Input):
    frozen_days: Days = 0
    """Working days from today in which a replan neither moves an arc nor adds one, unless it has to."""
    gain_per_move: Amount | None = None
    """What a replan must earn for each arc that it moves. Blank: 0.5% of an average arc's wages."""


class Plant(Input):
    """A plant and its order book. Making one checks it."""

    format: Literal["arcload.plant/1"]
    name: Text
    """The plant's name."""
    calendar: Calendar
    discount: Discount = Discount()
    escalation: Escalation = Escalation()
    replanning: Replanning = Replanning()
    skills: tuple[Skill, ...] = ()
    shops: tuple[Shop, ...]
    capacity_changes: tuple[CapacityChange, ...] = ()
    commitments: tuple[Commitment, ...] = ()
    materials: tuple[Material, ...] = ()
    projects: tuple[Project, ...]

    @model_validator(mode="after")
    def _holds_together(self, info: ValidationInfo) -> Self:
        if info.context is not CHECKED:
            enforce(check_plant, self.document())
        return self


def stored_plant(document: Document) -> Plant:
    """A plant that was checked before it was stored."""
    return Plant.model_validate(document, context=CHECKED)
