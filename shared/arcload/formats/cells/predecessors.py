"""Predecessors as they are typed in MS Project: cut, weld SS+2."""

import json
import re
from collections.abc import Callable
from functools import lru_cache

from arcload.formats.cells.notation import PLAIN
from arcload.formats.cells.units import UNITS, Week, has_unit, round_up
from arcload.model.faults import quoted
from arcload.model.fields import Document

Resolve = Callable[[str], str | None]
"""Gives the id that a name stands for, if it knows one."""
LagDays = Callable[[str, str], float]
"""Gives the working days of a lag as it was typed, with its sign, after a predecessor."""

ITEM = re.compile(r'\s*("(?:[^"\\]|\\.)*"[^,;\n]*|[^,;\n]+)')
LAG = rf"[0-9]{{1,9}}(?:\.[0-9]{{1,4}})?\s*(?:%|e?(?:{'|'.join(UNITS)})\??)?"
SUFFIX = re.compile(rf"\s*(FS|SS|FF|SF)?\s*(?:([+-])\s*({LAG}))?", re.IGNORECASE)
STRICT_SUFFIX = re.compile(r"\s+(FS|SS|FF|SF)\s*([+-]\s*[0-9]{1,9})?$")
"""What is taken for a suffix even after a name that is not known."""
ANY_LAG = re.compile(r".*(?:FS|SS|FF|SF)\s*[+-].*", re.IGNORECASE)
PLAIN_NAME = re.compile(r"""[^\s"'=+\-@#,;＝＋－＠]([^,;]*[^\s,;])?""")  # noqa: RUF001
LONGEST_SUFFIX = 30


def whole_lag(week: Week, text: str, predecessor: str) -> float:
    """A lag with a unit is rounded up, but a bare one must be whole days. Raises ValueError."""
    lag = week.duration(text, PLAIN)
    if lag.is_elapsed or not (has_unit(text) or lag.days.is_integer()):
        raise ValueError(f"the lag after {quoted(predecessor)} should be whole working days")
    return round_up(lag.days)


def write_predecessors(arc: Document, ids: set[str]) -> str | None:
    """An arc's `after` and `links` as one cell. `ids` are those of its project's arcs.

    A link that names its project has no place in the cell.
    """
    items = [_write_item(name, "", ids) for name in arc.get("after", ())]
    for link in (link for link in arc.get("links", ()) if "project" not in link):
        lag = f"{link['lag']:+}" if link.get("lag") else ""
        items.append(_write_item(link["arc"], f" {link.get('type', 'FS')}{lag}", ids))
    return ", ".join(items) or None


def _write_item(name: str, suffix: str, ids: set[str]) -> str:
    is_plain = PLAIN_NAME.fullmatch(name) and name.isprintable()
    is_ambiguous = suffix and _leading_ids(name + suffix, ids.__contains__) != [name]
    if is_plain and not is_ambiguous:
        return name + suffix
    return json.dumps(name, ensure_ascii=False) + suffix


def _leading_ids(item: str, is_known: Callable[[str], object]) -> list[str]:
    """Each known id that the item could begin with, the longest first."""
    return [name for name in _possible_names(item) if is_known(name)]


@lru_cache(maxsize=4096)
def _possible_names(item: str) -> tuple[str, ...]:
    cuts = range(len(item), max(len(item) - LONGEST_SUFFIX, 0), -1)
    return tuple(dict.fromkeys(item[:cut].rstrip() for cut in cuts if SUFFIX.fullmatch(item, cut)))


def read_predecessors(text: str, resolve: Resolve, lag_days: LagDays) -> Document:
    """The fields `after` and `links` that a cell gives. Raises ValueError if it is malformed."""
    after = []
    links = []
    for item in filter(None, map(str.strip, ITEM.findall(text))):
        whole_id = None if item.startswith('"') else resolve(item)
        if whole_id:
            after.append(whole_id)
            continue
        name, suffix = _name_and_suffix(item, resolve)
        kind, sign, days = suffix.groups()
        if kind or days:
            lag = int(lag_days(sign.strip("+") + days, name)) if days else 0
            links.append({"arc": name, "type": (kind or "FS").upper(), "lag": lag})
        else:
            after.append(name)
    return {"after": after, "links": links}


def read_ids(text: str, resolve: Resolve) -> list[str]:
    """The ids that a cell lists, with no links. Raises ValueError if its quotes are open."""
    items = filter(None, map(str.strip, ITEM.findall(text)))
    names = (_name_and_suffix(item, resolve)[0] if item[0] == '"' else item for item in items)
    return [resolve(name) or name for name in names]


def _name_and_suffix(item: str, resolve: Resolve) -> tuple[str, re.Match[str]]:
    if item.startswith('"'):
        try:
            name, end = json.JSONDecoder().raw_decode(item)
        except ValueError:
            raise ValueError(f"the quotes in {quoted(item)} are not closed") from None
    else:
        name = _unquoted_name(item, resolve)
        end = len(name)
    if suffix := SUFFIX.fullmatch(item, end):
        known = resolve(name)
        has_unreadable_lag = not known and ANY_LAG.fullmatch(name)
        if not has_unreadable_lag:
            return known or name, suffix
    raise ValueError(
        f"{quoted(item)} should be a task, then FS, SS, FF or SF, then a lag such as +2 or +1 wk"
    )


def _unquoted_name(item: str, resolve: Resolve) -> str:
    for name in _leading_ids(item, resolve):
        # A negative lag needs its type, or a misspelt A-1 would be read as A with a lag.
        if not item[len(name) :].lstrip().startswith("-"):
            return name
    return STRICT_SUFFIX.sub("", item)
