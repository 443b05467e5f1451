"""A refusal that is about the plant's state or a limit, not about the form of the input."""

from arcload.messages.outbox import Code
from arcload.model.faults import Fault, InputError, quoted

MOST_FAULTS = 200


class RefusalError(InputError):
    def __init__(self, code: Code, cause: str, place: str = "") -> None:
        super().__init__([Fault(place, cause)])
        self.code = code


def code_of(error: InputError) -> Code:
    return error.code if isinstance(error, RefusalError) else "invalid"


def summary(faults: tuple[Fault, ...]) -> str:
    return "; ".join(map(str, faults[:5])) + (f"; and {len(faults) - 5:,} more" if len(faults) > 5 else "")


def no_such(kind: str, name: str) -> RefusalError:
    return RefusalError("not-found", f"unknown {kind} {quoted(name)}")
