"""The way from a scenario to a scored plan: check, travel, compile, search, score."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise
from typing import Any

from muster.day import Day, Point
from muster.findings import Finding, InputError, errors_in, refusal
from muster.i18n import Text
from muster.kinds import kind_named
from muster.kinds.base import Kind, Request, Task
from muster.kinds.checks import check_day
from muster.kinds.reading import read_day
from muster.plan import Plan
from muster.report import Report
from muster.scenario import Scenario
from muster.travel import travel_for
from muster.travel.base import Travel
from solvers import vns

USUAL_SECONDS = 10
_MOST_CLOSURE_ROUNDS = 20
_CLOSURE_ROUND_SHARE = 0.1


class SolverError(RuntimeError):
    """A solver gave a plan that the scorer rejects. The fault is Muster's, not the data's."""


class Stage(StrEnum):
    COMPILING = "compiling"
    TRAVEL = "travel"
    SEARCHING = "searching"

    @property
    def label(self) -> Text:
        return {
            Stage.COMPILING: Text("Preparing the solver"),
            Stage.TRAVEL: Text("Working out travel times"),
            Stage.SEARCHING: Text("Searching"),
        }[self]


class Watcher:
    """Hears how a solve is going. Its methods run on the solver's threads and must be quick."""

    def stage(self, stage: Stage, share: float = 0.0) -> None:
        pass

    def progress(self, progress: vns.Progress[Any], task: Task) -> None:
        pass


@dataclass(frozen=True)
class Work:
    """A day without errors, with its kind and its source of travel times."""

    kind: Kind
    day: Day
    travel: Travel

    @property
    def caveat(self) -> Text | None:
        """To be shown wherever times are."""
        return self.travel.caveat if self.kind.drives else None

    def score(self, plan: Plan) -> Plan:
        return self.kind.score(self.day, self.travel, plan)

    def report(self, plan: Plan) -> Report:
        return self.kind.report(self.day, self.travel, plan)


def inspect(scenario: Scenario) -> tuple[Kind, Day, list[Finding]]:
    """Read a scenario as far as it can be read. Errors come before warnings."""
    kind = kind_named(scenario.kind)
    day, findings = read_day(scenario, kind)
    findings.extend(check_day(day, kind))
    return kind, day, sorted(findings, key=lambda finding: not finding.is_error)


def open_work(scenario: Scenario) -> Work:
    """Raises InputError with every error of the scenario, so that none reaches a kernel."""
    kind, day, findings = inspect(scenario)
    if errors := errors_in(findings):
        raise InputError(*errors)
    return Work(kind, day, travel_for(day))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def budget_of(
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
) -> vns.Budget:
    """By default all cores, except with iterations, which are meant to repeat exactly."""
    if iterations is not None:
        if seconds is not None:
            raise refusal(Text("Both seconds and iterations are given."), Text("Give only one."))
        return vns.Budget(None, iterations, seed, workers or 1)
    seconds = USUAL_SECONDS if seconds is None else seconds
    if not 0 <= seconds < math.inf:
        cause = Text("{text} is not a time budget.", text=str(seconds))
        raise refusal(cause, Text("Give a number of seconds, such as 10."))
    return vns.Budget(seconds, None, seed, workers or cores())


def make_plan(
    work: Work,
    budget: vns.Budget,
    request: Request | None = None,
    *,
    watcher: Watcher | None = None,
    stop: threading.Event | None = None,
    clock: Callable[[], float] = time.perf_counter,
    run: Callable[..., vns.Progress[Any]] = vns.run,
) -> Plan:
    """Search for a plan. The budget covers construction and search, not compiling or travel.

    `run` stands in for the driver where the search takes place on another machine.
    """
    request, heard = request or Request(), watcher or Watcher()
    _check_method(work.kind, request.method)
    heard.stage(Stage.COMPILING)
    work.kind.warm_up(work.day, request.method)
    work.travel.on_progress = lambda share: heard.stage(Stage.TRAVEL, share)

    def search(budget: vns.Budget, request: Request) -> tuple[Plan, vns.Progress[Any]]:
        heard.stage(Stage.TRAVEL)
        task = work.kind.prepare(work.day, work.travel, request)
        heard.stage(Stage.SEARCHING)
        end = run(
            task.start,
            budget,
            on_progress=lambda p: heard.progress(p, task),
            stop=stop,
            clock=clock,
        )
        work.travel.on_progress = lambda share: None
        return task.decode(end.solution), end

    plan, end = search(budget, request)
    for _round in range(_MOST_CLOSURE_ROUNDS):
        if not work.travel.bar_legs_through_closures(open_legs(work.day, plan)):
            break
        plan, _end = search(_short(budget), replace(request, start=plan))
    else:
        cause = Text("No plan was found that stays out of the closures.")
        raise refusal(cause, Text("Untick the points next to a closure, or shrink it."), "closures")
    plan = accepted(work, plan, request)
    plan.search = {
        "seconds": round(end.seconds, 3),
        "iterations": end.iterations,
        "seed": budget.seed,
        "workers": budget.workers,
        "method": request.method,
    }
    return plan


def accepted(work: Work, decoded: Plan, request: Request) -> Plan:
    """Score a solver's plan. Only what the planner fixed by hand may break a rule."""
    plan = work.score(decoded)
    fixed = {r.vehicle for r in request.start.routes if r.locked or r.done} if request.start else ()
    if broken := [str(rule.message) for rule in plan.broken_rules if rule.vehicle not in fixed]:
        raise SolverError(" ".join(broken))
    return plan


def open_legs(day: Day, plan: Plan) -> list[tuple[Point, Point]]:
    """The legs of a plan that are still to be driven, as pairs of points."""
    return [
        (day.point[origin.point], day.point[destination.point])
        for route in plan.routes
        for origin, destination in pairwise(route.stops[max(0, route.done - 1) :])
    ]


def _check_method(kind: Kind, method: str) -> None:
    if method not in kind.methods:
        cause = Text("“{method}” is not a method for this kind of job.", method=method)
        raise refusal(cause, Text("Use one of: {choices}.", choices=", ".join(kind.methods)))


def _short(budget: vns.Budget) -> vns.Budget:
    if budget.seconds is not None:
        return replace(budget, seconds=budget.seconds * _CLOSURE_ROUND_SHARE)
    return replace(budget, iterations=int((budget.iterations or 0) * _CLOSURE_ROUND_SHARE))
