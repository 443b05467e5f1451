"""Arcload: a long-range planner for plants that build to order.

    plant = arcload.read_plant("plant.json")
    plan = arcload.plan(plant)
    print(plan.late, plan.economics.merit)

The names in `__all__` are the public library. Everything in the submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arcload.api import plan, quote
    from arcload.examples import example_plant, example_proposal
    from arcload.formats import import_project, read_plan, read_plant, read_proposal, write
    from arcload.model.faults import Fault, InputError
    from arcload.model.parsing import parse_plant, parse_proposal
    from arcload.model.plan import Plan
    from arcload.model.plant import Plant
    from arcload.model.project import Proposal
    from arcload.model.quote import Quote
    from arcload.why import explain

__all__ = [
    "Fault",
    "InputError",
    "Plan",
    "Plant",
    "Proposal",
    "Quote",
    "example_plant",
    "example_proposal",
    "explain",
    "import_project",
    "parse_plant",
    "parse_proposal",
    "plan",
    "quote",
    "read_plan",
    "read_plant",
    "read_proposal",
    "write",
]

# Loaded on first use and lightest first, so that a process which only reads plants never loads the solvers.
_HOMES = ("model.faults", "model.parsing", "formats", "examples", "why", "api")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'arcload' has no attribute {name!r}")
    homes = (import_module(f"arcload.{home}") for home in _HOMES)
    return next(getattr(home, name) for home in homes if hasattr(home, name))


def __dir__() -> list[str]:
    return __all__
