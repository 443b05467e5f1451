"""A file's resources: their kinds, their number, their rates and their days off."""

from datetime import datetime

from arcload.formats.imports.draft import Draft, Resource, key_of
from arcload.formats.msproject.calendar import WorkingTime
from arcload.formats.msproject.xml import COST_RESOURCE, WORK_RESOURCE, Node

MACHINE_GROUPS = ("equipment", "machine", "machines")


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
    if len(node.all("AvailabilityPeriods/AvailabilityPeriod")) > 1:
        draft.omissions.add("availability that changes over time", name)
    if node.text("CalendarUID") not in ("", "-1"):
        own = WorkingTime(file, draft.omissions, node.text("CalendarUID"))
        resource.days_off = own.holidays - time.holidays
        if own.workdays != time.workdays:
            draft.omissions.add("a resource's own working week", name)
    return resource
