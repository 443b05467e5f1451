"""What a column can mean, and the headers by which people say so."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from arcload.formats.sheets.grid import fold
from arcload.formats.tables.currencies import is_currency
from arcload.formats.tables.headers import need_column
from arcload.formats.tables.units import UNITS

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
        (f"({TASK})?(duration|dur|dauer)|(work(ing)?|calendar)?days|tage", "weeks|leadtime|length"),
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
    "machine hours": Meaning("hours", ("machine(hours|hrs|time)",)),
    "hours of this trade": Meaning("hours"),
    "quantity": Meaning(
        "number", (f"({ORDER}|{TASK}|lot|batch)?(quantity|qty)|lotsize|pieces|menge",)
    ),
    "time unit": Meaning("text", ("timeunit|unit|uom|einheit",)),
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
    "late penalty": Meaning("money", ("(late)?penalty(perday)?|lds?perday",)),
    "priority": Meaning("number", (NEVER, NEVER, "priority|prio")),
    "cost": Meaning("money", ("costs?|kosten", NEVER, "budget")),
    "other cost": Meaning("money", ("(fixed|materials?|subcontract|other|outside)costs?",)),
    "percent complete": Meaning(
        "percent",
        (
            f"({TASK}|duration)?(percent|pct)(completed?|done)|(completed?|done|progress)percent",
            NEVER,
            "progress|completed?|percent",
        ),
    ),
    "status": Meaning("text", (f"({TASK})?status", "state|done|completed?")),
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

QUALIFIER = re.compile(
    "planned|plan|estimated|est|scheduled|sched|original|target|budgeted|budget|standard|std|total"
    "|early|current|forecast|quoted|approx|net|optional"
)
QUALIFIED = re.compile(rf"^({QUALIFIER.pattern})|({QUALIFIER.pattern}|required|needed)$")
NO_TRADE = re.compile(
    "(actual|act|remaining|rem|overtime|ot|baseline|bl|spent|booked|used|earned|variance|queue|wait"
    "|move|confirmed|float|free|total|slack|lag|cum|calendar|available|nonlabou?r|atcompletion).*"
)
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
PER_PIECE = re.compile(r"\s*(/\s*|\bper )(pc|pcs|piece|part|unit|item|ea|stk)\b|\beach\b")
IN = re.compile(r"^in ")
LONGEST_HEADER = 80


class Header(NamedTuple):
    """What a header's words allow."""

    name: str
    """Folded, and without its unit."""
    meanings: tuple[tuple[float, str], ...] = ()
    """Each with its rank, of which the lowest is the surest."""
    unit: str = ""
    trade: str = ""
    """The skill, if the header could be that of its hours."""
    is_calendar_time: bool = False
    remark: str = ""
    """What stands in its brackets and is not understood."""


def is_sign(text: str) -> bool:
    """Whether a text is only a currency, or the sign for percent or pieces."""
    return text.lower() in ("%", "pcs") or is_currency(text)


@lru_cache(maxsize=4096)
def header_of(title: str) -> Header:
    """Take a header apart."""
    if len(title) > LONGEST_HEADER:
        return Header("")
    text = title.casefold().replace("#", " no ").replace("%", " percent ").replace("_", " ")
    text, is_each = PER_PIECE.subn("", text)
    words = re.findall(r"[^\W_]+", BRACKETS.sub(" ", text))
    brackets = [fold(IN.sub("", each)) for each in BRACKETS.findall(text)]
    units = [UNITS.get(each.removeprefix("calendar")) for each in (*brackets, *words[-1:])]
    unit = next(filter(None, units), "") or UNITS.get("".join(words), "")
    meanings = _meanings("".join(words))
    if not meanings and len(words) > 1 and words[-1] in UNITS:
        words = words[:-2] if words[-2] == "in" else words[:-1]
        meanings = _meanings("".join(words))
    if is_each:
        meanings = [(rank, "hours each") for rank, each in meanings if each.startswith("hours")]
    if unit:  # Machine (h) is no machine, nor Start day a length.
        meanings = [each for each in meanings if MEANINGS[each[1]].kind not in ("text", "date")]
    name = "".join(words)
    trade = "" if meanings else _trade(title, name, unit)
    remark = "" if unit else next(filter(_is_unknown, BRACKETS.findall(title)), "")
    return Header(name, tuple(meanings), unit, trade, "calendar" in text, remark)


def _is_unknown(remark: str) -> bool:
    text = IN.sub("", remark.strip()).removesuffix("/day")
    return bool(fold(text)) and not (is_sign(text) or QUALIFIER.fullmatch(fold(text)))


def _meanings(name: str) -> list[tuple[float, str]]:
    found: list[tuple[float, str]] = [
        (rank, word)
        for word, meaning in MEANINGS.items()
        for rank, pattern in enumerate(meaning.headers)
        if re.fullmatch(pattern, name)
    ]
    if not found and (rest := QUALIFIED.sub("", name, 1)) != name:
        return [(rank + 0.5, word) for rank, word in _meanings(rest)]
    return found


def _trade(title: str, name: str, unit: str) -> str:
    """Welder, from Hours: Welder, Welder hours or Welder (h)."""
    need = need_column(title)
    if need and need.unit == "hours":
        trade = need.field.partition(":")[2]
    elif unit == "hours" and name not in IN_DOUBT:
        trade = re.sub(r"[\s_,-]*([(\[][^()]*[)\]]|[^\W_]+\.?)\s*$", "", title).strip()
    else:
        return ""
    return "" if NO_TRADE.fullmatch(fold(trade)) else trade
