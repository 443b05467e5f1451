"""The sheets that hold the parts of an order: a plant's projects, or a proposal."""

from typing import NamedTuple

from arcload.formats.workbook.columns import YES_OR_NO, Layout, field_column, owner_column
from arcload.model.arc import Arc, Hold, Link, Pace, Way
from arcload.model.project import PaymentDelay, StagePayment
from arcload.presentation.text.table import Column

NO_MATERIALS = "none"
ARCS_MATERIALS = "as the task"


class OrderLayouts(NamedTuple):
    """The sheets that hold the parts of a plant's projects, or of a proposal."""

    arcs: Layout
    ways: Layout
    holds: Layout
    payments: Layout
    delays: Layout
    needs: Layout
    links: Layout
    paces: Layout


def order_layouts(*, in_plant: bool) -> OrderLayouts:
    """In a plant, each row begins with its project. A proposal has no shops or spaces to list."""
    project = (owner_column("project"),) if in_plant else ()
    shops = "Shops" if in_plant else ""
    spaces = "Spaces" if in_plant else ""

    def sheet(name: str, columns: tuple[Column, ...], required: int) -> Layout:
        has_needs = name in ("Arcs", "Ways")
        return Layout(name, (*project, *columns), len(project) + required, has_needs=has_needs)

    return OrderLayouts(
        sheet("Arcs", _arc_columns(shops), required=2),
        sheet("Ways", _way_columns(shops), required=3),
        sheet("Holds", _hold_columns(spaces), required=2),
        sheet("Stage payments", PAYMENT_COLUMNS, required=1),
        sheet("Payment delays", DELAY_COLUMNS, required=2),
        sheet("Needs", NEED_COLUMNS, required=2),
        sheet("Order links", LINK_COLUMNS, required=3),
        sheet("Planned pace", PACE_COLUMNS, required=3),
    )


def _arc_columns(shops: str) -> tuple[Column, ...]:
    """What every arc has, then its progress, and then what few arcs have."""
    return (
        field_column(Arc, "id", "id", "Task"),
        field_column(Arc, "days", unit="length"),
        field_column(Arc, "shop", "id", source=shops),
        Column(
            "Predecessors",
            "text",
            "after",
            "As in MS Project: cut, weld SS+2. Types: FS, SS, FF, SF. Lags are working days.",
        ),
        field_column(Arc, "earliest_start", "date"),
        field_column(Arc, "actual_start", "date"),
        field_column(Arc, "actual_finish", "date"),
        field_column(Arc, "remaining_days"),
        field_column(Arc, "share_done", "percent"),
        field_column(Arc, "elapsed", "choice", choices=YES_OR_NO),
        field_column(Arc, "start_on", "date"),
        field_column(Arc, "due", "date"),
        field_column(Arc, "deadline", "date"),
        field_column(Arc, "late_penalty_per_day"),
        field_column(Arc, "cost"),
        field_column(Arc, "way", "id", hint="Its other ways are on the sheet Ways."),
        field_column(Arc, "min_days"),
        field_column(Arc, "max_days"),
        field_column(Arc, "best_days"),
        field_column(Arc, "worst_days"),
        field_column(Arc, "resumes_on", "date"),
        field_column(Arc, "planned_days"),
        field_column(Arc, "way_was_open", "choice", choices=YES_OR_NO),
        field_column(Arc, "name", "text"),
        field_column(Arc, "assumed_start", "date"),
        field_column(Arc, "assumed_finish", "date"),
        field_column(Arc, "grace_days"),
        field_column(Arc, "max_penalty"),
        field_column(Arc, "last_day_share", "percent"),
    )


def _way_columns(shops: str) -> tuple[Column, ...]:
    """A subcontract needs only the columns up to the cost."""
    return (
        Column("Task", "id", "arc", "The task that can also be done in this way."),
        field_column(Way, "id", "id", "Way"),
        field_column(Way, "days"),
        field_column(Way, "cost"),
        field_column(Way, "shop", "id", source=shops),
        Column(
            "Materials",
            "choice",
            "materials",
            "None: this way draws nothing, as when the subcontractor supplies it. "
            "Blank: the quantities in this row, or the task's own if it gives none.",
            choices=(ARCS_MATERIALS, NO_MATERIALS),
        ),
        field_column(Way, "min_days"),
        field_column(Way, "max_days"),
    )


def _hold_columns(spaces: str) -> tuple[Column, ...]:
    return (
        Column("Task", "id", "arc", "The task at whose start the space is taken."),
        field_column(Hold, "space", "id", source=spaces),
        field_column(Hold, "until", "id"),
        field_column(Hold, "units"),
    )


LINK_COLUMNS = (
    Column("Task", "id", "arc", "The task that waits for a task of another order."),
    Column("After order", "id", "after_project", "That other order."),
    Column("After task", "id", "after_arc", "Its task, such as a shared batch or a sub-assembly."),
    field_column(Link, "type", "choice", choices=("FS", "SS", "FF", "SF")),
    field_column(Link, "lag", unit="days"),
)
PACE_COLUMNS = (
    Column("Task", "id", "arc", "A running task. Arcload keeps this sheet; leave it as it is."),
    field_column(Pace, "date", "date"),
    field_column(Pace, "share", "percent"),
)
PAYMENT_COLUMNS = (
    field_column(StagePayment, "share", "percent", hint="The rest falls due on delivery."),
    field_column(StagePayment, "arc", "id", "Task"),
    field_column(StagePayment, "date", "date"),
)
DELAY_COLUMNS = (
    field_column(PaymentDelay, "days", unit="calendar days"),
    field_column(PaymentDelay, "probability", "percent"),
)
NEED_COLUMNS = (
    Column(
        "Task",
        "id",
        "arc",
        "This sheet is for needs that have no column of their own on the sheet Arcs or Ways.",
    ),
    Column(
        "Amount",
        "number",
        "amount",
        "Total hours of the resource, or the quantity of the material.",
    ),
    Column("Resource", "id", "hours", "A skill or a machine of the task's shop."),
    Column("Material", "id", "materials", "In place of a resource."),
    Column("Way", "id", "way", "The way that has this need. Blank: the task itself."),
)
