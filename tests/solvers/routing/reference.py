"""The rules of routing in plain Python, an exhaustive search over them, and random small days."""

import math
import random
from itertools import pairwise, permutations, product

import numpy as np

from solvers import vns
from solvers.routing.problem import UNLOAD, Goal, Problem, Stop, Vehicle
from solvers.routing.search import RoutingSearch, warm_up

SLACK = 1e-6


def solve(problem, iterations, seed=1, workers=1):
    warm_up()
    budget = vns.Budget(iterations=iterations, seed=seed, workers=workers)
    return vns.run(lambda seed: RoutingSearch(problem, seed), budget)


def trips_of(route):
    trips = [[]]
    for point in route:
        trips.append([]) if point == UNLOAD else trips[-1].append(point)
    return trips


def _crew(problem, vehicle, route, stops):
    """The crew, or None if the loads break a rule."""
    visits = [stops[point] for point in route if point != UNLOAD]
    if problem.goal != Goal.COST:
        phases = [vehicle.delivering] + [not stop.pickup for stop in visits]
        collected = vehicle.collected + sum(stop.quantity for stop in visits if stop.pickup)
        delivered = vehicle.delivered + sum(stop.quantity for stop in visits if not stop.pickup)
        fits = max(collected, delivered) <= vehicle.capacity
        supplied = delivered <= collected + vehicle.stock
        return 0 if fits and supplied and phases == sorted(phases) and UNLOAD not in route else None
    need = max(stop.staff for stop in visits)
    crew = need if vehicle.crew is None else vehicle.crew
    trips = trips_of(route)
    seats = [sum(stops[point].quantity for point in trip) for trip in trips]
    seats[0] += vehicle.seats_taken
    useful = all(trips[1:] if vehicle.seats_taken else trips) and len(trips) <= vehicle.max_trips
    return crew if useful and need <= crew and max(seats) + crew <= vehicle.capacity else None


def figures(problem, v, route):
    """(finish, km, crew) of a route, or None if it breaks a rule."""
    vehicle, stops = problem.vehicles[v], {stop.point: stop for stop in problem.stops}
    if not route:
        km = problem.km[vehicle.start, vehicle.end]
        if not vehicle.under_way or km == math.inf:
            return -math.inf, 0.0, vehicle.crew or 0
        minutes = problem.minutes[vehicle.start, vehicle.end] / vehicle.speed
        return vehicle.shift_start + minutes, km, vehicle.crew or 0
    barred = set()
    if problem.allowed is not None:
        barred = {
            stop.point
            for stop, may in zip(problem.stops, problem.allowed[v], strict=True)
            if not may
        }
    crew = _crew(problem, vehicle, route, stops)
    if crew is None or barred & set(route):
        return None
    unloading = Stop(
        vehicle.end,
        service=vehicle.unload_minutes,
        opens=vehicle.unload_opens,
        closes=vehicle.unload_closes,
    )
    ending = Stop(vehicle.end, closes=vehicle.shift_end)
    now, km = vehicle.shift_start, 0.0
    for a, b in pairwise([Stop(vehicle.start), *(stops.get(p, unloading) for p in route), ending]):
        now = max(now + problem.minutes[a.point, b.point] / vehicle.speed, b.opens)
        if now > b.closes + SLACK or now == math.inf:
            return None
        now, km = now + b.service, km + problem.km[a.point, b.point]
    return now, km, crew


def _objective(problem, served, all_figures):
    penalty = sum(stop.penalty for stop in problem.stops if stop.point not in served)
    km = sum(km for _, km, _ in all_figures)
    if problem.goal == Goal.COST:
        crews = sum(crew for _, _, crew in all_figures)
        return (penalty + problem.km_cost * km + problem.staff_cost * crews,)
    longest = max([problem.longest_floor] + [finish for finish, _, _ in all_figures])
    return (penalty, round(longest, 6), km) if problem.goal == Goal.BALANCED else (penalty, km)


def score(problem, solution):
    """The objective of a solution, which must keep every rule."""
    served = [point for route in solution.routes for point in route if point != UNLOAD]
    assert sorted([*served, *solution.unserved]) == sorted(stop.point for stop in problem.stops)
    assert len(solution.routes) == len(problem.vehicles)
    all_figures = [figures(problem, v, route) for v, route in enumerate(solution.routes)]
    assert None not in all_figures
    return _objective(problem, set(served), all_figures)


def _routes_through(points, vehicle):
    for order in permutations(points):
        gaps = len(order) if vehicle.max_trips > 1 else 0
        for unloads in product((False, True), repeat=gaps):
            steps = zip(order, unloads or [False] * len(order), strict=True)
            yield tuple(x for point, first in steps for x in ([UNLOAD] * first + [point]))


def optimum(problem):
    """By trying every share of the stops for every vehicle, in every order."""
    points, fleet = [stop.point for stop in problem.stops], range(len(problem.vehicles))
    options, best = {}, (math.inf,)
    for owners in product([None, *fleet], repeat=len(points)):
        shares = [tuple(p for p, o in zip(points, owners, strict=True) if o == v) for v in fleet]
        for v, share in enumerate(shares):
            if (v, share) not in options:
                routes = _routes_through(share, problem.vehicles[v])
                options[v, share] = _undominated(figures(problem, v, route) for route in routes)
        served = {point for share in shares for point in share}
        for choice in product(*(options[v, share] for v, share in enumerate(shares))):
            best = min(best, _objective(problem, served, choice))
    return best


def _undominated(all_figures):
    kept = []
    for candidate in sorted(filter(None, all_figures)):
        if not kept or candidate[1] < kept[-1][1]:
            kept.append(candidate)
    return kept


def takers(problem, solution, stop):
    """The vehicles that could add this stop to their route as it is, for less than its penalty."""
    for v, route in enumerate(solution.routes):
        _, km, crew = figures(problem, v, route)
        longer = [(*route[:at], stop.point, *route[at:]) for at in range(len(route) + 1)]
        ends = [at for at, point in enumerate((*route, UNLOAD)) if point == UNLOAD]
        longer += [(*route[:at], UNLOAD, stop.point, *route[at:]) for at in ends]
        if not problem.vehicles[v].seats_taken:
            longer.append((stop.point, UNLOAD, *route))
        for _, new_km, new_crew in filter(None, (figures(problem, v, r) for r in longer)):
            cost = problem.km_cost * (new_km - km) + problem.staff_cost * (new_crew - crew)
            if problem.goal != Goal.COST or cost < stop.penalty - 1e-3:
                yield v


def random_day(seed, stops, vehicles, goal=None, plain=False):
    """Each feature is drawn by itself, so that all turn up in many mixtures.

    A plain day has no windows, trips, equipment or missing ways.
    """
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    goal = Goal(seed % 3) if goal is None else goal
    windows, trips, barred, no_ways = (not plain and rng.random() < 0.4 for _ in range(4))
    size = stops + 3
    xy = numbers.uniform(0, 30, (size, 2))
    km = np.hypot(*(xy[:, None] - xy).T) * numbers.uniform(0.7, 1.6, (size, size))
    minutes = km * numbers.uniform(0.6, 2.0, (size, size))
    if no_ways:
        cut = (numbers.random((size, size)) < 0.15) & ~np.eye(size, dtype=bool)
        minutes[cut] = km[cut] = np.inf
    return Problem(
        goal,
        minutes,
        km,
        tuple(_random_stop(rng, point, goal, windows) for point in range(3, size)),
        tuple(_random_vehicle(rng, goal, trips) for _ in range(vehicles)),
        allowed=numbers.random((vehicles, stops)) < 0.75 if barred else None,
        km_cost=rng.choice([1.0, 2.5]) if goal == Goal.COST else 1.0,
        staff_cost=rng.choice([0, 15]),
        longest_floor=rng.choice([0, 0, 120]),
    )


def _random_stop(rng, point, goal, windows):
    opens = rng.uniform(0, 100)
    window = {"opens": opens, "closes": opens + 50} if windows and rng.random() < 0.7 else {}
    if goal == Goal.COST:
        needs = {"staff": rng.randint(0, 3), "penalty": rng.choice([30, 80, 10_000, 20_000])}
    else:
        needs = {"pickup": rng.random() < 0.4, "penalty": rng.choice([1, 1, 2, 5])}
    return Stop(point, rng.randint(0, 4), service=rng.choice([0, 5]), **needs, **window)


def _random_vehicle(rng, goal, trips):
    more = {"under_way": rng.random() < 0.3}
    if goal != Goal.COST:
        more["stock"] = rng.choice([0, 0, 3, 50])
        if more["under_way"]:
            more |= {
                "collected": 3,
                "delivered": (done := rng.choice([0, 2])),
                "delivering": done > 0,
            }
    else:
        if trips:
            more |= {"max_trips": rng.randint(1, 3), "unload_minutes": 6}
            more |= rng.choice([{}, {"unload_opens": 50, "unload_closes": 110}])
        if more["under_way"]:
            more |= {"crew": rng.randint(1, 3), "seats_taken": rng.randint(0, 2)}
    return Vehicle(
        start=rng.randrange(3),
        end=rng.randrange(2),
        capacity=rng.choice([5, 8, 20]),
        speed=rng.choice([1, 0.8, 1.3]),
        shift_start=rng.choice([0, -10, 20]),
        shift_end=rng.choice([math.inf, 100, 180]),
        **more,
    )
