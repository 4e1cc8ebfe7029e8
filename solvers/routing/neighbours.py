"""Which stops lie near each other, from a matrix alone."""

import numpy as np
from numpy.typing import NDArray

_BLOCK = 256
"""Rows handled at once, which keeps the temporary arrays small."""


def chain_order(matrix: NDArray[np.floating], points: NDArray[np.intp]) -> NDArray[np.intp]:
    """Places in `points`, each followed by the nearest one that is not yet listed."""
    left = np.arange(len(points))
    order = np.empty_like(left)
    chosen = 0
    for at in range(len(points)):
        order[at] = left[chosen]
        left[chosen] = left[-1]
        left = left[:-1]
        if len(left):
            chosen = int(matrix[points[order[at]]].take(points[left]).argmin())
    return order


def nearest(matrix: NDArray[np.float64], stops: int, most: int) -> NDArray[np.uint32]:
    """For each of the first `stops` nodes: itself, then the others by the shorter direction."""
    count = min(most, stops)
    near = np.empty((stops, count), np.uint32)
    for first in range(0, stops, _BLOCK):
        rows = slice(first, min(first + _BLOCK, stops))
        apart = np.minimum(matrix[rows, :stops], matrix[:stops, rows].T)
        np.fill_diagonal(apart[:, rows], -1.0)
        closest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        ranks = np.lexsort((closest, np.take_along_axis(apart, closest, axis=1)), axis=1)
        near[rows] = np.take_along_axis(closest, ranks, axis=1)
    return near
