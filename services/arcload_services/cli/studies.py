"""The commands that ask what would help, and what a change would do."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import arcload
from arcload.model.faults import refusal
from arcload_services.cli.planning import AsJson, Effort, Moves, Seed, TimeLimit
from arcload_services.cli.reading import PlantFile, read_plant
from arcload_services.cli.terminal import exit_on_bad_input, interruptible, progress_display

if TYPE_CHECKING:
    from arcload.model.settings import Settings
    from arcload.studies.trials import Result, Study

Cost = Annotated[
    float, typer.Option(min=0, metavar="AMOUNT", help="What it costs to buy, to see the payback.")
]


def bottlenecks(
    plant_file: PlantFile,
    cost: Cost = 0,
    effort: Effort = 30,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    moves: Moves = None,
    as_json: AsJson = False,
) -> None:
    """Say what would help most: try the limits that bind hardest, and rank them by gain."""
    from arcload.studies.bottlenecks import find_bottlenecks
    from arcload_services.cli.screen import Screen
    from arcload_services.cli.study_screens import show_bottlenecks

    plant = read_plant(plant_file)
    found = _conduct(find_bottlenecks(plant, _settings(effort, time_limit, seed, moves)))
    if as_json:
        sys.stdout.buffer.write(found.model_dump_json().encode() + b"\n")
    else:
        show_bottlenecks(Screen(), found, cost)


def whatif(
    plant_file: PlantFile,
    changes_file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[CHANGES]", help="JSON with `changes`, each an event's type and data."
        ),
    ] = None,
    capacity: Annotated[
        tuple[str, str, float] | None,
        typer.Option(metavar="SHOP RESOURCE LEVEL", help="Other stations, or machine hours a day."),
    ] = None,
    sure: Annotated[bool, typer.Option("--sure", help="Make every due date 80% sure.")] = False,
    cost: Cost = 0,
    effort: Effort = 10,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    moves: Moves = None,
    as_json: AsJson = False,
) -> None:
    """Plan the plant with a change and without it, and compare the two."""
    from arcload.messages.inbox import WhatIf
    from arcload.model.parsing import parse
    from arcload.studies.whatif import compare
    from arcload_services.cli.screen import Screen
    from arcload_services.cli.study_screens import show_whatif

    plant = read_plant(plant_file)
    with exit_on_bad_input(changes_file):
        question = parse(WhatIf, _question(plant, changes_file, capacity, sure))
        changed = question.applied_to(plant.document())
    settings = _settings(effort, time_limit, seed, moves)
    other = arcload.parse_plant(changed.plant)
    comparison = _conduct(compare(plant, other, settings, cost=cost or question.cost))
    if as_json:
        sys.stdout.buffer.write(comparison.model_dump_json().encode() + b"\n")
    else:
        show_whatif(Screen(), comparison, changed.summary)


def _question(
    plant: "arcload.Plant", file: Path | None, capacity: tuple[str, str, float] | None, sure: bool
) -> Any:
    from arcload.changes.settings import sure_policy
    from arcload.changes.types import POLICY_CHANGED, SHOP_CHANGED
    from arcload.formats.files import read_bytes
    from arcload.formats.jsontext import load_json
    from arcload.model.faults import unknown

    if [bool(file), bool(capacity), sure].count(True) != 1:
        raise refusal("", "give either a file of changes or --capacity or --sure")
    if file:
        return load_json(read_bytes(file))
    if not capacity:
        return {"changes": [{"type": POLICY_CHANGED, "data": sure_policy(plant.document())}]}
    name, resource, level = capacity
    shops = {shop.id: shop for shop in plant.shops}
    if name not in shops:
        raise refusal("--capacity", unknown("shop", name, shops))
    for field, levels in (("stations", shops[name].stations), ("equipment", shops[name].equipment)):
        if resource in levels:
            data = {"id": name, field: levels | {resource: level}}
            return {"changes": [{"type": SHOP_CHANGED, "data": data}]}
    known = shops[name].stations | shops[name].equipment
    raise refusal("--capacity", unknown("resource", resource, known))


def _settings(effort: float, time_limit: float | None, seed: int, moves: int | None) -> "Settings":
    from arcload.api.planning import settings_of

    with exit_on_bad_input():
        return settings_of("best", effort, time_limit, seed, moves)


def _conduct(study: "Study[Result]") -> "Result":
    from arcload.api.planning import conduct

    with exit_on_bad_input(), progress_display() as progress, interruptible() as stop:
        return conduct(study, progress, stop)
