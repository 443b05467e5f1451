"""The cheapest crews for one skill in one cell, given the headcount.

Start from the fewest people, all on full overtime, and let each further person replace the dearest
overtime. So the cost is convex in the headcount, with three straight pieces. Agency people
count as further people, as many as are needed or pay. They work no overtime.
"""

from typing import NamedTuple

from arcload.labor.rates import Rates, ShiftRow, ShopRow, SkillRow
from arcload.problem.arrays import NOISE_HOURS, Floats, Ints
from arcload.problem.kernel import as_index, inline, kernel

FIRST_SHIFT, SECOND_SHIFT, FIRST_OVERTIME, SECOND_OVERTIME, AGENCY = range(5)


class Demand(NamedTuple):
    """A load, in people."""

    work: float
    """In straight time."""
    fewest: float
    cost: float
    """What the fewest cost for an hour, beyond their wages."""
    first_room: float
    """How many more could replace overtime on the first shift."""
    second_room: float
    """The same on the second shift."""
    relief_room: float
    """How many more on the second shift could replace the first shift's overtime."""


@inline
def shift_of(rates: Rates, skill: int, cell: int) -> ShiftRow:
    """A skill's hours and prices in a cell."""
    return rates.shifts[as_index(skill), as_index(cell)]


@inline
def shop_demand(rates: Rates, load: Floats, number: int, shop: ShopRow, cell: int) -> Demand:
    """The demand of one of a skill's shops."""
    skill = rates.skills[as_index(number)]
    place = as_index(shop.column), as_index(cell)
    per_hour = shift_of(rates, number, cell).per_hour
    work = max(load[place], 0.0) * per_hour
    stations = rates.stations[place]
    overtime = skill.longest_day - 1
    fewest = work / skill.longest_day
    first = min(fewest, stations)
    cost = first * overtime * skill.first_overtime
    second_room = 0.0
    relief_room = 0.0
    if work > stations:
        second = fewest - first
        cost += second * (overtime * skill.second_overtime + skill.premium)
        spare = max(min(work - stations, stations) - second, 0.0) * (shop.shifts - 1)
        if skill.second_overtime >= skill.premium:
            second_room = min(spare, second * overtime)
        if skill.first_overtime >= skill.premium:
            relief_room = max(spare - second * overtime, 0.0)
    noise = NOISE_HOURS * per_hour
    first_room = min(work, stations) - first
    fewest -= noise / skill.longest_day
    return Demand(work - noise, fewest, cost, first_room, second_room, relief_room)


@inline
def cell_demand(rates: Rates, load: Floats, number: int, cell: int) -> Demand:
    """The demand of all of a skill's shops."""
    skill = rates.skills[number]
    total = Demand(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for shop in range(skill.first_shop, skill.end_shop):
        more = shop_demand(rates, load, number, rates.shops[as_index(shop)], cell)
        total = Demand(
            total.work + more.work,
            total.fewest + more.fewest,
            total.cost + more.cost,
            total.first_room + more.first_room,
            total.second_room + more.second_room,
            total.relief_room + more.relief_room,
        )
    return total


@inline
def present(headcount: int, absent: float) -> float:
    """The employed people who are at work."""
    return max(headcount - absent, 0.0)


@inline
def most_people(demand: Demand) -> float:
    """Any more would have nothing to do, or no station."""
    return demand.fewest + demand.first_room + demand.second_room + demand.relief_room


@inline
def fewest_employed(skill: SkillRow, demand: Demand, absent: float) -> float:
    """The headcount that a load takes with all the agency people. Overtime is the plant's own."""
    if demand.fewest <= 0:
        return 0.0
    if not skill.agency:
        return absent + demand.fewest
    overtime = skill.longest_day - 1
    for_overtime = (demand.work - most_people(demand)) / overtime - NOISE_HOURS if overtime else 0.0
    return absent + max((demand.work - skill.agency) / skill.longest_day, for_overtime, 0.0)


@inline
def agency_people(skill: SkillRow, demand: Demand, own: float) -> float:
    """Those who are needed beside the plant's own, or cost less than the overtime they save."""
    if not skill.agency:
        return 0.0
    paying = demand.first_room * (skill.first_overtime > skill.agency_wage)
    paying += demand.second_room * (skill.second_overtime - skill.premium > skill.agency_wage)
    paying += demand.relief_room * (skill.first_overtime - skill.premium > skill.agency_wage)
    needed = demand.work - own * (skill.longest_day - 1)
    people = min(max(needed, demand.fewest + paying), most_people(demand))
    return min(max(people - own, 0.0), skill.agency)


@inline
def spread(skill: SkillRow, demand: Demand, people: float) -> tuple[float, float, float]:
    """Share the people beyond the fewest among the three rooms, the greatest saving first.

    Where too few are employed, the first figure is negative.
    """
    extra = people - demand.fewest
    second_saves_more = skill.second_overtime - skill.premium > skill.first_overtime
    ahead_of_second = 0.0 if second_saves_more else demand.first_room
    second = min(max(extra - ahead_of_second, 0.0), demand.second_room)
    first = min(extra - second, demand.first_room)
    return first, second, min(extra - first - second, demand.relief_room)


@inline
def premium_cost(skill: SkillRow, demand: Demand, own: float) -> float:
    """An hour's overtime, second-shift premiums and agency wages, with so many people present."""
    agency = agency_people(skill, demand, own)
    first, second, relief = spread(skill, demand, own + agency)
    saving = first * skill.first_overtime
    saving += second * (skill.second_overtime - skill.premium)
    saving += relief * (skill.first_overtime - skill.premium)
    return demand.cost - saving + agency * skill.agency_wage


@inline
def first_shift_load(
    rates: Rates, load: Floats, skill: SkillRow, straight: float, cell: int
) -> float:
    """A skill's load, if each shop's stations hold it in one shift's straight time; or -1."""
    index = as_index(cell)
    total = 0.0
    for shop in range(skill.first_shop, skill.end_shop):
        column = as_index(rates.shops[as_index(shop)].column)
        if load[column, index] > rates.stations[column, index] * straight:
            return -1.0
        total += max(load[column, index], 0.0)
    return total


@inline
def cell_premiums(rates: Rates, load: Floats, number: int, cell: int, headcount: int) -> float:
    """What one cell's overtime, second shifts and agency people cost a skill, at present value."""
    skill = rates.skills[as_index(number)]
    shift = shift_of(rates, number, cell)
    own = present(headcount, shift.absent)
    hours = first_shift_load(rates, load, skill, shift.straight, cell)
    if hours >= 0 and not skill.agency:  # The usual case, by a shorter way.
        return float(max(hours * shift.per_hour - own, 0.0) * skill.first_overtime * shift.price)
    return premium_cost(skill, cell_demand(rates, load, number, cell), own) * shift.price


@inline
def part(taken: float, room: float) -> float:
    """The share of a room that is taken."""
    return max(taken, 0.0) / room if room > 0 else 0.0


@kernel
def assign_crews(rates: Rates, load: Floats, headcounts: Ints, crews: Floats) -> None:
    """Fill `crews`, by kind, column and cell, with each shift's straight and overtime hours."""
    for number in range(len(rates.skills)):
        skill = rates.skills[number]
        for cell in range(len(rates.cells)):
            shift = rates.shifts[number, cell]
            straight = shift.straight
            demand = cell_demand(rates, load, number, cell)
            employed = present(headcounts[number, rates.cells[cell].period], shift.absent)
            agency = agency_people(skill, demand, employed)
            first, second, relief = spread(skill, demand, employed + agency)
            for place in range(skill.first_shop, skill.end_shop):
                column = rates.shops[place].column
                own = shop_demand(rates, load, number, rates.shops[place], cell)
                people = load[column, cell] * shift.per_hour / skill.longest_day
                people += own.first_room * part(first, demand.first_room)
                people += own.second_room * part(second, demand.second_room)
                people += own.relief_room * part(relief, demand.relief_room)
                on_first = min(people, rates.stations[column, cell]) * straight
                overtime = load[column, cell] - people * straight
                first_overtime = min(overtime, on_first * (skill.longest_day - 1))
                crews[FIRST_SHIFT, column, cell] = on_first
                crews[SECOND_SHIFT, column, cell] = people * straight - on_first
                crews[FIRST_OVERTIME, column, cell] = first_overtime
                crews[SECOND_OVERTIME, column, cell] = overtime - first_overtime
                crews[AGENCY, column, cell] = people * straight * part(agency, employed + agency)
