"""The tasks that a cell of links mentions, in the many ways that people and programs list them."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from arcload.formats.imports.draft import key_of
from arcload.formats.imports.tasklist.columns.contents import NOTHING
from arcload.formats.imports.tasklist.columns.lexicon import LINK_TYPES, plain

KIND = rf"(?P<kind>{'|'.join(word for word in LINK_TYPES if len(word) == 2)})"
AMOUNT = r"\s*[0-9]{1,9}(?:\.[0-9]{1,4})?\s*(?:%|[^\W\d]+\.?\??)?"
LAG = rf"(?:[=>]P)?(?P<lag>[+-]?{AMOUNT})"
WITH_DETAILS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>.+?)[\s:(\[_-]*{KIND}[)\]]?[\s:(]*(?:{LAG})?[)\]]?",
        rf"(?P<name>.+?)\s*(?P<lag>\+{AMOUNT})",
        rf"{KIND}[\s:(]+(?P<name>.+?)\)?\s*(?P<lag>[+-]{AMOUNT})?",
    )
]
"""3SS+2d, Primavera's A10: FS 5 and GanttProject's 3-SS=P2D; then 3+2d; then SS 3."""
SURE_SEPARATORS = [re.compile(pattern) for pattern in (r"[;|\n\uff1b]", r"[,\uff0c\u3001]")]
OTHER_SEPARATORS = [
    re.compile(pattern)
    for pattern in (r"[/&+:]| and | et | y | und ", r"\s+", r"[-.]", r"(?<=[A-Z0-9])(?=[A-Z])")
]
"""They part a cell only if each part is then a task."""
NO_TASK = {
    *NOTHING,
    "",
    "0",
    "-1",
    "start",
    "nil",
    "set",
    "no",
    "_",
    "aucun",
    "aucune",
    "ninguna",
    "keine",
}
RANGE = re.compile(
    r"(?P<stem>.{0,20}?)(?P<first>[0-9]{1,4}|^[A-Z]) ?(?P<dash>[-–~]|\.\.|to) ?"
    r"(?P=stem)(?P<last>[0-9]{1,4}|[A-Z])"
)
WORD_AND_NUMBER = re.compile(r"(?i)(?:task|activity|step|op|row|week|id)[ .#]*([0-9.]+)")
ENCLOSING = " \t'\"[]{}()"
LONGEST_ITEM = 600

IsKnown = Callable[[str], object]


class Mention(NamedTuple):
    """A task's id or name, with the link's type and lag where they are given."""

    name: str
    kind: str = ""
    lag: str = ""


@lru_cache(maxsize=4096)
def loose_id(name: str) -> str:
    """An id or a name without what a spreadsheet or a typist varies: 007, 7.0 and #7 are one."""
    key = key_of(name).removeprefix("#")
    return str(int(float(key))) if re.fullmatch(r"[0-9]{1,15}(\.0+)?", key) else key


def mentions(text: str, is_known: IsKnown, *, has_commas: bool = False) -> list[Mention]:
    """All that a cell lists. A part that names no known task is there as it was typed.

    In a column that `has_commas` between its tasks, 3-5 is a range. In any other it is two tasks.
    """
    for found in _readings(text.strip()):
        if is_known(found.name):
            return [found]
    bare = text.strip(ENCLOSING)
    if bare.casefold() in NO_TASK:
        return []
    for separator in SURE_SEPARATORS:
        if len(parts := separator.split(text)) > 1:
            return [each for part in parts for each in mentions(part, is_known, has_commas=True)]
    if (names := _range(bare, has_commas)) and is_known(names[0]) and is_known(names[-1]):
        return [Mention(name) for name in names if is_known(name)]
    for separator in OTHER_SEPARATORS if len(bare) < LONGEST_ITEM else ():
        if len(parts := separator.split(bare)) > 1:
            listed = [each for part in parts for each in mentions(part, is_known)]
            if len(listed) > 1 and all(is_known(each.name) for each in listed):
                return listed
            break
    return [Mention(bare)]


def _range(text: str, allows_hyphen: bool) -> list[str]:
    found = RANGE.fullmatch(text)
    if not found or (found["dash"] == "-" and not allows_hyphen):
        return []
    first, last, stem = found["first"], found["last"], found["stem"]
    if not (first.isdigit() and last.isdigit()):
        return list(map(chr, range(ord(first[0]), ord(last[0]) + 1)))
    return [f"{stem}{n:0{len(first)}}" for n in range(int(first), int(last) + 1)][:LONGEST_ITEM]


def _readings(item: str) -> Iterator[Mention]:
    yield Mention(item)
    if len(item) < LONGEST_ITEM:
        yield from _other_readings(item)


@lru_cache(maxsize=4096)
def _other_readings(item: str) -> list[Mention]:
    bare = item.strip(ENCLOSING)
    readings = [Mention(bare)] if bare and bare != item else []
    for found in filter(None, (pattern.fullmatch(bare) for pattern in WITH_DETAILS)):
        kind = LINK_TYPES.get(plain(found.groupdict().get("kind", "")), "")
        lag = re.sub(r"^\+?(-?)\s*", r"\1", found["lag"] or "")
        readings.append(Mention(found["name"].strip('"'), kind, lag))
    if numbered := WORD_AND_NUMBER.fullmatch(bare):
        readings.append(Mention(numbered[1]))
    return readings
