"""The plan: the schedule, the workforce, the purchases, and what they are worth."""

import datetime
from collections.abc import Iterable
from datetime import date
from typing import Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from arcload.model.arc import OWN, Pace
from arcload.model.calendar import Leveling, Weekday, Workdays
from arcload.model.economics import Economics
from arcload.model.fields import Record
from arcload.model.forecast import Forecast
from arcload.model.labels import label
from arcload.model.reasons import Explanation
from arcload.model.risk import ProjectRisk, Risk
from arcload.model.settings import Method
from arcload.model.stages import (
    Choice,
    FirmDate,
    Mode,
    Move,
    Projection,
    Schedule,
    Search,
    Shortfall,
    Staffing,
    Unplaced,
    Workforce,
)


class Period(Record):
    """A month, week or day, from its first working day to its last."""

    period: int
    start: date
    end: date
    working_days: int
    of_interest: bool


class WorkCalendar(Record):
    """When the plant works."""

    workdays: tuple[Weekday, ...]
    holidays: tuple[date, ...]
    hours_per_shift: float
    extra_workdays: tuple[date, ...] = ()

    @property
    def working_days(self) -> Workdays:
        """The calendar, for counting."""
        return Workdays(self.workdays, self.holidays, self.extra_workdays)


class Predecessor(TypedDict):
    """A link from another arc."""

    arc: str
    type: str
    lag: int
    project: NotRequired[str]
    """Only if it is another."""


class PlannedArc(Record):
    """When and how an arc is done. Its shop, days and hours are those of its way."""

    project: str
    arc: str
    name: str | None
    shop: str | None
    start: date
    finish: date
    """For a running arc, the two span what is left of it."""
    status: Literal["planned", "running", "milestone", "wait", "finished"]
    days: int
    """As chosen. A wait's are calendar days."""
    remaining_days: int
    """The days of work that are left, at its daily rate. A part day counts as one."""
    hours: dict[str, float]
    """For all of its days."""
    links: tuple[Predecessor, ...]
    earliest_start: date | None
    actual_start: date | None
    actual_finish: date | None
    way: str = OWN
    written_days: int | None = None
    """The plant's days, or for a running arc its remaining days, if the plan gives it others."""
    is_open: bool = False
    """Whether it has several ways, and none is decided."""
    share_left: float | None = None
    """For a running arc, the part of its hours that is still to be worked."""
    pauses: tuple[date, ...] = ()
    """Working days from start to finish on which it is not worked at all."""
    pace: tuple[Pace, ...] = ()
    """The days on which it is worked below its daily rate: pauses, short days and a last part."""
    last_day_share: float = 1
    """For a running arc, the part of the last of its remaining days that it needs."""
    latest_start: date | None = None
    latest_finish: date | None = None
    """The last dates that keep the due dates, by the links alone. Null for finished work."""
    float_days: int | None = None
    """Working days from its finish to the latest; negative in a late order."""
    is_critical: bool = False
    """One more day on it would delay its order, through links or through capacity."""
    cost: float = 0
    start_on: date | None = None
    due: date | None = None
    deadline: date | None = None
    days_late: int = 0
    days_past_deadline: int = 0
    """Both in calendar days, against the arc's own dates."""
    materials: dict[str, float] = Field(default_factory=dict)
    """What it has yet to draw."""

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.arc, self.name, "task")

    @property
    def days_left(self) -> float:
        """The remaining days, with a part day as it is."""
        return self.remaining_days - 1 + self.last_day_share

    @property
    def daily_hours(self) -> dict[str, float]:
        """The hours of each resource on a day on which it is worked at its full rate."""
        if self.share_left is None:
            return {name: hours / self.days for name, hours in self.hours.items() if hours}
        share = self.share_left / self.days_left
        return {name: hours * share for name, hours in self.hours.items() if hours}

    @property
    def shares(self) -> dict[date, float]:
        """The pace by date."""
        return by_date(self.pauses, self.pace)


def by_date(pauses: Iterable[date], pace: Iterable[Pace]) -> dict[date, float]:
    """A row's pace by date. A plan from before work could slow down has only the pauses."""
    return {each.date: each.share for each in pace} or dict.fromkeys(pauses, 0.0)


class PlannedProject(Record):
    """When a project ships."""

    project: str
    name: str | None = None
    due: date
    deadline: date | None
    start: date
    finish: date
    days_late: int
    """Calendar days."""
    days_past_deadline: int
    penalty: float | None = None
    """For shipping late, as invoiced. The economics add its arcs' own penalties."""
    penalty_today: float | None = None
    """The same, at present value."""

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.project, self.name, "order")


class ExpectedOrder(Record):
    """A tender, or a stand-in for forecast orders. Its hours and money are scaled by `orders`."""

    project: str
    name: str | None
    kind: Literal["tender", "forecast"]
    orders: float
    """A tender's chance, or how many orders a stand-in stands for."""
    signed_on: date
    due: date
    finish: date | None
    """Null if the plant has no room for it inside the horizon. It then counts for nothing."""
    days_late: int
    price: float
    """As invoiced on time."""
    income: float
    """At present value, after penalties."""
    arcs: tuple[PlannedArc, ...]

    @property
    def label(self) -> str:
        """Its name, with its id."""
        return label(self.project, self.name, "tender")


class Level(Record):
    """A day from which a resource has another capacity, or other commitments."""

    date: date
    capacity: float
    """In hours a day."""
    more_committed: float
    """Hours a day, against the day before."""


class Load(Record):
    """One resource of one shop, with a figure for each period."""

    shop: str
    resource: str
    kind: Literal["skill", "equipment"]
    hours: tuple[float, ...]
    capacity: tuple[float, ...]
    """The most that the shop could do, with every station and shift in use and full overtime."""
    levels: tuple[Level, ...] = ()
    overtime_hours: float = 0
    """For a skill, the most overtime of one person on one day."""
    tender_hours: tuple[float, ...] = ()
    forecast_hours: tuple[float, ...] = ()
    """The parts of `hours` that are expected work. Empty if the plan has none."""


class Leave(Record):
    """A day from which another number of people is away."""

    date: date
    people: float


class Trade(Record):
    """When the people of one skill are at work."""

    skill: str
    workdays: tuple[Weekday, ...]
    """Empty if they work whenever the plant does."""
    hours_per_shift: float
    absent: tuple[Leave, ...]
    max_agency: int


class Peak(Record):
    """A week whose load passes its capacity, though its month's does not."""

    shop: str
    resource: str
    week: date
    hours: float
    capacity: float


class Purchase(Record):
    """What the arcs that start on one day draw of one material."""

    material: str
    date: date
    quantity: float
    cost: float
    """At the price of that day."""
    payment_due: datetime.date
    projects: tuple[str, ...]
    spare: float | None
    """What is left of the supply afterwards; null where it is unlimited."""


class PurchaseOrder(Record):
    """What must be bought of a material with a lead time, beyond its stock and open orders."""

    material: str
    order_by: date
    date: date
    """When it is needed."""
    quantity: float
    projects: tuple[str, ...]


class Booking(Record):
    """The days, from today on, on which a project holds part of a space."""

    project: str
    arc: str
    until: str
    start: date
    finish: date
    units: float


class Occupancy(Record):
    """A space, and who holds it when."""

    space: str
    units: float
    bookings: tuple[Booking, ...]


class Supplied(Record):
    """Stock, or a delivery."""

    date: date
    quantity: float
    awaited: bool = False
    """Its date has come, and it is not reported as received."""


class Supply(Record):
    """What can be had of a material that is limited."""

    material: str
    deliveries: tuple[Supplied, ...]
    lead_days: int | None = None


class Rates(Record):
    """Today's prices: by skill for an hour, and by material for a unit."""

    wages: dict[str, float] = Field(default_factory=dict)
    overtime_wages: dict[str, float] = Field(default_factory=dict)
    agency_wages: dict[str, float] = Field(default_factory=dict)
    unit_costs: dict[str, float] = Field(default_factory=dict)


class Plan(Record):
    """A schedule with its workforce and purchases, what they are worth, and why they are so."""

    format: Literal["arcload.plan/1"] = "arcload.plan/1"
    plant: str
    today: date
    period: Literal["month", "week", "day"]
    leveling: Leveling = "period"
    unworkable_hours: float = 0
    """Under leveling by period: the hours that do not fit their day, with the people employed."""
    calendar: WorkCalendar
    method: Method
    search: Search | None
    """Null for the paper's methods."""
    periods: tuple[Period, ...]
    projects: tuple[PlannedProject, ...]
    unplaced: tuple[Unplaced, ...]
    on_hold: tuple[Unplaced, ...] = ()
    """The projects that are on hold, and those that wait for them."""
    arcs: tuple[PlannedArc, ...]
    """Every arc that is not yet finished."""
    finished: tuple[PlannedArc, ...]
    """The other arcs of the same projects."""
    expected: tuple[ExpectedOrder, ...] = ()
    """The tenders and the stand-ins. They are in the load, the workforce and the economics."""
    has_forecast: bool = False
    proposed_forecast: Forecast | None = None
    """For a plant without one: the rate at which its book suggests that business goes on."""
    moved: tuple[Move, ...]
    """Empty unless this is a replan."""
    workforce: tuple[Workforce, ...]
    staffing: tuple[Staffing, ...]
    trades: tuple[Trade, ...] = ()
    """The skills that have their own week or shift, absences or agency people."""
    load: tuple[Load, ...]
    overloads: tuple[Shortfall, ...]
    """Hours that cannot be worked: of commitments, and by period also of running arcs."""
    peaks: tuple[Peak, ...]
    purchasing: tuple[Purchase, ...]
    purchase_orders: tuple[PurchaseOrder, ...] = ()
    supply: tuple[Supply, ...]
    choices: tuple[Choice, ...] = ()
    firm_dates: tuple[FirmDate, ...] = ()
    spaces: tuple[Occupancy, ...] = ()
    rates: Rates = Rates()
    projection: Projection
    economics: Economics
    risk: Risk | None = None
    """Null only in a plan from before risk was assessed."""
    explanations: tuple[Explanation, ...]
    """For each late project, and each arc that starts later than its links allow."""
    warnings: tuple[str, ...]
    """Whatever makes the plan doubtful, the gravest first."""

    @property
    def late(self) -> tuple[PlannedProject, ...]:
        """The projects that miss their due dates, the latest first."""
        late = (row for row in self.projects if row.days_late)
        return tuple(sorted(late, key=lambda row: -row.days_late))

    @property
    def less_sure(self) -> tuple[ProjectRisk, ...]:
        """The projects that this replan has made clearly less likely to be on time."""
        return tuple(row for row in self.risk.projects if row.has_fallen) if self.risk else ()

    @property
    def expected_arcs(self) -> tuple[PlannedArc, ...]:
        """Those of the tenders and the stand-ins."""
        return tuple(arc for row in self.expected for arc in row.arcs)

    def risk_of(self, project: str) -> ProjectRisk | None:
        """A placed project's risk. A plan that was stored by version 1 has none."""
        return self.risk.of(project) if self.risk else None

    @property
    def days_past_deadlines(self) -> int:
        """Of all the placed orders together."""
        return sum(row.days_past_deadline for row in self.projects)

    @property
    def schedule(self) -> Schedule:
        """The decisions alone, from which a further plan can start."""
        starts: dict[str, dict[str, date]] = {row.project: {} for row in self.projects}
        starts |= {row.project: {} for row in self.expected if row.finish}
        modes: dict[str, dict[str, Mode]] = {}
        for row in (row for row in (*self.arcs, *self.expected_arcs) if row.status == "planned"):
            starts[row.project][row.arc] = row.start
            if row.way != OWN or row.written_days or row.shares:
                pace = tuple(Pace(date=day, share=share) for day, share in row.shares.items())
                mode = Mode(way=row.way, days=row.days, pace=pace)
                modes.setdefault(row.project, {})[row.arc] = mode
        return Schedule(
            method=self.method,
            starts=starts,
            modes=modes,
            unplaced=self.unplaced,
            search=self.search,
            moved=self.moved,
            margins=self.risk and self.risk.margins,
        )

    def __repr__(self) -> str:
        counts = (
            f"{len(self.projects)} projects, {len(self.late)} late, {len(self.unplaced)} unplaced"
        )
        return f"<Plan for {self.plant!r}: {counts}, merit {self.economics.merit:,.0f}>"

    __str__ = __repr__
