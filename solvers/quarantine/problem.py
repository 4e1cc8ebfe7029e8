"""The shuttle problem as arrays, and the one way to score a schedule.

A vehicle that reaches an area at time t and takes q people, who board d = interval × load factor
apart, leaves at t + (q − 1) d. Those people wait q (t + (q − 1) d / 2) in all. The cost is the sum
of these waits times the areas' weights, plus a price for each minute past the end of a shift.

Nodes are numbered areas first, then sites, then any other places where vehicles start. A missing
way takes infinitely long, so a cost may be infinite or NaN: tests are written to fail on both.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inner_kernel, inner_lean_kernel, kernel

Records = NDArray[Any]
Record = Any

# numba compiles a kernel anew for each narrower type or constant that it is called with.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)

Schedule = NDArray[np.int32]
"""A row per stop: vehicle, node, people who board. Each vehicle's rows are in driving order."""

AREA = np.dtype(
    [
        ("people", "i8"),
        ("weight", "f8"),
        ("interval", "f8"),
        ("most_vehicles", "i8"),  # not counting those that are ADMITTED
    ]
)
VEHICLE = np.dtype(
    [
        ("start", "i8"),
        ("ready", "f8"),
        ("aboard", "i8"),
        ("seats", "i8"),
        ("pace", "f8"),  # multiplies driving times
        ("load_factor", "f8"),
        ("back_by", "f8"),
        ("overtime_price", "f8"),
    ]
)
_SITE_WAY = np.dtype([("to_site", "f8"), ("unloading", "f8"), ("from_site", "f8")])

BARRED, OPEN, ADMITTED = 0, 1, 2
"""A vehicle's access to an area. An admitted one does not count towards `most_vehicles`."""
NO_SITE = -1

_NEIGHBOURS = 40
_ROWS_AT_ONCE = 256


class Problem(NamedTuple):
    minutes: NDArray[np.float64]
    site_ways: Records
    """Nodes by sites: the cells of `minutes` that are read most, side by side."""
    areas: Records
    vehicles: Records
    access: NDArray[np.int8]
    """Areas by vehicles."""
    neighbours: NDArray[np.int32]
    """For each area, the nearest areas in order."""


class Score(NamedTuple):
    left: int
    """People who are not moved."""
    cost: float
    weighted_wait: float
    wait: float


def make_problem(
    minutes: NDArray[np.float64],
    areas: Records,
    unloading: NDArray[np.float64],
    vehicles: Records,
    access: NDArray[np.int8] | None = None,
) -> Problem:
    """`unloading` has the minutes spent at each site. Without `access`, every area is open."""
    count = len(areas)
    if access is None:
        access = np.full((count, len(vehicles)), OPEN, np.int8)
    if not len(unloading) or minutes.shape != (max(len(minutes), count + len(unloading)),) * 2:
        raise ValueError("A site is needed, and a square matrix over all areas and sites.")
    if access.shape != (count, len(vehicles)):
        raise ValueError("Access must be given for each area and vehicle.")
    if (areas["people"] < 1).any() or (vehicles["seats"] < 1).any():
        raise ValueError("Every area needs people, and every vehicle seats.")
    if ((vehicles["start"] < 0) | (vehicles["start"] >= len(minutes))).any():
        raise ValueError("A vehicle starts outside the matrix.")
    sites = slice(count, count + len(unloading))
    if np.isinf(minutes[vehicles["start"][vehicles["aboard"] > 0], sites]).all(axis=1).any():
        raise ValueError("A vehicle with people aboard needs a way to a site.")
    ways = np.empty((len(minutes), len(unloading)), _SITE_WAY)
    ways["to_site"], ways["from_site"] = minutes[:, sites], minutes[sites].T
    ways["unloading"] = unloading
    neighbours = _neighbours(minutes[:count, :count])
    return Problem(np.ascontiguousarray(minutes, float), ways, areas, vehicles, access, neighbours)


def _neighbours(minutes: NDArray[np.float64]) -> NDArray[np.int32]:
    width = min(_NEIGHBOURS, len(minutes))
    neighbours = np.empty((len(minutes), width), np.int32)
    for first in range(0, len(minutes), _ROWS_AT_ONCE):
        rows = minutes[first : first + _ROWS_AT_ONCE]
        nearest = np.argpartition(rows, width - 1, axis=1)[:, :width]
        order = np.argsort(np.take_along_axis(rows, nearest, 1), axis=1, kind="stable")
        neighbours[first : first + _ROWS_AT_ONCE] = np.take_along_axis(nearest, order, 1)
    return neighbours


@inner_kernel
def nearest_site(problem: Problem, node: int) -> tuple[float, int]:
    """The minutes at a pace of 1 from a node to its nearest site, and that site."""
    least, nearest = np.inf, NO_SITE
    for site in range(problem.site_ways.shape[1]):
        if problem.site_ways[node, site].to_site < least:
            least, nearest = problem.site_ways[node, site].to_site, site
    return least, nearest


@inner_kernel
def quickest_way(
    problem: Problem, pace: float, origin: int, area: int, may_go_straight: bool
) -> tuple[float, int]:
    """The minutes to an area, and the site at which the vehicle unloads on the way, if any."""
    least, through = np.inf, NO_SITE
    if may_go_straight:
        least = problem.minutes[origin, area] * pace
    for site in range(problem.site_ways.shape[1]):
        way = problem.site_ways[origin, site]
        minutes = (way.to_site + problem.site_ways[area, site].from_site) * pace + way.unloading
        if minutes < least:
            least, through = minutes, site
    return least, through


@inner_kernel
def overtime_cost(vehicle: Record, finish: float) -> float:
    if finish == np.inf:
        return np.inf
    return vehicle.overtime_price * max(0.0, finish - vehicle.back_by)


@inner_lean_kernel
def write_stop(schedule: Schedule, row: int, vehicle: int, node: int, people: int) -> int:
    """Fill in a row, and return the next."""
    schedule[row, 0], schedule[row, 1], schedule[row, 2] = vehicle, node, people
    return row + 1


@kernel
def score(problem: Problem, schedule: Schedule) -> Score:
    """Drive a schedule from start to end. Every method's result is measured by this."""
    fleet = len(problem.vehicles)
    at, clock, finish = np.empty(fleet, np.int64), np.empty(fleet), np.empty(fleet)
    for index in range(fleet):
        at[index], clock[index] = problem.vehicles[index].start, problem.vehicles[index].ready
        finish[index] = -np.inf
    left, weighted_wait, wait, overtime = 0, 0.0, 0.0, 0.0
    for area in problem.areas:
        left += area.people
    for row in range(len(schedule)):
        index, node, people = schedule[row, 0], schedule[row, 1], schedule[row, 2]
        vehicle = problem.vehicles[index]
        clock[index] += problem.minutes[at[index], node] * vehicle.pace
        at[index], finish[index] = node, clock[index]
        if node >= len(problem.areas):
            clock[index] += problem.site_ways[node, node - len(problem.areas)].unloading
            continue
        boarding = (people - 1) * problem.areas[node].interval * vehicle.load_factor
        wait += people * (clock[index] + boarding / 2)
        weighted_wait += people * (clock[index] + boarding / 2) * problem.areas[node].weight
        clock[index] += boarding
        left -= people
    for index in range(fleet):
        overtime += overtime_cost(problem.vehicles[index], finish[index])
    return Score(left, weighted_wait + overtime, weighted_wait, wait)
