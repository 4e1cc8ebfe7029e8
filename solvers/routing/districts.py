"""A large plan that workers share, and the districts of it that they borrow.

A district is some neighbouring routes, with a share of the idle vehicles and of the stops left
out. No two are out with the same vehicle or stop, so whatever comes back fits into the plan.
"""

import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.routing.model import Model, part_of
from solvers.routing.plan import OUT, Routes, as_lists, as_routes

Indices = NDArray[np.intp]

_LENT_SHARE = 0.84
"""Of the stops, at most, at one time. The rest let the borders between districts move."""
_FEWEST_ROUTES, _FEWEST_STOPS = 40, 200
"""A smaller district hinders the search more than a further worker helps it."""
_ENOUGH_STOPS = 500
"""A larger district takes long to cut out."""


@dataclass(frozen=True)
class District:
    vehicles: Indices
    nodes: Indices
    """Its stops and then all bases, as nodes of the whole day."""
    model: Model
    routes: Routes


def _division(model: Model, routes: list[list[int]], workers: int) -> tuple[int, int]:
    """How many districts can be out at once, and the stops of each. No district for a small day."""
    stops, in_use = int(model.rules["stops"]), sum(map(bool, routes))
    # A plan for goods wanders through shortages, which a district could not hand back.
    if model.rules["goods"] or not in_use:
        return 0, 0
    smallest = max(_FEWEST_STOPS, _FEWEST_ROUTES * stops / in_use)
    districts = min(max(2, workers), int(_LENT_SHARE * stops / smallest))
    if districts < 2:
        return 0, 0
    return districts, int(min(_LENT_SHARE * stops / districts, max(smallest, _ENOUGH_STOPS)))


class SharedPlan:
    def __init__(self, model: Model, routes: Routes, workers: int) -> None:
        self._model, self._lock = model, threading.Lock()
        self._stops = int(model.rules["stops"])
        self._routes = as_lists(model, routes)
        self._vacancies, self._size = _division(model, self._routes, workers)
        self._vehicle_of = np.full(len(model.nodes), OUT)
        for vehicle, route in enumerate(self._routes):
            self._vehicle_of[route] = vehicle
        self._lent_stops = np.zeros(self._stops, np.bool_)
        self._lent_vehicles = np.zeros(len(model.fleet), np.bool_)
        self._turns = np.zeros(self._stops)
        """How often each stop has been in a district."""

    def admit(self) -> bool:
        """Whether there is work for one more worker."""
        with self._lock:
            self._vacancies -= 1
            return self._vacancies >= 0

    def routes(self) -> Routes:
        with self._lock:
            return as_routes(self._model, self._routes)

    def borrow(self, random: np.random.Generator) -> District | None:
        """Around a stop that has had the fewest turns. None if no stop or vehicle is free there."""
        with self._lock:
            free = np.flatnonzero(~self._lent_stops)
            if not free.size:
                return None
            stops = self._stops_near(free, random)
            self._turns[stops] += 1
            vehicles = self._vehicles_for(stops, len(stops) / len(free), random)
            if not vehicles.size:
                return None
            self._lent_stops[stops] = self._lent_vehicles[vehicles] = True
            routes = [self._routes[vehicle] for vehicle in vehicles]
        nodes = np.concatenate([stops, np.arange(self._stops, len(self._model.nodes))])
        model = part_of(self._model, nodes, vehicles)
        local = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))
        routes = [[local[node] for node in route] for route in routes]
        return District(vehicles, nodes, model, as_routes(model, routes))

    def give_back(self, district: District, routes: Routes) -> None:
        whole = [district.nodes[route].tolist() for route in as_lists(district.model, routes)]
        stops = district.nodes[district.nodes < self._stops]
        with self._lock:
            self._vehicle_of[stops] = OUT
            for vehicle, route in zip(district.vehicles, whole, strict=True):
                self._routes[vehicle], self._vehicle_of[route] = route, vehicle
            self._lent_stops[stops] = self._lent_vehicles[district.vehicles] = False

    def _stops_near(self, free: Indices, random: np.random.Generator) -> Indices:
        """Whole routes, in the order in which they come close to the centre."""
        centre = free[np.argmin(self._turns[free] + random.random(len(free)))]
        cost, drivers = self._model.cost, self._vehicle_of[free]
        apart = np.minimum(cost[centre, free], cost[free, centre])
        closest = np.full(len(self._routes) + 1, np.inf)
        np.minimum.at(closest, drivers, apart)
        apart = np.where(drivers == OUT, apart, closest[drivers])
        chosen = np.lexsort((drivers, apart))[: self._size]
        whole_routes = np.isin(drivers, drivers[chosen]) & (drivers != OUT)
        return np.union1d(free[chosen], free[whole_routes])

    def _vehicles_for(self, stops: Indices, share: float, random: np.random.Generator) -> Indices:
        """Those that serve the stops, and about that share of the idle ones."""
        drivers = self._vehicle_of[stops]
        idle = np.flatnonzero(~self._lent_vehicles & [not route for route in self._routes])
        spare = random.permutation(idle)[: int(np.ceil(share * len(idle)))]
        return np.union1d(drivers[drivers != OUT], spare)
