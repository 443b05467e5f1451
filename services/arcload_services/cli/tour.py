"""What `arcload up --example` shows."""

import time

from arcload.changes import types
from arcload.examples.files import example_plant, example_proposal
from arcload.messages.streams import SERVICES
from arcload.model.plan import Plan
from arcload.model.quote import Quote
from arcload_services.cli.screens import show
from arcload_services.cli.terminal import progress_display
from arcload_services.runtime.client import ServiceClient
from arcload_services.runtime.config import read_config
from arcload_services.runtime.heartbeat import missing_services
from arcload_services.runtime.store import Store

PLANT = "example"


def show_example(address: str) -> None:
    """Print the example's plan. If it had to be submitted first, also print a quote."""
    client = ServiceClient(Store(read_config().redis_url.get_secret_value(), "example"))
    is_new = not client.store.head(PLANT)
    if is_new:
        _wait_for(client, {"plant"})
        client.send(client.event(types.PLANT_SUBMITTED, PLANT, example_plant().document()))
    _wait_for(client, set(SERVICES))
    with progress_display() as progress:
        while not _planning_has_ended(client):
            progress("Planning the example")
            time.sleep(0.1)
    show(Plan.model_validate_json(client.plan(PLANT)[0]))
    if is_new:
        _show_quote(client)
    print(
        f"\nThe API is at {address}/api/v1, and the pages are at {address}/plants/{PLANT}",
        flush=True,
    )


def _wait_for(client: ServiceClient, services: set[str]) -> None:
    while services.intersection(missing_services(client.store)):
        time.sleep(0.25)


def _planning_has_ended(client: ServiceClient) -> bool:
    outcome = client.store.outcome(PLANT)
    return bool(outcome.plans or outcome.failure)


def _show_quote(client: ServiceClient) -> None:
    event = client.event(types.QUOTE_REQUESTED, PLANT, example_proposal().document())
    if client.send(event).status != "applied":
        return
    with progress_display() as progress:
        study, result = client.study(PLANT, event["id"], "quote")
        while study.status == "running":
            progress("Quoting a new order")
            time.sleep(0.1)
            study, result = client.study(PLANT, event["id"], "quote")
    if result:
        print()
        show(Quote.model_validate(result))
