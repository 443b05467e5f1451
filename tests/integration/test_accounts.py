"""Signing in, roles and authors. Accounts lock a whole gateway, so these have their own stack."""

import html
import json
import re
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from fastapi.routing import iter_route_contexts
from oidc_provider_mock import run_server_in_thread

import arcload
from arcload.messages.inbox import KINDS
from arcload_services.gateway.service import application
from arcload_services.gateway.web.views import TABLES, VIEWS
from arcload_services.runtime import accounts
from arcload_services.runtime.config import Config
from arcload_services.runtime.store import Store
from harness.stack import Stack, environment, event, until
from tests.bus import WORKS, added, paused, replica, submit
from tests.command import run
from tests.conftest import FAST_SETTINGS
from tests.servers import real_server

READ = "read-0123456789abcdef"
WRITE = "write-0123456789abcdef"
PASSWORD = "correct horse battery"
LADDER = ["stranger", "outsider", "viewer", "reader", "sales", "planner", "admin", "overall"]
"""A stranger has not signed in, an outsider has no role, and the last is admin of every plant."""

LEAST = {
    "stranger": """
        GET /healthz /readyz /metrics /static/style.css /static/live.js
        GET /sign-in /sign-in/provider /sign-in/provider/return
        POST /sign-in /sign-out""",
    "outsider": """
        GET / /account /openapi.json /api/v1/plants /api/v1/template.xlsx /api/v1/asyncapi.json
        POST /account""",
    "viewer": """
        GET API/plan PAGE PAGE/overview PAGE/orders PAGE/schedule PAGE/worklists PAGE/load
        GET PAGE/workforce PAGE/spaces PAGE/materials PAGE/risk PAGE/order PAGE/task PAGE/why
        GET PAGE/progress
        GET PAGE/pulse TABLE/orders.csv TABLE/schedule.csv TABLE/worklists.csv TABLE/load.csv
        GET TABLE/workforce.csv TABLE/purchasing.csv TABLE/purchaseorders.csv TABLE/risk.csv
        GET TABLE/waychoices.csv TABLE/occupancy.csv TABLE/moved.csv""",
    "reader": """
        GET /status /status/pulse /api/v1/status /api/v1/targets /api/v1/outbox /api/v1/deletions
        GET API API/plant.json API/plan.json API/quotes/7 API/quotes/7/quote.json API/whatifs/7
        GET API/bottlenecks/7 API/revisions API/revisions/7 API/baselines API/baselines/7
        GET PAGE/cash PAGE/sales PAGE/settings PAGE/files PAGE/week PAGE/history PAGE/revision
        GET PAGE/since PAGE/quotes PAGE/whatifs PAGE/bottlenecks PAGE/quotes/7 PAGE/quotes/7/pulse
        GET PAGE/report
        GET TABLE/summary.csv TABLE/cashflow.csv TABLE/expectedwork.csv TABLE/unsoldcapacity.csv""",
    "sales": """
        POST API/events API/quotes API/quotes/7/accept API/quotes/7/keep
        POST PAGE/quotes PAGE/quotes/7/accept PAGE/quotes/7/keep""",
    "planner": """
        PUT API API/baselines/7
        DELETE API/baselines/7
        POST /plants /example API/whatifs API/bottlenecks API/revisions/7/restore
        POST API/revisions/7/undo PAGE/change PAGE/week PAGE/upload PAGE/guesses
        GET PAGE/guesses PAGE/tasks PAGE/trials/7
        POST PAGE/tasks PAGE/trials PAGE/trials/7/keep
        POST PAGE/baselines /reading
        POST PAGE/undo/7 PAGE/restore/7 PAGE/bottlenecks PAGE/bottlenecks/7/7
        POST PAGE/whatifs/7/apply PAGE/whatifs/7/discard""",
    "admin": """
        DELETE API
        GET PAGE/people
        POST PAGE/people PAGE/delete""",
    "overall": """
        GET /accounts
        POST /accounts""",
}
PREFIXES = {
    "API": "/api/v1/plants/example",
    "PAGE": "/plants/example",
    "TABLE": "/plants/example/tables",
}
EXPECTED = {
    (line.split()[0], re.sub("^[A-Z]+", lambda found: PREFIXES[found[0]], path)): who
    for who, lines in LEAST.items()
    for line in lines.strip().splitlines()
    for path in line.split()[1:]
}


@pytest.fixture(scope="module")
def provider():
    with run_server_in_thread(require_nonce=True) as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture(scope="module")
def own(tmp_path_factory, provider):
    """Its secrets are in files, and its own client sends the write token."""
    folder = tmp_path_factory.mktemp("accounts")
    with real_server(folder) as url:
        secrets = {"read_token": READ, "write_token": WRITE, "oidc_client_secret": "a secret"}
        files = {f"{name}_file": folder / name for name in secrets}
        for name, secret in secrets.items():
            (folder / name).write_text(f"{secret}\n")
        settings = {"oidc_issuer": provider, "oidc_client_id": "arcload", **files, **FAST_SETTINGS}
        with Stack(folder, redis_url=url, **settings) as running:
            running.http.headers["Authorization"] = f"Bearer {WRITE}"
            submit(running, "example")
            yield running


def add(stack, name, credential="token", **roles):
    account = accounts.Account(name=name, credential=credential, **roles)
    return accounts.add_account(Store(stack.url, "test"), account, PASSWORD)


@pytest.fixture(scope="module")
def tokens(own):
    """By rung of the ladder. The roles are those in the plant `example` alone."""
    by_role = {role: add(own, role, plant_roles={"example": role}) for role in LADDER[2:-1]}
    others = {"outsider": add(own, "outsider"), "overall": add(own, "overall", role="admin")}
    return {"stranger": "none", **by_role, **others, "read": READ, "write": WRITE}


@contextmanager
def client(stack, token=None, **options):
    headers = {"Authorization": f"Bearer {token}"} if token else {"Accept": "text/html"}
    with httpx.Client(base_url=stack.address, headers=headers, trust_env=False, **options) as web:
        yield web


def every_address():
    """Each method of each route, once for each view and table that it serves."""
    # Nothing connects to this address: the app is only asked for its routes.
    for route in iter_route_contexts(
        application(Store("redis://127.0.0.1:1", ""), Config()).routes
    ):
        path = route.path.replace("{plant}", "example").replace("{extension}", "json")
        paths = [path.replace("{view}/", "quotes/")]
        if path.endswith("{view}"):
            paths = [path.replace("{view}", view) for view in VIEWS]
        elif path.endswith("{name}.csv"):
            paths = [path.replace("{name}", table) for table in TABLES]
        elif path == "/static":
            paths = ["/static/live.js", "/static/style.css"]
        for method in set(route.methods or ["GET"]) - {"HEAD"}:
            yield from ((method, re.sub(r"\{\w+\}", "7", each)) for each in paths)


def test_every_route_and_page_has_its_rule():
    probes = {("GET", path) for path in ("/healthz", "/readyz", "/metrics")}
    assert set(every_address()) | probes == set(EXPECTED)


@pytest.mark.parametrize(
    ("who", "rung"), [*zip(LADDER, LADDER, strict=True), ("read", "reader"), ("write", "admin")]
)
def test_each_role_may_use_its_own_routes_and_those_of_the_roles_below_it(own, tokens, who, rung):
    wrong = {}
    with client(own, tokens[who]) as web:
        web.headers["If-Match"] = '"999"'  # So that no write takes effect.
        for (method, path), least in EXPECTED.items():
            status = web.request(method, path).status_code
            is_allowed = LADDER.index(rung) >= LADDER.index(least)
            refusal = 401 if rung == "stranger" else 403
            if status in (500, 403) if is_allowed else status != refusal:
                wrong[method, path] = status
            if is_allowed and status == 401 and path != "/sign-in" and "provider" not in path:
                wrong[method, path] = status
    assert wrong == {}


def test_a_role_holds_only_in_its_own_plant(own, tokens, name):
    submit(own, name)
    with client(own, tokens["admin"]) as web:
        for method, path in (each for each in EXPECTED if "/plants/example" in each[1]):
            assert web.request(method, path.replace("example", name)).status_code == 403, path
        assert [row["id"] for row in web.get("/api/v1/plants").json()] == ["example"]
        assert name not in web.get("/").text
        events = web.get("/api/v1/outbox?limit=1000").json()["events"]
        assert {each["subject"] for each in events} == {"example"}
        upload = web.post("/plants", data={"plant": "new"}, files={"file": json.dumps(WORKS)})
        assert (upload.status_code, own.revision("new")) == (403, 0)


def test_each_event_needs_its_role_and_a_batch_is_refused_whole(own, tokens):
    def allowed(role):
        with client(own, tokens[role]) as web:
            return {
                kind[len("arcload.") : -len(".v1")]
                for kind in KINDS
                if web.post(
                    path, json=event("", "example", {}, type=kind, ifrevision=999)
                ).status_code
                == 412
            }

    path = "/api/v1/plants/example/events"
    assert allowed("sales") == {"quote.requested", "quote.accepted", "quote.kept"}
    assert allowed("admin") - allowed("planner") == {"plant.deleted"}
    assert len(allowed("admin")) == len(KINDS)
    revision = own.revision("example")
    with client(own, tokens["planner"]) as web:
        batch = [added("example", "mast"), event("plant.deleted", "example", None)]
        assert web.post(path, json=batch, headers={"If-Match": f'"{revision}"'}).status_code == 403
    assert own.revision("example") == revision


def test_a_viewer_is_shown_the_same_whatever_the_wages_and_prices_are(own):
    """The paper's method gives a plant one schedule, also if all of its money is doubled."""

    def doubled(value, field=""):
        if isinstance(value, dict):
            return {name: doubled(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return [doubled(each, field) for each in value]
        is_money = re.search("wage$|cost$|income|penalty|bonus", field)
        return value * 2 if is_money else value

    def shown(plant, token):
        order = own.plan(plant)["explanations"][0]["project"]
        arcs = [row["arc"] for row in own.plan(plant)["arcs"] if row["project"] == order]
        paths = [path for (_, path), who in EXPECTED.items() if who == "viewer"]
        queries = [(path, arcs[0] if path.endswith("task") else None) for path in paths]
        queries += [("/plants/example/task", arc) for arc in arcs]
        texts = {}
        with client(own, token) as web:
            for path, arc in queries:
                query = {"project": order} | ({"arc": arc} if arc else {})
                answer = web.get(path.replace("example", plant), params=query)
                assert answer.status_code == 200, path
                text = answer.text.replace(plant, "")
                texts[path, arc] = re.sub(r',"causes":.*', "", text)
        return texts

    plant = arcload.example_plant().document()
    with replica(own, "plant", method="logic-2"), paused(own.children()["plant"]):
        submit(own, "priced-once", plant)
        submit(own, "priced-twice", doubled(plant))
    viewer = add(own, "looks on", role="viewer")
    assert shown("priced-once", viewer) == shown("priced-twice", viewer)
    assert shown("priced-once", READ) != shown("priced-twice", READ)
    price = {"id": plant["projects"][0]["id"], "income": 987_654}
    own.send(event("project.changed", "priced-once", price))
    own.plan("priced-once", 2)
    with client(own, viewer) as web:
        for path in ("/api/v1/plants/priced-once/plan", "/plants/priced-once?done=2"):
            assert not re.search("987,?654|economics", web.get(path).text)


def test_a_revision_names_who_signed_in_and_not_whom_the_sender_claims(own, name):
    def users(**query):
        listed = own.http.get(f"/plants/{name}/revisions", params=query).json()
        return [(row["revision"], row["user"]) for row in listed]

    claims = {"source": "the boss", "user": "the boss", "sentby": f"{'0' * 64} the boss"}
    own.http.put(f"/plants/{name}", json=WORKS)
    with client(own, add(own, "<b>ERP<b>", role="planner")) as web:
        web.post(f"/api/v1/plants/{name}/events", json=added(name, "mast", **claims))
    own.send(added(name, "keel", **claims))
    until(lambda: own.revision(name) == 3)
    assert users() == [(3, "bus"), (2, "<b>ERP<b>"), (1, "write token")]
    assert users(user="<b>erp<b>", limit=1) == [(2, "<b>ERP<b>")]
    page = own.http.get(f"{own.address}/plants/{name}/history", params={"user": "<b>ERP<b>"}).text
    assert re.findall(r">Revision (\d)<", page) == ["2"]
    assert "by &lt;b&gt;ERP&lt;b&gt;" in page


def sign_in(web, name, password=PASSWORD):
    return web.post("/sign-in", data={"name": name, "password": password}).status_code


def test_a_session_ends_with_signing_out_a_new_password_or_the_account(own, name):
    def command(*arguments, **options):
        return run("accounts", *arguments, "--redis", own.url, **options)

    assert "12 to" in command("add", name, "viewer", input="short\n").stderr
    assert command("add", name, "viewer", input=f"{PASSWORD}\n").returncode == 0
    assert PASSWORD.encode() not in b"".join(own.redis.hvals("arcload:accounts"))
    with client(own) as web, client(own) as other:
        assert [sign_in(web, name, "wrong"), sign_in(web, name.upper())] == [401, 303]
        cookie = {"Cookie": f"arcload={web.cookies['arcload']}"}
        assert other.get("/account", headers=cookie).status_code == 200
        web.post("/sign-out")
        assert other.get("/account", headers=cookie).status_code == 303
        sign_in(web, name)
        sign_in(other, name)
        assert web.post("/account", data={"old": "x", "password": PASSWORD * 2}).status_code == 422
        web.post("/account", data={"old": PASSWORD, "password": PASSWORD * 2})
        assert [each.get("/account").status_code for each in (web, other)] == [200, 303]
        command("remove", name)
        assert web.get("/account").status_code == 303
    assert PASSWORD not in own.log


def test_guessing_a_password_is_stopped_after_ten_tries(own, name):
    add(own, name, "password")
    with client(own) as web:
        assert [sign_in(web, name, "a guess") for _ in range(11)] == [401] * 10 + [429]
        assert sign_in(web, name) == 429


def test_an_admin_makes_a_token_that_works_until_it_is_replaced(own, tokens, name):
    def token_from(**fields):
        page = admin.post("/accounts", data={"name": name, **fields}).text
        return re.search(r'id="token" value="(\w+)"', page)[1]

    def status(token):
        with client(own, token) as web:
            return web.get("/api/v1/plants/example").status_code

    with client(own, tokens["overall"]) as admin, client(own, tokens["admin"]) as of_the_plant:
        first = token_from(action="add", credential="token")
        assert status(first) == 403
        of_the_plant.post("/plants/example/people", data={"name": name, "role": "reader"})
        assert status(first) == 200
        second = token_from(action="renew")
        assert [status(first), status(second)] == [401, 200]
        assert admin.post("/accounts", data={"name": "overall", "action": "remove"}).is_client_error
        taken = {"name": "Write  Token", "action": "add", "credential": "token"}
        assert admin.post("/accounts", data=taken).is_client_error


def at_the_provider(web, provider, person, **claims):
    """Sign in there, and return the address to which it sends the browser back."""
    httpx.put(f"{provider}/users/{person}", json=claims, trust_env=False)
    there = web.get("/sign-in/provider?next=/account").headers["Location"]
    assert parse_qs(urlsplit(there).query)["code_challenge_method"] == ["S256"]
    return httpx.post(there, data={"sub": person}, trust_env=False).headers["Location"]


def test_a_person_signs_in_by_openid_connect_and_authors_revisions(own, provider, name):
    email = f"{name}@example.com"
    add(own, email, "provider", role="planner")
    with client(own) as web, client(own) as other:
        assert "/sign-in/provider" in web.get("/sign-in").text
        back = at_the_provider(web, provider, name, email=email)
        assert other.get(back).status_code == 401
        assert web.get(back).headers["Location"] == "/account"
        assert web.get(back).status_code == 401
        web.put(f"/api/v1/plants/{name}", json=WORKS)
        assert web.get(f"/api/v1/plants/{name}/revisions").json()[0]["user"] == email
        namesake = at_the_provider(other, provider, "somebody-else", email=email)
        assert "belongs to a different person" in html.unescape(other.get(namesake).text)
        accounts.renew_secret(Store(own.url, "test"), email, "")
        other.get(at_the_provider(other, provider, name, email=email))
        assert [each.get("/account").status_code for each in (web, other)] == [303, 200]


@pytest.mark.parametrize("fault", ["no account", "a password", "unverified", "state", "code"])
def test_the_provider_signs_nobody_in_whom_it_has_not_proven(own, provider, name, fault):
    email = f"{name}@example.com"
    if fault != "no account":
        add(own, email, "password" if fault == "a password" else "provider", role="admin")
    with client(own) as web:
        back = at_the_provider(
            web, provider, name, email=email, email_verified=fault != "unverified"
        )
        answer = web.get(back.replace(f"{fault}=", f"{fault}=x"))
        assert answer.status_code == {"state": 401, "code": 502}.get(fault, 403)
        assert "arcload" not in web.cookies


def test_accounts_alone_lock_a_gateway_and_a_missing_secret_file_is_named(own, tokens, tmp_path):
    unset = dict.fromkeys(set(own.settings) - {"redis_url"}, "")
    with replica(own, "gateway", **unset | {"port": 0}) as (_, report):
        plants = f"http://{report['address']}/api/v1/plants"
        headers = ({}, {"Authorization": f"Bearer {tokens['viewer']}"})
        answers = [httpx.get(plants, headers=each, trust_env=False) for each in headers]
        assert [answer.status_code for answer in answers] == [401, 200]
    done = run("serve", "gateway", env=environment(redis_url_file=tmp_path / "none"))
    assert (done.returncode, "ARCLOAD_REDIS_URL_FILE" in done.stderr) == (2, True)
