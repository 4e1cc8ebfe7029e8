"""The driver, with a search that only counts and a clock that the search itself moves."""

import threading

import pytest

from solvers.vns import Budget, Search, run


class Countdown(Search):
    fixed_slice = 7

    def __init__(self, seed, clock=None, floor=None):
        self.value, self.clock, self.floor = 10**9 + seed, clock, floor
        self.calls, self.offers = [], []

    def advance(self, iterations, progress):
        self.calls.append((iterations, progress))
        self.value -= iterations
        if self.clock:
            self.clock[0] += iterations * 1e-4

    def best_objective(self):
        return (self.value,)

    def best(self):
        return self.value

    def offer(self, solution, progress):
        self.offers.append(solution)

    def finished(self):
        return self.floor is not None and self.value <= self.floor


def test_an_iteration_budget_is_spent_exactly_in_fixed_slices():
    search = Countdown(0)
    end = run(lambda seed: search, Budget(iterations=20))
    assert search.calls == [(7, 0), (7, 0.35), (6, 0.7)]
    assert (end.iterations, end.solution) == (20, 10**9 - 20)


def test_a_time_budget_includes_construction_and_is_spent_in_short_slices():
    clock = [0.0]
    search = Countdown(0, clock)

    def start(seed):
        clock[0] += 0.4
        return search

    end = run(start, Budget(seconds=1), clock=lambda: clock[0])
    assert end.seconds == pytest.approx(1, abs=0.001)
    assert end.iterations == pytest.approx(6000, abs=10)
    assert max(size for size, _ in search.calls) <= 200


def test_a_budget_of_nothing_gives_the_first_solution():
    assert run(Countdown, Budget(seconds=0, seed=5)).solution == 10**9 + 5


def test_stop_keeps_the_best_after_the_slice_under_way():
    stop = threading.Event()

    def stop_after_two_slices(progress):
        if progress.iterations >= 14:
            stop.set()

    end = run(Countdown, Budget(iterations=10**6), on_progress=stop_after_two_slices, stop=stop)
    assert end.iterations == 14


def test_a_finished_search_ends_every_worker():
    end = run(lambda seed: Countdown(seed, floor=10**9 - 100), Budget(seconds=3600, workers=2))
    assert end.solution <= 10**9 - 100


def test_workers_get_their_own_seeds_and_the_one_behind_hears_of_the_best():
    searches, both_built = {}, threading.Barrier(2)

    class InStep(Countdown):
        def advance(self, iterations, progress):
            if not self.calls:
                both_built.wait()
            super().advance(iterations, progress)

    end = run(
        lambda seed: searches.setdefault(seed, InStep(seed)), Budget(iterations=700, workers=2)
    )
    ahead, behind = (searches[seed] for seed in sorted(searches))
    assert end.solution == ahead.value
    assert behind.offers
    assert not ahead.offers


def test_a_failure_on_any_worker_reaches_the_caller():
    def start(seed):
        if seed != 1:
            raise ZeroDivisionError
        return Countdown(seed)

    with pytest.raises(ZeroDivisionError):
        run(start, Budget(seconds=3600, workers=2))


@pytest.mark.parametrize(
    "budget",
    [
        {},
        {"seconds": 1, "iterations": 1},
        {"seconds": -1},
        {"seconds": float("nan")},
        {"seconds": 1, "workers": 0},
    ],
)
def test_a_senseless_budget_is_refused(budget):
    with pytest.raises(ValueError, match=r"budget|either|worker"):
        Budget(**budget)


def test_the_workers_of_a_run_share_one_thing_and_the_next_run_has_its_own():
    shared = []

    class Sharing(Countdown):
        def join(self, team):
            shared.append((team.size, team.common(object)))

    for _ in range(2):
        run(Sharing, Budget(iterations=7, workers=3))
    assert [size for size, _ in shared] == [3] * 6
    assert len(set(shared[:3])) == len(set(shared[3:])) == 1
    assert shared[0] != shared[3]
