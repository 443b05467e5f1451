"""An uploaded file, as the event that stores or merges it."""

from functools import partial
from typing import NamedTuple

from arcload.changes import types
from arcload.changes.merging import merge_copy
from arcload.formats.loading import Opened
from arcload.model.fields import Document
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.revisions import base_of


class Upload(NamedTuple):
    """The event that a file stands for, and what was noticed in reading it."""

    type: str
    data: Document
    notices: list[str]

    def result(self, client: ServiceClient, plant: str, now: Document) -> Document:
        """What it would make of the plant."""
        if self.type == types.PLANT_SUBMITTED:
            return self.data
        base = base_of(partial(client.past, plant), self.data["revision"], self.data["digest"])
        return merge_copy(base, self.data["plant"], now)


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
