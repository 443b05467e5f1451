"""Time and memory of reading a plant's workbook, and one table of tasks."""

import csv
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

import arcload
from benchmarks.common import data_folder, measure, plant_named, repeated, table

READ = (
    "import sys, time, arcload, arcload.formats.reading; began = time.perf_counter(); "
    "arcload.read_plant(sys.argv[1]); print(time.perf_counter() - began)"
)
HEADER = ("Order", "#", "Task", "Duration", "Predecessors", "Resource", "Hours", "Due")


def task_rows(plant: arcload.Plant) -> Iterator[tuple[object, ...]]:
    """The plant's arcs as an order book, in which each has its first resource alone."""
    yield HEADER
    for order in plant.projects:
        numbers = {arc.id: number for number, arc in enumerate(order.arcs, 1)}
        for arc in order.arcs:
            links = ", ".join(f"{numbers[e.arc]}{e.type}{e.lag:+}d" for e in arc.predecessors)
            resource, hours = next(iter(arc.hours.items()), ("", ""))
            days = f"{arc.days} days"
            yield order.id, numbers[arc.id], arc.id, days, links, resource, hours, str(order.due)


def files(folder: Path) -> Iterator[tuple[str, Path]]:
    """The large plant, ten times as much, and that as one table."""
    for times in (1, 10):
        plant = arcload.parse_plant(repeated(plant_named("large-1", data_folder()), times))
        arcload.write(plant, folder / "plant.xlsx")
        yield f"large-1 × {times}, workbook", folder / "plant.xlsx"
    rows = list(task_rows(plant))
    with (folder / "tasks.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    yield f"one table of {len(rows) - 1:,} rows, CSV", folder / "tasks.csv"
    with xlsxwriter.Workbook(folder / "tasks.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    yield f"one table of {len(rows) - 1:,} rows, workbook", folder / "tasks.xlsx"


def rows(folder: Path) -> Iterator[tuple[str, str, str, str]]:
    """Each is read in a fresh process, as the command does it."""
    for name, path in files(folder):
        seconds = float(subprocess.check_output([sys.executable, "-c", READ, path]))
        usage = measure(sys.executable, "-m", "arcload_services.cli", "check", path)
        yield name, f"{seconds:.1f}", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        table(("file", "reading, s", "`arcload check`, s", "MB"), rows(Path(scratch)))
