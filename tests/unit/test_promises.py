"""What each release offered and wrote, held against today's code."""

import json
from pathlib import Path

import pytest

import arcload
from arcload.presentation.text.redaction import MONEY
from arcload_services.runtime.stage import FIELDS
from tests.surface import surface

VERSION_1 = Path("tests/fixtures/version-1")


def holds(new, old):
    """Whether a JSON value has everything that an older one had."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_every_released_name_flag_route_message_variable_and_metric_is_still_there():
    files = VERSION_1.parent.glob("version-*/surface.txt")
    released = {line for file in files for line in file.read_text().splitlines()}
    assert sorted(released - set(surface())) == []


def test_the_fields_of_a_stored_job_keep_their_names():
    assert set(FIELDS.values()) >= {b"job", b"brief", b"projection", b"schedule", b"allocation"}


def test_a_released_workbook_holds_the_plant_and_the_proposal_that_it_was_written_from():
    plant = arcload.read_plant(VERSION_1 / "plant.xlsx")
    assert plant == arcload.read_plant(VERSION_1 / "plant.json")
    assert plant.format == "arcload.plant/1"
    proposal = arcload.read_proposal(VERSION_1 / "proposal.xlsx", plant)
    assert proposal == arcload.read_proposal(VERSION_1 / "proposal.json", plant)


@pytest.mark.parametrize(("name", "model"), [("plan", arcload.Plan), ("quote", arcload.Quote)])
def test_a_released_result_opens_whole_and_is_written_in_every_format(name, model, tmp_path):
    stored = (VERSION_1 / f"{name}.json").read_text()
    result = model.model_validate_json(stored)
    assert holds(result.model_dump(mode="json"), json.loads(stored))
    for extension in ["xlsx", "zip", "csv", *(["html", "xml"] if name == "plan" else [])]:
        arcload.write(result, tmp_path / f"result.{extension}")
        assert (tmp_path / f"result.{extension}").stat().st_size > 500


def test_a_released_plan_still_stands_for_its_plant():
    plant = arcload.read_plant(VERSION_1 / "plant.json")
    replan = arcload.plan(plant, moves=20_000, previous=arcload.read_plan(VERSION_1 / "plan.json"))
    assert (replan.moved, replan.search.ended) == ((), "unchanged")


def test_the_papers_method_gives_the_released_schedule_and_merit():
    released = arcload.read_plan(VERSION_1 / "plan-logic-2.json")
    plan = arcload.plan(arcload.read_plant(VERSION_1 / "plant.json"), method="logic-2")
    assert plan.schedule.starts == released.schedule.starts
    assert plan.economics.merit == pytest.approx(released.economics.merit, abs=0.01)


NUMBERS_WITHOUT_MONEY = """
    actual_days agency_hours capacity chance chance_before chance_by_deadline chance_on_time
    confidence days equipment first_overtime_hours first_shift forecast_hours headcount hours
    hours_per_day hours_per_shift last_day_share materials max_overtime_hours more_committed
    orders orders_per_year overtime_hours people planned_days probability quantity
    second_overtime_hours second_shift share share_done share_left spare stations stretch
    tender_hours units unworkable_hours
"""


def test_every_figure_of_a_plan_or_a_plant_is_hidden_from_viewers_or_known_to_be_no_money():
    def figures(schema, root, name=""):
        schema = root["$defs"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
        if schema.get("type") == "number":
            yield name
        for field, inner in schema.get("properties", {}).items():
            yield from () if field in MONEY else figures(inner, root, field)
        for inner in (
            *schema.get("anyOf", ()),
            schema.get("items"),
            schema.get("additionalProperties"),
        ):
            yield from figures(inner, root, name) if isinstance(inner, dict) else ()

    schemas = (model.model_json_schema() for model in (arcload.Plan, arcload.Plant))
    found = {name for each in schemas for name in figures(each, each)}
    assert found == set(NUMBERS_WITHOUT_MONEY.split())


def test_a_released_plant_keeps_its_guesses_as_json_and_as_a_workbook():
    folder = VERSION_1.with_name("version-4")
    plant = arcload.read_plant(folder / "plant.xlsx")
    assert holds(plant.document(), json.loads((folder / "plant.json").read_text()))
    assert {"figure": "wage", "of": "Welder"} in plant.document()["guesses"]
