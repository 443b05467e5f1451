import json
import signal
import subprocess
import sys

import openpyxl

import arcload
from harness.command import ARCLOAD
from harness.rules import broken_rules
from tests.command import run
from tests.plants import arc, document, project


def saved(tmp_path, given):
    """Write a plant's document to a file, and return its path."""
    (tmp_path / "plant.json").write_text(json.dumps(given))
    return tmp_path / "plant.json"


def test_the_example_shows_overtime_hiring_a_material_limit_and_a_late_order(tmp_path):
    assert run("example", tmp_path).returncode == 0
    done = run("plan", tmp_path / "plant.json", "--moves", 1_000_000, "-o", tmp_path / "plan.json")
    plan = arcload.read_plan(tmp_path / "plan.json")
    assert broken_rules(arcload.example_plant(), plan) == []
    assert min(plan.economics.by_kind.overtime, plan.economics.by_kind.hiring) > 0
    assert any(row.spare == 0 for row in plan.purchasing)
    assert f"{plan.late[0].project} ships" in "\n".join(done.stdout.splitlines()[:6])
    assert max(map(len, done.stdout.splitlines())) <= 80


def test_the_same_effort_gives_the_same_plan():
    command = ("plan", "tests/fixtures/version-1/plant.json", "--effort", 0.1, "--json")
    first, second = (json.loads(run(*command).stdout) for _ in range(2))
    assert first == second
    assert first["search"]["moves"] > 0


def test_json_is_alone_on_standard_output():
    files = (f"tests/fixtures/version-1/{name}.json" for name in ("plant", "proposal"))
    done = run("quote", *files, "--json", "--method", "forward")
    assert json.loads(done.stdout)["format"] == "arcload.quote/1"


def test_bad_input_ends_with_status_2_and_leaves_the_old_output_whole(tmp_path):
    (tmp_path / "plan.json").write_text("last week's plan")
    done = run(
        "plan", saved(tmp_path, document(project("p", arc("a", -1)))), "-o", tmp_path / "plan.json"
    )
    assert done.returncode == 2
    assert done.stdout == ""
    assert "project 'p', arc 'a', days" in done.stderr
    assert (tmp_path / "plan.json").read_text() == "last week's plan"


def test_the_result_never_replaces_the_plant(tmp_path):
    path = saved(tmp_path, document())
    assert run("plan", path, "-o", path).returncode == 2
    assert run("check", path).returncode == 0


def test_a_missing_file_is_named(tmp_path):
    done = run("check", tmp_path / "nowhere.json")
    assert done.returncode == 2
    assert "nowhere.json: cannot be read" in done.stderr


def test_an_unplaced_project_ends_with_status_3_and_its_name_stays_text(tmp_path):
    done = run("plan", saved(tmp_path, document(project("[red]x\x1b[2J", arc("a", 99)))))
    assert done.returncode == 3
    assert "[red]x\ufffd[2J is left out of the plan" in done.stdout


def test_help_loads_no_heavy_library():
    code = (
        "import sys, arcload_services.cli.app; "
        "print(*{'numpy', 'pydantic', 'numba', 'redis'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "\n"


def test_ctrl_c_prints_the_best_plan_found():
    command = [ARCLOAD, "plan", "examples/plant.json", "--time-limit", "3000", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as planning:
        next(line for line in planning.stderr if "best worth so far" in line)
        planning.send_signal(signal.SIGINT)
        plan = arcload.Plan.model_validate_json(planning.communicate(timeout=60)[0])
    assert planning.returncode == 0
    assert plan.search.ended == "interrupted"
    assert plan.search.moves > 0
    assert broken_rules(arcload.example_plant(), plan) == []


def test_a_replan_from_a_plan_file_lists_what_moved(tmp_path):
    works = document(project("p", arc("a", 2), arc("b", 1, "a")))
    run("plan", saved(tmp_path, works), "-o", tmp_path / "plan.json")
    works["projects"][0]["arcs"][0]["days"] = 3
    plan = tmp_path / "plan.json"
    done = run("plan", saved(tmp_path, works), "--from", plan, "-o", plan)
    assert "1 task moved" in done.stdout
    assert "Compiling" not in done.stderr


def test_a_planner_goes_from_the_template_to_a_plan_without_json(tmp_path):
    steps = [
        ("init",),
        ("init", "--proposal"),
        ("convert", "plant.xlsx", "tables"),
        ("plan", "tables", "--method", "forward", "-o", "plan.xml"),
        ("quote", "plant.xlsx", "proposal.xlsx", "--method", "forward", "-o", "quote.xlsx"),
        ("check", "plan.xml"),
    ]
    assert [run(*step, cwd=tmp_path).returncode for step in steps] == [0] * len(steps)
    assert "already exists" in run("init", cwd=tmp_path).stderr
    assert "can be written as" in run("plan", "plant.xlsx", "-o", "plan.pdf", cwd=tmp_path).stderr


def test_why_explains_a_saved_plan_as_the_library_does(tmp_path):
    plan = tmp_path / "plan.json"
    made = arcload.plan(arcload.example_plant(), effort=0.02)
    arcload.write(made, plan)
    late = made.late[0].project
    assert arcload.explain(made, late)[0].text in run("why", plan, late).stdout
    assert f"did you mean '{late}'" in run("why", plan, f"{late}x").stderr


def test_a_planners_own_sheet_is_planned_in_one_command_once_its_doubts_are_answered(tmp_path):
    sheet = tmp_path / "orders.csv"
    sheet.write_text("Order,Task,Trade,Time,Due\nTank,Weld,Welder,16,05/03/2027\n")
    asked = run("plan", sheet)
    assert (asked.returncode, "Answer with --column" in asked.stderr) == (2, True)
    answers = ["--column", "Time=hours"]
    assert "--setting 'Date order=day first'" in run("plan", sheet, *answers).stderr
    answers += ["--setting", "Date order=day first", "--setting", "Today=2027-03-01"]
    done = run("plan", sheet, *answers, "--moves", 100, "--json")
    [order] = json.loads(done.stdout)["projects"]
    assert (order["due"], order["finish"]) == ("2027-03-05", "2027-03-02")
    assert "Hours: 16 in the file, 16 in Arcload." in done.stderr


def test_an_imports_workbook_has_its_gaps_marked_and_reads_back(tmp_path):
    source = "tests/fixtures/imports/one-sheet-order-book.xlsx"
    assert run("convert", source, tmp_path / "plant.xlsx").returncode == 0
    book = openpyxl.load_workbook(tmp_path / "plant.xlsx")
    marked = {
        sheet[1][cell.column - 1].value
        for sheet in (book["Projects"], book["Skills"])
        for cell in sheet[2]
        if cell.fill.fill_type
    }
    assert {"Income", "Headcount", "Wage"} <= marked
    assert "Due" not in marked
    assert arcload.read_plant(tmp_path / "plant.xlsx") == arcload.read_plant(source)


def test_the_command_line_ranks_the_limits_and_gives_a_payback(tmp_path):
    jobs = (project(n, arc("cut", 5, press=40), due=4, late_penalty_per_day=100) for n in "AB")
    path = saved(tmp_path, document(*jobs, format="arcload.plant/2"))
    ranked = run("bottlenecks", path, "--moves", 20_000).stdout
    assert ranked.startswith("8 hours more a day of press in shop would help most")
    tried = run("whatif", path, "--capacity", "shop", "press", 16, "--cost", 500, "--moves", 20_000)
    assert "500 is paid back by the end of January 2027" in " ".join(tried.stdout.split())
