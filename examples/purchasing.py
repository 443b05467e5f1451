"""A purchasing client: replace a material's supply, and print when the new plan needs it.

python purchasing.py REDIS_URL PLANT MATERIAL DATE=QUANTITY...

It reads as a consumer group, so the outbox keeps for it whatever it has yet to acknowledge.
"""

import json
import sys
import uuid
from contextlib import suppress
from typing import Any

from redis import Redis, ResponseError

OUTBOX, GROUP = "arcload:outbox", "purchasing"


def main(url: str, plant: str, material: str, *deliveries: str) -> None:
    server: Any = Redis.from_url(url, protocol=2, decode_responses=True, socket_timeout=30)
    with suppress(ResponseError):  # The group is there from an earlier run.
        server.xgroup_create(OUTBOX, GROUP, "$", mkstream=True)
    supply = [
        {"date": date, "quantity": float(quantity)}
        for date, quantity in (d.split("=") for d in deliveries)
    ]
    update = {
        "specversion": "1.0",
        "id": str(uuid.uuid4()),
        "source": "purchasing",
        "type": "arcload.supply.updated.v1",
        "subject": plant,
        "data": {"material": material, "supply": supply},
    }
    server.xadd("arcload:inbox", {"event": json.dumps(update)})
    planned = False
    while True:
        for _, [(entry, fields)] in server.xreadgroup(
            GROUP, "buyer", {OUTBOX: ">"}, count=1, block=10_000
        ):
            event = json.loads(fields["event"])
            kind, data, ours = event["type"], event["data"], event.get("subject") == plant
            if kind == "arcload.plan.published.v1" and ours:
                planned = any(cause["event_id"] == update["id"] for cause in data["causes"])
            if done := kind == "arcload.purchasing.required.v1" and ours and planned:
                for row in (row for row in data["requirements"] if row["material"] == material):
                    print(row["date"], row["quantity"], ", ".join(row["projects"]), sep="\t")
            server.xack(OUTBOX, GROUP, entry)
            if kind == "arcload.event.rejected.v1" and data["event_id"] == update["id"]:
                sys.exit(f"Rejected: {data['reason']}")
            if kind == "arcload.planning.failed.v1" and ours and not data["quote"]:
                sys.exit(f"Planning failed: {data['reason']}")
            if done:
                return


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
