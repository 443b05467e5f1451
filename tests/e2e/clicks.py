"""What the tests in a browser share."""

from pathlib import Path

AXE = Path("tests/vendor/axe-core/axe.min.js").read_text()


def go(tab, *links):
    """Follow some links, one after the other."""
    for link in links:
        tab.get_by_role("link", name=link, exact=True).first.click()


def serious_faults(tab):
    """What axe-core finds that would keep somebody from using the page."""
    tab.evaluate(AXE)
    found = tab.evaluate("axe.run({resultTypes: ['violations']}).then(found => found.violations)")
    serious = (each for each in found if each["impact"] in ("serious", "critical"))
    return [(tab.url, each["id"], each["nodes"][0]["html"]) for each in serious]
