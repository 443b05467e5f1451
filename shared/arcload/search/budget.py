"""A budget of work, of moves or of seconds, and the threads that spend it."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event
from typing import Literal, TypeVar

from arcload.evaluation.objective import ALTERED
from arcload.model.settings import Settings
from arcload.problem.arrays import Floats
from arcload.search.parameters import Parameters
from arcload.search.rng import Rng, new_rng

T = TypeVar("T")
Unit = Literal["work", "moves", "clock"]

FIRST_TRIES = 100
LONGEST_STEP_SECONDS = 0.1
SHORTEST_STEP_SECONDS = 0.0005
MOST_STEP_MOVES = 100_000
MOST_THREADS = 32
HASTE = 5
"""Once it is hurried, a search spends its budget so many times as fast."""


@dataclass
class Signals:
    """What the threads of one search have in common."""

    stop: Event
    end_of_round: Event = field(default_factory=Event)
    best: tuple[float, ...] = (math.inf,)
    """The best score so far, up to its cost. It is only for showing progress."""
    hurried_at: float = math.inf
    """A search that is stopped while it is hot has nothing. A hurried one still cools."""

    def clock(self) -> float:
        """Seconds, which run faster once the search is hurried."""
        now = time.perf_counter()
        return now + (HASTE - 1) * max(now - self.hurried_at, 0)


class Budget:
    """An amount to spend. *Work* is a clock that only the kernels' own counts advance.

    So with work or with moves, nothing depends on the machine or on another thread.
    """

    def __init__(
        self, amount: float, unit: Unit, signals: Signals, parent: "Budget | None" = None
    ) -> None:
        self.amount = amount
        self.unit = unit
        self.signals = signals
        self.moves = 0
        self.work = 0.0
        self._parent = parent
        self._began = signals.clock()

    @property
    def used(self) -> float:
        """In the budget's unit."""
        if self.unit == "clock":
            return self.signals.clock() - self._began
        return self.work if self.unit == "work" else self.moves

    @property
    def left(self) -> float:
        """Nothing is left once the search or its round has been ended."""
        is_ended = self.signals.stop.is_set() or self.signals.end_of_round.is_set()
        return 0 if is_ended else max(self.amount - self.used, 0)

    def share(self, part: float) -> "Budget":
        """A part of what is left."""
        return Budget(self.left * part, self.unit, self.signals, self)

    def spend(self, moves: int, work: float) -> None:
        """Count moves, and the seconds that they take a usual core."""
        self.charge(moves, work * (HASTE if self.signals.hurried_at < math.inf else 1))

    def charge(self, moves: int, work: float) -> None:
        """Count what has been spent, here and in the budgets that this is a share of."""
        self.moves += moves
        self.work += work
        if self._parent:
            self._parent.charge(moves, work)

    def report(self, score: Floats) -> None:
        """Tell whoever watches of a solution."""
        self.signals.best = min(self.signals.best, tuple(score[:ALTERED].tolist()))

    def end_round(self) -> None:
        """Spare the other threads their work, unless the result must not depend on timing."""
        if self.unit == "clock":
            self.signals.end_of_round.set()

    def steps(self, count: int, moves_each: int = 1) -> Iterator[tuple[float, int]]:
        """About `count` steps, each with its progress from 0 to 1 and the tries to make in it.

        The caller spends what each step takes.
        """
        wanted = min(max(self.amount / count, SHORTEST_STEP_SECONDS), LONGEST_STEP_SECONDS)
        if self.unit == "moves":
            wanted = min(max(self.amount / count, FIRST_TRIES), MOST_STEP_MOVES)
        tries = max(FIRST_TRIES // moves_each, 1)
        while self.left:
            before = self.used
            yield min(before / self.amount, 1), tries
            tries = math.ceil(tries * min(max(wanted / (self.used - before), 0.5), 4))


Task = Callable[[Budget, Rng], T]


class Workers:
    """Runs a search in rounds of tasks, side by side."""

    def __init__(
        self,
        settings: Settings,
        stop: Event,
        report: Callable[[Signals], None] = lambda _: None,
        parameters: Parameters | None = None,
        only_mends: bool = False,
    ) -> None:
        self.only_mends = only_mends
        """The budget is enough to mend the best start, and not to look for another solution."""
        self.parameters = parameters or Parameters()
        # Only the clock uses every core: the others must give the same plan on any machine.
        self.threads = 2
        signals = Signals(stop)
        if settings.moves:
            self.budget = Budget(settings.moves / self.threads, "moves", signals)
        elif settings.time_limit is None:
            self.budget = Budget(settings.effort, "work", signals)
        else:
            self.budget = Budget(settings.time_limit, "clock", signals)
            self.threads = min(max(_cores(), 2), MOST_THREADS)
        self.moves = 0
        """Of all the threads."""
        self._seed = settings.seed
        self._streams = 0
        self._report = report

    @contextmanager
    def limited_to(self, part: float) -> Iterator[None]:
        """For a while, the budget is only a part of what is left."""
        whole = self.budget
        self.budget = whole.share(part)
        try:
            yield
        finally:
            self.budget = whole

    def hurry(self) -> None:
        """Get through the rest of the search quickly. A number of moves is never cut short."""
        signals = self.budget.signals
        signals.hurried_at = min(signals.hurried_at, time.perf_counter())

    def rng(self) -> Rng:
        """Random numbers that no other task gets."""
        self._streams += 1
        return new_rng(self._seed, self._streams)

    def run(self, part: float, tasks: Sequence[Task[T]]) -> list[T]:
        """Spend a part of what is left on tasks. Each thread takes its share of them in turn."""
        signals = self.budget.signals
        jobs = [(task, self.rng()) for task in tasks]
        threads = min(self.threads, len(tasks))
        amount = self.budget.left * part
        budgets = [Budget(amount, self.budget.unit, signals) for _ in range(threads)]

        def work(thread: int) -> list[T]:
            own = jobs[thread::threads]
            budget = budgets[thread]
            return [
                task(budget.share(1 / (len(own) - n)), rng) for n, (task, rng) in enumerate(own)
            ]

        with ThreadPoolExecutor(threads, "search") as pool:
            running = [pool.submit(work, thread) for thread in range(threads)]
            try:
                while wait(running, 0.25).not_done:
                    self._report(signals)
            finally:
                signals.end_of_round.set()
        signals.end_of_round.clear()
        self.budget.charge(max(b.moves for b in budgets), max(b.work for b in budgets))
        self.moves += sum(budget.moves for budget in budgets)
        return [running[n % threads].result()[n // threads] for n in range(len(tasks))]


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
