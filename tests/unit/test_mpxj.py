"""Primavera's files and .mpp through MPXJ, and the export with MPXJ as its reader."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import arcload
from arcload.formats.imports.msproject import mpxj
from arcload.model import limits
from tests.plants import arc, crew, on, plant, project
from tests.unit.test_calendar_files import WORKS as WITH_LEAVE

READER = Path(__file__).parents[1] / "mpxj_reader.py"


def xer(**tables):
    lines = ["ERMHDR\t8.4\t2027-03-01\tProject\tadmin\tadmin\tdb\tProject Management\tUSD"]
    for name, rows in tables.items():
        lines += [f"%T\t{name}", "\t".join(["%F", *rows[0]])]
        lines += ["\t".join(["%R", *map(str, row.values())]) for row in rows]
    return "\r\n".join([*lines, "%E", ""]).encode()


def activity(number, order, name, hours):
    return {
        "task_id": number,
        "proj_id": order,
        "wbs_id": order,
        "task_code": f"A{number}",
        "task_name": name,
        "task_type": "TT_Task",
        "status_code": "TK_NotStart",
        "complete_pct_type": "CP_Drtn",
        "target_drtn_hr_cnt": hours,
        "remain_drtn_hr_cnt": hours,
        "target_start_date": "2027-03-01 08:00",
        "target_end_date": f"2027-03-0{hours // 8} 17:00",
    }


ORDERS = {1: "Tug", 2: "Barge"}
YARD = xer(
    PROJECT=[
        {
            "proj_id": n,
            "proj_short_name": name,
            "export_flag": "Y",
            "plan_start_date": "2027-03-01 08:00",
        }
        for n, name in ORDERS.items()
    ],
    PROJWBS=[
        {"wbs_id": n, "proj_id": n, "proj_node_flag": "Y", "wbs_short_name": name, "wbs_name": name}
        for n, name in ORDERS.items()
    ],
    RSRC=[{"rsrc_id": 7, "rsrc_name": "Crane", "rsrc_short_name": "CR", "rsrc_type": "RT_Equip"}],
    TASK=[activity(10, 1, "Lift", 40), activity(20, 2, "Paint", 16)],
    TASKPRED=[
        {"task_pred_id": 1, "task_id": 20, "pred_task_id": 10, "proj_id": 2, "pred_proj_id": 1}
        | {"pred_type": "PR_SS", "lag_hr_cnt": 16}
    ],
    TASKRSRC=[
        {"taskrsrc_id": 1, "task_id": 10, "proj_id": 1, "rsrc_id": 7, "rsrc_type": "RT_Equip"}
        | {"target_qty": 40, "remain_qty": 40, "target_cost": 4000, "remain_cost": 4000}
    ],
    PROJCOST=[
        {"cost_item_id": 1, "task_id": 20, "proj_id": 2, "cost_name": "Paint"}
        | {"target_cost": 700, "remain_cost": 700, "act_cost": 0}
    ],
)


@pytest.fixture
def yard(tmp_path):
    (tmp_path / "yard.xer").write_bytes(YARD)
    return tmp_path / "yard.xer"


def test_a_primavera_file_gives_all_its_projects_with_machines_expenses_and_links(yard):
    works = arcload.read_plant(yard)
    tasks = {
        order.id: (order.arcs[0].days, order.arcs[0].hours, order.arcs[0].cost)
        for order in works.projects
    }
    assert tasks == {"Tug": (5, {"Crane": 40}, 4_000), "Barge": (2, {}, 700)}
    assert (works.skills, list(works.shops[0].equipment)) == ((), ["Crane"])
    orders = {order.id: order for order in works.projects}
    (link,) = orders["Barge"].arcs[0].links
    assert (link.project, link.arc) == ("Tug", orders["Tug"].arcs[0].id)
    assert (link.type, link.lag) == ("SS", 2)


def test_without_the_extra_the_message_names_the_format_and_what_to_install(yard, monkeypatch):
    monkeypatch.setattr(mpxj, "find_spec", lambda name: None)
    with pytest.raises(arcload.InputError, match=r"Primavera XER file.*arcload\[mpxj\]"):
        arcload.read_plant(yard)


def test_without_java_the_message_says_to_install_it(yard, monkeypatch, tmp_path):
    finder = "import jpype\ndef fail(*_): raise jpype.JVMNotFoundException()\njpype.startJVM = fail"
    (tmp_path / "sitecustomize.py").write_text(finder)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(arcload.InputError, match=r"Primavera XER file.*install a Java runtime"):
        arcload.read_plant(yard)


def test_a_conversion_is_stopped_at_its_time_limit(yard, monkeypatch):
    monkeypatch.setattr(limits, "CONVERSION_SECONDS", 0.01)
    with pytest.raises(arcload.InputError, match="takes more than"):
        arcload.read_plant(yard)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1 MSProject", ".mpp"),
        (b"<APIBusinessObjects/>", "Primavera XML"),
    ],
)
def test_a_damaged_file_is_refused_under_its_formats_name(tmp_path, data, kind):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(arcload.InputError, match=f"{kind} file that is damaged"):
        arcload.read_plant(tmp_path / "file")


def test_mpxj_reads_the_exports_work_and_costs_and_schedules_it_to_the_same_dates(tmp_path):
    order = project(
        "p",
        arc("cut", 2, welder=16, actual_start=on(-14), actual_finish=on(-10)),
        arc("weld", 4, "cut", welder=32, actual_start=on(-7), remaining_days=2, resumes_on=on(2)),
        arc("cure", 3, "weld", elapsed=True),
        arc("fit", 5, "cure", welder=40, materials={"steel": 2}, cost=70),
        arc("ship", 0, "fit"),
    )
    materials = [{"id": "steel", "unit_cost": 100}]
    works = plant(order, format="arcload.plant/2", materials=materials, **crew())
    paths = [tmp_path / f"{name}.xml" for name in ("small", "example", "slowed")]
    for path, each in zip(paths, (works, arcload.example_plant(), WITH_LEAVE), strict=True):
        arcload.write(arcload.plan(each, method="forward"), path)
    output = subprocess.check_output([sys.executable, READER, *paths])
    small, example, slowed = json.loads(output.splitlines()[-1])
    assert [task["figures"] for task in small] == [
        # Actual and remaining days, actual and remaining hours, cost.
        [5, 0, 16, 0, 160],
        [5, 2, 16, 16, 320],
        [0, 3, 0, 0, 0],
        [0, 5, 0, 40, 400 + 200 + 70],
        [0, 0, 0, 0, 0],
    ]
    assert [task for task in small + example + slowed if task["finish"] != task["scheduled"]] == []
