"""What there is to say of an arc beyond its dates: its way, length, pace, pin and due date."""

from collections.abc import Iterator, Sequence
from datetime import date

from arcload.model.arc import OWN
from arcload.model.plan import PlannedArc
from arcload.model.words import count, day, money, percent

MOST_DAYS_NAMED = 3


def is_worked(arc: PlannedArc) -> bool:
    """Whether the arc still has days of work ahead. A wait or a milestone has none."""
    return arc.status in ("planned", "running")


def length(arc: PlannedArc) -> str:
    """What kind of arc it is and how long, as the start of a sentence."""
    if not arc.days:
        return "a milestone"
    if arc.status == "wait":
        return f"a wait of {count(arc.days, 'calendar day')}"
    if arc.status == "running":
        return f"{count(arc.remaining_days, 'working day')} left"
    if arc.status == "finished":
        return "finished"
    return count(arc.days, "working day")


def slowed_days(arc: PlannedArc) -> dict[date, float]:
    """The days before its last on which it is worked below its daily rate, with their shares."""
    return {each.date: each.share for each in arc.pace if each.share and each.date < arc.finish}


def leeway(arc: PlannedArc) -> str:
    """Its float and its latest finish, and whether it is critical."""
    if arc.float_days is None or not arc.latest_finish:
        return ""
    days = count(abs(arc.float_days), "working day")
    text = f"To keep the due date it must finish by {day(arc.latest_finish)}, "
    if arc.float_days < 0:
        text += f"which it misses by {days}."
    else:
        text += f"so it has {days if arc.float_days else 'no days'} of float."
    critical = " It is critical, which means that any delay to it makes the order ship later."
    return text + critical * arc.is_critical


def remarks(arc: PlannedArc) -> list[str]:
    """A sentence for each thing that sets the arc apart. Most arcs have none."""
    return [*_way(arc), *_length(arc), *_pace(arc), *_pin(arc), *_dates(arc)]


def _way(arc: PlannedArc) -> Iterator[str]:
    price = f", for {money(arc.cost)}" if arc.cost else ""
    if arc.way != OWN:
        place = f"Done in {arc.shop}" if arc.shop else "Subcontracted"
        state = "the plan's choice, not yet decided" if arc.is_open else "decided"
        yield f"{place}{price} (way: {arc.way}; {state})."
    elif arc.is_open:
        yield f"Done as written{price}, though the plan could choose another."
    elif arc.cost:
        yield f"It costs {money(arc.cost)}, in addition to wages and materials."


def _length(arc: PlannedArc) -> Iterator[str]:
    if arc.written_days:
        verb = "Stretched" if arc.remaining_days > arc.written_days else "Shortened"
        chosen = count(arc.remaining_days, "working day")
        yield f"{verb} from {arc.written_days} to {chosen}, with the same hours."


def _pace(arc: PlannedArc) -> Iterator[str]:
    if slowed := slowed_days(arc):
        shares = sorted(
            {percent(share) for share in slowed.values()}, key=lambda text: int(text[:-1])
        )
        rate = shares[0] if len(shares) == 1 else f"between {shares[0]} and {shares[-1]}"
        days = _days(list(slowed))
        yield f"Slows to {rate} of its daily rate on {days}, when people or machines are short."
    if arc.pauses:
        yield (
            f"Pauses on {_days(arc.pauses)}, when the people or machines that it needs are "
            "unavailable."
        )


def _days(days: Sequence[date]) -> str:
    if len(days) <= MOST_DAYS_NAMED:
        return ", ".join(map(day, days))
    return f"{len(days)} working days from {day(days[0])} to {day(days[-1])}"


def _pin(arc: PlannedArc) -> Iterator[str]:
    if arc.start_on and not arc.actual_start:
        missed = (arc.start - arc.start_on).days
        outcome = f", but starts {count(missed, 'day')} later" if missed > 0 else ""
        yield f"Pinned to {day(arc.start_on)}{outcome}."


def _dates(arc: PlannedArc) -> Iterator[str]:
    if arc.due:
        outcome = f"{count(arc.days_late, 'day')} late" if arc.days_late else "on time"
        yield f"Due {day(arc.due)}, and {outcome}."
    if arc.deadline and arc.deadline != arc.due:
        missed = arc.days_past_deadline
        outcome = f"missed by {count(missed, 'day')}" if missed else "kept"
        yield f"Its deadline, {day(arc.deadline)}, is {outcome}."
