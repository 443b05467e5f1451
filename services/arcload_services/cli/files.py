"""The commands that read or write files without planning."""

import json
from pathlib import Path
from typing import Annotated

import typer

import arcload
from arcload.model.faults import refusal
from arcload_services.cli.planning import check_output
from arcload_services.cli.reading import Columns, PlantFile, Settings, read, read_plant
from arcload_services.cli.terminal import exit_on_bad_input, printable, say

Folder = Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to write.")]


def check(
    plant_file: PlantFile,
    proposal_file: Annotated[
        Path | None,
        typer.Argument(metavar="[PROPOSAL]", help="A proposal to check against the plant."),
    ] = None,
    columns: Columns = None,
    settings: Settings = None,
) -> None:
    """List every error in a plant, each with its place."""
    from arcload.model.words import count

    plant = read_plant(plant_file, columns, settings)
    if proposal_file:
        with exit_on_bad_input(proposal_file):
            arcload.read_proposal(proposal_file, plant, notify=say)
    arcs = sum(len(project.arcs) for project in plant.projects)
    sizes = (
        count(len(plant.projects), "order"),
        count(arcs, "task"),
        count(len(plant.shops), "shop"),
    )
    print(printable(f"No errors. {plant.name}: {', '.join(sizes)}."))


def init(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="By default plant.xlsx or proposal.xlsx."),
    ] = None,
    proposal: Annotated[
        bool, typer.Option("--proposal", help="Write a proposal instead of a plant.")
    ] = False,
) -> None:
    """Write a workbook to fill in, with the example in it and a note on each column."""
    from arcload.api.saving import template
    from arcload.formats.files import write_bytes

    name = "proposal.xlsx" if proposal else "plant.xlsx"
    if file is None:
        file = Path(name)
    elif file.is_dir():
        file /= name
    with exit_on_bad_input():
        if file.exists():
            raise refusal(str(file), "already exists; move it, or give another name")
        if proposal or file.suffix.lower() != ".xlsx":
            arcload.write(arcload.example_proposal() if proposal else arcload.example_plant(), file)
        else:
            write_bytes(file, template())
    say(f"Wrote {file}")


def convert(
    source: Annotated[
        Path,
        typer.Argument(metavar="IN", help="A plant, a proposal, a table of tasks or a schedule."),
    ],
    target: Annotated[
        Path,
        typer.Argument(
            metavar="OUT", help="A .json, .xlsx or .zip file, or a folder for CSV files."
        ),
    ],
    into: Annotated[
        Path | None,
        typer.Option(metavar="PLANT", help="Add or update IN's orders in this plant."),
    ] = None,
    columns: Columns = None,
    settings: Settings = None,
) -> None:
    """Convert a file to another format. In a workbook, what an import had to assume is marked."""
    check_output(arcload.Plant, target, source)
    plant = read_plant(into) if into else None
    record = read(
        source, columns, settings, lambda file: file.plant(plant) if plant else file.either()
    )
    with exit_on_bad_input():
        arcload.write(record, target)
    say(f"Wrote {target}")


def example(folder: Folder = Path()) -> None:
    """Write the example plant.json and proposal.json."""
    from arcload.examples.files import FOLDER

    files = {path.name: path.read_bytes() for path in sorted(FOLDER.glob("*.json"))}
    _write_all(folder, files, replace=False)


def schemas(folder: Folder = Path()) -> None:
    """Write the JSON Schemas of the plant, the proposal, the plan and the quote, and the
    AsyncAPI document.
    """
    from arcload.formats.schemas import schemas
    from arcload.messages.asyncapi import asyncapi

    documents = {f"{name}.schema.json": schema for name, schema in schemas().items()}
    documents["asyncapi.json"] = asyncapi()
    texts = {
        name: f"{json.dumps(document, indent=1)}\n".encode() for name, document in documents.items()
    }
    _write_all(folder, texts, replace=True)


def _write_all(folder: Path, files: dict[str, bytes], *, replace: bool) -> None:
    from arcload.formats.files import make_folder, write_bytes

    with exit_on_bad_input():
        for name in files:
            if not replace and (folder / name).exists():
                raise refusal(str(folder / name), "already exists; move it, or name another folder")
        make_folder(folder)
        for name, data in files.items():
            write_bytes(folder / name, data)
            say(f"Wrote {folder / name}")
