"""Stops that are made only to get somewhere.

Where a way is missing, or the triangle inequality fails, the cheapest link between two stops leads
over other spots. No single opening finds a chain of them, so Dijkstra's algorithm does.
"""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import Problem
from solvers.parking.state import State, open_spot

_SETTLED = -1


@inline_kernel
def _last_link(problem: Problem, state: State, tail: int, head: int) -> int:
    """The node before `head` on the cheapest path over closed spots; `spare` has the rest."""
    distance, before = state.distance, state.tour.spare
    for node in range(len(distance)):
        usable = node > 0 and not state.walks.is_open[node] and not state.held[node]
        distance[node] = np.iinfo(np.int64).max if usable else _SETTLED
    shortest, last = problem.drive[tail, head], tail
    here, so_far = tail, 0
    while so_far < shortest:
        if so_far + problem.drive[here, head] < shortest:
            shortest, last = so_far + problem.drive[here, head], here
        nearest, least = here, shortest
        for node in range(len(distance)):
            further = so_far + problem.drive[here, node] + problem.stop[node]
            if further < distance[node]:
                distance[node], before[node] = further, here
            if _SETTLED < distance[node] < least:
                nearest, least = node, distance[node]
        here, so_far, distance[nearest] = nearest, least, _SETTLED
    return last


@lean_kernel
def take_byway(problem: Problem, state: State, edge: int) -> None:
    """Replace an edge by the cheapest path over closed spots."""
    tail = state.tour.nodes[edge]
    spot = _last_link(problem, state, tail, state.tour.nodes[edge + 1])
    while spot != tail:
        open_spot(problem, state, spot, edge)
        spot = state.tour.spare[spot]
