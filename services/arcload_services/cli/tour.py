"""What `arcload up --example` shows."""

import time

from arcload.examples import example_plant, example_proposal
from arcload.messages import inbox
from arcload.model.plan import Plan
from arcload.model.quote import Quote
from arcload_services.cli.screens import show
from arcload_services.cli.terminal import working
from arcload_services.runtime.config import read_config
from arcload_services.runtime.desk import Desk
from arcload_services.runtime.store import Store

PLANT = "example"


def show_example(address: str) -> None:
    desk = Desk(Store(read_config().redis_url.get_secret_value(), "example"))
    is_new = not desk.store.head(PLANT)
    if is_new:
        desk.send(desk.event(inbox.PLANT_SUBMITTED, PLANT, example_plant().document()))
    with working() as progress:
        while not ((outcome := desk.store.outcome(PLANT)).plans or outcome.failure):
            progress("Planning the example")
            time.sleep(0.1)
    show(Plan.model_validate_json(desk.plan(PLANT)[0]))
    if is_new:
        _show_quote(desk)
    print(f"\nThe API is at {address}/api/v1, and the pages are at {address}/plants/{PLANT}", flush=True)


def _show_quote(desk: Desk) -> None:
    event = desk.event(inbox.QUOTE_REQUESTED, PLANT, example_proposal().document())
    if desk.send(event).status != "applied":
        return
    with working() as progress:
        while (study := desk.study(PLANT, event["id"], "quote"))[0].status == "running":
            progress("Quoting a new order")
            time.sleep(0.1)
    if study[1]:
        print()
        show(Quote.model_validate(study[1]))
