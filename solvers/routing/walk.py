"""The plan that wanders, and the temperature and prices that guide it through one round.

Every price is a multiple of the mean leg of the plan that a round starts from, so that minutes,
kilometres and money behave alike.
"""

import sys

import numpy as np

from solvers.routing.annealing import CONTROL, anneal
from solvers.routing.archive import new_archive
from solvers.routing.model import Model, records
from solvers.routing.plan import FORBIDDEN, Routes, as_routes, new_plan
from solvers.routing.repair import load_routes
from solvers.routing.tuning import Tuning

_FIRST_OVERLOAD_PRICE, _LEAST_OVERLOAD_PRICE, _RELIEF_PRICE = 10, 0.05, 100
"""In mean legs for the quantity of a mean stop."""
_ARCHIVE_FROM = 0.2
"""The share of a round after which its routes are worth keeping."""
_FIRST_PENALTY, _PENALTY_GROWTH = 3, 1e6
"""While stops are left out, a mean one costs this many legs, and by the end so many times more."""


class Walk:
    def __init__(self, model: Model, seed: int, tuning: Tuning) -> None:
        self.model, self.tuning = model, tuning
        self.plan = new_plan(model, seed)
        self.plan.state["blink"], self.plan.state["hasty"] = tuning.blink, True
        self.control = records(1, CONTROL)[0]
        self.control["strength"] = 1
        self.control["sound_share"], self.control["adapt"] = tuning.sound_share, tuning.adapt
        shares = tuning.shakes
        self.shakes = np.repeat(np.array(list(shares), np.uint8), list(shares.values()))
        few = model.rules["stops"] <= tuning.recombination_stops
        self.recombines = bool(few and not model.rules["balanced"])
        self.archive = new_archive(model)
        self.best = as_routes(model, [])
        """Of this round."""
        stops = model.nodes[: model.rules["stops"]]
        self.mean_quantity = float(stops["quantity"].sum()) / max(1, len(stops)) or 1.0
        self.mean_penalty = float(stops["penalty"].sum()) / max(1, len(stops)) or 1.0
        self.leg = self.hot = self.cold = 1.0

    def begin_round(self, model: Model, routes: Routes, hot: float, deadline: float) -> None:
        self.model, state, control = model, self.plan.state, self.control
        state["deadline"], state["target"] = deadline, np.inf
        self.jump_to(routes)
        self.best[:] = routes
        control["best_first"] = sys.float_info.max
        in_use = self.plan.routes[: len(model.fleet)]
        in_use = in_use[in_use["size"] > 2]
        stops, legs = int((in_use["size"] - 2).sum()), int((in_use["size"] - 1).sum())
        rate = model.fleet["pace"].mean() if model.rules["by_minutes"] else model.rules["km_cost"]
        self.leg = float(rate * (in_use["travel"].sum() / max(1, legs) or 1.0))
        self.hot, self.cold = hot, min(hot, self.tuning.cold)
        length = max(2.0, min(self.tuning.string_length, stops / max(1, len(in_use))))
        control["string_length"] = length
        control["strongest"] = max(1, round(4 * self.tuning.removed / (1 + length) - 1))
        control["least_price"] = _LEAST_OVERLOAD_PRICE * self.leg / self.mean_quantity
        state["relief_price"] = _RELIEF_PRICE * self.leg / self.mean_quantity
        state["trust"] = self.tuning.trust * self.leg
        control["longest_price"] = 0
        state["overtime_square"] = 0
        if model.rules["by_minutes"]:
            state["target"] = state["longest"]
            state["overtime_price"] = self.tuning.overtime_price * len(model.fleet)
            state["overtime_square"] = self.tuning.overtime_square * len(model.fleet) / self.leg
            control["longest_price"] = self.tuning.longest_price * len(model.fleet)

    def jump_to(self, routes: Routes) -> None:
        self.plan.state["overload_price"] = FORBIDDEN
        load_routes(self.model, self.plan, routes)

    def run(self, iterations: int, phase: float, crowded: bool) -> bool:
        """Go on at this share of the round. Says whether the round's best has improved.

        A day is crowded if the best plan known leaves stops out.
        """
        state, control, rules = self.plan.state, self.control, self.model.rules
        control["temperature"] = self.leg * self.hot * (self.cold / self.hot) ** phase
        growth = _PENALTY_GROWTH ** (phase**2 if crowded else 1)
        weight = _FIRST_PENALTY * growth * self.leg / self.mean_penalty
        state["penalty_weight"] = (
            weight if rules["goods"] else 1.0 if phase > 0.8 else min(1, weight)
        )
        lenient = not (crowded or rules["trips"]) and rules["stops"] <= self.tuning.overload_stops
        if lenient and state["overload_price"] >= FORBIDDEN:
            state["overload_price"] = _FIRST_OVERLOAD_PRICE * self.leg / self.mean_quantity
        if rules["by_minutes"]:
            t = self.tuning
            spread = max(
                0, state["longest"] - self.plan.routes["finish"][: rules["vehicles"]].mean()
            )
            margin = (
                self.leg * t.wide * (t.narrow / t.wide) ** phase + t.spread * (1 - phase) * spread
            )
            control["margin"] = margin
            state["overtime_square"] = t.top / (2 * margin)
            control["temperature"] *= t.heat
        control["archiving"] = self.recombines and phase > _ARCHIVE_FROM
        control["improved"] = False
        anneal(self.model, self.plan, control, self.shakes, self.archive, self.best, iterations)
        return bool(control["improved"])
