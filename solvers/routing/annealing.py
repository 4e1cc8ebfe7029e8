"""The compiled loop: shake, insert, accept, and descend from promising plans.

The strength k of the shake grows while the plan does not improve and falls back when it does. A
plan that costs d more is accepted with probability exp(−d / temperature). That threshold is drawn
first, so that insertion can give up as soon as it is passed.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import lean_kernel, pasted_kernel
from solvers.rng import below, uniform
from solvers.routing.archive import Archive, remember
from solvers.routing.insertion import insert_pool
from solvers.routing.journal import change_in_routes, commit, tally_routes, tally_unserved, undo
from solvers.routing.model import Model, Record, as_int, record_type
from solvers.routing.plan import FORBIDDEN, Plan, Routes
from solvers.routing.pool import sort_pool
from solvers.routing.repair import mend, write_routes
from solvers.routing.shakes.menu import shake_plan

CONTROL = record_type(
    temperature="f8",
    strength="i8",  # k
    strongest="i8",
    string_length="f8",
    margin="f8",  # of the target below the longest route
    least_price="f8",  # of overload
    sound="i8",  # iterations without overload since the last review
    archiving="?",
    iterations="i8",
    # The objective of the best plan of this round.
    best_first="f8",
    best_second="f8",
    best_third="f8",
    improved="?",
)
_REVIEW = 64
"""Iterations between two adjustments of the prices."""
_TRACKING = 0.2
"""The share of the way to its aim that the target moves at a review."""
_SOUND_SHARE, _CROWDED_SOUND_SHARE = 0.3, 0.7
"""The price of overload moves so that the plan is without any for this share of the time."""
_STRICT_SHARE = 0.6
"""Of the iterations that could try to serve more stops, those that do and so allow no overload."""
_PRICE_STEP = 0.03
_EAGERNESS = 0.2
"""The share of iterations that insert stops even where outsourcing each alone would be cheaper."""
_TOLERANCE = 1e-9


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
    """One iteration. Gives the change in cost, or inf if the plan is left as it was.

    A change is still to be committed.
    """
    state, strict = plan.state, plan.state.overload_price >= FORBIDDEN
    threshold = -control.temperature * np.log(1 - uniform(plan.random))
    shake_plan(model, plan, shake, control.strength, control.string_length)
    state.eager = uniform(plan.random) < _EAGERNESS
    sort_pool(model, plan, strict or below(plan.random, 2) == 0)
    if insert_pool(model, plan, _allowance(model, plan, threshold)):
        cost, excess, faulty = change_in_routes(model, plan)
        if (faulty or (strict and excess > 0)) and mend(model, plan, strict):
            insert_pool(model, plan, np.inf)
            cost, excess, faulty = change_in_routes(model, plan)
        penalty, others_unserved = _change_in_penalty(model, plan)
        change = cost + state.overload_price * excess + state.penalty_weight * penalty
        if change < threshold and not faulty:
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
        wanting = _CROWDED_SOUND_SHARE if state.unserved else _SOUND_SHARE
        wanting -= control.sound / _REVIEW
        price = state.overload_price * (1 + _PRICE_STEP * wanting)
        state.overload_price = min(max(price, control.least_price), 1e15)
    control.sound = 0
    if model.rules.by_minutes:
        aim = max(model.rules.longest_floor, state.longest - control.margin)
        state.target += _TRACKING * (aim - state.target)


@pasted_kernel
def _keep_if_best(model: Model, plan: Plan, control: Record, best: Routes) -> None:
    rules, state = model.rules, plan.state
    if state.excess > 0:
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
    archive: Archive,
    best: Routes,
    iterations: int,
) -> None:
    """Each iteration draws its shake from `shakes`. The round's best routes go to `best`."""
    state = plan.state
    for _iteration in range(iterations):
        shake = as_int(shakes[below(plan.random, len(shakes))])
        price = state.overload_price
        if state.unserved and state.excess == 0 and uniform(plan.random) < _STRICT_SHARE:
            state.overload_price = FORBIDDEN
        change = _try_shake(model, plan, control, shake)
        state.overload_price = price
        if change < np.inf:
            _keep_if_best(model, plan, control, best)
            if control.archiving and change != 0:
                for at in range(state.touched):
                    remember(model, plan, archive, as_int(plan.touched[at]))
            commit(plan)
        improved = change < -_TOLERANCE
        control.strength = 1 if improved else control.strength % control.strongest + 1
        control.sound += state.excess == 0
        control.iterations += 1
        if control.iterations % _REVIEW == 0:
            _review_prices(model, plan, control)
