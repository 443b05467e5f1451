"""Why a project does not fit beside those that are placed."""

import numpy as np

from arcload.loading.fitting import supplied_day
from arcload.loading.loader import Loader
from arcload.model.faults import quoted
from arcload.problem.arrays import EPS
from arcload.problem.timing import ready_day, start_to_end_by
from arcload.problem.unplaceable import waits_for


def why_crowded_out(loader: Loader, project: int) -> str:
    """The cause, for an unloaded project: what its first arc without room lacks."""
    problem = loader.problem
    for other in set(problem.with_awaited(project)) - set(problem.with_waiting(project)):
        if not loader.solution.is_loaded[problem.arcs_of(other)].all():
            return waits_for(problem, other)
    arcs = problem.arcs_of(project)
    left_out = loader.load(arcs, loader.full)
    arc = int(left_out[0] if len(left_out) else arcs[-1])
    loader.unload(arcs[arcs >= arc])
    cause = _lack(loader, arc)
    loader.unload(arcs)
    return cause


def _lack(loader: Loader, arc: int) -> str:
    problem = loader.problem
    network = loader.network
    given = problem.arcs[arc]
    name = f"task {quoted(given.id)}" + (f" ({given.name})" if given.name else "")
    number = network.arcs[arc].first_way
    way = network.ways[number]
    ready = ready_day(network, loader.solution, arc, number, way.days)
    last = start_to_end_by(network, number, way.days, network.horizon)
    spaces = _spaces_held(loader, network.arcs[arc].project)
    if ready > last:
        wanted = " or ".join(["room", "material", *spaces])
        return (
            f"the tasks before {name} wait so long for {wanted} that it would end past the horizon"
        )
    supply = loader.capacity.supply
    if supplied_day(network, supply, loader.loading.drawn, number, max(ready, 0)) > last:
        draws = network.draws[way.first_draw : way.end_draw]
        spare = (supply.total - loader.loading.drawn)[
            draws.material, supply.step_of[draws.material, last]
        ]
        material = problem.limited[draws.material[np.argmin(spare - draws.quantity)]]
        return f"too little of material {quoted(material.id)} is left in time for {name}"
    if network.arcs[arc].first_hold < network.arcs[arc].end_hold:
        wanted = " and ".join(["its hours", *spaces])
        return f"{name} cannot be fitted in before the horizon with {wanted}"
    if way.first_use == way.end_use:
        return f"{name} cannot be fitted in before the horizon"
    uses = network.uses[way.first_use : way.end_use]
    cells = slice(loader.capacity.cell_of[ready], None)
    room = (loader.full - loader.loading.load)[uses.column, cells] / np.diff(
        loader.capacity.bounds
    )[cells]
    rates = uses.hours / way.days
    tightest = int(np.argmin(((room + EPS) / rates[:, None]).clip(max=1).sum(axis=1)))
    what = problem.shops.describe(int(uses.column[tightest]))
    needs = f"{rates[tightest]:,.4g} hours a day of {what}"
    return f"{name} needs {needs}, and there is no room for that before the horizon"


def _spaces_held(loader: Loader, project: int) -> list[str]:
    holds = loader.network.holds
    columns = np.unique(holds.column[loader.network.arcs.project[holds.arc] == project])
    return [loader.problem.shops.describe(column) for column in columns.tolist()]
