"""The commands that read or write files without planning."""

import json
from pathlib import Path
from typing import Annotated

import typer

import arcload
from arcload.model.faults import refusal
from arcload_services.cli.planning import PlantFile
from arcload_services.cli.terminal import plain, refusing, say

Folder = Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to write.")]


def check(
    plant_file: PlantFile,
    proposal_file: Annotated[Path | None, typer.Argument(metavar="[PROPOSAL]", help="A proposal for it.")] = None,
) -> None:
    """List every error in a plant, each with its place."""
    from arcload.words import count

    with refusing(plant_file):
        plant = arcload.read_plant(plant_file)
    if proposal_file:
        with refusing(proposal_file):
            arcload.read_proposal(proposal_file, plant)
    arcs = sum(len(project.arcs) for project in plant.projects)
    sizes = count(len(plant.projects), "project"), count(arcs, "arc"), count(len(plant.shops), "shop")
    print(plain(f"No errors. {plant.name}: {', '.join(sizes)}."))


def example(folder: Folder = Path()) -> None:
    """Write the example plant.json and proposal.json."""
    from arcload.examples import FOLDER

    _write_all(folder, {path.name: path.read_bytes() for path in sorted(FOLDER.glob("*.json"))}, replace=False)


def schemas(folder: Folder = Path()) -> None:
    """Write the JSON Schemas of the plant, the proposal, the plan and the quote, and the AsyncAPI document."""
    from arcload.formats.schemas import schemas
    from arcload.messages.asyncapi import asyncapi

    documents = {f"{name}.schema.json": schema for name, schema in schemas().items()} | {"asyncapi.json": asyncapi()}
    texts = {name: f"{json.dumps(document, indent=1)}\n".encode() for name, document in documents.items()}
    _write_all(folder, texts, replace=True)


def _write_all(folder: Path, files: dict[str, bytes], *, replace: bool) -> None:
    from arcload.formats.files import make_folder, write_bytes

    with refusing():
        for name in () if replace else files:
            if (folder / name).exists():
                raise refusal(str(folder / name), "already exists; move it, or name another folder")
        make_folder(folder)
        for name, data in files.items():
            write_bytes(folder / name, data)
            say(f"Wrote {folder / name}")
