"""The figures of one route, and what it costs the search.

    cost = rate × travel + staff_cost × crew + overload_price × excess
           + overtime_price × max(0, finish − target)²
           + 0.9 × max(0, prepaid − minutes of driving)

The last term stands in for "the last van is back", which by itself is flat almost everywhere. The
target trails the longest route by a margin, so that every route near the top gains by shrinking.
"""

import numpy as np

from solvers.compiling import inline_kernel, inner_lean_kernel, pasted_kernel
from solvers.routing.model import NO_WAY, Model, Record
from solvers.routing.plan import Plan

_PREPAID_SHARE = 0.9


@inline_kernel
def excess_of(vehicle: Record, collected: float, load: float, crew: int) -> float:
    return (
        max(0.0, collected - vehicle.pickup_room)
        + max(0.0, load + crew - vehicle.room)
        + max(0.0, load - collected - vehicle.stock)
    )


@inline_kernel
def travel_rate(rules: Record, vehicle: Record) -> float:
    return vehicle.pace if rules.by_minutes else rules.km_cost


@inline_kernel
def unused_cost(state: Record, driving: float) -> float:
    """Nearly all of the prepaid minutes that a vehicle does not drive."""
    return _PREPAID_SHARE * max(0.0, state.prepaid - driving)


@inline_kernel
def overtime_cost(state: Record, finish: float) -> float:
    over = max(0.0, finish - state.target)
    return state.overtime_price * over * over


@inline_kernel
def route_cost(rules: Record, state: Record, vehicle: Record, route: Record) -> float:
    """Without the price of its excess."""
    cost = travel_rate(rules, vehicle) * route.travel + rules.staff_cost * route.crew
    cost += unused_cost(state, vehicle.pace * route.travel)
    return cost + overtime_cost(state, route.finish) if route.moving else cost


@inner_lean_kernel
def refresh(model: Model, plan: Plan, v: int) -> None:
    """Work out everything about route v from its nodes."""
    vehicle, route, slots = model.fleet[v], plan.routes[v], plan.slots[v]
    stops, last = model.rules.stops, route.size - 1
    travel = km = collected = peak = 0.0
    load, now, crew = vehicle.aboard, vehicle.shift_start, vehicle.crew
    pickups, trips, fault = 0, 1, 0
    here = slots[0].node
    for at in range(1, last + 1):
        node = slots[at].node
        leg = model.cost[here, node]
        slots[at - 1].leg = leg
        travel += leg
        km += model.km[here, node]
        if model.rules.scheduled:
            plan.gaps[v, at - 1].leave = now
        now += model.minutes[here, node] * vehicle.pace
        broken = leg >= NO_WAY
        if node < stops:
            stop = model.nodes[node]
            plan.vehicle_of[node] = v
            now = max(now, stop.opens)
            broken |= now > stop.closes
            now += stop.service
            crew = max(crew, stop.staff)
            if stop.pickup:
                pickups += 1
                collected += stop.quantity
                broken |= pickups != at
            else:
                load += stop.quantity
            if model.rules.restricted:
                broken |= not model.allowed[node, v]
        elif at < last:
            peak, load, trips = max(peak, load), 0.0, trips + 1
            now = max(now, vehicle.unload_opens)
            broken |= trips > vehicle.max_trips or now > vehicle.unload_closes
            now += vehicle.unload
        else:
            broken |= now > min(vehicle.shift_end, plan.state.deadline)
        if broken and fault == 0:
            fault = at
        here = node
    route.moving = last > 1 or (vehicle.under_way and travel < NO_WAY)
    if not route.moving:
        travel, km, now, slots[0].leg = 0.0, 0.0, vehicle.shift_start, 0.0
        crew = crew if vehicle.under_way else 0
    route.travel, route.km, route.finish = travel, km, now
    route.collected, route.load, route.crew = collected, max(peak, load), crew
    route.pickups, route.trips, route.fault = pickups, trips, fault if last > 1 else 0
    route.excess = excess_of(vehicle, collected, route.load, crew)
    if model.rules.scheduled:
        _schedule_backwards(model, plan, v)
    if model.rules.trips:
        _weigh_trips(model, plan, v)


@pasted_kernel
def _schedule_backwards(model: Model, plan: Plan, v: int) -> None:
    vehicle, slots = model.fleet[v], plan.slots[v]
    latest, tail, ready = min(vehicle.shift_end, plan.state.deadline), 0.0, -np.inf
    for at in range(plan.routes[v].size - 2, -1, -1):
        gap, node = plan.gaps[v, at], slots[at].node
        gap.latest, gap.tail, gap.ready = latest, tail, ready
        stop = model.nodes[node]
        service, opens, closes = stop.service, stop.opens, stop.closes
        if node >= model.rules.stops:
            service, opens, closes = vehicle.unload, vehicle.unload_opens, vehicle.unload_closes
        onward = service + model.minutes[node, slots[at + 1].node] * vehicle.pace
        latest, tail = min(latest - onward, closes), tail + onward
        ready = max(ready, opens + tail)


@pasted_kernel
def _weigh_trips(model: Model, plan: Plan, v: int) -> None:
    load, first = model.fleet[v].aboard, 0
    for at in range(1, plan.routes[v].size):
        node = plan.slots[v, at].node
        load += model.nodes[node].quantity
        if node >= model.rules.stops:
            for before in range(first, at):
                plan.gaps[v, before].load = load
            load, first = 0.0, at


@inner_lean_kernel
def close_up(model: Model, plan: Plan, v: int) -> None:
    """Drop the stops that were taken off route v, and the trips that this leaves empty."""
    route, slots = plan.routes[v], plan.slots[v]
    kept, loaded = 1, model.fleet[v].aboard > 0
    for at in range(1, route.size - 1):
        node = slots[at].node
        is_stop = node < model.rules.stops
        if plan.vehicle_of[node] >= 0 if is_stop else loaded:
            slots[kept].node = node
            kept, loaded = kept + 1, is_stop
    if kept > 1 and not loaded:
        kept -= 1
    slots[kept].node = model.fleet[v].end
    route.size = kept + 1
    refresh(model, plan, v)


@inline_kernel
def position_of(plan: Plan, v: int, stop: int) -> int:
    at = 1
    while plan.slots[v, at].node != stop:
        at += 1
    return at
