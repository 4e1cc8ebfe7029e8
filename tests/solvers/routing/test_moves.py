"""Each move's predicted gain against a full re-score by the reference rules."""

from itertools import product

import numpy as np
import pytest

from solvers.routing.descent import OPERATORS, descend, move_between
from solvers.routing.incumbent import Incumbent
from solvers.routing.journal import undo
from solvers.routing.model import model_of
from solvers.routing.moves.move import apply, exists, gain, valid_gain
from solvers.routing.plan import new_plan
from solvers.routing.problem import UNLOAD, Goal
from solvers.routing.repair import load_routes
from solvers.routing.segments import new_summaries
from tests.solvers.routing.reference import figures, random_day

TARGET, OVERTIME_PRICE = 90.0, 0.3


class Bench:
    """A first plan of a random day, ready for moves."""

    def __init__(self, problem):
        self.problem = problem
        self.model, self.points = model_of(problem)
        self.plan, self.summaries = new_plan(self.model, 1), new_summaries(self.model)
        if problem.goal == Goal.BALANCED:
            self.plan.state["target"], self.plan.state["overtime_price"] = TARGET, OVERTIME_PRICE
        first = Incumbent(problem, 1)
        first.consider(first.routes)
        load_routes(self.model, self.plan, first.routes)
        descend(self.model, self.plan, self.summaries, 0)

    def routes(self):
        stops, sizes = len(self.problem.stops), self.plan.routes["size"]
        return [
            tuple(self.points[n] if n < stops else UNLOAD for n in slots["node"][1 : size - 1])
            for slots, size, _ in zip(self.plan.slots, sizes, self.problem.vehicles, strict=False)
        ]

    def cost(self):
        return sum(self._route_cost(v, route) for v, route in enumerate(self.routes()))

    def _route_cost(self, v, route):
        problem, vehicle = self.problem, self.problem.vehicles[v]
        if (found := figures(problem, v, route)) is None:
            return np.inf
        finish, km, crew = found
        if problem.goal != Goal.BALANCED:
            return problem.km_cost * km + problem.staff_cost * crew
        points = [vehicle.start, *route, vehicle.end] if finish > -np.inf else [0]
        driving = problem.minutes[points[:-1], points[1:]].sum() / vehicle.speed
        return driving + OVERTIME_PRICE * max(0, finish - TARGET) ** 2

    def moves(self):
        places = [(v, i + 1) for v, route in enumerate(self.routes()) for i in range(len(route))]
        for one, other, operator in product(places, places, range(OPERATORS)):
            move = move_between(self.plan, *one, *other, operator)
            if one != other and exists(self.model, self.plan, move):
                yield operator, move


@pytest.mark.parametrize("plain", [True, False])
def test_every_operator_predicts_its_gain(plain):
    checked = set()
    for seed in range(9):
        bench = Bench(random_day(seed, stops=11, vehicles=3, plain=plain))
        model, plan, before, routes = bench.model, bench.plan, bench.cost(), bench.routes()
        for operator, move in bench.moves():
            predicted = gain(model, plan, bench.summaries.sums, move)
            apply(model, plan, move)
            true, confirmed = before - bench.cost(), valid_gain(model, plan)
            undo(model, plan)
            if true == -np.inf:
                assert confirmed < -1e9
                continue
            assert abs(confirmed - true) < 1e-6
            assert not plain or abs(predicted - true) < 1e-6
            checked.add((operator, move.one.vehicle == move.other.vehicle))
        assert bench.routes() == routes
    # Under many rules, the longest chains may never find a valid exchange.
    assert len({operator for operator, _ in checked}) >= OPERATORS - (not plain)
    assert {within_a_route for _, within_a_route in checked} == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_descent_ends_where_no_move_gains(seed):
    bench = Bench(random_day(seed, stops=9, vehicles=3, plain=True))
    before = bench.cost()
    descend(bench.model, bench.plan, bench.summaries, 10**7)
    assert bench.cost() <= before
    for _, move in bench.moves():
        assert gain(bench.model, bench.plan, bench.summaries.sums, move) < 1e-6
