"""Turn a JSON document into a record, or into the list of everything wrong with it."""

import math
from collections.abc import Iterable
from copy import deepcopy
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from arcload.model.checking import Check, Names, enforce, ids
from arcload.model.checks import check_plant, check_size
from arcload.model.cross_checks import check_links_of
from arcload.model.faults import Fault, InputError, Location, fault_at, quoted, refusal, unknown
from arcload.model.fields import Document, Findings, Input
from arcload.model.order_checks import OF_RUNNING_ARCS, check_order
from arcload.model.plant import Plant
from arcload.model.project import Proposal

M = TypeVar("M", bound=BaseModel)
R = TypeVar("R", bound=Input)

CAUSES = {
    "missing": "is required",
    "greater_than_equal": "should be at least {ge:,g}, not {value}",
    "less_than": "should be below {lt:,g}, not {value}",
    "less_than_equal": "{value} is above the limit of {le:,g}",
    "finite_number": "should be a finite number, not {value}",
    "bool_type": "should be true or false, not {value}",
    "float_type": "should be a number, not {value}",
    "int_type": "should be a whole number, not {value}",
    "string_type": "should be text, not {value}",
    "string_too_short": "should not be empty",
    "string_too_long": "is longer than {max_length} characters",
    "string_unicode": "holds a character that is not valid Unicode",
    "tuple_type": "should be a list, not {value}",
    "dict_type": "should be an object of names and numbers, not {value}",
    "model_type": "should be an object, not {value}",
    "literal_error": "should be {expected}, not {value}",
    "value_error": "{error}",
}
ID_FIELDS = {"id", "shop", "resource", "project", "arc", "after", "way", "space", "until", "like"}
FOLLOWS_FROM: dict[str | int, Iterable[str]] = {
    "actual_start": OF_RUNNING_ARCS,
    "arc": ["date"],
    "orders_per_year": ["income_per_year"],
}
"""For a bad field, the others whose faults would only repeat it."""
NEWEST_VERSION = {"plant": 2, "backup": 2}


def parse_plant(document: Any) -> Plant:
    """Make a plant from its JSON form.

    Args:
        document: The plant as Python values, such as `json.load` gives.

    Returns:
        The checked plant.

    Raises:
        InputError: With every fault in the document.
    """
    expect("plant", document)
    return parse(Plant, document, check_plant)


def parse_proposal(document: Any, plant: Plant | None = None) -> Proposal:
    """Make a proposal from its JSON form.

    Args:
        document: The proposal as Python values, such as `json.load` gives.
        plant: If given, the proposal must use only its shops, materials and spaces.

    Returns:
        The checked proposal.

    Raises:
        InputError: With every fault in the document.
    """
    return parse_proposal_for(plant.document() if plant else None, document)


def parse_proposal_for(plant: Document | None, document: Any) -> Proposal:
    """`parse_proposal`, for a plant in its JSON form."""

    def check(proposal: Document) -> Findings:
        yield from check_order(proposal, Names.of(plant) if plant else None)
        if plant:
            if proposal.get("id") in ids(plant, "projects"):
                yield ("id",), f"the plant already has an order {quoted(proposal['id'])}"
            enlarged = {**plant, "projects": [*plant["projects"], proposal]}
            yield from (((), cause) for _, cause in check_size(enlarged))
            yield from check_links_of(proposal, enlarged)

    expect("proposal", document)
    return parse_checked(Proposal, document, check)


def parse_checked(model: type[R], document: Any, check: Check) -> R:
    """Validate a part of a plant, which cannot check itself."""
    record = parse(model, document, check)
    enforce(check, record.document())
    return record


def parse(model: type[M], document: Any, check: Check | None = None) -> M:
    """Validate a document. Where fields are bad, `check` still looks at the rest of it."""
    try:
        return model.model_validate(document, by_name=False)
    except ValidationError as error:
        details = error.errors(include_url=False)
    whole = details[0].get("ctx", {}).get("error")
    if isinstance(whole, InputError):
        raise whole from None
    faults = [_fault(model, document, detail) for detail in details]
    if check and isinstance(document, dict):
        struck = [fault.location for fault in faults]
        faults += _further_faults(document, struck, check)
    raise InputError(faults)


def expect(kind: str, document: Any) -> None:
    """Stop at once on another kind of file, whose every field would be wrong."""
    given = document.get("format") if isinstance(document, dict) else None
    versions = range(1, NEWEST_VERSION.get(kind, 1) + 1)
    known = [f"arcload.{kind}/{version}" for version in versions]
    if isinstance(given, str) and given.startswith("arcload.") and given not in known:
        newer = given.startswith(f"arcload.{kind}/")
        advice = "it needs a newer Arcload" if newer else f"a {kind} is needed here"
        raise refusal("format", f"this file is {quoted(given)}; {advice}")


def _fault(model: type[BaseModel], document: Any, detail: ErrorDetails) -> Fault:
    location = tuple(step for step in detail["loc"] if step != "[key]")
    if detail["type"] == "extra_forbidden":
        cause = unknown("field", str(location[-1]), _fields_at(model, location[:-1]))
    else:
        template = CAUSES.get(detail["type"], "{message}")
        cause = template.format(
            value=quoted(detail["input"]), message=detail["msg"], **detail.get("ctx", {})
        )
    return fault_at(document, location, cause)


def _fields_at(model: type[BaseModel], location: Location) -> list[str]:
    for step in location:
        if isinstance(step, str):
            model = _model_in(model.model_fields[step].annotation) or Input
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _further_faults(document: Document, struck: list[Location], check: Check) -> list[Fault]:
    rest = deepcopy(document)
    for location in struck:
        _strike(rest, location)
    # A struck value looks like a missing one, and a struck table like an empty one.
    # Neither is a second fault.
    if {(), ("skills",), ("shops",), ("materials",), ("spaces",)} & {*struck}:
        return []
    reported = set(struck)
    for where in filter(None, struck):
        reported |= {(*where[:-1], field) for field in FOLLOWS_FROM.get(where[-1], ())}
    findings = check(_tidy(rest))
    return [fault_at(document, where, cause) for where, cause in findings if where not in reported]


def _strike(document: Any, location: Location) -> None:
    try:
        for step in location[:-1]:
            document = document[step]
        if len(location) > 1 and location[-2] in ("stations", "equipment"):
            document[location[-1]] = 0  # The resource exists, even if its figure is wrong.
        elif location[::2] == ("spaces", "units"):
            document["units"] = math.inf  # Its default would make every larger hold a fault.
        else:
            document[location[-1]] = None
    except (LookupError, TypeError):
        pass  # Its parent was struck first.


def _tidy(value: Any, field: str = "") -> Any:
    """The document as a valid record would write it: no null fields, and ids and dates as text."""
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, dict):
        return {str(name): _tidy(item, name) for name, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_tidy(item, field) for item in value]
    is_number = isinstance(value, int | float) and field not in ID_FIELDS
    return value if value is None or is_number else str(value)
