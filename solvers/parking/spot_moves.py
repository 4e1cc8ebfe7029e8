"""Open, close and exchange. Each `try_` makes the best such move if it pays, and returns the
change in cost: below zero, or zero for no move. The caller rebooks the walks after a move.
"""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import DEPOT, Problem, Wholes
from solvers.parking.state import State, close_spot, open_spot
from solvers.parking.tour import Tour, detour, insertion, lateness_change, removal


@lean_kernel
def cheapest_edge(problem: Problem, tour: Tour, spot: int) -> tuple[int, int]:
    """Where a closed spot fits best, and what the detour costs."""
    best, least = 0, np.iinfo(np.int64).max
    for edge in range(tour.edges[0]):
        change = insertion(problem.drive, tour, spot, edge)
        if problem.timed:
            change += lateness_change(problem, tour, insertion(problem.ticks, tour, spot, edge))
        if change < least:
            best, least = edge, change
    return best, least


@inline_kernel
def closing_change(problem: Problem, state: State, spot: int) -> int:
    """Without the price of lateness."""
    saved = removal(problem.drive, state.tour, state.tour.place[spot]) - problem.stop[spot]
    return int(state.walks.loss[spot] + saved)


@lean_kernel
def try_closing(problem: Problem, state: State, spot: int) -> int:
    tour = state.tour
    change = closing_change(problem, state, spot)
    if problem.timed:
        change += lateness_change(problem, tour, removal(problem.ticks, tour, tour.place[spot]))
    if change >= 0:
        return 0
    close_spot(problem, state, spot)
    return change


@inline_kernel
def _exchange(matrix: Wholes, tour: Tour, place: int, spot: int, edge: int) -> int:
    """The change when the stop at `place` goes and `spot` comes: on `edge`, or in its stead."""
    if edge in (place - 1, place):
        added = detour(matrix, tour.nodes[place - 1], spot, tour.nodes[place + 1])
    else:
        added = insertion(matrix, tour, spot, edge)
    return added + removal(matrix, tour, place)


@lean_kernel
def try_opening(problem: Problem, state: State, spot: int) -> int:
    """Open a spot, in addition to the others or in exchange for any one of them."""
    tour, walks = state.tour, state.walks
    cheapest, added = cheapest_edge(problem, tour, spot)
    opening = problem.stop[spot] - walks.gain[spot]
    best, best_edge, leaver = opening + added, cheapest, np.int64(DEPOT)
    for place in range(1, tour.edges[0]):
        other = tour.nodes[place]
        if state.held[other]:
            continue
        off_road = opening + walks.loss[other] - walks.rescue[other, spot] - problem.stop[other]
        for edge in (cheapest, place):
            change = off_road + _exchange(problem.drive, tour, place, spot, edge)
            if problem.timed:
                ticks = _exchange(problem.ticks, tour, place, spot, edge)
                change += lateness_change(problem, tour, ticks)
            if change < best:
                best, best_edge, leaver = change, edge, other
    if best >= 0:
        return 0
    open_spot(problem, state, spot, best_edge)
    if leaver:
        close_spot(problem, state, leaver)
    return int(best)
