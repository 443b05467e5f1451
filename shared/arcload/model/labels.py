"""Orders and tasks as a planner names them."""

import re

FORECAST_ORDERS = "forecast orders"
PLANNERS_WORDS = {
    "an arc": "a task",
    "a project": "an order",
    "arc": "task",
    "project": "order",
    "merit": "worth",
}
OF_THE_MODEL = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|MS Project|sheet Arcs"""
    r"|\b(an arc|a project|arc|project|merit)(?=s?\b)",
    re.IGNORECASE,
)


def label(id: str, name: str | None, noun: str) -> str:
    """A name with its id beside it. An id that is only a number says what it numbers."""
    if name and name.strip() and name != id:
        return f"{name} ({id})"
    return id if any(map(str.isalpha, id)) else f"{noun} {id}"


def sentence(text: str) -> str:
    """A text that may begin with such a noun. Users' own words keep their case."""
    return (
        text[0].upper() + text[1:]
        if re.match(rf"(task|order|tender) [\W\d_]|{FORECAST_ORDERS}", text)
        else text
    )


def in_planners_words(text: str) -> str:
    """A text of Arcload's own, with order, task and worth. What it quotes stays as it is."""

    def replaced(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        word = PLANNERS_WORDS[found[1].lower()]
        return word.capitalize() if found[1][0].isupper() else word

    return OF_THE_MODEL.sub(replaced, text)
