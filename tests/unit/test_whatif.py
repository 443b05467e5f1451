import pytest

import arcload
from arcload.api.planning import conduct
from arcload.model.settings import Settings
from arcload.studies.whatif import compare
from harness.generate import fabrication_plant
from tests.plants import arc, plant, project


def test_a_change_of_nothing_shows_the_plan_in_force_however_lucky_the_search():
    works = arcload.parse_plant(fabrication_plant(4, 15) | {"format": "arcload.plant/2"})
    hasty = arcload.plan(works, moves=500)
    renamed = works.model_copy(update={"name": "Renamed"})
    comparison = conduct(compare(works, renamed, Settings(moves=60_000), hasty))
    assert (comparison.gain, comparison.more_days_late) == (0, 0)
    assert comparison.before.projects == comparison.after.projects == hasty.projects


def test_an_earlier_due_date_costs_its_penalty():
    before, after = (
        plant(project("p", arc("a", 4), due=due, late_penalty_per_day=50)) for due in (3, 1)
    )
    comparison = conduct(compare(before, after, Settings()))
    assert (comparison.gain, comparison.more_days_late) == (pytest.approx(-100), 2)
