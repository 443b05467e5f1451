"""The services as one user may see and use them."""

import json
from functools import lru_cache

from arcload.model.fields import Document
from arcload.presentation.text.redaction import redacted
from arcload_services.gateway.access.rules import check_event
from arcload_services.runtime.accounts import Account
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.deletions import Deletion, undoable
from arcload_services.runtime.records import Head, Receipt
from arcload_services.runtime.store import Store, compact_json


class UserClient(ServiceClient):
    """It sends under the user's name, and gives a viewer no money for any page to show."""

    def __init__(self, store: Store, user: Account) -> None:
        super().__init__(store, user.name)
        self.user = user

    def sees_money(self, plant: str) -> bool:
        """Whether the user may see a plant's wages and prices."""
        return self.user.has("reader", plant)

    def check(self, events: list[Document]) -> None:
        """Refuse all of some events if the user may not send one of them."""
        for event in events:
            check_event(self.user, event["type"], str(event["subject"]))

    def send_all(self, events: list[Document]) -> list[Receipt]:
        """Send events, if the user may."""
        self.check(events)
        return super().send_all(events)

    def heads(self) -> dict[str, Head]:
        """Those of the plants in which the user has a role."""
        return {plant: head for plant, head in super().heads().items() if self.user.role_in(plant)}

    def deletions(self) -> list[Deletion]:
        """Those that can be undone, of the plants whose history the user may read."""
        return [each for each in undoable(self.store) if self.sees_money(each.plant)]

    def file(self, plant: str) -> tuple[bytes, int]:
        """The plant's JSON and its revision."""
        return self._as_allowed(plant, *super().file(plant))

    def plan(
        self,
        plant: str,
        revision: int | None = None,
        *,
        exact: bool = False,
        or_later: bool = False,
    ) -> tuple[bytes, int]:
        """A plan's JSON and its revision."""
        found = super().plan(plant, revision, exact=exact, or_later=or_later)
        return self._as_allowed(plant, *found)

    def _as_allowed(self, plant: str, text: bytes, revision: int) -> tuple[bytes, int]:
        return text if self.sees_money(plant) else _with_zeros(text), revision


@lru_cache(maxsize=2)
def _with_zeros(text: bytes) -> bytes:
    return compact_json(redacted(json.loads(text), as_zeros=True))
