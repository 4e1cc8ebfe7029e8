"""Random, worst and related removal (Zhang et al. 2017), and the removal of a whole route."""

import numpy as np

from solvers.compiling import inline_kernel, inner_lean_kernel, pasted_kernel
from solvers.rng import below
from solvers.routing.journal import take
from solvers.routing.model import Model, as_int
from solvers.routing.plan import OUT, Plan
from solvers.routing.routes import position_of

_RIVALS = 4
"""Worst and related removal take the best of this many draws, so that they do not repeat."""
_REACH = 3
"""Related removal draws from this many neighbours for each stop that it takes."""


@inner_lean_kernel
def remove_random(model: Model, plan: Plan, count: int) -> None:
    for _draw in range(count):
        stop = below(plan.random, model.rules.stops)
        if plan.vehicle_of[stop] >= 0:
            take(plan, stop)


@pasted_kernel
def _detour(model: Model, plan: Plan, stop: int) -> float:
    v = as_int(plan.vehicle_of[stop])
    at = position_of(plan, v, stop)
    before, here, after = plan.slots[v, at - 1], plan.slots[v, at], plan.slots[v, at + 1]
    return before.leg + here.leg - model.cost[before.node, after.node]


@inner_lean_kernel
def remove_worst(model: Model, plan: Plan, seed: int, count: int) -> None:
    """Stops in the seed's part of the map whose visit is a long detour."""
    for _taken in range(count):
        worst, longest = as_int(OUT), -np.inf
        for _draw in range(_RIVALS):
            stop = as_int(model.near[seed, below(plan.random, model.near.shape[1])])
            detour = _detour(model, plan, stop) if plan.vehicle_of[stop] >= 0 else -np.inf
            if detour > longest:
                worst, longest = stop, detour
        if worst != OUT:
            take(plan, worst)


@inline_kernel
def _unlikeness(one: float, other: float) -> float:
    return abs(one - other) / (max(one, other) + 1e-9)


@inner_lean_kernel
def remove_related(model: Model, plan: Plan, seed: int, count: int) -> None:
    """Stops like the seed in place, quantity and staff, which weigh the same."""
    reach, like = min(_REACH * count, model.near.shape[1]), model.nodes[seed]
    closest = seed if plan.vehicle_of[seed] >= 0 else as_int(OUT)
    for _taken in range(count):
        if closest != OUT:
            take(plan, closest)
        closest, least = as_int(OUT), np.inf
        for _draw in range(_RIVALS):
            rank = below(plan.random, reach)
            stop = as_int(model.near[seed, rank])
            apart = rank / reach + _unlikeness(like.quantity, model.nodes[stop].quantity)
            apart += _unlikeness(float(like.staff), float(model.nodes[stop].staff))
            if plan.vehicle_of[stop] >= 0 and apart < least:
                closest, least = stop, apart


@inner_lean_kernel
def remove_route(model: Model, plan: Plan, v: int) -> None:
    for at in range(1, plan.routes[v].size - 1):
        node = plan.slots[v, at].node
        if node < model.rules.stops and plan.vehicle_of[node] >= 0:
            take(plan, as_int(node))
