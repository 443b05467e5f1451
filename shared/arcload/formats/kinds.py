"""The kind of a file, by its first bytes."""

import codecs
import re

from arcload.formats.imports.msproject.mpxj import MPP, XER

JSON = "JSON"
XML = "XML"
XLS = "an .xls workbook"
ZIP = "a zip"
TEXT = "a table as text"
SCHEDULES = (XML, MPP, XER)

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
ZIP_SIGNATURE = b"PK\x03\x04"
OTHER_ZIP_SIGNATURES = (b"PK\x05\x06", b"PK\x07\x08")
TWO_COLUMNS = re.compile(rb"[,;\t|].*[\r\n]")
BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")


def kind_of(data: bytes) -> str:
    """What is nothing else is taken for JSON, whose reader then says what is wrong with it."""
    if data.startswith(OLE_SIGNATURE):
        names = ("Workbook", "EncryptedPackage")
        is_workbook = any(name.encode("utf-16-le") in data for name in names)
        return MPP if b"MSProject" in data and not is_workbook else XLS
    if data.startswith((ZIP_SIGNATURE, *OTHER_ZIP_SIGNATURES)):
        return ZIP
    head = data[:65_536].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if re.match(rb"<(?:[?!]|[^\s<>,;]+(?:[\s>]|$))", head):
        return XML
    if head.startswith(b"ERMHDR"):
        return XER
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    is_text = is_wide or not BINARY.search(head)
    is_json = head.startswith((b"{", b"[", b"/")) or re.match(rb'"[^"]*"\s*:', head)
    return TEXT if is_text and not is_json and TWO_COLUMNS.search(head) else JSON
