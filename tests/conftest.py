"""The fixtures and settings that every test shares."""

import os
import uuid

import pytest
from hypothesis import Phase, settings

import harness.stack
from harness.stack import Stack
from tests.servers import real_server

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    phases=[Phase.generate],
)
settings.register_profile(
    "fresh",
    settings.get_profile("quick"),
    derandomize=False,
    max_examples=100,
    print_blob=True,
)
settings.load_profile("fresh" if os.environ.get("ARCLOAD_TEST_FRESH") else "quick")

harness.stack.BACKOFF = 0.15  # Polling takes the cores from what is being waited for.

MOVES = 20_000
FAST_SETTINGS = {"moves": MOVES, "claim_after": 1}


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """Every service in its own process, shared by the tests that leave it as they found it."""
    folder = tmp_path_factory.mktemp("stack")
    with real_server(folder) as url, Stack(folder, redis_url=url, **FAST_SETTINGS) as running:
        yield running


@pytest.fixture
def name():
    """A plant id of the test's own."""
    return f"plant-{uuid.uuid4().hex[:8]}"
