"""An XER file as MPXJ needs it: in UTF-8, and with the columns that sparse files leave out."""

import re
from collections.abc import Iterator

from arcload.formats.imports.answers import Question
from arcload.formats.sheets.encodings import LATIN_PAGES, code_page, named_page, unicode_text
from arcload.formats.workbook.columns import CODE_PAGE
from arcload.model.faults import InputError, quoted, refusal

Record = dict[str, str]


def prepared(data: bytes, page: str | None) -> bytes:
    """The file, completed. `page` is the setting Code page."""
    lines = re.split(r"\r?\n", _text(data, page))
    return "\r\n".join(_completed(lines)).encode()


def _text(data: bytes, page: str | None) -> str:
    """The format does not name its code page, and Primavera writes the computer's own."""
    if (text := unicode_text(data)) is not None:
        return text
    if not page:
        try:
            page = code_page([data])
        except InputError:
            page = "cp1251"
        if page != LATIN_PAGES[0]:
            raise InputError([_which_page(data, page)])
    try:
        return data.decode(named_page(page), "replace" if page == LATIN_PAGES[0] else "strict")
    except UnicodeError:
        raise refusal("Code page", f"the file's text is not in {quoted(page)}") from None


def _which_page(data: bytes, likeliest: str) -> Question:
    cell = next(cell for cell in re.split(rb"[\t\r\n]", data) if not cell.isascii())
    name = quoted(cell.decode(likeliest, "replace"))
    cause = (
        f"the file does not say how its text is encoded. In {likeliest}, one name reads {name}; "
        "use the setting 'Code page'"
    )
    return Question.about(CODE_PAGE, "", cause, likeliest)


def _completed(lines: list[str]) -> Iterator[str]:
    """Without these columns MPXJ takes a task for finished, and drops a link."""
    projects = {row.get("task_id"): row.get("proj_id", "") for row in _records(lines, "TASK")}
    for table, fields, line in _with_tables(lines):
        if table not in ("TASK", "TASKPRED") or not line.startswith(("%F", "%R")):
            yield line
            continue
        row = dict.fromkeys(fields, "") | dict(zip(fields, line.split("\t"), strict=False))
        added = _of_task(row) if table == "TASK" else _of_link(row, projects)
        row |= {field: value for field, value in added.items() if not row.get(field)}
        yield "\t".join(row if line.startswith("%F") else row.values())


def _of_task(task: Record) -> Record:
    is_unstarted = task.get("status_code", "TK_NotStart") == "TK_NotStart"
    return {
        "remain_drtn_hr_cnt": task.get("target_drtn_hr_cnt", "") if is_unstarted else "",
        "complete_pct_type": "CP_Drtn",
    }


def _of_link(link: Record, projects: dict[str | None, str]) -> Record:
    return {
        "proj_id": projects.get(link.get("task_id"), ""),
        "pred_proj_id": projects.get(link.get("pred_task_id"), ""),
    }


def _with_tables(lines: list[str]) -> Iterator[tuple[str, list[str], str]]:
    """Each line, after the name and the fields of the table that it is in."""
    table, fields = "", []
    for line in lines:
        if line.startswith("%T"):
            table = line[2:].strip()
        elif line.startswith("%F"):
            fields = line.split("\t")
        yield table, fields, line


def _records(lines: list[str], wanted: str) -> Iterator[Record]:
    for table, fields, line in _with_tables(lines):
        if table == wanted and line.startswith("%R"):
            yield dict(zip(fields, line.split("\t"), strict=False))
