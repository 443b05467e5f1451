"""A real browser."""

import pytest
from playwright.sync_api import expect

from harness.browser import chromium

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    """One Chromium for the whole module."""
    with chromium() as running:
        yield running


@pytest.fixture
def tab(browser, stack):
    """A page that fails its test on any console error, or any request to the outside."""
    page = browser.new_page(base_url=stack.address)
    errors = []

    def check_console(line):
        is_refused_form = "422" in line.text or "409" in line.text
        if line.type == "error" and not is_refused_form:
            errors.append(line.text)

    def check_request(request):
        if not request.url.startswith((stack.address, "file:", "data:")):
            errors.append(request.url)

    page.on("console", check_console)
    page.on("pageerror", errors.append)
    page.on("dialog", errors.append)
    page.on("request", check_request)
    yield page
    page.close()
    assert errors == []
