"""The scheduling service."""

from contextlib import suppress
from functools import partial
from threading import Event

from redis import RedisError

from arcload.messages.internal import ProjectsScheduled
from arcload.model.request import ScheduleRequest
from arcload.model.settings import silent
from arcload.model.stages import Projection, Schedule
from arcload.pipeline.compiling import COMPILING, warm_up
from arcload.pipeline.scheduling import schedule_projects
from arcload_services.runtime.config import Config
from arcload_services.runtime.keys import WAITING
from arcload_services.runtime.logs import log
from arcload_services.runtime.process import runner
from arcload_services.runtime.records import Job
from arcload_services.runtime.stage import JobData, Stage
from arcload_services.runtime.store import Store


class Scheduling(Stage[Schedule]):
    """The second stage of the chain."""

    name = "scheduling"
    input_model = Projection
    result_model = Schedule
    announcement = ProjectsScheduled

    def __init__(self, store: Store, config: Config) -> None:
        super().__init__(store, config)
        self._has_all_kernels = Event()

    def prepare(self) -> None:
        """Compile and load the kernels that a first plan is likely to need."""
        warm_up(self.config.method, self._note, with_tiny_plants=False)
        self.note = None

    def background_step(self) -> None:
        """Compile the others, once."""
        if not self._has_all_kernels.is_set():
            try:
                warm_up(self.config.method, silent)
            finally:
                self._has_all_kernels.set()
        super().background_step()

    def solve(self, job_data: JobData) -> Schedule:
        """Schedule the projects within the projected capacity."""
        request = job_data.get(ScheduleRequest)
        if request.is_trial or request.settings.time_limit:
            self._has_all_kernels.wait()
        return schedule_projects(
            job_data.problem,
            job_data.get(Projection),
            request,
            has_news=partial(self._has_news, job_data.job),
        )

    def _note(self, step: str) -> None:
        if not self.note:
            log.info(COMPILING)
        self.note = step

    def _has_news(self, job: Job) -> bool:
        """Whether a change is waiting for this live plan to be finished."""
        with suppress(RedisError):
            return not job.study and self.store.redis.zscore(WAITING, job.plant) is not None
        return False


run = runner(Scheduling)
