"""Orders and tasks as a planner names them."""

import re

FORECAST_ORDERS = "forecast orders"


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
