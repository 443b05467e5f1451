"""If-Match and If-None-Match, as RFC 9110 has them. An entity tag is a revision."""

import re
from typing import NamedTuple

from arcload.model.fields import Document
from arcload_services.runtime.refusals import RefusalError

TAG = re.compile(r'(?:W/)?"[^"]*"|[^,\s]+')
REVISION = re.compile(r'("?)([1-9][0-9]{0,14})\1')
"""A strong tag. A number without quotes is no tag at all, but has always been taken for one."""


class Conditions(NamedTuple):
    """The tags of each header, over all its lines. None where the request lacks it."""

    match: list[str] | None
    none_match: list[str] | None

    @classmethod
    def read(cls, match: list[str] | None, none_match: list[str] | None) -> "Conditions":
        """From the lines of the two headers."""
        return cls(*(lines and TAG.findall(",".join(lines)) for lines in (match, none_match)))

    def matches(self, revision: int) -> bool:
        """Whether If-Match holds, which no weak tag can make it do. Revision 0 is no plant."""
        return self.match is None or _names(self.match, revision)

    def matches_none(self, revision: int) -> bool:
        """Whether If-None-Match holds, for which a weak tag is as good as a strong one."""
        return not _names([tag.removeprefix("W/") for tag in self.none_match or ()], revision)

    def guard(self, revision: int) -> Document:
        """The attribute that makes an event conditional. The plant service checks it, in order."""
        if self.match is None and "*" in (self.none_match or ()):
            return {"ifrevision": 0}
        if not self.matches(revision):
            # Even a stale one is sent on, since the event may be a repeat of one that was applied.
            if revision and (numbers := _revisions(self.match or [])):
                return {"ifrevision": max(numbers)}
            raise stale(revision, "If-Match")
        if not self.matches_none(revision):
            raise stale(revision, "If-None-Match")
        is_any_revision = self.match == ["*"] and not self.none_match
        return {} if is_any_revision else {"ifrevision": revision}


def stale(revision: int, header: str) -> RefusalError:
    """The refusal of a condition that does not hold."""
    return RefusalError("stale", f'the revision is {revision}, with the tag "{revision}"', header)


def _revisions(tags: list[str]) -> list[int]:
    return [int(found[2]) for tag in tags if (found := REVISION.fullmatch(tag))]


def _names(tags: list[str], revision: int) -> bool:
    return revision > 0 and ("*" in tags or revision in _revisions(tags))
