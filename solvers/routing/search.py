"""One worker's search for routes.

The budget is spent in rounds, each of which cools from hot to cold. A small day gets many rounds,
and the routes that they saw are recombined. A large day gets one, cooled by the clock; with very
many routes, it goes district by district, and the workers share it. A short closing round starts
from the best plan; under `Goal.BALANCED` it saves km, with no van back later.
"""

import math

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock

from solvers.routing.district_walk import DistrictWalk
from solvers.routing.districts import SharedPlan
from solvers.routing.incumbent import Incumbent
from solvers.routing.problem import Goal, Problem, Solution, Stop, Vehicle
from solvers.routing.tuning import Tuning
from solvers.routing.walk import Walk
from solvers.vns import Objective, Search, Team

_SHORTEST_ROUND = 3000
_STEPS_OF_A_ROUND = 40
"""The temperature falls in at least so many steps."""
_CLOSING_HEAT = 0.15
"""Of the usual first temperature, when the closing round only refines."""
_HASTE_COOLS = 0.25
"""A round that the budget cuts to a share s of its length starts s to this power as hot."""
_FOLLOW_FROM = 0.75
"""Before this share of the budget, a worker leads by chance and not by a better layout."""
_LONGEST_DESCENT = 500_000
_LONGEST_RECOMBINATION = 50_000_000
"""In moves and in steps; each takes some hundredths of a second, so a stop is heard in time."""


class RoutingSearch(Search[Solution]):
    fixed_slice = 250

    def __init__(self, problem: Problem, seed: int, tuning: Tuning | None = None) -> None:
        self._problem, self._seed, self._tuning = problem, seed, tuning or Tuning()
        self._incumbent = incumbent = Incumbent(problem, seed + 1)
        incumbent.consider(incumbent.encode(problem.initial or Solution(())))
        self._walk = Walk(incumbent.model, seed, self._tuning)
        self._districts: DistrictWalk | None = None
        self._length = _SHORTEST_ROUND + int(self._tuning.round_length * len(problem.stops) ** 2)
        self._rounds, self._closing = 0, False
        self._began, self._ends = 0.0, 1 - self._tuning.closing_share
        """Of this round at the latest, as shares of the budget."""
        self._done = self._considered = 0
        """Iterations of this round, now and when its best plan was last looked at."""
        self._news, self._descent_credit = False, 0.0
        if not self.finished():
            self._begin_round(0.0)
            if self._tuning.descent_moves:
                incumbent.polish(_LONGEST_DESCENT)

    def join(self, team: Team) -> None:
        incumbent = self._incumbent
        shared = team.common(lambda: SharedPlan(incumbent.model, incumbent.routes, team.size))
        if shared.admit():
            self._districts = DistrictWalk(shared, self._walk, self._seed)

    def advance(self, iterations: int, progress: float) -> None:
        if self.finished():
            return
        if progress >= self._ends and not self._closing:
            self._end_round()
            self._closing, self._ends = True, 1.0
            self._begin_round(progress)
        while iterations > 0:
            if self._done >= self._length:
                self._end_round()
                self._begin_round(progress)
            size = min(iterations, self._length // _STEPS_OF_A_ROUND)
            self._walk_on(size, progress)
            iterations -= size

    def best_objective(self) -> Objective:
        return self._incumbent.objective

    def best(self) -> Solution:
        return self._incumbent.solution()

    def offer(self, solution: Solution, progress: float) -> None:
        """Late in one long round, workers go on from their merged plans. Else they stay apart."""
        self._incumbent.merge(solution)
        one_long_round = self._rounds == 1 and self._pace(progress) < 1
        if self._closing or (one_long_round and progress >= _FOLLOW_FROM):
            self._walk.jump_to(self._incumbent.routes)

    def finished(self) -> bool:
        return not (self._problem.stops and self._problem.vehicles)

    def _share_spent(self, progress: float) -> float:
        """Of the budget that was left for this round when it began."""
        return min(1.0, (progress - self._began) / max(self._ends - self._began, 1e-9))

    def _pace(self, progress: float) -> float:
        """The share of its length that this round is going to get, up to 1."""
        return min(1.0, (self._done + 1) / (self._length * self._share_spent(progress) + 1))

    def _walk_on(self, iterations: int, progress: float) -> None:
        phase = max(self._done / self._length, self._share_spent(progress))
        refining = self._closing and self._problem.goal != Goal.BALANCED
        heat = _CLOSING_HEAT if refining else self._pace(progress) ** _HASTE_COOLS
        left_out = len(self._incumbent.unserved)
        walk = self._districts or self._walk
        self._news |= walk.run(iterations, phase, heat, crowded=left_out > 0)
        self._done += iterations
        self._descent_credit += iterations * self._tuning.descent_moves
        # Completing a plan takes about an iteration's time for every few stops left out.
        if self._done - self._considered >= left_out / 2:
            self._consider_news()

    def _consider_news(self) -> None:
        """Only a plan that beats all before it is promising enough for a descent."""
        if self._news:
            self._news, self._considered = False, self._done
            before = self._incumbent.objective
            self._incumbent.consider((self._districts or self._walk).best)
            if self._incumbent.objective < before and self._descent_credit > 0:
                self._descent_credit -= self._incumbent.polish(_LONGEST_DESCENT)

    def _begin_round(self, progress: float) -> None:
        incumbent = self._incumbent
        if self._closing:
            self._walk.begin_round(incumbent.km_model, incumbent.routes, incumbent.deadline())
        else:
            routes = self._walk.best if self._rounds else incumbent.routes
            self._walk.begin_round(incumbent.model, routes, math.inf)
        self._done = self._considered = 0
        self._began, self._rounds = progress, self._rounds + 1

    def _end_round(self) -> None:
        if self._districts:
            self._districts.leave()
            self._walk.best[:] = self._districts.best
            self._districts, self._news = None, True
        self._consider_news()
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
            search._walk.current()
        finally:
            numba.config.LOOP_VECTORIZE = usual
