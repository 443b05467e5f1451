import json
import re
import subprocess
from contextlib import suppress
from pathlib import Path

import httpx
import yaml

from harness.generate import fabrication_plant
from harness.stack import event, until
from tests.bus import PROPOSAL, WORKS, added, paused, replica, submit
from tests.command import run

TRACE = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"
ALERTS = Path("deploy/prometheus/alerts.yml").read_text()


def get(address, path):
    """Ask one process for a probe."""
    return httpx.get(f"http://{address}{path}", trust_env=False)


def gauge(stack, series):
    """The present value of one series in the gateway's metrics."""
    metrics = stack.http.get(f"{stack.address}/metrics").text
    return float(re.search(rf"^{re.escape(series)} (.*)$", metrics, re.MULTILINE)[1])


def test_one_correlation_id_and_trace_follow_an_event_through_every_service_to_its_plan(
    stack, name
):
    stack.send(
        event("plant.submitted", name, WORKS, correlationid=f"order {name}", traceparent=TRACE)
    )
    stack.plan(name)

    def logged():
        return [line for line in stack.log.splitlines() if name in line]

    until(lambda: '"made the plan"' in "".join(logged()))
    lines = [json.loads(line) for line in logged()]
    services = {line["service"] for line in lines}
    assert services == {"plant", "capacity", "scheduling", "labor", "economics"}
    (published,) = stack.outbox("plan.published", name)
    carried = {(line["correlation_id"], line["traceparent"]) for line in lines}
    assert (
        carried
        == {(published["correlationid"], published["traceparent"])}
        == {(f"order {name}", TRACE)}
    )


def test_every_metric_that_the_alerts_and_the_dashboard_name_exists(stack, name):
    submit(stack, name)
    addresses = [row["targets"][0] for row in stack.http.get("/targets").json()]
    served = set()
    for address in addresses:
        # A process that an earlier test killed is listed for a few seconds more.
        with suppress(httpx.ConnectError):
            served |= set(re.findall(r"^\w+", get(address, "/metrics").text, re.MULTILINE))
    named = set(
        re.findall(r"\barcload_\w+", ALERTS + Path("deploy/grafana/arcload.json").read_text())
    )
    assert len(named) > 10
    assert named <= served
    released = Path("tests/fixtures/version-1/metrics.txt").read_text().split()
    assert set(released) <= served


def test_the_alerts_fire_when_they_should_and_each_is_in_the_runbook():
    for command in (["check", "config", "prometheus.yml"], ["test", "rules", "alerts_test.yml"]):
        done = subprocess.run(
            ["promtool", *command], cwd="deploy/prometheus", capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
    alerts = [rule["alert"] for rule in yaml.safe_load(ALERTS)["groups"][0]["rules"]]
    assert alerts == re.findall(
        r"^## (Arcload\w+)", Path("docs/how-to/runbook.md").read_text(), re.MULTILINE
    )
    assert set(alerts) == set(
        re.findall(r"alertname: (\w+)", Path("deploy/prometheus/alerts_test.yml").read_text())
    )


def test_a_service_that_stands_still_shows_in_the_status_and_the_metrics(stack, name):
    submit(stack, name)
    with paused(stack.children()["plant"]):
        for number in range(3):
            stack.send(added(name, f"order {number}"))
        inbox = '{service="plant",stream="arcload:inbox"}'
        until(lambda: gauge(stack, f"arcload_oldest_pending_seconds{inbox}") > 0.1)
        assert gauge(stack, f"arcload_group_lag{inbox}") >= 1
        assert gauge(stack, "arcload_oldest_unplanned_change_seconds") > 0.1
        until(lambda: stack.http.get(f"{stack.address}/readyz").status_code == 503)
        shown = run("status", "--redis", stack.url)
    assert shown.returncode == 1
    assert "Plant is down" in shown.stdout
    until(stack.is_ready)


def test_a_stuck_consumer_is_not_reported_healthy(stack, name):
    with (
        replica(stack, "labor", stuck_after=0.1, time_limit=0) as (_, report),
        paused(stack.children()["labor"]),
    ):
        assert get(report["address"], "/healthz").status_code == 200
        stack.send(event("plant.submitted", name, fabrication_plant(12, 30, period="day")))
        until(lambda: get(report["address"], "/healthz").status_code == 503)
    stack.plan(name)


def test_dead_letters_are_listed_shown_retried_and_discarded(stack, name):
    def letters(*arguments):
        return run("dead-letters", *arguments, "--redis", stack.url).stdout

    letters("discard", "all")
    with paused(stack.children()["capacity"]):
        stack.send(event("plant.submitted", name, WORKS))
        quote = stack.send(event("quote.requested", name, PROPOSAL))["id"]
        for key in (f"arcload:plant:{name}:job", f"arcload:plant:{name}:study:{quote}:job:0"):
            until(lambda: stack.redis.exists(key))  # noqa: B023
            stack.redis.hset(key, "plant", "{}")
    assert stack.quote(name, quote)["status"] == "failed"
    until(lambda: gauge(stack, "arcload_dead_letters") == 2)
    assert name in letters("show", letters().split()[0])
    letters("retry", "all")
    assert stack.plan(name)["revision"] == 1
    assert stack.quote(name, quote)["status"] == "done"
    assert gauge(stack, "arcload_dead_letters") == 0
