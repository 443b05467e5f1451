import gzip
import json
import shutil
from pathlib import Path

import httpx
import psutil
import pytest
from redis import Redis

import arcload
from harness.drill import broken_promises, drill
from harness.stack import Stack, environment, event, until
from tests.bus import PROPOSAL, WORKS, added, paused, stored, submit
from tests.command import run
from tests.conftest import FAST_SETTINGS
from tests.plants import on
from tests.servers import local_server
from tests.unit.test_promises import holds

VERSION_1 = Path("tests/fixtures/version-1").resolve()
VERSION_2 = VERSION_1.with_name("version-2")
VERSION_5 = VERSION_1.with_name("version-5")


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A stack on the data folder that version 1 left behind."""
    folder = tmp_path_factory.mktemp("faults")
    shutil.copytree(VERSION_1 / "data", folder / ".arcload")
    with Stack(folder, **FAST_SETTINGS) as running:
        yield running


def assert_holds_version_1(stack):
    """Check the plant, plan, studies and seen events that version 1 stored."""
    plant = arcload.parse_plant(stored(stack, "yard"))
    plan = arcload.Plan.model_validate(stack.plan("yard", 2))
    assert [order.id for order in plant.projects] == ["hull", "keel"]
    assert plan.economics.merit == pytest.approx(880)
    assert stack.quote("yard", "quote-1")["gain"] == pytest.approx(500)
    whatif = stack.http.get(f"{stack.address}/plants/yard/whatifs/whatif-1")
    assert whatif.text.count("The change costs 880.") == 1
    repeat = stack.http.post("/plants/yard/events", json=added("yard", "keel", id="event-2"))
    assert repeat.json()["status"] == "duplicate"
    assert stack.http.post("/plants/yard/quotes/quote-1/accept", json={}).json()["revision"] == 3
    assert len(stack.plan("yard", 3)["projects"]) == 3
    restore = event("revision.restored", "yard", {"revision": 2})
    assert stack.http.post("/plants/yard/events", json=restore).json()["revision"] == 4
    assert arcload.parse_plant(stored(stack, "yard")) == plant


def test_a_data_folder_of_version_1_opens_whole(own):
    assert_holds_version_1(own)


def test_with_the_server_back_empty_the_services_recover_and_a_backup_of_version_1_opens_whole(own):
    own.redis.flushall()
    assert run("restore", VERSION_1 / "backup.jsonl.gz", cwd=own.folder).returncode == 0
    assert_holds_version_1(own)


def assert_holds_version_2(stack):
    """Check the revisions, the baseline and the download that version 2 stored."""
    assert stack.plan("works", 3)["economics"]["merit"] == pytest.approx(700)
    first = stack.http.get("/plants/works/revisions/1").json()
    assert arcload.parse_plant(first) == arcload.parse_plant(WORKS)
    assert stack.http.get("/plants/works/baselines/Budget").json()["revision"] == 1
    old_copy = (VERSION_2 / "download.xlsx").read_bytes()
    assert stack.http.put("/plants/works", content=old_copy).json()["status"] == "unchanged"
    undo = event("revision.undone", "works", {"revision": 2})
    assert stack.http.post("/plants/works/events", json=undo).json()["status"] == "applied"
    works = stored(stack, "works")
    assert (works["projects"][0]["income"], works["materials"]) == (700, first["materials"])


def assert_holds_version_5(stack):
    """Check the planner's tutorial, as release 1.4 stored it."""
    here = "/plants/fabricator"
    assert holds(stack.plan("fabricator", 5), json.loads((VERSION_5 / "plan.json").read_text()))
    plant = arcload.parse_plant(stored(stack, "fabricator"))
    assert plant == arcload.read_plant(VERSION_5 / "download.xlsx")
    assert stack.http.get(f"{here}/baselines/2027-01").json()["revision"] == 1
    assert stack.quote("fabricator", "cf6b79afefaa4221826ab970060d6993")["status"] == "done"
    restore = event("revision.restored", "fabricator", {"revision": 3})
    assert stack.http.post(f"{here}/events", json=restore).json()["revision"] == 6
    before_the_quote = stored(stack, "fabricator")
    assert len(before_the_quote["projects"]) == 4
    assert before_the_quote["forecast"] == [{"income_per_year": 1_000_000}]


@pytest.mark.parametrize(
    ("folder", "assert_holds"),
    [(VERSION_2, assert_holds_version_2), (VERSION_5, assert_holds_version_5)],
    ids=["1.1", "1.4"],
)
def test_a_releases_data_folder_and_backup_open_whole(tmp_path, folder, assert_holds):
    shutil.copytree(folder / "data", tmp_path / ".arcload")
    with Stack(tmp_path, **FAST_SETTINGS) as stack:
        assert_holds(stack)
        stack.redis.flushall()
        assert run("restore", folder / "backup.jsonl.gz", cwd=tmp_path).returncode == 0
        assert_holds(stack)


def test_a_backup_of_release_1_2_opens_whole(own):
    own.redis.flushall()
    run("restore", VERSION_1.with_name("version-3") / "backup.jsonl.gz", cwd=own.folder)
    try:
        with httpx.Client(base_url=own.address, trust_env=False) as web:
            web.post("/sign-in", data={"name": "chief", "password": "correct horse battery"})
            revisions = web.get("/api/v1/plants/works/revisions").json()
            late = event(
                "project.changed", "works", {"id": "hull", "income": 1}, time="2026-01-01T00:00:00Z"
            )
            assert (
                web.post("/api/v1/plants/works/events", json=late).json()["status"] == "unchanged"
            )
    finally:
        own.redis.delete("arcload:accounts")
    assert [row["user"] for row in revisions] == ["bus", "local user"]
    assert own.http.put("/plants/gone", json=WORKS).json()["revision"] == 3


def test_a_backup_carries_plants_plans_and_quotes_and_a_running_quote_starts_again(
    own, name, tmp_path
):
    plan = submit(own, name)
    backup = tmp_path / "backup"
    with paused(own.children()["negotiation"]):
        quote = own.http.post(f"/plants/{name}/quotes", json=PROPOSAL).json()["id"]
        assert run("backup", backup, cwd=own.folder).returncode == 0
        own.redis.flushall()
    without_last_plant = gzip.decompress(backup.read_bytes()).rsplit(b"\n", 2)[0]
    (tmp_path / "short").write_bytes(gzip.compress(without_last_plant))
    assert run("restore", tmp_path / "short", cwd=own.folder).returncode == 2
    assert own.redis.scard("arcload:plants") == 0
    run("restore", backup, cwd=own.folder)
    assert own.plan(name) == plan
    assert own.quote(name, quote)["status"] == "done"
    assert backup.stat().st_mode & 0o077 == 0
    own.send(added(name, "mast"))
    assert f"Left {name} as it is" in run("restore", backup, cwd=own.folder).stderr
    run("restore", backup, "--replace", cwd=own.folder)
    assert [row["project"] for row in own.plan(name, 3)["projects"]] == ["hull"]


def test_one_plant_is_restored_by_name_with_the_baselines_of_both_sides(own, name, tmp_path):
    path = f"/plants/{name}/baselines"
    first = submit(own, name)
    submit(own, f"{name}-other")
    for baseline in ("budget", "bid"):
        own.http.put(f"{path}/{baseline}")
    run("backup", tmp_path / "backup", cwd=own.folder)
    for plant in (name, f"{name}-other"):
        own.send(added(plant, "mast"))
        own.plan(plant, 2)
    for baseline in ("budget", "bid"):
        own.http.delete(f"{path}/{baseline}")
    own.http.put(f"{path}/bid")
    restore = ("restore", tmp_path / "backup", "--replace", "--plant")
    assert "did you mean" in run(*restore, name[:-1], cwd=own.folder).stderr
    run(*restore, name, cwd=own.folder)
    assert (own.revision(name), own.revision(f"{name}-other")) == (3, 2)
    kept = {row["name"]: row["revision"] for row in own.http.get(path).json()}
    assert kept == {"2027-01": 1, "budget": 1, "bid": 2, "bid (backup 1)": 1}
    assert own.http.get(f"{path}/budget").json() == first


def test_a_backup_carries_column_mappings_accounts_and_deletions(own, name, tmp_path):
    submission = own.send(event("plant.submitted", name, WORKS))
    own.plan(name)
    own.http.delete(f"/plants/{name}")
    mapping = {"format": "arcload.mapping/1", "columns": {"column 1": "task"}, "settings": {}}
    own.redis.set("arcload:mapping:abc", json.dumps(mapping))
    token = run("accounts", "add", "erp", "admin", "--with", "token", cwd=own.folder).stdout.strip()
    try:
        run("backup", tmp_path / "backup", cwd=own.folder)
        own.redis.flushall()
        run("restore", tmp_path / "backup", cwd=own.folder)
        headers = ({}, {"Authorization": f"Bearer {token}"})
        assert "--last" in run("accounts", "remove", "erp", cwd=own.folder).stderr
        assert [own.http.get("/plants", headers=each).status_code for each in headers] == [401, 200]
    finally:
        own.redis.delete("arcload:accounts")
    assert json.loads(own.redis.get("arcload:mapping:abc")) == mapping
    assert own.http.post(f"/plants/{name}/events", json=submission).json()["status"] == "duplicate"
    assert own.http.post(f"/plants/{name}/revisions/2/undo").json()["revision"] == 3


def test_a_newer_store_or_backup_is_refused_and_left_as_it_is(own, tmp_path):
    assert own.redis.get("arcload:format") != b"arcload.store/1"  # Earlier releases refuse that.
    with local_server(tmp_path) as url:
        server = Redis.from_url(url)
        server.set("arcload:release", "1.100.0")
        for command in (("up", "--port", 0), ("serve", "plant"), ("serve", "gateway"), ("status",)):
            done = run(*command, env=environment(redis_url=url, port=0))
            assert (done.returncode, "release 1.100.0" in done.stderr) == (2, True)
        assert server.keys() == [b"arcload:release"]
    header = {"format": "arcload.backup/2", "release": "2.0.0", "made": on(0), "plants": 0}
    (tmp_path / "backup").write_bytes(gzip.compress(json.dumps(header).encode()))
    assert "needs a newer Arcload" in run("restore", tmp_path / "backup", cwd=own.folder).stderr


def test_with_the_memory_full_writes_are_refused_clearly_and_work_resumes_once_there_is_room(
    own, name
):
    submit(own, name)
    with paused(own.children()["labor"]):
        own.http.post(f"/plants/{name}/events", json=added(name, "mast"))
        until(lambda: own.redis.hexists(f"arcload:plant:{name}:job", "schedule"))
        own.redis.config_set("maxmemory", 1)
    refused = own.http.post(f"/plants/{name}/events", json=added(name, "keel"))
    assert refused.status_code == 503
    assert "maxmemory" in refused.json()["detail"]
    until(lambda: "waiting for the server" in own.log)
    assert own.plan(name)["revision"] == 1
    own.redis.config_set("maxmemory", 0)
    assert [row["project"] for row in own.plan(name, 2)["projects"]] == ["hull", "mast"]


def test_with_the_server_down_the_gateway_answers_503_and_nothing_accepted_is_lost(own, name):
    submit(own, name)
    with paused(psutil.Process(own.process.pid)):
        server = own.children()["valkey"]
        server.kill()
        until(lambda: server.status() == psutil.STATUS_ZOMBIE)
        answers = (
            own.http.post(f"/plants/{name}/events", json=added(name, "mast")),
            own.http.get(f"{own.address}/readyz"),
        )
    assert [answer.status_code for answer in answers] == [503, 503]
    until(own.is_ready)
    assert own.revision(name) == 1


def test_a_short_drill_breaks_no_promise(own):
    tally, _ = drill(own, faults=6, seed=5, longest_pause=2)
    assert tally["events accepted"] > 10
    assert broken_promises(tally) == {}
    usual = "{", "The pages are at", "Arcload is up"
    assert [line for line in own.log.splitlines() if not line.startswith(usual)] == []
