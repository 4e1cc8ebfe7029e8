"""Or-opt and 3-opt, priced exactly on asymmetric matrices.

Three cut edges part the tour into A, B, C and D. A move joins them again with B and C swapped,
reversed or both. A reversed stretch is driven the other way, which the running sums price.
Each `find_` returns the first move that pays, or one with a change of zero.
"""

from solvers.compiling import inline_kernel, lean_kernel
from solvers.parking.problem import Problem, Wholes
from solvers.parking.state import State, wake_around
from solvers.parking.tour import AGAINST, ALONG, CLOSED, Tour, lateness_change, refresh

Cuts = tuple[int, int, int]
Move = tuple[int, Cuts, int]
"""The change in cost, the cuts, and the way to rejoin."""

_NO_MOVE = (0, (0, 0, 0), 0)
REVERSE_B, REVERSE_C, SWAP = 1, 2, 4
_THREE_OPT = (SWAP, SWAP | REVERSE_B, SWAP | REVERSE_C, REVERSE_B | REVERSE_C)
_BREADTH = 5
_LONGEST_CHAIN = 3
_CHAIN_NEIGHBOURS = 3


@inline_kernel
def _stretch(sums: Wholes, tour: Tour, first: int, last: int, turned: int) -> tuple[int, int, int]:
    """The node by which a stretch is entered, that by which it is left, and the change within."""
    if not turned:
        return tour.nodes[first], tour.nodes[last], 0
    against = sums[AGAINST, last] - sums[AGAINST, first]
    return tour.nodes[last], tour.nodes[first], against - sums[ALONG, last] + sums[ALONG, first]


@inline_kernel
def rejoin_change(matrix: Wholes, sums: Wholes, tour: Tour, cuts: Cuts, way: int) -> int:
    """The cuts ascend. If the last two are equal there is no C, which makes the move 2-opt."""
    i, j, k = cuts
    enter, leave, change = _stretch(sums, tour, i + 1, j, way & REVERSE_B)
    change -= sums[ALONG, i + 1] - sums[ALONG, i] + sums[ALONG, j + 1] - sums[ALONG, j]
    if j < k:
        enter_c, leave_c, within = _stretch(sums, tour, j + 1, k, way & REVERSE_C)
        change += within - (sums[ALONG, k + 1] - sums[ALONG, k])
        if way & SWAP:
            change, enter = change + matrix[leave_c, enter], enter_c
        else:
            change, leave = change + matrix[leave, enter_c], leave_c
    return int(change + matrix[tour.nodes[i], enter] + matrix[leave, tour.nodes[k + 1]])


@inline_kernel
def _lay(tour: Tour, at: int, first: int, last: int, turned: int) -> None:
    for step in range(last - first + 1):
        tour.nodes[at + step] = tour.spare[last - step if turned else first + step]


@lean_kernel
def rejoin(problem: Problem, state: State, cuts: Cuts, way: int) -> None:
    tour = state.tour
    i, j, k = cuts
    for edge in cuts:
        wake_around(problem, state, tour.nodes[edge])
        wake_around(problem, state, tour.nodes[edge + 1])
    for place in range(i + 1, k + 1):
        tour.spare[place] = tour.nodes[place]
    _lay(tour, i + 1 + (k - j if way & SWAP else 0), i + 1, j, way & REVERSE_B)
    _lay(tour, i + 1 if way & SWAP else j + 1, j + 1, k, way & REVERSE_C)
    refresh(problem, tour, i)


@inline_kernel
def _best_rejoin(problem: Problem, tour: Tour, one: int, two: int, three: int) -> Move:
    """The best way to rejoin the tour after cutting these edges, of which two may be the same."""
    i, k = min(one, two, three), max(one, two, three)
    j = one + two + three - i - k
    cuts = (i, k, k) if i == j else (i, j, k)
    best, best_way = 0, 0
    if i < k:
        for way in _THREE_OPT:
            change = rejoin_change(problem.drive, tour.costs, tour, cuts, way)
            if change < best and problem.timed:
                ticks = rejoin_change(problem.ticks, tour.ticks, tour, cuts, way)
                change += lateness_change(problem, tour, ticks)
            if change < best:
                best, best_way = change, way
    return best, cuts, best_way


@inline_kernel
def _edge_at(tour: Tour, node: int, side: int) -> tuple[int, int, int]:
    """The edge that enters a node (side 0) or leaves it (1), its other end, and its cost."""
    edge = tour.place[node] - 1 + side
    if edge < 0:
        edge = tour.edges[0] - 1
    cost = tour.costs[ALONG, edge + 1] - tour.costs[ALONG, edge]
    return edge, tour.nodes[edge + side], cost


@inline_kernel
def _closeness(problem: Problem, one: int, other: int) -> int:
    return int(min(problem.drive[one, other], problem.drive[other, one]))


@inline_kernel
def _third_cut(
    problem: Problem, tour: Tour, cuts: tuple[int, int], ends: tuple[int, int], credit: int
) -> Move:
    """Link the second of two loose ends to a neighbour and cut there, if the first can close up."""
    (one, two), (first_end, loose) = cuts, ends
    tried = 0
    for node in problem.near[loose]:
        if tour.place[node] == CLOSED:
            continue
        left = credit - _closeness(problem, loose, node)
        if tried == _BREADTH or left <= 0:
            break
        tried += 1
        for side in range(2):
            three, last_end, saved = _edge_at(tour, node, side)
            if _closeness(problem, last_end, first_end) < left + saved:
                move = _best_rejoin(problem, tour, one, two, three)
                if move[0]:
                    return move
    return _best_rejoin(problem, tour, one, two, two)


@lean_kernel
def find_three_opt(problem: Problem, tour: Tour, node: int) -> Move:
    """Replace an edge at `node` by a shorter one, and close the tour with one or two more."""
    for side in range(2):
        one, end, cut_cost = _edge_at(tour, node, side)
        tried = 0
        for other in problem.near[node]:
            if tour.place[other] == CLOSED:
                continue
            credit = cut_cost - _closeness(problem, node, other)
            if tried == _BREADTH or credit <= 0:
                break
            tried += 1
            for other_side in range(2):
                two, loose, saved = _edge_at(tour, other, other_side)
                move = _third_cut(problem, tour, (one, two), (end, loose), credit + saved)
                if move[0]:
                    return move
    return _NO_MOVE


@lean_kernel
def find_or_opt(problem: Problem, tour: Tour, spot: int) -> Move:
    """Move a chain of up to three stops that starts at `spot` next to one of its neighbours."""
    before = tour.place[spot] - 1
    tried = 0
    for other in problem.near[spot]:
        if tour.place[other] == CLOSED:
            continue
        for after in range(before + 1, min(before + 1 + _LONGEST_CHAIN, tour.edges[0])):
            for side in range(2):
                move = _best_rejoin(problem, tour, before, after, _edge_at(tour, other, side)[0])
                if move[0]:
                    return move
        tried += 1
        if tried == _CHAIN_NEIGHBOURS:
            break
    return _NO_MOVE
