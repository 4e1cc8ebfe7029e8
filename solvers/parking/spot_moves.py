"""Open, close and exchange. Each `try_` makes the best such move if it pays, and returns the
change in cost: below zero, or zero for no move. The caller rebooks the walks after a move.
"""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import DEPOT, Problem, Wholes
from solvers.parking.state import State, close_spot, open_spot
from solvers.parking.tour import CLOSED, Tour, detour, insertion, lateness_change, removal

_NEARBY = 8


@inline_kernel
def _list_nearby(problem: Problem, tour: Tour, spot: int) -> int:
    """Write the places of the nearest nodes of the tour into `tour.spare`. Returns how many."""
    count, wanted = 0, min(_NEARBY, tour.edges[0])
    for node in problem.near[spot]:
        if tour.place[node] != CLOSED:
            tour.spare[count] = tour.place[node]
            count += 1
            if count == wanted:
                break
    return count


@inline_kernel
def _cheapest_nearby(problem: Problem, tour: Tour, spot: int, nearby: int) -> int:
    best, least = 0, np.iinfo(np.int64).max
    for place in tour.spare[:nearby]:
        for edge in (place, (place or tour.edges[0]) - 1):
            change = insertion(problem.drive, tour, spot, edge)
            if problem.timed:
                change += lateness_change(problem, tour, insertion(problem.ticks, tour, spot, edge))
            if change < least:
                best, least = edge, change
    return best


@lean_kernel
def cheapest_edge(problem: Problem, tour: Tour, spot: int) -> int:
    """Where a closed spot fits best."""
    return _cheapest_nearby(problem, tour, spot, _list_nearby(problem, tour, spot))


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
def _tour_change(matrix: Wholes, tour: Tour, spot: int, edge: int, place: int) -> int:
    if place == 0:
        return insertion(matrix, tour, spot, edge)
    if edge in (place - 1, place):
        added = detour(matrix, tour.nodes[place - 1], spot, tour.nodes[place + 1])
    else:
        added = insertion(matrix, tour, spot, edge)
    return added + removal(matrix, tour, place)


@inline_kernel
def _opening_change(problem: Problem, state: State, spot: int, edge: int, place: int) -> int:
    """The change when `spot` opens on `edge` and the stop at `place` closes, unless that is 0."""
    tour, walks, leaver = state.tour, state.walks, state.tour.nodes[place]
    change = problem.stop[spot] - walks.gain[spot]
    change += _tour_change(problem.drive, tour, spot, edge, place)
    if place:
        change += walks.loss[leaver] - walks.rescue[leaver, spot] - problem.stop[leaver]
    if problem.timed:
        ticks = _tour_change(problem.ticks, tour, spot, edge, place)
        change += lateness_change(problem, tour, ticks)
    return int(change)


@lean_kernel
def try_opening(problem: Problem, state: State, spot: int) -> int:
    """Open a spot, in addition to the others or in exchange for one nearby."""
    tour = state.tour
    nearby = _list_nearby(problem, tour, spot)
    cheapest = _cheapest_nearby(problem, tour, spot, nearby)
    best, best_edge, best_place = _opening_change(problem, state, spot, cheapest, 0), cheapest, 0
    for place in tour.spare[:nearby]:
        if not state.held[tour.nodes[place]]:
            for edge in (cheapest, place):
                change = _opening_change(problem, state, spot, edge, place)
                if change < best:
                    best, best_edge, best_place = change, edge, place
    if best >= 0:
        return 0
    # Rebooking is dear, so the move is made with whichever closed spot does it best.
    for rival in range(1, len(state.held)):
        if not (state.walks.is_open[rival] or state.held[rival]):
            change = _opening_change(problem, state, rival, best_edge, best_place)
            if change < best:
                best, spot = change, rival
    leaver = tour.nodes[best_place]
    open_spot(problem, state, spot, best_edge)
    if leaver != DEPOT:
        close_spot(problem, state, leaver)
    return best
