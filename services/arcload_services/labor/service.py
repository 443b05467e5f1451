"""The labor allocation service."""

from arcload.messages.internal import LaborAllocated
from arcload.model.stages import Allocation, Schedule
from arcload.pipeline.staffing import allocate_labor
from arcload_services.runtime.process import runner
from arcload_services.runtime.stage import JobData, Stage


class Labor(Stage[Allocation]):
    """The third stage of the chain."""

    name = "labor"
    input_model = Schedule
    result_model = Allocation
    announcement = LaborAllocated

    def solve(self, job_data: JobData) -> Allocation:
        """Allocate people to the schedule."""
        return allocate_labor(job_data.problem, job_data.get(Schedule))


run = runner(Labor)
