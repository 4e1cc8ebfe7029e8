"""First plans: aircraft dealt out to the seats that a relaxation wants, or sent greedily."""

from typing import NamedTuple

import numpy as np

from solvers.compiling import inline_kernel, lean_kernel
from solvers.flights.problem import Ints, Problem, ground
from solvers.flights.state import NONE, State, gain_of, more_passengers, send
from solvers.rng import RandomState, uniform


class Dealer(NamedTuple):
    sums: Ints
    """The numbers of seats that some aircraft add up to, in order."""
    stock: Ints
    """By size: how many aircraft are on the ground."""
    top: Ints
    """With `beneath`, a stack of those aircraft for each size."""
    beneath: Ints


def new_dealer(problem: Problem, sums: Ints) -> Dealer:
    stock, top = np.zeros_like(problem.sizes), np.zeros_like(problem.sizes)
    return Dealer(sums, stock, top, np.zeros_like(problem.capacity))


@inline_kernel
def _is_sum(sums: Ints, seats: int) -> bool:
    low, high = 0, len(sums)
    while low < high:
        middle = (low + high) // 2
        if sums[middle] < seats:
            low = middle + 1
        else:
            high = middle
    return low < len(sums) and sums[low] == seats


@lean_kernel
def _size_for(problem: Problem, dealer: Dealer, missing: int, rng: RandomState) -> int:
    """A plentiful size that leaves a rest which can be made up; else the size that is nearest."""
    best, best_merit = NONE, -np.inf
    for size in range(len(problem.sizes)):
        if dealer.stock[size]:
            rest = missing - problem.sizes[size]
            merit = -float(abs(rest))
            if rest >= 0 and _is_sum(dealer.sums, rest):
                merit = dealer.stock[size] + 2 * uniform(rng)
            if merit > best_merit:
                best, best_merit = size, merit
    return best


@lean_kernel
def deal(
    problem: Problem, state: State, dealer: Dealer, cities: Ints, seats: Ints, rng: RandomState
) -> None:
    """Send aircraft from the ground to the cities in turn, until each has its `seats`."""
    for size in range(len(problem.sizes)):
        dealer.stock[size] = 0
    aircraft = state.first_at[ground(problem)]
    while aircraft != NONE:
        size = problem.size_class[aircraft]
        dealer.beneath[aircraft], dealer.top[size] = dealer.top[size], aircraft
        dealer.stock[size] += 1
        aircraft = state.after[aircraft]
    for city in cities:
        while state.seats[city] < min(seats[city], problem.waiting[city]):
            size = _size_for(problem, dealer, seats[city] - state.seats[city], rng)
            if size == NONE:
                return
            if more_passengers(problem, state, city, problem.sizes[size]) > state.free_places[0]:
                break
            aircraft = dealer.top[size]
            dealer.top[size] = dealer.beneath[aircraft]
            dealer.stock[size] -= 1
            send(problem, state, aircraft, city)


@lean_kernel
def send_greedily(problem: Problem, state: State, in_order: Ints) -> None:
    """Each aircraft to the city where it gains most. Good where cities outnumber aircraft."""
    for aircraft in in_order:
        seats, best, best_gain = problem.capacity[aircraft], ground(problem), 0.0
        for city in range(ground(problem)):
            if seats * state.next_seat[city] > best_gain:
                gain = gain_of(problem, state, city, seats)
                fits = more_passengers(problem, state, city, seats) <= state.free_places[0]
                if fits and gain > best_gain:
                    best, best_gain = city, gain
        send(problem, state, aircraft, best)
