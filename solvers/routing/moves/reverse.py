"""Reverse (N3): a stretch of one route is driven the other way."""

from solvers.compiling import inline_kernel
from solvers.routing.moves.move import Move
from solvers.routing.segments import Chain

REVERSALS = 2


@inline_kernel
def reverse(v: int, i: int, j: int, variant: int) -> Move:
    """Positions i and j become adjacent, by turning from the first or from the one behind it."""
    first, count = min(i, j) + variant, abs(i - j)
    return Move(Chain(v, first, count, True), Chain(v, first + count, 0, False))
