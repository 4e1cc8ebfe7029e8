"""Making a plan keep every rule by dropping stops, and completing it with all that still fit."""

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel, inner_lean_kernel, lean_kernel, pasted_kernel
from solvers.rng import uniform
from solvers.routing.insertion import insert_pool
from solvers.routing.journal import add_to_pool, commit, tally_routes, tally_unserved, touch
from solvers.routing.model import Model, as_int
from solvers.routing.plan import OUT, Plan, Routes
from solvers.routing.routes import close_up, refresh


@pasted_kernel
def _stop_at_fault(model: Model, plan: Plan, v: int) -> int:
    """The stop where the route first breaks a rule; at a base, the stop next to it."""
    at = plan.routes[v].fault
    if plan.slots[v, at].node >= model.rules.stops:
        at += -1 if at > 1 else 1
    return as_int(plan.slots[v, at].node)


@pasted_kernel
def _stop_to_shed(model: Model, plan: Plan, v: int) -> int:
    """The stop that gives up about the least penalty for the excess that it takes along."""
    route = plan.routes[v]
    shed_pickup = route.collected > model.fleet[v].pickup_room
    chosen, least = OUT, np.inf
    for at in range(1, route.size - 1):
        node = plan.slots[v, at].node
        stop = model.nodes[node]
        if node < model.rules.stops:
            helps = stop.pickup == shed_pickup
            if model.rules.trips:
                helps = plan.gaps[v, at].load >= route.load
            relief = min(stop.quantity, route.excess) if helps else 0.0
            loss = (stop.penalty + 1e-12) * (1 + uniform(plan.random)) / (relief + 1e-12)
            if chosen == OUT or loss < least:
                chosen, least = as_int(node), loss
    return chosen


@inner_lean_kernel
def mend(model: Model, plan: Plan, overload_too: bool) -> bool:
    """Drop stops from the touched routes into the pool until they are sound. Says if any went."""
    dropped = False
    for index in range(plan.state.touched):
        v = as_int(plan.touched[index])
        route = plan.routes[v]
        while route.size > 2 and (route.fault or (overload_too and route.excess > 0)):
            stop = _stop_at_fault(model, plan, v) if route.fault else _stop_to_shed(model, plan, v)
            plan.vehicle_of[stop] = OUT
            pooled = False
            for at in range(plan.state.pooled):
                pooled |= plan.pool[at].stop == stop
            if not pooled:
                add_to_pool(plan, stop, True)
            close_up(model, plan, v)
            dropped = True
    return dropped


@lean_kernel
def load_routes(model: Model, plan: Plan, sequence: Routes) -> None:
    """Take over these routes, less the stops that break a rule."""
    plan.vehicle_of[:] = OUT
    read = 0
    for v in range(model.rules.vehicles):
        vehicle, slots, size = model.fleet[v], plan.slots[v], 1
        touch(plan, v)
        slots[0].node = vehicle.start
        while sequence[read] != OUT:
            if size + 1 < model.rules.width:
                is_stop = sequence[read] < model.rules.stops
                slots[size].node = sequence[read] if is_stop else vehicle.end
                plan.vehicle_of[slots[size].node] = v
                size += 1
            read += 1
        read += 1
        plan.routes[v].size = size + 1
        close_up(model, plan, v)
    mend(model, plan, True)
    commit(plan)
    tally_unserved(model, plan)
    tally_routes(model, plan)


@inline_kernel
def write_routes(model: Model, plan: Plan, sequence: Routes) -> None:
    written = 0
    for v in range(model.rules.vehicles):
        for at in range(1, plan.routes[v].size - 1):
            sequence[written] = plan.slots[v, at].node
            written += 1
        sequence[written] = OUT
        written += 1


@lean_kernel
def fill(model: Model, plan: Plan, order: NDArray[np.uint32], sequence: Routes) -> None:
    """Insert unserved stops in the given order until none fits, and write the routes out."""
    for v in range(model.rules.vehicles):
        refresh(model, plan, v)
    waiting = model.rules.stops + 1
    while 0 < plan.state.unserved < waiting:
        waiting = plan.state.unserved
        for stop in order:
            if plan.vehicle_of[stop] < 0:
                add_to_pool(plan, as_int(stop), False)
                insert_pool(model, plan, np.inf)
                commit(plan)
        tally_unserved(model, plan)
    tally_routes(model, plan)
    write_routes(model, plan, sequence)
