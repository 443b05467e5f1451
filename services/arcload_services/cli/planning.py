"""arcload plan and arcload quote."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

import arcload
from arcload.model.faults import refusal
from arcload_services.cli.terminal import UNPLACED, refusing, say, working

PlantFile = Annotated[Path, typer.Argument(metavar="PLANT", help="The plant file.")]
Method = Annotated[Literal["best", "logic-2", "logic-1", "forward"], typer.Option(help="How to schedule.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone, in place of the summary.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write the whole result.")]


def plan(plant_file: PlantFile, method: Method = "best", as_json: AsJson = False, output: Output = None) -> None:
    """Plan a plant. Ends with status 3 if a project could not be placed."""
    _check_output(output, plant_file)
    with refusing(plant_file):
        plant = arcload.read_plant(plant_file)
    with refusing(), working() as progress:
        result = arcload.plan(plant, method=method, progress=progress)
    _deliver(result, as_json, output)
    if result.unplaced:
        raise typer.Exit(UNPLACED)


def quote(
    plant_file: PlantFile,
    proposal_file: Annotated[Path, typer.Argument(metavar="PROPOSAL", help="The possible order.")],
    method: Method = "best",
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Find the due date at which a new order is worth the most to the whole plant."""
    _check_output(output, plant_file, proposal_file)
    with refusing(plant_file):
        plant = arcload.read_plant(plant_file)
    with refusing(proposal_file):
        proposal = arcload.read_proposal(proposal_file, plant)
    with refusing(), working() as progress:
        result = arcload.quote(plant, proposal, method=method, progress=progress)
    _deliver(result, as_json, output)


def _check_output(output: Path | None, *inputs: Path) -> None:
    from arcload.formats.files import check_writable

    if output:
        with refusing():
            check_writable(output)
            if output.resolve() in (path.resolve() for path in inputs):
                raise refusal(str(output), "is an input file; choose another name for the result")


def _deliver(result: "arcload.Plan | arcload.Quote", as_json: bool, output: Path | None) -> None:
    from arcload import formats
    from arcload_services.cli.screens import show

    if output:
        with refusing():
            arcload.write(result, output)
    if as_json:
        sys.stdout.buffer.write(formats.as_json(result))
    else:
        show(result)
    if output:
        say(f"Wrote {output}")
