"""Putting the pooled stops back, one by one, each where it costs least.

A gap is priced in constant time. Its detour is compared first, and only a gap that could win is
checked against the clock. Now and then the search blinks and overlooks such a gap
(Christiaens and Vanden Berghe 2020).
"""

from typing import NamedTuple

import numpy as np

from solvers.compiling import inline_kernel, inner_lean_kernel, pasted_kernel
from solvers.rng import uniform
from solvers.routing.journal import touch
from solvers.routing.model import NO_WAY, Model, Record, as_int
from solvers.routing.plan import FORBIDDEN, Plan
from solvers.routing.routes import excess_of, overtime_cost, refresh, travel_rate, unused_cost

SAME_TRIP, UNLOAD_BEFORE, UNLOAD_AFTER = range(3)
_ANY_COST = FORBIDDEN * 1e-12
"""More than any place costs, and less than the smallest forbidden overload."""
_ROUNDING = 0.1
"""Covers the error of legs that are kept in single precision."""
_LOOKS = 10
"""A hasty look begins with the routes of this many neighbours."""


class Place(NamedTuple):
    cost: float
    vehicle: int
    after: int
    """The position before the gap."""
    trip: int


@inline_kernel
def _unloaded(model: Model, vehicle: Record, node: int, leave: float) -> float:
    """When a vehicle that leaves a node at that time has unloaded; inf if it cannot."""
    drive = model.minutes[node, vehicle.end]
    begin = max(leave + drive * vehicle.pace, vehicle.unload_opens)
    return np.inf if drive >= NO_WAY or begin > vehicle.unload_closes else begin + vehicle.unload


@inline_kernel
def _finish_with(model: Model, plan: Plan, u: int, v: int, after: int, trip: int) -> float:
    """When vehicle v is back if it serves u in that gap, or inf if it would be late anywhere."""
    vehicle, route, stop = model.fleet[v], plan.routes[v], model.nodes[u]
    a = vehicle.end if trip == UNLOAD_BEFORE else plan.slots[v, after].node
    b = plan.slots[v, after + 1].node
    there = model.minutes[a, u]
    onward = model.minutes[as_int(vehicle.end) if trip == UNLOAD_AFTER else u, b]
    if there + onward >= NO_WAY:
        return np.inf
    if not model.rules.scheduled:
        direct = model.minutes[a, b] if route.moving else 0.0
        finish = route.finish + (there + onward - direct) * vehicle.pace + stop.service
        return finish if finish <= min(vehicle.shift_end, plan.state.deadline) else np.inf
    gap = plan.gaps[v, after]
    now = gap.leave
    if trip == UNLOAD_BEFORE:
        now = _unloaded(model, vehicle, as_int(plan.slots[v, after].node), now)
    begin = max(now + there * vehicle.pace, stop.opens)
    now = begin + stop.service
    if trip == UNLOAD_AFTER:
        now = _unloaded(model, vehicle, u, now)
    arrive = now + onward * vehicle.pace
    if begin > stop.closes or arrive > gap.latest:
        return np.inf
    return max(arrive + gap.tail, gap.ready)


@pasted_kernel
def _longest_detour(
    rules: Record, state: Record, vehicle: Record, route: Record, stop: Record
) -> float:
    """What the shift leaves time for, a little generously, where the steering matrix can tell."""
    if rules.scheduled or route.fault or not rules.by_minutes:
        return np.inf
    end = min(vehicle.shift_end, state.deadline)
    return (end - route.finish - stop.service) / vehicle.pace + _ROUNDING


@pasted_kernel
def _best_in_route(model: Model, plan: Plan, u: int, v: int, best: Place) -> Place:
    """The cheapest place for u on route v, if it beats `best`."""
    rules, state = model.rules, plan.state
    vehicle, route, stop, slots = model.fleet[v], plan.routes[v], model.nodes[u], plan.slots[v]
    crew, several_trips = max(route.crew, stop.staff, vehicle.crew), vehicle.max_trips > 1
    if stop.pickup:
        first, last = 0, route.pickups
        excess = excess_of(vehicle, route.collected + stop.quantity, route.load, crew)
    else:
        first, last = route.pickups, route.size - 2
        load = max(route.load, stop.quantity) if several_trips else route.load + stop.quantity
        excess = excess_of(vehicle, route.collected, load, crew)
    added, price = excess - route.excess, state.overload_price
    fixed = added * (price if added > 0 else min(price, state.relief_price))
    fixed += rules.staff_cost * (crew - route.crew)
    if fixed >= (best.cost if state.hasty and not route.fault else _ANY_COST):
        return best
    if route.size + 2 > rules.width or (rules.restricted and not model.allowed[u, v]):
        return best
    rate = travel_rate(rules, vehicle)
    overtime = overtime_cost(state, route.finish) if route.moving else 0.0
    fixed -= unused_cost(state, rate * route.travel)
    bound = min((best.cost - fixed) / rate, _longest_detour(rules, state, vehicle, route, stop))
    from_u, symmetric = model.cost[u], rules.symmetric
    for after in range(np.uint64(first), np.uint64(last + 1)):  # Unsigned: no test for wrapping.
        slot = slots[after]
        to_u = from_u[slot.node] if symmetric else model.cost[slot.node, u]
        detour = to_u + from_u[slots[after + np.uint64(1)].node] - slot.leg
        if detour < bound:
            if several_trips and plan.gaps[v, after].load + stop.quantity + crew > vehicle.room:
                continue
            finish = 0.0
            if rules.timed:
                finish = _finish_with(model, plan, u, v, as_int(after), as_int(SAME_TRIP))
            if finish < np.inf:
                cost = fixed + rate * detour + overtime_cost(state, finish) - overtime
                cost += unused_cost(state, rate * (route.travel + detour))
                if cost < best.cost and uniform(plan.random) >= state.blink:
                    best = Place(cost, v, as_int(after), SAME_TRIP)
                    bound = min(bound, (cost - fixed) / rate)
    if route.trips < vehicle.max_trips:
        best = _best_new_trip(model, plan, u, v, fixed, best)
    return best


@pasted_kernel
def _best_new_trip(model: Model, plan: Plan, u: int, v: int, fixed: float, best: Place) -> Place:
    """A trip for u alone: before the first trip, or after any."""
    vehicle, slots, cost = model.fleet[v], plan.slots[v], model.cost
    stops, base = model.rules.stops, vehicle.end
    for after in range(plan.routes[v].size - 1):
        a, b = slots[after].node, slots[after + 1].node
        loaded = a < stops or (after == 0 and vehicle.aboard > 0)
        if loaded and b >= stops:
            trip, detour = UNLOAD_BEFORE, cost[a, base] + cost[base, u] + cost[u, b]
        elif after == 0 and not loaded and b < stops:
            trip, detour = UNLOAD_AFTER, cost[a, u] + cost[u, base] + cost[base, b]
        else:
            continue
        total = fixed + model.rules.km_cost * (detour - slots[after].leg)
        in_time = total < best.cost and _finish_with(model, plan, u, v, after, trip) < np.inf
        if in_time and uniform(plan.random) >= plan.state.blink:
            best = Place(total, v, after, trip)
    return best


@pasted_kernel
def _best_place(model: Model, plan: Plan, u: int, limit: float) -> Place:
    """Try the routes of u's neighbours and those just touched; the rest if these disappoint."""
    state = plan.state
    state.insertions += 1
    best = Place(limit, -1, 0, SAME_TRIP)
    looks = min(1 + _LOOKS * state.hasty, model.near.shape[1])
    nearby = looks + state.touched
    for turn in range(1, nearby + model.rules.vehicles):
        if turn < looks:
            v = as_int(plan.vehicle_of[model.near[u, turn]])
        elif turn < nearby:
            v = as_int(plan.touched[turn - looks])
        else:
            v = turn - nearby
            if v == 0 and state.hasty and best.vehicle >= 0 and best.cost < state.trust:
                break
            twin = model.fleet[v].twin
            if twin >= 0 and plan.routes[v].size == 2 and plan.routes[twin].size == 2:
                continue
        if v >= 0 and plan.routes[v].seen != state.insertions:
            plan.routes[v].seen = state.insertions
            best = _best_in_route(model, plan, u, v, best)
    return best


@inline_kernel
def insert(model: Model, plan: Plan, u: int, place: Place) -> None:
    v, after = place.vehicle, place.after
    touch(plan, v)
    vehicle, route, slots = model.fleet[v], plan.routes[v], plan.slots[v]
    a, b = slots[after].node, slots[after + 1].node
    added = 1 if place.trip == SAME_TRIP else 2
    for at in range(route.size - 1, after, -1):
        slots[np.uint64(at + added)] = slots[np.uint64(at)]
    route.size += added
    slots[after + 1].node = vehicle.end if place.trip == UNLOAD_BEFORE else u
    slots[after + added].node = vehicle.end if place.trip == UNLOAD_AFTER else u
    if model.rules.scheduled or route.fault or route.size == 3:
        refresh(model, plan, v)
        return
    stop, cost, minutes = model.nodes[u], model.cost, model.minutes
    plan.vehicle_of[u] = v
    slots[after].leg, slots[after + 1].leg = cost[a, u], cost[u, b]
    route.travel += cost[a, u] + cost[u, b] - cost[a, b]
    route.km += model.km[a, u] + model.km[u, b] - model.km[a, b]
    route.finish += (minutes[a, u] + minutes[u, b] - minutes[a, b]) * vehicle.pace + stop.service
    route.crew = max(route.crew, stop.staff)
    if stop.pickup:
        route.pickups += 1
        route.collected += stop.quantity
    else:
        route.load += stop.quantity
    route.excess = excess_of(vehicle, route.collected, route.load, route.crew)


@inner_lean_kernel
def insert_pool(model: Model, plan: Plan, allowance: float) -> bool:
    """Insert the pooled stops in their order. Gives up once they cost more than `allowance`.

    A stop that is left out costs its weighted penalty.
    """
    state = plan.state
    for at in range(state.pooled):
        u = as_int(plan.pool[at].stop)
        if plan.vehicle_of[u] >= 0:
            continue
        penalty = model.nodes[u].penalty
        limit = _ANY_COST if model.rules.goods or state.eager else penalty * (1 + 1e-9) + 1e-12
        place = _best_place(model, plan, u, limit)
        if place.vehicle >= 0:
            insert(model, plan, u, place)
            allowance -= max(0.0, place.cost)
        else:
            allowance -= penalty * state.penalty_weight
        if allowance < 0:
            return False
    return True
