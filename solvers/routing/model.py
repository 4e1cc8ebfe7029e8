"""A problem as the kernels read it.

Nodes are the stops, from 0, followed by the points where vehicles start or end. Stops are numbered
along a nearest-neighbour chain, so that those close on the map are close in memory.

Goods and passengers share one load rule. Passengers count as deliveries from an endless stock,
and goods need no crew:

    collected <= pickup_room,   load + crew <= room,   load <= collected + stock
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from solvers.routing.bundle import Bundle
from solvers.routing.neighbours import chain_order, nearest
from solvers.routing.problem import SLACK, Goal, Problem, Vehicle

Record = Any
Records = NDArray[Any]
as_int = cast(Callable[[Any], int], np.int64)
"""Widens a stored index or a constant, lest the kernel that gets it be compiled again for it."""

NO_WAY = 2.0**40
"""Stands for inf in the matrices, so that differences of legs stay numbers."""
_NEIGHBOURS = 100
_LEAST_SHARE = 1e-9
"""A free kilometre or a weightless stop still steers, by this share of an ordinary one."""


def record_type(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def records(shape: int | tuple[int, int], layout: np.dtype[Any]) -> Any:
    """Zeroed records. A kernel is handed a single record as one pointer, however many fields."""
    return np.zeros(shape, layout)


NODE = record_type(
    quantity="f8", penalty="f8", service="f8", opens="f8", closes="f8", staff="i4", pickup="?"
)
VEHICLE = record_type(
    start="u4",
    end="u4",
    room="f8",
    pickup_room="f8",
    stock="f8",
    aboard="f8",
    pace="f8",  # minutes of driving per minute in the matrix
    shift_start="f8",
    shift_end="f8",
    unload="f8",
    unload_opens="f8",
    unload_closes="f8",
    crew="i4",
    max_trips="i4",
    kind="i4",  # shared by vehicles that differ in nothing
    twin="i4",  # the nearest earlier vehicle of the same kind, or -1
    under_way="?",
)
RULES = record_type(
    stops="i8",
    vehicles="i8",
    width="i8",  # the most nodes that a route can hold
    km_cost="f8",
    staff_cost="f8",
    longest_floor="f8",
    goods="?",
    balanced="?",
    by_minutes="?",  # `cost` is the matrix of minutes
    symmetric="?",  # so that a row of `cost` can stand in for a column, which is slower to read
    timed="?",  # some rule or cost depends on the clock, or on whether there is a way
    restricted="?",  # some vehicle may not take some stop
    trips="?",
    scheduled="?",  # windows or trips: each gap of a route needs figures of its own
)


@dataclass(frozen=True, eq=False)
class Model(Bundle):
    rules: Record
    nodes: Records
    fleet: Records
    cost: NDArray[np.float64]
    """The matrix that steers the search: `minutes` or `km`."""
    minutes: NDArray[np.float64]
    km: NDArray[np.float64]
    allowed: NDArray[np.bool_]
    """[stop, vehicle]"""
    near: NDArray[np.uint32]
    """For each stop, itself and then its nearest stops."""


_built: WeakKeyDictionary[Problem, tuple[Model, NDArray[np.intp]]] = WeakKeyDictionary()
_building = threading.Lock()


def model_of(problem: Problem) -> tuple[Model, NDArray[np.intp]]:
    """The model, which all workers share, and the point of each of its nodes."""
    with _building:
        if problem not in _built:
            _built[problem] = _build(problem)
        return _built[problem]


def steered_by_km(model: Model) -> Model:
    rules = np.array([model.rules])[0]
    rules["by_minutes"] = False
    return replace(model, rules=rules, cost=model.km)


def part_of(model: Model, nodes: NDArray[np.intp], vehicles: NDArray[np.intp]) -> Model:
    """A day of only these vehicles and nodes. The nodes ascend, and include every base."""
    stops = nodes[nodes < model.rules["stops"]]
    rules, fleet = np.array([model.rules])[0], model.fleet[vehicles]
    rules["stops"], rules["vehicles"] = len(stops), len(vehicles)
    for side in ("start", "end"):
        fleet[side] = np.searchsorted(nodes, fleet[side])
    last_alike: dict[int, int] = {}
    for at, kind in enumerate(fleet["kind"].tolist()):
        fleet["twin"][at], last_alike[kind] = last_alike.get(kind, -1), at
    km = model.km[np.ix_(nodes, nodes)]
    minutes = km if model.minutes is model.km else model.minutes[np.ix_(nodes, nodes)]
    cost = minutes if rules["by_minutes"] else km
    allowed, near = model.allowed[np.ix_(stops, vehicles)], nearest(cost, len(stops), _NEIGHBOURS)
    return Model(rules, model.nodes[nodes], fleet, cost, minutes, km, allowed, near)


def _build(problem: Problem) -> tuple[Model, NDArray[np.intp]]:
    balanced = problem.goal == Goal.BALANCED
    stop_points = np.array([stop.point for stop in problem.stops], np.intp)
    order = chain_order(problem.minutes if balanced else problem.km, stop_points)
    bases = sorted({point for v in problem.vehicles for point in (v.start, v.end)})
    points = np.concatenate([stop_points[order], np.array(bases, np.intp)])
    minutes, km = _matrices(problem, points)
    cost = minutes if balanced else km
    nodes = _nodes(problem, order, len(points))
    allowed = _allowed(problem, order, nodes[: len(order)])
    fleet = _fleet(problem, {point: len(order) + at for at, point in enumerate(bases)}, allowed)
    rules = _rules(problem, nodes[: len(order)], fleet, allowed)
    rules["timed"] |= km.max(initial=0) >= NO_WAY
    rules["symmetric"] = all(
        np.array_equal(m[row], m[:, row]) for m in (km, minutes) for row in range(len(m))
    )
    near = nearest(cost, len(order), _NEIGHBOURS)
    return Model(rules, nodes, fleet, cost, minutes, km, allowed, near), points


def _matrices(problem: Problem, points: NDArray[np.intp]) -> tuple[NDArray[Any], NDArray[Any]]:
    minutes, km = (np.empty((len(points), len(points))) for _ in range(2))
    for node, point in enumerate(points):
        row_minutes, row_km = problem.minutes[point].take(points), problem.km[point].take(points)
        barred = ~(row_minutes + row_km < NO_WAY)
        row_minutes[barred] = row_km[barred] = NO_WAY
        same_place = points == point
        row_minutes[same_place] = row_km[same_place] = 0.0
        minutes[node], km[node] = row_minutes, row_km
    return (km, km) if np.array_equal(minutes, km) else (minutes, km)


def _nodes(problem: Problem, order: NDArray[np.intp], count: int) -> Records:
    goods = problem.goal != Goal.COST
    lightest = min((stop.penalty for stop in problem.stops if stop.penalty > 0), default=1.0)
    least = lightest * _LEAST_SHARE if goods else 0.0
    nodes = records(count, NODE)
    nodes["opens"], nodes["closes"] = -np.inf, np.inf
    for node, place in enumerate(order):
        stop = problem.stops[place]
        times = stop.service, stop.opens, stop.closes + SLACK
        needs = (0, stop.pickup) if goods else (stop.staff, False)
        nodes[node] = (stop.quantity, max(stop.penalty, least), *times, *needs)
    return nodes


def _allowed(problem: Problem, order: NDArray[np.intp], stops: Records) -> NDArray[np.bool_]:
    allowed = np.ones((len(stops), len(problem.vehicles)), np.bool_)
    if problem.allowed is not None and allowed.size:
        allowed &= np.asarray(problem.allowed, np.bool_).T[order]
    for at, vehicle in enumerate(problem.vehicles):
        if vehicle.delivering:
            allowed[:, at] &= ~stops["pickup"]
        if vehicle.crew is not None:
            allowed[:, at] &= (stops["staff"] <= vehicle.crew) & (vehicle.crew <= vehicle.capacity)
    return allowed


def _fleet(problem: Problem, base_node: dict[int, int], allowed: NDArray[np.bool_]) -> Records:
    fleet = records(len(problem.vehicles), VEHICLE)
    last_alike: dict[tuple[Vehicle, bytes], int] = {}
    for at, vehicle in enumerate(problem.vehicles):
        row, likeness = fleet[at], (vehicle, allowed[:, at].tobytes())
        row["start"], row["end"] = base_node[vehicle.start], base_node[vehicle.end]
        row["pace"], row["unload"] = 1 / vehicle.speed, vehicle.unload_minutes
        row["unload_opens"] = vehicle.unload_opens
        row["unload_closes"] = vehicle.unload_closes + SLACK
        row["shift_start"], row["shift_end"] = vehicle.shift_start, vehicle.shift_end + SLACK
        row["under_way"], row["twin"] = vehicle.under_way, last_alike.get(likeness, -1)
        row["kind"] = fleet["kind"][row["twin"]] if row["twin"] >= 0 else len(last_alike)
        last_alike[likeness] = at
        (_fit_seats if problem.goal == Goal.COST else _fit_goods)(row, vehicle)
    return fleet


def _fit_goods(row: Record, van: Vehicle) -> None:
    """What is done cannot be undone, so a limit that is already passed just leaves no room."""
    row["pickup_room"] = max(0.0, van.capacity - van.collected) + SLACK
    row["room"] = max(0.0, van.capacity - van.delivered) + SLACK
    row["stock"] = max(0.0, van.stock + van.collected - van.delivered) + SLACK
    row["max_trips"] = 1


def _fit_seats(row: Record, ambulance: Vehicle) -> None:
    crew = ambulance.crew or 0
    seats = max(ambulance.capacity, crew)
    row["room"], row["aboard"] = seats + SLACK, min(ambulance.seats_taken, seats - crew)
    row["stock"] = np.inf
    row["crew"], row["max_trips"] = crew, min(max(1, ambulance.max_trips), 2**30)


def _rules(problem: Problem, stops: Records, fleet: Records, allowed: NDArray[np.bool_]) -> Record:
    rules = records(1, RULES)[0]
    goods = problem.goal != Goal.COST
    rules["stops"], rules["vehicles"] = allowed.shape
    rules["goods"], rules["balanced"] = goods, problem.goal == Goal.BALANCED
    rules["by_minutes"] = rules["balanced"]
    rules["km_cost"] = 1.0 if goods else max(problem.km_cost, _LEAST_SHARE)
    rules["staff_cost"] = 0.0 if goods else problem.staff_cost
    rules["longest_floor"] = problem.longest_floor
    rules["restricted"] = not allowed.all()
    rules["trips"] = (fleet["max_trips"] > 1).any()
    windows = np.isfinite(stops["opens"]).any() or np.isfinite(stops["closes"]).any()
    rules["scheduled"] = windows or rules["trips"]
    shifts = np.isfinite(fleet["shift_end"]).any()
    rules["timed"] = rules["scheduled"] or rules["balanced"] or shifts
    rules["width"] = _widest_route(stops, fleet)
    return rules


def _widest_route(stops: Records, fleet: Records) -> int:
    """Start, end, unloadings and as many of the smallest stops as fit, with room to overload."""
    room = (fleet["room"] + fleet["pickup_room"]).max(initial=0)
    trips = min(int(fleet["max_trips"].max(initial=1)), len(stops) + 1)
    fitting = int(np.searchsorted(np.sort(stops["quantity"]).cumsum(), 1.2 * room, "right"))
    return min(len(stops), fitting * trips) + trips + 4


def back_from_each_stop(model: Model) -> NDArray[np.float64]:
    """By vehicle and stop: when it is back from just driving there; inf if there is no way."""
    fleet, stops = model.fleet[:, None], np.arange(model.rules["stops"])
    drive = model.minutes[fleet["start"], stops] + model.minutes[stops, fleet["end"]]
    return np.where(drive < NO_WAY, fleet["shift_start"] + drive * fleet["pace"], np.inf)
