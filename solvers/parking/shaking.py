"""Random changes of strength k, from which the descent starts anew."""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import DEPOT, Problem
from solvers.parking.spot_moves import cheapest_edge, closing_change
from solvers.parking.state import State, close_spot, open_spot
from solvers.parking.tour import is_late, removal
from solvers.parking.tour_moves import SWAP, rejoin
from solvers.rng import below, uniform

_LONGEST_STRETCH = 30
_FAVOURITES = 3


@lean_kernel
def _flip_and_hold(problem: Problem, state: State, spot: int) -> None:
    if spot == DEPOT or state.held[spot]:
        return
    state.held[spot] = True
    if state.walks.is_open[spot]:
        close_spot(problem, state, spot)
    else:
        open_spot(problem, state, spot, cheapest_edge(problem, state.tour, spot)[0])


@inline_kernel
def _wanted_spot(problem: Problem, state: State) -> int:
    """Mostly a favourite of some customer, since many spots are of use to nobody."""
    random = state.random
    if len(problem.reach) and uniform(random) < 0.5:
        customer = below(random, len(problem.reach))
        rank = below(random, min(_FAVOURITES, problem.reach[customer]))
        return np.int64(problem.choices[customer, rank])
    return 1 + below(random, len(problem.stop) - 1)


@inline_kernel
def _flip_anywhere(problem: Problem, state: State, k: int) -> None:
    for _flip in range(k):
        _flip_and_hold(problem, state, _wanted_spot(problem, state))


@inline_kernel
def _flip_neighbours(problem: Problem, state: State, k: int) -> None:
    """Spots that lie together share a detour, so they may pay together though none does alone."""
    centre = _wanted_spot(problem, state)
    _flip_and_hold(problem, state, centre)
    for _flip in range(k - 1):
        rank = below(state.random, min(4 * k, problem.near.shape[1]))
        _flip_and_hold(problem, state, np.int64(problem.near[centre, rank]))


@inline_kernel
def _close_stretch(problem: Problem, state: State, k: int) -> None:
    tour = state.tour
    k = min(k, tour.edges[0] - 1)
    first = 1 + below(state.random, tour.edges[0] - k)
    for place in range(first + k - 1, first - 1, -1):
        _flip_and_hold(problem, state, np.int64(tour.nodes[place]))


@inline_kernel
def _swap_stretches(problem: Problem, state: State) -> None:
    """Cut the tour at three edges and swap the stretches between them, each either way round."""
    random, edges = state.random, state.tour.edges[0]
    if edges < 3:
        return
    i = below(random, edges - 2)
    j = i + 1 + below(random, min(_LONGEST_STRETCH, edges - 2 - i))
    k = j + 1 + below(random, min(_LONGEST_STRETCH, edges - 1 - j))
    rejoin(problem, state, (i, j, k), SWAP + below(random, SWAP))


@lean_kernel
def fit_into_shift(problem: Problem, state: State) -> None:
    """Close the stops that are worth least for their time, held ones last, until in time."""
    tour = state.tour
    while is_late(problem, tour, 0) and tour.edges[0] > 1:
        leaver, least = np.int64(tour.nodes[1]), np.inf
        for place in range(1, tour.edges[0]):
            spot = tour.nodes[place]
            saved = max(1, -removal(problem.ticks, tour, place))
            worth = closing_change(problem, state, spot) / saved
            if worth < least and not state.held[spot]:
                leaver, least = spot, worth
        close_spot(problem, state, leaver)


@lean_kernel
def shake(problem: Problem, state: State, k: int) -> None:
    dice = uniform(state.random)
    if dice < 0.15:
        _flip_anywhere(problem, state, k)
    elif dice < 0.5:
        _flip_neighbours(problem, state, k)
    elif dice < 0.8:
        _close_stretch(problem, state, k)
    else:
        _swap_stretches(problem, state)
    fit_into_shift(problem, state)
