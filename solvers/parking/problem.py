"""The numbers of one case, in the form that the kernels read.

Choose a set S of spots and a tour through them that minimise

    sum of drive[a, b] along the tour + sum of stop[j] over S + sum over customers of min walk[c, S]

Node 0 is the depot and spots count from 1. The depot's row holds the ways from the van's start
and its column the ways to the van's end, so an open tour needs no special case.

Costs are scaled to whole numbers: gains that are updated millions of times then never drift, and
rules can be prices. A customer without a spot in reach costs more than any tour, and a missing way
or a late return costs more than all customers together.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wholes = NDArray[np.int64]
Nodes = NDArray[np.int64]
Compact = NDArray[np.uint16]
"""Nodes or ranks in the large tables. Unsigned indices also spare a test for negative ones."""

DEPOT = 0
_TICKS_PER_MINUTE = 2**20
_GRACE_TICKS = 100
_ROOM = 2.0**60
_MOST_IMPORTANCE = 100


class Shift(NamedTuple):
    minutes: Floats
    """Node by node, with the time at the stop that a leg leads to."""
    length: float


class Problem(NamedTuple):
    drive: Wholes
    stop: Wholes
    near: Compact
    """Each node's other nodes, nearest first by the shorter of the two directions."""
    choices: Compact
    """Each customer's spots in reach, nearest first; then the depot, which stands for none."""
    walk: Wholes
    """The cost of each of `choices`."""
    reach: Compact
    """How many spots each customer has in reach."""
    rank: Compact
    """Node by customer: the index in `choices`, or more than any if out of reach."""
    ticks: Wholes
    """Like `Shift.minutes`. Not read unless `timed`."""
    timed: bool
    shift_ticks: int
    missed: int
    """The least price of a customer without a spot."""
    forbidden: int
    """The price of a missing way or a late return."""
    scale: float


def make_problem(
    drive: Floats,
    stop: Floats,
    walk: Floats,
    weights: Floats | None = None,
    shift: Shift | None = None,
) -> Problem:
    """`drive` is node by node, `stop` per spot and `walk` customer by spot; inf means no way.

    `weights` decide who is served when not everybody can be.
    """
    customers, spots = walk.shape
    if drive.shape != (spots + 1, spots + 1) or stop.shape != (spots,) or spots >= 2**15 - 1:
        raise ValueError("The matrices do not fit together.")
    importance = _importance(np.ones(customers) if weights is None else weights)
    dearest = float(_dearest_per_row(drive).sum() + stop.sum() + _dearest_per_row(walk).sum()) or 1
    prices = 2 * (int(importance.sum()) + 1)
    scale = 2.0 ** min(200, math.floor(math.log2(_ROOM / (prices * (spots + 8) * dearest))))
    missed = math.ceil(dearest * scale) + customers + 2 * spots + 2
    forbidden = missed * (prices // 2)
    whole_drive = _whole(drive, scale, forbidden)
    choices, sorted_walk, reach, rank = _preferences(walk)
    return Problem(
        whole_drive,
        _whole(np.append(0.0, stop), scale, forbidden),
        _neighbours(whole_drive),
        choices,
        _whole(sorted_walk, scale, missed * importance[:, None]),
        reach,
        rank,
        *_clock(shift),
        missed,
        forbidden,
        scale,
    )


def along(matrix: Wholes, stops: Nodes) -> Wholes:
    """The cells of the legs of a tour."""
    nodes = np.concatenate(([DEPOT], stops, [DEPOT]))
    return matrix[nodes[:-1], nodes[1:]]


def is_drivable(problem: Problem, stops: Nodes) -> bool:
    """Whether a tour has a way for each leg and fits the shift."""
    late = problem.timed and along(problem.ticks, stops).sum() > problem.shift_ticks
    return not late and bool(along(problem.drive, stops).max() < problem.forbidden)


def _dearest_per_row(costs: Floats) -> Floats:
    return np.asarray(costs.max(1, initial=0.0, where=np.isfinite(costs)))


def _whole(costs: Floats, scale: float, no_way: int | Wholes) -> Wholes:
    barred = ~np.isfinite(costs)
    scaled = np.where(barred, 0.0, costs)
    scaled *= scale
    whole = np.rint(scaled, out=scaled).astype(np.int64, order="C")
    np.copyto(whole, no_way, where=barred)
    return whole


def _importance(weights: Floats) -> Wholes:
    """Small whole numbers in about the proportion of the weights."""
    positive = weights[weights > 0]
    if not positive.size:
        return np.ones(len(weights), np.int64)
    unit = max(positive.min() / 10, positive.max() / _MOST_IMPORTANCE)
    levels = np.maximum(1, np.rint(weights / unit)).astype(np.int64)
    return np.asarray(levels // np.gcd.reduce(levels))


def _neighbours(drive: Wholes) -> Compact:
    closeness = np.minimum(drive, drive.T)
    np.fill_diagonal(closeness, -1)
    return np.argsort(closeness, axis=1)[:, 1:].astype(np.uint16, order="C")


def _preferences(walk: Floats) -> tuple[Compact, Floats, Compact, Compact]:
    customers, spots = walk.shape
    reach = np.isfinite(walk).sum(axis=1).astype(np.uint16)
    width = int(reach.max(initial=0))
    order = np.argsort(walk, axis=1)[:, :width]
    costs = np.full((customers, width + 1), np.inf)
    costs[:, :width] = np.take_along_axis(walk, order, axis=1)
    choices = np.zeros(costs.shape, np.uint16)
    choices[:, :width] = order + 1
    choices[np.isinf(costs)] = DEPOT
    rank = np.full((customers, spots + 1), spots + 1, np.uint16)
    np.put_along_axis(rank, choices, np.arange(width + 1, dtype=np.uint16)[None, :], axis=1)
    return choices, costs, reach, np.ascontiguousarray(rank.T)


def _clock(shift: Shift | None) -> tuple[Wholes, bool, int]:
    if shift is None:
        return np.zeros((1, 1), np.int64), False, 0
    ticks = _whole(np.minimum(shift.minutes, shift.length + 1), _TICKS_PER_MINUTE, 0)
    return ticks, True, round(shift.length * _TICKS_PER_MINUTE) + _GRACE_TICKS
