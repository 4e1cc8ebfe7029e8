"""A day that is played forward stop by stop, for the methods that decide as they go."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inner_kernel, lean_kernel
from solvers.quarantine.problem import (
    ADMITTED,
    BARRED,
    NO_SITE,
    Problem,
    Records,
    Schedule,
    nearest_site,
    overtime_cost,
    write_stop,
)

_SHUTTLE = np.dtype(
    [
        ("at", "i8"),
        ("clock", "f8"),
        ("aboard", "i8"),
        ("due", "f8"),  # when it next acts; infinite once it has nothing more to do
        ("step", "i8"),  # how far it is through its list of areas, if it has one
        ("through", "i8"),  # the site on its way to the next area
        ("unloads", "i8"),  # whether it is to unload next even if it has seats left
    ]
)
_QUEUE = np.dtype([("left", "i8"), ("vehicles", "i8")])
_TOTALS = np.dtype([("rows", "i8"), ("left", "i8"), ("cost", "f8"), ("play", "i8")])


class Dispatch(NamedTuple):
    shuttles: Records
    queues: Records
    visited: NDArray[np.int64]
    """Areas by vehicles: the last play in which that vehicle came. It never needs clearing."""
    schedule: Schedule
    totals: Records


def new_dispatch(problem: Problem) -> Dispatch:
    areas, fleet = len(problem.areas), len(problem.vehicles)
    # Each visit fills a vehicle or empties an area, and at most two stops at a site precede it.
    loads = problem.areas["people"].sum() // problem.vehicles["seats"].min() if fleet else 0
    return Dispatch(
        np.zeros(fleet, _SHUTTLE),
        np.zeros(areas, _QUEUE),
        np.zeros((areas, fleet), np.int64),
        np.zeros((3 * (areas + loads + 2 * fleet), 3), np.int32),
        np.zeros(1, _TOTALS),
    )


def schedule_of(dispatch: Dispatch) -> Schedule:
    return dispatch.schedule[: dispatch.totals["rows"][0]].copy()


@lean_kernel
def begin_day(problem: Problem, dispatch: Dispatch) -> None:
    totals = dispatch.totals[0]
    totals.rows, totals.left, totals.cost = 0, 0, 0.0
    totals.play += 1
    for area in range(len(problem.areas)):
        dispatch.queues[area].left, dispatch.queues[area].vehicles = problem.areas[area].people, 0
        totals.left += problem.areas[area].people
    for index in range(len(problem.vehicles)):
        shuttle, vehicle = dispatch.shuttles[index], problem.vehicles[index]
        shuttle.at, shuttle.aboard, shuttle.unloads = vehicle.start, vehicle.aboard, False
        shuttle.clock = shuttle.due = vehicle.ready


@inner_kernel
def next_to_act(dispatch: Dispatch) -> int:
    """The vehicle that is due first, or -1 when all have finished."""
    earliest, chosen = np.inf, -1
    for vehicle in range(len(dispatch.shuttles)):
        if dispatch.shuttles[vehicle].due < earliest:
            earliest, chosen = dispatch.shuttles[vehicle].due, vehicle
    return chosen


@inner_kernel
def _is_new(problem: Problem, dispatch: Dispatch, vehicle: int, area: int) -> bool:
    came_before = dispatch.visited[area, vehicle] == dispatch.totals[0].play
    return problem.access[area, vehicle] != ADMITTED and not came_before


@inner_kernel
def may_fetch(problem: Problem, dispatch: Dispatch, vehicle: int, area: int) -> bool:
    """Whether people wait in an area, and this vehicle is allowed to come for them."""
    queue = dispatch.queues[area]
    if queue.left == 0 or problem.access[area, vehicle] == BARRED:
        return False
    has_room = queue.vehicles < problem.areas[area].most_vehicles
    return has_room or not _is_new(problem, dispatch, vehicle, area)


@inner_kernel
def unload(problem: Problem, dispatch: Dispatch, vehicle: int, site: int) -> None:
    shuttle, totals = dispatch.shuttles[vehicle], dispatch.totals[0]
    way = problem.site_ways[shuttle.at, site]
    shuttle.clock += way.to_site * problem.vehicles[vehicle].pace + way.unloading
    shuttle.at, shuttle.aboard = len(problem.areas) + site, 0
    totals.rows = write_stop(dispatch.schedule, totals.rows, vehicle, shuttle.at, 0)


@inner_kernel
def fetch(problem: Problem, dispatch: Dispatch, index: int, area: int) -> None:
    """Drive to an area and take as many people as there are seats (the paper's rule R4)."""
    shuttle, vehicle = dispatch.shuttles[index], problem.vehicles[index]
    queue, totals = dispatch.queues[area], dispatch.totals[0]
    people = min(queue.left, vehicle.seats - shuttle.aboard)
    arrival = shuttle.clock + problem.minutes[shuttle.at, area] * vehicle.pace
    boarding = (people - 1) * problem.areas[area].interval * vehicle.load_factor
    shuttle.at, shuttle.clock = area, arrival + boarding
    shuttle.aboard += people
    queue.left -= people
    queue.vehicles += _is_new(problem, dispatch, index, area)
    dispatch.visited[area, index] = totals.play
    totals.left -= people
    totals.cost += problem.areas[area].weight * people * (arrival + boarding / 2)
    totals.rows = write_stop(dispatch.schedule, totals.rows, index, area, people)


@lean_kernel
def end_day(problem: Problem, dispatch: Dispatch) -> None:
    """Bring everyone who is still aboard to the nearest site."""
    for index in range(len(problem.vehicles)):
        shuttle, vehicle = dispatch.shuttles[index], problem.vehicles[index]
        minutes, site = nearest_site(problem, shuttle.at)
        if shuttle.aboard and site != NO_SITE:
            finish = shuttle.clock + minutes * vehicle.pace
            dispatch.totals[0].cost += overtime_cost(vehicle, finish)
            unload(problem, dispatch, index, site)
