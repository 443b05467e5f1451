"""A refusal that is about the plant's state or a limit, not about the form of the input."""

from arcload.messages.envelope import check_name
from arcload.messages.outbox import Code
from arcload.model import limits
from arcload.model.faults import ConflictError, Fault, InputError, quoted, refusal
from arcload_services.runtime.records import Receipt

MAX_FAULTS = 200
STATUS: dict[Code, int] = {
    "invalid": 422,
    "not-found": 404,
    "conflict": 409,
    "stale": 412,
    "too-large": 413,
    "busy": 429,
    "failed": 422,
}


class RefusalError(InputError):
    """A refusal with a code other than `invalid`."""

    def __init__(self, code: Code, cause: str, place: str = "") -> None:
        super().__init__([Fault(place, cause)])
        self.code = code


def code_of(error: InputError) -> Code:
    """The code under which an error is reported."""
    if isinstance(error, ConflictError):
        return "conflict"
    return error.code if isinstance(error, RefusalError) else "invalid"


def summary(faults: tuple[Fault, ...]) -> str:
    """The first few faults on one line."""
    shown = "; ".join(map(str, faults[:5]))
    return f"{shown}; and {len(faults) - 5:,} more" if len(faults) > 5 else shown


def no_such(kind: str, name: str) -> RefusalError:
    """The refusal of an unknown name."""
    return RefusalError("not-found", f"unknown {kind} {quoted(name)}")


def raise_if_rejected(receipt: Receipt) -> Receipt:
    """Raise a rejection's faults, and return any other receipt."""
    if receipt.code:
        error = RefusalError(receipt.code, "")
        error.faults = receipt.errors
        raise error
    return receipt


def check_length(event: bytes | None) -> None:
    """Refuse an event that is over the size limit."""
    if event and len(event) > limits.FILE_BYTES:
        raise RefusalError(
            "too-large", f"the event is larger than the limit of {limits.FILE_BYTES // 2**20} MB"
        )


def checked_name(name: str, place: str) -> str:
    """The name, if it can be that of a plant or a study."""
    try:
        return check_name(name)
    except ValueError as error:
        raise refusal(place, str(error)) from None
