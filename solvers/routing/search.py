"""One worker's search for routes.

The budget is spent in rounds, each of which cools from hot to cold. A small day gets many rounds,
and the routes that they saw are recombined. A large day gets one, cooled by the clock. A short
closing round starts from the best plan; under `Goal.BALANCED` it saves km, with no van back later.
"""

import math

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from solvers.vns import Objective, Search

from solvers.routing.incumbent import Incumbent
from solvers.routing.problem import Goal, Problem, Solution, Stop, Vehicle
from solvers.routing.tuning import Tuning
from solvers.routing.walk import Walk

_SHORTEST_ROUND = 3000
_STEPS_OF_A_ROUND = 30
"""The temperature falls in at least so many steps."""
_CLOSING_HEAT = 0.2
"""Of the first temperature of other rounds, when the closing round only refines."""
_LONGEST_DESCENT = 500_000
_LONGEST_RECOMBINATION = 50_000_000
"""In moves and in steps; each takes some hundredths of a second, so a stop is heard in time."""


class RoutingSearch(Search[Solution]):
    fixed_slice = 500

    def __init__(self, problem: Problem, seed: int, tuning: Tuning | None = None) -> None:
        self._problem, self._tuning = problem, tuning or Tuning()
        self._incumbent = incumbent = Incumbent(problem, seed + 1)
        incumbent.consider(incumbent.encode(problem.initial or Solution(())))
        self._walk = Walk(incumbent.model, seed, self._tuning)
        self._length = _SHORTEST_ROUND + int(self._tuning.round_length * len(problem.stops) ** 2)
        self._done, self._began, self._ends = 0, 0.0, 1 - self._tuning.closing_share
        self._rounds, self._closing, self._descent_credit = 0, False, 0.0
        if not self.finished():
            self._begin_round(0.0)
            self._polish(_LONGEST_DESCENT if self._tuning.descent_moves else 0)

    def advance(self, iterations: int, progress: float) -> None:
        if self.finished():
            return
        if progress >= self._ends and not self._closing:
            self._recombine()
            self._closing, self._ends = True, 1.0
            self._begin_round(progress)
        while iterations > 0:
            if self._done >= self._length:
                self._recombine()
                self._begin_round(progress)
            size = min(iterations, self._length // _STEPS_OF_A_ROUND)
            crowded = len(self._incumbent.unserved) > 0
            self._descent_credit += size * self._tuning.descent_moves
            if self._walk.run(size, self._phase(progress), crowded):
                self._consider_walk()
            self._done, iterations = self._done + size, iterations - size

    def best_objective(self) -> Objective:
        return self._incumbent.objective

    def best(self) -> Solution:
        return self._incumbent.solution()

    def offer(self, solution: Solution, progress: float) -> None:
        """Workers in one long round follow the leader. With many rounds they stay apart."""
        self._incumbent.consider(self._incumbent.encode(solution))
        if self._closing:
            self._begin_round(progress)
        elif self._rounds == 1 and self._done / self._length < self._phase(progress):
            self._walk.jump_to(self._incumbent.routes)

    def finished(self) -> bool:
        return not (self._problem.stops and self._problem.vehicles)

    def _phase(self, progress: float) -> float:
        """How far the round has come, by its length or by what is left of the budget."""
        by_budget = (progress - self._began) / max(self._ends - self._began, 1e-9)
        return min(1.0, max(self._done / self._length, by_budget))

    def _begin_round(self, progress: float) -> None:
        incumbent, hot = self._incumbent, self._tuning.hot
        if self._closing:
            hot *= 1 if self._problem.goal == Goal.BALANCED else _CLOSING_HEAT
            self._walk.begin_round(incumbent.km_model, incumbent.routes, hot, incumbent.deadline())
        else:
            routes = self._walk.best if self._rounds else incumbent.routes
            self._walk.begin_round(incumbent.model, routes, hot, math.inf)
        self._done, self._began, self._rounds = 0, progress, self._rounds + 1

    def _consider_walk(self) -> None:
        """Only a plan that beats all before it is promising enough for a descent."""
        before = self._incumbent.objective
        self._incumbent.consider(self._walk.best)
        if self._incumbent.objective < before and self._descent_credit > 0:
            self._polish(_LONGEST_DESCENT)

    def _polish(self, most: int) -> None:
        self._descent_credit -= self._incumbent.polish(most)

    def _recombine(self) -> None:
        if self._walk.recombines:
            steps = min(_LONGEST_RECOMBINATION, int(self._done * self._tuning.recombination_steps))
            self._incumbent.recombine(self._walk.archive, steps)


def warm_up() -> None:
    """Compile or load every kernel. All problems share them."""
    legs = 1 - np.eye(3)
    problem = Problem(Goal.COST, legs, legs, (Stop(1, 1, 9), Stop(2, 1, 9)), (Vehicle(0, 0),))
    # Routes are too short to gain from vector instructions, which are slow to compile.
    with global_compiler_lock:
        usual, numba.config.LOOP_VECTORIZE = numba.config.LOOP_VECTORIZE, 0
        try:
            search = RoutingSearch(problem, 1)
            search.advance(10, 0.0)
            search.advance(1, 1.0)
        finally:
            numba.config.LOOP_VECTORIZE = usual
