"""The commands that run the services."""

import os
from importlib import import_module
from pathlib import Path
from typing import Annotated, Literal

import typer

from arcload_services.cli.terminal import exit_on_bad_input, say

ServiceName = Literal[
    "plant", "capacity", "scheduling", "labor", "economics", "negotiation", "gateway"
]
DATA_DIR = Path(".arcload")

DataDir = Annotated[
    Path,
    typer.Option(
        metavar="FOLDER",
        envvar="ARCLOAD_DATA_DIR",
        help="The folder in which the embedded server keeps its data.",
    ),
]
RedisUrl = Annotated[
    str | None,
    typer.Option(
        "--redis",
        metavar="URL",
        envvar="ARCLOAD_REDIS_URL",
        help="The URL of your own Redis or Valkey server.",
    ),
]


def up(
    port: Annotated[
        int, typer.Option(min=0, max=65_535, envvar="ARCLOAD_PORT", help="The gateway's port.")
    ] = 8000,
    host: Annotated[
        str | None, typer.Option(help="The address to listen on. [default: 127.0.0.1]")
    ] = None,
    data_dir: DataDir = DATA_DIR,
    redis: RedisUrl = None,
    method: Annotated[
        Literal["best", "logic-2", "logic-1", "forward"] | None,
        typer.Option(help="How to schedule. [default: best]"),
    ] = None,
    effort: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="How much to search, roughly in seconds on two cores. [default: 10]",
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Search for this many seconds, instead of a fixed effort."),
    ] = None,
    example: Annotated[
        bool, typer.Option("--example", help="Load the example plant, and print its plan.")
    ] = False,
) -> None:
    """Run every service as its own process, on an embedded server unless given one."""
    from arcload_services.runtime.config import read_config, secret_in_file
    from arcload_services.runtime.logs import start_logging
    from arcload_services.stack.supervisor import supervise

    given = {
        "HOST": host,
        "REDIS_URL": redis,
        "METHOD": method,
        "EFFORT": effort,
        "TIME_LIMIT": time_limit,
    }
    os.environ.update(
        {f"ARCLOAD_{name}": str(value) for name, value in given.items() if value is not None}
    )
    with exit_on_bad_input():
        config = read_config()
        start_logging("up", config)
        has_own_server = redis or secret_in_file("redis_url")
        supervise(config, port, None if has_own_server else data_dir, example, say)


def serve(
    name: Annotated[ServiceName, typer.Argument(metavar="NAME", help="The service.")],
) -> None:
    """Run one service, set up by ARCLOAD_* variables.

    NAME is plant, capacity, scheduling, labor, economics, negotiation or gateway.
    """
    from arcload_services.runtime.config import read_config
    from arcload_services.runtime.logs import start_logging

    with exit_on_bad_input():
        config = read_config()
        start_logging(name, config)
        import_module(f"arcload_services.{name}.service").run(config)


def tour(address: str) -> None:
    """Load the example into the running services, and print its plan and its quote."""
    from arcload_services.cli.tour import show_example

    with exit_on_bad_input():
        show_example(address)
