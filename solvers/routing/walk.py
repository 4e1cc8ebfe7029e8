"""The plan that wanders, and the temperature and prices that guide it through one round.

Every price is a multiple of the mean leg of the plan that a round starts from, so that minutes,
kilometres and money behave alike. `phase` is the share of the round that is over.
"""

import copy
import sys

import numpy as np

from solvers.routing.annealing import CONTROL, anneal
from solvers.routing.archive import new_archive
from solvers.routing.model import Model, back_from_each_stop, records
from solvers.routing.plan import FORBIDDEN, Routes, as_routes, new_plan
from solvers.routing.repair import load_routes, write_routes
from solvers.routing.tuning import Tuning

_MOST_OVERLOADED_REQUESTS, _MOST_OVERLOADED_ROUTES = 500, 42
"""With more, all ambulances are too seldom within their seats at once."""
_FEW_VANS = 10
"""So few are all tried for every stop while routes are being balanced."""
_LONG_ROUTE, _MOST_HEAT = 35, 3.0
"""Routes of more stops need more heat, up to that factor, to trade whole districts."""
_HOPELESS_OVERLOAD_PRICE = 1e5
_FIRST_OVERLOAD_PRICE, _LEAST_OVERLOAD_PRICE, _RELIEF_PRICE = 10, 0.05, 100
"""In mean legs, for the quantity of a mean stop."""
_FIRST_PENALTY, _PENALTY_GROWTH = 3, 1e6
"""On a crowded day a mean stop left out costs so many legs, and by the end so many times more."""
_ARCHIVE_FROM = 0.2
"""The phase from which routes are good enough to keep."""
_ENDGAME = 0.8
"""From this phase on, prices move to those of the true objective."""
_ENDGAME_URGENCY = 20
_PREPAID = 0.9
"""Of the mean driving time of the vans in use."""


def _soonest_end(model: Model) -> float:
    """When the stop that is hardest to reach is done, if it has a van to itself."""
    back = back_from_each_stop(model).min(axis=0, initial=np.inf)
    back += model.nodes["service"][: len(back)]
    return float(back[np.isfinite(back)].max(initial=model.rules["longest_floor"]))


class Walk:
    def __init__(self, model: Model, seed: int, tuning: Tuning) -> None:
        self._model, self._tuning = model, tuning
        self._plan = new_plan(model, seed)
        self._plan.state["blink"], self._plan.state["hasty"] = tuning.blink, True
        self._control = records(1, CONTROL)[0]
        self._control["strength"] = 1
        shares = tuning.shakes
        self._shakes = np.repeat(np.array(list(shares), np.uint8), list(shares.values()))
        stops = model.nodes[: model.rules["stops"]]
        self._mean_quantity = float(stops["quantity"].sum()) / max(1, len(stops)) or 1.0
        self._mean_penalty = float(stops["penalty"].sum()) / max(1, len(stops)) or 1.0
        self._mean_service = float(stops["service"].sum()) / max(1, len(stops))
        self._leg = self._heat = 1.0
        self._vans_idled = self._few_routes = False
        self._soonest = _soonest_end(model) if model.rules["by_minutes"] else np.inf
        self.recombines = len(stops) <= tuning.recombination_stops and not model.rules["balanced"]
        self.archive = new_archive(model)
        self.best = as_routes(model, [])
        """Of this round."""

    def begin_round(self, model: Model, routes: Routes, deadline: float) -> None:
        self._model, state = model, self._plan.state
        state["deadline"], state["prepaid"], self._vans_idled = deadline, 0.0, False
        self.jump_to(routes)
        state["target"] = state["longest"] if model.rules["by_minutes"] else np.inf
        self.best[:] = routes
        self._control["best_first"] = sys.float_info.max
        self._take_measure()

    def _take_measure(self) -> None:
        """Fit temperatures, prices and strings to the legs and routes of the plan."""
        model, state, control = self._model, self._plan.state, self._control
        in_use = self._plan.routes[: len(model.fleet)]
        in_use = in_use[in_use["size"] > 2]
        self._few_routes = (
            len(in_use) <= _MOST_OVERLOADED_ROUTES
            and model.rules["stops"] <= _MOST_OVERLOADED_REQUESTS
        )
        legs = int((in_use["size"] - 1).sum())
        rate = model.fleet["pace"].mean() if model.rules["by_minutes"] else model.rules["km_cost"]
        self._leg = float(rate * (in_use["travel"].sum() / max(1, legs) or 1.0))
        route_length = legs / max(1, len(in_use)) - 1
        self._heat = 1.0
        if model.rules["by_minutes"]:
            self._heat = min(max(1.0, route_length / _LONG_ROUTE), _MOST_HEAT)
        length = max(2.0, min(self._tuning.string_length, route_length))
        control["string_length"] = length
        control["strongest"] = max(1, round(4 * self._tuning.removed / (1 + length) - 1))
        control["least_price"] = _LEAST_OVERLOAD_PRICE * self._leg / self._mean_quantity
        state["relief_price"] = _RELIEF_PRICE * self._leg / self._mean_quantity
        usual_cost = self._leg
        if model.rules["by_minutes"] and len(model.fleet) > _FEW_VANS:
            usual_cost = self._tuning.urgency * (self._leg + self._mean_service)
        state["trust"] = self._tuning.trust * usual_cost

    def jump_to(self, routes: Routes) -> None:
        """Go on from these routes, which are sound, at the prices reached so far."""
        load_routes(self._model, self._plan, routes)

    def branch(self, model: Model, routes: Routes, seed: int) -> "Walk":
        """A walk through a part of the day, at the temperatures and prices of this one."""
        walk = copy.copy(self)
        walk._model, walk._plan, walk.best = model, new_plan(model, seed), routes.copy()
        walk._control, walk.recombines = np.array([self._control])[0], False
        for name in ("blink", "hasty", "trust", "relief_price"):
            walk._plan.state[name] = self._plan.state[name]
        walk.jump_to(routes)
        return walk

    def current(self) -> Routes:
        routes = as_routes(self._model, [])
        write_routes(self._model, self._plan, routes)
        return routes

    def run(self, iterations: int, phase: float, heat: float, crowded: bool) -> bool:
        """Search on, and say whether the round's best has improved.

        `heat` scales the round's first temperature. A day is crowded if the best plan known leaves
        stops out.
        """
        control, hot = self._control, heat * self._heat * self._tuning.hot
        control["temperature"] = self._leg * hot ** (1 - phase) * self._tuning.cold**phase
        self._price_penalties(phase, crowded)
        self._price_overload(crowded)
        if self._model.rules["by_minutes"]:
            self._price_overtime(phase)
            self._price_idleness(phase)
        control["archiving"] = self.recombines and phase > _ARCHIVE_FROM
        control["improved"] = False
        anneal(self._model, self._plan, control, self._shakes, self.archive, self.best, iterations)
        return bool(control["improved"])

    def _price_penalties(self, phase: float, crowded: bool) -> None:
        """Light at first, so that the walk can trade one set of served stops for another."""
        growth = _PENALTY_GROWTH ** (phase**2 if crowded else 1)
        weight = _FIRST_PENALTY * growth * self._leg / self._mean_penalty
        if not self._model.rules["goods"]:
            weight = 1.0 if phase > _ENDGAME else min(1.0, weight)
        self._plan.state["penalty_weight"] = weight

    def _price_overload(self, crowded: bool) -> None:
        state = self._plan.state
        unit = self._leg / self._mean_quantity
        if state["excess"] > 0 and state["overload_price"] > _HOPELESS_OVERLOAD_PRICE * unit:
            self.jump_to(self.best)
            state["overload_price"] = FORBIDDEN
        if self._may_overload(crowded) and state["overload_price"] >= FORBIDDEN:
            state["overload_price"] = _FIRST_OVERLOAD_PRICE * unit

    def _may_overload(self, crowded: bool) -> bool:
        """Goods need it always, as a pick-up and its deliveries seldom change vans in one shake."""
        rules = self._model.rules
        seats_gain = self._few_routes and not (crowded or rules["trips"])
        return self._tuning.overload and bool(rules["goods"] or seats_gain)

    def _price_overtime(self, phase: float) -> None:
        """A wide margin lets routes trade stops freely; a narrow one presses on the longest."""
        state, tuning = self._plan.state, self._tuning
        mean_finish = self._plan.routes["finish"][: len(self._model.fleet)].mean()
        margin = self._leg * tuning.wide ** (1 - phase) * tuning.narrow**phase
        margin += (1 - phase) * max(0.0, state["longest"] - mean_finish) / 2
        urgency = tuning.urgency * _ENDGAME_URGENCY ** max(0.0, (phase - _ENDGAME) / (1 - _ENDGAME))
        self._control["margin"], state["overtime_price"] = margin, urgency / (2 * margin)
        self._control["temperature"] *= tuning.urgency

    def _price_idleness(self, phase: float) -> None:
        """Where stops lie far out, one more van costs more driving than any single shake saves.

        So once a van stands idle, driving is paid for in advance, and sending it out is free.
        """
        driving = self._plan.routes["travel"][: len(self._model.fleet)] * self._model.fleet["pace"]
        self._vans_idled |= not driving.all()
        control = self._control
        unknown = control["best_first"] == sys.float_info.max
        can_gain = unknown or control["best_second"] > self._soonest * (1 + 1e-6)
        wanted = self._vans_idled and can_gain and phase < _ENDGAME and driving.any()
        self._plan.state["prepaid"] = _PREPAID * driving[driving > 0].mean() if wanted else 0.0
