"""A running `arcload up`, and an integrator's view of it."""

import json
import os
import socket
import subprocess
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil
from redis import Redis

from arcload_services.runtime.keys import escaped
from harness.command import ARCLOAD
from harness.generate import Document

T = TypeVar("T")

BACKOFF = 0.0
"""The share of the time waited so far that is added to each pause. A benchmark needs it to be 0."""


def free_port() -> int:
    """A loopback port that nothing is listening on."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def until(probe: Callable[[], T | None], seconds: float = 90) -> T:
    """The first true value of `probe`."""
    began = time.monotonic()
    while not (found := probe()):
        waited = time.monotonic() - began
        if waited > seconds:
            raise TimeoutError(f"nothing came of {probe} in {seconds} s")
        time.sleep(min(0.02 + BACKOFF * waited, 0.25))
    return found


def event(kind: str, plant: str, data: Any, **attributes: Any) -> Document:
    """An inbox event with a new id. `kind` is its type without the prefix and the version."""
    envelope = {
        "specversion": "1.0",
        "id": uuid.uuid4().hex,
        "source": "test",
        "type": f"arcload.{kind}.v1",
    }
    return {**envelope, "subject": plant, "data": data, **attributes}


def environment(**settings: object) -> dict[str, str]:
    """This process's variables, with only the given ARCLOAD_* settings."""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("ARCLOAD_")}
    return clean | {f"ARCLOAD_{name.upper()}": str(value) for name, value in settings.items()}


class Stack:
    """Runs `arcload up` in a folder for the length of a `with` block."""

    def __init__(self, folder: Path, *flags: str, **settings: object) -> None:
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.flags = flags
        self.settings = settings
        self._events: list[Document] = []
        self._last_entry = b"0-0"
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        # The server closes an idle connection after 5 s, so one of that age may fail in use.
        limits = httpx.Limits(keepalive_expiry=2)
        self.http = httpx.Client(
            base_url=f"{self.address}/api/v1", timeout=120, trust_env=False, limits=limits
        )

    def __enter__(self) -> Self:
        command = [ARCLOAD, "up", "--port", str(self.port), *self.flags]
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=environment(**self.settings), stdout=log, stderr=log
            )
        try:
            until(self.is_ready, 300)
        except BaseException:
            self.__exit__()
            raise
        self.url = str(
            self.settings.get("redis_url")
            or (self.folder / ".arcload/redis-url").read_text().strip()
        )
        self.redis: Any = Redis.from_url(self.url, protocol=2)
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait(30)

    @property
    def log(self) -> str:
        """Everything that the stack has printed."""
        return (self.folder / "log").read_text()

    def is_ready(self) -> bool:
        """Whether every service is ready. It raises if `arcload up` has ended."""
        if self.process.poll() is not None:
            raise RuntimeError(f"arcload up ended:\n{self.log}")
        try:
            return (
                self.http.get(f"{self.address}/readyz").status_code == 200
                and "Arcload is up" in self.log
            )
        except httpx.TransportError:
            return False

    def children(self) -> dict[str, psutil.Process]:
        """The services by name, and the embedded server as `valkey`."""
        found = {}
        for child in psutil.Process(self.process.pid).children():
            try:
                command = child.cmdline()
            except psutil.Error:
                continue
            if "serve" in command:
                found[command[-1]] = child
            elif "valkey" in " ".join(command):
                found["valkey"] = child
        return found

    def send(self, sent: Document) -> Document:
        """Add an event to the inbox, and return it."""
        self.redis.xadd("arcload:inbox", {"event": json.dumps(sent)})
        return sent

    def outbox(self, kind: str, plant: str | None) -> list[Document]:
        """The outbox's events of one kind about a plant, the oldest first."""
        for entry, fields in self.redis.xrange("arcload:outbox", b"(" + self._last_entry):
            self._last_entry = entry
            self._events.append(json.loads(fields[b"event"]))
        return [
            each
            for each in self._events
            if each["type"] == f"arcload.{kind}.v1" and each.get("subject") == plant
        ]

    def revision(self, plant: str) -> int:
        """The plant's latest revision; 0 if there is no such plant."""
        return self._tag(f"/plants/{escaped(plant)}")

    def planned_revision(self, plant: str) -> int:
        """The revision of the plant's newest plan; 0 before the first."""
        return self._tag(f"/plants/{escaped(plant)}/plan")

    def plan(self, plant: str, revision: int = 1, seconds: float = 90) -> Document:
        """Wait for a plan of that revision or a later one."""
        until(lambda: self.planned_revision(plant) >= revision, seconds)
        plan: Document = self.http.get(f"/plants/{plant}/plan").json()
        return plan

    def quote(self, plant: str, name: str) -> Document:
        """Wait for a quote to end."""
        path = f"/plants/{plant}/quotes/{name}"
        until(lambda: self.http.get(path).json().get("status") in ("done", "failed"))
        quote: Document = self.http.get(path).json()
        return quote

    def _tag(self, path: str) -> int:
        answer = self.http.get(path, headers={"If-None-Match": "*"})
        return int(answer.headers.get("ETag", "0").strip('"'))
