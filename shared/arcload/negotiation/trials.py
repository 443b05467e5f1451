"""One plan that a negotiation asks for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.stages import Brief


@dataclass(frozen=True)
class Trial:
    due: date | None
    """The proposal's due date, or None for the plant without it."""
    brief: Brief
    deadlines: Mapping[str, date] = field(default_factory=dict)
    """Deadlines that the baseline misses, moved to its finishes: only further days count against the proposal."""

    def plant(self, plant: Plant, proposal: Proposal) -> Plant:
        if self.due is None:
            return plant
        projects = (
            project.model_copy(update={"deadline": self.deadlines[project.id]})
            if project.id in self.deadlines
            else project
            for project in plant.projects
        )
        return plant.model_copy(update={"projects": (*projects, proposal.as_project(self.due))})


def spread(first: date, last: date, count: int) -> list[date]:
    """Up to `count` dates, evenly from the first to the last."""
    return sorted({first + timedelta(round((last - first).days * n / (count - 1))) for n in range(count)})
