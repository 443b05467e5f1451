"""The format's values and their units."""

import re
from contextlib import suppress
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from arcload.formats.sheets.archive import ENTITIES
from arcload.model import limits
from arcload.model.faults import InputError, quoted, refusal

NAMESPACE = "http://schemas.microsoft.com/project"
PRIMAVERA_ROOTS = ("APIBusinessObjects", "BusinessObjects")
MINUTES_PER_DAY = 24 * 60
LINK_TYPES = ("FF", "FS", "SF", "SS")
"""By a link's Type."""
CUSTOM_FIELDS = {
    "project": "188743731",
    "arc": "188743734",
    "shop": "188743737",
    "earliest_start": "188743740",
    "way": "188743743",
    "days": "188743746",
}
"""The ids of Text1 to Text6, in which an exported plan keeps what the format has no place for."""

# The values of a task's ConstraintType.
AS_SOON_AS_POSSIBLE = 0
AS_LATE_AS_POSSIBLE = 1
MUST_START_ON = 2
MUST_FINISH_ON = 3
START_NO_EARLIER_THAN = 4
START_NO_LATER_THAN = 5
FINISH_NO_EARLIER_THAN = 6
FINISH_NO_LATER_THAN = 7

# The values of a resource's Type. Any other is a material.
WORK_RESOURCE = 1
COST_RESOURCE = 2
MATERIAL_RESOURCE = 0

# The values of a DurationFormat or a LagFormat: the unit in which the value is shown.
IN_DAYS = 7
IN_ELAPSED_DAYS = 8

DURATION = re.compile(
    r"P(?:([0-9]{1,9})D)?(?:T(?:([0-9.]{1,20})H)?(?:([0-9.]{1,20})M)?(?:([0-9.]{1,20})S)?)?"
)
MINUTES_PER_DURATION_PART = (MINUTES_PER_DAY, 60, 1, 1 / 60)
CODE_PAGE = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)


class Node:
    """An element whose children are fields. A value that cannot be read raises `InputError`."""

    def __init__(self, element: Element) -> None:
        self._element = element
        self.tag = _tag(element)
        self._found: dict[str, list[Node]] = {}
        self._fields = {_tag(child): (child.text or "").strip() for child in element}

    def all(self, path: str) -> list["Node"]:
        """The elements at a path such as Tasks/Task, in any namespace."""
        if path not in self._found:
            query = "/".join(f"{{*}}{step}" for step in path.split("/"))
            self._found[path] = [Node(element) for element in self._element.findall(query)]
        return self._found[path]

    def text(self, field: str) -> str:
        """A field's text, which is empty if the field is missing."""
        return self._fields.get(field, "")

    def flag(self, field: str, default: bool = False) -> bool:
        """A field that is true or false."""
        text = self.text(field)
        return text.lower() in ("1", "true") if text else default

    def number(self, field: str, default: float = 0) -> float:
        """A field that is a number."""
        with suppress(ValueError):
            value = float(self.text(field) or default)
            if abs(value) <= limits.NUMBER:
                return value
        raise self.fault(field, "a number")

    def moment(self, field: str) -> datetime | None:
        """A field that is a date and a time, or None if it is not set."""
        if self.text(field) in ("", "NA") or self.text(field).startswith("0001-01-01"):
            return None
        with suppress(ValueError):
            value = datetime.fromisoformat(self.text(field))
            if limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
                return value.replace(tzinfo=None)
        raise self.fault(field, f"a date from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")

    def minutes(self, field: str) -> float:
        """A field that is a duration, in minutes. A missing one is 0."""
        if duration := DURATION.fullmatch(self.text(field) or "P"):
            parts = zip(duration.groups(), MINUTES_PER_DURATION_PART, strict=True)
            with suppress(ValueError):
                total = sum(float(part or 0) * unit for part, unit in parts)
                if total <= limits.HOURS:
                    return total
        raise self.fault(field, "a duration such as PT8H0M0S")

    def hours(self, field: str) -> float | None:
        """A field that is a duration, in hours, or None if it is missing."""
        return self.minutes(field) / 60 if self.text(field) else None

    def money(self, field: str) -> float | None:
        """A cost, or None if it is missing. Costs are in hundredths, though rates are not."""
        return self.number(field) / 100 if self.text(field) else None

    def fault(self, field: str, wanted: str) -> InputError:
        """The refusal of a field that is not what is `wanted`."""
        place = self.tag
        if name := self.text("Name") or self.text("UID"):
            place += f" {quoted(name)}"
        return refusal(f"{place}, {field}", f"should be {wanted}, not {quoted(self.text(field))}")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_elapsed(unit: float) -> bool:
    """Whether a DurationFormat or a LagFormat is calendar time, and not working time."""
    return unit % 32 in (4, 6, 8, 10, 12, 20)  # Adding 32 only marks an estimate.


def is_percent(unit: float) -> bool:
    """Whether a LagFormat is a percentage of the predecessor's duration."""
    return unit % 32 in (19, 20)


def parse_xml(data: bytes) -> Node:
    """The root of a file of MS Project, or of Primavera."""
    try:
        # The parser knows few code pages, so it is given text where the file names one.
        code_page = CODE_PAGE.match(data)
        source = data.decode(code_page[1].decode()) if code_page else data
        root = fromstring(source.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise refusal("", ENTITIES) from None
    except ParseError as error:
        line, column = error.position
        cause = str(error).partition(":")[0]
        raise refusal(f"line {line}, column {column + 1}", f"broken XML: {cause}") from None
    except (LookupError, ValueError):
        raise refusal("", "the XML's encoding cannot be read; save it as UTF-8") from None
    if _tag(root) not in ("Project", *PRIMAVERA_ROOTS):
        raise refusal("", "this XML is not from MS Project or Primavera; save a workbook as .xlsx")
    return Node(root)
