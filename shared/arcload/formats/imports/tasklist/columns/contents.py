"""What a column's first cells look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import cached_property, lru_cache
from statistics import median
from typing import Any, Literal

from arcload.formats.cells.notation import Notation
from arcload.formats.cells.units import Week, has_unit
from arcload.formats.cells.words import NO, YES, composed
from arcload.formats.imports.tasklist.columns.lexicon import plain
from arcload.formats.imports.tasklist.dates import SPAN, is_date, unmarked

Shape = Literal["number", "percent", "duration", "date", "span", "text"]

NOTHING = {"-", "--", "\u2013", "\u2014", "n/a", "na", "none", "nan", "null", "tbd", "tbc", "?"}
LENIENT = Notation((), "point", "day first", None)
"""For telling what a cell is, where its exact value does not matter."""
MOST = 0.8
LONGEST_TEXT = 300
FEW_NAMES = 25


def text_of(cell: Any) -> str:
    """A cell as it would be typed."""
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds() / 3600:g} h"
    if isinstance(cell, float):
        return getattr(cell, "text", f"{cell:.15g}")
    return composed(str(cell).strip().removesuffix(" 00:00:00")[:LONGEST_TEXT])


@lru_cache(maxsize=4096)
def shape_of(text: str) -> Shape:
    """The kind of value that a text is."""
    if not any(map(str.isdigit, text)):
        return "text"
    if is_date(unmarked(text)[0]):
        return "date"
    with suppress(ValueError):
        LENIENT.number(text, "¤%")
        return "percent" if text.endswith("%") else "number"
    with suppress(ValueError):
        if has_unit(text) and Week().duration(text, LENIENT, "hours"):
            return "duration"
    return "span" if SPAN.fullmatch(text) else "text"


def amount_in(text: str) -> float | None:
    """The number that a text is, if any."""
    try:
        return LENIENT.number(text, "¤%")
    except ValueError:
        return None


class Contents:
    """`cells` has a text for each of the first rows, and `samples` those that say something."""

    def __init__(self, cells: Sequence[Any]) -> None:
        texts = map(text_of, cells)
        self.cells = ["" if text.casefold() in NOTHING else text for text in texts]
        self.samples = list(filter(None, self.cells))

    @cached_property
    def shape(self) -> Shape:
        """That of most cells. A bare number goes with the percentages or durations beside it."""
        counts = Counter(map(shape_of, self.samples))
        shapes: tuple[Shape, ...] = ("percent", "duration", "number")
        for shape in shapes:
            together = counts[shape] + counts["number"] * (shape != "number")
            if counts[shape] and together >= MOST * len(self.samples):
                return shape
        dated: tuple[Shape, ...] = ("span", "date")
        is_dated = 2 * sum(counts[shape] for shape in dated) > len(self.samples)
        return max(dated, key=counts.__getitem__) if is_dated else "text"

    @cached_property
    def values(self) -> list[float | None]:
        """Row by row, the cell's number."""
        return list(map(amount_in, self.cells))

    @property
    def numbers(self) -> list[float]:
        """Those of the cells that are numbers."""
        return [value for value in self.values if value is not None]

    @property
    def usual(self) -> float:
        """The median of the numbers that are not 0."""
        return median(list(filter(None, self.numbers)) or [0])

    @property
    def is_distinct(self) -> bool:
        """Whether no text stands twice."""
        return len(set(self.samples)) == len(self.samples)

    @property
    def is_varied(self) -> bool:
        """Whether few do."""
        return len(set(self.samples)) >= MOST * len(self.samples)

    @property
    def has_few_names(self) -> bool:
        """Whether it repeats a few short texts, as a column of trades does."""
        names = set(self.samples)
        are_names = self.shape == "text" and all(1 < len(name) <= 40 for name in names)
        are_names &= not self.are_in(YES | NO)
        return are_names and 1 < len(names) <= min(FEW_NAMES, 0.6 * len(self.samples))

    def are_multiples_of(self, step: int) -> bool:
        """Whether it has numbers, and all are that round."""
        return bool(self.usual) and all(value % step == 0 for value in self.numbers)

    def mostly(self, pattern: str | re.Pattern[str]) -> bool:
        """Whether at least half of the samples match."""
        matches = sum(bool(re.fullmatch(pattern, each)) for each in self.samples)
        return 2 * matches >= len(self.samples)

    def are_in(self, words: Container[str], share: float = MOST) -> bool:
        """Whether there are samples, and that share of them is among some plain words."""
        known = sum(plain(each) in words for each in self.samples)
        return bool(known) and known >= share * len(self.samples)
