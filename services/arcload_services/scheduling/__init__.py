"""The scheduling service."""

from arcload.messages.internal import ProjectsScheduled
from arcload.model.brief import Brief
from arcload.model.stages import Projection, Schedule
from arcload.scheduling import schedule_projects, warm_up
from arcload_services.runtime.logs import log
from arcload_services.runtime.process import runner
from arcload_services.runtime.stage import Stage, Work


class Scheduling(Stage[Schedule]):
    name, needs, makes, tells = "scheduling", Projection, Schedule, ProjectsScheduled

    def prepare(self) -> None:
        warm_up(self.config.method, log.warning)

    def solve(self, work: Work) -> Schedule:
        return schedule_projects(work.problem, work.get(Projection), work.get(Brief))


run = runner(Scheduling)
