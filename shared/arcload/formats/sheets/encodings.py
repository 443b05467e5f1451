"""Text files, however they were saved."""

import codecs
import json
import re
import unicodedata
from collections.abc import Callable, Iterable

from arcload.model.faults import quoted, refusal

LATIN_PAGES = ("cp1252", "cp1250", "cp1257")
OTHER_PAGES = (
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
    "cp874",
    "cp850",
    "mac_roman",
)
WORD = re.compile(r"[^\s\x00-@\[-`{-\x7f]+")
CODE_PAGE_SETTING = re.compile(rb'(?im)^\W*code\W*page["\s]*[,;\t]["\s]*([\w-]+)')
LEADING_SIGNS = "€‘“„«(§°µ×–—"  # noqa: RUF001
TRAILING_SIGNS = "€£¥°²³µ×–—’‘“”„«»…§®™©½¼¾±·"  # noqa: RUF001
APOSTROPHE = "\u2019"
SAMPLE_CELLS = 2_000
HEADERS_TRIED = 12


def unicode_text(data: bytes) -> str | None:
    """The text of a file in UTF-8, UTF-16 or UTF-32, or None if it is in none of them."""
    try:
        return data.decode(json.detect_encoding(data)).lstrip("\ufeff")
    except UnicodeDecodeError:
        return None


def code_page(files: Iterable[bytes], is_header: Callable[[str], object] = lambda _: False) -> str:
    """The code page of files that are not Unicode.

    It is the one that they name, or the one that gives known headers, or else one that gives words.
    """
    data = b"\n".join(files)
    if setting := CODE_PAGE_SETTING.search(data):
        return named_page(setting[1].decode())
    cells = [cell for cell in re.split(rb"[,;\t\r\n]", data) if not cell.isascii()]
    sample = b"\n".join(list(dict.fromkeys(cells))[:SAMPLE_CELLS])
    headers = {
        page: sum(_is_header_in(page, cell, is_header) for cell in cells[:HEADERS_TRIED])
        for page in (*LATIN_PAGES, *OTHER_PAGES)
    }
    fitting = [page for page, count in headers.items() if count == max(headers.values())]
    if len(fitting) == 1:
        return fitting[0]
    # The pages of DOS and of old Macs give words too easily to be taken without such a header.
    pages = LATIN_PAGES if len(fitting) == len(headers) else (*LATIN_PAGES, "cp850", "mac_roman")
    for page in (page for page in pages if page in fitting):
        words = WORD.findall(sample.decode(page, errors="replace"))
        if all(map(_is_latin_word, words)):
            return page
    return _guessed_page(sample)


def _is_header_in(page: str, cell: bytes, is_header: Callable[[str], object]) -> bool:
    """A wrong page may turn a letter into a sign, which a header could do without."""
    text = cell.decode(page, "replace").strip('"')
    return bool(is_header(text)) and all(each.isascii() or each.isalpha() for each in text)


def named_page(name: str) -> str:
    """The code page that a setting names."""
    try:
        page = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        b"a".decode(page)  # Some codecs, such as hex, are not for text.
    except (LookupError, UnicodeError):
        cause = f"{quoted(name)} is not a code page; give a number such as 1252"
        raise refusal("Code page", cause) from None
    return page


def _guessed_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    guesses = from_bytes(sample, cp_isolation=list(OTHER_PAGES))
    if best := guesses.best():
        # A few words of Chinese read just as well as Korean, so the best guess is not enough.
        is_clear = len(guesses) == 1 or best.coherence > 0 or not best.multi_byte_usage
        if is_clear:
            return best.encoding
    raise refusal(
        "",
        "the text's encoding is unclear; "
        "save the files as CSV UTF-8, or give the setting 'Code page'",
    )


def _is_latin_word(word: str) -> bool:
    """Text in a wrong code page has signs inside its words, or words that are all accents."""
    letters = word.lstrip(LEADING_SIGNS).rstrip(TRAILING_SIGNS).replace(APOSTROPHE, "")
    if letters.isascii():
        return True
    is_latin = all(unicodedata.name(letter, "").startswith("LATIN") for letter in letters)
    has_usual_case = letters.isupper() or letters[1:] == letters[1:].lower()
    is_all_accents = len(letters) >= 3 and not any(map(str.isascii, letters))
    return is_latin and has_usual_case and not is_all_accents
