"""The `arcload` command. Each command imports what it needs late, so that `--help` is quick."""

from typing import Annotated

import typer

from arcload_services.cli import accounts, files, operating, planning, running, studies

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

for command in (
    planning.plan,
    planning.quote,
    planning.why,
    studies.bottlenecks,
    studies.whatif,
    files.check,
    files.init,
    files.convert,
    files.example,
    files.schemas,
    running.up,
    running.serve,
    operating.status,
    operating.dead_letters,
    operating.backup,
    operating.restore,
):
    app.command()(command)
app.add_typer(accounts.app, name="accounts")
app.command(hidden=True)(running.tour)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"arcload {version('arcload')}")
        raise typer.Exit


@app.callback()
def _arcload(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan a plant that builds to order: its schedule, workforce, purchases and due dates.

    To try it: arcload init && arcload plan plant.xlsx
    """


def main() -> None:
    """Run the command line."""
    app(prog_name="arcload")
