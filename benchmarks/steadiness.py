"""How far five seeds differ: in a plan's merit, and in a quote's gain and dates."""

import argparse
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import arcload
from benchmarks.common import BY_DAY, Row, table
from harness.generate import Document, fabrication_plant

SEEDS = range(5)
GENERATED = 8


def plants(paths: list[Path]) -> Iterator[tuple[str, Document]]:
    """The given plants, or else small generated ones under each leveling in turn."""
    yield from ((path.stem, arcload.read_plant(path).document()) for path in paths)
    for seed in range(0 if paths else GENERATED):
        plant = fabrication_plant(2 + seed % 4 // 2, 30, seed, period="week")
        yield f"generated-{seed}", plant | BY_DAY if seed % 2 else plant


def of_plan(name: str, document: Document) -> Row:
    """The range of the merits."""
    plant = arcload.parse_plant(document)
    merits = [arcload.plan(plant, seed=seed).economics.merit for seed in SEEDS]
    return _row(name, plant, merits, sum(project.income for project in plant.projects))


def of_quote(name: str, document: Document) -> Row:
    """An order is taken out, and quoted from 30 days before its due date to 90 after."""
    orders = sorted(document["projects"], key=lambda order: order["due"])
    order = orders.pop(len(orders) * 2 // 3)
    due = date.fromisoformat(order["due"])
    window = {"earliest_due": str(due - timedelta(30)), "latest_due": str(due + timedelta(90))}
    terms = {field: order[field] for field in order.keys() - {"due", "signed_on"}}
    proposal = arcload.parse_proposal({**terms, **window})
    plant = arcload.parse_plant({**document, "projects": orders})
    in_force = arcload.plan(plant)
    quotes = [arcload.quote(plant, proposal, seed=seed, previous=in_force) for seed in SEEDS]
    gains = [quote.gain or 0 for quote in quotes]
    errors = [quote.gain_error or 0 for quote in quotes]
    covered = sum(error >= max(gains) - min(gains) for error in errors)
    return (
        *_row(name, plant, gains, order["income"]),
        f"{min(errors) / order['income']:.1%} to {max(errors) / order['income']:.1%}",
        f"{covered} of {len(quotes)}",
        _days_apart([quote.due for quote in quotes]),
        _days_apart([quote.sure_due for quote in quotes]),
    )


def _days_apart(dates: list[date | None]) -> str:
    found = [day for day in dates if day]
    missing = f", and {len(dates) - len(found)} without" if len(found) < len(dates) else ""
    return f"{(max(found) - min(found)).days}{missing}" if found else "none"


def _row(name: str, plant: arcload.Plant, values: list[float], income: float) -> Row:
    arcs = sum(len(project.arcs) for project in plant.projects)
    span = f"{min(values):,.0f} to {max(values):,.0f}"
    return name, arcs, plant.leveling, span, f"{(max(values) - min(values)) / income:.2%}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", type=Path, nargs="*")
    parser.add_argument("--quotes", action="store_true", help="measure quotes, in place of plans")
    asked = parser.parse_args()
    measure = of_quote if asked.quotes else of_plan
    errors = "stated error", "it covers the range", "due dates, days apart", "sure dates"
    what = (
        ("gain", "range, of the price", *errors) if asked.quotes else ("merit", "range, of income")
    )
    table(("plant", "arcs", "leveling", *what), (measure(*each) for each in plants(asked.plants)))
