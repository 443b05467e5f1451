"""What planners call the plant's fields and rows, where the JSON keeps the paper's words."""

FIELDS = {
    "project": "order",
    "projects": "orders",
    "arc": "task",
    "arcs": "tasks",
    "after": "predecessors",
    "income": "price",
    "start_on": "pinned start",
    "start": "today",
    "end": "horizon",
}
ROWS = {
    "supply": "delivery",
    "history": "history row",
    "closed": "closed order",
    "guesses": "guess",
    "planned_pace": "pace",
    "forecast": "forecast line",
}
"""The tables whose name is not the plural of their row's."""
KEYED_BY_USERS = ("hours", "materials", "stations", "equipment")
"""The fields whose keys are the ids of skills, materials or machines."""
NAMED_AS_A_WHOLE = (
    "after",
    "extra_workdays",
    "holidays",
    "income_by_due",
    "like",
    "weekdays",
    "workdays",
)


def word_for(field: str) -> str:
    """A field's name in a sentence: predecessors for `after`, due for `due`."""
    return FIELDS.get(field) or field.replace("_", " ")


def row_name(table: str) -> str:
    """What a planner calls one row of a table: task for `arcs`, holiday for `holidays`."""
    return ROWS.get(table) or word_for(table).removesuffix("s")


def key_of_row(table: str) -> str:
    """What the place of a fault calls it, which programs may rely on: arc for `arcs`."""
    if table in NAMED_AS_A_WHOLE:
        return table
    return ROWS.get(table) or table.replace("_", " ").removesuffix("s")
