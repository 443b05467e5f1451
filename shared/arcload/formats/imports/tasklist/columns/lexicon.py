"""A text's words as the English terms of `words.toml`, however they are joined or spelled."""

import re
import tomllib
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files

from rapidfuzz import fuzz, process

from arcload.formats.cells.units import UNITS
from arcload.formats.cells.words import unaccented
from arcload.formats.sheets.grid import fold

UNKNOWN = "?"
DIGITS = "1"
"""What stands for a word that is not known, and for a number."""
CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
TOKEN = re.compile(r"\d+|[^\W\d_]+")
UNSPACED_SCRIPT = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
LONGEST_TERM = 3
"""In words."""
SHORT_PARTS = ("id", "no", "nr", "op", "wo", "wc", "dt")
LEAST_LIKENESS = 82
SHORTEST_MISSPELLING = 6

_SECTIONS = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


def _terms(section: str) -> dict[str, str]:
    entries = _SECTIONS[section].items()
    pairs = [(fold(unaccented(word)), term) for term, words in entries for word in words.split()]
    return dict(reversed(pairs))  # Of two entries with one word, the first counts.


HEADER_TERMS = {
    word: unit for word, unit in UNITS.items() if not (word.isascii() and len(word) < 2)
}
HEADER_TERMS |= _terms("headers")
STATUSES = _terms("statuses")
ROW_TYPES = _terms("rows")
LINK_TYPES = _terms("links")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A cell's text as `STATUSES`, `ROW_TYPES` and `LINK_TYPES` have it."""
    return fold(unaccented(text))


def tokens_of(text: str) -> list[str]:
    """A text's words and numbers, in lower case."""
    return TOKEN.findall(unaccented(CAMEL_CASE.sub(" ", text)))


def terms_of(tokens: list[str]) -> Iterator[str]:
    """The terms that some words stand for. The longest match counts."""
    while tokens:
        sizes = range(min(LONGEST_TERM, len(tokens)), 1, -1)
        size = next((size for size in sizes if "".join(tokens[:size]) in HEADER_TERMS), 1)
        yield from _translated("".join(tokens[:size])).split()
        tokens = tokens[size:]


@lru_cache(maxsize=4096)
def _translated(word: str) -> str:
    if word.isdigit():
        return DIGITS
    for form in (word, word.removesuffix("s")):
        if form in HEADER_TERMS:
            return HEADER_TERMS[form]
    if UNSPACED_SCRIPT.search(word):
        return " ".join(_within(word))
    parts = _parts(word, LONGEST_TERM) or _parts(word.removesuffix("s"), LONGEST_TERM)
    return " ".join(HEADER_TERMS[part] for part in parts) or _nearest(word)


def _within(text: str) -> Iterator[str]:
    """The terms in a script that has no spaces."""
    while text:
        end = next((end for end in range(len(text), 0, -1) if text[:end] in HEADER_TERMS), 0)
        yield HEADER_TERMS[text[:end]] if end else UNKNOWN
        text = text[end or 1 :]


def _parts(word: str, most: int) -> list[str]:
    """The known words of a compound such as startdate or Vorgangsname, or none."""
    if _can_be_part(word):
        return [word]
    for end in range(len(word) - 1, 1, -1) if most > 1 else ():
        if _can_be_part(word[:end]):
            for rest in (word[end:], word[end:].removeprefix("s")):
                if tail := _parts(rest, most - 1):
                    return [word[:end], *tail]
    return []


def _can_be_part(word: str) -> bool:
    """Very short words are inside too many others by chance."""
    return word in SHORT_PARTS or (len(word) > 2 and bool(HEADER_TERMS.get(word)))


def _nearest(word: str) -> str:
    """A misspelling, or another ending, of a known word."""
    if len(word) < SHORTEST_MISSPELLING:
        return UNKNOWN
    alike = [
        known
        for known in HEADER_TERMS
        if known[:2] == word[:2] and len(known) >= SHORTEST_MISSPELLING
    ]
    found = process.extractOne(word, alike, scorer=fuzz.ratio, score_cutoff=LEAST_LIKENESS)
    return HEADER_TERMS[found[0]] if found else UNKNOWN
