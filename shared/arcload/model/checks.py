"""The rules of a plant that span several fields.

They read the JSON form, in which every value is well typed but any may be missing. That is what is
left of a document once its bad fields are struck out, so one run reports both kinds of fault.
"""

from collections.abc import Sequence
from datetime import date
from functools import partial

from arcload.model import limits
from arcload.model.calendar import WEEKDAYS, Leveling, Workdays
from arcload.model.checking import Names, days_spanned, each, ids, in_order, rows, unique, within
from arcload.model.cross_checks import check_cross_links
from arcload.model.faults import Location, quoted, unknown
from arcload.model.fields import Document, Findings
from arcload.model.order_checks import check_order, check_resources
from arcload.model.vocabulary import word_for

DAYS_PER_PERIOD = {"day": 1, "week": 7, "month": 30}


def leveling_of(plant_format: str | None, given: Leveling | None) -> Leveling:
    """The leveling that a plant states, or else the one that its format implies."""
    return given or ("period" if plant_format == "arcload.plant/1" else "day")


def check_plant(plant: Document) -> Findings:
    """Every rule of a whole plant."""
    if oversize := list(check_size(plant)):
        yield from oversize
        return
    names = Names.of(plant)
    yield from within(("calendar",), check_calendar(plant.get("calendar", {})))
    for table in ("skills", "shops", "spaces", "materials", "projects"):
        yield from unique(plant, table)
    yield from each(plant, "skills", check_skill)
    week = plant.get("calendar", {}).get("workdays", WEEKDAYS[:5])
    yield from each(plant, "skills", partial(_check_week, week=week))
    yield from each(plant, "shops", partial(check_shop, skills=ids(plant, "skills")))
    yield from each(plant, "capacity_changes", partial(check_span, names=names))
    yield from each(plant, "commitments", partial(check_span, names=names))
    yield from each(plant, "projects", partial(check_order, names=names))
    yield from check_cross_links(plant)
    yield from check_forecast(plant)
    if _leveling(plant) == "period":
        for location, _ in rows(plant, "spaces"):
            yield (
                location,
                "spaces can only be planned day by day; set the calendar's leveling to 'day'",
            )


def _leveling(plant: Document) -> Leveling:
    return leveling_of(plant.get("format"), plant.get("calendar", {}).get("leveling"))


def check_size(plant: Document) -> Findings:
    """The stated limits."""
    calendar = plant.get("calendar", {})
    horizon = days_spanned(calendar, "start", "end")
    span = "day" if _leveling(plant) == "day" else calendar.get("period", "month")
    spans = min(horizon // DAYS_PER_PERIOD[span], limits.HORIZON_DAYS)
    in_shops = sum(map(len, Names.of(plant).resources.values()))
    resources = in_shops + len(plant.get("skills", ())) + len(plant.get("spaces", ()))
    projects = [project for _, project in rows(plant, "projects")]
    arcs = [arc for project in projects for _, arc in rows(project, "arcs")]
    deliveries = sum(len(material.get("supply", ())) for _, material in rows(plant, "materials"))
    draws = sum(len(material.get("draws", ())) for _, material in rows(plant, "materials"))
    absences = sum(len(skill.get("absences", ())) for _, skill in rows(plant, "skills"))
    sizes: list[tuple[Location, int, str, int]] = [
        (("calendar", "end"), horizon, "days in the horizon", limits.HORIZON_DAYS),
        (("projects",), len(arcs), "tasks", limits.ARCS),
        (("projects",), sum(len(arc.get("ways", ())) for arc in arcs), "ways", limits.WAYS),
        (("materials",), deliveries, "deliveries", limits.ROWS),
        (("materials",), draws, "draws", limits.DRAWS),
        (("skills",), absences, "absences", limits.ROWS),
        (("shops",), resources * spans, f"resources times {span}s", limits.RESOURCE_PERIODS),
    ]
    for table, limit in limits.TABLES.items():
        sizes.append(((table,), len(plant.get(table, ())), word_for(table), limit))
    for location, size, what, limit in sizes:
        if size > limit:
            yield location, f"{size:,} {what}; the limit is {limit:,}"


def check_calendar(calendar: Document) -> Findings:
    """A calendar has a working day."""
    yield from in_order(calendar, "start", "end")
    week = [day for day in calendar.get("workdays", WEEKDAYS[:5]) if day]
    if not week:
        yield ("workdays",), "needs at least one day"
    elif days_spanned(calendar, "start", "end") > 0:
        workdays = Workdays(week, _dates(calendar, "holidays"), _dates(calendar, "extra_workdays"))
        first = date.fromisoformat(calendar["start"])
        if not workdays.between(first, date.fromisoformat(calendar["end"])):
            yield ("end",), "there is no working day between today and the horizon"


def _dates(calendar: Document, field: str) -> list[date]:
    return [date.fromisoformat(day) for day in calendar.get(field, ()) if day]


def check_skill(skill: Document) -> Findings:
    """The second shift costs no less than the first, and the headcount's bounds can be met."""
    yield from in_order(skill, "wage", "second_shift_wage")
    if "wage" in skill:
        wages = {"overtime_wage": 1.5 * skill["wage"], **skill}
        yield from in_order(wages, "overtime_wage", "second_shift_overtime_wage")
    yield from in_order(skill, "final_min", "final_max")
    yield from in_order(skill, "min_headcount", "final_max")
    yield from _check_leavers(skill)
    yield from each(skill, "absences", lambda row: in_order(row, "from", "to"))
    if skill.get("max_agency") and "agency_wage" not in skill:
        yield ("agency_wage",), "is required if agency workers may be used"


def _check_week(skill: Document, week: Sequence[str]) -> Findings:
    own = skill.get("workdays", ())
    if own and all(own) and any(week) and not set(own) & set(week):
        yield ("workdays",), "the plant works on none of these days"


def _check_leavers(skill: Document) -> Findings:
    changes = [
        (row, place) for place, row in rows(skill, "changes") if {"date", "people"} <= {*row}
    ]
    changes.sort(key=lambda change: (change[0]["date"], -change[0]["people"]))
    people = skill.get("headcount", limits.HEADCOUNT)
    for row, place in changes:
        if people + row["people"] < 0:
            cause = f"{-row['people']} cannot leave on {row['date']}: only {people} are employed"
            yield (*place, "people"), cause
            return
        people += row["people"]


def check_shop(shop: Document, skills: set[str]) -> Findings:
    """Stations are for skills, and machines are not."""
    for name in shop.get("stations", ()):
        if name not in skills:
            yield ("stations", name), unknown("skill", name, skills)
    for name in shop.get("equipment", ()):
        if name in skills:
            yield ("equipment", name), f"{quoted(name)} is a skill: list it under stations"


def check_forecast(plant: Document) -> Findings:
    """Each line of the forecast has one rate, and is like orders that the plant has."""
    projects = ids(plant, "projects")
    for number, row in enumerate(plant.get("forecast", ())):
        if row is not None:  # No field is required, so even an empty line has to be checked.
            yield from within(("forecast", number), _check_line(row, projects))


def _check_line(row: Document, projects: set[str]) -> Findings:
    if ("income_per_year" in row) == ("orders_per_year" in row):
        yield ("income_per_year",), "give either the income per year or the orders per year"
    yield from in_order(row, "from", "until")
    yield from in_order(row, "wait_days", "lead_days")
    for name in row.get("like", ()):
        if name and name not in projects:
            yield ("like",), unknown("order", name, projects)
    if "average" in row:
        yield (
            ("average",),
            "is worked out by Arcload; list the orders that the forecast resembles under 'like'",
        )


def check_span(span: Document, names: Names) -> Findings:
    """A capacity change or a commitment is about a resource of its shop."""
    yield from in_order(span, "from", "to")
    used: list[tuple[Location, str]] = []
    if "resource" in span:
        used.append((("resource",), span["resource"]))
    yield from check_resources(span, used, names)
