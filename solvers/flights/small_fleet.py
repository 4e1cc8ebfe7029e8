"""The optimum itself, for fleets with few different subsets, as most real ones are.

A dynamic programme over cities and subsets of the fleet gives, for a price p of a quarantine place,
the most that Σ (f_c(L) − p·L) can be. Adding p times the free places bounds what the remaining
cities can bring. A second programme, whose states also count the passengers, looks for the best
plan above a floor and drops every state that these bounds keep below it. The floor is lowered
until a plan is found, and each floor that yields none is a new bound.

The work comes in short stretches, so that it can alternate with the search and be stopped.
"""

from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from solvers.compiling import kernel, lean_kernel
from solvers.flights.knapsack import GAP_SHARES, ROUNDING
from solvers.flights.problem import Floats, Ints, Problem, worth_of
from solvers.flights.subsets import Subsets, cities_of_aircraft, count_parts, subsets_of

_MOST_PARTS = 600_000
_MOST_LOOK_AHEAD_STEPS = 150_000_000
_MOST_STATES = 2_000_000
_STRETCH_STEPS = 500_000
_SLOTS = 2_000_003
"""A prime."""
_FREE, _PRICED = 0, 1


class Stretch(NamedTuple):
    """What is known after a stretch of work."""

    bound: float
    optimum: Ints | None = None
    """Each aircraft's city."""


class _Outlook(NamedTuple):
    price: float
    net: Floats
    """By city and subset, with places free or priced: the most that the cities from it on bring."""


class _States(NamedTuple):
    """Those after each city follow those before it."""

    held: Ints
    free_places: Ints
    value: Floats
    parent: Ints
    slots: Ints
    """A hash table. A state whose slot is taken is kept twice, which costs only time."""


def is_small_fleet(problem: Problem) -> bool:
    parts = count_parts(problem)
    return parts <= _MOST_PARTS and parts * len(problem.waiting) <= _MOST_LOOK_AHEAD_STEPS


def solve_small_fleet(
    problem: Problem, price: float, known: Callable[[], float]
) -> Iterator[Stretch]:
    """Ends with the optimum, unless the states grow too many.

    `known` gives the value of some plan. Any `price` is valid; the last passenger's weight is good.
    """
    subsets, cities = subsets_of(problem), len(problem.waiting) - 1
    outlook = _Outlook(price, np.zeros((cities + 1, len(subsets.seats), 2)))
    at_once = max(1, 4 * _STRETCH_STEPS // len(subsets.parts))
    for end in range(cities, 0, -at_once):
        _look_ahead(problem, subsets, outlook, max(0, end - at_once), end)
        if end > at_once:
            yield Stretch(np.inf)
    bound = ceiling = float((outlook.net[0, -1] + (0, price * problem.places)).min())
    for share in GAP_SHARES:
        floor = ceiling - share * (ceiling - known())
        if (yield from _best_above(problem, subsets, outlook, floor * (1 - ROUNDING), bound)):
            return
        bound = min(bound, floor)


def _best_above(
    problem: Problem, subsets: Subsets, outlook: _Outlook, floor: float, bound: float
) -> Generator[Stretch, None, bool]:
    """Returns False if no plan reaches the floor, so that a lower one is worth trying."""
    held, free_places, parent = (np.zeros(_MOST_STATES, np.int64) for _array in range(3))
    states = _States(held, free_places, np.zeros(_MOST_STATES), parent, np.zeros(_SLOTS, np.int64))
    held[0], free_places[0] = len(subsets.seats) - 1, problem.places
    state, count, steps = 0, 1, 0
    for city in range(len(problem.waiting) - 1):
        end = count
        while state < end:
            state, count, steps = _branch(
                problem, subsets, outlook, states, city, floor, state, end, count, steps
            )
            if count < 0:
                yield Stretch(bound)
                return True
            if steps >= _STRETCH_STEPS:
                yield Stretch(bound)
                steps = 0
    if state == count:
        return False
    best = state + int(np.argmax(states.value[state:count]))
    yield Stretch(float(states.value[best]), _plan_of(problem, states, best))
    return True


def _plan_of(problem: Problem, states: _States, state: int) -> Ints:
    sent = np.zeros(len(problem.waiting) - 1, np.int64)
    for city in reversed(range(len(sent))):
        parent = states.parent[state]
        sent[city], state = states.held[parent] - states.held[state], parent
    return cities_of_aircraft(problem, sent)


@kernel
def _look_ahead(
    problem: Problem, subsets: Subsets, outlook: _Outlook, first_city: int, end: int
) -> None:
    own = np.empty((len(subsets.seats), 2))
    for city in range(end - 1, first_city - 1, -1):
        later = outlook.net[city + 1]
        for held in range(len(own)):
            passengers = min(subsets.seats[held], problem.waiting[city])
            worth = worth_of(problem, city, passengers) if passengers <= problem.places else -np.inf
            own[held, _FREE], own[held, _PRICED] = worth, worth - outlook.price * passengers
            free = priced = 0.0
            for pair in range(subsets.first_part[held], subsets.first_part[held + 1]):
                part = subsets.parts[pair]
                free = max(free, own[part, _FREE] + later[held - part, _FREE])
                priced = max(priced, own[part, _PRICED] + later[held - part, _PRICED])
            outlook.net[city, held, _FREE], outlook.net[city, held, _PRICED] = free, priced


@lean_kernel
def _branch(
    problem: Problem,
    subsets: Subsets,
    outlook: _Outlook,
    states: _States,
    city: int,
    floor: float,
    state: int,
    end: int,
    count: int,
    steps: int,
) -> tuple[int, int, int]:
    """Send this city every part of what the states before `end` hold, for one stretch.

    Returns the next state, the count of all states or -1 if they are too many, and the steps.
    """
    held, free_places, value, parent, slots = states
    later = outlook.net[city + 1]
    while state < end and steps < _STRETCH_STEPS:
        parts = subsets.parts[subsets.first_part[held[state]] : subsets.first_part[held[state] + 1]]
        if count + len(parts) > len(held):
            return state, -1, steps
        for part in parts:
            rest, seats = held[state] - part, subsets.seats[part]
            places = free_places[state] - min(seats, problem.waiting[city])
            total = value[state] + worth_of(problem, city, seats)
            ahead = min(later[rest, _FREE], later[rest, _PRICED] + outlook.price * places)
            if places < 0 or total + ahead < floor:
                continue
            slot = (places * len(subsets.seats) + rest) % len(slots)
            new = slots[slot]
            if new < end or held[new] != rest or free_places[new] != places:
                new = slots[slot] = count
                count += 1
            elif value[new] >= total:
                continue
            held[new], free_places[new], value[new], parent[new] = rest, places, total, state
        state, steps = state + 1, steps + len(parts)
    return state, count, steps
