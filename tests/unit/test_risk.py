import random
from datetime import timedelta
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import arcload
from arcload.evaluation.evaluator import Evaluator
from arcload.messages.outbox import PublishedPlan, announcements
from arcload.model.words import day
from arcload.presentation.text.risk import findings
from arcload.presentation.text.tables import orders
from arcload.problem.problem import Problem
from arcload.risk.replay import Draws
from arcload.risk.simulation import Simulation
from arcload.risk.spreads import Spreads
from tests.plants import MONDAY, arc, crew, document, on, project
from tests.yards import yard_document

EVERY_DAY = {"workdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "leveling": "day"}
EXACT = [{"project": f"old {n}", "planned_days": 10, "actual_days": 10} for n in range(3)] * 400


def works(*projects, **parts):
    return arcload.parse_plant(document(*projects, days=400, calendar=EVERY_DAY, **parts))


def risk_of(*projects, method="forward", **parts):
    return arcload.plan(works(*projects, **parts), method=method, moves=20_000).risk


def length(day):
    """Days from this morning through a finish."""
    return (day - MONDAY).days + 1


def history(shop, ratio, jobs):
    return [
        {"project": f"{shop} {n % 12}", "shop": shop, "planned_days": 20, "actual_days": 20 * ratio}
        for n in range(jobs)
    ]


def coin(jobs=600):
    """A history in which an arc takes its estimate, or twice that, with equal chance."""
    return history("shop", 1, jobs) + history("shop", 2, jobs)


@given(st.integers(0, 10**6), st.sampled_from(["logic-2", "best"]))
def test_with_no_spread_the_percentiles_are_the_plans_dates_and_merit(seed, method):
    plant = yard_document(seed)
    for order in plant["projects"]:
        for each in (each for each in order["arcs"] if each["days"]):
            each["best_days"] = each["worst_days"] = each["days"]
            each["assumed_finish"] = each.get("actual_finish")  # Or it would teach a spread.
    plant["history"] = EXACT
    plan = arcload.plan(arcload.parse_plant(plant), method=method, moves=3_000)
    assume(not plan.overloads)  # A run would wait for the hours that such a plan takes anyway.
    for row, risk in zip(plan.projects, plan.risk.projects, strict=True):
        assert (risk.p50, risk.p80, risk.p95) == (row.finish,) * 3
        assert (risk.chance_on_time, risk.drivers) == (row.days_late == 0, ())
    assert plan.risk.expected_merit == pytest.approx(plan.economics.merit, abs=0.01)


def test_an_arc_passes_its_best_and_its_worst_days_one_time_in_ten_each():
    (risk,) = risk_of(project("p", arc("a", 40, best_days=30, worst_days=70), due=69)).projects
    assert risk.chance_on_time == pytest.approx(0.9, abs=0.03)
    assert risk.chance_by(MONDAY + timedelta(28)) == pytest.approx(0.1, abs=0.04)
    assert length(risk.p50) == pytest.approx(40, abs=2)


def test_a_chain_of_two_arcs_has_the_distribution_of_two_correlated_coins():
    # Two normals with a correlation of 0.2 are both below 0 with the chance 1/4 + asin(0.2) / 2π.
    both_short = 0.25 + np.arcsin(0.2) / (2 * np.pi)
    arcs = arc("a", 20, press=1), arc("b", 20, "a", press=1)
    (risk,) = risk_of(project("p", *arcs, due=39), history=coin()).projects
    assert risk.chance_on_time == pytest.approx(both_short, abs=0.04)
    assert (length(risk.p50), length(risk.p80)) == (60, 80)


def test_parallel_paths_finish_later_than_either_alone():
    arcs = [arc(name, 40, best_days=30, worst_days=55) for name in "ab"]
    alone, together = (risk_of(project("p", *own)).projects[0] for own in (arcs[:1], arcs))
    # The greater of two such normals has its median 0.49 deviations up.
    deviation = np.log(55.5 / 40) / NormalDist().inv_cdf(0.9)
    assert length(together.p50) == pytest.approx(40 * np.exp(0.49 * deviation), abs=2)
    assert together.p50 > alone.p50 + timedelta(2)


@pytest.mark.parametrize("progress", [{}, {"actual_start": on(0)}], ids=["planned", "running"])
def test_two_orders_on_one_mill_delay_each_other(progress):
    first = project("first", arc("a", 20, press=160, worst_days=30, **progress), priority=1)
    second = project("second", arc("b", 10, press=80, worst_days=10), due=29, priority=2)
    ahead, behind = risk_of(first, second).projects
    assert (length(behind.p80), behind.chance_on_time < 0.6) == (length(ahead.p80) + 10, True)
    assert risk_of(second).projects[0].chance_on_time == 1


def test_an_arc_that_the_plan_holds_back_keeps_its_day():
    arcs = arc("a", 20, best_days=5), arc("b", 5, "a", worst_days=5, materials={"gold": 1})
    parts = {"materials": [{"id": "gold", "unit_cost": 900}], "discount": {"outgoing": 0.2}}
    order = project("p", *arcs, due=99)
    # Logic I holds a back until day 75. However soon it ends, b only follows it.
    assert length(risk_of(order, method="logic-1", **parts).projects[0].percentiles[0]) > 75
    assert length(risk_of(order, method="forward", **parts).projects[0].percentiles[0]) < 12


def test_a_planted_bias_in_one_shop_is_recovered_and_a_wild_record_does_no_harm():
    rng = random.Random(1)
    records = history("shop", 1.2, 84) + history("other", 1, 90)
    for record in records:
        record["actual_days"] *= rng.lognormvariate(0, 0.05)
    records[-1]["actual_days"] = 20_000
    shops = [{"id": name, "equipment": {"press": 8}} for name in ("shop", "other")]
    biased = project("biased", arc("a", 30, press=1))
    plain = project("plain", {**arc("a", 30, press=1), "shop": "other"})
    risk = risk_of(biased, plain, history=records, shops=shops)
    assert [length(row.p50) for row in risk.projects] == [36, 30]
    assert length(risk.of("plain").p95) <= 36
    assert "shop's work takes 1.2 times its estimate, based on 84 tasks." in risk.learned


def test_finished_arcs_are_learned_from_at_the_length_that_they_were_planned_for():
    dates = {"actual_start": on(-40), "actual_finish": on(-11), "planned_days": 20}
    finished = [arc(f"done {n}", 15, press=1, **dates) for n in range(60)]
    risk = risk_of(project("p", *finished, arc("a", 20, press=1)))
    assert length(risk.projects[0].p50) == 30


def test_with_no_history_the_spread_is_said_to_be_from_other_trades():
    risk = risk_of(project("p", arc("a", 20)))
    assert ("building and IT projects" in risk.learned[0], risk.backtest) == (True, None)


def test_the_backtest_counts_the_past_projects_that_kept_their_80_percent_forecast():
    usual = [{"project": f"p{n}", "planned_days": 10, "actual_days": 10} for n in range(19)] * 10
    slow = [{"project": "slow", "planned_days": 10, "actual_days": 25}] * 10
    backtest = risk_of(history=usual + slow).backtest
    assert (backtest.projects, backtest.held) == (20, 19)


def test_the_arcs_that_drive_the_risk_are_the_uncertain_ones_on_the_longest_path():
    arcs = (
        arc("sure", 50, worst_days=50),
        arc("doubtful", 20, "sure", worst_days=50),
        arc("less so", 20, "doubtful", worst_days=30),
        arc("aside", 5, worst_days=10),
    )
    (risk,) = risk_of(project("p", *arcs)).projects
    assert [driver.arc for driver in risk.drivers] == ["doubtful", "less so"]


@pytest.mark.parametrize("final_min", [0, 1])
def test_people_are_not_laid_off_while_late_work_is_left_and_their_wages_count(final_min):
    order = project("p", arc("a", 28, welder=224, worst_days=42))
    plan = arcload.plan(works(order, **crew(layoff_cost=0, final_min=final_min)), method="forward")
    assert length(plan.risk.projects[0].p80) < 42
    assert plan.risk.expected_merit < plan.economics.merit - 100


@given(st.integers(0, 10**6))
def test_no_run_breaks_a_link_or_passes_the_hours_materials_or_spaces(seed):
    plant = arcload.parse_plant(yard_document(seed))
    plan = arcload.plan(plant, moves=3_000)
    problem = Problem(plant)
    people = np.array([row.headcount for row in plan.workforce], np.int64)
    headcounts = people.reshape(-1, len(plan.periods))
    solution = problem.solution(plan.schedule)
    simulation = Simulation(problem, Evaluator(problem).instance, solution, headcounts, Spreads([]))
    capacity = simulation.instance.capacity
    days = simulation.script.plan.days
    rng = np.random.default_rng(seed)
    for _ in range(5):
        scratch = simulation.scratch()
        lengths = np.where(days > 0, np.ceil(days * rng.uniform(0.3, 2, len(days))), 0)
        sizes = np.ones((1, len(problem.projects)))
        simulation.follow(Draws(lengths.astype(np.int64)[None], sizes), scratch)
        loading = scratch.loading
        is_running_by_period = plant.leveling == "period" and len(simulation.script.running)
        assert is_running_by_period or (loading.load <= capacity.hours + 1e-6).all()
        assert (loading.drawn <= capacity.supply.total + 1e-6).all()
        assert keeps_links(problem, loading.solution)


def keeps_links(problem, solution):
    horizon = problem.timeline.days
    projects = problem.network.arcs.project
    numbers = {(projects[n], each.id): n for n, each in enumerate(problem.arcs)}
    for number, each in enumerate(problem.arcs):
        is_inside = solution.start[number] >= 0 and solution.end[number] < horizon
        for link in each.predecessors if is_inside and not each.begun else ():
            before = numbers[projects[number], link.arc]
            source = (solution.end if link.type[0] == "F" else solution.start)[before]
            target = (solution.end if link.type[1] == "F" else solution.start)[number]
            if target < source + link.lag and not problem.arcs[before].begun:
                return False
    return True


def uncertain_order(**terms):
    """Money would put the work off until its due date, since its gold is dear."""
    work = arc("a", 20, press=160, worst_days=30, materials={"gold": 1})
    parts = {"materials": [{"id": "gold", "unit_cost": 10_000}], "discount": {"outgoing": 0.1}}
    return project("p", work, due=99, income=50_000, **terms), parts


def test_confidence_keeps_a_margin_that_pays_and_says_what_it_costs_and_saves():
    order, parts = uncertain_order(late_penalty_per_day=500)
    plain = arcload.plan(works(order, **parts), moves=20_000)
    sure = arcload.plan(works(order, policy={"confidence": 0.8}, **parts), moves=20_000)
    assert (length(plain.projects[0].finish), plain.risk.margins) == (100, None)
    assert sure.risk.projects[0].chance_on_time > 0.9
    assert sure.risk.expected_merit > plain.risk.expected_merit + 1_000
    assert sure.risk.margins.cost == pytest.approx(plain.economics.merit - sure.economics.merit)
    assert sure.risk.margins.saving > 1_000


@pytest.mark.parametrize("confidence", [0.6, 0.9])
def test_a_deadline_gets_the_margin_that_its_confidence_needs_and_no_more(confidence):
    order, parts = uncertain_order()
    plan = arcload.plan(works(order, policy={"confidence": confidence}, **parts), moves=20_000)
    assert plan.risk.projects[0].chance_by_deadline == pytest.approx(confidence, abs=0.07)


def test_a_quoted_date_has_its_chance_and_under_confidence_is_kept_in_that_share():
    falling = [{"date": on(0), "income": 9_000}, {"date": on(100), "income": 8_000}]
    terms = {"earliest_due": on(0), "latest_due": on(90), "income_by_due": falling}
    proposal = arcload.parse_proposal({"id": "new", "arcs": [arc("a", 20, worst_days=30)], **terms})
    plain = arcload.quote(works(), proposal, moves=20_000)
    sure = arcload.quote(works(policy={"confidence": 0.9}), proposal, moves=20_000)
    assert (length(plain.due), plain.chance) == (20, pytest.approx(0.53, abs=0.08))
    assert (length(sure.due), sure.chance) == pytest.approx((30, 0.9), abs=2)
    assert sure.chance >= 0.87
    chances = [option.chance for option in plain.options]
    assert (chances == sorted(chances), chances[-1]) == (True, 1)


def test_every_output_gives_each_orders_chance_and_its_80_percent_date(tmp_path):
    tight = project("tight", arc("a", 20, worst_days=40), due=19, late_penalty_per_day=1)
    plant = works(tight, project("easy", arc("a", 5, worst_days=5), due=99))
    plan = arcload.plan(plant, method="forward")
    risk = plan.risk.of("tight")
    assert risk.chance_on_time == pytest.approx(0.52, abs=0.05)
    assert orders(plan).rows[1][8:10] == (risk.chance_on_time, risk.p80)
    arcload.write(plan, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert f"is {risk.chance_on_time:.0%}, and it is 80% sure to ship by {day(risk.p80)}." in page
    published = PublishedPlan(**dict(plan), revision=1, causes=())
    at_risk = next(announcements(plant, published, (), "", "")).projects_at_risk
    assert [(row.project, row.p80) for row in at_risk] == [("tight", risk.p80)]


def test_a_deadline_that_cannot_be_made_sure_is_named_with_its_chance():
    tight = project("tight", arc("a", 20, worst_days=40), due=19)
    plant = works(tight, project("easy", arc("a", 5), due=99), policy={"confidence": 0.8})
    plan = arcload.plan(plant, moves=20_000)
    chance = plan.risk.of("tight").chance_by_deadline
    text = f"These deadlines are less sure than the 80% asked for: tight at {chance:.0%}."
    assert text in findings(plan)


def test_a_replan_does_not_buy_a_margin_that_the_plan_in_force_gave_up():
    def order(**way):
        return project("p", arc("a", 20, worst_days=40, **way), due=27, income=9_000)

    policy = {"confidence": 0.8}
    first = arcload.plan(works(order(), policy=policy), moves=5_000)
    dear = order(ways=[{"id": "out", "days": 5, "cost": 8_000}])
    replan = arcload.plan(works(dear, policy=policy), moves=5_000, previous=first)
    fresh = arcload.plan(works(dear, policy=policy), moves=5_000)
    assert (replan.arcs[0].way, fresh.arcs[0].way) == ("own", "out")
