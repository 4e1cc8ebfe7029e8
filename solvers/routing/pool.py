"""Which unserved stops get another chance, and the order in which the pool is inserted."""

from solvers.compiling import inner_lean_kernel
from solvers.rng import below, uniform
from solvers.routing.journal import add_to_pool
from solvers.routing.model import Model, as_int
from solvers.routing.plan import Plan

_NEAR_CHANCES, _FAR_CHANCES = 6, 3
_NEIGHBOURS = 20


@inner_lean_kernel
def pool_unserved(model: Model, plan: Plan, seed: int) -> None:
    """Some near the seed, and some from anywhere. Call it while the pool is empty."""
    state = plan.state
    for rank in range(min(_NEIGHBOURS, model.near.shape[1])):
        stop = as_int(model.near[seed, rank])
        if (
            plan.vehicle_of[stop] < 0
            and state.pooled < _NEAR_CHANCES
            and uniform(plan.random) < 0.8
        ):
            add_to_pool(plan, stop, False)
    for _draw in range(min(_FAR_CHANCES, state.unserved)):
        stop = as_int(plan.unserved[below(plan.random, state.unserved)])
        pooled = False
        for at in range(state.pooled):
            pooled |= plan.pool[at].stop == stop
        if not pooled:
            add_to_pool(plan, stop, False)


@inner_lean_kernel
def sort_pool(model: Model, plan: Plan, pickups_first: bool) -> None:
    """By a rule drawn at random: any, largest, farthest, nearest, earliest or weightiest first."""
    pool, base = plan.pool, model.fleet[plan.touched[0]].start
    rule = below(plan.random, 13 if model.rules.scheduled else 11)
    by_penalty = plan.state.unserved > 0 and uniform(plan.random) < 0.5
    for at in range(plan.state.pooled):
        u, was_served = pool[at].stop, pool[at].was_served
        stop, key = model.nodes[u], uniform(plan.random)
        if by_penalty:
            key = -stop.penalty * (1 + key) / (stop.quantity + 1e-9 if rule % 2 else 1.0)
        elif rule >= 11:
            key += min(stop.closes, 1e6)
        elif rule >= 7:
            key = -(stop.quantity + stop.staff) * (1 + 0.01 * key)
        elif rule >= 4:
            key = model.cost[base, u] * (1 if rule == 4 else -1)
        key = key / (1 + abs(key))
        if pickups_first and stop.pickup:
            key -= 2
        to = at
        while to > 0 and pool[to - 1].key > key:
            pool[to] = pool[to - 1]
            to -= 1
        pool[to].key, pool[to].stop, pool[to].was_served = key, u, was_served
