"""What a column can mean, and the headers by which people say so."""

from typing import Literal, NamedTuple

Kind = Literal["text", "days", "hours", "date", "money", "wage", "number", "percent", "units"]


class Meaning(NamedTuple):
    """How a column's cells are read, and its headers: folded patterns, the surest first."""

    kind: Kind
    headers: tuple[str, ...] = ()


ID = "(no|nr|num|number|nummer|id|code|ref|key|seq|sequence)"
TEXT = "(name|description|desc|title|text|shorttext|bezeichnung|kurztext)"
ORDER = (
    "((work|production|prod|shop|sales|manufacturing|customer)?order"
    "|project|proj|wo|mo|hull|(fertigungs)?auftrags?|projekt)"
)
TASK = "(task|activity|step|operation|oper|op|arc|workitem|vorgangs?|arbeitsgang|aufgabe)"
PEOPLE = "(man|person|labou?r|work|working)"
ON = "(date|on|datum|termin)?"
NEVER = "(?!)"

MEANINGS = {
    "order": Meaning(
        "text",
        (
            f"{ORDER}{ID}",
            ORDER,
            f"(job|contract|vessel|ship|yard){ID}?",
            f"({ORDER}|job|vessel){TEXT}",
            f"customer|client|product|part{ID}?",
        ),
    ),
    "order name": Meaning(
        "text",
        (NEVER, NEVER, NEVER, NEVER, f"({ORDER}|job|vessel){TEXT}", "product", "customer|client"),
    ),
    "task": Meaning(
        "text", (f"{TASK}{ID}", f"{ID}|seqno|(row|line)(no|id)?", "uniqueid|pos|item(no)?")
    ),
    "task name": Meaning(
        "text",
        (
            f"{TASK}{TEXT}",
            TASK,
            "name|title|primary(column)?",
            f"(work)?{TEXT}|what|work|process|stage|phase|job|item",
        ),
    ),
    "days": Meaning(
        "days",
        (
            f"({TASK})?(duration|dur|dauer)|(work(ing)?|calendar)?days|tage",
            "weeks|wks|months|leadtime|length",
        ),
    ),
    "predecessors": Meaning(
        "text",
        (
            "predecessordetails",
            f"(predecessors?|preds?)({ID}s?|{TASK}s?)?|dependson|dependenc(y|ies)|vorgänger",
            f"(comes|starts?)?after|follows|waitsfor|blockedby|prerequisites?|(previous|prev)({TASK})?",
        ),
    ),
    "resource": Meaning(
        "text",
        (
            "(resources?|trades?|skills?|crafts?|ressourcen?)(names?|namen)?|assigned(to)?",
            "(resource|trade)(id|code)s?|primaryresource|resourcegroup|labou?r(type|class)?|discipline|role|gewerk|assignee",
            "owner|responsible|who|team|crew",
        ),
    ),
    "machine": Meaning(
        "text",
        (
            f"(workcent(er|re)|workctr|wc|machine|workstation|equipment|arbeitsplatz){ID}?",
            f"(workcent(er|re)|machine){TEXT}|station|cell",
        ),
    ),
    "shop": Meaning(
        "text", ("shop|workshop|werkstatt", "department|dept|abteilung", "area|bay|hall")
    ),
    "hours": Meaning(
        "hours",
        (
            f"{PEOPLE}?(hours|hrs)|{PEOPLE}(days|time)|mh|work|effort|workload|stunden|aufwand|arbeit"
            "|run(ning)?(time)?|(processing|prod|production)(time)?|labou?r(units)?",
            f"budgetedunits|{TASK}(time|hours)",
        ),
    ),
    "set-up hours": Meaning("hours", ("setup(time)?|changeover|rüstzeit",)),
    "hours each": Meaning("hours", ("(cycle|unit|piece)time|stückzeit",)),
    "hours per person": Meaning("hours"),
    "machine hours": Meaning("hours", ("machine(hours|hrs|time)",)),
    "hours of this trade": Meaning("hours"),
    "quantity": Meaning(
        "number", (f"({ORDER}|{TASK}|lot|batch)?(quantity|qty)|lotsize|pieces|menge",)
    ),
    "time unit": Meaning("text", ("timeunit|unit|un|uom|einheit",)),
    "people": Meaning(
        "units",
        (
            "(noof|numberof)?(people|workers|men|persons)|(crew|team)size|headcount|manpower|fte",
            "maxunits(time)?",
            "units|crew|capacity",
        ),
    ),
    "wage": Meaning(
        "wage", ("wage|(hourly|labou?r|standard|std)rate|rateper(h|hour)", NEVER, "rate")
    ),
    "start": Meaning("date", (f"(start|starts|begin|anfang|beginn){ON}", NEVER, "from")),
    "finish": Meaning(
        "date", (f"(finish|finishes|end|ends|ende|completion){ON}", NEVER, "to|until")
    ),
    "earliest start": Meaning(
        "date", (f"(earliest|basic)start{ON}|release{ON}|(start)?(notbefore|noearlierthan)",)
    ),
    "due": Meaning(
        "date",
        (
            f"({ORDER}|job|customer)?due{ON}|fällig(am)?|liefertermin",
            f"(promised?|delivery|ship(ping)?|required|need|needed|contract)(by|{ON})|basicfinish{ON}",
            "deadline|termin|deliver",
        ),
    ),
    "deadline": Meaning("date", (NEVER, NEVER, NEVER, "deadline")),
    "price": Meaning(
        "money",
        (
            f"({ORDER}|contract|sales|selling)?price|income|revenue|(order|contract)value",
            NEVER,
            "value",
        ),
    ),
    "late penalty": Meaning("money", ("(late)?penalty(perday)?|lds?(perday)?|liquidateddamages",)),
    "priority": Meaning("number", (NEVER, NEVER, "priority|prio")),
    "cost": Meaning("money", ("costs?|kosten", NEVER, "budget")),
    "other cost": Meaning("money", ("(fixed|materials?|subcontract|other|outside)costs?",)),
    "percent complete": Meaning(
        "percent",
        (
            f"({TASK}|duration)?(percent|pct)(completed?|done)|(completed?|done|progress)percent",
            NEVER,
            "progress|completed?|done|percent",
        ),
    ),
    "status": Meaning("text", (f"({TASK}|sys|system)?status", "state", NEVER, "done|completed?")),
    "actual start": Meaning("date", (f"(actual|act)start{ON}|started{ON}",)),
    "actual finish": Meaning("date", (f"(actual|act)(finish|end){ON}|(finished|completed){ON}",)),
    "remaining days": Meaning("days", ("rem(aining)?(duration|dur|days)|daysleft",)),
    "remaining hours": Meaning(
        "hours", ("remaining(work|hours|hrs|labou?runits)|hours(left|togo)",)
    ),
    "outline level": Meaning(
        "number", ("outlinelevel|gliederungsebene|indent(level)?", NEVER, "level")
    ),
    "outline number": Meaning("text", (f"(wbs|outline|psp){ID}?",)),
    "active": Meaning("text", ("active",)),
    "successor": Meaning("text", (f"successors?({ID}|{TASK})?",)),
    "type": Meaning("text", ("(relationship|link|dependency|resource)type", "type")),
    "lag": Meaning("days", ("lag",)),
}
IGNORED = "ignore"
ADDED_UP = ("set-up hours", "other cost", "hours of this trade")
"""Several columns may have one of these meanings."""
IN_DOUBT = {
    "time": ("days", "hours"),
    "estimate": ("days", "hours"),
    "date": ("start", "finish", "due"),
}
"""Headers that could mean several things. They are asked about if no other column has any."""
