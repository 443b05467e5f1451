"""A plant's past, through the gateway."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import arcload
from arcload_services.runtime import backup, revisions
from arcload_services.runtime.store import Store
from harness.stack import event, until
from tests.bus import PROPOSAL, RELEASED, WORKS, added, stored, submit
from tests.plants import arc, document, on, project

START = {"project": "hull", "arc": "cut", "actual_start": on(0)}


def post(stack, name, kind, data, **attributes):
    return stack.http.post(f"/plants/{name}/events", json=event(kind, name, data, **attributes))


def with_income(workbook, income):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    sheet = book["Projects"]
    sheet.cell(2, [cell.value for cell in sheet[1]].index("Income") + 1, income)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_every_revision_says_who_changed_what_and_can_be_seen_and_restored(stack, name):
    submit(stack, name)
    plants = [stored(stack, name)]
    post(stack, name, "arc.progressed", START, source="floor")
    plants.append(stored(stack, name))
    stack.http.put(f"/plants/{name}", json=RELEASED)
    listed = stack.http.get(f"/plants/{name}/revisions").json()
    assert [row["revision"] for row in listed] == [3, 2, 1]
    assert (listed[1]["source"], listed[1]["summary"]) == (
        "floor",
        f"cut of hull began on {on(0)}.",
    )
    assert [stack.http.get(f"/plants/{name}/revisions/{n}").json() for n in (1, 2)] == plants
    assert stack.http.post(f"/plants/{name}/revisions/2/restore").json()["revision"] == 4
    assert stored(stack, name) == plants[1]
    assert stack.http.post(f"/plants/{name}/revisions/9/restore").status_code == 404


def test_undoing_the_last_change_brings_its_plan_back(stack, name):
    first = submit(stack, name, RELEASED)
    slip = {"project": "Air receivers", "arc": "weld-shell", "remaining_days": 40}
    post(stack, name, "arc.progressed", slip)
    moved = stack.plan(name, 2)["moved"]
    stack.http.post(f"/plants/{name}/revisions/2/undo")
    again = stack.plan(name, 3)
    assert again["arcs"] == first["arcs"]
    assert len(again["moved"]) == len(moved) > 0


def test_yesterdays_workbook_is_merged_and_a_true_conflict_is_refused(stack, name):
    submit(stack, name)
    workbook = stack.http.get(f"/plants/{name}/plant.xlsx").content
    post(stack, name, "arc.progressed", START)
    stack.http.post(f"/plants/{name}/events", json=added(name, "mast"))
    assert stack.http.put(f"/plants/{name}", content=with_income(workbook, 950)).status_code == 202
    hull, mast = stored(stack, name)["projects"]
    assert (hull["income"], hull["arcs"][0]["actual_start"], mast["id"]) == (950, on(0), "mast")
    refused = stack.http.put(f"/plants/{name}", content=with_income(workbook, 990))
    assert refused.status_code == 409
    assert "the file gives 990, but the plant now has 950" in refused.json()["detail"]
    stack.http.put(f"/plants/{name}?replace=true", content=workbook)
    assert arcload.parse_plant(stored(stack, name)) == arcload.parse_plant(WORKS)


def test_a_copy_of_a_deleted_plant_is_not_merged_into_its_namesake(stack, name):
    submit(stack, name)
    workbook = stack.http.get(f"/plants/{name}/plant.xlsx").content
    stack.quote(name, stack.http.post(f"/plants/{name}/quotes", json=PROPOSAL).json()["id"])
    assert stack.http.delete(f"/plants/{name}", headers={"If-Match": '"7"'}).status_code == 412
    assert stack.http.delete(f"/plants/{name}").status_code == 202
    left = stack.redis.keys(f"arcload:plant:{name}:*")
    lasting = {key.rpartition(b":")[2] for key in left if stack.redis.ttl(key) < 0}
    assert lasting == {b"seen", b"deletions", b"times"}
    assert stack.http.get(f"/plants/{name}").status_code == 404
    assert stack.http.put(f"/plants/{name}", json=RELEASED).json()["revision"] == 3
    assert stack.http.put(f"/plants/{name}", content=workbook).status_code == 409


def test_an_old_copy_of_a_project_rewinds_no_report_but_a_new_figure_counts(stack, name):
    submit(stack, name)
    post(stack, name, "arc.progressed", {**START, "remaining_days": 2})
    copy = stored(stack, name)["projects"][0]
    post(stack, name, "arc.progressed", {**START, "remaining_days": 9})
    assert "newer information" in post(stack, name, "project.changed", copy).json()["notice"]
    assert stored(stack, name)["projects"][0]["arcs"][0]["remaining_days"] == 9
    copy["arcs"][0]["remaining_days"] = 5
    post(stack, name, "project.changed", copy)
    assert stored(stack, name)["projects"][0]["arcs"][0]["remaining_days"] == 5


def test_an_event_that_changes_nothing_says_so(stack, name):
    submit(stack, name)
    post(stack, name, "arc.progressed", {**START, "actual_finish": on(0)})
    late = {**START, "actual_finish": None, "remaining_days": 3}
    receipt = post(stack, name, "arc.progressed", late).json()
    assert receipt["status"] == "unchanged"
    assert "to reopen it" in stack.outbox("event.unchanged", name)[0]["data"]["reason"]
    assert stack.plan(name, receipt["revision"])


def test_the_first_plan_of_each_month_is_kept_and_so_is_one_with_a_name(stack, name):
    def kept():
        return {row["name"]: row["revision"] for row in stack.http.get(path).json()}

    path = f"/plants/{name}/baselines"
    first = submit(stack, name)
    assert [stack.http.put(f"{path}/budget").status_code for _ in range(2)] == [202, 409]
    for revision, day in enumerate((7, 28, 29, 60), 2):
        post(stack, name, "today.advanced", {"today": on(day)})
        stack.plan(name, revision)
    assert kept() == {"budget": 1, "2027-01": 1, "2027-02": 3, "2027-03": 5}
    assert stack.http.get(f"{path}/budget").json() == first
    stack.http.post(f"/plants/{name}/revisions/5/undo")
    stack.http.delete(f"{path}/budget")
    stack.plan(name, 6)
    assert kept() == {"2027-01": 1, "2027-02": 3}


@pytest.mark.parametrize("bound", [{"MOST_KEPT": 30}, {"MOST_BYTES": 1}])
def test_only_the_oldest_revisions_are_dropped(stack, name, monkeypatch, bound):
    submit(stack, name)
    changes = [event("project.changed", name, {"id": "hull", "income": n}) for n in range(2, 51)]
    stack.http.post(f"/plants/{name}/events", json=changes)
    for constant, value in bound.items():
        monkeypatch.setattr(revisions, constant, value)
    revisions.trim_revisions(Store(stack.url, "test"), name)
    oldest = stack.http.get(f"/plants/{name}/revisions").json()[-1]["revision"]
    assert oldest == (21 if "MOST_KEPT" in bound else 31)
    past = stack.http.get(f"/plants/{name}/revisions/{oldest}").json()
    assert past["projects"][0]["income"] == oldest
    assert "no longer kept" in stack.http.get(f"/plants/{name}/revisions/{oldest - 1}").text


def test_with_a_time_zone_today_moves_by_itself_and_the_horizon_rolls(stack, name):
    zone = "Pacific/Kiritimati"
    calendar = {"start": "2020-01-06", "end": "2020-03-01"}
    works = document(project("p", arc("a", 2)), calendar=calendar)
    works["clock"] = {"time_zone": zone, "hour": 0, "as_planned": True}
    began = str(datetime.now(ZoneInfo(zone)).date())
    submit(stack, name, works)
    stack.plan(name, 2)
    now = stored(stack, name)
    assert began <= now["calendar"]["start"] <= str(datetime.now(ZoneInfo(zone)).date())
    assert now["calendar"]["end"] > now["calendar"]["start"]
    assert now["projects"][0]["arcs"][0]["actual_finish"] == "2020-01-07"
    stack.http.delete(f"/plants/{name}")


def test_work_in_no_shop_has_a_list_and_the_plan_says_when_its_start_is_missed(stack, name):
    submit(stack, name, document(project("p", arc("approve", 3))))
    lists = {each["data"]["shop"]: each["data"] for each in stack.outbox("worklist.issued", name)}
    assert [row["arc"] for row in lists[""]["arcs"]] == ["approve"]
    post(stack, name, "today.advanced", {"today": on(1)})
    assert "no start is reported" in until(lambda: stack.plan(name, 2)["warnings"])[0]


def baselines_of(stack, name):
    path = f"/plants/{name}/baselines"
    names = (row["name"] for row in stack.http.get(path).json())
    return {each: stack.http.get(f"{path}/{each}").json()["revision"] for each in names}


def test_going_back_and_forth_in_the_revisions_loses_no_monthly_baseline(stack, name):
    submit(stack, name)
    for revision, day in enumerate((28, 60), 2):
        post(stack, name, "today.advanced", {"today": on(day)})
        stack.plan(name, revision)
    for revision, step in enumerate(("1/restore", "3/restore", "5/undo", "6/undo"), 4):
        stack.http.post(f"/plants/{name}/revisions/{step}")
        stack.plan(name, revision)
        if step != "5/undo":
            assert baselines_of(stack, name) == {"2027-01": 1, "2027-02": 2, "2027-03": 3}


def test_a_deletion_is_published_and_can_be_undone_for_thirty_days(stack, name):
    plan = submit(stack, name)
    stack.http.put(f"/plants/{name}/baselines/budget")
    batch = [added(name, "mast"), event("plant.deleted", name, None)]
    assert stack.http.post(f"/plants/{name}/events", json=batch).json()[1]["revision"] == 3
    [removed] = stack.outbox("plant.removed", name)
    assert (removed["data"]["revision"], removed["data"]["user"]) == (3, "local user")
    assert stack.redis.ttl(f"arcload:plant:{name}:deleted:3") == pytest.approx(30 * 86_400, abs=600)
    assert name in [row["plant"] for row in stack.http.get("/deletions").json()]
    stack.http.put(f"/plants/{name}", json=RELEASED)
    assert stack.http.post(f"/plants/{name}/events", json=batch[1]).json()["status"] == "duplicate"
    assert stack.http.post(f"/plants/{name}/revisions/3/undo").status_code == 409
    stack.http.delete(f"/plants/{name}")
    assert stack.http.post(f"/plants/{name}/revisions/3/undo").json()["revision"] == 6
    assert [row["project"] for row in stack.plan(name, 6)["projects"]] == ["hull", "mast"]
    assert stack.http.get(f"/plants/{name}/baselines/budget").json() == plan
    listed = stack.http.get(f"/plants/{name}/revisions?limit=3").json()
    assert [row["revision"] for row in listed] == [6, 3, 2]
    assert "delete the plant" in stack.http.post(f"/plants/{name}/revisions/6/undo").text
    stack.http.delete(f"/plants/{name}")
    stack.redis.delete(f"arcload:plant:{name}:deleted:7")  # As time does.
    assert "30 days" in stack.http.post(f"/plants/{name}/revisions/7/undo").text


def test_a_change_is_undone_only_once(stack, name):
    delivery = {"material": "steel", "date": on(9), "quantity": 5}
    stack.http.put(f"/plants/{name}", json=WORKS)
    post(stack, name, "delivery.added", delivery)
    stack.http.post(f"/plants/{name}/revisions/2/undo")
    post(stack, name, "delivery.added", delivery)
    assert stack.http.post(f"/plants/{name}/revisions/2/undo").json()["status"] == "unchanged"
    assert len(stored(stack, name)["materials"][0]["supply"]) == 2


def test_a_plan_that_is_no_longer_kept_is_not_passed_off_as_a_later_one(stack, name):
    submit(stack, name)
    for revision in range(2, 7):
        post(stack, name, "project.changed", {"id": "hull", "priority": revision})
        stack.plan(name, revision)
    assert stack.http.get(f"/plants/{name}/plan?revision=1").status_code == 404
    assert stack.http.get(f"/plants/{name}/plan?revision=1&or_later=true").json()["revision"] == 2


@pytest.mark.parametrize("way_back", ["3/undo", "2/restore"])
def test_an_event_that_is_back_in_force_after_a_backup_is_a_repeat_again(
    stack, name, tmp_path, way_back
):
    store = Store(stack.url, "test")
    stack.http.put(f"/plants/{name}", json=WORKS)
    backup.back_up(store, tmp_path / "backup", [name])
    delivery = {"material": "steel", "date": on(9), "quantity": 7}
    post(stack, name, "delivery.added", delivery, id="order")
    list(backup.restore(store, tmp_path / "backup", replace=True))
    stack.http.post(f"/plants/{name}/revisions/{way_back}")
    assert post(stack, name, "delivery.added", delivery, id="order").json()["status"] == "duplicate"
