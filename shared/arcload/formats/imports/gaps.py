"""What an imported file leaves open: as sentences, and as marked cells of the plant's workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from arcload.formats.cells.text import read_text
from arcload.formats.imports.building import Imported
from arcload.formats.workbook import layout
from arcload.model.faults import quoted
from arcload.model.words import day, first_few
from arcload.reports.table import Table


class Gap(NamedTuple):
    """One kind of value that was assumed."""

    sheet: str
    fields: tuple[str, ...]
    keys: list[str]
    """The rows that have it, by their first cell, or on the sheet Resources by their second."""
    what: str


def turnover_gap(skills: list[str]) -> Gap:
    """The cost of hires and layoffs, which neither an import nor the template can know."""
    what = "the costs of a hire and of a layoff, assumed to be four and six weeks' wages"
    return Gap(layout.SKILLS.name, ("hire_cost", "layoff_cost"), skills, what)


def gaps_of(imported: Imported) -> list[Gap]:
    """Every kind that the file has."""
    draft, plant, _ = imported
    skills = [draft.resource(skill.id) for skill in plant.skills]
    machines = [draft.resource(name) for shop in plant.shops for name in shop.equipment]

    def orders_without(field: str) -> list[str]:
        return [order.terms["id"] for order in draft.orders if field not in order.terms]

    gaps = [
        Gap(
            layout.PLANT.name,
            ("value",),
            [] if draft.knows_today else ["Today"],
            f"today, which for now is {day(draft.today)}",
        ),
        Gap(
            layout.PROJECTS.name,
            ("due",),
            orders_without("due"),
            "the due date, which for now is the finish in the file, or else the horizon",
        ),
        Gap(layout.PROJECTS.name, ("income",), orders_without("income"), "the order's income"),
        Gap(
            layout.PROJECTS.name,
            ("late_penalty_per_day",),
            orders_without("late_penalty_per_day"),
            "the late penalty, without which a due date is firm",
        ),
        Gap(
            layout.SKILLS.name,
            ("headcount",),
            [each.name for each in skills if each.units is None],
            "the headcount, which for now is what the file's dates need",
        ),
        Gap(
            layout.SKILLS.name,
            ("wage",),
            [each.name for each in skills if not each.rate],
            "the wage, which for now is 0",
        ),
        Gap(
            layout.SKILLS.name,
            ("max_overtime_hours",),
            [each.name for each in skills],
            "the overtime allowance",
        ),
        turnover_gap([each.name for each in skills]),
        Gap(
            layout.RESOURCES.name,
            ("stations",),
            [each.name for each in skills],
            "the shops' stations, which for now leave no room to hire",
        ),
        Gap(
            layout.RESOURCES.name,
            ("equipment",),
            list(dict.fromkeys(each.name for each in machines if each.units is None)),
            "the machine hours per day, which for now are what the file's dates need",
        ),
    ]
    return [gap for gap in gaps if gap.keys]


def notices(gaps: Sequence[Gap]) -> Iterator[str]:
    """A sentence for each gap."""
    for gap in gaps:
        names = (
            "" if gap.sheet == layout.PLANT.name else f" ({first_few([*map(quoted, gap.keys)])})"
        )
        yield f"Still to fill in: {gap.what}{names}."


def marked(table: Table, gaps: Sequence[Gap]) -> Table:
    """A sheet of the plant, with a mark on each cell that is a gap."""
    marks: dict[tuple[int, int], str] = {}
    key_column = int(table.name == layout.RESOURCES.name)
    for gap in (gap for gap in gaps if gap.sheet == table.name):
        keys = set(gap.keys)
        columns = [index for index, each in enumerate(table.columns) if each.field in gap.fields]
        for row, cells in enumerate(table.rows):
            if read_text(cells[key_column]) in keys:
                marks |= {(row, column): f"Still to fill in: {gap.what}." for column in columns}
    return replace(table, marks=marks)
