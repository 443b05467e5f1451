"""Plants for tests: small ones built by hand, and random ones of the paper's model."""

import random
from datetime import date, timedelta

import arcload

MONDAY = date(2027, 1, 4)


def on(days):
    """The ISO date so many calendar days after Monday 4 January 2027."""
    return (MONDAY + timedelta(days)).isoformat()


def document(*projects, days=28, period="week", calendar=None, **parts):
    """A plant whose one shop has a press for 8 hours a day, unless told otherwise."""
    return {
        "format": "arcload.plant/1",
        "name": "Test works",
        "calendar": {"start": on(0), "end": on(days - 1), "period": period, **(calendar or {})},
        "shops": [{"id": "shop", "equipment": {"press": 8}}],
        "projects": list(projects),
        **parts,
    }


def plant(*projects, **parts):
    return arcload.parse_plant(document(*projects, **parts))


def crew(stations=10, shifts=1, **terms):
    """The parts of a plant with one skill, welder."""
    return {
        "skills": [{"id": "welder", "headcount": 1, "wage": 10, **terms}],
        "shops": [
            {
                "id": "shop",
                "shifts": shifts,
                "stations": {"welder": stations},
                "equipment": {"press": 8},
            }
        ],
    }


def project(name, /, *arcs, due=25, **terms):
    return {"id": name, "due": on(due), "arcs": list(arcs), **terms}


def arc(name, days, *after, **more):
    hours = {resource: more.pop(resource) for resource in ("press", "welder") if resource in more}
    needs = {"shop": "shop", "hours": hours} if hours or "materials" in more else {}
    return {"id": name, "days": days, "after": list(after), **needs, **more}


def spans(plan):
    return {row.arc: (row.start.isoformat(), row.finish.isoformat()) for row in plan.arcs}


def random_document(seed, projects=3, arcs=5, days=70, longest=5):
    rng = random.Random(seed)
    maybe = lambda value, chance=0.5: value if rng.random() < chance else None  # noqa: E731
    shift = rng.choice(
        [0, 2, 5, 20]
    )  # Start in the middle of a week, on a weekend, or near a month's end.

    def someday(first=0, last=days):
        return on(shift + rng.randint(first, last))

    def skill(name):
        wage, overtime = rng.randint(10, 30), rng.randint(10, 60)
        return {
            "id": name,
            "headcount": rng.randint(1, 3),
            "wage": wage,
            "overtime_wage": overtime,
            "second_shift_wage": maybe(wage + rng.choice([0, 3, 25])),
            "second_shift_overtime_wage": maybe(overtime + rng.randint(0, 30)),
            "max_overtime_hours": rng.choice([0, 2, 4]),
            "hire_cost": maybe(rng.randint(0, 900)),
            "layoff_cost": maybe(rng.randint(0, 900), 0.7),
            "lead_periods": rng.randint(0, 2),
            "min_headcount": maybe(1, 0.2),
            "final_min": maybe(rng.randint(0, 2)),
            "final_max": maybe(rng.randint(3, 5), 0.3),
        }

    def make_arc(number):
        made = {
            "id": f"a{number}",
            "days": rng.choice([0, *range(1, longest + 1), 1, 2]),
            "after": [],
            "links": [],
        }
        for before in rng.sample(range(number), min(number, rng.randint(0, 2))):
            if rng.random() < 0.5:
                made["after"].append(f"a{before}")
            else:
                kind = rng.choice(["FS", "SS", "FF", "SF"])
                made["links"].append({"arc": f"a{before}", "type": kind, "lag": rng.randint(-2, 2)})
        made["earliest_start"] = maybe(someday(-5, days // 4), 0.2)
        if made["days"] and rng.random() < 0.9:
            made["shop"] = rng.choice(["north", "south"])
            resources = ["welder", "fitter", "press"] if made["shop"] == "north" else ["welder"]
            chosen = rng.sample(resources, rng.randint(1, len(resources)))
            made["hours"] = {
                name: made["days"] * rng.choice([2, 4, 6.5, 8, *[13] * (name != "press")])
                for name in chosen
            }
            made["materials"] = maybe({rng.choice(["steel", "paint"]): rng.randint(1, 3)}, 0.4)
        if number == 0 and rng.random() < 0.4:
            made["actual_start"] = someday(-9, -4)
            made |= rng.choice(
                [{}, {"actual_finish": someday(-4, 0)}, {"remaining_days": min(made["days"], 2)}]
            )
        return made

    def make_project(number):
        due = rng.randint(-2, days * 2 // 3)
        return {
            "id": f"p{number}",
            "due": on(shift + due),
            "deadline": maybe(on(shift + due + rng.randint(0, 9)), 0.25),
            "priority": maybe(rng.randint(1, 2)),
            "income": rng.randint(0, 30_000),
            "late_penalty_per_day": maybe(rng.randint(1, 400), 0.75),
            "early_bonus_per_day": maybe(rng.randint(1, 100), 0.3),
            "payment_delays": maybe(
                [{"days": 10, "probability": 0.25}, {"days": 60, "probability": 0.75}]
            ),
            "arcs": [make_arc(n) for n in range(arcs)],
        }

    deliveries = [
        {"date": someday(-3, days // 3), "quantity": rng.randint(1, projects * arcs)}
        for _ in range(3)
    ]
    return {
        "format": "arcload.plant/1",
        "name": f"Random works {seed}",
        "calendar": {
            "start": on(shift),
            "end": on(shift + days),
            "period": rng.choice(["day", "week", "month"]),
            "workdays": maybe(["mon", "tue", "wed", "thu", "fri", "sat"], 0.3),
            "holidays": [someday(-6) for _ in range(2)],
            "hours_per_shift": maybe(7.5, 0.3),
            "periods_of_interest": maybe(rng.randint(1, 4)),
        },
        "discount": maybe({"incoming": 0.3, "outgoing": 0.2}, 0.8),
        "escalation": maybe({"wages": 0.1, "materials": 0.4}),
        "skills": [skill("welder"), skill("fitter")],
        "shops": [
            {
                "id": "north",
                "shifts": 2,
                "stations": {"welder": rng.choice([1, 1.5, 3]), "fitter": 2},
                "equipment": {"press": 10},
            },
            {"id": "south", "shifts": rng.randint(1, 2), "stations": {"welder": 2}},
        ],
        "capacity_changes": [
            {
                "shop": "north",
                "resource": name,
                "from": on(shift + first),
                "to": on(shift + first + 2),
                "capacity": level,
            }
            for name, first, level in (
                ("press", rng.randint(5, days), 0),
                ("welder", rng.randint(5, days), 1),
            )
        ],
        "commitments": [
            {
                "shop": "south",
                "resource": "welder",
                "to": someday(0, days // 4),
                "hours_per_day": 1.5,
            }
        ],
        "materials": [
            {"id": "steel", "unit_cost": 900, "payment_days": 30, "supply": deliveries},
            {"id": "paint", "unit_cost": 150},
        ],
        "projects": [make_project(number) for number in range(projects)],
    }


def random_plant(seed, **sizes):
    return arcload.parse_plant(random_document(seed, **sizes))
