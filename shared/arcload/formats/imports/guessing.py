"""What an imported file leaves open, so that it has to be guessed."""

from collections.abc import Collection, Iterator

from arcload.changes.guesses import FIGURES, Key, by_figure
from arcload.formats.imports.draft import Draft
from arcload.model.faults import quoted
from arcload.model.fields import Document
from arcload.model.words import first_few

TO_FILL_IN = "Still to fill in:"
STANDS_IN = {
    "today": "which for now is taken from the tasks' dates and progress, or else is the real date",
    "due": "which for now is the finish in the file, or else the horizon",
    "late_penalty_per_day": "without which a due date is firm",
    "headcount": "which for now is what the file's dates need",
    "wage": "which for now is 0",
    "hire_cost": "assumed to be four weeks' wages",
    "layoff_cost": "assumed to be six weeks' wages",
    "max_days_late": "which for now is limited only by its penalty",
    "forecast": "without which the plan expects no further orders",
    "stations": "which for now is the headcount, so nobody can be hired",
    "equipment": "which for now are those of one machine, or what the file's dates need",
}
NEVER_GIVEN = ("max_overtime_hours", "hire_cost", "layoff_cost", "stations")


def left_open(draft: Draft, plant: Document) -> Iterator[Key]:
    """The figures of a plant that its draft does not have."""
    if not draft.knows_today:
        yield "today", None
    for order in draft.orders:
        for name in ("due", "income", "late_penalty_per_day"):
            if name not in order.terms:
                yield name, order.terms["id"]
    in_shops = {name for shop in plant["shops"] for name in shop["stations"]}
    for skill in (draft.resource(row["id"]) for row in plant["skills"]):
        lacks = {"headcount": skill.units is None, "wage": not skill.rate}
        lacks |= dict.fromkeys(NEVER_GIVEN, True) | {"stations": skill.name in in_shops}
        yield from ((name, skill.name) for name, is_lacking in lacks.items() if is_lacking)
    machines = dict.fromkeys(name for shop in plant["shops"] for name in shop["equipment"])
    yield from (("equipment", name) for name in machines if draft.resource(name).units is None)
    if any("late_penalty_per_day" in order.terms for order in draft.orders):
        yield "max_days_late", None
    if "holidays" not in draft.calendar:
        yield "holidays", None
    yield "forecast", None


def notices(guesses: Collection[Key]) -> Iterator[str]:
    """A sentence for each figure."""
    for figure, names in by_figure(guesses).items():
        what = ", ".join(filter(None, (FIGURES[figure].words, STANDS_IN.get(figure))))
        where = f" ({first_few([*map(quoted, names)])})" if names else ""
        yield f"{TO_FILL_IN} {what}{where}."
