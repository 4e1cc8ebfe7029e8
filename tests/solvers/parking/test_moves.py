"""Every move's predicted change equals that of a full re-score."""

from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

from solvers.parking.byways import take_byway
from solvers.parking.problem import make_problem
from solvers.parking.spot_moves import try_closing, try_opening
from solvers.parking.state import close_spot, open_spot, restore, save, state_of, total_cost
from solvers.parking.tour_moves import find_or_opt, find_three_opt, rejoin, rejoin_change
from solvers.parking.walks import rebook
from tests.solvers.parking.cases import random_case

SPOTS = 14
RULES = [{}, {"missing": 0.2}, {"reach": 30}, {"shift": 420}]


def stops_of(state):
    return state.tour.nodes[1 : state.tour.edges[0]].tolist()


def rescored(problem, stops):
    """In the solver's own prices, so that tours which break a rule can be compared too."""
    legs = list(pairwise([0, *stops, 0]))
    cost = sum(int(problem.drive[leg]) for leg in legs) + int(problem.stop[stops].sum())
    for choices, walks in zip(problem.choices, problem.walk, strict=True):
        cost += int(walks[np.isin(choices, [0, *stops])].min())
    late = problem.timed and sum(problem.ticks[leg] for leg in legs) > problem.shift_ticks
    return cost + problem.forbidden * bool(late)


def random_state(seed, rules):
    problem = random_case(seed, SPOTS, 25, **rules).problem()
    stops = 1 + np.random.default_rng(seed).permutation(SPOTS)[: 2 + seed % 9]
    return problem, state_of(problem, stops, seed)


@pytest.mark.parametrize("rules", RULES)
def test_opening_closing_and_exchanging_change_the_cost_as_predicted(rules):
    growths = set()
    for seed in range(12):
        problem, state = random_state(seed, rules)
        for spot in [*range(1, SPOTS + 1)] * 2:
            before = stops_of(state)
            change = (try_closing if spot in before else try_opening)(problem, state, spot)
            rebook(problem, state.walks, state.agenda)
            after = stops_of(state)
            assert rescored(problem, after) - rescored(problem, before) == change
            assert total_cost(problem, state) == rescored(problem, after)
            if change:
                growths.add(len(after) - len(before))
    assert growths == {-1, 0, 1}


@pytest.mark.parametrize("find", [find_three_opt, find_or_opt])
@pytest.mark.parametrize("rules", RULES)
def test_tour_moves_change_the_cost_as_predicted(find, rules):
    made = 0
    for seed in range(12):
        problem, state = random_state(seed, rules)
        for spot in stops_of(state):
            before = rescored(problem, stops_of(state))
            change, cuts, way = find(problem, state.tour, spot)
            if change:
                rejoin(problem, state, cuts, way)
                made += 1
            assert rescored(problem, stops_of(state)) - before == change <= 0
    assert made > 10


def test_every_way_to_rejoin_a_tour_is_priced_exactly():
    problem, state = random_state(4, {})
    for cuts in combinations_with_replacement(range(state.tour.edges[0]), 3):
        for way in range(8 * (cuts[0] < cuts[1])):
            before = stops_of(state)
            change = rejoin_change(problem.drive, state.tour.costs, state.tour, cuts, way)
            rejoin(problem, state, cuts, way)
            assert sorted(stops_of(state)) == sorted(before)
            assert rescored(problem, stops_of(state)) - rescored(problem, before) == change


def test_restoring_leaves_the_sums_as_a_fresh_start_has_them():
    problem, state = random_state(5, {"reach": 40})
    fresh, saved = random_state(5, {"reach": 40})[1], np.zeros(SPOTS + 1, np.int64)
    save(state.tour, saved)
    for spot in range(1, SPOTS + 1, 2):
        if spot in stops_of(state):
            close_spot(problem, state, spot)
        else:
            open_spot(problem, state, spot, 0)
    rebook(problem, state.walks, state.agenda)
    restore(problem, state, saved)
    assert stops_of(state) == stops_of(fresh)
    for kept, new in zip(state.walks, fresh.walks, strict=True):
        assert np.array_equal(kept, new)


def test_a_byway_takes_a_chain_of_spots_of_which_none_helps_alone():
    drive = np.full((5, 5), 50.0)
    drive[0, 3] = drive[3, 2] = drive[2, 1] = 1
    problem = make_problem(drive, np.ones(4), np.zeros((0, 4)))
    state = state_of(problem, np.array([1]), 1)
    take_byway(problem, state, 0)
    assert stops_of(state) == [3, 2, 1]
