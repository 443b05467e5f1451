"""The server's keys. Users' ids are percent-encoded, so no id can reach another's keys."""

from dataclasses import dataclass
from urllib.parse import quote

FORMAT = "arcload:format"
RELEASE = "arcload:release"
"""The newest release that has opened this store."""
SIGNING_KEY = "arcload:signing-key"
"""With it, the services tell each other who sent an event."""
ACCOUNTS = "arcload:accounts"
"""A hash of each `Account` by its folded name."""
PLANTS = "arcload:plants"
DELETED = "arcload:deleted"
"""The ids of the plants that have ever been deleted, scored by the last time."""
MAPPINGS = "arcload:mapping:"
CURSOR = "arcload:cursor"
"""The last inbox entry that has been applied."""
WAITING = "arcload:waiting"
"""The plants with changes that no job has taken up, scored by the time of the oldest."""
RUNNING = "arcload:running"
"""The keys of the studies under way."""
REPLICAS = "arcload:replicas"


def escaped(name: str) -> str:
    """An id as one segment of a key or a URL."""
    return quote(name, safe="")


def receipt(token: str) -> str:
    """A list on which the sender of an event waits for its receipt."""
    return f"arcload:receipt:{token}"


def upload(token: str) -> str:
    """A file that has been uploaded, until its changes are confirmed."""
    return f"arcload:upload:{escaped(token)}"


def session(digest: str) -> str:
    """A browser's `Session`, by the digest of its cookie."""
    return f"arcload:session:{digest}"


def provider_visit(digest: str) -> str:
    """A sign-in that is under way at the OpenID Connect provider."""
    return f"arcload:provider-visit:{digest}"


def attempts(digest: str) -> str:
    """How many passwords have lately been tried for a name, by its digest."""
    return f"arcload:attempts:{digest}"


def mapping(layout: str) -> str:
    """How the columns of tables with one layout are to be read."""
    return MAPPINGS + escaped(layout)


def parts(study: str) -> str:
    """A hash of a study's large parts: its plant, its trials' plans, and at last its result."""
    return f"{study}:parts"


def trial_job(study: str, number: int) -> str:
    """The job that plans one trial of a study."""
    return f"{study}:job:{number}"


@dataclass(frozen=True)
class PlantKeys:
    """The keys and the API addresses of one plant."""

    plant: str

    def _key(self, part: str) -> str:
        return f"arcload:plant:{escaped(self.plant)}:{part}"

    @property
    def file(self) -> str:
        """The plant's JSON."""
        return self._key("file")

    @property
    def head(self) -> str:
        """The plant's `Head`."""
        return self._key("head")

    @property
    def seen(self) -> str:
        """Digests of the events applied, end to end. They outlive a deletion."""
        return self._key("seen")

    @property
    def times(self) -> str:
        """The topics that events have stated, each scored by the time of the last."""
        return self._key("times")

    @property
    def deletions(self) -> str:
        """A list of `Deletion`s, the oldest first."""
        return self._key("deletions")

    def deleted(self, revision: int) -> str:
        """The plant as a deletion found it, packed, for as long as that can be undone."""
        return self._key(f"deleted:{revision}")

    @property
    def revisions(self) -> str:
        """A list of `Revision`s, the oldest first."""
        return self._key("revisions")

    @property
    def outlines(self) -> str:
        """The packed outlines of the recent plans, scored by revision."""
        return self._key("outlines")

    @property
    def baselines(self) -> str:
        """A hash of each `Baseline` by its name."""
        return self._key("baselines")

    @property
    def baseline_plans(self) -> str:
        """A hash of their plans, packed."""
        return self._key("baseline-plans")

    @property
    def morning(self) -> str:
        """The id of the new day that the clock has just sent."""
        return self._key("morning")

    @property
    def job(self) -> str:
        """The one job that is planning the live plant."""
        return self._key("job")

    @property
    def accepted_schedule(self) -> str:
        """The schedule behind an accepted quote, for the next replan to start from."""
        return self._key("lead")

    @property
    def outcome(self) -> str:
        """The plant's `Outcome`."""
        return self._key("outcome")

    @property
    def studies(self) -> str:
        """A list of the studies' keys, the newest first."""
        return self._key("studies")

    def plan(self, revision: int) -> str:
        """The published plan of a revision."""
        return self._key(f"plan:{revision}")

    def study(self, name: str) -> str:
        """The `StudyState` of a quote or a what-if."""
        return self._key(f"study:{escaped(name)}")

    @property
    def url(self) -> str:
        """The plant's path in the API."""
        return f"/api/v1/plants/{escaped(self.plant)}"

    def study_url(self, kind: str, name: str) -> str:
        """A quote's or a what-if's path in the API."""
        return f"{self.url}/{kind}s/{escaped(name)}"
