"""Loading the kernels ahead of a plan, so that no budget runs while they compile."""

import gc
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain
from threading import Event

import numba

from arcload.evaluation.evaluator import Evaluator, Scored, scored
from arcload.evaluation.objective import Instance
from arcload.examples.files import example_plant
from arcload.model.request import ScheduleRequest
from arcload.model.settings import Method, Progress, Settings
from arcload.pipeline.scheduling import schedule_projects
from arcload.pipeline.staffing import allocate_labor
from arcload.problem import kernel
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution
from arcload.problem.timing import schedule_early
from arcload.projection import project_capacity
from arcload.results.plan import analyze
from arcload.risk.replay import replay
from arcload.search.annealing.annealer import Annealer
from arcload.search.annealing.headcounts import staff
from arcload.search.bounds import branch, enumerate_all, lower_bound
from arcload.search.budget import Workers
from arcload.search.genetic.evolution import evolution
from arcload.search.genetic.population import breed
from arcload.search.strategy import averaged

COMPILING = "Compiling the planner, on the first run only"
KERNELS = 26

Part = Callable[[], None]
"""Calls some kernels once, on the example."""


def warm_up(method: Method, progress: Progress, with_tiny_plants: bool = True) -> None:
    """Compile and load the kernels that a method needs. Only tiny plants need the last of them."""
    if numba.config.DISABLE_JIT:
        return
    searching: list[Part] = [_anneal, _breed] if method == "best" else []
    enumerating: list[Part] = [_enumerate] if searching and with_tiny_plants else []
    _compile([[_plan, *enumerating], searching], progress)
    for part in (*searching, *enumerating):
        part()


def _compile(by_core: Sequence[Sequence[Part]], progress: Progress) -> None:
    """Fill the cache from other processes, since a compiler keeps hundreds of megabytes."""
    missing = [
        [part for part in own if not kernel.is_compiled(LAST_KERNELS[part])] for own in by_core
    ]
    processes: list[subprocess.Popen[bytes]] = []
    try:
        with suppress(OSError):
            processes += (_start(own) for own in missing if own)
        for process in processes:
            while process.poll() is None:
                done = min(kernel.compiled_so_far(), KERNELS - 1)  # One is still being compiled.
                progress(f"{COMPILING}: {done} of {KERNELS} parts")
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.25)
    finally:
        for process in processes:
            process.kill()
    for part in chain(*missing):
        if not kernel.is_compiled(LAST_KERNELS[part]):  # They failed, or could not write the cache.
            progress(COMPILING)
            part()


def _start(parts: Sequence[Part]) -> subprocess.Popen[bytes]:
    command = [sys.executable or "python3", "-P", "-m", __name__, *(p.__name__ for p in parts)]
    quiet = subprocess.DEVNULL
    return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)


def _plan() -> None:
    problem = Problem(example_plant())
    projection = project_capacity(problem)
    request = ScheduleRequest(settings=Settings(method="logic-2"))
    schedule = schedule_projects(problem, projection, request)
    analyze(problem, projection, schedule, allocate_labor(problem, schedule))


@cache
def _example() -> tuple[Problem, Instance, Scored]:
    problem = Problem(example_plant())
    instance = Evaluator(problem).instance
    early = Solution.empty(problem.network)
    schedule_early(problem.network, early)
    return problem, instance, scored(instance, early)


@cache
def _anneal() -> None:
    problem, instance, start = _example()
    by_period = averaged(problem, instance, 1)
    workers = Workers(Settings(moves=400), Event())
    rough = scored(by_period, start.solution)
    terms = workers.rng(), workers.parameters
    workers.run(1, [Annealer(problem, by_period, rough, *terms).sketched_task(rough)])
    Annealer(problem, instance, start, *terms)


@cache
def _breed() -> None:
    _, instance, start = _example()
    workers = Workers(Settings(moves=10), Event())
    workers.run(1, [evolution(instance, start, lower_bound(instance), workers.parameters)])


@cache
def _enumerate() -> None:
    _, instance, start = _example()
    workers = Workers(Settings(moves=10), Event())
    enumerate_all(instance, start, workers.parameters, workers.budget)


LAST_KERNELS: dict[Part, Callable[..., object]] = {
    _plan: replay,
    _anneal: staff,
    _breed: breed,
    _enumerate: branch,
}
"""For each part, the kernel that it compiles last."""

if __name__ == "__main__":
    gc.disable()  # The compiler makes millions of objects, and the process soon ends.
    for name in sys.argv[1:]:
        globals()[name]()
