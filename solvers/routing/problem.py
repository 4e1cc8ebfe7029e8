"""What the routing engine is asked, and what it answers. Numbers only; nothing here compiles.

    from solvers.routing.search import RoutingSearch, warm_up

    warm_up()                                    # compiles or loads every kernel, for all goals
    result = vns.run(lambda seed: RoutingSearch(problem, seed), budget)
    result.solution.routes, result.objective

Points are rows of the two matrices. Times are minutes from the day's start, and may be negative.

A vehicle leaves its start at `shift_start`, waits at a stop until it opens, begins the service by
`closes`, and reaches its end by `shift_end`. A vehicle without stops stays where it is and costs
nothing, unless it is `under_way`.

With goods (`Goal.BALANCED`, `Goal.DISTANCE`), on every route:

    every pick-up comes before every delivery
    delivered <= collected + stock,  collected <= capacity,  delivered <= capacity

With passengers (`Goal.COST`), where the crew is the largest `staff` over all trips, on every trip:

    crew + seats of the trip's requests <= capacity

No solution that the search reports leaves out a stop which some vehicle could take as the plan
stands, unless, under `Goal.COST`, its penalty is lower than the cost of taking it.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

UNLOAD = -1
"""In a route: drive to the vehicle's end point and unload there, between two trips."""

SLACK = 1e-6
"""By how much a time or a load may pass its limit, to forgive rounding."""


class Goal(IntEnum):
    """What `RoutingSearch.best_objective` holds."""

    BALANCED = 0
    """(penalties of the stops left out, when the last vehicle is back, total km)"""
    DISTANCE = 1
    """(penalties of the stops left out, total km)"""
    COST = 2
    """(penalties of the stops left out + staff_cost × crews + km_cost × total km,)"""


@dataclass(frozen=True)
class Stop:
    """A point to serve. No two stops share a point."""

    point: int
    quantity: float = 0.0
    """Goods to collect or deliver, or seats."""
    penalty: float = 1.0
    """For leaving it out: its weight, or the price of outsourcing it."""
    pickup: bool = False
    """Goods only: collected here, not delivered."""
    staff: int = 0
    """Passengers only."""
    service: float = 0.0
    opens: float = -math.inf
    closes: float = math.inf


@dataclass(frozen=True)
class Vehicle:
    start: int
    end: int
    capacity: float = math.inf
    speed: float = 1.0
    """Minutes of driving are divided by it."""
    shift_start: float = 0.0
    shift_end: float = math.inf
    stock: float = 0.0
    """Goods only: the most it may load at the start of its day."""
    max_trips: int = 1
    """Passengers only. For a vehicle under way, the trips left, including the one it is on."""
    unload_minutes: float = 0.0
    """Spent at the end point between two trips."""
    unload_opens: float = -math.inf
    unload_closes: float = math.inf
    """When such an unloading may begin. The last arrival of the day is bound by neither."""

    under_way: bool = False
    """It stands at `start` at `shift_start` and drives to its end even without a further stop.

    That bare drive is accepted even if it overruns the shift.
    """
    collected: float = 0.0
    delivered: float = 0.0
    delivering: bool = False
    """It has made a delivery, and so takes no more pick-ups."""
    seats_taken: float = 0.0
    """By the passengers aboard, without the crew. Its route may then begin with `UNLOAD`."""
    crew: int | None = None
    """Already aboard: it takes seats, is paid for, and serves no request that needs more."""


@dataclass(frozen=True)
class Solution:
    routes: tuple[tuple[int, ...], ...]
    """For each vehicle the points of its stops in order, and `UNLOAD`; without start and end."""
    unserved: tuple[int, ...] = ()
    """The points of the stops left out. Ignored in `Problem.initial`."""


@dataclass(frozen=True, eq=False)
class Problem:
    goal: Goal
    minutes: NDArray[np.floating]
    """From row to column; inf where there is no way. No triangle inequality is assumed."""
    km: NDArray[np.floating]
    stops: tuple[Stop, ...]
    vehicles: tuple[Vehicle, ...]
    allowed: NDArray[np.bool_] | None = None
    """[place in `vehicles`, place in `stops`]: equipment and pins. None allows everything."""
    km_cost: float = 1.0
    staff_cost: float = 0.0
    longest_floor: float = 0.0
    """When the last of the vehicles outside this problem is back."""
    initial: Solution | None = None
    """Where to start. Stops that break a rule are dropped from it, and unknown points ignored.

    If it breaks no rule, the result is never worse.
    """
