"""The best plan so far. Every candidate is repaired, completed and scored on a plan of its own."""

import numpy as np

from solvers.routing.archive import Archive
from solvers.routing.crossover import crossover
from solvers.routing.descent import descend
from solvers.routing.model import Model, back_from_each_stop, model_of, steered_by_km
from solvers.routing.plan import Routes, as_lists, as_routes, new_plan
from solvers.routing.problem import UNLOAD, Goal, Problem, Solution
from solvers.routing.recombination import recombine
from solvers.routing.repair import fill, load_routes
from solvers.routing.segments import new_summaries
from solvers.vns import Objective

_DIGITS = 7
"""The longest route is rounded, lest noise in it outrank a gain in km."""


def _back_from_one_stop(model: Model) -> float:
    """When a typical van is back from a typical stop.

    With overtime counted from then on, insertion brings every van in before it loads any further.
    """
    back = back_from_each_stop(model)
    back = back[np.isfinite(back)]
    return float(np.median(back)) if back.size else 0.0


class Incumbent:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.model, self._points = model_of(problem)
        self.km_model = steered_by_km(self.model)
        self._plan = new_plan(self.model, seed)
        self._summaries = new_summaries(self.model)
        stops = self.model.nodes[: len(problem.stops)]
        ties = np.random.default_rng(seed % 2**64).random(len(stops))
        self._order = np.lexsort((ties, -stops["penalty"], ~stops["pickup"])).astype(np.uint32)
        if problem.goal == Goal.BALANCED:
            state = self._plan.state
            state["target"], state["overtime_price"] = _back_from_one_stop(self.model), 1.0
        self.objective: Objective = (np.inf,)
        self.routes = as_routes(self.model, [])
        self.unserved = self._order

    def encode(self, solution: Solution) -> Routes:
        """Unknown points, and points that come a second time, are skipped."""
        stops = len(self.problem.stops)
        unseen = {point: node for node, point in enumerate(self._points[:stops].tolist())}
        routes = (
            [unseen.pop(point, stops) for point in route if point == UNLOAD or point in unseen]
            for route in solution.routes[: len(self.problem.vehicles)]
        )
        return as_routes(self.model, routes)

    def solution(self) -> Solution:
        points = dict(enumerate(self._points[: len(self.problem.stops)].tolist()))
        routes = as_lists(self.model, self.routes)
        return Solution(
            tuple(tuple(points.get(node, UNLOAD) for node in route) for route in routes),
            tuple(sorted(points[node] for node in self.unserved.tolist())),
        )

    def consider(self, routes: Routes) -> None:
        load_routes(self.model, self._plan, routes)
        self._complete()

    def polish(self, most: int) -> int:
        """Descend from the best plan, with the last vehicle back no later. Gives the effort."""
        state = self._plan.state
        target, state["target"] = state["target"], np.inf
        state["deadline"] = self.deadline()
        load_routes(self.km_model, self._plan, self.routes)
        weighed = descend(self.km_model, self._plan, self._summaries, most)
        state["target"], state["deadline"] = target, np.inf
        self._complete()
        return weighed

    def recombine(self, archive: Archive, steps: int) -> None:
        load_routes(self.model, self._plan, self.routes)
        routes = recombine(self.model, self._plan, archive, steps)
        if routes is not None:
            self.consider(routes)

    def merge(self, solution: Solution) -> None:
        """Take another worker's solution, except where the best plan here does better."""
        mine, theirs = self.routes, self.encode(solution)
        self.consider(theirs)
        self.consider(crossover(self.model, self._plan, mine, theirs))

    def deadline(self) -> float:
        """By when every vehicle must be back for a plan to be no worse."""
        return self.objective[1] + 10**-_DIGITS if self.problem.goal == Goal.BALANCED else np.inf

    def _complete(self) -> None:
        routes = as_routes(self.model, [])
        fill(self.model, self._plan, self._order, routes)
        objective = self._score()
        if objective < self.objective:
            self.objective, self.routes = objective, routes
            self.unserved = self._plan.unserved[: self._plan.state["unserved"]].copy()

    def _score(self) -> Objective:
        problem, state = self.problem, self._plan.state
        penalty, longest, km = (float(state[name]) for name in ("penalty", "longest", "km"))
        if problem.goal == Goal.COST:
            return (penalty + problem.staff_cost * int(state["crews"]) + problem.km_cost * km,)
        penalty = float(f"{penalty:.13g}")
        if problem.goal == Goal.DISTANCE:
            return penalty, km
        return penalty, round(longest, _DIGITS), km
