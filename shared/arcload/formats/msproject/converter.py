"""A program: write each project of FOLDER/input as MS Project XML, within MEGABYTES of heap."""

import sys
from pathlib import Path
from typing import Any

import jpype
import mpxj  # noqa: F401, since importing it puts its jars on the class path

from arcload.formats.msproject.mpxj import NO_JAVA, PROTECTED


def main(folder: Path, megabytes: str) -> int:
    """Return the exit status."""
    try:
        jpype.startJVM(
            f"-Xmx{megabytes}m", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1"
        )
    except (OSError, ValueError, RuntimeError):
        return NO_JAVA
    reader = jpype.JClass("org.mpxj.reader.UniversalProjectReader")()
    try:
        projects = reader.readAll(str(folder / "input"))
    except jpype.JException as error:
        if "password" in str(error).lower():
            return PROTECTED
        raise
    for number, project in enumerate(projects):
        _mark_machines(project)
        writer = jpype.JClass("org.mpxj.mspdi.MSPDIWriter")()
        writer.write(project, str(folder / f"{number:06}.xml"))
    return 0 if len(projects) else 1


def _mark_machines(project: Any) -> None:
    """Primavera's non-labor resources have no type in MS Project."""
    for resource in project.getResources():
        if resource.getType() is not None and resource.getType().name() == "NON_LABOR":
            resource.setType(jpype.JClass("org.mpxj.ResourceType").WORK)
            resource.setGroup("equipment")


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2]))
