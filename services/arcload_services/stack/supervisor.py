"""Start every service as its own process, and keep it running."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from types import FrameType

from redis import RedisError

from arcload.messages.streams import SERVICES
from arcload.model.faults import InputError, refusal
from arcload_services.runtime.accounts import all_accounts
from arcload_services.runtime.config import Config
from arcload_services.runtime.heartbeat import initialize_store, preparing, replicas
from arcload_services.runtime.probes import address_of, listen
from arcload_services.runtime.store import Store, describe_outage
from arcload_services.stack.children import Child, Watchdog, stop
from arcload_services.stack.valkey import start_valkey

ARCLOAD = [sys.executable, "-P", "-m", "arcload_services.cli"]
FIRST = ("gateway", "scheduling")

# No service does linear algebra worth a pool of threads, and each pool costs memory.
LOW_MEMORY_VARIABLES = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}


def supervise(
    config: Config, port: int, folder: Path | None, example: bool, say: Callable[[str], None]
) -> None:
    """Run until a signal ends it. Without a data folder, use the server that `config` names."""
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        is_under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not is_under_nohup:
            signal.signal(number, _exit_on_signal)
    with ExitStack() as running:
        watchdog = Watchdog()
        servers = list[Child]()
        url = config.redis_url.get_secret_value()
        running.callback(watchdog.end_all)
        running.callback(stop, servers, 10)
        if folder:
            server, url = start_valkey(folder, watchdog, config.server_memory)
            servers.append(server)
        port, address = _free_port(config.host, port)
        store = _reachable(url)
        config.check_access(lambda: all_accounts(store))
        environment = LOW_MEMORY_VARIABLES | dict(os.environ) | {"ARCLOAD_REDIS_URL": url}
        services: list[Child] = []
        running.callback(stop, services, 4)

        def start(name: str) -> None:
            own = {"ARCLOAD_PORT": str(port if name == "gateway" else 0)}
            child = Child(name, [*ARCLOAD, "serve", name], watchdog, environment | own)
            services.append(child.start())

        def wait_until(has_happened: Callable[[], object]) -> None:
            while not has_happened():
                _watch([*servers, *services], 0.1)

        # On a first run, the pages and the compiler get the cores before the others do.
        for name in FIRST:
            start(name)
        wait_until(lambda: _all_ready(store, services[:1]))
        for name in (name for name in SERVICES if name not in FIRST):
            start(name)
        touring = None
        if example:
            tour = [*ARCLOAD, "tour", f"http://{address}"]
            touring = subprocess.Popen(
                tour, stdin=subprocess.DEVNULL, env=environment, process_group=watchdog.process.pid
            )
        say(f"The pages are at http://{address}.")
        note = None
        while not _all_ready(store, services):
            _watch([*servers, *services], 0.1)
            note = _tell_progress(store, note, say)
        say(f"Arcload is up at http://{address}. Ctrl-C stops it.")
        if touring:
            wait_until(lambda: touring.poll() is not None)
        while True:
            _watch([*servers, *services], 0.5)


def _exit_on_signal(number: int, frame: FrameType | None) -> None:
    for each in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(each, signal.SIG_IGN)
    raise SystemExit(0)


def _watch(children: list[Child], seconds: float) -> None:
    time.sleep(seconds)
    for child in children:
        child.keep_alive()


def _free_port(host: str, port: int) -> tuple[int, str]:
    """The gateway of a stack that was killed a moment ago may still hold the port."""
    deadline = time.monotonic() + 2.5
    while True:
        try:
            with listen(host, port) as listener:
                return listener.getsockname()[1], address_of(listener)
        except InputError as error:
            if time.monotonic() > deadline:
                fault = error.faults[0]
                raise refusal(fault.place, f"{fault.cause}; give another with --port") from None
            time.sleep(0.1)


def _reachable(url: str) -> Store:
    store = Store(url, "up")
    try:
        initialize_store(store)
    except RedisError as error:
        raise refusal("the server", f"cannot be used: {describe_outage(error)}") from None
    return store


def _tell_progress(store: Store, told: str | None, say: Callable[[str], None]) -> str | None:
    """Pass on what a service says while it gets ready, once. Return the last that was told."""
    with suppress(RedisError):
        if (note := preparing(store)) not in (told, None):
            say(f"{note}.")
            return note
    return told


def _all_ready(store: Store, services: list[Child]) -> bool:
    with suppress(RedisError):
        names = [replica.name for replica in replicas(store) if replica.ready]
        ready_pids = {name.rsplit("-", 2)[1] for name in names}
        return all(str(child.process.pid) in ready_pids for child in services)
    return False
