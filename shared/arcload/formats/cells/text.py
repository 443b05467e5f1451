"""Text in a cell, written so that it is read back unchanged."""

import json
import re
import unicodedata
from contextlib import suppress
from typing import Any

from arcload.formats.cells.totals import TOTAL
from arcload.formats.sheets.grid import PaddedNumber

FORMULA_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
ESCAPED_FORMULA = re.compile(r"'+\s*[=+\-@＝＋－＠]")  # noqa: RUF001


def write_text(text: str) -> str:
    """The text for a cell: in quotes, if the cell would not keep it as it is."""
    return json.dumps(text, ensure_ascii=False) if _needs_quotes(text) else text


def read_text(cell: Any) -> str:
    """The text that a cell stands for. Raises ValueError if it has become a date."""
    if isinstance(cell, str):
        return cell[1:] if ESCAPED_FORMULA.match(cell) else _unquoted(cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, PaddedNumber):
        return cell.text
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    raise ValueError(
        f"holds the date or time {cell}; "
        "if it was typed as text such as 1-2, format the column as text"
    )


def _needs_quotes(text: str) -> bool:
    would_be_trimmed = not text or text != text.strip()
    has_control_character = any(unicodedata.category(letter) == "Cc" for letter in text)
    looks_like_formula = bool(ESCAPED_FORMULA.match(text) or FORMULA_ERROR.fullmatch(text))
    if TOTAL.fullmatch(text) or would_be_trimmed or has_control_character or looks_like_formula:
        return True
    return _unquoted(text) != text


def _unquoted(text: str) -> str:
    """Take off only the quotes that `write_text` would have put on."""
    if text.startswith('"'):
        with suppress(ValueError):
            inner: str = json.loads(text)
            if _needs_quotes(inner):
                return inner
    return text
