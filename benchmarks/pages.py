"""How long each view of a large plant takes, from asking for it until the browser has drawn it."""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.common import data_folder, plant_named, table
from harness.browser import chromium
from harness.stack import Stack, event


def rows(stack: Stack) -> Iterator[tuple[str, str]]:
    """Each view, with its seconds."""
    plant = plant_named("yard-large", data_folder())
    stack.send(event("plant.submitted", "large", plant))
    stack.plan("large")
    order = plant["projects"][0]
    stack.send(event("project.changed", "large", {"id": order["id"], "priority": 1}))
    stack.plan("large", 2)
    views = (
        *("overview", "week", "orders", f"order?project={order['id']}"),
        f"task?project={order['id']}&arc={order['arcs'][0]['id']}",
        *("schedule", f"schedule?by=shop&open={plant['shops'][0]['id']}", "schedule?weeks=13"),
        *("worklists?weeks=13", "load", "load?by=week", "workforce", "spaces", "materials"),
        *("cash", "risk", "quotes", "whatifs", "history", "revision?number=2", "since?revision=1"),
    )
    with chromium() as browser:
        tab = browser.new_page()
        for view in views:
            began = time.perf_counter()
            answer = tab.goto(f"{stack.address}/plants/large/{view}")
            assert answer
            assert answer.ok
            tab.evaluate(
                "new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))"
            )
            yield view, f"{time.perf_counter() - began:.2f}"


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, Stack(Path(scratch), "--time-limit", "3") as running:
        table(("view of yard-large", "seconds"), rows(running))
