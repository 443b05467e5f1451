"""A sheet's entries, gathered into orders with their terms."""

from collections import Counter, defaultdict
from typing import NamedTuple

from arcload.formats.cells.rows import Row
from arcload.formats.imports.draft import DraftOrder
from arcload.formats.imports.omissions import Omissions
from arcload.formats.imports.tasklist.links import Link
from arcload.formats.imports.tasklist.needs import hours_of
from arcload.formats.imports.tasklist.outline import Entry, Outline
from arcload.formats.imports.tasklist.progress import is_finished, status_of
from arcload.model import limits

FIRST_COUNTS = {
    "order name": "name",
    "late penalty": "late_penalty_per_day",
    "priority": "priority",
    "win probability": "chance",
}
LONGEST_ID = 480


class Members(NamedTuple):
    """An order's tasks, and the rows that are about the order as a whole."""

    leaves: list[Entry]
    headings: list[Row]


def group(outline: Outline, links: list[Link], title: str) -> dict[str, Members]:
    """By the column of orders, or else by the outermost summaries, or else all as one."""
    tops = [entry for entry in outline.entries if not entry.top]
    by_summary = all(entry.is_summary for entry in tops) and not any(
        (link.source.top or link.source) is not (link.target.top or link.target) for link in links
    )
    by_summary &= len({entry.name for entry in tops}) == len(tops)
    title = _common_root(outline) or title
    orders: defaultdict[str, Members] = defaultdict(lambda: Members([], []))
    for entry in outline.entries:
        entry.order = entry.order or ((entry.top or entry).name if by_summary else title)
        if not entry.is_summary:
            orders[entry.order].leaves.append(entry)
    for entry in tops:
        if entry.is_summary and len(entry.leaves) == len(orders[entry.order].leaves):
            orders[entry.order].headings.append(entry.row)
    for name, rows in outline.headings.items():
        if (name or title) in orders:
            orders[name or title].headings.extend(rows)
    return dict(orders)


def _common_root(outline: Outline) -> str | None:
    """Primavera's WBS codes all begin with the project's id."""
    roots = {entry.row.get("outline number", "").partition(".")[0] for entry in outline.entries}
    root: str = roots.pop() if len(roots) == 1 else ""
    return root if any(map(str.isalpha, root)) else None


def order_of(name: str, members: Members, omissions: Omissions) -> DraftOrder:
    """Give the arcs their ids, and the order its terms."""
    _add_ids(members.leaves)
    order = DraftOrder({"id": name}, [entry.draft for entry in members.leaves])
    rows = [*members.headings, *(row for each in members.leaves for row in (each.row, *each.more))]
    for meaning, field in FIRST_COUNTS.items():
        values = list(dict.fromkeys(row[meaning] for row in rows if row.get(meaning)))
        if values:
            order.terms[field] = values[0]
        if len(values) > 1:
            omissions.assume(
                f"where an order's rows differ in the {meaning}, the first row is used", name
            )
    prices = [row["price"] for row in members.headings if "price" in row][:1]
    prices = prices or [row["price"] for row in rows if "price" in row]
    if len(set(prices)) > 1:
        omissions.assume("prices that differ from row to row add up to the order's", name)
    elif len(prices) > 1:
        omissions.assume("a price that is repeated on an order's rows counts once", name)
    if prices:
        order.terms["income"] = sum(prices) if len(set(prices)) > 1 else prices[0]
    for field in ("due", "deadline"):
        _add_date(order, members, field, omissions)
    _add_hold(order, members, omissions)
    for row in members.headings:
        order.total.hours = hours_of(row) or order.total.hours
        order.total.cost = row.get("cost") or order.total.cost
    return order


def _add_hold(order: DraftOrder, members: Members, omissions: Omissions) -> None:
    """An order is on hold if its own row says so, or all of its open tasks do."""
    to_do = [entry for entry in members.leaves if not is_finished(entry.row)]
    held = [entry.name for entry in to_do if status_of(entry.row) == "held"]
    if (held and len(held) == len(to_do)) or "held" in map(status_of, members.headings):
        order.terms["on_hold"] = True
    elif held:
        omissions.add(
            "the status 'on hold' of single tasks, which are planned like any other", *held
        )


def share_quantity(members: Members, omissions: Omissions) -> None:
    """An order's quantity may be written only once, or on its own row or sheet."""
    rows = [row for entry in members.leaves for row in (entry.row, *entry.more)]
    quantity = next((row["quantity"] for row in members.headings if "quantity" in row), None)
    for row in rows:
        quantity = row.get("quantity", quantity)
        if quantity is not None:
            row["quantity"] = quantity
        elif "hours each" in row:
            omissions.assume(
                "without a quantity, the hours are those of one piece", members.leaves[0].order
            )


def repeated_id(members: Members) -> Row | None:
    """The first row with the id of an earlier one. Under each summary the ids may begin again."""
    seen = set()
    for row in (entry.row for entry in members.leaves if "task" in entry.row and not entry.top):
        if row["task"] in seen:
            return row
        seen.add(row["task"])
    return None


def _add_ids(leaves: list[Entry]) -> None:
    """An id that is used again is numbered."""
    uses: Counter[str] = Counter()
    for entry in leaves:
        name = entry.name
        own = entry.row.get("task") or name[:LONGEST_ID]
        uses[own] += 1
        arc = entry.draft.arc
        arc["id"] = f"{own} ({uses[own]})" if uses[own] > 1 else own
        if arc["id"] != name:
            arc["name"] = name[: limits.TEXT_LENGTH]


def _add_date(order: DraftOrder, members: Members, field: str, omissions: Omissions) -> None:
    """A date is the order's if it stands by the order's name, or is the same throughout."""
    dated = [entry for entry in members.leaves if field in entry.row]
    days = {entry.row[field] for entry in dated}
    own = next((row[field] for row in members.headings if field in row), None)
    if not own and len(days) == 1:
        is_by_name = dated[0] is members.leaves[0] and "order" in dated[0].row
        if is_by_name or dated[-1] is members.leaves[-1]:
            own = dated[0].row[field]
    finishes = [str(each.draft.stated.finish or "") for each in members.leaves]
    if not own and dated and (len(dated) == len(members.leaves) or max(days) >= max(finishes)):
        own = max(days)
    if own:
        order.terms[field] = own
    for entry in (each for each in dated if each.row[field] != own):
        entry.draft.arc[field] = entry.row[field]
        omissions.assume(
            "a date that differs between an order's rows applies only to that row's task",
            entry.name,
        )
