"""What a sheet holds, as its columns show."""

import re

from arcload.formats.imports.tasklist.columns.contents import MOST
from arcload.formats.imports.tasklist.columns.headers import header_of
from arcload.formats.imports.tasklist.columns.references import References, use_of
from arcload.formats.imports.tasklist.columns.sheet import Sheet
from arcload.formats.imports.tasklist.columns.vocabulary import IGNORED, LENGTHS, LINKS, PROGRESS

ROLES = ("tasks", "links", "assignments", "resources", "orders", "holidays", IGNORED)
OF_WORK = {*LENGTHS, *LINKS, *PROGRESS, "start", "finish", "due", "people", "resource"}
COPY = re.compile(r"(?i).*\b(old|copy|backup|baseline|previous|v\d+)\b.*|.+ \(\d\)")


def is_copy(sheet: Sheet, main: Sheet) -> bool:
    """Whether its name makes it another version of the main sheet, and not another order."""
    return sheet is not main and main.name in sheet.name and bool(COPY.fullmatch(sheet.name))


def looks_like_work(sheet: Sheet) -> bool:
    """Such a sheet is not left out without a question."""
    return bool(sheet.filled & OF_WORK) or any(each.doubt for each in sheet.columns)


def find_link_ends(sheet: Sheet, main: Sheet) -> bool:
    """Two columns that name the main sheet's tasks are the two ends of links.

    Say whether their headers leave no doubt of that.
    """
    if sheet.filled & LINKS:
        return False
    rows = References(main).rows
    free = [each for each in sheet.columns if not each.is_answered and each.contents.samples]
    uses = {each: use_of(each, rows) for each in free if each.kind in ("", "text", "date")}
    ends = [column for column, use in uses.items() if use.share >= MOST]
    if len(ends) != 2 or uses[ends[0]].targets == uses[ends[1]].targets:
        return False
    for column, meaning in zip(ends, ("predecessors", "successor"), strict=True):
        column.meaning, column.doubt = meaning, ""
    return "from" in ends[0].header.terms and "to" in ends[1].header.terms


def likeness_to_tasks(sheet: Sheet) -> tuple[bool, bool, int, int, int]:
    """The main sheet is the one for which this is greatest."""
    sure = {each.meaning for each in sheet.columns if each.meaning and not each.doubt}
    is_complete = sheet.has_tasks and sheet.has_lengths and not _is_of_holidays(sheet)
    return (
        is_complete,
        is_complete and "days" in sure,
        len(sure),
        not COPY.fullmatch(sheet.name),
        len(sheet.grid.rows),
    )


def _has_headers_of(sheet: Sheet, main: Sheet) -> bool:
    return sheet.has_lengths and len({*sheet.layout} & {*main.layout}) >= MOST * len(main.layout)


def _is_of_holidays(sheet: Sheet) -> bool:
    headers = [header_of(sheet.name), *(each.header for each in sheet.columns)]
    has_dates = any(each.contents.shape == "date" for each in sheet.columns)
    return has_dates and any("holiday" in header.terms for header in headers)


def evident_role(sheet: Sheet, main: Sheet) -> str:
    """Empty if there is none."""
    has = {each.meaning for each in sheet.columns if not each.doubt}
    names_task = bool(has & {"task", "task name"})
    if _is_of_holidays(sheet):
        return "holidays"
    if has >= {"predecessors", "successor"} and not has & LENGTHS:
        return "links"
    if "days" in has or _has_headers_of(sheet, main):
        return ""
    if names_task and has & {"predecessors", "successor"} and not has & LENGTHS:
        return "links"
    has_amounts = has & {*LENGTHS, "people"} and "wage" not in has
    if names_task and has & {"resource", "machine"} and has_amounts:
        is_resource_list = not has & LENGTHS and "task name" not in has
        is_timesheet = any(each.doubt and each.contents.shape == "date" for each in sheet.columns)
        return "resources" if is_resource_list else "" if is_timesheet else "assignments"
    if has & {"resource", "machine", "task name"} and has & {"people", "wage"}:
        return "resources"
    return "orders" if "order" in has and has & {"due", "price", "quantity"} else ""


def likeliest_role(sheet: Sheet, main: Sheet) -> str:
    """The proposal for a sheet that has no evident one."""
    has = sheet.meanings
    if _has_headers_of(sheet, main):
        return IGNORED if is_copy(sheet, main) else "tasks"
    if has >= {"predecessors", "successor"} and "days" not in has:
        return "links"
    is_timed = has & {"days", "start"}
    if has & {"task", "task name"} and has & {"resource", "machine"} and not is_timed:
        return "assignments"
    return IGNORED


def find_resources(sheet: Sheet, main: Sheet) -> None:
    """Of a name and a role, the resource is the one that the tasks are given to."""
    name, role, used = sheet.column("task name"), sheet.column("resource"), main.column("resource")
    if name and role and used and not role.is_answered:
        assigned = " ".join(used.contents.samples)
        if not any(each in assigned for each in role.contents.samples):
            name.meaning, role.meaning = "resource", ""


def find_holidays(sheet: Sheet) -> None:
    """Its dates are days off, or the first and the last of each run of them."""
    free = [each for each in sheet.columns if not each.is_answered]
    for column in free:
        column.meaning = column.doubt = ""
    dated = [each for each in free if each.contents.shape == "date"]
    lacking = [meaning for meaning in ("start", "finish") if meaning not in sheet.meanings]
    for column, meaning in zip(dated, lacking, strict=False):
        column.meaning = meaning
