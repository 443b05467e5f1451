"""The commands that plan, quote and explain, without the services."""

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import arcload
from arcload.model.faults import refusal
from arcload_services.cli.reading import Columns, PlantFile, Settings, read_plant
from arcload_services.cli.terminal import (
    UNPLACED,
    exit_on_bad_input,
    interruptible,
    printable,
    progress_display,
    say,
)

Method = Annotated[
    Literal["best", "logic-2", "logic-1", "forward"], typer.Option(help="How to schedule.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON, instead of the summary.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help=(
            "Also write the full result to a .json, .xlsx, .csv or .zip file. A plan can also be "
            ".xml or .html."
        ),
    ),
]
Effort = Annotated[
    float,
    typer.Option(
        metavar="S",
        help=(
            "How much to search, roughly in seconds on two cores. The same effort always gives "
            "the same plan."
        ),
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S",
        help="Search for this many seconds, instead of a fixed effort. Two runs may differ.",
    ),
]
Seed = Annotated[
    int, typer.Option(metavar="N", help="The random seed. A different one gives a different plan.")
]
Moves = Annotated[
    int | None,
    typer.Option(metavar="N", help="Search for this many moves, instead of an effort or a time."),
]
Previous = Annotated[
    Path | None,
    typer.Option(
        "--from",
        metavar="PLAN",
        help="Start from this JSON plan, and move as few tasks as possible.",
    ),
]


def plan(
    plant_file: PlantFile,
    method: Method = "best",
    effort: Effort = 10,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    moves: Moves = None,
    previous_file: Previous = None,
    as_json: AsJson = False,
    output: Output = None,
    columns: Columns = None,
    settings: Settings = None,
) -> None:
    """Plan a plant. Ctrl-C ends the search with the best plan so far.

    Ends with status 3 if an order could not be placed.
    """
    check_output(arcload.Plan, output, plant_file)
    plant = read_plant(plant_file, columns, settings)
    options = _options(method, effort, time_limit, seed, moves, previous_file)
    with exit_on_bad_input(), progress_display() as progress, interruptible() as stop:
        result = arcload.plan(plant, progress=progress, stop=stop, **options)
    _deliver(result, as_json, output)
    if result.unplaced:
        raise typer.Exit(UNPLACED)


def quote(
    plant_file: PlantFile,
    proposal_file: Annotated[Path, typer.Argument(metavar="PROPOSAL", help="The possible order.")],
    method: Method = "best",
    effort: Effort = 10,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    moves: Moves = None,
    previous_file: Previous = None,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Find the due date at which a new order is worth the most to the whole plant."""
    check_output(arcload.Quote, output, plant_file, proposal_file)
    plant = read_plant(plant_file)
    with exit_on_bad_input(proposal_file):
        proposal = arcload.read_proposal(proposal_file, plant, notify=say)
    options = _options(method, effort, time_limit, seed, moves, previous_file)
    with exit_on_bad_input(), progress_display() as progress, interruptible() as stop:
        result = arcload.quote(plant, proposal, progress=progress, stop=stop, **options)
    _deliver(result, as_json, output)


def _options(
    method: str,
    effort: float,
    time_limit: float | None,
    seed: int,
    moves: int | None,
    previous: Path | None,
) -> dict[str, Any]:
    with exit_on_bad_input(previous):
        last_plan = arcload.read_plan(previous) if previous else None
    return {
        "method": method,
        "effort": effort,
        "time_limit": time_limit,
        "seed": seed,
        "moves": moves,
        "previous": last_plan,
    }


def check_output(kind: type, output: Path | None, *inputs: Path) -> None:
    """Refuse an output file that cannot be written or is an input, before any long work."""
    from arcload.api.saving import writer_for
    from arcload.formats.files import check_writable

    if output:
        with exit_on_bad_input():
            check_writable(output)
            writer_for(kind, output)
            if output.resolve() in (path.resolve() for path in inputs):
                raise refusal(str(output), "is an input file; choose another name for the result")


def _deliver(result: "arcload.Plan | arcload.Quote", as_json: bool, output: Path | None) -> None:
    from arcload.api import saving
    from arcload_services.cli.screens import show

    if output:
        with exit_on_bad_input():
            arcload.write(result, output)
    if as_json:
        sys.stdout.buffer.write(saving.as_json(result))
    else:
        show(result)
    if output:
        say(f"Wrote {output}")


def why(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan written as JSON.")],
    project: Annotated[str, typer.Argument(metavar="ORDER")],
    arc: Annotated[str | None, typer.Argument(metavar="[TASK]")] = None,
) -> None:
    """Say why an order is late, or why a task starts later than it could."""
    with exit_on_bad_input(plan_file):
        made = arcload.read_plan(plan_file)
    with exit_on_bad_input():
        sentences = [reason.text for reason in arcload.explain(made, project, arc)]
    for state, rows in (("unplaced", made.unplaced), ("not planned", made.on_hold)):
        sentences += [f"It is {state}: {row.reason}." for row in rows if row.project == project]
    if not sentences:
        sentences = ["Nothing holds it back." if arc else "It is not late."]
    for sentence in sentences:
        print(printable(sentence))
