"""Who walks where, and what opening, closing or exchanging spots would do to the walking cost.

With d1 and d2 a customer's cost to the nearest and the second-nearest open spot, and d(j) to j:

    gain[j]      = sum over all customers of max(0, d1 - d(j))           saved by opening j
    loss[i]      = sum over the customers of i of d2 - d1                lost by closing i
    rescue[i, j] = sum over the customers of i of max(0, d2 - max(d1, d(j)))

Exchanging i for j changes the walking cost by loss[i] - gain[j] - rescue[i, j], so every move is
scored in constant time. A flip books anew only the customers whose d1 or d2 it changes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.agenda import Agenda, wake
from solvers.parking.problem import Nodes, Problem, Wholes


class Walks(NamedTuple):
    is_open: NDArray[np.bool_]
    first: Nodes
    """Each customer's nearest open spot, as an index in `Problem.choices`."""
    second: Nodes
    gain: Wholes
    loss: Wholes
    rescue: Wholes
    cost: Wholes


def blank_walks(problem: Problem) -> Walks:
    """To be filled in by `book_everybody`."""
    nodes, customers = problem.rank.shape
    return Walks(
        np.zeros(nodes, np.bool_),
        np.zeros(customers, np.int16),
        np.zeros(customers, np.int16),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros((nodes, nodes), np.int64),
        np.zeros(1, np.int64),
    )


@inline_kernel
def _next_open(problem: Problem, walks: Walks, customer: int, after: int) -> int:
    for rank in range(after + 1, problem.reach[customer]):
        if walks.is_open[problem.choices[customer, rank]]:
            return rank
    return int(problem.reach[customer])


@inline_kernel
def _book(problem: Problem, walks: Walks, customer: int, sign: int) -> None:
    """Add a customer's share to the sums, or with a sign of -1 take it out."""
    first, second = walks.first[customer], walks.second[customer]
    nearest, fallback = problem.walk[customer, first], problem.walk[customer, second]
    own = problem.choices[customer, first]
    walks.cost[0] += sign * nearest
    walks.loss[own] += sign * (fallback - nearest)
    for rank in range(first):
        spot = problem.choices[customer, rank]
        walks.gain[spot] += sign * (nearest - problem.walk[customer, rank])
        walks.rescue[own, spot] += sign * (fallback - nearest)
    for rank in range(first + 1, second):
        spot = problem.choices[customer, rank]
        walks.rescue[own, spot] += sign * (fallback - problem.walk[customer, rank])


@lean_kernel
def book_everybody(problem: Problem, walks: Walks) -> None:
    for customer in range(len(walks.first)):
        walks.first[customer] = _next_open(problem, walks, customer, -1)
        walks.second[customer] = _next_open(problem, walks, customer, walks.first[customer])
        _book(problem, walks, customer, 1)


@lean_kernel
def flip(problem: Problem, walks: Walks, agenda: Agenda, spot: int) -> None:
    """Open a closed spot or close an open one, and wake the spots that this makes worth a look."""
    opening = not walks.is_open[spot]
    walks.is_open[spot] = opening
    for customer in range(len(walks.first)):
        rank = problem.rank[spot, customer]
        if rank > walks.second[customer]:
            continue
        _book(problem, walks, customer, -1)
        first, second = walks.first[customer], walks.second[customer]
        if opening:
            walks.first[customer], walks.second[customer] = min(first, rank), max(first, rank)
            wake(agenda, problem.choices[customer, first])
        else:
            walks.first[customer] = second if rank == first else first
            walks.second[customer] = _next_open(problem, walks, customer, second)
        if rank <= first:
            for closer in range(walks.first[customer] + 1):
                wake(agenda, problem.choices[customer, closer])
        _book(problem, walks, customer, 1)
