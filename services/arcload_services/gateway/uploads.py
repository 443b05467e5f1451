"""An uploaded file, as the event that stores or merges it."""

import json
from functools import partial
from typing import NamedTuple

from arcload.changes import types
from arcload.changes.merging import merge_copy
from arcload.changes.old_reports import copied_reports, with_held_progress
from arcload.formats.imports.answers import Answers
from arcload.formats.reading import Opened
from arcload.formats.stamp import Stamp
from arcload.model.fields import Document
from arcload.model.plant import Plant, stored_plant
from arcload.model.words import count
from arcload_services.gateway.mappings import recall
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.revisions import base_of


class Upload(NamedTuple):
    """The event that a file stands for, and what was noticed in reading it."""

    type: str
    data: Document
    notices: list[str]
    opened: Opened

    def result(self, client: ServiceClient, plant: str, now: Document) -> Document:
        """What it would make of the plant."""
        if self.type == types.PLANT_SUBMITTED:
            return self.data
        base = base_of(partial(client.past, plant), self.data["revision"], self.data["digest"])
        return merge_copy(base, self.data["plant"], now)


def with_stamp(client: ServiceClient, plant: str) -> tuple[Plant, Stamp]:
    """The plant as it is now, and the stamp by which a copy of it is merged."""
    file, revision = client.file(plant)
    document = json.loads(file)
    return stored_plant(document), Stamp.of(plant, revision, document)


def read_upload(
    client: ServiceClient,
    plant: str,
    file: bytes,
    *,
    replace: bool,
    title: str = "",
    schedule_replaces: bool = False,
    answers: Answers | None = None,
) -> Upload:
    """Unless it is to `replace` the plant, a download of it is merged, and an import updates it.

    Any other file replaces it. `title` is the file's name, if that is known. Without
    `answers`, those that are remembered for such a table are taken.
    """
    notices: list[str] = []
    opened = Opened(file, notices.append, answers, title or plant)
    if not answers and opened.table and (answers := recall(client, opened.table)) != Answers():
        notices.clear()
        opened = Opened(file, notices.append, answers, title or plant)
    if opened.table and opened.answers != Answers():
        notices.append(
            "The columns were read the way you last chose for a table with these headers."
        )
    stamp: Stamp | None
    can_merge = not replace and client.store.head(plant)
    if can_merge and (opened.table or (opened.is_import and not schedule_replaces)):
        now, stamp = with_stamp(client, plant)
        document, held = opened.plant(now).document(), now.document()
        if copied := copied_reports(held, document["projects"], client.earlier(plant)):
            document = with_held_progress(document, held, copied)
            tasks = count(len(copied), "task")
            notices.append(
                f"The progress of {tasks} is older than what Arcload already has, so it was "
                "ignored."
            )
    else:
        document = opened.plant().document()
        stamp = opened.stamp
    if not (can_merge and stamp and stamp.is_of(plant)):
        return Upload(types.PLANT_SUBMITTED, document, notices, opened)
    copy = {"plant": document, "revision": stamp.revision, "digest": stamp.digest}
    return Upload(types.PLANT_MERGED, copy, notices, opened)
