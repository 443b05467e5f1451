"""Have a running Arcload plan the example and a Primavera file. It runs inside the image."""

import json
import os
import time
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

import arcload

GATEWAY = f"http://127.0.0.1:{os.environ['ARCLOAD_PORT']}"
PATIENCE_SECONDS = 900
"""The first start compiles the search."""


def ask(path: str, upload: bytes | None = None) -> bytes:
    """GET a path, or PUT a file there."""
    request = Request(GATEWAY + path, upload, method="PUT" if upload else "GET")
    request.add_header("Authorization", f"Bearer {os.environ.get('ARCLOAD_WRITE_TOKEN', '')}")
    with build_opener(ProxyHandler({})).open(request, timeout=120) as answer:
        return bytes(answer.read())


def wait_for(path: str) -> bytes:
    """GET a path, as soon as it can be had."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            return ask(path)
        except (URLError, ConnectionError) as error:
            if time.monotonic() > deadline:
                raise SystemExit(f"{path} did not answer: {error}") from None
            time.sleep(1)


def check(plant: str, file: bytes, orders: int) -> None:
    """Upload a file, and expect a plan that places so many orders."""
    ask(f"/api/v1/plants/{plant}", file)
    plan = arcload.Plan.model_validate_json(wait_for(f"/api/v1/plants/{plant}/plan"))
    print(plan)
    if len(plan.projects) != orders:
        raise SystemExit(f"{orders} orders should have been placed")


if __name__ == "__main__":
    wait_for("/readyz")
    example = arcload.example_plant()
    booked = [order for order in example.projects if not order.is_tender]
    check("example", json.dumps(example.document()).encode(), len(booked))
    check("primavera", Path(__file__).with_name("check.xer").read_bytes(), 1)
