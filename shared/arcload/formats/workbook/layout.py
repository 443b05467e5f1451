"""The sheets of a plant and of a proposal, and their columns."""

from itertools import chain
from typing import get_args

from pydantic import BaseModel

from arcload.formats.sheets.grid import fold
from arcload.formats.workbook.columns import (
    NOTATION_SETTINGS,
    SETTING_COLUMNS,
    YES_OR_NO,
    Layout,
    field_column,
    owner_column,
    weekdays_column,
)
from arcload.formats.workbook.order_layout import order_layouts
from arcload.model.calendar import Calendar
from arcload.model.clock import Clock
from arcload.model.forecast import Forecast
from arcload.model.guess import Figure, Guess
from arcload.model.plant import (
    ClosedOrder,
    Discount,
    Escalation,
    PastArc,
    Plant,
    Policy,
    Replanning,
)
from arcload.model.project import Price, Project, Proposal
from arcload.model.resources import (
    Absence,
    AgreedChange,
    CapacityChange,
    Commitment,
    Delivery,
    Draw,
    Material,
    Shop,
    Skill,
    Space,
)
from arcload.presentation.text.table import Column

UNSTATED_FORMAT = "arcload.plant/1"
"""Sheets that state no format have always been read as this one, and keep their meaning."""


def _contract_columns(model: type[BaseModel]) -> tuple[Column, ...]:
    """What a project and a proposal have in common."""
    return (
        field_column(model, "deadline", "date"),
        field_column(model, "priority"),
        field_column(model, "income"),
        field_column(model, "late_penalty_per_day"),
        field_column(model, "early_bonus_per_day"),
        field_column(model, "name", "text"),
    )


def _dated_amount_columns(model: type[BaseModel], amount: str) -> tuple[Column, ...]:
    """An amount of a shop's resource between two dates."""
    return (
        field_column(model, "shop", "id", source="Shops"),
        field_column(model, "resource", "id"),
        field_column(model, amount),
        field_column(model, "from", "date"),
        field_column(model, "to", "date"),
        weekdays_column(model, "weekdays"),
    )


COPY_OF = Column(
    "Copy of",
    "text",
    "@copy",
    "Leave this as it is. It lets an upload keep whatever has happened since the download.",
)
PLANT = Layout(
    "Plant",
    (
        field_column(Plant, "name", "text"),
        field_column(Calendar, "calendar.start", "date", "Today"),
        field_column(Calendar, "calendar.end", "date", "Horizon"),
        field_column(Calendar, "calendar.period", "choice", choices=("month", "week", "day")),
        field_column(
            Calendar,
            "calendar.leveling",
            "choice",
            choices=("day", "period"),
            hint="Blank: day in format 2, period in format 1.",
        ),
        field_column(Policy, "policy.stretch"),
        field_column(Policy, "policy.max_days_late"),
        field_column(Policy, "policy.confidence", "percent"),
        field_column(Policy, "policy.sure_due_dates", "choice", choices=YES_OR_NO),
        field_column(Policy, "policy.no_reserves", "choice", choices=YES_OR_NO),
        Column(
            "Workdays",
            "text",
            "calendar.workdays",
            "Such as mon, tue, wed or mon-sat. Blank: mon-fri.",
        ),
        field_column(Calendar, "calendar.hours_per_shift"),
        field_column(Calendar, "calendar.periods_of_interest"),
        field_column(Discount, "discount.incoming", "percent", "Discount on income"),
        field_column(Discount, "discount.outgoing", "percent", "Discount on costs"),
        field_column(Escalation, "escalation.wages", "percent", "Wage rise"),
        field_column(Escalation, "escalation.materials", "percent", "Material price rise"),
        field_column(Replanning, "replanning.frozen_days"),
        field_column(Replanning, "replanning.gain_per_move"),
        field_column(Clock, "clock.time_zone", "text"),
        field_column(Clock, "clock.hour", header="Morning hour"),
        field_column(Clock, "clock.as_planned", "choice", choices=YES_OR_NO),
        *NOTATION_SETTINGS,
        COPY_OF,
        Column(
            "Format",
            "text",
            "format",
            f"Leave it as it is: it decides what a blank Leveling means. Blank: {UNSTATED_FORMAT}.",
        ),
    ),
    required=3,
    are_settings=True,
)
PROJECTS = Layout(
    "Projects",
    (
        field_column(Project, "id", "id", "Order"),
        field_column(Project, "due", "date"),
        *_contract_columns(Project),
        field_column(Project, "chance", "percent"),
        field_column(Project, "signed_on", "date"),
        field_column(Project, "grace_days"),
        field_column(Project, "max_penalty"),
        field_column(Project, "on_hold", "choice", choices=YES_OR_NO),
    ),
    required=2,
)
FORECAST = Layout(
    "Forecast",
    (
        field_column(Forecast, "income_per_year", unit="money"),
        field_column(Forecast, "orders_per_year"),
        field_column(Forecast, "from", "date"),
        field_column(Forecast, "until", "date"),
        field_column(Forecast, "like", "text", hint="Put commas between their ids."),
        field_column(Forecast, "lead_days"),
        field_column(Forecast, "wait_days"),
    ),
    required=0,
)
PROJECT_PARTS = order_layouts(in_plant=True)
SKILLS = Layout(
    "Skills",
    (
        field_column(Skill, "id", "id", "Skill"),
        *(
            weekdays_column(Skill, name) if name == "workdays" else field_column(Skill, name)
            for name in Skill.model_fields
            if name not in ("id", "changes", "absences")
        ),
    ),
    required=3,
)
AGREED_CHANGES = Layout(
    "Agreed changes",
    (
        owner_column("skill"),
        field_column(AgreedChange, "date", "date"),
        field_column(AgreedChange, "people"),
    ),
    required=3,
)
ABSENCES = Layout(
    "Absences",
    (
        owner_column("skill"),
        field_column(Absence, "people"),
        field_column(Absence, "from", "date"),
        field_column(Absence, "to", "date"),
        weekdays_column(Absence, "weekdays"),
    ),
    required=2,
)
SHOPS = Layout(
    "Shops",
    (field_column(Shop, "id", "id", "Shop"), field_column(Shop, "shifts", choices=("1", "2"))),
    required=1,
)
RESOURCES = Layout(
    "Resources",
    (
        owner_column("shop"),
        Column(
            "Resource",
            "id",
            "resource",
            "A skill from the sheet Skills, or the name of a machine or tool.",
        ),
        Column(
            "Stations",
            "number",
            "stations",
            "For a skill: how many people can work here on one shift.",
        ),
        Column(
            "Machine hours per day",
            "number",
            "equipment",
            "For a machine: its hours, all shifts together.",
            unit="hours",
        ),
    ),
    required=2,
)
SPACES = Layout(
    "Spaces",
    (
        field_column(Space, "id", "id", "Space", hint="The sheet Holds says which tasks take it."),
        field_column(Space, "units"),
    ),
    required=1,
)
MATERIALS = Layout(
    "Materials",
    (
        field_column(Material, "id", "id", "Material"),
        field_column(Material, "unit_cost"),
        field_column(Material, "payment_days"),
        field_column(Material, "lead_days", hint="Stock and open orders go on Deliveries."),
        Column(
            "Supply",
            "choice",
            "supply",
            "Limited: only the listed deliveries are available, plus new purchases if it has "
            "lead days. Blank: limited if it has deliveries or lead days.",
            choices=("limited", "unlimited"),
        ),
        field_column(Material, "counted_on", "date"),
    ),
    required=1,
)
DELIVERIES = Layout(
    "Deliveries",
    (
        owner_column("material"),
        field_column(Delivery, "date", "date"),
        field_column(Delivery, "quantity"),
        field_column(Delivery, "awaited", "choice", choices=YES_OR_NO),
    ),
    required=3,
)
DRAWS = Layout(
    "Draws",
    (
        owner_column("material"),
        field_column(Draw, "project", "id", "Order"),
        field_column(Draw, "arc", "id", "Task"),
        field_column(Draw, "quantity"),
        field_column(Draw, "date", "date"),
        field_column(Draw, "awaited", "choice", choices=YES_OR_NO),
    ),
    required=4,
)
CHANGES = Layout("Capacity changes", _dated_amount_columns(CapacityChange, "capacity"), required=3)
COMMITMENTS = Layout("Commitments", _dated_amount_columns(Commitment, "hours_per_day"), required=3)
# Excel keeps the name "History" for itself.
HISTORY = Layout(
    "Job history",
    (
        field_column(PastArc, "project", "id", "Order"),
        field_column(PastArc, "planned_days"),
        field_column(PastArc, "actual_days"),
        field_column(PastArc, "shop", "id"),
        field_column(PastArc, "arc", "id", "Task"),
    ),
    required=3,
)
CLOSED = Layout("Closed orders", (field_column(ClosedOrder, "id", "id", "Order"),), required=1)
GUESSES = Layout(
    "Guesses",
    (
        field_column(
            Guess,
            "figure",
            "choice",
            choices=get_args(Figure),
            hint="To confirm it, delete its row.",
        ),
        field_column(Guess, "of", "id"),
        field_column(Guess, "value", "text"),
    ),
    required=3,
)
HOLIDAYS = Layout(
    "Holidays", (Column("Date", "date", "date", "A day on which nobody works."),), required=1
)
EXTRA_WORKDAYS = Layout(
    "Extra workdays",
    (Column("Date", "date", "date", "A day that is worked, whatever the week and holidays say."),),
    required=1,
)
CALENDAR_LISTS = {"holidays": HOLIDAYS, "extra_workdays": EXTRA_WORKDAYS}
"""The fields of a calendar that are each the dates on one sheet."""

PROPOSAL = Layout(
    "Proposal",
    (
        field_column(Proposal, "id", "id", "Proposal"),
        field_column(Proposal, "earliest_due", "date"),
        field_column(Proposal, "latest_due", "date"),
        *_contract_columns(Proposal),
        field_column(Proposal, "grace_days"),
        field_column(Proposal, "max_penalty"),
        *NOTATION_SETTINGS,
        Column("Format", "text", "format", "The version of this layout. Leave it as it is."),
    ),
    required=3,
    are_settings=True,
)
PRICES = Layout(
    "Prices",
    (field_column(Price, "date", "date", "Due date"), field_column(Price, "income")),
    required=2,
)
PROPOSAL_PARTS = order_layouts(in_plant=False)

PLANT_SHEETS = (
    PLANT,
    PROJECTS,
    PROJECT_PARTS.arcs,
    FORECAST,
    SKILLS,
    SHOPS,
    RESOURCES,
    MATERIALS,
    DELIVERIES,
    PROJECT_PARTS.ways,
    SPACES,
    PROJECT_PARTS.holds,
    PROJECT_PARTS.payments,
    PROJECT_PARTS.delays,
    PROJECT_PARTS.links,
    AGREED_CHANGES,
    ABSENCES,
    CHANGES,
    COMMITMENTS,
    HOLIDAYS,
    EXTRA_WORKDAYS,
    HISTORY,
    PROJECT_PARTS.needs,
    DRAWS,
    PROJECT_PARTS.paces,
    CLOSED,
    GUESSES,
)
PROPOSAL_SHEETS = (PROPOSAL, PRICES, *PROPOSAL_PARTS)

_COLUMNS = chain.from_iterable(sheet.columns for sheet in (*PLANT_SHEETS, *PROPOSAL_SHEETS))
HEADERS = {fold(column.header) for column in (*_COLUMNS, *SETTING_COLUMNS)} | {"arc", "project"}
"""Every known header, folded."""
