"""Standard output as an 80-column screen."""

import io
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from arcload.presentation.text.advice import WARNINGS_AT_THE_TOP
from arcload_services.cli.terminal import printable

MAX_ROWS = 12


class Screen:
    """Standard output, at most 80 columns wide. Long lists are cut short."""

    def __init__(self) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        self.console = Console(width=min(Console().width, 80), highlight=False)

    def line(self, text: str = "", style: str = "") -> None:
        """Print text, wrapped to the width."""
        self._print(Text(printable(text), style))

    def bullets(self, sentences: Iterable[str], style: str = "") -> None:
        """Print sentences as a list."""
        rows = list(sentences)
        grid = Table.grid(padding=(0, 1))
        grid.add_column(no_wrap=True)
        grid.add_column(overflow="fold")
        for text in rows[:MAX_ROWS]:
            grid.add_row(Text("  -", "dim"), Text(printable(text), style))
        if rows:
            self._print(grid)
        self._note_omitted(rows)

    def heading(self, text: str) -> None:
        """Print a bold line after an empty one."""
        self.line()
        self.line(text, "bold")

    def table(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Print a table, unless it has no rows."""
        if not rows:
            return
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        table.add_column(headers[0], overflow="fold")
        for header in headers[1:]:
            table.add_column(header, justify="right", no_wrap=True)
        for row in rows[:MAX_ROWS]:
            table.add_row(*(Text(printable(cell)) for cell in row))
        self.line()
        self._print(table)
        self._note_omitted(rows)

    def gravest(self, warnings: Sequence[str]) -> None:
        """Print the first few warnings."""
        if warnings:
            self.heading("Warnings")
            self.bullets(warnings[:WARNINGS_AT_THE_TOP], "yellow")
        if others := warnings[WARNINGS_AT_THE_TOP:]:
            self.line(f"  and {len(others):,} more, at the end", "dim")

    def other_warnings(self, warnings: Sequence[str]) -> None:
        """Print the rest of them."""
        if others := warnings[WARNINGS_AT_THE_TOP:]:
            self.heading("More warnings")
            self.bullets(others)

    def _print(self, block: Table | Text) -> None:
        with self.console.capture() as captured:
            self.console.print(block)
        print(*(line.rstrip() for line in captured.get().splitlines()), sep="\n", flush=True)

    def _note_omitted(self, rows: Sequence[object]) -> None:
        if len(rows) > MAX_ROWS:
            self.line(f"  and {len(rows) - MAX_ROWS:,} more: -o FILE writes them all", "dim")
