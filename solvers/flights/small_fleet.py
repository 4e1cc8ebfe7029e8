"""The optimum itself, for fleets with few different subsets, as most real ones are.

A dynamic programme over cities and subsets of the fleet gives, for a price p of a quarantine place,
the most that Σ (f_c(L) − p·L) can be. Adding p times the free places bounds what the remaining
cities can bring. A second programme, whose states also count the passengers, looks for the best
plan above a floor and drops every state that these bounds keep below it. The floor is lowered
until a plan is found, and each floor that yields none is a new bound.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiling import kernel, lean_kernel
from solvers.flights.knapsack import GAP_SHARES, ROUNDING
from solvers.flights.problem import Floats, Ints, Problem, worth_of

_MOST_PAIRS = 600_000
_MOST_STEPS = 20_000_000
_MOST_STATES = 1_000_000
_SLOTS = 1_000_003
"""A prime."""


class _Subsets(NamedTuple):
    """A subset is numbered in a mixed radix by its count of each size, so unions are sums."""

    seats: Ints
    first_part: Ints
    parts: Ints
    """The subsets of each subset, from its `first_part` on."""


class _Outlook(NamedTuple):
    prices: Floats
    net: Floats
    """By city, subset and price: the most that this city and those after it can bring."""


def is_small_fleet(problem: Problem) -> bool:
    counts = np.bincount(problem.size_class).tolist()
    pairs = math.prod((count + 1) * (count + 2) // 2 for count in counts)
    return pairs <= _MOST_PAIRS and pairs * len(problem.waiting) <= _MOST_STEPS


def solve_small_fleet(problem: Problem, price: float, known: float) -> tuple[float, Ints | None]:
    """A bound and, unless the work was cut off, each aircraft's city in a plan that meets it.

    `known` is the value of some plan. Any `price` is valid; the last passenger's weight is good.
    """
    subsets = _subsets(problem)
    shape = len(problem.waiting), len(subsets.seats), 2
    outlook = _Outlook(np.array([0.0, price]), np.zeros(shape))
    _look_ahead(problem, subsets, outlook)
    bound = ceiling = float((outlook.net[0, -1] + outlook.prices * problem.places).min())
    sent, steps = np.full(len(problem.waiting) - 1, -1), _MOST_STEPS
    for share in GAP_SHARES:
        floor = ceiling - share * (ceiling - known)
        value, steps = _best_above(problem, subsets, outlook, floor * (1 - ROUNDING), steps, sent)
        if steps < 0:
            break
        if value >= 0:
            return value, _cities_of_aircraft(problem, sent)
        bound = floor
    return bound, None


def _subsets(problem: Problem) -> _Subsets:
    seats = whole = part = np.zeros(1, np.int64)
    for size, count in zip(problem.sizes, np.bincount(problem.size_class), strict=True):
        held, sent = (len(seats) * index for index in np.tril_indices(count + 1))
        whole, part = np.add.outer(held, whole).ravel(), np.add.outer(sent, part).ravel()
        seats = np.add.outer(size * np.arange(count + 1), seats).ravel()
    first_part = np.append(0, np.cumsum(np.bincount(whole)))
    return _Subsets(seats, first_part, part[np.argsort(whole, kind="stable")])


def _cities_of_aircraft(problem: Problem, sent: Ints) -> Ints:
    city_of = np.full(len(problem.capacity), len(sent))
    for size, count in enumerate(np.bincount(problem.size_class)):
        sent, of_this_size = np.divmod(sent, count + 1)
        cities = np.repeat(np.arange(len(sent)), of_this_size)
        city_of[np.flatnonzero(problem.size_class == size)[: len(cities)]] = cities
    return city_of


@kernel
def _look_ahead(problem: Problem, subsets: _Subsets, outlook: _Outlook) -> None:
    own, net = np.empty(len(subsets.seats)), outlook.net
    for city in range(len(problem.waiting) - 2, -1, -1):
        for at, price in enumerate(outlook.prices):
            for held in range(len(own)):
                passengers = min(subsets.seats[held], problem.waiting[city])
                own[held] = worth_of(problem, city, passengers) - price * passengers
                if passengers > problem.places:
                    own[held] = -np.inf
                best = 0.0
                for pair in range(subsets.first_part[held], subsets.first_part[held + 1]):
                    part = subsets.parts[pair]
                    best = max(best, own[part] + net[city + 1, held - part, at])
                net[city, held, at] = best


@lean_kernel
def _at_most(outlook: _Outlook, city: int, held: int, free_places: int) -> float:
    most = np.inf
    for at in range(len(outlook.prices)):
        most = min(most, outlook.net[city, held, at] + outlook.prices[at] * free_places)
    return most


@kernel
def _best_above(
    problem: Problem, subsets: _Subsets, outlook: _Outlook, floor: float, steps: int, sent: Ints
) -> tuple[float, int]:
    """Fill in the subset `sent` to each city. Returns the value or -1, and the steps left or -1."""
    held, free = np.empty(_MOST_STATES, np.int64), np.empty(_MOST_STATES, np.int64)
    value, parent = np.empty(_MOST_STATES), np.empty(_MOST_STATES, np.int64)
    # A state whose slot is taken by another is kept twice, which costs time but loses nothing.
    slots = np.zeros(_SLOTS, np.int32)
    held[0], free[0], value[0] = len(subsets.seats) - 1, problem.places, 0.0
    begin, end = 0, 1
    for city in range(len(sent)):
        count = end
        for state in range(begin, end):
            first, last = subsets.first_part[held[state]], subsets.first_part[held[state] + 1]
            steps -= last - first
            if steps < 0 or count + last - first > _MOST_STATES:
                return -1.0, -1
            for part in subsets.parts[first:last]:
                rest = held[state] - part
                places = free[state] - min(subsets.seats[part], problem.waiting[city])
                total = value[state] + worth_of(problem, city, subsets.seats[part])
                if places < 0 or total + _at_most(outlook, city + 1, rest, places) < floor:
                    continue
                slot = (places * len(subsets.seats) + rest) % _SLOTS
                new = slots[slot]
                if new < end or held[new] != rest or free[new] != places:
                    new = slots[slot] = count
                    count += 1
                elif value[new] >= total:
                    continue
                held[new], free[new], value[new], parent[new] = rest, places, total, state
        begin, end = end, count
    if begin == end:
        return -1.0, steps
    state = best = begin + np.argmax(value[begin:end])
    for city in range(len(sent) - 1, -1, -1):
        sent[city], state = held[parent[state]] - held[state], parent[state]
    return value[best], steps
