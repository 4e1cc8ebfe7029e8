"""The better parts of two plans that stem from one.

Where the plans differ, their vehicles fall into groups that serve the same stops in both. Each
group can take its routes from either plan, whatever the other groups do.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.routing.model import Model
from solvers.routing.plan import OUT, Plan, Routes, as_lists, as_routes
from solvers.routing.repair import load_routes


def crossover(model: Model, plan: Plan, mine: Routes, theirs: Routes) -> Routes:
    """Judged by cost or km, not by the longest route. `plan` is used as a scratch pad."""
    my_drivers, my_costs = _figures(model, plan, mine)
    their_drivers, their_costs = _figures(model, plan, theirs)
    both = (my_drivers != OUT) & (their_drivers != OUT)
    group = _groups(len(model.fleet), my_drivers[both], their_drivers[both])
    saving = np.bincount(group, their_costs - my_costs)
    # A stop that only one plan serves could be lost or doubled, so its groups stay as they are.
    for drivers in (my_drivers, their_drivers):
        saving[group[drivers[~both & (drivers != OUT)]]] = 0
    pairs = zip(as_lists(model, mine), as_lists(model, theirs), saving[group] > 0, strict=True)
    return as_routes(model, (my if better else their for my, their, better in pairs))


def _figures(
    model: Model, plan: Plan, routes: Routes
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """The vehicle of each stop, and the cost of each route."""
    load_routes(model, plan, routes)
    rules, figures = model.rules, plan.routes[: len(model.fleet)]
    costs = rules["km_cost"] * figures["km"] + rules["staff_cost"] * figures["crew"]
    return plan.vehicle_of[: rules["stops"]].copy(), costs


def _groups(vehicles: int, one: NDArray[np.int32], other: NDArray[np.int32]) -> NDArray[np.intp]:
    """For each vehicle, the lowest one that it is linked to through the pairs (one, other)."""
    group = np.arange(vehicles)
    while (group[one] != group[other]).any():
        np.minimum.at(group, one, group[other])
        np.minimum.at(group, other, group[one])
        group = group[group]
    return group
