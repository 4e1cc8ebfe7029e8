"""String removal (Christiaens and Vanden Berghe 2020): runs of stops from adjacent routes."""

import numpy as np

from solvers.compiling import inner_lean_kernel, pasted_kernel
from solvers.rng import below, uniform
from solvers.routing.journal import take
from solvers.routing.model import Model, as_int
from solvers.routing.plan import Plan
from solvers.routing.routes import position_of

_SPLIT_CHANCE = 0.5
_MEAN_SPARED = 10


@inner_lean_kernel
def remove_strings(model: Model, plan: Plan, seed: int, strings: int, longest: float) -> None:
    """One string from each of the routes nearest to the seed.

    Where a route collects and delivers, its two halves count as two routes.
    """
    state = plan.state
    # A route is stamped with the half that has lost a string, and negatively once both have.
    state.insertions += 2
    for rank in range(model.near.shape[1]):
        stop = as_int(model.near[seed, rank])
        v = as_int(plan.vehicle_of[stop])
        if v < 0:
            continue
        route, half = plan.routes[v], state.insertions - model.nodes[stop].pickup
        if route.seen == half or route.seen == -state.insertions:
            continue
        route.seen = -state.insertions if route.seen >= state.insertions - 1 else half
        _remove_string(model, plan, v, position_of(plan, v, stop), longest)
        strings -= 1
        if strings == 0:
            return


@pasted_kernel
def _remove_string(model: Model, plan: Plan, v: int, at: int, longest: float) -> None:
    """A string over position `at`. It may be split, and then spares a run in its middle."""
    inner = plan.routes[v].size - 2
    length = min(inner, 1 + int(uniform(plan.random) * min(inner, longest)))
    spared = 0
    if 1 < length < inner and uniform(plan.random) < _SPLIT_CHANCE:
        spared = min(inner - length, 1 + int(-np.log(1 - uniform(plan.random)) * _MEAN_SPARED))
    span = length + spared
    lowest, highest = max(1, at - span + 1), min(at, inner - span + 1)
    first = lowest + below(plan.random, highest - lowest + 1)
    cut = 1 + below(plan.random, length - 1) if spared else length
    for step in range(length):
        node = plan.slots[v, first + step + (spared if step >= cut else 0)].node
        if node < model.rules.stops and plan.vehicle_of[node] >= 0:
            take(plan, as_int(node))
