"""Mixed descent (Zhang et al. 2017) over the moves that bring a stop next to a near one.

Steepest descent looks at all N moves before it makes the best, and first descent makes the first
that gains. Mixed descent looks at N^(3/4), then makes the best so far, or else the next that gains.
"""

from solvers.compiling import inline_kernel, lean_kernel
from solvers.routing.journal import commit, tally_routes, undo
from solvers.routing.model import Model, as_int
from solvers.routing.moves.exchange import EXCHANGES, exchange
from solvers.routing.moves.move import Move, apply, exists, gain, valid_gain
from solvers.routing.moves.relocate import RELOCATIONS, relocate
from solvers.routing.moves.reverse import REVERSALS, reverse
from solvers.routing.moves.tails import CROSSINGS, cross
from solvers.routing.plan import Plan
from solvers.routing.segments import Chain, Summaries, summarise

OPERATORS = RELOCATIONS + EXCHANGES + CROSSINGS
_NEIGHBOURS = 8
_PATIENCE = 0.75
_LEAST_GAIN = 1e-7


@inline_kernel
def move_between(plan: Plan, v: int, i: int, w: int, j: int, operator: int) -> Move:
    if operator < RELOCATIONS:
        return relocate(v, i, w, j, operator)
    if operator < RELOCATIONS + EXCHANGES:
        return exchange(v, i, w, j, operator - RELOCATIONS)
    if v == w:
        return reverse(v, i, j, operator % REVERSALS)
    return cross(plan, v, i, w, j, operator % CROSSINGS)


@lean_kernel
def descend(model: Model, plan: Plan, summaries: Summaries, most: int) -> int:
    """Descend to a local optimum, or until about `most` moves were weighed. Says how many were.

    Rewriting a route counts as so many moves as it has nodes.
    """
    stops, neighbours = model.rules.stops, min(_NEIGHBOURS + 1, model.near.shape[1])
    for v in range(model.rules.vehicles):
        summarise(model, plan, summaries, v)
    patience = (stops * neighbours * OPERATORS) ** _PATIENCE
    nowhere = Chain(0, 0, 0, False)
    best, best_gain = Move(nowhere, nowhere), _LEAST_GAIN
    weighed = last_move = quiet = u = 0
    while quiet < stops and weighed < most:
        u, quiet = (u + 1) % stops, quiet + 1
        v = as_int(plan.vehicle_of[u])
        for rank in range(1, neighbours if v >= 0 else 0):
            near = model.near[u, rank]
            w = as_int(plan.vehicle_of[near])
            if w < 0:
                continue
            i, j = as_int(summaries.position[u]), as_int(summaries.position[near])
            weighed += OPERATORS
            for operator in range(OPERATORS):
                move = move_between(plan, v, i, w, j, operator)
                if (
                    exists(model, plan, move)
                    and gain(model, plan, summaries.sums, move) > best_gain
                ):
                    apply(model, plan, move)
                    saved = valid_gain(model, plan)
                    undo(model, plan)
                    weighed += plan.routes[v].size + plan.routes[w].size
                    if saved > best_gain:
                        best, best_gain = move, saved
        if best_gain > _LEAST_GAIN and (weighed - last_move > patience or quiet == stops):
            apply(model, plan, best)
            for at in range(plan.state.touched):
                summarise(model, plan, summaries, as_int(plan.touched[at]))
                weighed += 4 * plan.routes[plan.touched[at]].size
            commit(plan)
            best_gain, last_move, quiet = _LEAST_GAIN, weighed, 0
    tally_routes(model, plan)
    return weighed + stops
