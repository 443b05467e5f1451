"""The names of a plan's orders and tasks, looked up by their ids."""

from functools import cached_property

from arcload.model.labels import FORECAST_ORDERS, label
from arcload.model.plan import Plan, PlannedArc


class Names:
    """Each name comes with its id."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._orders = {row.project: row.name for row in plan.projects}
        self._orders |= {row.project: row.name for row in (*plan.unplaced, *plan.on_hold)}
        self._orders |= {row.project: row.name for row in plan.expected}
        self._stand_ins = {row.project for row in plan.expected if row.kind == "forecast"}

    def order(self, project: str) -> str:
        """An order's label. The stand-ins all go by one."""
        if project in self._stand_ins:
            return FORECAST_ORDERS
        return label(project, self.of_order(project), "order")

    def of_order(self, project: str) -> str | None:
        """An order's name alone, for a column beside its id."""
        return self._orders.get(project)

    def task(self, project: str, arc: str) -> str:
        """A task's label."""
        return label(arc, self.of_task(project, arc), "task")

    def of_task(self, project: str, arc: str) -> str | None:
        """A task's name alone."""
        row = self.row(project, arc)
        return row.name if row else None

    def row(self, project: str, arc: str) -> PlannedArc | None:
        """A task's row, finished or not."""
        return self._rows.get((project, arc))

    @cached_property
    def _rows(self) -> dict[tuple[str, str], PlannedArc]:
        return {(row.project, row.arc): row for row in (*self._plan.arcs, *self._plan.finished)}
