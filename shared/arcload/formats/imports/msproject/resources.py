"""A file's resources: their kinds, their number, their rates and their days off."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from arcload.formats.imports.draft import Draft, Resource, key_of
from arcload.formats.imports.msproject.calendar import WorkingTime
from arcload.formats.imports.msproject.xml import COST_RESOURCE, WORK_RESOURCE, Node
from arcload.model import limits

MACHINE_GROUPS = ("equipment", "machine", "machines")
LONGEST_SHIFT = 12 * 60
"""In minutes. People with a longer day work in several shifts."""
ONE_DAY = timedelta(1)
LAST_DAY = date(limits.LAST_YEAR, 12, 31)


def is_cost(resource: Node) -> bool:
    """Whether it stands for money alone."""
    return resource.flag("IsCostResource") or resource.number("Type", 1) == COST_RESOURCE


def named_resources(file: Node) -> list[Node]:
    """The file's people, machines and materials."""
    resources = file.all("Resources/Resource")
    return [each for each in resources if each.text("Name") and not is_cost(each)]


def rate_of(resource: Node, field: str, when: datetime, table: float = 0) -> float:
    """A rate from one of its five tables, as it stands at that moment."""
    rates = [each for each in resource.all("Rates/Rate") if each.number("RateTable") == table]
    # Their dates reach from 1984 to 2049 or further, so they are compared as text.
    current = [each for each in rates if each.text("RatesFrom") <= when.isoformat()]
    if rate := max(current or rates[:1], key=lambda each: each.text("RatesFrom"), default=None):
        return rate.number(field)
    return resource.number(field)


def resource_of(node: Node, file: Node, time: WorkingTime, draft: Draft) -> Resource:
    """The draft's resource for a work or a material resource of the file."""
    name = node.text("Name") or f"Resource {node.text('ID') or node.text('UID')}"
    is_work = node.number("Type", WORK_RESOURCE) == WORK_RESOURCE
    known = draft.resources.get(key_of(name))
    if known and (known.kind != "material") != is_work:
        name += " (work)" if is_work else " (material)"
    if key_of(name) in draft.resources:
        return draft.resource(name)
    today = datetime.combine(draft.today, datetime.max.time())
    resource = draft.resource(name, rate=rate_of(node, "StandardRate", today))
    if not is_work:
        resource.kind = "material"
        return resource
    if node.text("Group").casefold() in MACHINE_GROUPS:
        resource.kind = "machine"
    resource.units = max(node.number("MaxUnits", 1), 0) or None
    resource.overtime_rate = rate_of(node, "OvertimeRate", today)
    _add_availability(resource, node.all("AvailabilityPeriods/AvailabilityPeriod"), draft.today)
    if node.text("CalendarUID") not in ("", "-1"):
        _add_calendar(
            resource, WorkingTime(file, draft.omissions, node.text("CalendarUID")), time, draft
        )
    return resource


def _add_calendar(resource: Resource, own: WorkingTime, time: WorkingTime, draft: Draft) -> None:
    """A resource can work less of the week than the plant does, and not more."""
    resource.days_off = own.holidays - time.holidays
    week = draft.calendar["workdays"]
    shared = [day for day in week if day in own.workdays]
    if own.workdays != time.workdays and shared and shared != week:
        resource.workdays = shared
    if own.workdays != time.workdays and shared != own.workdays:
        draft.omissions.add("a resource's working days outside the project's week", resource.name)
    is_one_shift = resource.kind == "machine" or own.minutes_per_day <= LONGEST_SHIFT
    if own.minutes_per_day != time.minutes_per_day and is_one_shift:
        resource.hours_per_day = own.minutes_per_day / 60


def _add_availability(resource: Resource, periods: Sequence[Node], today: date) -> None:
    """It has the most units of any period from today on. Between two periods it has none."""
    spans = sorted(
        (
            _day(each, "AvailableFrom", date.min),
            _day(each, "AvailableTo", date.max),
            each.number("AvailableUnits", 1),
        )
        for each in periods
    )
    gaps = (
        (before[1] + ONE_DAY, after[0] - ONE_DAY, 0.0)
        for before, after in pairwise(spans)
        if (after[0] - before[1]).days > 1
    )
    ahead = sorted(
        (max(first, today), last, units)
        for first, last, units in (*spans, *gaps)
        if last >= max(first, today)
    )
    if len(spans) > 1 and (most := max((units for _, _, units in ahead), default=0)) > 0:
        resource.units = most
        resource.reductions = [
            (first, min(last, LAST_DAY), most - max(units, 0))
            for first, last, units in ahead
            if units < most and first <= LAST_DAY
        ]


def _day(period: Node, field: str, blank: date) -> date:
    """Open ends are written as dates far outside those that a plan may have."""
    try:
        return date.fromisoformat(period.text(field)[:10])
    except ValueError:
        return blank
