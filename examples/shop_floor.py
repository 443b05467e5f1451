"""A shop-floor client: report that an arc has started, and print the shop's new work list.

python shop_floor.py REDIS_URL PLANT SHOP PROJECT ARC DATE
"""

import json
import sys
import uuid
from typing import Any

from redis import Redis


def main(url: str, plant: str, shop: str, project: str, arc: str, date: str) -> None:
    server: Any = Redis.from_url(url, protocol=2, decode_responses=True, socket_timeout=30)
    newest = server.xrevrange("arcload:outbox", count=1)
    cursor = newest[0][0] if newest else "0"
    report = {
        "specversion": "1.0",
        "id": str(uuid.uuid4()),  # Keep the id if you send it again: a repeat has no effect.
        "source": "shop-floor",
        "type": "arcload.arc.progressed.v1",
        "subject": plant,
        "data": {"project": project, "arc": arc, "actual_start": date},
    }
    server.xadd("arcload:inbox", {"event": json.dumps(report)})
    planned = False
    while True:
        for _, entries in server.xread({"arcload:outbox": cursor}, block=10_000):
            cursor = entries[-1][0]
            for event in (json.loads(fields["event"]) for _, fields in entries):
                kind, data = event["type"], event["data"]
                if kind == "arcload.event.rejected.v1" and data["event_id"] == report["id"]:
                    sys.exit(f"Rejected: {data['reason']}")
                if event.get("subject") != plant:
                    continue
                if kind == "arcload.planning.failed.v1" and not data["quote"]:
                    sys.exit(f"Planning failed: {data['reason']}")
                if kind == "arcload.plan.published.v1":
                    planned = any(cause["event_id"] == report["id"] for cause in data["causes"])
                if kind == "arcload.purchasing.required.v1" and planned:  # The lists come first.
                    sys.exit(f"There is no shop {shop!r}")
                if kind == "arcload.worklist.issued.v1" and planned and data["shop"] == shop:
                    for row in data["arcs"]:
                        print(
                            row["start"],
                            row["finish"],
                            row["status"],
                            row["project"],
                            row["arc"],
                            sep="\t",
                        )
                    return


if __name__ == "__main__":
    if len(sys.argv) != 7:
        sys.exit(__doc__)
    main(*sys.argv[1:])
