"""What an import cannot carry over, and what it has to assume."""

from collections import defaultdict
from collections.abc import Iterator

from arcload.model.faults import quoted
from arcload.model.words import first_few


class Omissions:
    """Each kind of thing that was left out or assumed, with the tasks or resources that had it."""

    def __init__(self) -> None:
        self._names: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, what: str, *names: str) -> None:
        """Record an omission. One that concerns the whole file has no names."""
        self._names[f"Not carried over: {what}"] += names

    def assume(self, what: str, *names: str) -> None:
        """Record an assumption."""
        self._names[f"Assumed: {what}"] += names

    def notices(self) -> Iterator[str]:
        """One sentence for each kind."""
        for what, names in self._names.items():
            where = first_few(list(map(quoted, dict.fromkeys(names))))
            yield f"{what} ({where})." if names else f"{what}."
