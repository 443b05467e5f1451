"""What the plant works with: skills, shops and materials."""

from typing import Annotated, NamedTuple

from pydantic import Field

from arcload.model import limits
from arcload.model.calendar import Weekday
from arcload.model.fields import (
    Amount,
    Day,
    Days,
    Flag,
    Hours,
    Id,
    Input,
    Lag,
    Number,
    People,
    ShiftHours,
    Shifts,
    Wage,
)


class Shift(NamedTuple):
    """What an hour on a shift costs beyond the wage that everyone is paid anyway."""

    premium: float
    overtime_wage: float


class AgreedChange(Input):
    """Joiners or leavers who are settled, and cost nothing more."""

    date: Day
    """Joiners count from the first period starting on or after it; leavers from its period."""
    people: Lag
    """How many join; negative for leavers."""


class Absence(Input):
    """People who are away, and still paid: on leave, sick or in training."""

    from_: Day | None = Field(default=None, alias="from")
    """The first day. Blank: today."""
    to: Day | None = None
    """The last day. Blank: the horizon."""
    people: Annotated[Number, Field(ge=0, le=limits.HEADCOUNT)]
    """How many are away. 0.5 is one person for half of each day."""
    weekdays: tuple[Weekday, ...] = ()
    """Only on these days of the week. Blank: on every day."""


class Skill(Input):
    """A trade: its people, their wages, and the terms on which their number changes."""

    id: Id
    """The trade, such as welder."""
    headcount: People
    """People employed today."""
    wage: Wage
    """Per straight hour on the first shift, paid whether or not there is work."""
    overtime_wage: Wage | None = None
    """Per hour. Blank: 1.5 times the wage."""
    second_shift_wage: Wage | None = None
    """Per hour. Blank: the wage."""
    second_shift_overtime_wage: Wage | None = None
    """Per hour. Blank: the overtime wage plus the second shift's premium."""
    max_overtime_hours: Annotated[Number, Field(ge=0, le=24)] = 0
    """Per person and day."""
    hire_cost: Amount = 0
    """Per person hired."""
    layoff_cost: Amount | None = None
    """Per person laid off. Blank: nobody is laid off, unless min_headcount allows it."""
    lead_periods: Days = 1
    """Periods before the headcount can change."""
    notice_days: Days | None = None
    """Calendar days from deciding a hire or layoff until it applies. Replaces lead periods."""
    min_headcount: People | None = None
    """Never fewer people. Blank: 0 where a layoff cost is given, else today's headcount."""
    final_min: People = 0
    """The fewest people from the last period of interest onward."""
    final_max: People | None = None
    """The most people from the last period of interest onward. Blank: no limit."""
    changes: tuple[AgreedChange, ...] = ()
    """Joiners and leavers who are settled."""
    workdays: tuple[Weekday, ...] = ()
    """The days of the plant's week on which these people work and are paid. Blank: all."""
    hours_per_shift: ShiftHours | None = None
    """Straight hours that one of them works in a day. Blank: the plant's."""
    absences: tuple[Absence, ...] = ()
    """Who is away, and when. Rows that overlap add up."""
    agency_wage: Wage | None = None
    """Per hour, for agency workers, who are hired by the day. Blank: no agency workers."""
    max_agency: People | None = None
    """The most agency workers on one day. Blank: as many as there are stations for."""

    @property
    def agency_people(self) -> int:
        """The most agency people that can be had."""
        if self.agency_wage is None:
            return 0
        return limits.HEADCOUNT if self.max_agency is None else self.max_agency

    @property
    def shifts(self) -> tuple[Shift, Shift]:
        """The first shift's prices, and the second's."""
        overtime = 1.5 * self.wage if self.overtime_wage is None else self.overtime_wage
        premium = 0 if self.second_shift_wage is None else self.second_shift_wage - self.wage
        second = self.second_shift_overtime_wage
        return Shift(0, overtime), Shift(premium, overtime + premium if second is None else second)

    def fewest_of(self, employed: int) -> int:
        """The fewest people that layoffs may leave of so many."""
        if self.min_headcount is not None:
            return self.min_headcount
        if self.layoff_cost is not None:
            return 0
        return employed if self.final_max is None else min(employed, self.final_max)

    @property
    def fewest_people(self) -> int:
        """The fewest people that layoffs may leave of today's."""
        return self.fewest_of(self.headcount)


class Shop(Input):
    """A cluster of stations and machines."""

    id: Id
    """The shop's name."""
    shifts: Shifts = 1
    """1, or 2 where a second shift can be run."""
    stations: dict[Id, Amount] = Field(default_factory=dict)
    """For each skill, how many people can work here on one shift."""
    equipment: dict[Id, Amount] = Field(default_factory=dict)
    """For each machine or tool, its hours per working day, all shifts together."""


class Space(Input):
    """A slip, a furnace or a floor, which arcs hold whether or not they are being worked."""

    id: Id
    """The space's name."""
    units: Amount = 1
    """How much of it there is."""


class Span(Input):
    """Some days of one resource."""

    shop: Id
    """The shop."""
    resource: Id
    """A skill or a machine of that shop."""
    from_: Day | None = Field(default=None, alias="from")
    """The first day. Blank: today."""
    to: Day | None = None
    """The last day. Blank: the horizon."""
    weekdays: tuple[Weekday, ...] = ()
    """Only on these days of the week. Blank: on every day."""


class CapacityChange(Span):
    """More or less of a resource than the shop usually has."""

    capacity: Amount
    """Replaces the shop's stations or machine hours on these days. A later row wins."""


class Commitment(Span):
    """Work outside the order book, which cannot move."""

    hours_per_day: Hours
    """Load that is already promised."""


class Delivery(Input):
    """Stock, or a quantity that is to arrive."""

    date: Day
    """The first day on which it can be used."""
    quantity: Amount
    """How much arrives."""
    awaited: Flag = False
    """Its date has come, and nobody has reported it as received."""


class Draw(Input):
    """What a begun arc took from one delivery. It goes back if the start is taken back."""

    project: Id
    """The task's order."""
    arc: Id
    """The task that took it."""
    quantity: Amount
    """How much it took."""
    date: Day | None = None
    """The delivery's date. Blank: the supply had run out."""
    awaited: Flag = False
    """The delivery has not been reported as received."""


class Material(Input):
    """Something that arcs draw on their first day."""

    id: Id
    """The material's name or part number."""
    unit_cost: Amount = 0
    """Today's price of one unit."""
    payment_days: Days = 0
    """Calendar days from use to payment."""
    supply: tuple[Delivery, ...] | None = None
    """Stock and deliveries, less what was drawn. Absent: unlimited, or with lead days none."""
    lead_days: Days | None = None
    """Any amount more can be had so many calendar days after it is ordered."""
    counted_on: Day | None = None
    """The plant's today at the last count. A task that began before it draws nothing more."""
    draws: tuple[Draw, ...] = ()
    """What reported starts have taken since. The supply is net of it."""

    @property
    def is_limited(self) -> bool:
        """Whether an arc may have to wait for it."""
        return self.supply is not None or self.lead_days is not None
