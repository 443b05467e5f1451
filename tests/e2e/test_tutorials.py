"""The tutorials, followed as they are written.

`make pictures` follows the planner's with the default effort, and saves the manual's pictures.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from harness.command import ARCLOAD
from harness.stack import Stack, environment
from tests.conftest import FAST_SETTINGS
from tests.e2e.clicks import go
from tests.e2e.test_week import settled

TAKES_PICTURES = bool(os.environ.get("ARCLOAD_TEST_PICTURES"))


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """The tutorials choose their own plant ids, and count on a quiet outbox."""
    settings = {} if TAKES_PICTURES else FAST_SETTINGS
    with Stack(tmp_path_factory.mktemp("tutorials"), **settings) as running:
        yield running


def tutorial(name):
    return Path(f"docs/tutorials/{name}.md").read_text()


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", tutorial(name), re.DOTALL)


def test_the_python_tutorial_prints_what_it_shows(tmp_path):
    command = [sys.executable, "-c", "\n".join(blocks("python", "python"))]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("".join(blocks("python", "text")), "")
    assert {each.name for each in tmp_path.iterdir()} == {"plan.html", "plan.json", "plan.xlsx"}


def test_the_integration_tutorial_gets_the_answers_that_it_describes(stack):
    script = "\n".join(blocks("integration", "sh")).replace(":8000", f":{stack.port}")
    variables = environment() | {"PATH": f"{Path(ARCLOAD).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=stack.folder,
        env=variables,
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0, done.stderr
    kinds = re.findall(r'^\{"specversion".*?"type":"arcload\.([a-z.]+)\.v1"', done.stdout, re.M)
    assert kinds == ["plan.published", "event.rejected", "plan.published"]
    assert "did you mean 'weld-shell'" in done.stdout
    assert re.search(r"^Air receivers \S+ \S+ -> ", done.stdout, re.MULTILINE)
    assert json.loads((stack.folder / "plan.json").read_text())["revision"] == 3
    assert re.search(r"^.*Offer \d+ \w+ 2027", done.stdout, re.MULTILINE)
    assert stack.planned_revision("yard") == 2


class Reader:
    """Follows the planner's tutorial, and remembers every word that the pages showed."""

    def __init__(self, tab):
        self.tab = tab
        self.seen = ""
        tab.set_viewport_size({"width": 1200, "height": 1160})

    def look(self, picture=None, part=None):
        self.seen += self.tab.locator("body").inner_text()
        if picture and TAKES_PICTURES:
            shown = self.tab.locator(part) if part else self.tab
            shown.screenshot(path=f"docs/images/{picture}.png")

    def type(self, label, text):
        self.tab.get_by_label(label).first.fill(text)

    def press(self, button):
        self.look()
        self.tab.get_by_role("button", name=button).click()


def test_the_planners_tutorial_leads_from_a_sheet_to_next_weeks_plan(tab, stack):
    plant = "fabricator"
    reader = Reader(tab)
    tab.goto("/")
    tab.set_input_files("input[type=file]", "examples/orders.csv")
    reader.type("A short name", plant)
    reader.press("Upload and plan")

    for figure in (
        "4 orders with 17 tasks",
        "15 in the file, 15 in",
        "2,872 in the file, 2,872 in",
    ):
        expect(tab.locator("main")).to_contain_text(figure)
    reader.look("finish")
    reader.type("Welder: People", "5")
    reader.type("Welder: Wage per hour", "38")
    reader.type("Plan as far as", "2027-12-31")
    reader.type("Value of new orders per year", "")
    reader.press("Save and plan")
    settled(tab, stack, plant, 2)
    go(tab, "Overview")
    expect(tab.locator("main")).to_contain_text("so it lays people off")
    reader.look("overview")

    go(tab, "When will it ship?")
    tab.get_by_role("treeitem").get_by_text("Weld the frame").click()
    expect(tab.locator(".about")).to_contain_text("Weld the frame")
    reader.look("first-schedule", "main")

    go(tab, "What needs doing?")
    reader.type("Value of new orders per year", "1000000")
    reader.press("Expect business to go on")
    settled(tab, stack, plant, 3)
    assert all(row["headcount"] for row in stack.plan(plant)["workforce"] if row["period"] == 9)
    reader.look("forecast")

    go(tab, "What can we sell?", "Quote")
    tab.get_by_label("Copy the work of").select_option(label="Hopper")
    reader.type("Name of the new order", "Second hopper")
    reader.type("Earliest due date", "2027-03-01")
    reader.type("Latest due date", "2027-04-30")
    reader.press("Find the best date")
    expect(tab.locator(".tiles")).to_contain_text("Best due date")
    reader.look("quote", "main")
    reader.press("Accept for")
    assert settled(tab, stack, plant, 4)["projects"][-1]["id"] == "Second hopper"

    go(tab, "Start the week")
    reader.type("Move today to", "2027-01-11")
    reader.press("List the work up to that day")
    reader.type("Days left", "2")
    reader.look("week", "main")
    reader.press("Record it")
    assert settled(tab, stack, plant, 5)["calendar"]["start"] == "2027-01-11"
    expect(tab.locator("#news")).to_contain_text("has 2 days left")
    reader.look("news", "#news")

    go(tab, "Work lists")
    expect(tab.locator(".worklist")).to_contain_text("Cut plate")
    labels = re.findall(r"\*\*(.+?)\*\*", " ".join(tutorial("planner").split()))
    assert [label for label in labels if label not in reader.seen] == []
