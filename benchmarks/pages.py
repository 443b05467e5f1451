"""How long a large plant's pages take, from asking for one until the browser has drawn it."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from arcload.model.fields import Document
from benchmarks.common import data_folder, plant_named, table
from harness.browser import chromium
from harness.stack import Stack, event

DRAWN = "new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))"
SCRIPTED = {"schedule": ".rows .row", "order": ".rows .row", "task": ".rows .row"}
SCRIPTED |= {"tasks": ".tabulator-cell"}
"""What shows that a page's script has drawn it."""
TRIES = 5


def seconds(tab: Page, action: Callable[[], object]) -> float:
    """Until what an action does is on the screen."""
    began = time.perf_counter()
    action()
    tab.evaluate(DRAWN)
    return time.perf_counter() - began


def visit(tab: Page, view: str) -> None:
    """Open a view of the plant, and wait for its script."""
    answer = tab.goto(f"/plants/large/{view}")
    assert answer
    assert answer.ok
    if drawn := SCRIPTED.get(view.partition("?")[0]):
        tab.wait_for_function("drawn => document.querySelector(drawn)", arg=drawn)


def views(tab: Page, plant: Document) -> Iterator[tuple[str, str]]:
    """Each view. The first also reads the new plan and its baseline."""
    order = plant["projects"][0]
    for view in (
        *("schedule", "schedule?all=open", "schedule?weeks=13"),
        f"schedule?by=shop&open={plant['shops'][0]['id']}",
        *("overview", "week", "orders", f"order?project={order['id']}"),
        *(
            f"task?project={order['id']}&arc={order['arcs'][0]['id']}",
            f"tasks?project={order['id']}",
        ),
        *("worklists?weeks=13", "load", "load?by=week", "workforce", "spaces", "materials"),
        *("progress", "report", "cash", "risk", "quotes", "whatifs", "history"),
        *("revision?number=2", "since?revision=1"),
    ):
        yield view, f"{seconds(tab, partial(visit, tab, view)):.2f}"


def filters(tab: Page, plant: Document) -> Iterator[tuple[str, str]]:
    """Each of the chart's filters, from the whole plan."""

    def choose(name: str, value: str) -> None:
        tab.locator(f".filters [name={name}]").select_option(value)

    visit(tab, "schedule")
    actions: dict[str, Callable[[], object]] = {
        "a search that finds most tasks": lambda: tab.fill(".filters [name=q]", "0"),
        "an order": partial(choose, "order", plant["projects"][-1]["id"]),
        "a shop": partial(choose, "shop", plant["shops"][0]["id"]),
        "a skill": partial(choose, "skill", plant["skills"][0]["id"]),
        "late": tab.locator(".filters [name=late]").check,
        "critical": tab.locator(".filters [name=critical]").check,
        "all rows open": tab.locator("[data-does=fold]").click,
    }
    for name, action in actions.items():
        yield f"filter: {name}", f"{seconds(tab, action):.2f}"
        tab.get_by_role("button", name="Clear").click()


def drags_and_slips(tab: Page, stack: Stack) -> Iterator[tuple[str, str]]:
    """A task's end is moved by three days, until its consequences show; then that is saved."""
    drags, slips = [], []
    for number in range(TRIES):
        plan = stack.plan("large", stack.revision("large"))
        work = [arc for arc in plan["arcs"] if arc["status"] == "planned" and arc["way"] == "own"]
        arc = work[len(work) * number // (2 * TRIES)]
        visit(tab, f"schedule?of={arc['project']}&task={arc['arc']}")
        tab.locator(".edits [name=days]").fill(str(arc["days"] + 3))
        began = time.perf_counter()
        tab.keyboard.press("Enter")
        tab.wait_for_function("() => !document.querySelector('[name=keep]').hidden", timeout=0)
        drags.append(time.perf_counter() - began)
        tab.get_by_role("button", name="Drop it").click()
        tab.goto("about:blank")
        slip = {"project": arc["project"], "id": arc["arc"], "days": arc["days"] + 3}
        revision = stack.revision("large") + 1
        began = time.perf_counter()
        stack.send(event("arc.changed", "large", slip | {"max_days": slip["days"]}))
        stack.plan("large", revision)
        slips.append(time.perf_counter() - began)
    for name, times in (("a drag's consequences", drags), ("the same slip's replan", slips)):
        yield f"{name}: median; longest", f"{median(times):.1f}; {max(times):.1f}"


def rows(stack: Stack) -> Iterator[tuple[str, str]]:
    """Each measure, with its seconds."""
    plant = plant_named("yard-large", data_folder())
    stack.send(event("plant.submitted", "large", plant))
    stack.plan("large")
    stack.send(event("project.changed", "large", {"id": plant["projects"][0]["id"], "priority": 1}))
    stack.plan("large", 2)
    with chromium() as browser:
        tab = browser.new_page(base_url=stack.address)
        yield from views(tab, plant)
        yield from filters(tab, plant)
        yield from drags_and_slips(tab, stack)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, Stack(Path(scratch)) as running:
        table(("on yard-large", "seconds"), rows(running))
