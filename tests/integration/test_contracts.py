"""What the documents promise to integrators."""

import json
import re
from base64 import b64encode

import jsonschema
import pytest
from cloudevents.core.bindings import http
from cloudevents.core.formats.json import JSONFormat
from cloudevents.core.v1.event import CloudEvent

from arcload.messages.asyncapi import asyncapi
from harness.stack import event, until
from tests.bus import PROPOSAL, WORKS, added, paused, stored, submit
from tests.plants import arc, on, project

ASYNCAPI = asyncapi()


def fits_asyncapi(sent):
    payload = ASYNCAPI["components"]["messages"][sent["type"]]["payload"]
    return jsonschema.Draft202012Validator(ASYNCAPI | payload).is_valid(sent)


@pytest.mark.parametrize("mode", [http.to_binary, http.to_structured])
@pytest.mark.parametrize("as_bytes", [False, True])
def test_the_official_sdks_events_are_taken_in_every_mode(stack, name, mode, as_bytes):
    submit(stack, name)
    data = project("mast", arc("a", 1))
    attributes = {"id": 'a "ü" 5%', "source": "erp", "type": "arcload.project.added.v1"}
    attributes |= {"specversion": "1.0", "datacontenttype": "application/json", "ifrevision": 1}
    sent = CloudEvent(attributes, json.dumps(data).encode() if as_bytes else data)
    message = mode(sent, JSONFormat())
    answer = stack.http.post(
        f"/plants/{name}/events", headers=message.headers, content=message.body
    )
    assert answer.json()["id"] == attributes["id"]
    assert stored(stack, name)["projects"][1]["id"] == "mast"


def test_the_bus_takes_data_in_base64_and_the_sdk_reads_the_outbox(stack, name):
    sent = event(
        "plant.submitted", name, None, data_base64=b64encode(json.dumps(WORKS).encode()).decode()
    )
    stack.send(sent)
    stack.plan(name)
    raw = json.dumps(stack.outbox("plan.published", name)[0])
    assert JSONFormat().read(CloudEvent, raw).get_data()["revision"] == 1


def test_each_event_of_a_batch_gets_its_receipt(stack, name):
    submit(stack, name)
    path = f"/plants/{name}/events"
    mast = added(name, "mast")
    answer = stack.http.post(path, json=[mast, mast, added(name, "hull"), added(name, "keel")])
    assert answer.status_code == 207
    statuses = [receipt["status"] for receipt in answer.json()]
    assert statuses == ["applied", "duplicate", "rejected", "applied"]
    broken = stack.http.post(path, json=[added(name, "bow"), {**mast, "id": None}])
    assert (broken.json()["errors"][0]["place"], stack.revision(name)) == ("event 2, id", 3)


@pytest.mark.parametrize("in_batch", [False, True])
def test_if_match_guards_events_and_lets_a_repeat_be_a_repeat(stack, name, in_batch):
    def post(sent):
        body = [sent] if in_batch else sent
        return stack.http.post(f"/plants/{name}/events", json=body, headers={"If-Match": '"1"'})

    submit(stack, name)
    mast = added(name, "mast")
    assert [post(each).status_code for each in (mast, mast, added(name, "keel"))] == [202, 202, 412]


def binary(stack, name, header):
    headers = {"ce-specversion": "1.0", "ce-source": "erp", "ce-type": "arcload.holiday.added.v1"}
    return stack.http.post(
        f"/plants/{name}/events", headers=headers | {"ce-id": header}, json={"date": on(1)}
    )


def test_a_binary_header_is_unquoted_then_decoded_and_must_be_utf_8(stack, name):
    stack.http.put(f"/plants/{name}", json=WORKS)
    assert binary(stack, name, r'"a \"b\" %e2%82%AC %2541"').json()["id"] == 'a "b" € %41'
    assert binary(stack, name, "a%20%22b%22%20€%20%2541".encode()).json()["status"] == "duplicate"
    for broken in ("%FF", "%C0%A0", b"\xfe"):
        assert "ce-id: is not UTF-8" in binary(stack, name, broken).json()["detail"]
    assert stack.http.put("/plants/%FF", json=WORKS).status_code == 400


@pytest.mark.parametrize(
    ("headers", "read", "write"),
    [
        ([("If-None-Match", 'W/"1"')], 304, 412),
        ([("If-None-Match", '"7", "1"')], 304, 412),
        ([("If-None-Match", '"7"'), ("If-None-Match", '"1"')], 304, 412),
        ([("If-None-Match", "*")], 304, 412),
        ([("If-None-Match", '"7", "x,1"')], 200, 202),
        ([("If-Match", 'W/"1"')], 412, 412),
        ([("If-Match", '"7", "1"')], 200, 202),
        ([("If-Match", "*")], 200, 202),
        ([("If-Match", '"7"'), ("If-None-Match", '"1"')], 412, 412),
    ],
)
def test_conditions_follow_rfc_9110(stack, name, headers, read, write):
    path = f"/plants/{name}"
    stack.http.put(path, json=WORKS)
    for address in (path, f"{path}/revisions/1"):
        for method in ("GET", "HEAD"):
            assert stack.http.request(method, address, headers=headers).status_code == read
    assert stack.http.put(path, json=WORKS, headers=headers).status_code == write


def test_head_gives_the_headers_of_get_and_no_body(stack, name):
    submit(stack, name)
    for path in (f"/plants/{name}/plan", f"{stack.address}/plants/{name}", "/plants/none"):
        head, whole = stack.http.head(path), stack.http.get(path)
        assert (head.status_code, head.content) == (whole.status_code, b"")
        assert {**head.headers, "date": ""} == {**whole.headers, "date": ""}
    allowed = stack.http.patch(f"/plants/{name}").headers["Allow"]
    assert allowed == "DELETE, GET, HEAD, PUT"
    path = f"/plants/{name}/baselines/budget"
    statuses = [stack.http.put(path, headers={"If-None-Match": "*"}).status_code for _ in "12"]
    assert statuses == [202, 412]


def test_a_revision_that_shared_its_replan_gets_that_plan_and_is_among_its_causes(stack, name):
    submit(stack, name)
    burst = [added(name, f"order {number}") for number in range(30)]
    with paused(stack.children()["plant"]):
        for sent in burst:
            stack.send(sent)
    stack.plan(name, 31)
    assert stack.http.get(f"/plants/{name}/plan?revision=3").json()["revision"] >= 3
    assert stack.http.get(f"/plants/{name}/plan?revision=32").status_code == 404
    published = [each["data"] for each in stack.outbox("plan.published", name)]
    causes = [cause["event_id"] for each in published[1:] for cause in each["causes"]]
    assert causes == [sent["id"] for sent in burst]
    assert stack.http.get(stack.address + published[0]["plan_url"]).json()["revision"] == 1


def test_the_outbox_is_read_over_http_from_a_cursor(stack, name):
    cursor = stack.http.get("/outbox?after=now").json()["cursor"]
    stack.send(event("plant.submitted", name, WORKS))
    read = []
    while len(read) < 4:
        query = {"after": cursor, "plant": name, "limit": 3, "wait": 20}
        page = stack.http.get("/outbox", params=query).json()
        read += page["events"]
        cursor = page["cursor"]
    kinds = ["plan.published", "worklist.issued", "purchasing.required", "purchasing.planned"]
    assert read == [stack.outbox(kind, name)[0] for kind in kinds]
    assert all(map(fits_asyncapi, read))
    assert (page["missed"], stack.http.get("/outbox?after=5-0").json()["missed"]) == (False, True)


def test_a_quote_whose_date_has_passed_cannot_be_accepted(stack, name):
    submit(stack, name)
    quote = stack.quote(name, stack.http.post(f"/plants/{name}/quotes", json=PROPOSAL).json()["id"])
    stack.send(event("today.advanced", name, {"today": on(7)}))
    until(lambda: stack.revision(name) == 2)
    answer = stack.http.post(f"/plants/{name}/quotes/{quote['id']}/accept", json={})
    assert (answer.status_code, "has passed" in answer.text) == (409, True)


def test_openapi_names_the_token(stack):
    document = stack.http.get(f"{stack.address}/openapi.json").json()
    (name,) = document["security"][0]
    assert document["components"]["securitySchemes"][name]["scheme"] == "bearer"


@pytest.mark.parametrize(
    ("sent", "fits"),
    [
        (event("shop.added", "p", {"id": "s", "shifts": 2}), True),
        (event("shop.added", "p", {"id": "s", "shifts": 3}), False),
        (event("project.changed", "p", {"id": "hull", "income": None}), True),
        (event("plant.submitted", "p", {**WORKS, "skills": None}), True),
        (event("plant.submitted", None, WORKS), False),
        (event("plant.deleted", "p", None), True),
    ],
)
def test_asyncapi_allows_what_the_models_do(sent, fits):
    assert fits_asyncapi(sent) is fits


def test_no_schema_has_a_bound_that_json_schema_does_not_know():
    assert re.findall(r'"[lg][et]":', json.dumps(ASYNCAPI)) == []
