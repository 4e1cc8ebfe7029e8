"""Summaries of stretches of a route, cut out and joined in constant time.

Running sums along each route, forwards and backwards, give any stretch in either direction. A
summary leaves out waiting and trips, so it is exact without them and optimistic with them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel
from solvers.routing.bundle import Bundle
from solvers.routing.model import Model, Records, as_int, record_type, records
from solvers.routing.plan import Plan

SUMS = record_type(
    travel="f8",  # from the start to this position
    travel_back="f8",  # the same legs, each driven the other way
    minutes="f8",
    minutes_back="f8",
    service="f8",  # this position included, as in the rest
    collected="f8",
    load="f8",
    crew_before="i4",
    crew_after="i4",
)


@dataclass(frozen=True, eq=False)
class Summaries(Bundle):
    sums: Records
    """[vehicle, position]"""
    position: NDArray[np.int32]
    """Of each stop on its route."""


class Chain(NamedTuple):
    """A stretch of a route."""

    vehicle: int
    first: int
    """Its first position; an empty chain is the gap before this position."""
    length: int
    flipped: bool


class Segment(NamedTuple):
    size: int
    first: int
    last: int
    travel: float
    """Inf if a pick-up follows a delivery."""
    minutes: float
    service: float
    collected: float
    load: float
    crew: int
    has_pickup: bool
    has_delivery: bool


def new_summaries(model: Model) -> Summaries:
    shape = int(model.rules["vehicles"]), int(model.rules["width"])
    return Summaries(records(shape, SUMS), np.zeros(len(model.nodes), np.int32))


@inline_kernel
def summarise(model: Model, plan: Plan, summaries: Summaries, v: int) -> None:
    slots, sums, size = plan.slots[v], summaries.sums[v], plan.routes[v].size
    for at in range(1, size):
        a, b, before, here = slots[at - 1].node, slots[at].node, sums[at - 1], sums[at]
        stop = model.nodes[b]
        summaries.position[b] = at
        here.travel = before.travel + model.cost[a, b]
        here.travel_back = before.travel_back + model.cost[b, a]
        here.minutes = before.minutes + model.minutes[a, b]
        here.minutes_back = before.minutes_back + model.minutes[b, a]
        here.service = before.service + stop.service
        here.collected = before.collected + (stop.quantity if stop.pickup else 0.0)
        here.load = before.load + (0.0 if stop.pickup else stop.quantity)
        here.crew_before = max(before.crew_before, stop.staff)
    crew = 0
    for at in range(size - 1, -1, -1):
        crew = max(crew, model.nodes[slots[at].node].staff)
        sums[at].crew_after = crew


@inline_kernel
def segment(model: Model, plan: Plan, sums: Records, chain: Chain) -> Segment:
    """The crew is exact for a chain that reaches an end of its route or has up to three nodes."""
    v, first, count, flipped = chain
    if count == 0:
        return Segment(0, 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0, False, False)
    route, slots, last = plan.routes[v], plan.slots[v], first + count - 1
    before, head, tail = sums[v, max(0, first - 1)], sums[v, first], sums[v, last]
    a, b = as_int(slots[first].node), as_int(slots[last].node)
    if first <= 1:
        crew = tail.crew_before
    elif last >= route.size - 2:
        crew = head.crew_after
    else:
        middle = model.nodes[slots[first + count // 2].node]
        crew = max(model.nodes[a].staff, middle.staff, model.nodes[b].staff)
    has_pickup = max(first, 1) <= min(last, route.pickups)
    has_delivery = max(first, route.pickups + 1) <= min(last, route.size - 2)
    travel, minutes = tail.travel - head.travel, tail.minutes - head.minutes
    if flipped:
        a, b, minutes = b, a, tail.minutes_back - head.minutes_back
        travel = np.inf if has_pickup and has_delivery else tail.travel_back - head.travel_back
    return Segment(
        count,
        a,
        b,
        travel,
        minutes,
        tail.service - before.service,
        tail.collected - before.collected,
        tail.load - before.load,
        as_int(crew),
        has_pickup,
        has_delivery,
    )


@inline_kernel
def join(model: Model, a: Segment, b: Segment) -> Segment:
    """`a`, which is not empty, followed by `b`."""
    if b.size == 0:
        return a
    link = np.inf if a.has_delivery and b.has_pickup else model.cost[a.last, b.first]
    return Segment(
        a.size + b.size,
        a.first,
        b.last,
        a.travel + link + b.travel,
        a.minutes + model.minutes[a.last, b.first] + b.minutes,
        a.service + b.service,
        a.collected + b.collected,
        a.load + b.load,
        max(a.crew, b.crew),
        a.has_pickup or b.has_pickup,
        a.has_delivery or b.has_delivery,
    )
