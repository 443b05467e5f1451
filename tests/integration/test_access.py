import re
import select
import socket
import socketserver
import ssl
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import httpx
import pytest
import trustme
from pydantic import ValidationError
from redis import Redis
from redis.exceptions import NoPermissionError

from arcload_services.runtime.config import Config
from harness.stack import environment, event, until
from tests.bus import PROPOSAL, WORKS, added, paused, rejection, replica, submit
from tests.command import run

READ = "read-0123456789abcdef"
WRITE = "write-0123456789abcdef"


@pytest.fixture(scope="module")
def locked(stack):
    """The address of a second gateway, which asks for tokens."""
    with replica(stack, "gateway", port=0, read_token=READ, write_token=WRITE) as (_, report):
        yield f"http://{report['address']}"


def bearer(token):
    """The header that carries a token."""
    return {"Authorization": f"Bearer {token}"}


def test_beyond_loopback_the_gateway_does_not_start_without_tokens(stack):
    done = run("serve", "gateway", env=environment(host="0.0.0.0", redis_url=stack.url))
    assert done.returncode == 2
    assert "ARCLOAD_READ_TOKEN" in done.stderr


def test_the_read_token_shows_and_only_the_write_token_changes(stack, locked, name):
    with httpx.Client(base_url=locked, trust_env=False) as web:
        plant = f"/api/v1/plants/{name}"
        tokens = [bearer(token) for token in ("x", READ, WRITE)]
        puts = [web.put(plant, json=WORKS, headers=token).status_code for token in tokens]
        gets = [web.get(plant, headers=token).status_code for token in tokens]
        assert puts == [401, 403, 202]
        assert gets == [401, 200, 200]
        for path, status in {"/healthz": 200, "/metrics": 200, "/": 401, "/status": 401}.items():
            assert web.get(path).status_code == status
    assert READ not in stack.log
    assert WRITE not in stack.log


def test_the_pages_have_a_sign_in_whose_cookie_does_not_hold_the_token(locked):
    with httpx.Client(
        base_url=locked, headers={"Accept": "text/html"}, trust_env=False, follow_redirects=True
    ) as web:
        assert web.get("/status").url.path == "/sign-in"
        assert web.post("/sign-in", data={"token": "wrong"}).status_code == 401
        form = {"token": READ, "next": "//example.invalid"}
        assert web.post("/sign-in", data=form, follow_redirects=False).headers["Location"] == "/"
        cookie = web.cookies["arcload"]
        assert READ not in cookie
        assert web.get("/status").url.path == "/status"
        assert web.post("/example").status_code == 403
        web.post("/sign-out")
        assert web.get("/status", headers={"Cookie": f"arcload=9{cookie}"}).url.path == "/sign-in"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "example.invalid"}, 400),
        ({"Host": "localhost.example.invalid"}, 400),
    ],
)
def test_other_sites_and_unexpected_hosts_are_refused_on_loopback_too(stack, name, headers, status):
    assert stack.http.put(f"/plants/{name}", json=WORKS, headers=headers).status_code == status
    assert stack.revision(name) == 0


def test_past_a_limit_the_refusal_is_the_same_over_http_and_on_the_bus(stack, name):
    submit(stack, name)
    huge = b" " * (2**26 + 1)
    deep = b"[" * 100_000
    assert stack.http.put(f"/plants/{name}", content=iter([huge])).status_code == 413
    assert "nested more than 32" in stack.http.put(f"/plants/{name}", content=deep).json()["detail"]
    for raw, code in ((huge, "too-large"), (deep, "invalid")):
        entry = stack.redis.xadd("arcload:inbox", {"event": raw})
        assert rejection(stack, entry)["code"] == code
    with paused(stack.children()["negotiation"]):
        question = {
            "changes": [{"type": "arcload.project.cancelled.v1", "data": {"project": "hull"}}]
        }
        asked = [
            stack.http.post(f"/plants/{name}/whatifs", json=question).json()["id"]
            for _ in range(32)
        ]
        assert stack.http.post(f"/plants/{name}/quotes", json=PROPOSAL).status_code == 429
        refused = stack.send(event("quote.requested", name, PROPOSAL))
        for each in asked:
            stack.http.post(
                f"/plants/{name}/events", json=event("whatif.discarded", name, {"whatif": each})
            )
    rejections = [each["data"] for each in stack.outbox("event.rejected", name)]
    assert (refused["id"], "busy") in [(each["event_id"], each["code"]) for each in rejections]
    assert "ARCLOAD_TIME_LIMIT" in run("serve", "plant", env=environment(time_limit=1e6)).stderr
    assert "ARCLOAD_EFFORT" in run("serve", "plant", env=environment(effort=-1)).stderr


def test_the_documented_acl_lets_an_integrator_only_add_to_the_inbox_and_read_the_outbox(
    stack, name
):
    manual = Path("docs/how-to/run.md").read_text()
    rule = re.search(r"ACL SETUSER.*?(?=\n```)", manual, re.DOTALL)[0]
    stack.redis.execute_command(*re.findall(r"\(.*?\)|\S+", rule.replace("'", "")))
    submit(stack, name)
    erp = Redis.from_url(f"redis://erp:PASSWORD@{urlsplit(stack.url).netloc}")
    erp.xgroup_create("arcload:outbox", name, "$")
    erp.xadd(
        "arcload:inbox", {"event": httpx.Request("POST", "/", json=added(name, "mast")).content}
    )
    stack.plan(name, 2)
    assert erp.execute_command("XREADGROUP", "GROUP", name, "c", "STREAMS", "arcload:outbox", ">")
    assert erp.xrange("arcload:outbox", count=1)
    assert erp.get(stack.outbox("plan.published", name)[-1]["data"]["plan_key"])
    assert erp.xpending("arcload:outbox", name)["pending"]
    assert erp.xautoclaim("arcload:outbox", name, "d", 0)[1]
    forbidden = [
        f"LRANGE arcload:plant:{name}:revisions 0 0",
        "XGROUP DESTROY arcload:inbox plant",
        f"GET arcload:plant:{name}:file",
        "XRANGE arcload:inbox - +",
        "XREADGROUP GROUP plant c STREAMS arcload:inbox >",
        "XADD arcload:outbox * event x",
        "XADD arcload:revised * event x",
        "XTRIM arcload:inbox MAXLEN 0",
        "DEL arcload:outbox",
        "KEYS *",
        "CONFIG GET dir",
    ]
    for command in forbidden:
        with pytest.raises(NoPermissionError):
            erp.execute_command(*command.split())
    erp.xgroup_destroy("arcload:outbox", name)


@contextmanager
def tls_in_front_of(address, folder):
    """Relay TLS to a plain server. Yields the relay's address, with the option to trust it."""
    authority = trustme.CA()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(folder / "ca.pem")

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with (
                suppress(OSError),
                context.wrap_socket(self.request, server_side=True) as client,
                socket.create_connection(address) as server,
            ):
                while True:
                    readable, _, _ = select.select([client, server], [], [])
                    source = readable[0]
                    data = source.recv(2**16)
                    if not data:
                        return
                    target = server if source is client else client
                    target.sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        Thread(target=relay.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{relay.server_address[1]}?ssl_ca_certs={folder / 'ca.pem'}"
        relay.shutdown()


def test_a_service_works_over_tls_as_an_acl_user_and_never_logs_its_password(stack, name, tmp_path):
    rule = "ACL SETUSER services on >p@ss/word ~arcload:* +@all -@dangerous +info"
    stack.redis.execute_command(*rule.split())
    server = urlsplit(stack.url)
    with (
        tls_in_front_of((server.hostname, server.port), tmp_path) as address,
        replica(stack, "economics", redis_url=f"rediss://services:p%40ss%2Fword@{address}") as (
            process,
            _,
        ),
        paused(stack.children()["economics"]),
    ):
        stack.send(event("plant.submitted", name, WORKS))
        until(lambda: stack.planned_revision(name))
        assert process.poll() is None
    assert not re.search("p@ss|p%40ss", stack.log)


@pytest.mark.parametrize(
    "url", ["http://secret@x", "redis://:secret@x?protocol=3", "redis://:secret@x?sslcacerts=a"]
)
def test_a_url_that_would_not_work_is_refused_without_its_password(url):
    with pytest.raises(ValidationError) as caught:
        Config(redis_url=url)
    assert "secret" not in caught.value.errors()[0]["msg"]
