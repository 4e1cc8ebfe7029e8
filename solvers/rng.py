"""Random numbers from explicit state (SplitMix64), so that threads never share a generator."""

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline_kernel, lean_kernel

RandomState = NDArray[np.uint64]


def random_state(seed: int) -> RandomState:
    return np.asarray(np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64), np.uint64)


@inline_kernel
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return np.int64(bits >> np.uint64(11)) * (1.0 / 9007199254740992.0)


@inline_kernel
def below(state: RandomState, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(state) * limit)


@lean_kernel
def shuffle(state: RandomState, values: NDArray[np.integer], count: int) -> None:
    """Shuffle the first `count` values in place."""
    for last in range(count - 1, 0, -1):
        other = below(state, last + 1)
        values[last], values[other] = values[other], values[last]
