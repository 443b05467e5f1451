"""What a plant earns by living with its plans for two years, beside a shop with no planner."""

import argparse
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from statistics import fmean
from typing import NamedTuple

import arcload
from arcload.model.risk import ProjectRisk
from benchmarks.common import Row, table
from harness import arrivals
from harness.arrivals import Stream
from harness.generate import Document
from harness.living import Instruction, Shop

DAYS_BETWEEN_PLANS = 10
HORIZON_MONTHS = 16
FIRST_EFFORT = 3
REPLAN_EFFORT = 0.5
CREW_SHARES = [share / 100 for share in range(80, 145, 5)]
CALENDAR_DAYS_FOR_ONE_OF_WORK = 1.7
"""With weekends, and a fifth for overruns."""


class Life(NamedTuple):
    """A shop at its end, and each order's risk in the first plan that had it."""

    shop: Shop
    promises: dict[str, ProjectRisk]


def by_due_date(stream: Stream, crew_share: float = 1) -> Life:
    """No planner: one crew, the earliest due date first, and overtime for what runs late."""
    shop = Shop(stream, crew_share)
    while not shop.is_done:
        orders = sorted(shop.book(), key=lambda order: order["due"])
        shop.work([each for order in orders for each in _at_once(shop, order)])
    shop.close()
    return Life(shop, {})


def _at_once(shop: Shop, order: Document) -> Iterator[Instruction]:
    ends: dict[str, float] = {}
    for arc in order["arcs"]:
        begun = shop.progress.get((order["id"], arc["id"]))
        days_left = arc["days"] * (begun.hours_left / begun.hours if begun else 1)
        ends[arc["id"]] = days_left + max((ends[name] for name in arc["after"]), default=0)
    finish = shop.today + timedelta(CALENDAR_DAYS_FOR_ONE_OF_WORK * max(ends.values()))
    for arc in order["arcs"]:
        key = order["id"], arc["id"]
        yield Instruction(key, shop.today, arc["days"], str(finish) > order["due"])


def with_hindsight(stream: Stream) -> Life:
    """The same, with the constant crew that turns out best. It is there from the start, free."""
    return max(
        (by_due_date(stream, share) for share in CREW_SHARES), key=lambda life: life.shop.worth
    )


def by_plan(stream: Stream, forecast_share: float | None, effort: float = 1) -> Life:
    """Replan every two weeks, and make each hire or layoff that could not wait for the next plan.

    Without a forecast, the planner ignores layoffs for lack of orders as long as orders come.
    """
    shop = Shop(stream)
    promises: dict[str, ProjectRisk] = {}
    plan = None
    while not shop.is_done:
        plant = arcload.parse_plant(_as_known(shop, forecast_share))
        seconds = effort * (REPLAN_EFFORT if plan else FIRST_EFFORT)
        plan = arcload.plan(plant, effort=seconds, previous=plan)
        promises = {
            row.project: row for row in (plan.risk.projects if plan.risk else ())
        } | promises
        keeps_people = forecast_share is None and shop.today < stream.last_signing
        next_plan = plant.calendar.working_days.offset(shop.today, DAYS_BETWEEN_PLANS)
        for row in plan.workforce:
            is_due = row.decide_by and row.decide_by < next_plan
            if is_due and not (keeps_people and row.if_no_new_orders):
                shop.agree(row.skill, plan.periods[row.period - 1].start, row.hired - row.laid_off)
        rows = sorted(plan.arcs, key=lambda row: row.start)
        while shop.today < next_plan and not shop.is_done:
            shop.work(Instruction((row.project, row.arc), row.start, row.days) for row in rows)
    shop.close()
    return Life(shop, promises)


def _as_known(shop: Shop, forecast_share: float | None) -> Document:
    """The plant as its planner sees it this morning."""
    plant = shop.stream.plant
    year, month = divmod(12 * shop.today.year + shop.today.month + HORIZON_MONTHS, 12)
    calendar = {"start": str(shop.today), "end": str(date(year, month + 1, 1) - timedelta(1))}
    skills = [
        skill | {"headcount": shop.people[name], "changes": _agreed(shop, name)}
        for name, skill in shop.skills.items()
    ]
    projects = [order | {"arcs": list(_reported(shop, order))} for order in shop.book()]
    known = plant | {"calendar": calendar, "skills": skills, "projects": projects}
    if forecast_share is None:
        return known
    income = forecast_share * arrivals.MEAN_PRICE * 365 / arrivals.MEAN_GAP_DAYS
    return known | {
        "forecast": [{"income_per_year": income, "until": str(shop.stream.last_signing)}]
    }


def _agreed(shop: Shop, skill: str) -> list[Document]:
    return [{"date": str(day), "people": people} for of, day, people in shop.agreed if of == skill]


def _reported(shop: Shop, order: Document) -> Iterator[Document]:
    for arc in order["arcs"]:
        begun = shop.progress.get((order["id"], arc["id"]))
        yield arc | (begun.report() if begun else {})


POLICIES: dict[str, Callable[[Stream], Life]] = {
    "no planner, today's crew": by_due_date,
    "no planner, the best crew in hindsight": with_hindsight,
    "Arcload with no forecast": partial(by_plan, forecast_share=None),
    "Arcload with a forecast": partial(by_plan, forecast_share=1),
    "the forecast 25% too low": partial(by_plan, forecast_share=0.75),
    "the forecast 25% too high": partial(by_plan, forecast_share=1.25),
}


def measured(policy: str, streams: list[Stream], best_crews: list[Life]) -> Row:
    """The means over some streams. Gains are against the best constant crew."""
    lives = list(map(POLICIES[policy], streams))
    gains = [
        (life.shop.worth - best.shop.worth) / sum(o["income"] for o in each.orders)
        for life, each, best in zip(lives, streams, best_crews, strict=True)
    ]
    on_time = [
        str(day) <= life.shop.orders[name]["due"]
        for life in lives
        for name, day in life.shop.shipped.items()
    ]
    kept = [
        (life.shop.shipped[name], risk) for life in lives for name, risk in life.promises.items()
    ]
    return (
        policy,
        f"{fmean(life.shop.worth for life in lives) / 1e6:.2f}",
        f"{fmean(gains):+.1%}; {min(gains):+.1%}",
        f"{fmean(on_time):.0%}",
        f"{fmean(risk.chance_on_time for _, risk in kept):.0%}" if kept else "",
        f"{fmean(day <= risk.p80 for day, risk in kept):.0%}" if kept else "",
        round(fmean(life.shop.hires_and_layoffs for life in lives)),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 7))
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=POLICIES)
    asked = parser.parse_args()
    drawn = list(map(arrivals.stream, asked.seeds))
    print(f"Mean income: {fmean(sum(o['income'] for o in each.orders) for each in drawn):,.0f}")
    money = "worth, millions", "over the best crew, of income: mean; worst"
    dates = "on time", "said to be", "by the first 80% date"
    best_crews = list(map(with_hindsight, drawn))
    rows = (measured(policy, drawn, best_crews) for policy in asked.policies)
    table(("policy", *money, *dates, "hires and layoffs"), rows)
