"""The same input gives the same plan: twice, on one core, and with the compiler off."""

import json
import os
import subprocess
import sys

import pytest

import arcload
from harness.rules import broken_rules
from tests.yards import random_yard

PROGRAM = """
import json, os, sys
import arcload
from arcload.search.annealing import annealer
if os.environ.get("NUMBA_DISABLE_JIT"):
    annealer.SAMPLES = 200  # Plain Python is too slow for the usual number.
options = json.loads(sys.argv[1])
if options.pop("one_core", False):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
print(arcload.plan(arcload.parse_plant(json.load(sys.stdin)), **options).model_dump_json())
"""


def plan_elsewhere(works, environment, **options):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", PROGRAM, json.dumps(options)]
    text = json.dumps(works.document(), default=str)
    done = subprocess.run(
        command, input=text, env=os.environ | environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return arcload.Plan.model_validate_json(done.stdout)


@pytest.fixture(scope="module")
def works():
    """It has too many arcs for the branch and bound."""
    return random_yard(2, projects=5, arcs=4, days=30)


def test_the_search_runs_without_a_warning_when_the_compiler_is_off(works):
    plan = plan_elsewhere(works, {"NUMBA_DISABLE_JIT": "1"}, moves=200)
    assert plan.search.ended == "limit"
    assert broken_rules(works, plan) == []


def test_an_effort_gives_the_same_plan_twice(works):
    first = arcload.plan(works, effort=0.1)
    assert first.search.ended == "limit"
    assert arcload.plan(works, effort=0.1) == first


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="cores cannot be chosen here")
def test_an_effort_gives_the_same_plan_on_one_core(works):
    assert plan_elsewhere(works, {}, effort=0.1, one_core=True) == arcload.plan(works, effort=0.1)


def test_a_draft_by_period_reads_no_day_that_its_periods_lack():
    """Plain Python checks every index, and the example has short days."""
    code = (
        "from arcload.search.annealing import annealer; annealer.SAMPLES = 50;"
        "from arcload.pipeline.compiling import _anneal; _anneal()"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
