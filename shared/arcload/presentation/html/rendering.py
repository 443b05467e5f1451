"""A plan as web pages. The gateway serves these views, and `plan.html` holds them all in one file.

Charts are SVG and HTML that the templates draw, so users' text is escaped in one place. Only the
schedule is drawn by scripts, which put text into the page as text alone.
"""

from base64 import b64encode
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from arcload.explanations.chains import explain, main_reasons
from arcload.model import words
from arcload.model.labels import sentence
from arcload.model.plan import Plan
from arcload.presentation.html import figures, gantt, load, money, occupancy
from arcload.presentation.html.schedule import ScheduleChart
from arcload.presentation.text import advice, arcs, resources, risk, sales, worklists
from arcload.presentation.text import tables as reports
from arcload.presentation.text.decisions import decisions
from arcload.presentation.text.names import Names
from arcload.presentation.text.staff import grounds, staff_changes
from arcload.presentation.text.table import Column, Table, as_csv

TEMPLATES = Path(__file__).with_name("templates")
STATIC = Path(__file__).with_name("static")
VIEWS = {
    "overview": "Overview",
    "schedule": "Schedule",
    "worklists": "Work lists",
    "load": "Load",
    "workforce": "Workforce",
    "sales": "Sales",
    "spaces": "Spaces",
    "materials": "Materials",
    "cash": "Cash flow",
    "risk": "Risk",
}


class Query(NamedTuple):
    """What the reader has asked a view to show. Each view takes the fields that it knows."""

    by: str | None = None
    weeks: int | None = None
    first: date | None = None
    open: str | None = None


def shown(value: object, column: Column) -> str:
    """A table's cell as a page shows it."""
    if value is None:
        return ""
    if isinstance(value, date):
        return words.day(value)
    if not isinstance(value, float | int):
        return str(value)
    if column.kind == "chance":
        return words.percent(value)
    if column.kind == "money":
        return words.money(value)
    if column.header.endswith("hours") and value >= 1:
        return words.money(value)
    return words.number(value) if value else "–"


def filled_columns(table: Table) -> list[tuple[int, Column]]:
    """The columns that hold anything, with their places. A page has no room for the others."""
    filled = []
    for place, column in enumerate(table.columns):
        blank = (None, 0) if column.kind == "money" else (None,)
        if any(row[place] not in blank for row in table.rows):
            filled.append((place, column))
    places = {column.header: place for place, column in filled}
    # A sheet keeps its columns where they were, but on a page a name stands beside its id.
    return sorted(
        filled, key=lambda pair: places.get(pair[1].header.removesuffix(" name"), pair[0])
    )


def environment(*folders: Path) -> Environment:
    """The templates in `folders` and the plan's own, with the filters and names that they use."""
    jinja = Environment(
        loader=FileSystemLoader([*folders, TEMPLATES, STATIC]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    jinja.filters |= {
        "money": words.money,
        "signed": words.signed,
        "number": words.number,
        "day": words.day,
        "percent": words.percent,
        "count": words.count,
        "short_day": lambda when: f"{when.day} {when:%b}",
        "ordinal": date.toordinal,
        "people": words.people,
        "quantity_of": words.quantity_of,
        "sentence": sentence,
        "shown": shown,
        "filled_columns": filled_columns,
    }
    jinja.globals |= {
        "advice": advice,
        "arcs": arcs,
        "decisions": decisions,
        "reports": reports,
        "resources": resources,
        "risk": risk,
        "sales": sales,
        "grounds": grounds,
        "money_charts": money,
        "occupancy": occupancy,
        "figures": figures,
        "gantt": gantt,
        "ScheduleChart": ScheduleChart,
        "baseline": None,
        "baselines": (),
        "zip": zip,
        "load": load,
        "worklists": worklists,
        "staff_changes": staff_changes,
        "query": Query(),
        "forms": None,
        "sees_money": True,
        "can_edit": False,
        "explain": explain,
        "main_reasons": main_reasons,
        "VIEWS": VIEWS,
    }
    return jinja


class FileLinks:
    """The links of a page that is one file, with no server to ask."""

    is_file = True

    def view(self, name: str, **query: object) -> str:
        """The anchor of a view. A file has no use for the query."""
        return f"#{name}"

    def table(self, table: Table) -> str:
        """An address that holds the table itself, as CSV."""
        return _data_address("text/csv", as_csv(table))


def as_page(plan: Plan) -> bytes:
    """Every view of the plan, in one HTML file."""
    views = {name: label for name, label in VIEWS.items() if name != "spaces" or plan.spaces}
    template = environment().get_template("file.html")
    # No text in a plan can hold the plan's own hash, so no such text can pass for a script of ours.
    nonce = sha256(plan.model_dump_json().encode()).hexdigest()
    return template.render(
        plan=plan,
        names=Names(plan),
        links=FileLinks(),
        views=views,
        nonce=nonce,
        modules=_chart_modules(),
    ).encode()


def _chart_modules() -> dict[str, str]:
    """Each script of the chart, as an address that holds it. Those have no folder to be in."""
    paths = sorted((STATIC / "chart").glob("*.js"))
    sources = {path.name: path.read_bytes().replace(b'from "./', b'from "') for path in paths}
    return {name: _data_address("text/javascript", source) for name, source in sources.items()}


def _data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
