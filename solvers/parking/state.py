"""A solution under search: the tour and the walks, kept in step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.agenda import Agenda, clear, full_agenda, wake
from solvers.parking.problem import DEPOT, Nodes, Problem, Wholes
from solvers.parking.tour import ALONG, CLOSED, Tour, empty_tour, insert, is_late, refresh, remove
from solvers.parking.walks import Walks, blank_walks, book_everybody, flip, rebook
from solvers.rng import RandomState, random_state

_WOKEN_NEIGHBOURS = 6


class State(NamedTuple):
    tour: Tour
    walks: Walks
    agenda: Agenda
    held: NDArray[np.bool_]
    """Spots that a shake has flipped, and that the descent may not flip back yet."""
    distance: Wholes
    """Room for a search of byways."""
    random: RandomState


def state_of(problem: Problem, stops: Nodes, seed: int) -> State:
    """The state of a tour through `stops`, with every node on the agenda."""
    nodes = len(problem.stop)
    tour, walks, agenda = empty_tour(nodes), blank_walks(problem), full_agenda(nodes)
    tour.nodes[1 : len(stops) + 1] = stops
    tour.edges[0] = len(stops) + 1
    refresh(problem, tour, 0)
    walks.is_open[stops] = True
    book_everybody(problem, walks)
    held, distance = np.zeros(nodes, np.bool_), np.zeros(nodes, np.int64)
    return State(tour, walks, agenda, held, distance, random_state(seed))


@lean_kernel
def total_cost(problem: Problem, state: State) -> int:
    tour = state.tour
    cost = tour.costs[ALONG, tour.edges[0]] + state.walks.cost[0]
    for place in range(1, tour.edges[0]):
        cost += problem.stop[tour.nodes[place]]
    return int(cost + problem.forbidden * is_late(problem, tour, 0))


@inline_kernel
def wake_around(problem: Problem, state: State, node: int) -> None:
    """Wake a node whose edges have changed, and the closed spots that might now fit next to it."""
    wake(state.agenda, node)
    state.agenda.relinked[node] = True
    for other in problem.near[node, :_WOKEN_NEIGHBOURS]:
        if not state.walks.is_open[other]:
            wake(state.agenda, other)


@lean_kernel
def open_spot(problem: Problem, state: State, spot: int, edge: int) -> None:
    """Like `close_spot`, this leaves the walks to be rebooked."""
    insert(problem, state.tour, spot, edge)
    flip(problem, state.walks, spot)
    for place in range(edge, edge + 3):
        wake_around(problem, state, state.tour.nodes[place])


@lean_kernel
def close_spot(problem: Problem, state: State, spot: int) -> None:
    gap = state.tour.place[spot]
    for place in range(gap - 1, gap + 2):
        wake_around(problem, state, state.tour.nodes[place])
    remove(problem, state.tour, spot)
    flip(problem, state.walks, spot)


@lean_kernel
def save(tour: Tour, copy: Nodes) -> None:
    """Write the stops into `copy`, ended by the depot."""
    for place in range(tour.edges[0]):
        copy[place] = tour.nodes[place + 1]


@lean_kernel
def restore(problem: Problem, state: State, copy: Nodes) -> None:
    """Go back to a saved tour, flipping only the spots that differ."""
    tour, walks = state.tour, state.walks
    for place in range(1, tour.edges[0]):
        tour.place[tour.nodes[place]] = CLOSED
    stops = 0
    while copy[stops]:
        tour.nodes[stops + 1] = copy[stops]
        stops += 1
    tour.edges[0] = stops + 1
    refresh(problem, tour, tour.place[DEPOT])
    for spot in range(1, len(tour.place)):
        if walks.is_open[spot] == (tour.place[spot] == CLOSED):
            flip(problem, walks, spot)
    rebook(problem, walks, state.agenda)
    clear(state.agenda)
