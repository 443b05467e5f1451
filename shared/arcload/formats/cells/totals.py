"""Total rows, which are no data."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from arcload.formats.cells.rows import Row
from arcload.model.faults import quoted
from arcload.model.words import first_few

WORD = r"(?:grand |sub[ -]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|zwischensumme|totaal|Σ"
ANY_WORD = re.compile(WORD, re.IGNORECASE)
TOTAL = re.compile(rf"(?:{WORD})(?: (?:hours|days|costs?))? ?:?", re.IGNORECASE)
OF_WHAT = re.compile(r"(job|order|project|contract|phase|section|shop|page)( \S+)?", re.IGNORECASE)
SUM_OF = re.compile(
    r"sub-?total\b.*|(total |overall )?(project |total )duration ?:?", re.IGNORECASE
)
TOTAL_OF = re.compile(rf"(?:{WORD}):?(?: for| of)? (.+?):?|(.+) (?:{WORD}):?", re.IGNORECASE)


def total_rows(rows: Sequence[Row], labels: Sequence[str], *, anywhere: bool) -> Iterator[Row]:
    """The rows that sum up others. `labels` are the fields in which such a row may say so.

    Unless they may stand `anywhere`, one that is not last must also add up.
    """
    named = {row.get(field) for row in rows for field in labels}
    has_label = any(isinstance(text, str) and ANY_WORD.search(text) for text in named)
    if not has_label and all(str in map(type, row.values()) for row in rows):
        return
    whole: defaultdict[str, float] = defaultdict(float)
    part: defaultdict[str, float] = defaultdict(float)
    above: set[str] = set()
    for row in rows:
        texts = {field: value for field, value in row.items() if isinstance(value, str)}
        own = [text for text in texts.values() if text not in above]
        numbers = {field: value for field, value in row.items() if isinstance(value, float)}
        is_labelled = not row.is_quoted and any(
            _says_total(texts.get(field, ""), above) for field in labels
        )
        if is_labelled or (numbers and not texts):
            adds_up = any(_is_sum(numbers, sums) for sums in (part, whole))
            has_only_label = is_labelled and len(own) <= 1
            if adds_up or (has_only_label and (anywhere or row is rows[-1])):
                part.clear()
                yield row
                continue
        for field, number in numbers.items():
            whole[field] += number
            part[field] += number
        above.update(texts.values())


def totals_notice(totals: Sequence[Row]) -> str:
    """The sentence on the rows of one sheet that were left out."""
    numbers = first_few([str(row.number) for row in totals])
    rows = f"Row {numbers}" if len(totals) == 1 else f"Rows {numbers}"
    return f"{rows} of sheet {quoted(totals[0].origin.sheet)}: left out as a total."


def _says_total(text: str, above: set[str]) -> bool:
    """`Total station survey` is a task, but `Total Tank 41` is none if Tank 41 stands above."""
    found = TOTAL_OF.fullmatch(text)
    name = found and (found[1] or found[2])
    return bool(
        TOTAL.fullmatch(text)
        or SUM_OF.fullmatch(text)
        or (name and (name in above or OF_WHAT.fullmatch(name)))
    )


def _is_sum(numbers: dict[str, float], sums: defaultdict[str, float]) -> bool:
    return any(value and math.isclose(value, sums[field]) for field, value in numbers.items())
