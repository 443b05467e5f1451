"""The commands for those who run the services."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from arcload.model.faults import refusal
from arcload_services.cli.running import DATA_DIR, DataDir, RedisUrl
from arcload_services.cli.terminal import exit_on_bad_input, printable, say

if TYPE_CHECKING:
    from arcload_services.runtime.status import Status
    from arcload_services.runtime.store import Store

UNHEALTHY = 1
BackupFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="The backup, such as monday.jsonl.gz.")
]
OnlyPlants = Annotated[
    list[str] | None,
    typer.Option("--plant", metavar="ID", help="Only this plant. Repeat it for several."),
]


@contextmanager
def opened_store(url: str | None, folder: Path) -> Iterator["Store"]:
    """The server at a URL, or of a data folder. Errors end the command with a message."""
    from redis import RedisError

    from arcload_services.runtime.config import read_config, secret_in_file
    from arcload_services.runtime.release import check_store
    from arcload_services.runtime.store import Store, describe_outage
    from arcload_services.stack.valkey import URL_FILE

    with exit_on_bad_input():
        url = url or secret_in_file("redis_url")
        try:
            os.environ["ARCLOAD_REDIS_URL"] = url or (folder / URL_FILE).read_text().strip()
        except (OSError, ValueError):
            raise refusal(
                str(folder), "is not the data folder of an `arcload up`; give --data-dir or --redis"
            ) from None
        try:
            store = Store(read_config().redis_url.get_secret_value(), "command")
            check_store(store)
            yield store
        except RedisError as error:
            say(f"The server is unavailable; is `arcload up` running? {describe_outage(error)}")
            raise typer.Exit(UNHEALTHY) from None


def status(
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show each service, its replicas, lag and last error. Ends with status 1 unless all
    are ready.
    """
    from arcload_services.runtime.status import status_of

    with opened_store(redis, data_dir) as store:
        found = status_of(store)
    if as_json:
        print(found.model_dump_json())
    else:
        _show_status(found)
    if found.troubles:
        raise typer.Exit(UNHEALTHY)


def _show_status(system: "Status") -> None:
    from arcload_services.cli.screen import Screen

    screen = Screen()
    headline = ", ".join(system.troubles).capitalize() or "Every service is ready"
    screen.line(f"{headline}.", "bold")
    screen.line(
        f"Oldest unplanned change: {system.oldest_unplanned_seconds:.0f} s. "
        f"Dead letters: {system.dead_letters}."
    )
    rows = [
        (each.service, each.state, str(len(each.replicas)), str(each.lag), str(each.pending))
        for each in system.services
    ]
    screen.table(("Service", "State", "Replicas", "Lag", "Working on"), rows)
    screen.bullets(
        f"The last error of {each.service}: {each.last_error}"
        for each in system.services
        if each.last_error
    )


def dead_letters(
    action: Annotated[
        Literal["list", "show", "retry", "discard"],
        typer.Argument(metavar="[list|show|retry|discard]"),
    ] = "list",
    name: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="An id from the list, or all.")
    ] = None,
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """List, show, retry or discard the messages that were given up."""
    from arcload_services.runtime import dead_letters as letters

    with opened_store(redis, data_dir) as store:
        if action != "list" and not name:
            raise refusal(action, "needs an id from the list, or all")
        found = letters.dead_letters(store, None if name == "all" else name)
        for stored in found:
            when = datetime.fromtimestamp(int(stored.id.partition("-")[0]) / 1000, UTC)
            letter = stored.letter
            print(
                printable(
                    f"{stored.id}  {when:%Y-%m-%d %H:%M:%S}Z  {letter.service}  {letter.reason}"
                )
            )
            if action == "show":
                print(printable(letter.model_dump_json()))
                print(printable(stored.event.decode(errors="replace")))
            elif action == "retry":
                letters.retry(store, stored)
            elif action == "discard":
                letters.discard(store, stored)
    label = {"retry": "Retried", "discard": "Discarded"}.get(action, "Dead letters:")
    say(f"{label} {len(found)}")


def backup(
    file: BackupFile,
    plants: OnlyPlants = None,
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """Write every plant, with its revisions, baselines, quotes and newest plan, to a file.

    It also holds the accounts, the column mappings and the plants that were deleted lately.
    """
    from arcload.model.words import count
    from arcload_services.runtime.backup import back_up

    with opened_store(redis, data_dir) as store:
        say(f"Wrote {count(back_up(store, file, plants or ()), 'plant')} to {file}")


def restore(
    file: BackupFile,
    replace: Annotated[
        bool, typer.Option("--replace", help="Also replace plants that the server already has.")
    ] = False,
    plants: OnlyPlants = None,
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """Bring back the plants of a backup that the server lacks."""
    from arcload_services.runtime import backup
    from arcload_services.runtime.heartbeat import initialize_store

    with opened_store(redis, data_dir) as store:
        initialize_store(store)
        for plant, restored in backup.restore(
            store, file, replace=replace, only=plants or (), notify=say
        ):
            if restored:
                say(f"Restored {plant}")
            else:
                say(
                    f"Left {plant} as it is, because the server already has it; use --replace to "
                    "overwrite it"
                )
