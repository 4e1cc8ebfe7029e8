"""Changes that can be taken back. Only the routes that were touched are copied."""

from solvers.compiling import inline_kernel, lean_kernel
from solvers.routing.model import Model, as_int
from solvers.routing.plan import OUT, Plan
from solvers.routing.routes import refresh, route_cost


@inline_kernel
def touch(plan: Plan, v: int) -> None:
    """Call before changing route v."""
    route = plan.routes[v]
    if not route.touched:
        saved = len(plan.touched) + v
        plan.routes[saved] = route
        for at in range(route.size):
            plan.slots[saved, at] = plan.slots[v, at]
        route.touched = True
        plan.touched[plan.state.touched] = v
        plan.state.touched += 1


@inline_kernel
def add_to_pool(plan: Plan, stop: int, was_served: bool) -> None:
    entry = plan.pool[plan.state.pooled]
    entry.stop, entry.was_served = stop, was_served
    plan.state.pooled += 1


@inline_kernel
def take(plan: Plan, stop: int) -> None:
    """Move a served stop to the pool. Its route still has to be closed up."""
    touch(plan, as_int(plan.vehicle_of[stop]))
    plan.vehicle_of[stop] = OUT
    add_to_pool(plan, stop, True)


@inline_kernel
def commit(plan: Plan) -> None:
    for at in range(plan.state.touched):
        plan.routes[plan.touched[at]].touched = False
    plan.state.touched = plan.state.pooled = 0


@lean_kernel
def undo(model: Model, plan: Plan) -> None:
    for at in range(plan.state.pooled):
        plan.vehicle_of[plan.pool[at].stop] = OUT
    for at in range(plan.state.touched):
        v = as_int(plan.touched[at])
        saved = model.rules.vehicles + v
        plan.routes[v] = plan.routes[saved]
        for position in range(plan.routes[v].size):
            plan.slots[v, position] = plan.slots[saved, position]
            plan.vehicle_of[plan.slots[v, position].node] = v
        if model.rules.scheduled:
            refresh(model, plan, v)
    plan.state.touched = plan.state.pooled = 0


@inline_kernel
def change_in_routes(model: Model, plan: Plan) -> tuple[float, float, bool]:
    """How much cost and excess the touched routes have gained, and whether one has a fault."""
    cost, excess, faulty = 0.0, 0.0, False
    for at in range(plan.state.touched):
        v = plan.touched[at]
        vehicle, now, before = model.fleet[v], plan.routes[v], plan.routes[len(plan.touched) + v]
        cost += route_cost(model.rules, plan.state, vehicle, now)
        cost -= route_cost(model.rules, plan.state, vehicle, before)
        excess += now.excess - before.excess
        faulty |= now.fault > 0
    return cost, excess, faulty


@inline_kernel
def tally_routes(model: Model, plan: Plan) -> None:
    longest, km, crews, excess = model.rules.longest_floor, 0.0, 0, 0.0
    for v in range(model.rules.vehicles):
        route = plan.routes[v]
        km, crews, excess = km + route.km, crews + route.crew, excess + route.excess
        if route.moving:
            longest = max(longest, route.finish)
    state = plan.state
    state.longest, state.km, state.crews, state.excess = longest, km, crews, excess


@inline_kernel
def tally_unserved(model: Model, plan: Plan) -> None:
    count, penalty = 0, 0.0
    for stop in range(model.rules.stops):
        if plan.vehicle_of[stop] < 0:
            plan.unserved[count] = stop
            count, penalty = count + 1, penalty + model.nodes[stop].penalty
    plan.state.unserved, plan.state.penalty = count, penalty
