"""The shakes, and what each does at a given strength."""

from enum import IntEnum

from solvers.compiling import pasted_kernel
from solvers.rng import below
from solvers.routing.model import Model, as_int
from solvers.routing.moves.reassign import remove_equals
from solvers.routing.plan import FORBIDDEN, Plan
from solvers.routing.pool import pool_unserved
from solvers.routing.routes import close_up
from solvers.routing.shakes.rearrange import force, rearrange
from solvers.routing.shakes.removals import (
    remove_random,
    remove_related,
    remove_route,
    remove_worst,
)
from solvers.routing.shakes.strings import remove_strings

_LONGEST_REMOVED_ROUTE = 40


class Shake(IntEnum):
    """All but the first four also remove strings."""

    RANDOM = 0
    WORST = 1
    RELATED = 2
    REASSIGN = 3
    STRINGS = 4
    ROUTE = 5
    FORCE = 6
    RECONNECT = 7
    HANDOVER = 8


@pasted_kernel
def shake_plan(model: Model, plan: Plan, shake: int, strength: int, string_length: float) -> None:
    """Disturb the plan around a random stop, and leave what is to be inserted in the pool."""
    state = plan.state
    seed = below(plan.random, model.rules.stops)
    count = 2 + 2 * strength + below(plan.random, 4)
    if shake >= Shake.RECONNECT:
        rearrange(model, plan, seed, shake == Shake.HANDOVER)
    # While overload is tolerated, a further stop might be one that never fits.
    if state.unserved and state.overload_price >= FORBIDDEN:
        pool_unserved(model, plan, seed)
    if shake == Shake.RANDOM:
        remove_random(model, plan, count)
    elif shake == Shake.WORST:
        remove_worst(model, plan, seed, count)
    elif shake == Shake.RELATED:
        remove_related(model, plan, seed, count)
    elif shake == Shake.REASSIGN:
        remove_equals(model, plan, seed, state.pooled + count)
    else:
        v = as_int(plan.vehicle_of[seed])
        if shake == Shake.ROUTE and v >= 0 and plan.routes[v].size <= _LONGEST_REMOVED_ROUTE:
            remove_route(model, plan, v)
        remove_strings(model, plan, seed, strength, string_length)
    for at in range(state.touched):
        close_up(model, plan, as_int(plan.touched[at]))
    if shake == Shake.FORCE and state.pooled:
        v = below(plan.random, model.rules.vehicles)
        if plan.routes[v].size > 2 and state.touched and below(plan.random, 2):
            v = as_int(plan.touched[below(plan.random, state.touched)])
        force(model, plan, as_int(plan.pool[below(plan.random, state.pooled)].stop), v)
