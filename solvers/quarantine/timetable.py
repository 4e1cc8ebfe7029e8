"""Trips in the order in which each vehicle drives them, with changes that can be taken back.

A trip is a run of pick-ups between two unloadings. Its summary does not depend on the vehicle: for
one with pace p and load factor f that reaches the first area at time t,

    duration = p × driving + f × boarding
    wait     = t × weight + p × driving_wait + f × boarding_wait.

Sites are not stored, because between two trips the quickest site is always the best one.

A change is composed in a draft, a spare trip, and then installed. The first time that a trip or a
route is touched it is copied to the upper half of its array, until `commit` or `roll_back`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inner_kernel, inner_lean_kernel
from solvers.quarantine.problem import (
    ADMITTED,
    BARRED,
    Problem,
    Record,
    Records,
    nearest_site,
    overtime_cost,
    quickest_way,
)

NONE = -1
DRAFT, OTHER_DRAFT = 0, 1
_DRAFTS = 2
_UNTOUCHED = -2
_SPARE_CELLS = 1_000_000


def _record(whole: str, real: str = "") -> np.dtype[np.void]:
    return np.dtype([(n, "i8") for n in whole.split()] + [(n, "f8") for n in real.split()])


_TRIP = _record(
    "vehicle position length load first last next_touched next_free",
    # `behind` is the weight of this trip and all later ones: what a minute's delay here costs.
    "weight driving boarding driving_wait boarding_wait begins ends wait behind",
)
_STOP = np.dtype([("area", "i4"), ("people", "i4")])
_ROUTE = _record("length next_touched counted", "cost finish")
_QUEUE = _record("left visits first_visit")
_TOTALS = _record("left kept_left free kept_free touched_trip touched_route count", "cost")


class Timetable(NamedTuple):
    trips: Records
    stops: Records
    """Trips by places."""
    routes: Records
    order: NDArray[np.int32]
    """Vehicles by positions: a trip."""
    queues: Records
    """For each area, the people without a seat, and its stretch of `visits`."""
    visits: NDArray[np.int32]
    """The trips that call at each area."""
    totals: Records


def new_timetable(problem: Problem, most_trips: int) -> Timetable:
    """An empty timetable with room for `most_trips` trips."""
    fleet, pool = len(problem.vehicles), most_trips + _DRAFTS
    people = problem.areas["people"]
    longest = min(len(people), problem.vehicles["seats"].max(), max(64, _SPARE_CELLS // pool))
    # Two more than can last, as a trip may be installed before another gives up its people.
    room = np.minimum(people, pool) + 2
    table = Timetable(
        np.zeros(2 * pool, _TRIP),
        np.zeros((2 * pool, longest), _STOP),
        np.zeros(2 * fleet, _ROUTE),
        np.zeros((2 * fleet, min(pool, max(8 * pool, _SPARE_CELLS) // fleet)), np.int32),
        np.zeros(len(people), _QUEUE),
        np.zeros(room.sum(), np.int32),
        np.array([(people.sum(), people.sum(), _DRAFTS, _DRAFTS, NONE, NONE, 0, 0)], _TOTALS),
    )
    table.trips["vehicle"] = NONE
    table.trips["next_free"][:pool] = [*range(1, pool), NONE]
    table.trips["next_touched"] = table.routes["next_touched"] = _UNTOUCHED
    table.queues["left"], table.queues["first_visit"] = people, room.cumsum() - room
    return table


@inner_lean_kernel
def summarise(problem: Problem, table: Timetable, index: int) -> None:
    trip = table.trips[index]
    load, weight, driving, boarding, driving_wait, boarding_wait = 0, 0.0, 0.0, 0.0, 0.0, 0.0
    for place in range(trip.length):
        stop = table.stops[index, place]
        if place:
            driving += problem.minutes[trip.last, stop.area]
        own_weight = stop.people * problem.areas[stop.area].weight
        own_boarding = (stop.people - 1) * problem.areas[stop.area].interval
        driving_wait += own_weight * driving
        boarding_wait += own_weight * (boarding + own_boarding / 2)
        boarding += own_boarding
        weight += own_weight
        load += stop.people
        trip.last = stop.area
    trip.first, trip.load, trip.weight = table.stops[index, 0].area, load, weight
    trip.driving, trip.driving_wait = driving, driving_wait
    trip.boarding, trip.boarding_wait = boarding, boarding_wait


@inner_kernel
def goes_straight(vehicle: Record, is_first: bool, load: int) -> bool:
    """Whether a trip can begin without a call at a site."""
    return is_first and vehicle.aboard + load <= vehicle.seats


@inner_kernel
def drive_trip(
    problem: Problem, vehicle: Record, trip: Record, origin: int, clock: float, is_first: bool
) -> tuple[float, float, float]:
    """When a trip begins and ends for a vehicle that sets off from `origin`, and its wait."""
    straight = goes_straight(vehicle, is_first, trip.load)
    begins = clock + quickest_way(problem, vehicle.pace, origin, trip.first, straight)[0]
    ends = begins + trip.driving * vehicle.pace + trip.boarding * vehicle.load_factor
    within = trip.driving_wait * vehicle.pace + trip.boarding_wait * vehicle.load_factor
    return begins, ends, begins * trip.weight + within


@inner_kernel
def finish_from(
    problem: Problem, vehicle: Record, origin: int, clock: float, has_trips: bool
) -> float:
    """When a vehicle gets to its last site; minus infinity if it has nobody to bring."""
    if not has_trips and not vehicle.aboard:
        return -np.inf
    return clock + nearest_site(problem, origin)[0] * vehicle.pace


@inner_lean_kernel
def retime(problem: Problem, table: Timetable, index: int) -> None:
    """Bring one route's times and cost up to date, in a step per trip."""
    vehicle, route = problem.vehicles[index], table.routes[index]
    origin, clock, wait, behind = vehicle.start, vehicle.ready, 0.0, 0.0
    for position in range(route.length):
        trip = table.trips[table.order[index, position]]
        trip.begins, clock, trip.wait = drive_trip(
            problem, vehicle, trip, origin, clock, position == 0
        )
        trip.position, trip.ends, origin = position, clock, trip.last
        wait += trip.wait
    for position in range(route.length - 1, -1, -1):
        trip = table.trips[table.order[index, position]]
        behind += trip.weight
        trip.behind = behind
    route.finish = finish_from(problem, vehicle, origin, clock, route.length > 0)
    route.cost = wait + overtime_cost(vehicle, route.finish)


@inner_kernel
def copy_stops(table: Timetable, source: int, target: int) -> None:
    table.trips[target].length = table.trips[source].length
    for place in range(table.trips[source].length):
        table.stops[target, place] = table.stops[source, place]


@inner_kernel
def _copy_route(table: Timetable, source: int, target: int) -> None:
    table.routes[target] = table.routes[source]
    for position in range(table.routes[source].length):
        table.order[target, position] = table.order[source, position]


@inner_kernel
def is_touched(table: Timetable, vehicle: int) -> bool:
    return table.routes[vehicle].next_touched != _UNTOUCHED


@inner_lean_kernel
def touch_route(table: Timetable, vehicle: int) -> None:
    route, totals = table.routes[vehicle], table.totals[0]
    if not is_touched(table, vehicle):
        _copy_route(table, vehicle, vehicle + len(table.routes) // 2)
        route.next_touched, totals.touched_route = totals.touched_route, vehicle


@inner_lean_kernel
def _touch_trip(table: Timetable, index: int) -> None:
    trip, totals, saved = table.trips[index], table.totals[0], index + len(table.trips) // 2
    if trip.next_touched == _UNTOUCHED:
        table.trips[saved] = trip
        copy_stops(table, index, saved)
        trip.next_touched, totals.touched_trip = totals.touched_trip, index


@inner_lean_kernel
def _book_seats(table: Timetable, index: int, sign: int) -> None:
    """Enter a trip in its areas' queues (sign 1), or strike it from them (sign -1)."""
    for place in range(table.trips[index].length):
        stop = table.stops[index, place]
        queue = table.queues[stop.area]
        queue.left -= sign * stop.people
        table.totals[0].left -= sign * stop.people
        end = queue.first_visit + queue.visits
        queue.visits += sign
        if sign > 0:
            table.visits[end] = index
            continue
        for visit in range(queue.first_visit, end):
            if table.visits[visit] == index:
                table.visits[visit] = table.visits[end - 1]
                break


@inner_kernel
def has_room(table: Timetable, vehicle: int) -> bool:
    """Whether one more trip can be stored for a vehicle."""
    return table.totals[0].free != NONE and table.routes[vehicle].length < table.order.shape[1]


@inner_lean_kernel
def attach(table: Timetable, index: int, vehicle: int, position: int) -> None:
    touch_route(table, vehicle)
    _touch_trip(table, index)
    for later in range(table.routes[vehicle].length, position, -1):
        table.order[vehicle, later] = table.order[vehicle, later - 1]
        table.trips[table.order[vehicle, later]].position = later
    table.order[vehicle, position] = index
    table.routes[vehicle].length += 1
    table.trips[index].vehicle, table.trips[index].position = vehicle, position


@inner_lean_kernel
def detach(table: Timetable, index: int) -> None:
    trip = table.trips[index]
    touch_route(table, trip.vehicle)
    _touch_trip(table, index)
    table.routes[trip.vehicle].length -= 1
    for later in range(trip.position, table.routes[trip.vehicle].length):
        table.order[trip.vehicle, later] = table.order[trip.vehicle, later + 1]
        table.trips[table.order[trip.vehicle, later]].position = later
    trip.vehicle = NONE


@inner_lean_kernel
def install(problem: Problem, table: Timetable, index: int, draft: int) -> None:
    """Give a trip the stops of a draft. An empty draft ends the trip."""
    touch_route(table, table.trips[index].vehicle)
    _touch_trip(table, index)
    _book_seats(table, index, np.int64(-1))
    copy_stops(table, draft, index)
    _book_seats(table, index, np.int64(1))
    summarise(problem, table, index)
    if not table.trips[index].length:
        detach(table, index)


@inner_kernel
def new_trip(table: Timetable, vehicle: int, position: int) -> int:
    """An empty trip, in which a draft is to be installed. The vehicle must have room."""
    index = table.totals[0].free
    table.totals[0].free = table.trips[index].next_free
    attach(table, index, vehicle, position)
    return index


@inner_lean_kernel
def admits(problem: Problem, table: Timetable, area: int, vehicle: int) -> bool:
    """Whether an area keeps to its limit on different vehicles with this one among them."""
    if problem.access[area, vehicle] == BARRED:
        return False
    queue, most = table.queues[area], problem.areas[area].most_vehicles
    if queue.visits < most:
        return True
    table.totals[0].count += 1
    mark, visitors = table.totals[0].count, 0
    for visit in range(queue.visits + 1):
        visitor = vehicle
        if visit < queue.visits:
            visitor = table.trips[table.visits[queue.first_visit + visit]].vehicle
        if table.routes[visitor].counted != mark and problem.access[area, visitor] != ADMITTED:
            table.routes[visitor].counted = mark
            visitors += 1
    return visitors <= most


@inner_lean_kernel
def obeys_rules(problem: Problem, table: Timetable) -> bool:
    """Whether every touched trip fits its vehicle, and is welcome in its areas."""
    index = table.totals[0].touched_trip
    while index != NONE:
        trip = table.trips[index]
        if trip.length and trip.load > problem.vehicles[trip.vehicle].seats:
            return False
        for place in range(trip.length):
            if not admits(problem, table, np.int64(table.stops[index, place].area), trip.vehicle):
                return False
        index = trip.next_touched
    return True


@inner_lean_kernel
def retime_touched(problem: Problem, table: Timetable) -> float:
    """Retime the touched routes, and return how much their cost has risen."""
    vehicle, rise = table.totals[0].touched_route, 0.0
    while vehicle != NONE:
        retime(problem, table, vehicle)
        rise += table.routes[vehicle].cost - table.routes[vehicle + len(table.routes) // 2].cost
        vehicle = table.routes[vehicle].next_touched
    return rise


@inner_lean_kernel
def commit(table: Timetable) -> None:
    totals = table.totals[0]
    while totals.touched_trip != NONE:
        index, trip = totals.touched_trip, table.trips[totals.touched_trip]
        totals.touched_trip, trip.next_touched = trip.next_touched, _UNTOUCHED
        if not trip.length:
            trip.next_free, totals.free = totals.free, index
    while totals.touched_route != NONE:
        route = table.routes[totals.touched_route]
        totals.cost += route.cost - table.routes[totals.touched_route + len(table.routes) // 2].cost
        totals.touched_route, route.next_touched = route.next_touched, _UNTOUCHED
    totals.kept_left, totals.kept_free = totals.left, totals.free


@inner_lean_kernel
def roll_back(problem: Problem, table: Timetable) -> None:
    totals = table.totals[0]
    index = totals.touched_trip
    while index != NONE:
        _book_seats(table, index, np.int64(-1))
        index = table.trips[index].next_touched
    while totals.touched_trip != NONE:
        index, saved = totals.touched_trip, totals.touched_trip + len(table.trips) // 2
        totals.touched_trip = table.trips[index].next_touched
        table.trips[index] = table.trips[saved]
        copy_stops(table, saved, index)
        _book_seats(table, index, np.int64(1))
    while totals.touched_route != NONE:
        vehicle = totals.touched_route
        totals.touched_route = table.routes[vehicle].next_touched
        _copy_route(table, vehicle + len(table.routes) // 2, vehicle)
        retime(problem, table, vehicle)
    totals.free = totals.kept_free
