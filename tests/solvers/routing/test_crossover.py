import numpy as np

from solvers.routing.incumbent import Incumbent
from solvers.routing.problem import Goal, Problem, Solution, Stop, Vehicle


def test_two_plans_give_each_other_their_better_routes():
    places = [0, 1, 2, 3, -1, -2, -3]
    legs = np.abs(np.subtract.outer(places, places)).astype(float)
    stops = tuple(Stop(point, 1, penalty=99) for point in range(1, 7))
    best = Incumbent(Problem(Goal.COST, legs, legs, stops, (Vehicle(0, 0, 3),) * 2), 1)
    best.consider(best.encode(Solution(((1, 2, 3), (5, 4, 6)))))
    assert best.objective == (14,)
    best.merge(Solution(((2, 1, 3), (4, 5, 6))))
    assert (best.objective, best.solution().routes) == ((12,), ((1, 2, 3), (4, 5, 6)))
