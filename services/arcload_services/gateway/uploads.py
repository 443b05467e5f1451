"""An uploaded file, as the event that stores or merges it."""

from typing import NamedTuple

from arcload.formats.loading import Opened
from arcload.messages import types
from arcload.model.fields import Document
from arcload_services.runtime.client import ServiceClient


class Upload(NamedTuple):
    """The event that a file stands for, and what was noticed in reading it."""

    type: str
    data: Document
    notices: list[str]


def read_upload(client: ServiceClient, plant: str, file: bytes, *, replace: bool) -> Upload:
    """A download of this plant is merged, unless it is to replace it. Any other file replaces."""
    notices: list[str] = []
    opened = Opened(file, notices.append)
    document = opened.plant().document()
    stamp = opened.stamp
    if replace or not (stamp and stamp.is_of(plant) and client.store.head(plant)):
        return Upload(types.PLANT_SUBMITTED, document, notices)
    copy = {"plant": document, "revision": stamp.revision, "digest": stamp.digest}
    return Upload(types.PLANT_MERGED, copy, notices)
