"""`make run` in a fresh clone, with nothing compiled: the seconds to its first page and plan."""

import argparse
import os
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from benchmarks.common import Row, table
from harness.stack import environment, free_port

PATIENCE_SECONDS = 900
HTTP = httpx.Client(trust_env=False)


def is_served(address: str) -> bool:
    """Whether there is a page at an address."""
    try:
        return HTTP.get(address).status_code == 200
    except httpx.TransportError:
        return False


def first_run(commit: str, folder: Path) -> Row:
    """When the pages answer, when the terminal names their address, and when the plan is there."""
    clone = folder / "clone"
    subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    log = folder / "log"
    awaited: dict[str, Callable[[], bool]] = {
        "page": lambda: is_served(address),
        "address": lambda: address in log.read_text(),
        "plan": lambda: is_served(f"{address}/api/v1/plants/example/plan"),
    }
    seconds: dict[str, float] = {}
    began = time.monotonic()
    with log.open("w") as output:
        process = subprocess.Popen(
            ["make", "run", f"PORT={port}"],
            cwd=clone,
            env=environment() | {"XDG_CACHE_HOME": str(folder / "cache")},
            stdout=output,
            stderr=output,
            process_group=0,
        )
    try:
        while len(seconds) < len(awaited):
            if process.poll() is not None or time.monotonic() - began > PATIENCE_SECONDS:
                raise RuntimeError(log.read_text())
            time.sleep(0.5)
            due = [name for name, test in awaited.items() if name not in seconds and test()]
            seconds |= dict.fromkeys(due, time.monotonic() - began)
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()
    return commit, *(f"{seconds[name]:.0f}" for name in awaited)


def measured(commit: str) -> Row:
    """The same, in a folder of its own."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return first_run(commit, Path(folder))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="*", default=["HEAD"])
    headers = "commit", "first page, s", "its address is printed, s", "first plan, s"
    table(headers, map(measured, parser.parse_args().commits))
