"""A program: write each project of FOLDER/input as MS Project XML, within MEGABYTES of heap."""

import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import jpype
import mpxj  # noqa: F401, since importing it puts its jars on the class path

from arcload.formats.imports.msproject.mpxj import NO_JAVA, PROTECTED
from arcload.formats.imports.msproject.xml import NAMESPACE


def main(folder: Path, megabytes: str) -> int:
    """Return the exit status."""
    try:
        jpype.startJVM(
            f"-Xmx{megabytes}m", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1"
        )
    except (OSError, ValueError, RuntimeError):
        return NO_JAVA
    try:
        projects = _read(folder / "input")
    except jpype.JException as error:
        if "password" in str(error).lower():
            return PROTECTED
        raise
    for number, project in enumerate(projects):
        _mark_machines(project)
        writer = jpype.JClass("org.mpxj.mspdi.MSPDIWriter")()
        file = folder / f"{number:06}.xml"
        writer.write(project, str(file))
        _annotate(file, project, projects)
    return 0 if projects else 1


def _read(file: Path) -> list[Any]:
    universal = jpype.JClass("org.mpxj.reader.UniversalProjectReader")()
    proxy = universal.getProjectReaderProxy(str(file))
    if proxy is None:
        return []
    if hasattr(reader := proxy.getProjectReader(), "setLinkCrossProjectRelations"):
        reader.setLinkCrossProjectRelations(True)
    if reader.getClass().getSimpleName() == "PrimaveraXERFileReader":
        reader.setCharset(jpype.JClass("java.nio.charset.StandardCharsets").UTF_8)
        return list(reader.readAll(str(file)))
    return list(proxy.readAll())


def _annotate(file: Path, project: Any, projects: list[Any]) -> None:
    """Add what Primavera has and MS Project's format has no place for."""
    properties = project.getProjectProperties()
    if properties.getFileApplication() != "Primavera":
        return
    ElementTree.register_namespace("", NAMESPACE)
    tree = ElementTree.parse(file)
    _set(tree.getroot(), "MustFinishBy", properties.getMustFinishBy())
    _set(tree.getroot(), "ExportFlag", int(properties.getExportFlag()))
    for element in tree.iterfind("{*}Tasks/{*}Task"):
        task = project.getTaskByUniqueID(jpype.JInt(int(element.findtext("{*}UID", "0"))))
        if task is not None:
            _set(element, "ActivityID", task.getActivityID())
            _mark_cross_links(element, task, projects)
    tree.write(file, "UTF-8", xml_declaration=True)


def _mark_cross_links(element: ElementTree.Element, task: Any, projects: list[Any]) -> None:
    """MPXJ writes a link from another project as if it were the project's own."""
    sources = {
        str(source.getUniqueID()): projects.index(source.getParentFile())
        for source in (relation.getPredecessorTask() for relation in task.getPredecessors())
        if source.getParentFile() != task.getParentFile()
    }
    for link in element.iterfind("{*}PredecessorLink"):
        if (uid := link.findtext("{*}PredecessorUID")) in sources:
            _set(link, "CrossProject", 1)
            _set(link, "CrossProjectName", sources[uid])


def _set(parent: ElementTree.Element, tag: str, value: object) -> None:
    for old in parent.findall(f"{{*}}{tag}"):
        parent.remove(old)
    if value is not None:
        ElementTree.SubElement(parent, f"{{{NAMESPACE}}}{tag}").text = str(value)


def _mark_machines(project: Any) -> None:
    """Primavera's non-labor resources have no type in MS Project."""
    for resource in project.getResources():
        if resource.getType() is not None and resource.getType().name() == "NON_LABOR":
            resource.setType(jpype.JClass("org.mpxj.ResourceType").WORK)
            resource.setGroup("equipment")


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2]))
