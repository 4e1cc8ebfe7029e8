"""One worker's search for routes."""

from dataclasses import replace

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from solvers.vns import Objective, Search

from solvers.routing.annealing import CONTROL, anneal
from solvers.routing.incumbent import Incumbent
from solvers.routing.model import records
from solvers.routing.plan import FORBIDDEN, new_plan
from solvers.routing.problem import Goal, Problem, Solution, Stop, Vehicle
from solvers.routing.repair import load_routes
from solvers.routing.tuning import Tuning


class RoutingSearch(Search[Solution]):
    fixed_slice = 500

    def __init__(self, problem: Problem, seed: int, tuning: Tuning | None = None) -> None:
        self.problem, self.tuning = problem, tuning or Tuning()
        t = self.tuning
        self.inc = inc = Incumbent(problem, seed + 1)
        self.model = model = inc.model
        self.plan = plan = new_plan(model, seed)
        self.control = c = records(1, CONTROL)[0]
        self.n = n = len(problem.stops)
        self.balanced = problem.goal == Goal.BALANCED
        state = plan.state
        self.round_best = inc.encode(problem.initial or Solution(()))
        if self.balanced:
            for s in state, inc.plan.state:
                s["by_minutes"], s["target"], s["overtime_square"] = True, 0.0, 1.0
        inc.consider(self.round_best)
        inc.plan.state["overtime_square"] = 0
        self.credit = 0.0
        if self.finished():
            return
        inc.plan.state["by_minutes"] = False
        self.km_model = replace(model, cost=model.km)
        inc.model = self.km_model
        inc.consider(inc.routes)
        inc.polish(1_000_000)
        inc._complete()
        self.shakes = np.repeat(
            np.arange(9, dtype=np.uint8),
            [
                t.random,
                t.worst,
                t.related,
                t.reassign,
                t.route,
                t.force,
                t.reconnect,
                t.handover,
                t.strings,
            ],
        )
        c["split"], c["grow"], c["margin"], c["tracking"] = t.split, t.grow, t.margin, t.tracking
        c["sound_share"], c["adapt"], c["strength"] = t.sound_share, t.adapt, 1
        state["blink"], state["looks"] = t.blink, t.looks
        self.end = 1 - t.km_share if self.balanced else 1.0
        self.km_phase = False
        self.total = 0
        self.rounds = 0
        self.begin_round(inc.routes, 0.0)

    def begin_round(self, routes, progress):
        t, c, plan, state, model = self.tuning, self.control, self.plan, self.plan.state, self.model
        self.rounds += 1
        state["overload_price"] = FORBIDDEN
        load_routes(model, plan, routes)
        V = len(model.fleet)
        served = self.n - state["unserved"]
        used = max(1, int((plan.routes["size"][:V] > 2).sum()))
        rate = model.fleet["pace"].mean() if state["by_minutes"] else model.rules["km_cost"]
        self.scale = rate * (plan.routes["travel"][:V].sum() / (served + used) or 1.0)
        c["string_length"] = length = max(2, min(t.string_length, served / used))
        c["strongest"] = max(1, round(4 * t.removed / (1 + length) - 1))
        state["trust"] = t.trust * self.scale
        unit = self.scale / (model.nodes["quantity"][: self.n].mean() or 1.0)
        state["relief_price"] = 100 * unit
        self.unit = unit
        c["least_price"] = t.least * unit
        if state["by_minutes"]:
            state["target"] = state["longest"]
            state["overtime_price"] = t.overtime_price * V
            state["overtime_square"] = t.overtime_square * V / self.scale
            c["longest_price"] = t.longest_price * V
        c["best_first"] = np.inf
        c["best_first"] = 1e300
        self.began, self.done = progress, 0
        self.length = t.round_length * self.n**2 + 2000
        self.last = False

    def advance(self, iterations: int, progress: float) -> None:
        if self.finished():
            return
        t, c, state, inc = self.tuning, self.control, self.plan.state, self.inc
        if progress >= self.end and not self.km_phase:
            self.km_phase, self.end, self.model = True, 1.0, self.km_model
            state["by_minutes"], state["target"], c["longest_price"] = False, np.inf, 0
            state["deadline"] = inc.objective[1] + 1e-7
            self.begin_round(inc.routes, progress)
        while iterations:
            if self.done >= self.length:
                self.begin_round(self.round_best if not self.km_phase else inc.routes, progress)
            phase = max(self.done / self.length, (progress - self.began) / (self.end - self.began))
            size = int(min(iterations, max(500, self.length / 30)))
            c["temperature"] = self.scale * t.hot * (t.cold / t.hot) ** phase
            c["cooling"] = (t.cold / t.hot) ** (1 / self.length)
            soft = t.soft and not len(inc.unserved) and not self.model.rules["trips"]
            pen = self.model.nodes["penalty"][: self.n].mean() or 1.0
            w = (
                t.penalty_legs * self.scale / pen * 1e5 ** (phase**2)
                if len(inc.unserved)
                else 1e6 * self.scale / pen
            )
            state["penalty_weight"] = (
                w if self.model.rules["goods"] else min(1.0, w) if phase < 0.8 else 1.0
            )
            if soft and state["overload_price"] >= FORBIDDEN:
                state["overload_price"] = 10 * self.unit
            anneal(self.model, self.plan, c, self.shakes, self.round_best, size)
            self.done += size
            iterations -= size
            self.credit += size * t.descent
            if c["improved"]:
                c["improved"] = False
                if c["best_first"] <= inc.objective[0] * 1.002:
                    inc.consider(self.round_best)
                    if self.credit > 0:
                        self.credit -= inc.polish(300_000)
                        inc._complete()

    def best_objective(self) -> Objective:
        return self.inc.objective

    def best(self) -> Solution:
        return self.inc.solution()

    def finished(self) -> bool:
        return not (self.problem.stops and self.problem.vehicles)


def warm_up() -> None:
    """Compile or load every kernel."""
    legs = 1 - np.eye(3)
    problem = Problem(Goal.COST, legs, legs, (Stop(1, 1, 9), Stop(2, 1, 9)), (Vehicle(0, 0),))
    # Routes are too short to gain from vector instructions, which are slow to compile.
    with global_compiler_lock:
        usual, numba.config.LOOP_VECTORIZE = numba.config.LOOP_VECTORIZE, 0
        try:
            RoutingSearch(problem, 1).advance(1, 0.0)
        finally:
            numba.config.LOOP_VECTORIZE = usual
