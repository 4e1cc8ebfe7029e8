"""The best plan so far, completed and scored exactly on a plan of its own."""

import numpy as np
from numpy.typing import NDArray
from solvers.vns import Objective

from solvers.routing.descent import descend
from solvers.routing.model import model_of
from solvers.routing.plan import OUT, new_plan
from solvers.routing.problem import UNLOAD, Goal, Problem, Solution
from solvers.routing.repair import fill, load_routes
from solvers.routing.segments import new_summaries

Sequence = NDArray[np.int32]
"""Routes as `write_routes` lists them."""

_DIGITS = 7
"""Objectives are rounded, lest noise in the longest route outrank a gain in km."""


class Incumbent:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.model, self.points = model_of(problem)
        self.plan = new_plan(self.model, seed)
        self.summaries = new_summaries(self.model)
        stops = self.model.nodes[: len(problem.stops)]
        ties = np.random.default_rng(seed % 2**64).random(len(stops))
        self.order = np.lexsort((ties, -stops["penalty"], ~stops["pickup"])).astype(np.uint32)
        self.objective: Objective = (np.inf,)
        self.routes = self.encode(Solution(()))
        self.unserved = self.order[:0]

    def encode(self, solution: Solution) -> Sequence:
        """Unknown points, and points that come a second time, are skipped."""
        stops, vehicles = len(self.problem.stops), len(self.problem.vehicles)
        unseen = {point: node for node, point in enumerate(self.points[:stops].tolist())}
        nodes: list[int] = []
        for route in (*solution.routes, *[()] * vehicles)[:vehicles]:
            for point in route:
                if point == UNLOAD or point in unseen:
                    nodes.append(unseen.pop(point, stops))
            nodes.append(OUT)
        return np.array(nodes + [OUT] * (2 * stops + 2 * vehicles - len(nodes)), np.int32)

    def solution(self) -> Solution:
        points = np.append(self.points[: len(self.problem.stops)], UNLOAD)
        listed = points[np.minimum(self.routes, len(points) - 1)].tolist()
        ends = np.flatnonzero(self.routes == OUT)[: len(self.problem.vehicles)].tolist()
        routes = (tuple(listed[a + 1 : b]) for a, b in zip([-1, *ends], ends, strict=False))
        return Solution(tuple(routes), tuple(sorted(points[self.unserved].tolist())))

    def consider(self, routes: Sequence) -> Objective:
        """Repair and complete these routes, and keep them if they are the best so far."""
        load_routes(self.model, self.plan, routes)
        return self._complete()

    def polish(self, most: int) -> int:
        """Descend from the routes last considered, keeping the last vehicle no later."""
        state = self.plan.state
        if self.problem.goal == Goal.BALANCED:
            state["deadline"] = state["longest"] + 1e-9
        weighed = descend(self.model, self.plan, self.summaries, most)
        state["deadline"] = np.inf
        return weighed

    def _complete(self) -> Objective:
        routes, state = np.full_like(self.routes, OUT), self.plan.state
        fill(self.model, self.plan, self.order, routes)
        objective = self._score()
        if objective < self.objective:
            self.objective, self.routes = objective, routes
            self.unserved = self.plan.unserved[: state["unserved"]].copy()
        return objective

    def _score(self) -> Objective:
        problem, state = self.problem, self.plan.state
        penalty, longest, km = (float(state[name]) for name in ("penalty", "longest", "km"))
        if problem.goal == Goal.COST:
            return (penalty + problem.staff_cost * int(state["crews"]) + problem.km_cost * km,)
        penalty = float(f"{penalty:.13g}")
        if problem.goal == Goal.DISTANCE:
            return penalty, km
        return penalty, round(longest, _DIGITS), km
