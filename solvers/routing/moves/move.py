"""Gain, validity and application of a move.

Every operator is a case of one move: two chains of stops trade places. A chain may be empty, and
may be turned round on the way.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.routing.journal import change_in_routes, touch
from solvers.routing.model import NO_WAY, Model, Records
from solvers.routing.plan import Plan
from solvers.routing.routes import close_up, excess_of, overtime_cost, route_cost, travel_rate
from solvers.routing.segments import Chain, Segment, join, segment


class Move(NamedTuple):
    """On one route, `one` lies before `other`."""

    one: Chain
    other: Chain


@inline_kernel
def trade(one: Chain, other: Chain) -> Move:
    if one.vehicle == other.vehicle and other.first + other.length <= one.first:
        return Move(other, one)
    return Move(one, other)


@inline_kernel
def _within(plan: Plan, chain: Chain) -> bool:
    return chain.first >= 1 and 0 <= chain.length < plan.routes[chain.vehicle].size - chain.first


@inline_kernel
def exists(model: Model, plan: Plan, move: Move) -> bool:
    """Whether the chains lie between start and end, apart, and their new routes can hold them."""
    one, other = move
    if not (_within(plan, one) and _within(plan, other)):
        return False
    if one.vehicle == other.vehicle:
        return one.first + one.length <= other.first
    growth = other.length - one.length
    size, other_size = plan.routes[one.vehicle].size, plan.routes[other.vehicle].size
    return max(size + growth, other_size - growth) <= model.rules.width


@inline_kernel
def _saving(model: Model, plan: Plan, v: int, whole: Segment, crew: int) -> float:
    """How much less route v costs if it becomes `whole`."""
    rules, state, vehicle, route = model.rules, plan.state, model.fleet[v], plan.routes[v]
    saving = route_cost(rules, state, vehicle, route)
    if vehicle.max_trips == 1:
        excess = excess_of(vehicle, whole.collected, whole.load + vehicle.aboard, crew)
        saving += state.overload_price * (route.excess - excess)
    if whole.size == 2 and not vehicle.under_way:
        return saving
    finish = vehicle.shift_start + whole.minutes * vehicle.pace + whole.service
    if whole.travel >= NO_WAY or finish > min(vehicle.shift_end, state.deadline):
        return -np.inf
    saving -= travel_rate(rules, vehicle) * whole.travel + rules.staff_cost * crew
    return saving - overtime_cost(state, finish)


@inline_kernel
def gain(model: Model, plan: Plan, sums: Records, move: Move) -> float:
    """What a move that exists saves, in constant time. Waiting, trips and equipment are ignored."""
    one, other = move
    total = 0.0
    for _side in range(1 if one.vehicle == other.vehicle else 2):
        v, resume = one.vehicle, one.first + one.length
        whole = segment(model, plan, sums, Chain(v, 0, one.first, False))
        whole = join(model, whole, segment(model, plan, sums, other))
        if v == other.vehicle:
            between = segment(model, plan, sums, Chain(v, resume, other.first - resume, False))
            whole = join(model, join(model, whole, between), segment(model, plan, sums, one))
            resume = other.first + other.length
        rest = segment(model, plan, sums, Chain(v, resume, plan.routes[v].size - resume, False))
        whole = join(model, whole, rest)
        crew = plan.routes[v].crew if v == other.vehicle else max(whole.crew, model.fleet[v].crew)
        total += _saving(model, plan, v, whole, crew)
        one, other = other, one
    return total


@inline_kernel
def _append(model: Model, plan: Plan, v: int, size: int, chain: Chain) -> int:
    """Copy a chain of a route as it was before it was touched to position `size` of route v."""
    source = plan.slots[model.rules.vehicles + chain.vehicle]
    for step in range(chain.length):
        node = source[chain.first + (chain.length - 1 - step if chain.flipped else step)].node
        plan.slots[v, size + step].node = node if node < model.rules.stops else model.fleet[v].end
    return size + chain.length


@lean_kernel
def apply(model: Model, plan: Plan, move: Move) -> None:
    """Make a move on routes that are not yet touched. It can be undone."""
    one, other = move
    touch(plan, one.vehicle)
    touch(plan, other.vehicle)
    for _side in range(1 if one.vehicle == other.vehicle else 2):
        v, resume = one.vehicle, one.first + one.length
        size = _append(model, plan, v, one.first, other)
        if v == other.vehicle:
            size = _append(model, plan, v, size, Chain(v, resume, other.first - resume, False))
            size = _append(model, plan, v, size, one)
            resume = other.first + other.length
        rest = Chain(v, resume, plan.routes[v].size - resume, False)
        plan.routes[v].size = _append(model, plan, v, size, rest)
        close_up(model, plan, v)
        one, other = other, one


@inline_kernel
def valid_gain(model: Model, plan: Plan) -> float:
    """What the move just applied saves by every rule; -inf if it is not valid."""
    cost, excess, faulty = change_in_routes(model, plan)
    return -np.inf if faulty else -cost - plan.state.overload_price * excess
