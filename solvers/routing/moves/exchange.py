"""Exchange, within a route (N1) or between two (N2): a chain trades places with another."""

from solvers.compiling import inline_kernel
from solvers.routing.moves.move import Move, trade
from solvers.routing.segments import Chain

EXCHANGES = 6
_LENGTHS = ((1, 1), (2, 1), (1, 2), (2, 2), (3, 2), (3, 3))


@inline_kernel
def exchange(v: int, i: int, w: int, j: int, variant: int) -> Move:
    """The chain from position i of route v replaces the chain behind position j of route w."""
    length, other_length = _LENGTHS[variant]
    return trade(Chain(v, i, length, False), Chain(w, j + 1, other_length, False))
