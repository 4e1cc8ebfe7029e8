"""Three ways to leave a local optimum. Each ends within the quarantine places."""

from solvers.compiling import lean_kernel
from solvers.flights.dealing import Dealer, deal
from solvers.flights.problem import Ints, Problem, ground
from solvers.flights.state import NONE, State, send
from solvers.rng import RandomState, below, shuffle, uniform


@lean_kernel
def fit_places(problem: Problem, state: State, rng: RandomState) -> None:
    """Ground aircraft, from a random one on, until everybody has a quarantine place."""
    aircraft = below(rng, len(state.city_of))
    while state.free_places[0] < 0:
        send(problem, state, aircraft, ground(problem))
        aircraft = (aircraft + 1) % len(state.city_of)


@lean_kernel
def reassign(problem: Problem, state: State, count: int, rng: RandomState) -> None:
    """The paper's shake: so many aircraft go to random cities."""
    for _move in range(count):
        send(problem, state, below(rng, len(state.city_of)), below(rng, len(problem.waiting)))
    fit_places(problem, state, rng)


@lean_kernel
def rotate(problem: Problem, state: State, count: int, rng: RandomState) -> None:
    """Aircraft take each other's cities in a ring, which changes each city by little."""
    first = below(rng, len(state.city_of))
    for _move in range(count):
        other = below(rng, len(state.city_of))
        here, there = state.city_of[first], state.city_of[other]
        send(problem, state, first, there)
        send(problem, state, other, here)
    fit_places(problem, state, rng)


@lean_kernel
def redeal(
    problem: Problem,
    state: State,
    dealer: Dealer,
    wanted: Ints,
    cities: Ints,
    count: int,
    rng: RandomState,
) -> None:
    """Ground the aircraft of some cities and deal them out towards the seats that are `wanted`.

    About half of the cities are taken from those that have other seats. `cities` holds every
    city once, in any order.
    """
    shuffle(rng, cities, len(cities))
    count, picked = min(count + 1, len(cities)), 0
    off_target = 1 + int(uniform(rng) * count)
    for at in range(len(cities)):
        if picked < off_target and state.seats[cities[at]] != wanted[cities[at]]:
            cities[picked], cities[at] = cities[at], cities[picked]
            picked += 1
    for city in cities[:count]:
        while state.first_at[city] != NONE:
            send(problem, state, state.first_at[city], ground(problem))
    deal(problem, state, dealer, cities[:count], wanted, rng)
