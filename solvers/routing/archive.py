"""Routes seen during the search, kept for recombination.

A hash table by the set of stops and the kind of vehicle. It holds the cheapest order found for
each, and where two collide, the one that belonged to the cheaper plan.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import lean_kernel
from solvers.routing.bundle import Bundle
from solvers.routing.model import Model, Records, record_type, records
from solvers.routing.plan import Plan

ENTRY = record_type(key="u8", cost="f8", plan_cost="f8", kind="i4", size="i4")
_ENTRIES = 2**13
_LONGEST = 80
"""Longer routes too seldom fit together."""


@dataclass(frozen=True, eq=False)
class Archive(Bundle):
    entries: Records
    nodes: NDArray[np.uint32]
    """[entry, position], without start and end."""
    node_keys: NDArray[np.uint64]
    vehicle_keys: NDArray[np.uint64]


def new_archive(model: Model) -> Archive:
    keys = np.random.default_rng(0).integers(2**63, size=len(model.nodes) + len(model.fleet))
    node_keys, vehicle_keys = np.split(keys.astype(np.uint64), [len(model.nodes)])
    node_keys[model.rules["stops"] :] = 0
    entries = records(_ENTRIES, ENTRY)
    entries["plan_cost"] = np.inf
    nodes = np.zeros((_ENTRIES, min(_LONGEST, model.rules["width"])), np.uint32)
    return Archive(entries, nodes, node_keys, vehicle_keys[model.fleet["kind"]])


@lean_kernel
def remember(model: Model, plan: Plan, archive: Archive, v: int) -> None:
    """Keep route v of a tallied plan, if it is sound."""
    rules, state, route, slots = model.rules, plan.state, plan.routes[v], plan.slots[v]
    size = route.size - 2
    if route.excess > 0 or not 0 < size <= archive.nodes.shape[1]:
        return
    key = archive.vehicle_keys[v]
    for at in range(size):
        key ^= archive.node_keys[slots[at + 1].node]
    place = key % np.uint64(_ENTRIES)
    entry = archive.entries[place]
    cost = rules.km_cost * route.km + rules.staff_cost * route.crew
    plan_cost = rules.km_cost * state.km + rules.staff_cost * state.crews
    plan_cost += state.overload_price * state.excess + state.penalty
    if entry.key != key:
        if plan_cost >= entry.plan_cost:
            return
        entry.key, entry.cost, entry.kind = key, np.inf, model.fleet[v].kind
    entry.plan_cost = min(entry.plan_cost, plan_cost)
    if cost < entry.cost:
        entry.cost, entry.size = cost, size
        for at in range(size):
            archive.nodes[place, at] = slots[at + 1].node
