"""The plan that a search works on, and the weights by which it is judged."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.rng import RandomState, random_state
from solvers.routing.bundle import Bundle
from solvers.routing.model import Model, Record, Records, record_type, records

OUT = -1
"""The vehicle of a stop that is on no route."""
FORBIDDEN = 1e30
"""The price of a unit of overload while none is tolerated."""

Routes = NDArray[np.int32]
"""A whole plan in little space: each route's nodes between start and end, followed by `OUT`."""

SLOT = record_type(node="u4", leg="f4")
"""A place on a route, and the cost from it to the next."""
GAP = record_type(
    leave="f8",  # when the vehicle leaves the node before the gap
    latest="f8",  # the latest arrival at the node after it that keeps every later window
    tail="f8",  # arriving there at t, the vehicle is back at max(t + tail, ready)
    ready="f8",
    load="f8",  # of the trip that the gap belongs to
)
ROUTE = record_type(
    size="i4",  # nodes, with start and end
    pickups="i4",
    crew="i4",
    trips="i4",
    fault="i4",  # the first position that breaks a rule other than the load rule, or 0
    moving="?",
    touched="?",
    seen="i8",  # the last insertion that looked at it
    travel="f8",  # in the steering matrix
    km="f8",
    finish="f8",
    collected="f8",
    load="f8",  # delivered, or the seats of the fullest trip
    excess="f8",  # by how much the load rule is broken
)
POOLED = record_type(key="f8", stop="u4", was_served="?")
STATE = record_type(
    # How plans are judged.
    overload_price="f8",
    relief_price="f8",  # the most that a pick-up earns for each unit of shortage that it ends
    penalty_weight="f8",
    deadline="f8",  # by when every vehicle must be back
    target="f8",  # a vehicle that is back later pays for overtime
    overtime_price="f8",
    prepaid="f8",  # minutes of driving that every vehicle is charged for, used or not
    # How stops are inserted.
    blink="f8",  # the chance to overlook a gap
    hasty="?",  # tries the routes nearby first, and takes for granted that detours cost
    trust="f8",  # a place nearby that costs less than this ends a hasty look
    eager="?",  # inserts even a stop that costs more than its penalty, as others may follow
    # How much of each list is in use.
    touched="i8",
    pooled="i8",
    unserved="i8",
    insertions="i8",
    # Totals, as of the last `tally`.
    penalty="f8",
    longest="f8",
    km="f8",
    crews="i8",
    excess="f8",
)


@dataclass(frozen=True, eq=False)
class Plan(Bundle):
    state: Record
    slots: Records
    """[vehicle, position]. Row `vehicles + v` holds route v as it was before it was touched."""
    routes: Records
    """Rows as in `slots`."""
    gaps: Records
    """[vehicle, position before the gap]; kept only under `rules.scheduled`."""
    vehicle_of: NDArray[np.int32]
    touched: NDArray[np.uint32]
    """The vehicles whose routes changed since the last `commit` or `undo`."""
    pool: Records
    """The stops that wait to be inserted."""
    unserved: NDArray[np.uint32]
    random: RandomState


def as_routes(model: Model, routes: Iterable[list[int]]) -> Routes:
    """Long enough for any plan. Any node beyond the stops means unloading."""
    nodes = [node for route in routes for node in (*route, OUT)]
    spare = 2 * (int(model.rules["stops"]) + len(model.fleet)) - len(nodes)
    return np.array(nodes + [OUT] * max(len(model.fleet), spare), np.int32)


def as_lists(model: Model, routes: Routes) -> list[list[int]]:
    ends = np.flatnonzero(routes == OUT)[: len(model.fleet)].tolist()
    return [routes[a + 1 : b].tolist() for a, b in zip([-1, *ends], ends, strict=False)]


def new_plan(model: Model, seed: int) -> Plan:
    """A plan that tolerates no broken rule. It has no routes until some are loaded."""
    stops, vehicles, width = (int(model.rules[name]) for name in ("stops", "vehicles", "width"))
    state = records(1, STATE)[0]
    state["overload_price"], state["penalty_weight"] = FORBIDDEN, 1.0
    state["deadline"] = state["target"] = np.inf
    return Plan(
        state,
        records((2 * vehicles, width), SLOT),
        records(2 * vehicles, ROUTE),
        records((vehicles, width if model.rules["scheduled"] else 0), GAP),
        np.full(len(model.nodes), OUT, np.int32),
        np.zeros(vehicles, np.uint32),
        records(stops, POOLED),
        np.zeros(stops, np.uint32),
        random_state(seed),
    )
