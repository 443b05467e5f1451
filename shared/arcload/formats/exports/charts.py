"""A plan's or a quote's workbook, with Excel's own charts beside the tables."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

from arcload.formats.sheets.grid import EPOCH_1900
from arcload.formats.sheets.writing import (
    COLUMN_WIDTH,
    ROW_HEIGHT,
    Workbook,
    paginate,
    rows_per_page,
)
from arcload.model.plan import Plan
from arcload.model.quote import Quote
from arcload.presentation.text.table import Table
from arcload.presentation.text.tables import report_tables

BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
GREY = "#555555"
LIGHT_GREY = "#E3E3E3"
DATE_FORMAT = "d mmm yy"
CHART_WIDTH = 760
MOST_CHARTS = 30
FIXED_POSITION = {"object_position": 3}
"""The chart neither moves nor shrinks when the table is filtered."""


def report_workbook(result: Plan | Quote) -> bytes:
    """An .xlsx file with a sheet for each table of the result."""
    workbook = Workbook()
    for table in report_tables(result):
        sheet = workbook.add(table)
        if not table.rows:
            continue
        if table.name == "Work lists":
            shops = [row[0] for row in table.rows]
            firsts = [n + 1 for n in range(1, len(shops)) if shops[n] != shops[n - 1]]
            paginate(sheet, table, 0, firsts)
        elif charts := list(islice(TableCharts(workbook, table).all(), MOST_CHARTS)):
            _place_charts(sheet, table, charts)
    return workbook.close()


def _place_charts(sheet: Any, table: Table, charts: list[Any]) -> None:
    """Put the charts beside the table, so that no page break falls within one."""
    beside = CHART_WIDTH + 2 * COLUMN_WIDTH
    page_rows = rows_per_page(table, beside)
    row = 1
    for chart in charts:
        chart.height = min(chart.height, (page_rows - 1) * ROW_HEIGHT)
        rows = chart.height // ROW_HEIGHT + 1
        room = page_rows - (row - 1) % page_rows
        row += room if rows > room else 0
        sheet.insert_chart(row, len(table.columns) + 1, chart, FIXED_POSITION)
        row += rows
    paginate(sheet, table, beside, range(1 + page_rows, max(row, len(table.rows) + 1), page_rows))


class TableCharts:
    """The XlsxWriter charts of one table. They find their columns by header."""

    def __init__(self, workbook: Workbook, table: Table) -> None:
        self._book = workbook.book
        self._table = table
        self._columns = {column.header: number for number, column in enumerate(table.columns)}

    def all(self) -> Iterator[Any]:
        """Each chart of the table, made when it is asked for. Some tables have none."""
        every_row = range(len(self._table.rows))
        match self._table.name:
            case "Orders":
                yield self._gantt("Orders, from start to shipping", every_row)
            case "Occupancy":
                for title, rows in self._groups("Space"):
                    yield self._gantt(title, rows)
            case "Load":
                bars = {"Straight hours": BLUE, "Second shift hours": SKY, "Overtime hours": ORANGE}
                lines = {"Capacity hours": GREY}
                for title, rows in self._groups("Shop", "Resource"):
                    yield self._chart(title, "hours", rows, "Period", bars, lines, stacked=True)
            case "Workforce":
                bars = {"Headcount": BLUE}
                lines = {"Projected": ORANGE}
                for title, rows in self._groups("Skill"):
                    yield self._chart(title, "people", rows, "Period", bars, lines)
            case "Unsold capacity":
                bars = {"Booked hours": BLUE, "Tender hours": GREEN, "Forecast hours": SKY}
                lines = {"Capacity hours": GREY}
                for title, rows in self._groups("Resource"):
                    yield self._chart(title, "hours", rows, "Month", bars, lines, stacked=True)
            case "Cash flow":
                bars = {"Income": GREEN, "Labor": BLUE, "Materials": ORANGE}
                lines = {"Cumulative": GREY}
                parts = {"Stage payments": SKY, "Invoiced before today": PURPLE}
                lines |= {name: colour for name, colour in parts.items() if any(self._cells(name))}
                yield self._chart("Cash flow", "money", every_row, "Month", bars, lines)
            case "Options":
                yield self._gain(every_row)

    def _cells(self, header: str) -> list[Any]:
        return [row[self._columns[header]] for row in self._table.rows]

    def _groups(self, *headers: str) -> Iterator[tuple[str, range]]:
        """A title and the row numbers for each run of rows that agree in those columns."""
        first = 0
        for key, rows in groupby(zip(*map(self._cells, headers), strict=True)):
            end = first + len(list(rows))
            # The prefix keeps a name such as =A1 from being taken for a reference.
            title = f"{self._table.name} · {': '.join(key)}".replace("!", "\uff01")
            yield title, range(first, end)
            first = end

    def _series(self, rows: range, categories: str, values: str, **style: Any) -> dict[str, Any]:
        sheet = self._table.name

        def reference(header: str) -> list[Any]:
            column = self._columns[header]
            return [sheet, rows.start + 1, column, rows.stop, column]

        return {
            "name": [sheet, 0, self._columns[values]],
            "categories": reference(categories),
            "values": reference(values),
            **style,
        }

    def _chart(
        self,
        title: str,
        unit: str,
        rows: range,
        dates: str,
        bars: dict[str, str],
        lines: dict[str, str],
        stacked: bool = False,
    ) -> Any:
        """Bars and lines over the column `dates`. Both are given as colours by header."""
        line_chart = self._book.add_chart({"type": "line"})
        for header, colour in lines.items():
            line = {"color": colour, "width": 1.75}
            line_chart.add_series(self._series(rows, dates, header, line=line))
        subtype = "stacked" if stacked else None
        chart = self._book.add_chart({"type": "column", "subtype": subtype})
        for header, colour in bars.items():
            chart.add_series(self._series(rows, dates, header, fill={"color": colour}, gap=40))
        chart.combine(line_chart)
        _frame(chart, title, unit)
        chart.set_legend({"position": "bottom"})
        return chart

    def _gain(self, rows: range) -> Any:
        """A point for each due date, orange where it would be missed, and a label on the best."""
        days_late = self._cells("Days late")
        colours = [ORANGE if days else BLUE for days in days_late]
        labels = [{"value": note} if note else {"delete": True} for note in self._cells("Note")]
        style: dict[str, Any] = {
            "line": {"color": LIGHT_GREY},
            "marker": {"type": "circle", "size": 5},
            "points": [{"fill": {"color": each}, "border": {"color": each}} for each in colours],
            "data_labels": {"value": True, "position": "above", "custom": labels},
        }
        chart = self._book.add_chart({"type": "line"})
        chart.add_series(self._series(rows, "Due", "Gain", **style))
        key = " (orange: it would ship late)" if any(days_late) else ""
        _frame(chart, f"Gain by due date{key}", "gain")
        chart.set_legend({"none": True})
        return chart

    def _gantt(self, title: str, rows: range) -> Any:
        # Excel has no Gantt chart, so an invisible bar pushes each visible one to its start.
        chart = self._book.add_chart({"type": "bar", "subtype": "stacked"})
        chart.add_series(self._series(rows, "Order", "Start", fill={"none": True}))
        chart.add_series(self._series(rows, "Order", "Calendar days", fill={"color": BLUE}, gap=60))
        first = (min(self._cells("Start")) - EPOCH_1900).days
        last = (max(self._cells("Finish")) - EPOCH_1900).days
        _set_title(chart, title)
        chart.set_x_axis({"min": first, "max": last + 7, "num_format": DATE_FORMAT})
        chart.set_y_axis({"reverse": True})
        chart.set_legend({"none": True})
        chart.set_size({"width": CHART_WIDTH, "height": 120 + 24 * min(len(rows), 100)})
        return chart


def _frame(chart: Any, title: str, unit: str) -> None:
    """Give a chart over dates its title, axes and size."""
    _set_title(chart, title)
    chart.set_x_axis({"text_axis": True, "num_format": DATE_FORMAT, "label_position": "low"})
    gridlines = {"visible": True, "line": {"color": LIGHT_GREY}}
    chart.set_y_axis({"name": unit, "num_format": "#,##0", "major_gridlines": gridlines})
    chart.set_size({"width": CHART_WIDTH, "height": 320})


def _set_title(chart: Any, title: str) -> None:
    printable = "".join(filter(str.isprintable, title))
    chart.set_title({"name": printable[:200], "name_font": {"size": 12}})
