import socket
import subprocess
import sys

import psutil
import pytest

from harness.stack import Stack, environment, free_port, until
from tests.bus import RELEASED, added, paused, stored, submit
from tests.command import run
from tests.conftest import FAST_SETTINGS


def none_left(processes):
    """Wait for all the processes to end."""

    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return until(lambda: all(map(gone, processes)), 15)


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A stack that these tests may kill."""
    with Stack(tmp_path_factory.mktemp("a folder with spaces"), **FAST_SETTINGS) as running:
        yield running


def test_the_example_clients_get_their_answers(own, name):
    submit(own, name, RELEASED)

    def client(script, *arguments):
        command = [sys.executable, f"examples/{script}.py", own.url, name, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    work = client("shop_floor", "Weld hall", "Air receivers", "weld-nozzles", "2027-01-04").stdout
    assert "2027-01-04\t2027-01-18\trunning\tAir receivers\tweld-nozzles" in work
    needs = client("purchasing", "drive sets", "2027-05-03=9").stdout
    assert min(line[:10] for line in needs.splitlines()) >= "2027-05-03"
    assert "did you mean 'drive sets'" in client("purchasing", "drive set", "2027-05-03=9").stderr


def test_the_embedded_server_is_on_loopback_behind_a_private_password(own):
    assert (own.folder / ".arcload/redis-url").stat().st_mode & 0o077 == 0
    with socket.create_connection(("127.0.0.1", int(own.url.rpartition(":")[2]))) as stranger:
        stranger.sendall(b"PING\r\n")
        assert b"NOAUTH" in stranger.recv(99)
    listening = []
    for child in own.children().values():
        listening += [each.laddr.ip for each in child.net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"] * 8


def test_a_port_or_data_folder_in_use_is_said_plainly(own, tmp_path):
    folder = run("up", "--port", free_port(), cwd=own.folder, env=environment())
    port = run("up", "--port", own.port, cwd=tmp_path, env=environment())
    assert folder.returncode == 2
    assert "data folder is in use" in folder.stderr
    assert port.returncode == 2
    assert "already in use" in port.stderr


def test_a_killed_stack_leaves_no_orphan_and_goes_on_from_the_same_data(own, name):
    submit(own, name)
    first = own.send(added(name, "mast"))
    own.plan(name, 2)
    everyone = psutil.Process(own.process.pid).children()
    with paused(own.children()["plant"]):
        own.send(added(name, "keel"))
        own.process.kill()
    assert none_left(everyone)
    with own:
        everyone = psutil.Process(own.process.pid).children()
        assert own.http.post(f"/plants/{name}/events", json=first).json()["status"] == "duplicate"
        assert own.plan(name, 3)["revision"] == 3
        assert [row["id"] for row in stored(own, name)["projects"]] == ["hull", "mast", "keel"]
    assert own.process.returncode == 0
    assert none_left(everyone)
