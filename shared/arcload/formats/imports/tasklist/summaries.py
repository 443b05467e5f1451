"""Which rows only sum up others. Every sign of an outline is checked against the rows' figures."""

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise

from arcload.formats.cells.rows import Row
from arcload.formats.cells.words import YES
from arcload.formats.imports.tasklist.columns.lexicon import ROW_TYPES, plain
from arcload.formats.imports.tasklist.columns.vocabulary import LENGTHS
from arcload.formats.imports.tasklist.mentions import loose_id

NAMING = {"task", "task name", "outline number", "from node"}
WORKERS = {"resource", "machine"}
OF_ORDERS = {"order", "order name", "due", "deadline", "price", "late penalty", "priority"}
LONGEST_SUMMARY = 500
"""In rows, of one that shows only by its figures."""
LONGEST_NAME = 6
"""In words. A longer text with no figures beside it is likely to be a note."""
SEPARATOR = re.compile(r"[,;|\n]|(?<=\d)\s*(?=[FS][FS])")
PHASE = re.compile(r"(?i)[\W\d]*(phase|stage|fase|etapa)\b")

Levels = Sequence[float]
Ends = dict[int, int]
"""By the number of a summary's row: that of the first row that is no longer under it."""
Decide = Callable[[list[Row], bool], bool]
"""Is given rows that may be summaries, and whether that is likely. Says whether they are."""


def has_work(row: Row) -> bool:
    """Whether a row has a length, or somebody to do it."""
    return any(field in LENGTHS or field in WORKERS or ":" in field for field in row)


def is_text_only(row: Row) -> bool:
    """Whether a row is a heading, or a note."""
    if "days" in row:
        return False
    return len(row.keys() - OF_ORDERS - {"indent"}) == 1 and not has_work(row)


def row_type(row: Row) -> str:
    """One of the values of `ROW_TYPES`, where the row says what it is."""
    if row.get("milestone", "").casefold() in YES:
        return "milestone"
    text = row.get("row type", "")
    return "summary" if text.casefold() in YES else ROW_TYPES.get(plain(text), "task")


def levels_of(rows: list[Row], orders: list[str], decide: Decide) -> Levels:
    """From the column of levels, or else from the first sign of an outline that rings true."""
    if any("outline level" in row for row in rows):
        return [row.get("outline level", math.inf) for row in rows]
    for levels, is_meant in _signs(rows, orders):
        parents = [number for number, (a, b) in enumerate(pairwise(levels)) if a < b]
        verdicts = [_sums_up(rows[n], _leaves_under(rows, levels, n)) for n in parents]
        if parents and 2 * verdicts.count(False) < len(verdicts):
            return _under_first_row(rows, levels, decide)
        if parents and is_meant:
            is_outline = decide([rows[number] for number in parents], False)
            return levels if is_outline else [0] * len(rows)
    if ends := _sure_ends(rows):
        return _nested(ends, len(rows))
    if headings := _headings(rows, orders, decide):
        return _under_first_row(rows, [float(n not in headings) for n in range(len(rows))], decide)
    return _nested(_likely_ends(rows, orders, decide), len(rows))


def _under_first_row(rows: list[Row], levels: Levels, decide: Decide) -> Levels:
    """A row for the whole project may stand above an outline, without being a part of it."""
    first, rest = rows[0], rows[1:]
    if not rest or levels[1] > levels[0] or not (has_work(first) or "finish" in first):
        return levels
    is_zero = first.get("outline number", first.get("task")) == "0"
    dated = [row for row in rest if row.keys() >= {"start", "finish"}]
    spans_all = (
        dated
        and first.keys() >= {"start", "finish"}
        and all(
            first["start"] <= row["start"] and row["finish"] <= first["finish"] for row in dated
        )
    )
    is_root = spans_all and not _is_followed(first, rest) and (is_zero or decide([first], True))
    return [-1, *levels[1:]] if is_root else levels


def _headings(rows: list[Row], orders: list[str], decide: Decide) -> set[int]:
    """The rows with nothing but a text. Where the table begins with a task, they may be tasks too.

    Those that are found to be tasks are given that row type.
    """
    texts = {number for number, row in enumerate(rows) if is_text_only(row)}
    untimed = {number for number, row in enumerate(rows) if _is_untimed(row)}
    firsts = {n for n in range(len(rows)) if not n or orders[n] != orders[n - 1]}
    if not texts or len(untimed) == len(rows):
        return texts
    doubtful = untimed & firsts - texts if untimed & firsts else texts
    is_likely = bool(untimed & firsts) or all(_is_named_as_heading(rows[n]) for n in doubtful)
    if not doubtful or decide([rows[number] for number in sorted(doubtful)], is_likely):
        return texts | doubtful
    for number in doubtful:
        rows[number]["row type"] = "task"
    return texts - doubtful


def _is_untimed(row: Row) -> bool:
    timing = {*LENGTHS, "start", "finish", "predecessors", "successor"}
    return timing.isdisjoint(row) and not any(":" in field for field in row)


def _is_named_as_heading(row: Row) -> bool:
    name: str = row.get("task name", "")
    return _is_named_as_phase(row) or name.isupper() or len(name.split()) > LONGEST_NAME


def _signs(rows: list[Row], orders: list[str]) -> Iterator[tuple[Levels, bool]]:
    """Each way to show an outline, and whether it can hardly be there by accident."""
    fields = set(rows[0].origin.positions) if rows else set()
    if "parent" in fields:
        yield [row["depth"] for row in rows], True
    for field in fields & {"outline number"}:
        yield _depths(rows, orders, field), True
    if "task" in fields:
        yield _depths(rows, orders, "task"), True
    if "row type" in fields:
        yield [{"project": 0, "summary": 1}.get(row_type(row), 2) for row in rows], True
    yield [row.get("indent", 0) for row in rows], False


def under_parents(rows: list[Row]) -> list[Row]:
    """The rows in an order in which each follows its parent, and has its `depth`."""
    by_name = {
        (row.get("order"), loose_id(row[field])): row
        for field in ("task name", "outline number", "task")
        for row in reversed(rows)
        if field in row
    }
    children: defaultdict[int, list[Row]] = defaultdict(list)
    for row in rows:
        parent = by_name.get((row.get("order"), loose_id(row.get("parent", ""))))
        children[parent.number if parent and parent is not row else 0].append(row)
    ordered, to_do = [], [(row, 0) for row in reversed(children[0])]
    while to_do:
        row, row["depth"] = to_do.pop()
        ordered.append(row)
        to_do += [(each, row["depth"] + 1) for each in reversed(children[row.number])]
    circular = [row for row in rows if "depth" not in row]
    for row in circular:
        row["depth"] = 0
    return ordered + circular


def _depths(rows: list[Row], orders: list[str], field: str) -> Levels:
    """The levels of codes such as 1, 1.1 and 1.2, if each row has one of its own."""
    codes = [row.get(field, "").removesuffix(".").removesuffix(".0") for row in rows]
    if not any("." in code for code in codes):
        return []
    own = set(zip(orders, codes, strict=True))
    if len(own) < len(codes) - codes.count("") and field != "task":
        return []
    levels, path = [], [("", "")]
    for order, code in zip(orders, codes, strict=True):
        while path and not (path[-1][0] == order and code.startswith(f"{path[-1][1]}.")):
            path.pop()
        levels.append(len(path))
        path += [(order, code)] * bool(code)
    return levels


def _leaves_under(rows: list[Row], levels: Levels, parent: int) -> list[Row]:
    end = parent + 1
    while end < len(rows) and levels[end] > levels[parent]:
        end += 1
    return [rows[n] for n in range(parent + 1, end) if n + 1 == end or levels[n + 1] <= levels[n]]


def _sums_up(row: Row, under: list[Row]) -> bool | None:
    """Whether a row's figures are those of the rows under it. None if it has none to compare."""
    if _is_followed(row, under):
        return False
    hours = sum(each.get("hours", 0) for each in under)
    if row.get("hours") and hours:
        return math.isclose(row["hours"], hours, rel_tol=0.1)
    dated = [each for each in under if each.keys() >= {"start", "finish"}]
    if row.keys() >= {"start", "finish"} and dated:
        inside = sum(row["start"] <= each["start"] <= row["finish"] for each in dated)
        return 2 * inside > len(dated)
    days = [each.get("days", 0) for each in under]
    if not (row.get("days") and any(days)):
        return None
    if len(under) == 1:
        return row["days"] == days[0] and not row.keys() & WORKERS
    return bool(max(days) <= row["days"])


def _is_followed(row: Row, under: list[Row]) -> bool:
    """No task waits for the summary that it is under."""
    names = {row[field] for field in NAMING if field in row}
    listed = (SEPARATOR.split(each.get("predecessors", "")) for each in under)
    return any(name.strip() in names for own in listed for name in own)


def _nested(ends: Ends, count: int) -> Levels:
    steps = Counter(number + 1 for number in ends)
    steps.subtract(ends.values())
    return list(accumulate(float(steps[number]) for number in range(count)))


def _sure_ends(rows: list[Row]) -> Ends:
    """Rows whose dates and hours both sum up the next ones, or one of them, if nobody does them."""
    by_dates, by_hours = _ends_by_dates(rows), _ends_by_sum(rows, "hours")
    ends = {number: end for number, end in by_dates.items() if by_hours.get(number) == end}
    if any("resource" in row for row in rows):
        either = by_dates | _ends_by_sum(rows, "hours", counts=lambda row: "resource" in row)
        for number, end in either.items():
            staffed = sum("resource" in row for row in rows[number + 1 : end])
            if "resource" not in rows[number] and staffed > 1:
                ends[number] = end
    return ends | {
        number: end for number, end in by_dates.items() if ends and end == len(rows) and not number
    }


def _likely_ends(rows: list[Row], orders: list[str], decide: Decide) -> Ends:
    """One figure can agree by chance, unless such rows divide the whole table among them."""
    by_dates = _ends_by_dates(rows)
    ends = {n: end for n, end in by_dates.items() if orders[n] == orders[end - 1]}
    is_named = all(_is_named_as_phase(rows[number]) for number in ends)
    if ends and (_divide_all(ends, len(rows)) or is_named):
        return ends
    if 0 not in ends and len(ends) < 2:
        candidates = (_ends_of_bare_rows(rows), *(_ends_by_sum(rows, f) for f in ("hours", "days")))
        ends = next(filter(None, (_along(each, len(rows)) for each in candidates)), {})
    is_named = all(_is_named_as_phase(rows[number]) for number in ends)
    is_likely = not any("machine" in rows[number] for number in ends)
    return ends if ends and (is_named or decide([rows[n] for n in ends], is_likely)) else {}


def _along(ends: Ends, count: int) -> Ends:
    """Those that follow one another from the first row to the last, if there are several."""
    chain, number = {}, 0
    while number in ends:
        chain[number] = number = ends[number]
    return chain if number == count and len(chain) > 1 else {}


def _divide_all(ends: Ends, count: int) -> bool:
    """A row that spans all the others proves nothing of those under it."""
    spans = [range(first, end) for first, end in ends.items() if end - first < count]
    return len(spans) > 1 and len({number for span in spans for number in span}) >= 0.8 * count


def _is_named_as_phase(row: Row) -> bool:
    name: str = row.get("task name", "")
    return bool(PHASE.match(name))


def _ends_of_bare_rows(rows: list[Row]) -> Ends:
    """Rows that have names and no figures, each with the rows up to the next."""
    bare = [n for n, row in enumerate(rows) if _is_untimed(row) and not row.keys() & WORKERS]
    return {first: end for first, end in pairwise([*bare, len(rows)]) if end > first + 1}


def _ends_by_sum(rows: list[Row], field: str, counts: Callable[[Row], bool] = bool) -> Ends:
    """Each row whose figure is just the sum of those of two or more of the next rows."""
    sums = list(accumulate((row.get(field, 0) * counts(row) for row in rows), initial=0))
    ends = {}
    for number, row in enumerate(rows):
        if figure := row.get(field):
            end = bisect_left(sums, sums[number + 1] + figure - 1e-6)
            adds_up = end < len(sums) and math.isclose(sums[end] - sums[number + 1], figure)
            if adds_up and end > number + 2 and not _is_followed(row, rows[number + 1 : end]):
                ends[number] = end
    return ends


def _ends_by_dates(rows: list[Row]) -> Ends:
    """Each row that just spans two or more of the next rows, all of which are shorter."""
    ends = {}
    for number, row in enumerate(rows):
        if row.keys() >= {"start", "finish"} and (under := _inside(rows, number)):
            span = min(each["start"] for each in under), max(each["finish"] for each in under)
            if (
                span == (row["start"], row["finish"])
                and len(under) > 1
                and not _is_followed(row, under)
            ):
                ends[number] = number + 1 + len(under)
    return ends


def _inside(rows: list[Row], number: int) -> list[Row]:
    """A row with the same dates is a task beside it, unless only one of the two has a resource."""
    row = rows[number]
    own = row["start"], row["finish"]
    under: list[Row] = []
    for index in range(number + 1, min(number + LONGEST_SUMMARY, len(rows))):
        below = rows[index]
        span = below.get("start", ""), below.get("finish", "9")
        is_beside = span == own and ("resource" in row or "resource" not in below)
        if is_beside or not own[0] <= span[0] <= span[1] <= own[1]:
            break
        under.append(below)
    return under
