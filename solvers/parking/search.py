"""The variable neighbourhood search: shake, descend, and accept by annealing."""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiling import kernel, lean_kernel
from solvers.parking.agenda import take_any
from solvers.parking.problem import DEPOT, Nodes, Problem, Wholes, along
from solvers.parking.shaking import fit_into_shift, shake
from solvers.parking.spot_moves import try_closing, try_opening
from solvers.parking.state import State, restore, save, state_of, total_cost, wake_around
from solvers.parking.tour import CLOSED
from solvers.parking.tour_moves import find_or_opt, find_three_opt, rejoin
from solvers.parking.walks import rebook
from solvers.rng import uniform
from solvers.vns import Objective, Search

_STRONGEST_SHAKE = 10
_COOLINGS = 2
_HOT, _COLD = 0.3, 0.02
"""Temperatures, as shares of what an average stop of the best tour costs."""


class Kept(NamedTuple):
    """A saved tour."""

    stops: Nodes
    cost: Wholes


@kernel
def nearest_neighbour_tour(problem: Problem) -> Nodes:
    """A tour through every spot."""
    nodes = len(problem.stop)
    stops, visited = np.zeros(nodes - 1, np.int64), np.zeros(nodes, np.bool_)
    here = 0
    for place in range(nodes - 1):
        nearest = DEPOT
        for spot in range(1, nodes):
            closer = nearest == DEPOT or problem.drive[here, spot] < problem.drive[here, nearest]
            if closer and not visited[spot]:
                nearest = spot
        stops[place], visited[nearest], here = nearest, True, nearest
    return stops


@lean_kernel
def descend(problem: Problem, state: State) -> None:
    """Make moves that pay until the agenda is empty. Every move wakes the nodes that it touches."""
    while state.agenda.size[0]:
        node = take_any(state.agenda, state.random)
        is_open = state.tour.place[node] != CLOSED
        if node != DEPOT and not state.held[node]:
            if is_open:
                change = try_closing(problem, state, node)
            else:
                change = try_opening(problem, state, node)
            if change:
                rebook(problem, state.walks, state.agenda)
                continue
        if is_open and state.agenda.relinked[node]:
            state.agenda.relinked[node] = False
            change, cuts, way = find_three_opt(problem, state.tour, node)
            if not change and node != DEPOT:
                change, cuts, way = find_or_opt(problem, state.tour, node)
            if change:
                rejoin(problem, state, cuts, way)


@lean_kernel
def _release(problem: Problem, state: State) -> None:
    for spot in range(len(state.held)):
        if state.held[spot]:
            state.held[spot] = False
            wake_around(problem, state, spot)


@lean_kernel
def _iterate(
    problem: Problem, state: State, current: Kept, best: Kept, k: int, count: int, heat: float
) -> int:
    """Returns the strength of the next shake."""
    for _iteration in range(count):
        shake(problem, state, k)
        fit_into_shift(problem, state)
        descend(problem, state)
        _release(problem, state)
        descend(problem, state)
        cost = total_cost(problem, state)
        strongest = min(_STRONGEST_SHAKE, state.tour.edges[0] + 3)
        k = 1 if cost < current.cost[0] or k >= strongest else k + 1
        if cost < best.cost[0]:
            best.cost[0] = cost
            save(state.tour, best.stops)
        if cost - current.cost[0] <= -heat * math.log(1.0 - uniform(state.random)):
            current.cost[0] = cost
            save(state.tour, current.stops)
        else:
            restore(problem, state, current.stops)
    return k


class ParkingSearch(Search[Nodes]):
    """A solution is the spots of the tour, in order.

    The objective counts broken rules, then the weight of customers without a spot, then the cost.
    """

    def __init__(
        self, problem: Problem, start: Nodes | None, seed: int, locked: bool = False
    ) -> None:
        """A `locked` search keeps `start` as it is."""
        self.problem, self.locked, self.k = problem, locked, 1
        nodes = len(problem.stop)
        first = nearest_neighbour_tour(problem) if start is None else start.astype(np.int64)
        if len(set(first.tolist()) & set(range(1, nodes))) != len(first):
            raise ValueError("A tour visits spots only, and each once.")
        self.state = state_of(problem, first, seed)
        self.current, self.record = (
            Kept(np.zeros(nodes, np.int64), np.full(1, np.iinfo(np.int64).max)) for _ in range(2)
        )
        self._keep()
        if not locked:
            self._settle()

    def _settle(self) -> None:
        descend(self.problem, self.state)
        fit_into_shift(self.problem, self.state)
        descend(self.problem, self.state)
        self._keep()
        if self.record.cost[0] >= self.problem.forbidden:
            # Driving straight to the end at least breaks no rule, and the shakes build on it.
            self.offer(np.zeros(0, np.int64), 0.0)

    def _keep(self) -> None:
        cost = total_cost(self.problem, self.state)
        for kept in (self.current, self.record)[: 1 + (cost < self.record.cost[0])]:
            kept.cost[0] = cost
            save(self.state.tour, kept.stops)

    def _heat(self, progress: float) -> float:
        problem, stops = self.problem, self.best()
        legs = along(problem.drive, stops) + problem.stop[np.append(stops, DEPOT)]
        usual = float(legs[legs < problem.forbidden].sum()) / len(legs)
        return usual * _HOT * (_COLD / _HOT) ** (progress * _COOLINGS % 1)

    def advance(self, iterations: int, progress: float) -> None:
        heat = self._heat(progress)
        self.k = _iterate(
            self.problem, self.state, self.current, self.record, self.k, iterations, heat
        )

    def best_objective(self) -> Objective:
        broken, rest = divmod(int(self.record.cost[0]), self.problem.forbidden)
        missed, cost = divmod(rest, self.problem.missed)
        return broken, missed, cost / self.problem.scale

    def best(self) -> Nodes:
        return self.record.stops[: np.argmin(self.record.stops)].copy()

    def offer(self, solution: Nodes, progress: float) -> None:
        restore(self.problem, self.state, np.append(solution, DEPOT).astype(np.int64))
        self._keep()

    def finished(self) -> bool:
        return self.locked or len(self.problem.stop) == 1
