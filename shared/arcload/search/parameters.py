"""Every constant by which the search is tuned."""

from typing import NamedTuple


class Parameters(NamedTuple):
    """Shares are of the budget that is left. Temperatures are in typical moves' changes of cost."""

    # Strategy
    most_arcs_to_enumerate: int = 12
    """A plant with no more planned arcs is solved by branch and bound."""
    enumeration_share: float = 0.5
    placing_share: float = 0.4
    """For finding room for the projects that the paper's loading left out."""
    deadline_share: float = 0.2
    """For the genetic algorithm alone, while a deadline is missed that might be kept."""
    race_share: float = 0.04
    """Where no work needs people, for a short run of both methods, to see which should go on."""
    genetic_share: float = 0.7
    """For the genetic algorithm, if it wins that race."""
    mending_share: float = 0.15
    """In a replan, for cooling the plan in force."""
    draft_share: float = 0.47
    calm_draft_share: float = 0.25
    """Under leveling by day, for drafts that are leveled by period. A replan's need less."""
    draft_move_factor: float = 3.0
    """A draft's gains are partly not real, so its moves cost so many times as much."""
    main_share: float = 0.96
    """For the runs that do most of the work. The best of them is then cooled further."""
    refining_share: float = 0.35
    """Where there is room for several, this part of theirs goes to warming the best two again."""
    moves_per_arc: int = 6_000
    """What one run needs. A budget for several is spent on several."""
    moves_to_return: int = 400
    """With fewer for each arc, a replan stays near: it could not bring back what heat has moved."""
    most_runs: int = 8
    """For each thread."""
    few_projects: int = 6
    """With so few, headcounts matter more than the projects' order, and need more heat."""

    # Temperatures, at the start of a run and at its end
    hot: tuple[float, float] = (1.5, 0.008)
    warm: tuple[float, float] = (0.11, 0.007)
    cool: tuple[float, float] = (0.025, 0.002)
    calm_hot: tuple[float, float] = (0.6, 0.03)
    calm_warm: tuple[float, float] = (0.25, 0.01)
    """For a replan that explores: by period, and then by day."""
    mending: tuple[float, float] = (0.006, 0.0008)
    """For a replan with little time. Any warmer, and it moves arcs that it cannot bring back."""
    sketch: tuple[float, float] = (2.0, 0.12)
    sketch_share: float = 0.25
    sketch_steps: int = 60
    fewest_steps: int = 60
    most_steps: int = 300
    """How often in a run the temperature and the penalties change."""
    step_visits: int = 2
    """Between those bounds, a step has so many moves for each arc."""

    # Annealing's moves, by their chance
    resize: float = 0.2
    resize_by_day: float = 0.45
    """Another length, for an arc that has a choice."""
    reroute: float = 0.1
    """Another way, for an arc that has a choice."""
    shrink: float = 0.5
    """A pushed arc gives up days of its length, if it can."""
    trade: float = 0.25
    """Two arcs that need the same resource change places."""
    go_back: float = 0.15
    """A return to the plan in force, or to the arc as written."""
    slow_all: float = 0.15
    slow_none: float = 0.25
    """The moved arcs all slow to what others leave, or none does. Otherwise each does as before."""
    restaff: float = 0.04
    """One person more or fewer over some periods, where headcounts are part of the state."""
    most_pushed: int = 8
    """A move of one arc that pushes more is seldom worth pricing, and mostly dropped."""

    # Penalties
    least_penalty: float = 0.05
    """For a typical arc's day past a limit, in typical moves."""
    least_pool_penalty: float = 0.4
    cold_pool_penalty: float = 3.0
    most_pool_penalty: float = 16.0
    """In wages, for an hour that only more people could work. A cold run keeps those it has."""
    penalty_rise: float = 1.3
    penalty_fall: float = 0.88
    """For each step in which a limit is broken, or kept."""
    least_excess: float = 0.4
    """In typical arcs' days."""
    row_rise: float = 1.1
    row_fall: float = 0.97
    tolerated_cells: float = 0.05
    """The share of a resource's cells that may be broken, at first, before all of them pay more."""
    closing_from: float = 0.8
    """Late in a run, penalties no longer fall."""
    strict_from: float = 0.97
    """The end of a run breaks no limit, so that it does not come to nothing."""
    most_late_penalty: float = 30.0
    """In typical moves, for a day past a deadline that no solution has kept yet."""
    priority_ratio: float = 4.0
    """How much more such a day weighs than one of the next priority that is late."""
    altered_arc: float = 1e-3
    later_end: float = 1e-5
    """Two costs that only settle ties: for an arc not done as written, and for a project's day."""

    # Planning for a confidence
    scouting_share: float = 0.1
    """For a first solution without margins, and for one with them. Their runs show the delays."""
    margin_shares: tuple[float, float] = (0.72, 0.75)
    """For each further round. The rest goes to a plan without, to say what they cost."""
    most_starts_judged: int = 3
    judging_runs: int = 300

    # The genetic algorithm
    genetic_steps: int = 200
    smallest_population: int = 12
    largest_population: int = 200
    most_mutations: int = 12
    most_way_mutations: int = 4
    way_improvement: float = 0.3
    """The chance that the backward pass tries an arc's other ways."""

    # Work, in nanoseconds of a usual core
    move_work: float = 300.0
    arc_work: float = 250.0
    cell_work: float = 7.0
    share_work: float = 12.0
    crew_work: float = 30.0
    period_work: float = 150.0
    step_work: float = 60_000.0
    """For one call of a kernel."""
    loading_work: float = 190.0
    use_work: float = 6.0
    pace_walks: float = 6.0
    """How much longer a day takes to load for an arc that has short days."""
    run_work: float = 450.0
    """For one arc in one run of a simulation."""
    node_work: float = 60.0
