"""Shakes that make a change which insertion alone never would, and leave it the tidying up."""

import numpy as np

from solvers.compiling import inner_lean_kernel, pasted_kernel
from solvers.rng import below
from solvers.routing.insertion import SAME_TRIP, Place, insert
from solvers.routing.model import Model, as_int
from solvers.routing.moves.move import Move, apply, exists
from solvers.routing.moves.reverse import REVERSALS, reverse
from solvers.routing.moves.tails import CROSSINGS, cross
from solvers.routing.plan import Plan
from solvers.routing.routes import position_of, refresh
from solvers.routing.segments import Chain

_NEIGHBOURS = 12


@pasted_kernel
def reconnection(model: Model, plan: Plan, seed: int) -> Move:
    """A reversal or a crossing that joins the seed, which is served, to a stop near it.

    Failing such a stop, the whole route is reversed.
    """
    near = as_int(model.near[seed, below(plan.random, min(_NEIGHBOURS, model.near.shape[1]))])
    v, w = as_int(plan.vehicle_of[seed]), as_int(plan.vehicle_of[near])
    if w < 0 or near == seed:
        end = plan.routes[v].size - 1
        return Move(Chain(v, 1, end - 1, True), Chain(v, end, 0, False))
    i, j = position_of(plan, v, seed), position_of(plan, w, near)
    if v == w:
        return reverse(v, i, j, below(plan.random, REVERSALS))
    return cross(plan, v, i, w, j, below(plan.random, CROSSINGS))


@pasted_kernel
def handover(model: Model, plan: Plan, seed: int) -> Move:
    """The seed's route trades places with that of any vehicle. An idle one may take just a tail."""
    v, w = as_int(plan.vehicle_of[seed]), below(plan.random, model.rules.vehicles)
    first, tails = 1, as_int(0)
    if plan.routes[w].size == 2 and below(plan.random, 2):
        first = position_of(plan, v, seed)
    return cross(plan, v, first - 1, w, as_int(1), tails)


@inner_lean_kernel
def rearrange(model: Model, plan: Plan, seed: int, whole_routes: bool) -> None:
    if plan.vehicle_of[seed] >= 0:
        move = handover(model, plan, seed) if whole_routes else reconnection(model, plan, seed)
        if exists(model, plan, move):
            apply(model, plan, move)


@inner_lean_kernel
def force(model: Model, plan: Plan, stop: int, v: int) -> None:
    """Put a pooled stop on route v at the shortest detour, whatever rule that breaks.

    This opens a route that pays only with several stops, and serves a stop that can be reached,
    or supplied, only together with another.
    """
    route, slots = plan.routes[v], plan.slots[v]
    if route.size + 2 > model.rules.width or not model.allowed[stop, v]:
        return
    best, pickup = Place(np.inf, v, 0, SAME_TRIP), model.nodes[stop].pickup
    first = 0 if pickup else route.pickups
    last = route.pickups if pickup else route.size - 2
    for after in range(first, last + 1):
        detour = model.cost[slots[after].node, stop] + model.cost[stop, slots[after + 1].node]
        if detour - slots[after].leg < best.cost:
            best = Place(detour - slots[after].leg, v, after, SAME_TRIP)
    insert(model, plan, stop, best)
    refresh(model, plan, v)
