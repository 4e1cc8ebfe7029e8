"""The subsets of a fleet, in which aircraft of equal size are not told apart.

A subset is numbered in a mixed radix by its count of each size, so a union is a sum. The whole
fleet has the last number.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.flights.problem import Ints, Problem


class Subsets(NamedTuple):
    seats: Ints
    first_part: Ints
    parts: Ints
    """The subsets of each subset, from its `first_part` on."""


def count_parts(problem: Problem) -> int:
    counts = np.bincount(problem.size_class).tolist()
    return math.prod((count + 1) * (count + 2) // 2 for count in counts)


def subsets_of(problem: Problem) -> Subsets:
    seats = whole = part = np.zeros(1, np.int64)
    for size, count in zip(problem.sizes, np.bincount(problem.size_class), strict=True):
        held, sent = (len(seats) * index for index in np.tril_indices(count + 1))
        whole, part = np.add.outer(held, whole).ravel(), np.add.outer(sent, part).ravel()
        seats = np.add.outer(size * np.arange(count + 1), seats).ravel()
    first_part = np.append(0, np.cumsum(np.bincount(whole)))
    return Subsets(seats, first_part, part[np.argsort(whole, kind="stable")])


def cities_of_aircraft(problem: Problem, sent: Ints) -> Ints:
    """From the subset that is `sent` to each city."""
    city_of = np.full(len(problem.capacity), len(sent))
    for size, count in enumerate(np.bincount(problem.size_class)):
        sent, of_this_size = np.divmod(sent, count + 1)
        cities = np.repeat(np.arange(len(sent)), of_this_size)
        city_of[np.flatnonzero(problem.size_class == size)[: len(cities)]] = cities
    return city_of
