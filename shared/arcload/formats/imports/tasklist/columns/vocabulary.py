"""What a column can mean, and the headers by which people say so."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Kind = Literal["text", "days", "hours", "date", "money", "wage", "number", "percent", "units"]


class Meaning(NamedTuple):
    """How a column's cells are read, and its headers by their rank, of which 0 is the surest.

    A header is a set of the terms in `words.toml`. | parts alternatives, and ? marks what may lack.
    """

    kind: Kind
    headers: Mapping[float, str] = {}


VAGUE = 2
"""The rank from which a header says little, so that the cells have to bear it out."""
TASK = "task|operation"
ORDER = "order|project"
IN_UNIT = "time|duration|days|hours?"

MEANINGS = {
    "order": Meaning(
        "text",
        {
            0: f"{ORDER} id",
            1: ORDER,
            2: "job|contract|ship id?",
            3: f"{ORDER}|job name|description",
            4: "customer|product id?",
            4.2: "customer|product name",
        },
    ),
    "order name": Meaning(
        "text", {4: f"{ORDER}|job name|description", 5: "product name?", 6: "customer name?"}
    ),
    "task": Meaning(
        "text",
        {0: f"{TASK} id", 1: "id", 1.7: f"{TASK}? sequence id?", 2: "unique id, row id?, item id?"}
        | {3: "phase|milestone id"},
    ),
    "task name": Meaning(
        "text",
        {0: f"{TASK} name", 0.2: f"{TASK} description", 1: TASK, 2: "name, summary"}
        | {3: "work? description, work name?, phase|milestone|item|job name|description?"},
    ),
    "sequence": Meaning("number", {3: f"{TASK}? sequence id?"}),
    "days": Meaning(
        "days",
        {0: "duration days|hours? time?, days time? size|id?", 1: "length days|hours?"}
        | {1.5: "atcompletion duration days|hours?", 2: "likely time?"},
    ),
    "best days": Meaning("days", {1: f"best {IN_UNIT} estimate?"}),
    "worst days": Meaning("days", {1: f"worst {IN_UNIT} estimate?"}),
    "predecessors": Meaning(
        "text",
        {0: "predecessor description", 1: "predecessor after? id|name|sequence? 1?"}
        | {2: "after start? id|name? 1?, relation"},
    ),
    "successor": Meaning("text", {0: "successor predecessor? id|name|sequence? 1?"}),
    "from node": Meaning("text", {0: "from|start|predecessor node id?"}),
    "to node": Meaning("text", {0: "to|finish|successor node id?"}),
    "type": Meaning("text", {0: "relation|after|predecessor|resource type", 1: "type"}),
    "lag": Meaning("days", {0: f"lag {IN_UNIT} relation|after|predecessor?"}),
    "resource": Meaning(
        "text",
        {0: "resource name? to? 1?", 1: "resource id, role, labor type?, resource owner|people"}
        | {2: "owner|crew|people name|id?, crew|resource|people type"},
    ),
    "machine": Meaning(
        "text", {0: "machine|workcenter id?", 1: "machine|workcenter name|description, station id?"}
    ),
    "shop": Meaning("text", {0: "shop id|name?", 1: "department", 2: "area"}),
    "hours": Meaning(
        "hours",
        {
            0: "hours labor|work|people|time? size|id?, "
            "work|effort hours|days|time? labor|people?, "
            f"labor days|time|unit?, people days|time, run {IN_UNIT}",
            1: f"{TASK} time, atcompletion labor|hours unit?",
        },
    ),
    "set-up hours": Meaning("hours", {0: f"setup {IN_UNIT} job?"}),
    "hours each": Meaning("hours", {0: "each hours|time|run|labor|work|duration, unit run|time"}),
    "hours per person": Meaning("hours", {0: "perperson hours|time|labor|work|effort"}),
    "machine hours": Meaning("hours", {0: "machine hours|time"}),
    "hours of this trade": Meaning("hours"),
    "people of this trade": Meaning("units"),
    "quantity": Meaning("number", {0: f"quantity {ORDER}|job?, job size"}),
    "time unit": Meaning("text", {0: "unit time|duration?"}),
    "people": Meaning(
        "units",
        {0: "people size|id?, crew|owner size", 1: "worst unit time?, resource size|unit|quantity"}
        | {2: "unit|crew|capacity|resource, allocation percent? resource?"},
    ),
    "wage": Meaning(
        "wage", {0: "wage hours|days?, rate hours|labor, cost hours", 2: "rate days|hours?"}
    ),
    "overtime wage": Meaning("wage", {0: "overtime wage|rate hours?"}),
    "start": Meaning("date", {0: "start", 2: "from"}),
    "finish": Meaning("date", {0: "finish, completion", 2: "to, complete"}),
    "start and finish": Meaning("text"),
    "earliest start": Meaning("date", {0: "earliest start, release start?"}),
    "due": Meaning(
        "date",
        {0: f"due {ORDER}|job|customer?", 1: "delivery|ship|contract|target, earliest finish"}
        | {2: "deadline|appointment"},
    ),
    "deadline": Meaning("date", {3: "deadline"}),
    "price": Meaning(
        "money", {0: f"price {ORDER}|contract|sales?, value {ORDER}|contract|sales", 2: "value"}
    ),
    "late penalty": Meaning("money", {0: "penalty aside? days?"}),
    "priority": Meaning("number", {2: "priority"}),
    "win probability": Meaning("percent", {0: "win chance? percent?", 2: "chance percent?"}),
    "cost": Meaning("money", {0: "cost", 2: "budget"}),
    "other cost": Meaning("money", {0: "cost other|product"}),
    "percent complete": Meaning(
        "percent",
        {0: "percent complete|completion|progress duration?", 1: "percent complete|actual work?"}
        | {2: "progress|complete|completion|percent actual?, status"},
    ),
    "status": Meaning(
        "text", {0: f"status {ORDER}|job|phase?", 1: "state", 3: "complete|progress"}
    ),
    "actual start": Meaning("date", {0: "actual start"}),
    "actual finish": Meaning("date", {0: "actual finish|completion|complete", 1.9: "complete"}),
    "remaining days": Meaning("days", {0: "remaining duration hours|days?, remaining days"}),
    "remaining hours": Meaning("hours", {0: "remaining work|hours|effort|labor unit?"}),
    "outline level": Meaning("number", {0: "outline level?, wbs level", 2: "level"}),
    "outline number": Meaning("text", {0: "wbs|outline id?"}),
    "parent": Meaning("text", {0: "parent id|name|wbs?"}),
    "row type": Meaning("text", {0.9: "type, summary"}),
    "milestone": Meaning("text", {0.9: "milestone"}),
    "active": Meaning("text", {0: "active"}),
}
IGNORED = "ignore"
TRADES = ("hours of this trade", "people of this trade")
REPEATABLE = ("set-up hours", "other cost", "predecessors", "successor", "resource", *TRADES)
"""Several columns may have one of these meanings."""
NAMES = ("order", "order name", "task", "task name")
LENGTHS = {
    *("days", "hours", "set-up hours", "hours each", "hours per person", "machine hours"),
    "hours of this trade",
}
LINKS = {"predecessors", "successor", "from node"}
PROGRESS = {"percent complete", "status", "actual start", "actual finish"}
ENDS = ("finish", "due", "deadline", "actual finish")
MONEY_TERMS = {"cost", "price", "rate", "wage", "budget", "value", "penalty"}
