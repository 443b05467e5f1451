"""The gateway: the HTTP API and the web pages."""

import asyncio
import gc
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread

import anyio
import uvicorn
from fastapi import Depends, FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from redis import RedisError

from arcload.model.faults import InputError
from arcload_services.gateway import api, errors, events, monitoring, past
from arcload_services.gateway.access.provider import Provider
from arcload_services.gateway.access.rules import check_route
from arcload_services.gateway.access.users import Users
from arcload_services.gateway.guard import RequestGuard
from arcload_services.gateway.openapi import describe_bodies
from arcload_services.gateway.web import (
    accounts,
    editing,
    guesses,
    history,
    plants,
    progress,
    render,
    signing_in,
    studies,
    tasks,
    trials,
    uploading,
    views,
    week,
)
from arcload_services.runtime.accounts import all_accounts
from arcload_services.runtime.client import MAX_WAITING_WRITERS
from arcload_services.runtime.config import Config
from arcload_services.runtime.heartbeat import HEARTBEAT_SECONDS, Heartbeat, missing_services
from arcload_services.runtime.probes import ProbeResponse, address_of, listen, probes
from arcload_services.runtime.release import RELEASE
from arcload_services.runtime.store import Store, describe_outage

DEFAULT_PORT = 8000
OBJECTS_BETWEEN_COLLECTIONS = 50_000
SPARE_THREADS = 24
"""For reads and probes, however many writers are waiting."""


class LowIdleServer(uvicorn.Server):
    """Uvicorn, made cheap while it is idle."""

    async def main_loop(self) -> None:
        """Uvicorn's own loop wakes ten times a second: most of an idle gateway's cost."""
        anyio.to_thread.current_default_thread_limiter().total_tokens = (
            MAX_WAITING_WRITERS + SPARE_THREADS
        )
        while not await self.on_tick(0):
            await asyncio.sleep(0.5)


def application(store: Store, config: Config) -> FastAPI:
    """The API and the pages."""
    # FastAPI's own documentation pages load scripts from the internet.
    app = FastAPI(
        title="Arcload",
        version=RELEASE,
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(check_route)],
    )
    app.state.store = store
    app.state.users = Users(store, config)
    app.state.provider = Provider(config) if config.oidc_issuer else None
    app.add_middleware(RequestGuard, config=config, users=app.state.users)
    static = StaticFiles(
        directory=Path(__file__).with_name("static"),
        packages=[("arcload.presentation.html", "static")],
    )
    app.mount("/static", static)
    for part in (api, events, past, monitoring, signing_in, accounts):
        app.include_router(part.router)
    # In this order, since the views and the studies take any path of their length.
    for part in (plants, uploading, guesses, week, history, editing, tasks, trials, progress):
        app.include_router(part.router)
    for router in (views.tables, studies.router, views.router):
        app.include_router(router)
    errors.install(app)
    describe_bodies(app)
    return app


def make_app(store: Store, config: Config) -> FastAPI:
    """The same with the probes, whose metrics a process can register only once."""
    app = application(store, config)

    def readiness() -> str | None:
        try:
            missing = missing_services(store)
        except RedisError as error:
            return f"the server is unavailable: {describe_outage(error)}"
        return f"waiting for {', '.join(missing)}" if missing else None

    for path, probe in probes(store, lambda: None, readiness).items():
        app.add_route(path, partial(_probe, probe), include_in_schema=False)
    return app


def _probe(probe: Callable[[], ProbeResponse], _: Request) -> Response:
    answer = probe()
    return Response(answer.body, answer.status, media_type=answer.content_type)


def _has_accounts(store: Store) -> bool:
    with suppress(RedisError):
        return bool(all_accounts(store))
    return False


def run(config: Config) -> None:
    """Serve until a signal comes."""
    store = Store(config.redis_url.get_secret_value(), "gateway")
    config.check_access(partial(_has_accounts, store))
    app = make_app(store, config)
    # Or the collector would go through the imports and the plan several times for one large page.
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    heartbeat = Heartbeat(store, "gateway")
    listener = listen(config.host, DEFAULT_PORT if config.port is None else config.port)
    heartbeat.address = address_of(listener)
    heartbeat.send()

    app.router.on_shutdown.append(heartbeat.withdraw)
    settings = uvicorn.Config(
        app, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=2
    )
    server = LowIdleServer(settings)
    refusals: list[InputError] = []

    def keep_reporting() -> None:
        try:
            while True:
                time.sleep(0.25 if heartbeat.failure else HEARTBEAT_SECONDS)
                heartbeat.send()
        except InputError as error:  # A newer release has opened the store.
            refusals.append(error)
            server.should_exit = True

    Thread(target=keep_reporting, daemon=True).start()
    Thread(target=render.warm_up, daemon=True).start()
    server.run([listener])
    if refusals:
        raise refusals[0]
