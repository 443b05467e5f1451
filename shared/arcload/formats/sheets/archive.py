"""Zip files and XML, within limits."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from xml.parsers import expat

from arcload.model import limits
from arcload.model.faults import InputError, refusal

DAMAGED = "the file is cut short or damaged; save or copy it again"
PROTECTED = "the file is protected by a password; save a copy without one"
ENTITIES = "the XML declares a document type or entities, which are not allowed"
ENCRYPTED_FLAG = 0x1


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Turn whatever a damaged zip file raises into one refusal."""
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        OSError,
        LookupError,
        ValueError,
        RuntimeError,
    ):
        raise refusal("", DAMAGED) from None


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open a zip file, unless it is damaged, has a password, or unpacks to too much."""
    with refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    unpacked_bytes = sum(member.file_size for member in members)
    is_too_large = len(members) > limits.ZIP_MEMBERS or unpacked_bytes > limits.UNPACKED_BYTES
    if is_too_large:
        limit = f"{limits.UNPACKED_BYTES // 2**20} MB and {limits.ZIP_MEMBERS:,} parts"
        raise refusal("", f"the file unpacks to more than the limit of {limit}")
    if any(member.flag_bits & ENCRYPTED_FLAG for member in members):
        raise refusal("", PROTECTED)
    return archive


def scan(
    archive: zipfile.ZipFile,
    member: str,
    start: Callable[[str, dict[str, str]], None] | None = None,
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream a part's XML through handlers. Names come with their prefixes."""

    def refuse(*_: object) -> None:
        raise refusal("", ENTITIES)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    try:
        with refusing_damage(), archive.open(member) as part:
            parser.ParseFile(part)
    except expat.ExpatError:
        raise refusal("", DAMAGED) from None


def elements(archive: zipfile.ZipFile, member: str) -> list[tuple[str, dict[str, str]]]:
    """A small part's elements and their attributes, without prefixes."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        unprefixed = {local_name(name): value for name, value in attributes.items()}
        found.append((local_name(tag), unprefixed))

    scan(archive, member, start)
    return found


@lru_cache(maxsize=256)
def local_name(name: str) -> str:
    """An XML name without its prefix."""
    return name.rpartition(":")[2]
