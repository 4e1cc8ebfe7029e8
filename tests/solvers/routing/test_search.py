import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from solvers.routing.problem import UNLOAD, Goal, Problem, Solution, Stop, Vehicle
from solvers.routing.search import RoutingSearch
from tests.solvers.routing.reference import optimum, random_day, score, solve, takers


def on_a_line(goal, places, stops, vehicles, **more):
    legs = np.abs(np.subtract.outer(places, places)).astype(float)
    return Problem(goal, legs, legs.copy(), tuple(stops), tuple(vehicles), **more)


@pytest.mark.parametrize("seed", range(60))
def test_small_days_are_solved_to_the_optimum(seed):
    problem = random_day(seed, stops=5, vehicles=2 + seed % 2)
    result = solve(problem, 10_000)
    assert result.objective == pytest.approx(score(problem, result.solution))
    assert result.objective == pytest.approx(optimum(problem))


@pytest.mark.parametrize("iterations", [0, 1500])
@pytest.mark.parametrize("seed", range(30))
def test_no_stop_is_left_out_that_a_vehicle_could_take(seed, iterations):
    problem = random_day(seed, stops=30, vehicles=4)
    result = solve(problem, iterations)
    assert result.objective == pytest.approx(score(problem, result.solution))
    for stop in problem.stops:
        if stop.point in result.solution.unserved:
            assert not list(takers(problem, result.solution, stop))


@pytest.mark.parametrize("seed", range(9))
def test_a_sound_initial_solution_is_never_made_worse(seed):
    problem = random_day(seed, stops=25, vehicles=4)
    good = solve(problem, 4000)
    again = solve(replace(problem, initial=good.solution), 0, seed=2)
    assert np.round(again.objective, 6).tolist() <= np.round(good.objective, 6).tolist()


@pytest.mark.parametrize("seed", range(12))
def test_a_broken_initial_solution_is_repaired(seed):
    problem = random_day(seed, stops=20, vehicles=3)
    jumble = np.random.default_rng(seed).choice([UNLOAD, UNLOAD, 999, *range(23)], (4, 40))
    problem = replace(problem, initial=Solution(tuple(map(tuple, jumble.tolist()))))
    result = solve(problem, 0)
    assert result.objective == pytest.approx(score(problem, result.solution))


def test_a_seed_repeats_its_result_even_after_pickling():
    problem = random_day(2, stops=30, vehicles=8)
    copy = pickle.loads(pickle.dumps(problem))
    assert solve(problem, 30_000).solution == solve(copy, 30_000).solution


def test_two_workers_give_a_sound_plan():
    problem = random_day(3, stops=40, vehicles=6)
    result = solve(problem, 12_000, workers=2)
    assert result.objective == pytest.approx(score(problem, result.solution))


def test_an_offered_solution_is_taken_up():
    problem = random_day(5, stops=40, vehicles=6)
    leader, follower = solve(problem, 5000), RoutingSearch(problem, 7)
    assert leader.objective < follower.best_objective()
    follower.offer(leader.solution, 0.5)
    assert follower.best_objective() == pytest.approx(leader.objective)


@pytest.mark.parametrize("goal", Goal)
def test_a_day_without_stops_or_without_vehicles_is_over_at_once(goal):
    no_stops = solve(on_a_line(goal, [0, 5], [], [Vehicle(0, 1)]), 100)
    assert (no_stops.solution, no_stops.iterations) == (Solution(((),)), 0)
    assert not any(no_stops.objective)
    no_vehicles = solve(on_a_line(goal, [0, 5], [Stop(1, penalty=3)], []), 100)
    assert (no_vehicles.solution, no_vehicles.objective[0]) == (Solution((), (1,)), 3)


@pytest.mark.parametrize("goal", Goal)
def test_stops_at_one_place_with_nothing_to_carry_are_all_served(goal):
    stops = [Stop(point, penalty=0.0 if point == 1 else 1.0) for point in range(6)]
    result = solve(on_a_line(goal, [0] * 6, stops, [Vehicle(0, 0, capacity=0)]), 4000)
    assert result.solution.unserved == ()


def test_a_weighty_delivery_brings_the_pickup_that_it_needs():
    stops = [Stop(1, 10, 1, pickup=True), Stop(2, 10, 9), Stop(3, 0, 2), Stop(4, 0, 2)]
    van = Vehicle(0, 0, shift_end=20)
    result = solve(on_a_line(Goal.BALANCED, [0, 9, 10, -9, -10], stops, [van]), 2000)
    assert result.solution.routes == ((1, 2),)


def test_stops_that_can_be_reached_only_through_each_other_are_served():
    legs = np.where(np.roll(np.eye(3), 1, axis=1) + np.eye(3) > 0, 1 - np.eye(3), math.inf)
    problem = Problem(Goal.DISTANCE, legs, legs, (Stop(1), Stop(2)), (Vehicle(0, 0),))
    assert solve(problem, 2000).solution.routes == ((1, 2),)


def test_requests_that_pay_only_together_are_not_outsourced():
    stops = [Stop(point, 1, penalty=8) for point in (1, 2, 3)]
    result = solve(on_a_line(Goal.COST, [0, 10, 10, 10], stops, [Vehicle(0, 0)]), 2000)
    assert result.objective == (20,)


def test_a_full_ambulance_under_way_unloads_first():
    ambulance = Vehicle(1, 0, 4, max_trips=2, under_way=True, seats_taken=2, crew=2)
    result = solve(on_a_line(Goal.COST, [0, 5, 6], [Stop(2, 1, 999, staff=1)], [ambulance]), 100)
    assert (result.solution.routes, result.objective) == (((UNLOAD, 2),), (17,))


def test_below_the_floor_only_kilometres_count():
    stops, vans = [Stop(1, service=10), Stop(2, service=10)], [Vehicle(0, 0)] * 2
    problem = on_a_line(Goal.BALANCED, [0, 5, 5], stops, vans)
    assert solve(problem, 2000).objective == (0, 20, 20)
    assert solve(replace(problem, longest_floor=30), 2000).objective == (0, 30, 10)
