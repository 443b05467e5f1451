"""Where a merge part by part would count something twice or not at all. Those are conflicts."""

from typing import Any

from arcload.changes.differences import Path, parts
from arcload.changes.identity import TIMING_FIELDS, RowKey, content, timing
from arcload.model.fields import Document


def would_miscount(path: Path, base: Any, copy: Any, plant: Any) -> bool:
    """Whether both sides have taken one thing away, and may each have put it somewhere else."""
    table = str(path[-2]) if path and isinstance(path[-1], RowKey) else ""
    if table == "skills":
        return _both_moved_joiners(base, copy, plant)
    if table in TIMING_FIELDS:
        return len({timing(table, row) for row in (base, copy, plant)}) == 3
    return bool(path) and path[-1] in TIMING_FIELDS and _both_cut_a_row(path, base, copy, plant)


def _both_cut_a_row(path: Path, base: Any, copy: Any, plant: Any) -> bool:
    old, ours, theirs = (
        {key: content(str(path[-1]), row) for key, row in parts(rows, path, base).items()}
        for rows in (base, copy, plant)
    )
    return any(ours.get(key) == theirs.get(key) != old[key] for key in old)


def _both_moved_joiners(base: Document, copy: Document, plant: Document) -> bool:
    """Joiners move into the headcount when their date comes, and out of it if that is put off."""
    rows = [each.get("changes") for each in (base, copy, plant)]
    if copy["headcount"] == plant["headcount"]:
        return bool(copy["headcount"] != base["headcount"] and rows[1] != rows[2])
    return _both_cut_a_row(("changes",), *rows)
