""".mpp and Primavera files, which MPXJ turns into MS Project XML in a process of its own."""

import subprocess
import sys
import threading
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from arcload.formats.imports.msproject.xml import Node, parse_xml
from arcload.model import limits
from arcload.model.faults import InputError, refusal

MPP = "an MS Project .mpp file"
XER = "a Primavera XER file"
P6_XML = "a Primavera XML file"

NO_JAVA = 11
PROTECTED = 12
OUT_OF_MEMORY = 3
"""The converter's exit statuses. The last is Java's own."""
CONVERTER = Path(__file__).with_name("converter.py")
ONE_AT_A_TIME = threading.Lock()


def converted(data: bytes, kind: str) -> list[Node]:
    """Each project of a file of that kind."""
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise _needs(kind, "install Java, and the extra: pip install 'arcload[mpxj]'")
    with ONE_AT_A_TIME, TemporaryDirectory(prefix="arcload-") as name:
        folder = Path(name)
        (folder / "input").write_bytes(data)
        _run(folder, kind)
        files = sorted(folder.glob("*.xml"))
        if sum(file.stat().st_size for file in files) > limits.UNPACKED_BYTES:
            raise refusal("", f"this is {kind} that is too large; export fewer projects")
        return [parse_xml(file.read_bytes()) for file in files]


def _run(folder: Path, kind: str) -> None:
    # -P keeps this package's own modules from standing in for those of the same names.
    command = [sys.executable, "-P", str(CONVERTER), str(folder), str(limits.CONVERSION_MEGABYTES)]
    try:
        status = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=limits.CONVERSION_SECONDS,
            check=False,
        ).returncode
    except subprocess.TimeoutExpired:
        limit = f"{limits.CONVERSION_SECONDS} seconds"
        raise refusal("", f"this is {kind} that takes more than {limit} to read") from None
    if status == NO_JAVA:
        raise _needs(kind, "install a Java runtime, such as Debian's default-jre-headless")
    if status:
        causes = {
            PROTECTED: "has a password; save it without one",
            OUT_OF_MEMORY: f"needs more than {limits.CONVERSION_MEGABYTES:,} MB to read",
        }
        raise refusal(
            "", f"this is {kind} that {causes.get(status, 'is damaged; export it again')}"
        )


def _needs(kind: str, step: str) -> InputError:
    return refusal("", f"this is {kind}. To read it, {step}. Or save it as MS Project XML")
