"""Variable neighbourhood search for shuttles.

One iteration shakes the timetable (`shaking`) and then tries a batch of small moves (`moves`). The
k-th shaking neighbourhood removes k stops; k grows while shakes fail and returns to its smallest
on a gain. Every change is followed by putting the touched routes' trips in their best order, and
is kept if its rise in cost is below −T ln(u) for a uniform u. The temperature T falls
geometrically over the budget, so the search ends as a plain descent.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.quarantine.moves import (
    move_trip,
    reorder_stops,
    some_trip_at,
    sort_trips,
    swap_tails,
    swap_trips,
    trade_people,
)
from solvers.quarantine.nearest_area import NearestArea
from solvers.quarantine.problem import Problem, Records, Schedule
from solvers.quarantine.schedules import read_schedule, write_schedule
from solvers.quarantine.shaking import Areas, seat, unseat
from solvers.quarantine.timetable import (
    NONE,
    Timetable,
    commit,
    new_timetable,
    obeys_rules,
    retime_touched,
    roll_back,
    touch_route,
)
from solvers.rng import RandomState, below, random_state, shuffle, uniform

_STATUS = np.dtype([("shake", "i8"), ("rows", "i8"), ("left", "i8"), ("cost", "f8")])
_AREAS_PER_CHECK = 100


class Tuning(NamedTuple):
    first_temperature: float = 0.03
    """As a share of the mean cost of a trip, like the next."""
    last_temperature: float = 0.001
    full_effort: float = 200.0
    """With fewer iterations per trip than this, the search starts cooler in proportion."""
    largest_shake: int = 10
    whole_trips: float = 0.3
    """The share of shakes that remove whole trips."""
    hope: float = 0.6
    """The share of shakes that count on spare seats being filled."""
    moves: int = 40
    """Small moves per iteration."""
    trades: float = 0.6
    """The share of small moves that trade people between trips."""


class ShuttleSearch(NearestArea):
    def __init__(
        self, problem: Problem, start: Schedule | None, seed: int, tuning: Tuning | None = None
    ) -> None:
        super().__init__(problem, start, seed)
        self.tuning, self.rng, self.iterations = tuning or Tuning(), random_state(seed), 0
        if self.finished():
            return
        self.waiting = np.zeros(4 * self.tuning.largest_shake + 4, np.int64)
        self.trip_count = max(1, int((self.schedule[:, 2] == 0).sum()))
        self._resume(self.schedule if start is None else start)
        if self.table.totals["left"][0] > self.score.left:
            self._resume(self.schedule)
        ready = problem.vehicles["ready"].min()
        idle = ready * (problem.areas["people"] @ problem.areas["weight"])
        self.trip_cost = max(0.0, self.score.weighted_wait - idle) / self.trip_count

    def _resume(self, schedule: Schedule) -> None:
        """Search on from a schedule, after seating whoever it leaves out."""
        areas, fleet = len(self.problem.areas), len(self.problem.vehicles)
        self.table = new_timetable(self.problem, len(schedule) + self.trip_count + areas + fleet)
        rows = len(self.table.visits) + len(self.table.trips) + fleet
        self.found = np.zeros((rows, 3), np.int32)
        self.status = np.array([(1, 0, np.iinfo(np.int64).max, np.inf)], _STATUS)
        read_schedule(self.problem, self.table, schedule[np.argsort(schedule[:, 0], kind="stable")])
        _seat_everyone(self.problem, self.table, self.rng)
        self.advance(0, 0.0)

    def _temperature(self, progress: float) -> float:
        if not progress:
            return 0.0
        effort = self.iterations / progress / self.trip_count / self.tuning.full_effort
        last = self.tuning.last_temperature * min(1.0, effort) ** 0.5
        first = self.tuning.first_temperature * min(1.0, effort)
        return self.trip_cost * max(first, last) ** (1 - progress) * last**progress

    def advance(self, iterations: int, progress: float) -> None:
        if self.finished():
            return
        temperature = self._temperature(progress)
        _iterate(
            self.problem,
            self.table,
            self.rng,
            self.tuning,
            self.waiting,
            self.status,
            self.found,
            iterations,
            temperature,
        )
        self.iterations += iterations
        if rows := self.status["rows"][0]:
            self.keep_if_better(self.found[:rows])
            self.status["rows"] = 0

    def offer(self, solution: Schedule, progress: float) -> None:
        # Early on, the leader is merely the worker that happens to have cooled down first.
        if progress >= 0.5:
            self._resume(solution)

    def finished(self) -> bool:
        return not len(self.problem.areas) or not len(self.problem.vehicles)


@lean_kernel
def _settle(problem: Problem, table: Timetable, limit: float) -> float:
    """Keep the pending change if it is valid and good enough. Returns the rise that was kept."""
    totals = table.totals[0]
    if totals.left <= totals.kept_left and obeys_rules(problem, table):
        rise = retime_touched(problem, table)
        vehicle = totals.touched_route
        while vehicle != NONE and rise < np.inf:
            rise -= table.routes[vehicle].cost
            sort_trips(problem, table, vehicle)
            rise += table.routes[vehicle].cost
            vehicle = table.routes[vehicle].next_touched
        if rise < (limit if totals.left == totals.kept_left else np.inf):
            commit(table)
            return rise
    roll_back(problem, table)
    return 0.0


@lean_kernel
def _seat_everyone(problem: Problem, table: Timetable, rng: RandomState) -> None:
    for area in range(len(problem.areas)):
        if table.queues[area].left:
            for _ in range(8):
                touch_route(table, below(rng, len(problem.vehicles)))
            seat(problem, table, rng, area, 0.0)
            _settle(problem, table, 0.0)


@inline_kernel
def _shake(
    problem: Problem, table: Timetable, rng: RandomState, tuning: Tuning, waiting: Areas, size: int
) -> bool:
    whole = uniform(rng) if uniform(rng) < tuning.whole_trips else 0.0
    count = unseat(problem, table, rng, size, whole, waiting)
    touch_route(table, below(rng, len(problem.vehicles)))
    if not retime_touched(problem, table) < np.inf:
        roll_back(problem, table)
        return False
    shuffle(rng, waiting, count)
    hope = min(1.0, 1.5 * uniform(rng)) if uniform(rng) < tuning.hope else 0.0
    for turn in range(count):
        seat(problem, table, rng, waiting[turn], hope)
    return True


@inline_kernel
def _try_move(
    problem: Problem, table: Timetable, rng: RandomState, tuning: Tuning, limit: float
) -> bool:
    area = below(rng, len(problem.areas))
    if uniform(rng) < tuning.trades:
        return trade_people(problem, table, rng, area, limit)
    trip, vehicle = some_trip_at(table, rng, area), below(rng, len(problem.vehicles))
    if trip == NONE:
        return False
    draw = uniform(rng)
    if draw < 0.25:
        return reorder_stops(problem, table, rng, trip, limit)
    if draw < 0.4:
        return move_trip(problem, table, trip, vehicle, limit)
    if draw < 0.8:
        return swap_trips(problem, table, rng, trip, vehicle, limit)
    return swap_tails(problem, table, rng, trip, vehicle, limit)


@inline_kernel
def _note_if_best(problem: Problem, table: Timetable, status: Records, found: Schedule) -> None:
    best, totals = status[0], table.totals[0]
    if totals.left < best.left or totals.cost < best.cost - 1e-12 * abs(best.cost):
        best.left, best.cost = totals.left, totals.cost
        best.rows = write_schedule(problem, table, found)


@lean_kernel
def _iterate(
    problem: Problem,
    table: Timetable,
    rng: RandomState,
    tuning: Tuning,
    waiting: Areas,
    status: Records,
    found: Schedule,
    iterations: int,
    temperature: float,
) -> None:
    # Writing out a large timetable takes longer than an iteration, so it is looked at less often.
    stride = 1 + len(problem.areas) // _AREAS_PER_CHECK
    for iteration in range(iterations):
        size = status[0].shake
        status[0].shake = size % max(1, tuning.largest_shake) + 1
        if tuning.largest_shake and _shake(problem, table, rng, tuning, waiting, size):
            limit = -temperature * math.log(1 - uniform(rng))
            if _settle(problem, table, limit) < -1e-9 * abs(table.totals[0].cost):
                status[0].shake = 1
        for _ in range(tuning.moves):
            limit = -temperature * math.log(1 - uniform(rng))
            if _try_move(problem, table, rng, tuning, limit):
                _settle(problem, table, limit)
        if iteration % stride == 0:
            _note_if_best(problem, table, status, found)
    _note_if_best(problem, table, status, found)
