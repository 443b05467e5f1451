"""What each part of the search earns: the merit that is lost when it is switched off."""

import argparse
from collections.abc import Iterator
from operator import sub
from pathlib import Path
from statistics import fmean, stdev
from typing import Any
from unittest.mock import patch

import arcload
from arcload.evaluation.evaluator import Evaluator
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Settings
from arcload.pipeline.scheduling import schedule_projects
from arcload.problem.problem import Problem
from arcload.projection import project_capacity
from arcload.search.parameters import Parameters
from benchmarks.common import BY_DAY, Row, table
from harness.generate import Document, fabrication_plant, machine_plant, with_leave

SEEDS = range(3)
SWITCHES: dict[str, dict[str, Any]] = {
    "the race": {"race_share": 0.0},
    "drafts by period": {"draft_share": 0.0},
    "the sketch": {"sketch_share": 0.0},
    "refining": {"refining_share": 0.0},
    "hot runs for few projects": {"few_projects": 0},
    "other lengths": {"resize": 0.0, "resize_by_day": 0.0},
    "other ways": {"reroute": 0.0},
    "shrinking when pushed": {"shrink": 0.0},
    "trading places": {"trade": 0.0},
    "shrinking and trading": {"shrink": 0.0, "trade": 0.0},
    "hiring and laying off": {"restaff": 0.0},
}


class Case:
    """A plant, ready to be searched many times."""

    def __init__(self, plant: arcload.Plant, effort: float) -> None:
        self._problem = Problem(plant)
        self._projection = project_capacity(self._problem)
        self._effort = effort
        self._income = sum(project.income for project in plant.projects)

    def merits(self, switch: dict[str, Any]) -> list[float]:
        """For each seed, as a share of the income."""
        with patch("arcload.search.budget.Parameters", lambda: Parameters(**switch)):
            return [self._merit(seed) / self._income for seed in SEEDS]

    def _merit(self, seed: int) -> float:
        problem = self._problem
        request = ScheduleRequest(settings=Settings(effort=self._effort, seed=seed), is_trial=True)
        schedule = schedule_projects(problem, self._projection, request)
        return Evaluator(problem).rank(problem.solution(schedule)).merit


def plants(paths: list[Path]) -> Iterator[arcload.Plant]:
    """The given plants, or else nine generated ones: by period, by day, with leave, on machines."""
    yield from map(arcload.read_plant, paths)
    for seed in range(0 if paths else 8):
        plant = fabrication_plant(3 + seed, 30, seed)
        plant = plant | BY_DAY if seed % 3 else plant
        yield arcload.parse_plant(with_leave(plant, seed) if seed % 3 == 2 else plant)
    if not paths:
        yield arcload.parse_plant(_with_prices(machine_plant(120)))


def _with_prices(plant: Document) -> Document:
    """Once its payments are discounted, a plant without people needs both methods."""
    (order,) = plant["projects"]
    arcs = [arc | {"cost": 3_000} for arc in order["arcs"]]
    order = order | {"income": 1_000_000, "late_penalty_per_day": 2_000, "arcs": arcs}
    discount = {"incoming": 0.1, "outgoing": 0.1}
    return plant | {"format": "arcload.plant/2", "discount": discount, "projects": [order]}


def losses(cases: list[Case], switches: list[str]) -> Iterator[Row]:
    """The mean over all runs with its standard error, and each plant's own mean."""
    usual = [case.merits({}) for case in cases]
    for name in switches:
        without = (case.merits(SWITCHES[name]) for case in cases)
        by_plant = [list(map(sub, *pair)) for pair in zip(usual, without, strict=True)]
        lost = [each for own in by_plant for each in own]
        error = stdev(lost) / len(lost) ** 0.5
        means = " ".join(f"{100 * fmean(own):+.2f}" for own in by_plant)
        yield name, f"{fmean(lost):+.2%}", f"{error:.2%}", means


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", type=Path, nargs="*")
    parser.add_argument("--effort", type=float, default=2)
    parser.add_argument("--parts", nargs="+", choices=SWITCHES, default=list(SWITCHES))
    asked = parser.parse_args()
    arcload.plan(arcload.example_plant(), moves=1)
    ready = [Case(plant, asked.effort) for plant in plants(asked.plants)]
    table(("part", "earns, of income", "standard error", "by plant, %"), losses(ready, asked.parts))
