"""Random plants with every feature of the floor, on top of those of the paper's model."""

import random
from datetime import date, timedelta

import arcload
from tests.plants import random_document


class Yard:
    """Adds the floor's features to a random plant, with random numbers of its own."""

    def __init__(self, seed, odd, **sizes):
        self.rng = random.Random(f"yard {seed}")
        self.document = random_document(seed, **sizes)
        self.today = date.fromisoformat(self.document["calendar"]["start"])
        self.days = sizes.get("days", 70)
        self.by_day = self.happens(0.75)
        self.add_terms()
        for project in self.document["projects"]:
            self.add_to_project(project)
        for oddity in self.rng.sample(ODDITIES, 2) if odd else ():
            oddity(self)

    def happens(self, chance):
        return self.rng.random() < chance

    def maybe(self, value, chance=0.5):
        return value if self.happens(chance) else None

    def someday(self, first, last):
        return (self.today + timedelta(self.rng.randint(first, last))).isoformat()

    def arcs(self):
        for project in self.document["projects"]:
            yield from project["arcs"]

    def add_terms(self):
        rng = self.rng
        document = self.document
        document["format"] = "arcload.plant/2"
        document["calendar"]["leveling"] = None if self.by_day else "period"
        document["calendar"]["extra_workdays"] = [self.someday(-6, self.days) for _ in range(3)]
        document["policy"] = {
            "stretch": rng.choice([1, 1.2, 1.5]),
            "max_days_late": self.maybe(rng.randint(0, 10)),
        }
        if self.by_day:
            document["spaces"] = [{"id": "slip"}, {"id": "floor", "units": 3}]
        for skill in document["skills"]:
            change = {"date": self.someday(-2, self.days), "people": rng.choice([-1, 1, 2])}
            skill["changes"] = self.maybe([change], 0.4)
        for material in document["materials"]:
            material["lead_days"] = self.maybe(rng.randint(0, self.days // 3), 0.4)
        day = self.someday(0, self.days // 3)
        resource = rng.choice(["press", "welder", "fitter"])
        service = {"shop": "north", "resource": resource, "from": day, "to": day, "capacity": 0}
        document["capacity_changes"].append(service)

    def add_to_project(self, project):
        arcs = project["arcs"]
        for arc in arcs:
            if arc.get("hours"):
                self.add_choices(arc)
            if arc["days"] and self.happens(0.15 if arc.get("hours") else 0.7):
                make_a_wait(arc)
            self.add_dates(arc)
            self.add_progress(arc)
            if self.by_day and self.happens(0.25):
                self.add_hold(arc, arcs)
        stages = [{"share": 0.2, "date": self.someday(-9, self.days)}]
        stages += [{"share": 0.3, "arc": self.rng.choice(arcs)["id"]} for _ in range(2)]
        project["payments"] = self.rng.sample(stages, self.rng.randint(0, 3))

    def add_choices(self, arc):
        rng = self.rng
        days = arc["days"]
        arc["min_days"] = self.maybe(max(days - 1, 1), 0.2)
        arc["max_days"] = self.maybe(days + rng.randint(0, 1), 0.2)
        if self.happens(0.08):
            arc["hours"] = {name: 3 * hours for name, hours in arc["hours"].items()}
        out = {"id": "out", "days": rng.randint(1, days + 1), "cost": rng.randint(0, 1_500)}
        out["materials"] = self.maybe({"paint": 1})
        south = {"id": "south", "days": days + 1, "shop": "south", "hours": {"welder": 6 * days}}
        if self.happens(0.3):
            arc["ways"] = rng.sample([out, south], rng.randint(1, 2))
            arc["way"] = self.maybe(rng.choice(["own", arc["ways"][0]["id"]]), 0.2)

    def add_dates(self, arc):
        arc["cost"] = self.maybe(self.rng.randint(1, 900), 0.15)
        if not arc["earliest_start"]:
            arc["start_on"] = self.maybe(self.someday(-2, self.days // 3), 0.08)
        if self.happens(0.15):
            arc["due"] = self.someday(-2, self.days // 3)
            arc["late_penalty_per_day"] = self.maybe(self.rng.randint(1, 300), 0.7)
            arc["deadline"] = self.maybe(self.someday(self.days // 3, self.days // 2), 0.3)

    def add_progress(self, arc):
        if "actual_start" not in arc and self.happens(0.06):
            arc["actual_start"] = self.someday(-9, -4)
            arc["actual_finish"] = self.maybe(self.someday(-4, 0), 0.4)
        is_running = arc.get("actual_start") and not arc.get("actual_finish")
        if is_running and arc.get("hours"):
            arc["share_done"] = self.maybe(self.rng.choice([0, 0.25, 0.8]), 0.4)
            arc["resumes_on"] = self.maybe(self.someday(-2, self.days // 4), 0.3)

    def add_hold(self, arc, arcs):
        later = [other["id"] for other in arcs if arc["id"] in other["after"]]
        space, units = self.rng.choice([("slip", 1), ("floor", 1), ("floor", 2)])
        arc["holds"] = [{"space": space, "units": units, "until": self.rng.choice([None, *later])}]


def make_a_wait(arc):
    for field in ("shop", "hours", "materials", "min_days", "max_days", "ways", "way"):
        arc.pop(field, None)
    arc["elapsed"] = True


def no_projects(yard):
    yard.document["projects"] = []


def no_arcs(yard):
    for project in yard.document["projects"][:1]:
        project.update(arcs=[], payments=[])


def no_skills(yard):
    """The same hours, of machines."""
    yard.document["skills"] = []
    for shop in yard.document["shops"]:
        stations = shop.pop("stations")
        shop["equipment"] = shop.get("equipment", {}) | dict.fromkeys(stations, 16)


def nobody_employed(yard):
    for skill in yard.document["skills"]:
        skill.update(headcount=0, min_headcount=None, changes=None)


def all_finished(yard):
    for arc in yard.arcs():
        arc.update(actual_start=None, actual_finish=yard.someday(-4, 3))


def all_begun(yard):
    for arc in yard.arcs():
        arc["actual_start"] = arc.get("actual_start") or yard.someday(-9, -4)


def begun_in_the_future(yard):
    for arc in yard.arcs():
        if yard.happens(0.3) and not arc.get("actual_finish"):
            arc["actual_start"] = yard.someday(0, 9)


def running_past_the_horizon(yard):
    for arc in yard.arcs():
        if arc["days"] and yard.happens(0.15):
            arc.update(actual_start=yard.someday(-9, -4), remaining_days=yard.days + 5)


def never_any_capacity(yard):
    resource = yard.rng.choice(["press", "welder"])
    yard.document["capacity_changes"].append({"shop": "north", "resource": resource, "capacity": 0})


def overcommitted(yard):
    for shop, resource in (("north", "welder"), ("south", "welder"), ("north", "press")):
        row = {"shop": shop, "resource": resource, "hours_per_day": 25}
        yard.document["commitments"].append(row | {"to": yard.someday(0, yard.days // 4)})


def overbooked(yard):
    for project in yard.document["projects"] if yard.by_day else ():
        for arc in project["arcs"][:1]:
            arc["actual_start"] = arc.get("actual_start") or yard.someday(-9, -4)
            yard.add_hold(arc, project["arcs"])


def holds_everywhere(yard):
    for project in yard.document["projects"] if yard.by_day else ():
        for arc in project["arcs"]:
            if not arc.get("hours") or yard.happens(0.3):
                yard.add_hold(arc, project["arcs"])


def long_negative_lags(yard):
    for arc in yard.arcs():
        for link in arc["links"]:
            link["lag"] = yard.rng.randint(-12, 1)


def short_horizon(yard):
    yard.document["calendar"]["end"] = yard.someday(5, 5 + yard.days // 4)


ODDITIES = [
    no_projects,
    no_arcs,
    no_skills,
    nobody_employed,
    all_finished,
    all_begun,
    begun_in_the_future,
    running_past_the_horizon,
    never_any_capacity,
    overcommitted,
    overbooked,
    holds_everywhere,
    long_negative_lags,
    short_horizon,
]


def yard_document(seed, odd=False, **sizes):
    """With `odd`, the plant is also extreme in two ways."""
    return Yard(seed, odd, **sizes).document


def calendar_document(seed, **sizes):
    """A yard that also has leave, own weeks, agency people, contracts and links across orders."""
    yard = Yard(seed, odd=seed % 4 == 0, **sizes)
    yard.rng = rng = random.Random(f"calendar {seed}")
    document = yard.document
    for skill in document["skills"]:
        skill["workdays"] = yard.maybe(["mon", "tue", "wed", "thu"], 0.25)
        skill["hours_per_shift"] = yard.maybe(rng.choice([6, 10]), 0.25)
        firsts = [rng.randint(-2, yard.days // 2) for _ in range(rng.randint(0, 3))]
        skill["absences"] = [
            {
                "from": yard.someday(first, first),
                "to": yard.someday(first, first + 12),
                "people": rng.choice([0.5, 1, 1]),
                "weekdays": yard.maybe(["mon", "fri"], 0.2),
            }
            for first in firsts
        ]
        if yard.happens(0.4):
            skill |= {
                "agency_wage": rng.randint(15, 70),
                "max_agency": yard.maybe(rng.randint(0, 2)),
            }
            skill |= {"second_shift_wage": skill["wage"] + 3, "second_shift_overtime_wage": None}
    if yard.happens(0.5):
        row = {"shop": "north", "resource": "press", "capacity": 5, "weekdays": ["fri"]}
        document["capacity_changes"].append(row)
    for project in document["projects"]:
        project["on_hold"] = yard.happens(0.1)
        for terms in (project, *project["arcs"]):
            terms["grace_days"] = yard.maybe(rng.randint(0, 6), 0.3)
            terms["max_penalty"] = yard.maybe(rng.randint(0, 2_000), 0.3)
        others = [other for other in document["projects"] if other is not project]
        # Each link comes from an arc with a lower number, so orders can wait for each other.
        for place, arc in enumerate(project["arcs"] if others else ()):
            other = rng.choice(others)
            if other["arcs"][:place] and yard.happens(0.15):
                link = {"project": other["id"], "arc": rng.choice(other["arcs"][:place])["id"]}
                link |= {"type": rng.choice(["FS", "FS", "SS", "FF"]), "lag": rng.randint(-1, 2)}
                arc["links"].append(link)
    return document


def random_yard(seed, odd=False, **sizes):
    return arcload.parse_plant(yard_document(seed, odd, **sizes))
