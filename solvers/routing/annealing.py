"""The compiled loop: shake, insert, accept, and descend from promising plans.

The strength k of the shake grows while the plan does not improve and falls back when it does. A
plan that costs d more is accepted with probability exp(−d / temperature). That threshold is drawn
first, so that insertion can give up as soon as it is passed.
"""

import numpy as np
from numpy.typing import NDArray
from solvers.compiling import lean_kernel, pasted_kernel
from solvers.rng import below, uniform

from solvers.routing.insertion import insert_pool
from solvers.routing.journal import change_in_routes, commit, tally_routes, tally_unserved, undo
from solvers.routing.model import Model, Record, record_type
from solvers.routing.moves.reassign import remove_equals
from solvers.routing.plan import FORBIDDEN, Plan
from solvers.routing.pool import pool_unserved, sort_pool
from solvers.routing.repair import mend, write_routes
from solvers.routing.routes import close_up
from solvers.routing.shakes.rearrange import force, rearrange
from solvers.routing.shakes.removals import (
    remove_random,
    remove_related,
    remove_route,
    remove_worst,
)
from solvers.routing.shakes.strings import remove_strings

RANDOM, WORST, RELATED, REASSIGN, ROUTE, FORCE, RECONNECT, HANDOVER, STRINGS = range(9)

CONTROL = record_type(
    temperature="f8",
    cooling="f8",  # factor per iteration
    strength="i8",
    strongest="i8",
    string_length="f8",
    split="f8",
    grow="f8",
    margin="f8",  # of the target below the longest route, in temperatures
    tracking="f8",
    longest_price="f8",
    sound_share="f8",  # of the time that the plan should spend without overload
    adapt="f8",
    least_price="f8",
    slack="f8",
    sound="i8",
    iterations="i8",
    # The best plan of this round.
    best_first="f8",
    best_second="f8",
    best_third="f8",
    improved="?",
)
_REVIEW = 64
"""Iterations between two adjustments of the prices."""
_TOLERANCE = 1e-9


@pasted_kernel
def _shake(model: Model, plan: Plan, control: Record, shake: int) -> None:
    state, strength = plan.state, control.strength
    seed = below(plan.random, model.rules.stops)
    if shake in (RECONNECT, HANDOVER):
        rearrange(model, plan, seed, shake == HANDOVER)
        strength = min(strength, 2)
    if state.unserved:
        pool_unserved(model, plan, seed)
    count = 2 + 2 * strength + below(plan.random, 4)
    if shake == RANDOM:
        remove_random(model, plan, count)
    elif shake == WORST:
        remove_worst(model, plan, seed, count)
    elif shake == RELATED:
        remove_related(model, plan, seed, count)
    elif shake == REASSIGN:
        remove_equals(model, plan, seed, state.pooled + count)
    else:
        v = np.int64(plan.vehicle_of[seed])
        if shake == ROUTE and v >= 0 and plan.routes[v].size < 40:
            remove_route(model, plan, v)
        remove_strings(
            model, plan, seed, strength, control.string_length, control.split, control.grow
        )
    for at in range(state.touched):
        close_up(model, plan, np.int64(plan.touched[at]))
    if shake == FORCE and state.pooled:
        v = below(plan.random, model.rules.vehicles)
        if plan.routes[v].size > 2 and state.touched and below(plan.random, 2):
            v = np.int64(plan.touched[below(plan.random, state.touched)])
        force(model, plan, np.int64(plan.pool[below(plan.random, state.pooled)].stop), v)


@pasted_kernel
def _allowance(model: Model, plan: Plan, threshold: float) -> float:
    """What inserting the pool may cost at most if the plan is to be accepted."""
    state = plan.state
    cost, excess, faulty = change_in_routes(model, plan)
    if faulty:
        return np.inf
    if state.overload_price < FORBIDDEN:
        if model.rules.goods:  # A pick-up may yet make good what is short.
            for at in range(state.touched):
                excess -= plan.routes[plan.touched[at]].excess
        cost += state.overload_price * excess
    for at in range(state.pooled):
        if not plan.pool[at].was_served:
            cost -= state.penalty_weight * model.nodes[plan.pool[at].stop].penalty
    return threshold - cost


@pasted_kernel
def _change_in_penalty(model: Model, plan: Plan) -> tuple[float, bool]:
    """And whether other stops are unserved now."""
    change, differs = 0.0, False
    for at in range(plan.state.pooled):
        entry = plan.pool[at]
        if entry.was_served != (plan.vehicle_of[entry.stop] >= 0):
            change += model.nodes[entry.stop].penalty * (1 if entry.was_served else -1)
            differs = True
    return change, differs


@pasted_kernel
def _try_shake(model: Model, plan: Plan, control: Record, shake: int) -> float:
    """One iteration. Gives the change in cost, or inf if the plan is left as it was."""
    state, strict = plan.state, plan.state.overload_price >= FORBIDDEN
    threshold = -control.temperature * np.log(1 - uniform(plan.random))
    _shake(model, plan, control, shake)
    sort_pool(model, plan, strict or below(plan.random, 2) == 0)
    if insert_pool(model, plan, _allowance(model, plan, threshold + control.slack)):
        cost, excess, faulty = change_in_routes(model, plan)
        if (faulty or (strict and excess > 0)) and mend(model, plan, strict):
            insert_pool(model, plan, np.inf)
            cost, excess, faulty = change_in_routes(model, plan)
        penalty, others_unserved = _change_in_penalty(model, plan)
        change = cost + state.overload_price * excess + state.penalty_weight * penalty
        if control.longest_price > 0:
            longest = model.rules.longest_floor
            for v in range(model.rules.vehicles):
                if plan.routes[v].moving:
                    longest = max(longest, plan.routes[v].finish)
            change += control.longest_price * (longest - state.longest)
        if change < threshold and not faulty:
            commit(plan)
            tally_routes(model, plan)
            if others_unserved:
                tally_unserved(model, plan)
            return change
    undo(model, plan)
    return np.inf


@pasted_kernel
def _review_prices(model: Model, plan: Plan, control: Record) -> None:
    state = plan.state
    if state.overload_price < FORBIDDEN:
        wanting = control.sound_share - control.sound / _REVIEW
        price = state.overload_price * (1 + control.adapt * wanting)
        state.overload_price = min(max(price, control.least_price), 1e15)
    control.sound = 0
    if state.by_minutes:
        aim = max(model.rules.longest_floor, state.longest - control.margin * control.temperature)
        state.target += control.tracking * (aim - state.target)


@lean_kernel
def keep_if_best(model: Model, plan: Plan, control: Record, best: NDArray[np.int32]) -> None:
    rules, state = model.rules, plan.state
    if state.overloaded:
        return
    first, second, third = state.penalty, state.longest if rules.balanced else 0.0, state.km
    if not rules.goods:
        first += rules.km_cost * state.km + rules.staff_cost * state.crews
    if abs(first - control.best_first) > 1e-13 * first:
        better = first < control.best_first
    elif abs(second - control.best_second) > _TOLERANCE:
        better = second < control.best_second
    else:
        better = third < control.best_third - _TOLERANCE
    if better:
        control.best_first, control.best_second, control.best_third = first, second, third
        control.improved = True
        write_routes(model, plan, best)


@lean_kernel
def anneal(
    model: Model,
    plan: Plan,
    control: Record,
    shakes: NDArray[np.uint8],
    best: NDArray[np.int32],
    iterations: int,
) -> None:
    """Each iteration draws its shake from `shakes`. The round's best routes go to `best`."""
    for _iteration in range(iterations):
        shake = np.int64(shakes[below(plan.random, len(shakes))])
        change = _try_shake(model, plan, control, shake)
        if change < np.inf:
            keep_if_best(model, plan, control, best)
        improved = change < -_TOLERANCE
        control.strength = 1 if improved else control.strength % control.strongest + 1
        control.temperature *= control.cooling
        control.sound += plan.state.overloaded == 0
        control.iterations += 1
        if control.iterations % _REVIEW == 0:
            _review_prices(model, plan, control)
