"""Editing the stops of a draft. None of this touches a trip that is driven."""

from solvers.compiling import inner_kernel, inner_lean_kernel
from solvers.quarantine.pricing import cheapest_place
from solvers.quarantine.problem import Problem
from solvers.quarantine.timetable import NONE, Timetable


@inner_kernel
def place_of(table: Timetable, trip: int, area: int) -> int:
    for place in range(table.trips[trip].length):
        if table.stops[trip, place].area == area:
            return place
    return NONE


@inner_kernel
def take_off(table: Timetable, draft: int, place: int, people: int) -> None:
    """Take people off a stop, and drop the stop when they were its last."""
    table.stops[draft, place].people -= people
    if table.stops[draft, place].people == 0:
        table.trips[draft].length -= 1
        for later in range(place, table.trips[draft].length):
            table.stops[draft, later] = table.stops[draft, later + 1]


@inner_kernel
def put_on(table: Timetable, draft: int, place: int, area: int, people: int) -> None:
    """Add people to the stop at a place if it is their area's, or else as a new stop before it."""
    if place < table.trips[draft].length and table.stops[draft, place].area == area:
        table.stops[draft, place].people += people
        return
    for later in range(table.trips[draft].length, place, -1):
        table.stops[draft, later] = table.stops[draft, later - 1]
    table.stops[draft, place].area, table.stops[draft, place].people = area, people
    table.trips[draft].length += 1


@inner_lean_kernel
def put_on_cheaply(
    problem: Problem, table: Timetable, draft: int, home: int, area: int, people: int
) -> bool:
    """Add people at their cheapest place in a draft for trip `home`, if there is any place."""
    place = 0
    if table.trips[draft].length:
        place = cheapest_place(problem, table, draft, home, area, people)[1]
    if place != NONE:
        put_on(table, draft, place, area, people)
    return place != NONE
