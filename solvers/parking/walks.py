"""Who walks where, and what opening, closing or exchanging spots would do to the walking cost.

With d1 and d2 a customer's cost to the nearest and the second-nearest open spot, and d(j) to j:

    gain[j]      = sum over all customers of max(0, d1 - d(j))           saved by opening j
    loss[i]      = sum over the customers of i of d2 - d1                lost by closing i
    rescue[i, j] = sum over the customers of i of max(0, d2 - max(d1, d(j)))

Exchanging i for j changes the walking cost by loss[i] - gain[j] - rescue[i, j], so every move is
scored in constant time. A flip only marks the customers whose d1 or d2 it changes; they are
booked anew once, after all the flips of a move, a shake or an undo.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.agenda import Agenda, wake
from solvers.parking.problem import Compact, Problem, Wholes


class Walks(NamedTuple):
    is_open: NDArray[np.bool_]
    first: Compact
    """Each customer's nearest open spot, as an index in `Problem.choices`."""
    second: Compact
    stale: NDArray[np.bool_]
    """The customers whose share of the sums dates from before the latest flips."""
    gain: Wholes
    loss: Wholes
    rescue: Wholes
    cost: Wholes


def blank_walks(problem: Problem) -> Walks:
    """To be filled in by `book_everybody`."""
    nodes, customers = problem.rank.shape
    return Walks(
        np.zeros(nodes, np.bool_),
        np.zeros(customers, np.uint16),
        np.zeros(customers, np.uint16),
        np.zeros(customers, np.bool_),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros((nodes, nodes), np.int64),
        np.zeros(1, np.int64),
    )


@inline_kernel
def _find_nearest(problem: Problem, walks: Walks, customer: int) -> None:
    choices, reach = problem.choices[customer], np.int64(problem.reach[customer])
    first = 0
    while first < reach and not walks.is_open[choices[first]]:
        first += 1
    second = first + 1 if first < reach else first
    while second < reach and not walks.is_open[choices[second]]:
        second += 1
    walks.first[customer], walks.second[customer] = first, second


@inline_kernel
def _book(problem: Problem, walks: Walks, customer: int, sign: int) -> None:
    """Add a customer's share to the sums, or with a sign of -1 take it out."""
    choices, costs = problem.choices[customer], problem.walk[customer]
    first, second = np.int64(walks.first[customer]), np.int64(walks.second[customer])
    nearest, fallback = costs[first], costs[second]
    rescue = walks.rescue[choices[first]]
    walks.cost[0] += sign * nearest
    walks.loss[choices[first]] += sign * (fallback - nearest)
    for rank in range(first):
        walks.gain[choices[rank]] += sign * (nearest - costs[rank])
        rescue[choices[rank]] += sign * (fallback - nearest)
    for rank in range(first + 1, second):
        rescue[choices[rank]] += sign * (fallback - costs[rank])


@lean_kernel
def book_everybody(problem: Problem, walks: Walks) -> None:
    for customer in range(len(walks.first)):
        _find_nearest(problem, walks, customer)
        _book(problem, walks, customer, 1)


@inline_kernel
def flip(problem: Problem, walks: Walks, spot: int) -> None:
    """Open a closed spot or close an open one. The sums are out of date until `rebook`."""
    walks.is_open[spot] = not walks.is_open[spot]
    ranks = problem.rank[spot]
    for customer in range(len(ranks)):
        walks.stale[customer] |= ranks[customer] <= walks.second[customer]


@lean_kernel
def rebook(problem: Problem, walks: Walks, agenda: Agenda) -> None:
    """Bring the sums up to date, and wake the spots whose customers have changed."""
    for customer in range(len(walks.stale)):
        if not walks.stale[customer]:
            continue
        walks.stale[customer] = False
        _book(problem, walks, customer, -1)
        before = np.int64(walks.first[customer])
        _find_nearest(problem, walks, customer)
        _book(problem, walks, customer, 1)
        now = np.int64(walks.first[customer])
        if now < before:
            wake(agenda, problem.choices[customer, before])
        elif now > before:
            for rank in range(now + 1):
                wake(agenda, problem.choices[customer, rank])
