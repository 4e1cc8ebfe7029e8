"""The small neighbourhoods. Each draws one move, prices it and makes it if it looks good enough.

A move that returns True has changed the timetable, and waits to be checked exactly and kept or
taken back. The price of a move within one route leaves out how its two halves affect each other.
"""

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.quarantine.drafts import place_of, put_on, put_on_cheaply, take_off
from solvers.quarantine.pricing import (
    cheapest_position,
    departure,
    onward_cost,
    replacement_cost,
)
from solvers.quarantine.problem import Problem
from solvers.quarantine.timetable import (
    DRAFT,
    NONE,
    OTHER_DRAFT,
    Timetable,
    attach,
    copy_stops,
    detach,
    drive_trip,
    has_room,
    install,
    retime,
    summarise,
)
from solvers.rng import RandomState, below, uniform

_NEGLIGIBLE = 1e-9


@inline_kernel
def some_trip_at(table: Timetable, rng: RandomState, area: int) -> int:
    queue = table.queues[area]
    if not queue.visits:
        return NONE
    return np.int64(table.visits[queue.first_visit + below(rng, queue.visits)])


@inline_kernel
def _loads_to_trade(
    rng: RandomState, mine: int, theirs: int, my_room: int, their_room: int
) -> tuple[int, int]:
    """How many people go over to the other trip and how many come back, within both's seats."""
    draw = uniform(rng)
    if their_room and draw < 0.4:
        most = min(mine, their_room)
        return (most if draw < 0.25 else 1 + below(rng, most)), 0
    if draw > 0.85:
        mine = theirs = 1 + below(rng, min(mine, theirs))
    return min(mine, theirs + their_room), min(theirs, mine + my_room)


@lean_kernel
def trade_people(
    problem: Problem, table: Timetable, rng: RandomState, area: int, limit: float
) -> bool:
    """Hand some or all of a stop's people to a trip that passes nearby, perhaps for some of its."""
    rank = int(problem.neighbours.shape[1] * uniform(rng) ** 3)
    near = np.int64(problem.neighbours[area, rank])
    mine, theirs = some_trip_at(table, rng, area), some_trip_at(table, rng, near)
    if mine == NONE or theirs == NONE or mine == theirs:
        return False
    my_place, their_place = place_of(table, mine, area), below(rng, table.trips[theirs].length)
    other_area = np.int64(table.stops[theirs, their_place].area)
    given, taken = _loads_to_trade(
        rng,
        np.int64(table.stops[mine, my_place].people),
        np.int64(table.stops[theirs, their_place].people),
        problem.vehicles[table.trips[mine].vehicle].seats - table.trips[mine].load,
        problem.vehicles[table.trips[theirs].vehicle].seats - table.trips[theirs].load,
    )
    if other_area == area and given == taken:
        return False
    my_draft, their_draft = np.int64(DRAFT), np.int64(OTHER_DRAFT)
    copy_stops(table, mine, my_draft)
    copy_stops(table, theirs, their_draft)
    take_off(table, my_draft, my_place, given)
    take_off(table, their_draft, their_place, taken)
    if not put_on_cheaply(problem, table, their_draft, theirs, area, given):
        return False
    if taken and not put_on_cheaply(problem, table, my_draft, mine, other_area, taken):
        return False
    summarise(problem, table, my_draft)
    summarise(problem, table, their_draft)
    rise = replacement_cost(problem, table, mine, my_draft)
    if not rise + replacement_cost(problem, table, theirs, their_draft) < limit:
        return False
    install(problem, table, mine, my_draft)
    install(problem, table, theirs, their_draft)
    return True


@lean_kernel
def reorder_stops(
    problem: Problem, table: Timetable, rng: RandomState, index: int, limit: float
) -> bool:
    """Move one stop within its trip, or reverse a run of stops."""
    length, draft = table.trips[index].length, np.int64(DRAFT)
    first, second = below(rng, length), below(rng, length)
    if first == second:
        return False
    copy_stops(table, index, draft)
    if first + 1 < second and uniform(rng) < 0.5:
        for place in range(first, second + 1):
            table.stops[draft, place] = table.stops[index, first + second - place]
    else:
        stop = table.stops[index, first]
        take_off(table, draft, first, stop.people)
        put_on(table, draft, second, stop.area, stop.people)
    summarise(problem, table, draft)
    if not replacement_cost(problem, table, index, draft) < limit:
        return False
    install(problem, table, index, draft)
    return True


@lean_kernel
def move_trip(problem: Problem, table: Timetable, index: int, vehicle: int, limit: float) -> bool:
    """Give a trip to a vehicle, at the best position; to its own vehicle, as the first trip."""
    trip, position = table.trips[index], 0
    if trip.load > problem.vehicles[vehicle].seats or not has_room(table, vehicle):
        return False
    if vehicle != trip.vehicle:
        table.trips[DRAFT].length = 0
        rise, position = cheapest_position(problem, table, index, vehicle)
        if not rise + replacement_cost(problem, table, index, np.int64(DRAFT)) < limit:
            return False
    detach(table, index)
    attach(table, index, vehicle, position)
    return True


@inline_kernel
def _trip_around(table: Timetable, rng: RandomState, vehicle: int, time: float) -> int:
    """One of a vehicle's trips just before or after a time. It must have a trip."""
    position, last = 0, table.routes[vehicle].length - 1
    while position < last and table.trips[table.order[vehicle, position]].begins < time:
        position += 1
    return np.int64(table.order[vehicle, max(0, position - below(rng, 2))])


@lean_kernel
def swap_trips(
    problem: Problem, table: Timetable, rng: RandomState, mine: int, vehicle: int, limit: float
) -> bool:
    """Exchange a trip with one that another vehicle drives at about the same time."""
    own, position = table.trips[mine].vehicle, table.trips[mine].position
    if vehicle == own or not table.routes[vehicle].length:
        return False
    theirs = _trip_around(table, rng, vehicle, table.trips[mine].begins)
    if table.trips[mine].load > problem.vehicles[vehicle].seats:
        return False
    if table.trips[theirs].load > problem.vehicles[own].seats:
        return False
    rise = replacement_cost(problem, table, mine, theirs)
    if not rise + replacement_cost(problem, table, theirs, mine) < limit:
        return False
    their_position = table.trips[theirs].position
    detach(table, mine)
    detach(table, theirs)
    attach(table, mine, vehicle, their_position)
    attach(table, theirs, own, position)
    return True


@inline_kernel
def _handover_cost(problem: Problem, table: Timetable, tail: int, to: int) -> float:
    """The rise in cost if a trip and all after it follow on where trip `to` now does."""
    vehicle, position = table.trips[to].vehicle, table.trips[to].position
    origin, clock = departure(problem, table, vehicle, position)
    trip = table.trips[tail]
    begins = drive_trip(problem, problem.vehicles[vehicle], trip, origin, clock, position == 0)[0]
    return (begins - trip.begins) * trip.behind


@lean_kernel
def swap_tails(
    problem: Problem, table: Timetable, rng: RandomState, mine: int, vehicle: int, limit: float
) -> bool:
    """Let two vehicles of one size exchange the rest of their days."""
    own = table.trips[mine].vehicle
    alike = problem.vehicles[vehicle].seats == problem.vehicles[own].seats
    if vehicle == own or not alike or not table.routes[vehicle].length:
        return False
    theirs = _trip_around(table, rng, vehicle, table.trips[mine].begins)
    if table.routes[own].length + table.routes[vehicle].length > table.order.shape[1]:
        return False
    rise = _handover_cost(problem, table, mine, theirs)
    if not rise + _handover_cost(problem, table, theirs, mine) < limit:
        return False
    my_cut, their_cut = table.trips[mine].position, table.trips[theirs].position
    their_count = table.routes[vehicle].length - their_cut
    _hand_over(table, own, my_cut, table.routes[own].length - my_cut, vehicle)
    _hand_over(table, vehicle, their_cut, their_count, own)
    return True


@inline_kernel
def _hand_over(table: Timetable, giver: int, position: int, count: int, taker: int) -> None:
    for _ in range(count):
        index = np.int64(table.order[giver, position])
        detach(table, index)
        attach(table, index, taker, table.routes[taker].length)


@lean_kernel
def sort_trips(problem: Problem, table: Timetable, index: int) -> None:
    """Swap neighbouring trips of a touched route while that gains.

    With one site this arrives at Smith's rule, most weight per minute first, which is optimal for
    all trips after the first.
    """
    vehicle, position = problem.vehicles[index], 0
    while position + 1 < table.routes[index].length:
        first, second = table.order[index, position], table.order[index, position + 1]
        earlier, later = table.trips[first], table.trips[second]
        origin, clock = departure(problem, table, index, position)
        _, clock, rise = drive_trip(problem, vehicle, later, origin, clock, position == 0)
        _, clock, wait = drive_trip(problem, vehicle, earlier, later.last, clock, False)
        rise += wait - earlier.wait - later.wait
        rise += onward_cost(problem, table, index, position + 2, earlier.last, clock, False)
        if rise < -_NEGLIGIBLE * (1 + abs(table.routes[index].cost)):
            table.order[index, position], table.order[index, position + 1] = second, first
            retime(problem, table, index)
            position = max(0, position - 1)
        else:
            position += 1
