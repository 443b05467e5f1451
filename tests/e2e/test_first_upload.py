"""From a planner's own file to a plan."""

import os
import pty
import shlex
import subprocess
from pathlib import Path

from playwright.sync_api import expect

import arcload
from arcload_services.gateway.web.finishing import Grid
from harness.command import ARCLOAD
from harness.stack import event, until
from tests.bus import stored
from tests.command import run

VESSEL_WORKS = Path("tests/fixtures/imports/vessel-works.xlsx")
IN_DOUBT = "Task,Time,Due\nCut <b>,16,05/03/2027\n"


def upload(tab, path, name):
    tab.goto("/")
    tab.set_input_files("input[type=file]", path)
    tab.get_by_label("A short name").fill(name)
    tab.get_by_role("button", name="Upload and plan").click()


def test_a_workbook_becomes_a_believable_plan_with_one_screen_between(tab, stack, name):
    upload(tab, VESSEL_WORKS, name)
    expect(tab.locator("h1")).to_have_text("Finish the plant")
    expect(tab.get_by_label("Welder: Wage per hour")).to_have_value("31")
    tab.get_by_label("Sub-arc: Hours a day").fill("16")
    tab.get_by_label("Plate rolls: confirmed").check()
    tab.get_by_role("button", name="Save and plan").click()
    expect(tab.locator("#guesses")).to_contain_text("the overtime allowance (Engineer, Plater")
    expect(tab.locator("#guesses")).not_to_contain_text("machine")
    plant = stored(stack, name)
    assert plant["shops"][0]["equipment"] == {"Plate rolls": 8, "Sub-arc": 16}
    assert len(plant["calendar"]["holidays"]) == 11
    plan = stack.plan(name, 2)
    # The prices add up to 3.0 million, and the wages and materials still to pay to 1 million.
    assert 1_200_000 < plan["economics"]["booked"]["merit"] < 2_100_000
    assert not plan["unplaced"]
    assert max(order["days_late"] for order in plan["projects"]) < 30


def test_the_grid_keeps_what_was_typed_and_what_others_changed(tab, stack, name, tmp_path):
    (tmp_path / "book.csv").write_text("Order,Task,Days,Trade\n<i>A,Cut,5,Plater\n")
    upload(tab, tmp_path / "book.csv", name)
    expect(tab.get_by_label("<i>A: Price")).to_have_value("2800")
    stack.send(event("skill.changed", name, {"id": "Plater", "notice_days": 30}))
    until(lambda: stack.revision(name) == 2)
    tab.get_by_label("Plater: People").fill("4")
    tab.get_by_label("Holidays", exact=True).fill("soon")
    tab.get_by_role("button", name="Save and plan").click()
    expect(tab.get_by_role("alert")).to_contain_text("Holidays: should be a date")
    tab.get_by_label("Holidays", exact=True).fill("2030-07-01 to 2030-07-03")
    tab.get_by_role("button", name="Save and plan").click()
    expect(tab.locator("#guesses")).to_contain_text("the price (<i>A)")
    plant = stored(stack, name)
    [plater] = plant["skills"]
    assert (plater["headcount"], plater["wage"], plater["notice_days"]) == (4, 35, 30)
    assert plant["shops"][0]["stations"] == {"Plater": 4}
    assert plant["calendar"]["holidays"] == ["2030-07-01", "2030-07-02", "2030-07-03"]


def test_without_a_person_the_command_prints_the_flags_that_answer(tmp_path):
    (tmp_path / "book.csv").write_text(IN_DOUBT)
    asked = run("check", tmp_path / "book.csv", stdin=subprocess.DEVNULL)
    flags = shlex.split(asked.stderr.splitlines()[-1].partition("add: ")[2])
    assert flags == ["--column", "Time=days", "--setting", "Date order=day first"]
    assert (asked.returncode, run("check", tmp_path / "book.csv", *flags).returncode) == (2, 0)


def test_a_person_at_the_terminal_is_shown_the_columns_and_asked(tmp_path):
    (tmp_path / "book.csv").write_text(IN_DOUBT)
    keyboard, terminal = pty.openpty()
    command = [ARCLOAD, "check", tmp_path / "book.csv"]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as process:
        os.write(keyboard, b"weight\nhours\n\n")
        shown = b""
        while b"No errors" not in shown:
            shown += os.read(keyboard, 4096)
    os.close(keyboard)
    os.close(terminal)
    assert process.returncode == 0
    for text in ("First cells", "Please answer one of", "Unassigned 16", "--column Time=hours"):
        assert text in shown.decode()


def test_the_grid_of_a_plant_without_guesses_changes_nothing_when_it_is_saved():
    plant = arcload.example_plant()
    assert arcload.parse_plant(Grid(plant.document()).filled_in({})) == plant
