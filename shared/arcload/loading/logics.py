"""The paper's loading logics. Each loads some projects beside those of a solution."""

from collections.abc import Callable, Iterator
from functools import partial

from arcload.evaluation.evaluator import Evaluator
from arcload.loading.loader import Loader
from arcload.model.settings import Method
from arcload.problem.arrays import Floats
from arcload.problem.problem import Problem
from arcload.problem.solution import Solution


def forward(evaluator: Evaluator, projected: Floats, projects: list[int], base: Solution) -> Loader:
    """Load the projects in order of priority, each arc at its earliest fit."""
    problem = evaluator.problem
    loader = _load_all(problem, projected, projects, base)
    placed = problem.placed(loader.solution)
    if placed[projects].all():
        return loader
    # The projection is only a wish, and no project is dropped for a wish.
    on_full = _load_all(problem, problem.capacity.hours, projects, base)
    return on_full if problem.placed(on_full.solution).tolist() > placed.tolist() else loader


def logic_1(evaluator: Evaluator, projected: Floats, projects: list[int], base: Solution) -> Loader:
    """Load forward, adjust every early project, and force every late one."""
    loader = forward(evaluator, projected, projects, base)
    for _, step in _steps(loader, projected, projects):
        step()
    return loader


def logic_2(evaluator: Evaluator, projected: Floats, projects: list[int], base: Solution) -> Loader:
    """The steps of logic I, each kept only if the schedule then ranks better."""
    loader = forward(evaluator, projected, projects, base)
    best = evaluator.rank(loader.solution, loader.loading.load)
    for project, step in _steps(loader, projected, projects):
        before = loader.solution.copy()
        step()
        if not before.differs_from(loader.solution).any():
            continue
        rank = evaluator.rank(loader.solution, loader.loading.load)
        if rank.beats(best):
            best = rank
        else:
            loader.restore(project, before)
    return loader


def _load_all(problem: Problem, hours: Floats, projects: list[int], base: Solution) -> Loader:
    loader = Loader(problem, base)
    loader.load_urgent(projects)
    for project in projects:
        loader.forward(project, hours)
    return loader


def _steps(
    loader: Loader, projected: Floats, projects: list[int]
) -> Iterator[tuple[int, Callable[[], None]]]:
    is_placed = loader.problem.placed(loader.solution)
    placed = [project for project in projects if is_placed[project]]
    due_ends = loader.problem.due_ends
    for project in placed:
        if loader.end(project) < due_ends[project]:
            yield project, partial(loader.adjust_early, project, projected)
    for project in placed:
        if loader.end(project) > due_ends[project]:
            yield project, partial(loader.force, project)


LOGICS = {"forward": forward, "logic-1": logic_1, "logic-2": logic_2, "best": logic_2}


def load_by(
    method: Method, evaluator: Evaluator, projected: Floats, projects: list[int]
) -> Solution:
    """A method's solution. Expected work gets the room that the booked projects leave."""
    solution = Solution.empty(evaluator.problem.network)
    for group in evaluator.problem.booked_first(projects):
        solution = LOGICS[method](evaluator, projected, group, solution).solution
    return solution
