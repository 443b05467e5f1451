"""Print the tasks of MS Project files as MPXJ reads them, and as its scheduler then dates them."""

import json
import sys

import jpype
import mpxj  # noqa: F401

jpype.startJVM()


def amount(duration):
    return float(duration.getDuration()) if duration else 0


def hours(task, work):
    unit = jpype.JClass("org.mpxj.TimeUnit").HOURS
    return amount(work and work.convertUnits(unit, task.getParentFile().getProjectProperties()))


def tasks(path):
    project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(path)
    leaves = [task for task in project.getTasks() if not task.getSummary()]
    found = [
        {
            "name": str(task.getName()),
            "finish": str(task.getFinish())[:10],
            "figures": [
                *map(amount, (task.getActualDuration(), task.getRemainingDuration())),
                hours(task, task.getActualWork()),
                hours(task, task.getRemainingWork()),
                float(task.getCost() or 0),
            ],
        }
        for task in leaves
    ]
    start = project.getProjectProperties().getStartDate()
    jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")().schedule(project, start)
    return [
        row | {"scheduled": str(task.getFinish())[:10]}
        for row, task in zip(found, leaves, strict=True)
    ]


print(json.dumps([tasks(path) for path in sys.argv[1:]]))
