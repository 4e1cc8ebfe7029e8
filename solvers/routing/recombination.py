"""A plan put together from the archive's routes, for the stops that a given plan serves."""

import numpy as np

from solvers.routing.archive import Archive, remember
from solvers.routing.model import Model, records
from solvers.routing.partition import COLUMN, partition
from solvers.routing.plan import OUT, Plan, Routes, as_routes

_COLUMNS = 2500


def recombine(model: Model, plan: Plan, archive: Archive, steps: int) -> Routes | None:
    """Routes that look cheaper than those of the plan, which is sound and tallied."""
    stops, rules = int(model.rules["stops"]), model.rules
    for v in range(len(model.fleet)):
        remember(model, plan, archive, v)
    served = plan.vehicle_of[:stops] != OUT
    entries = archive.entries
    is_stop = (np.arange(archive.nodes.shape[1]) < entries["size"][:, None]) & (
        archive.nodes < stops
    )
    foreign = is_stop & ~served[np.minimum(archive.nodes, stops - 1)]
    usable = np.flatnonzero((entries["size"] > 0) & ~foreign.any(axis=1))
    usable = usable[entries["plan_cost"][usable].argsort(kind="stable")[:_COLUMNS]]
    if not len(usable):
        return None
    columns, sizes = records(len(usable), COLUMN), is_stop[usable].sum(axis=1)
    columns["cost"], columns["kind"] = entries["cost"][usable], entries["kind"][usable]
    columns["stop"] = sizes.cumsum()
    columns["first"] = columns["stop"] - sizes
    members = (served.cumsum() - 1)[archive.nodes[usable][is_stop[usable]]].astype(np.uint32)

    routes = plan.routes[: len(model.fleet)]
    costs = rules["km_cost"] * routes["km"] + rules["staff_cost"] * routes["crew"]
    driver = plan.vehicle_of[:stops][served]
    prices = costs[driver] / np.bincount(driver)[driver]
    supply = np.bincount(model.fleet["kind"])
    chosen = partition(columns, members, prices, supply, float(prices.sum()) - 1e-7, steps)
    return _deal(model, archive, usable[chosen].tolist()) if chosen else None


def _deal(model: Model, archive: Archive, chosen: list[int]) -> Routes:
    """Hand each route to a vehicle of its kind."""
    waiting: dict[int, list[list[int]]] = {}
    for place in chosen:
        entry = archive.entries[place]
        nodes = archive.nodes[place, : entry["size"]].tolist()
        waiting.setdefault(int(entry["kind"]), []).append(nodes)
    kinds = model.fleet["kind"].tolist()
    return as_routes(model, [waiting[kind].pop() if waiting.get(kind) else [] for kind in kinds])
