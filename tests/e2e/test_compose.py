"""There may be no Docker, so the services run on the compose file's commands and variables."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml

from harness.stack import environment, free_port, until
from tests.bus import WORKS
from tests.servers import local_server

TOOLS = Path(sys.executable).parent
TEXT = Path("docker-compose.yml").read_text()
SECRET = "0123456789abcdef0123456789abcdef"
WITH_SECRETS = re.sub(r"\$\{(\w+):\?[^}]*\}", rf"\1-{SECRET}", TEXT)
WITH_DEFAULTS = re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", WITH_SECRETS)
COMPOSE = yaml.safe_load(WITH_DEFAULTS)
SERVICES = COMPOSE["services"]


def test_the_compose_file_fits_its_schema_and_names_only_what_it_defines():
    command = [
        TOOLS / "check-jsonschema",
        "--builtin-schema",
        "vendor.compose-spec",
        "docker-compose.yml",
    ]
    assert subprocess.run(command, capture_output=True).returncode == 0
    for service in SERVICES.values():
        assert set(service.get("depends_on", ())) <= set(SERVICES)
        for source in (volume.split(":")[0] for volume in service.get("volumes", ())):
            assert source in COMPOSE["volumes"] or Path(source).exists()


def test_the_compose_file_publishes_only_on_loopback_and_holds_no_secret():
    assert "ports" not in SERVICES["redis"]
    hosts = set()
    for service in SERVICES.values():
        hosts |= {port.split(":")[0] for port in service.get("ports", ())}
    assert hosts == {"127.0.0.1"}
    secrets = re.findall(r"(?:PASSWORD|TOKEN|AUTH): (.*)", TEXT)
    assert len(secrets) == 4
    assert all(re.fullmatch(r"\$\{\w+:\?.*\}", value) for value in secrets)


@pytest.mark.parametrize(
    ("size", "limit"),
    [
        ("2GiB", 2**31),
        ("1.5 gib", 3 * 2**29),
        ("4gb", 4 * 10**9),
        ("50000000", 5 * 10**7),
        ("x", None),
    ],
)
def test_redis_is_given_the_memory_limit_in_bytes(tmp_path, size, limit):
    entrypoint = tmp_path / "docker-entrypoint.sh"
    entrypoint.write_text('#!/bin/sh\necho "$@"\n')
    entrypoint.chmod(0o755)
    shell, script = SERVICES["redis"]["entrypoint"]
    mounts = dict(reversed(volume.split(":")[:2]) for volume in SERVICES["redis"]["volumes"])
    variables = {"ARCLOAD_SERVER_MEMORY": size, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = subprocess.run(
        [shell, mounts[script], "redis-server"], env=variables, capture_output=True, text=True
    )
    assert done.stdout == (f"redis-server --maxmemory {limit}\n" if limit else "")


def test_the_containers_commands_and_variables_make_a_working_stack(tmp_path):
    ours = {name: service for name, service in SERVICES.items() if "build" in service}
    port = free_port()
    ports = {name: free_port() for name in ours}
    url = ours["plant"]["environment"]["ARCLOAD_REDIS_URL"].replace(
        "redis:6379", f"127.0.0.1:{port}"
    )
    with ExitStack() as running:
        running.enter_context(
            local_server(tmp_path, *SERVICES["redis"]["command"][1:], port=port, url=url)
        )
        for name, service in ours.items():
            # Only the addresses differ: here the containers share one loopback.
            here = environment(redis_url=url, host="127.0.0.1", port=ports[name])
            variables = (
                service["environment"] | here | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
            )
            process = running.enter_context(subprocess.Popen(service["command"], env=variables))
            running.callback(process.terminate)
        check = ours["gateway"]["healthcheck"]["test"][1:]
        variables["ARCLOAD_PORT"] = str(ports["gateway"])
        until(
            lambda: subprocess.run(check, env=variables, capture_output=True).returncode == 0, 200
        )
        token = ours["gateway"]["environment"].get("ARCLOAD_WRITE_TOKEN")
        with httpx.Client(
            headers={"Authorization": f"Bearer {token}"}, trust_env=False, timeout=30
        ) as web:
            plant = f"http://127.0.0.1:{ports['gateway']}/api/v1/plants/works"
            assert web.put(plant, json=WORKS).status_code == 202
            until(lambda: web.get(f"{plant}/plan").is_success)
            for each in ports.values():
                for probe in ("healthz", "metrics"):
                    assert web.get(f"http://127.0.0.1:{each}/{probe}").status_code == 200
