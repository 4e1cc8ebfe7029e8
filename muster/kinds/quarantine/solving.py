"""The way to and from the three methods."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from muster import units
from muster.day import Day
from muster.i18n import _
from muster.kinds.base import Request, Task
from muster.kinds.quarantine.encoding import Encoding
from muster.kinds.quarantine.mending import boarded
from muster.kinds.quarantine.scoring import BASELINE, rank, score
from muster.plan import Plan
from muster.travel.base import Travel
from solvers.quarantine.nearest_area import NearestArea, nearest_area_schedule
from solvers.quarantine.problem import AREA, VEHICLE, Problem, Schedule, make_problem
from solvers.quarantine.search import ShuttleSearch
from solvers.quarantine.waves import WaveSearch
from solvers.vns import Objective, Search

_METHODS: dict[str, Callable[[Problem, Schedule | None, int], Search[Schedule]]] = {
    "vns": ShuttleSearch,
    "wwo": WaveSearch,
    "greedy": NearestArea,
}


@cache
def warm_up(method: str) -> None:
    areas = np.array([(3, 1, 1, 2), (1, 1, 1, 1)], AREA)
    vehicles = np.array([(2, 0, 0, 2, 1, 1, np.inf, 0)], VEHICLE)
    problem = make_problem(1 - np.eye(3), areas, np.zeros(1), vehicles)
    _METHODS[method](problem, nearest_area_schedule(problem), 1).advance(1, 0.0)


def prepare(day: Day, travel: Travel, request: Request) -> Task:
    start = score(day, travel, request.start or Plan("quarantine"))
    encoding = Encoding(day, travel, start, request.keep_drivers)
    by_rule = score(day, travel, encoding.plan(nearest_area_schedule(encoding.problem)))
    details = {BASELINE: by_rule.objective | {"people_moved": by_rule.details["people_moved"]}}

    def decode(schedule: Schedule) -> Plan:
        plan = encoding.plan(schedule)
        # A plan made by hand can have a form that no solver gives, as an area twice in one trip.
        may_stand = request.start is not None and not start.broken_rules
        if may_stand and rank(day, start) <= rank(day, score(day, travel, plan)):
            plan = start
        return replace(plan, details=details)

    settled = encoding.settled.values()
    people = boarded(settled).total() + sum(group.people for group in encoding.groups)
    weight = sum(day.point[area].weight * count for area, count in boarded(settled).items())
    weight += float(encoding.problem.areas["people"] @ encoding.problem.areas["weight"])
    waits = [
        (stop.people * (stop.start_min + stop.leave_min) / 2, day.point[stop.point].weight)
        for route in settled
        for stop in route.stops
        if stop.people
    ]
    settled_wait = sum(wait for wait, _weight in waits)
    settled_weighted = sum(wait * weight for wait, weight in waits)

    def gauge(objective: Objective) -> tuple[float, str]:
        _left, _cost, weighted_wait, wait = objective
        mean = units.duration((settled_wait + wait) / max(people, 1))
        return (settled_weighted + weighted_wait) / (weight or 1), _("Mean wait {time}", time=mean)

    method = partial(_METHODS[request.method], encoding.problem, encoding.start_schedule())
    return Task(method, decode, gauge)
