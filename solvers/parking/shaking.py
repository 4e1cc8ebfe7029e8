"""Random changes of strength k, from which the descent starts anew."""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.byways import take_byway
from solvers.parking.problem import DEPOT, Problem
from solvers.parking.spot_moves import cheapest_edge, closing_change
from solvers.parking.state import State, close_spot, open_spot
from solvers.parking.tour import is_late, removal
from solvers.parking.tour_moves import SWAP, rejoin
from solvers.parking.walks import rebook
from solvers.rng import RandomState, below, uniform

_LONGEST_STRETCH = 30
_FAVOURITES = 3
_MOST_BYWAYS = 2


@inline_kernel
def _wanted_spot(problem: Problem, random: RandomState) -> int:
    """Often a favourite of some customer, since many spots are of use to nobody."""
    if len(problem.reach) and uniform(random) < 0.5:
        customer = below(random, len(problem.reach))
        rank = below(random, min(_FAVOURITES, problem.reach[customer]))
        return int(problem.choices[customer, rank])
    return 1 + below(random, len(problem.stop) - 1)


@inline_kernel
def _hold_anywhere(problem: Problem, state: State, k: int) -> None:
    for _flip in range(k):
        state.held[_wanted_spot(problem, state.random)] = True


@inline_kernel
def _hold_neighbours(problem: Problem, state: State, k: int) -> None:
    """Spots that lie together share a detour, so they may pay together though none does alone."""
    centre = _wanted_spot(problem, state.random)
    state.held[centre] = True
    for _flip in range(k - 1):
        rank = below(state.random, min(4 * k, problem.near.shape[1]))
        state.held[problem.near[centre, rank]] = True


@inline_kernel
def _hold_stretch(state: State, k: int) -> None:
    tour = state.tour
    k = min(k, tour.edges[0] - 1)
    first = 1 + below(state.random, tour.edges[0] - k)
    for place in range(first, first + k):
        state.held[tour.nodes[place]] = True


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


@inline_kernel
def _reroute(problem: Problem, state: State) -> None:
    """Link two stops anew, without those between them that nobody needs."""
    tour, loss = state.tour, state.walks.loss
    edge = below(state.random, tour.edges[0])
    while edge > 0 and loss[tour.nodes[edge]] == 0:
        edge -= 1
    while edge + 1 < tour.edges[0] and loss[tour.nodes[edge + 1]] == 0:
        close_spot(problem, state, tour.nodes[edge + 1])
    take_byway(problem, state, edge)


@inline_kernel
def _mend_missing_ways(problem: Problem, state: State) -> None:
    tour, tried = state.tour, 0
    for edge in range(tour.edges[0] - 1, -1, -1):
        cost = problem.drive[tour.nodes[edge], tour.nodes[edge + 1]]
        if cost >= problem.forbidden and tried < _MOST_BYWAYS:
            take_byway(problem, state, edge)
            tried += 1


@lean_kernel
def fit_into_shift(problem: Problem, state: State) -> None:
    """Close the stops that are worth least for their time, held ones last, until in time."""
    tour = state.tour
    while is_late(problem, tour, 0) and tour.edges[0] > 1:
        leaver, least = tour.nodes[1], np.inf
        for place in range(1, tour.edges[0]):
            spot = tour.nodes[place]
            saved = max(1, -removal(problem.ticks, tour, place))
            worth = closing_change(problem, state, spot) / saved
            if worth < least and not state.held[spot]:
                leaver, least = spot, worth
        close_spot(problem, state, leaver)
        rebook(problem, state.walks, state.agenda)


@lean_kernel
def shake(problem: Problem, state: State, k: int) -> None:
    """Reroute or reorder the tour, or flip up to k spots and hold them so."""
    dice = uniform(state.random)
    if dice < 0.15:
        _hold_anywhere(problem, state, k)
    elif dice < 0.45:
        _hold_neighbours(problem, state, k)
    elif dice < 0.7:
        _hold_stretch(state, k)
    elif dice < 0.8:
        _reroute(problem, state)
    else:
        _swap_stretches(problem, state)
    state.held[DEPOT] = False
    for spot in range(1, len(state.held)):
        if state.held[spot] and state.walks.is_open[spot]:
            close_spot(problem, state, spot)
        elif state.held[spot]:
            open_spot(problem, state, spot, cheapest_edge(problem, state.tour, spot))
    _mend_missing_ways(problem, state)
    rebook(problem, state.walks, state.agenda)
