"""The scheduling service."""

import subprocess
import sys
from contextlib import suppress
from functools import partial

from redis import RedisError

from arcload.messages.internal import ProjectsScheduled
from arcload.model.request import ScheduleRequest
from arcload.model.stages import Projection, Schedule
from arcload.planning.compiling import COMPILING, must_compile, warm_up
from arcload.planning.scheduling import schedule_projects
from arcload_services.runtime.keys import WAITING
from arcload_services.runtime.logs import log
from arcload_services.runtime.process import runner
from arcload_services.runtime.records import Job
from arcload_services.runtime.stage import JobData, Stage


class Scheduling(Stage[Schedule]):
    """The second stage of the chain."""

    name = "scheduling"
    input_model = Projection
    result_model = Schedule
    announcement = ProjectsScheduled

    def prepare(self) -> None:
        """Compile and load the kernels, so that the first plan does not wait for them."""
        method = self.config.method
        if must_compile(method):
            log.warning(COMPILING)
            # The compiler keeps hundreds of megabytes, so it gets a process of its own.
            code = f"from arcload.planning.compiling import warm_up; warm_up({method!r}, str)"
            subprocess.run([sys.executable, "-P", "-c", code], check=False)
        warm_up(method, log.warning)

    def solve(self, job_data: JobData) -> Schedule:
        """Schedule the projects within the projected capacity."""
        return schedule_projects(
            job_data.problem,
            job_data.get(Projection),
            job_data.get(ScheduleRequest),
            has_news=partial(self._has_news, job_data.job),
        )

    def _has_news(self, job: Job) -> bool:
        """Whether a change is waiting for this live plan to be finished."""
        with suppress(RedisError):
            return not job.study and self.store.redis.zscore(WAITING, job.plant) is not None
        return False


run = runner(Scheduling)
