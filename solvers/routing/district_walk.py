"""A worker's part in a shared round: one district after another wanders for a while."""

import numpy as np

from solvers.routing.districts import District, SharedPlan
from solvers.routing.plan import Routes
from solvers.routing.walk import Walk

_STAY = 20
"""Iterations in a district, for each of its stops."""


class DistrictWalk:
    """Stands in for the walk through the whole day, whose temperatures and prices it keeps."""

    def __init__(self, shared: SharedPlan, whole: Walk, seed: int) -> None:
        self._shared, self._whole, self._walk = shared, whole, whole
        self._random = np.random.default_rng(seed % 2**64)
        self._district: District | None = None
        self._iterations_left = 0

    @property
    def best(self) -> Routes:
        """The shared plan, which wanders too and is best only as it cools."""
        return self._shared.routes()

    def run(self, iterations: int, phase: float, heat: float, crowded: bool) -> bool:
        """As `Walk.run`, but says whether a district has gone back into the shared plan."""
        news = False
        while iterations > 0 and (self._district or self._enter()):
            size = min(iterations, self._iterations_left)
            self._walk.run(size, phase, heat, crowded)
            iterations -= size
            self._iterations_left -= size
            if not self._iterations_left:
                self.leave()
                news = True
        return news

    def leave(self) -> None:
        """Give back where the walk stands. Its best plan would undo the wandering since."""
        if self._district:
            self._shared.give_back(self._district, self._walk.current())
            self._district = None

    def _enter(self) -> bool:
        district = self._district = self._shared.borrow(self._random)
        if district:
            seed = int(self._random.integers(2**63))
            self._walk = self._whole.branch(district.model, district.routes, seed)
            self._iterations_left = _STAY * int(district.model.rules["stops"])
        return district is not None
