"""Insertion, within a route (N4) or into another (N5), of a chain of up to three stops."""

from solvers.compiling import inline_kernel
from solvers.routing.moves.move import Move, trade
from solvers.routing.segments import Chain

RELOCATIONS = 6


@inline_kernel
def relocate(v: int, i: int, w: int, j: int, variant: int) -> Move:
    """The chain from position i of route v goes behind position j of route w, or turned, before."""
    turned = variant % 2 == 1
    return trade(Chain(v, i, 1 + variant // 2, turned), Chain(w, j if turned else j + 1, 0, False))
