"""2-opt between routes (N6): both are cut, and the pieces are joined crosswise."""

from solvers.compiling import inline_kernel
from solvers.routing.moves.move import Move
from solvers.routing.plan import Plan
from solvers.routing.segments import Chain

CROSSINGS = 4


@inline_kernel
def cross(plan: Plan, v: int, i: int, w: int, j: int, variant: int) -> Move:
    """Position i of route v and position j of route w become adjacent. Vehicles keep their ends."""
    end, other_end = plan.routes[v].size - 1, plan.routes[w].size - 1
    if variant == 0:  # The tails trade places.
        return Move(Chain(v, i + 1, end - i - 1, False), Chain(w, j, other_end - j, False))
    if variant == 1:  # The heads do.
        return Move(Chain(v, 1, i - 1, False), Chain(w, 1, j, False))
    if variant == 2:  # v takes both heads, and w both tails.
        return Move(Chain(v, i + 1, end - i - 1, True), Chain(w, 1, j, True))
    return Move(Chain(v, 1, i - 1, True), Chain(w, j, other_end - j, True))
