"""Reassignment (N7): requests with equal seats and staff are taken out and dealt again.

Any of them fits where another sat, so even full vehicles can trade several at once. Its gain is
known only once they are back, so it runs as a shake. The paper hands each route as many as it
lost; here the load rule decides.
"""

from solvers.compiling import inner_lean_kernel
from solvers.rng import uniform
from solvers.routing.journal import take
from solvers.routing.model import Model, as_int
from solvers.routing.plan import Plan

_CHANCE = 0.5


@inner_lean_kernel
def remove_equals(model: Model, plan: Plan, seed: int, count: int) -> None:
    like = model.nodes[seed]
    for rank in range(model.near.shape[1]):
        stop = as_int(model.near[seed, rank])
        node = model.nodes[stop]
        equal = node.quantity == like.quantity and node.staff == like.staff
        chosen = equal and (rank == 0 or uniform(plan.random) < _CHANCE)
        if chosen and plan.vehicle_of[stop] >= 0 and plan.state.pooled < count:
            take(plan, stop)
