"""The van's tour, with running sums that price the reversal of any stretch in constant time.

Edge e leads from `nodes[e]` to `nodes[e + 1]`. The depot stands at both ends.
"""

from typing import NamedTuple

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import DEPOT, Nodes, Problem, Wholes

CLOSED = -1
ALONG, AGAINST = 0, 1


class Tour(NamedTuple):
    nodes: Nodes
    edges: Wholes
    """One more than the number of stops."""
    place: Nodes
    """Each node's index in `nodes`, or CLOSED."""
    costs: Wholes
    """The cost of the edges up to each place: driven ALONG the tour, and AGAINST it."""
    ticks: Wholes
    spare: Nodes


def empty_tour(nodes: int) -> Tour:
    return Tour(
        np.zeros(nodes + 1, np.int64),
        np.ones(1, np.int64),
        np.append(0, np.full(nodes - 1, CLOSED, np.int64)),
        np.zeros((2, nodes + 1), np.int64),
        np.zeros((2, nodes + 1), np.int64),
        np.zeros(nodes + 1, np.int64),
    )


@inline_kernel
def _add_up(matrix: Wholes, sums: Wholes, tour: Tour, first_edge: int) -> None:
    for edge in range(first_edge, tour.edges[0]):
        tail, head = tour.nodes[edge], tour.nodes[edge + 1]
        sums[ALONG, edge + 1] = sums[ALONG, edge] + matrix[tail, head]
        sums[AGAINST, edge + 1] = sums[AGAINST, edge] + matrix[head, tail]


@lean_kernel
def refresh(problem: Problem, tour: Tour, first_edge: int) -> None:
    """Bring places and sums up to date, from the first edge that has changed."""
    tour.nodes[tour.edges[0]] = DEPOT
    for place in range(first_edge, tour.edges[0]):
        tour.place[tour.nodes[place]] = place
    _add_up(problem.drive, tour.costs, tour, first_edge)
    if problem.timed:
        _add_up(problem.ticks, tour.ticks, tour, first_edge)


@inline_kernel
def is_late(problem: Problem, tour: Tour, more_ticks: int) -> bool:
    return bool(tour.ticks[ALONG, tour.edges[0]] + more_ticks > problem.shift_ticks)


@inline_kernel
def lateness_change(problem: Problem, tour: Tour, more_ticks: int) -> int:
    late, was_late = is_late(problem, tour, more_ticks), is_late(problem, tour, 0)
    return problem.forbidden * (int(late) - int(was_late))


@inline_kernel
def detour(matrix: Wholes, tail: int, via: int, head: int) -> int:
    return int(matrix[tail, via] + matrix[via, head] - matrix[tail, head])


@inline_kernel
def insertion(matrix: Wholes, tour: Tour, spot: int, edge: int) -> int:
    return detour(matrix, tour.nodes[edge], spot, tour.nodes[edge + 1])


@inline_kernel
def removal(matrix: Wholes, tour: Tour, place: int) -> int:
    return -detour(matrix, tour.nodes[place - 1], tour.nodes[place], tour.nodes[place + 1])


@inline_kernel
def insert(problem: Problem, tour: Tour, spot: int, edge: int) -> None:
    for place in range(tour.edges[0], edge + 1, -1):
        tour.nodes[place] = tour.nodes[place - 1]
    tour.nodes[edge + 1] = spot
    tour.edges[0] += 1
    refresh(problem, tour, edge)


@inline_kernel
def remove(problem: Problem, tour: Tour, spot: int) -> None:
    gap = tour.place[spot]
    tour.place[spot] = CLOSED
    tour.edges[0] -= 1
    for place in range(gap, tour.edges[0]):
        tour.nodes[place] = tour.nodes[place + 1]
    refresh(problem, tour, gap - 1)
