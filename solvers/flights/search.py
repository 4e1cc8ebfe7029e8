"""The variable neighbourhood search: shake k aircraft or cities, ascend, and move or raise k."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.compiling import lean_kernel
from solvers.flights.bound import Relaxation, marginal_weight, relaxations, seat_sums
from solvers.flights.dealing import Dealer, deal, new_dealer, send_greedily
from solvers.flights.descent import Offers, descend, empty_offers
from solvers.flights.problem import Floats, Ints, Problem, build_problem
from solvers.flights.shaking import fit_places, reassign, redeal, rotate
from solvers.flights.small_fleet import Stretch, is_small_fleet, solve_small_fleet
from solvers.flights.state import State, grounded, send_all, total_worth
from solvers.rng import RandomState, below, random_state, uniform
from solvers.vns import Objective, Search

_LARGEST_SHAKE = 10
_WORSE_CHANCE = 0.05
_ROUNDING = 1e-11
"""Values closer than this share of the bound are equal."""
_CURRENT, _BEST = 0, 1


class Solution(NamedTuple):
    city_of: Ints
    """For each aircraft; the number of cities stands for the ground."""
    value: float
    bound: float


class _Memory(NamedTuple):
    current: Ints
    best: Ints
    values: Floats
    shake_size: Ints
    wanted: Ints
    """The seats for each city in the tightest relaxation."""
    cities: Ints
    bound: float


class FlightSearch(Search[Solution]):
    def __init__(self, problem: Problem, start: Ints | None, seed: int) -> None:
        """`start` gives each aircraft's city in an earlier plan, which may exceed the places."""
        self.problem, self.rng = problem, random_state(seed)
        sums = seat_sums(problem)
        relaxed = relaxations(problem, sums)
        self.state, self.offers = grounded(problem), empty_offers()
        self.dealer = new_dealer(problem, sums)
        on_ground = self.state.city_of.copy()
        self.memory = _Memory(
            on_ground.copy(),
            on_ground.copy(),
            np.zeros(2),
            np.ones(1, np.int64),
            relaxed[0].seats,
            np.arange(len(problem.waiting) - 1),
            relaxed[0].bound,
        )
        if start is not None:
            self._start_from(start)
        self._construct(relaxed, on_ground)
        self.exact_work: Iterator[Stretch] = iter(())
        if not self.finished() and is_small_fleet(problem):
            price, values = marginal_weight(problem), self.memory.values
            self.exact_work = solve_small_fleet(problem, price, lambda: float(values[_BEST]))
            self._work_exactly()

    def _construct(self, relaxed: list[Relaxation], on_ground: Ints) -> None:
        problem, state = self.problem, self.state
        for _bound, seats in relaxed:
            if not self.finished():
                send_all(problem, state, on_ground)
                # Small sums can be made up in the fewest ways, so they choose first.
                deal(problem, state, self.dealer, np.argsort(seats, stable=True), seats, self.rng)
                self._start_from(state.city_of)
        if not self.finished():
            send_all(problem, state, on_ground)
            send_greedily(problem, state, np.argsort(-problem.capacity, stable=True))
            self._start_from(state.city_of)

    def _work_exactly(self) -> None:
        if stretch := next(self.exact_work, None):
            self.memory = self.memory._replace(bound=min(stretch.bound, self.memory.bound))
            if stretch.optimum is not None:
                self._start_from(stretch.optimum)

    def _start_from(self, city_of: Ints) -> None:
        send_all(self.problem, self.state, city_of)
        fit_places(self.problem, self.state, self.rng)
        self.state.changed.fill(True)
        descend(self.problem, self.state, self.offers, _ROUNDING * self.memory.bound)
        _accept_or_undo(self.problem, self.state, self.memory, 0.0)

    def advance(self, iterations: int, progress: float) -> None:
        self._work_exactly()
        parts = self.problem, self.state, self.memory, self.dealer, self.offers
        _search(*parts, self.rng, iterations)

    def best_objective(self) -> Objective:
        return -float(self.memory.values[_BEST]), self.memory.bound

    def best(self) -> Solution:
        value = float(self.memory.values[_BEST])
        bound = value if self.finished() else self.memory.bound
        return Solution(self.memory.best.copy(), value, bound)

    def offer(self, solution: Solution, progress: float) -> None:
        self._start_from(solution.city_of)

    def finished(self) -> bool:
        return bool(self.memory.values[_BEST] >= self.memory.bound * (1 - _ROUNDING))


@lean_kernel
def _accept_or_undo(problem: Problem, state: State, memory: _Memory, leeway: float) -> bool:
    """Keep a plan that is no worse than the last or within `leeway` of the best. True if better."""
    value, rounding = total_worth(state), _ROUNDING * memory.bound
    gain = value - memory.values[_CURRENT]
    if gain < -rounding and value < memory.values[_BEST] - leeway:
        send_all(problem, state, memory.current)
        for city in range(len(state.changed)):
            state.changed[city] = False
        return False
    is_best = value > memory.values[_BEST] + rounding
    for aircraft in range(len(state.city_of)):
        memory.current[aircraft] = state.city_of[aircraft]
        if is_best:
            memory.best[aircraft] = state.city_of[aircraft]
    memory.values[_CURRENT] = value
    if is_best:
        memory.values[_BEST] = value
    return gain > rounding


@lean_kernel
def _search(
    problem: Problem,
    state: State,
    memory: _Memory,
    dealer: Dealer,
    offers: Offers,
    rng: RandomState,
    iterations: int,
) -> None:
    rounding = _ROUNDING * memory.bound
    for _iteration in range(iterations):
        gap = memory.bound - memory.values[_BEST]
        if gap <= rounding:
            return
        size, shake = memory.shake_size[0], below(rng, 3)
        if shake == 0:
            reassign(problem, state, size, rng)
        elif shake == 1:
            rotate(problem, state, size, rng)
        else:
            redeal(problem, state, dealer, memory.wanted, memory.cities, size, rng)
        descend(problem, state, offers, rounding)
        leeway = gap if uniform(rng) < _WORSE_CHANCE else 0.0
        improved = _accept_or_undo(problem, state, memory, leeway)
        memory.shake_size[0] = 1 if improved else size % _LARGEST_SHAKE + 1


def warm_up() -> None:
    """Compile every kernel. No sum of these aircraft fills the places, so all bounds are needed."""
    problem = build_problem([[(3.0, 24), (1.0, 15)], [(2.0, 27)]], [4, 6, 6], 11)
    FlightSearch(problem, None, 1).advance(1, 0.0)
    send_greedily(problem, grounded(problem), np.arange(3))
    next(solve_small_fleet(problem, 1.0, lambda: 0.0))
