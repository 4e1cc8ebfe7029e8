"""Travel estimated from the straight line between two coordinates."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from muster.day import Point, Position
from muster.i18n import Text
from muster.travel.base import Matrix, Travel, positions

EARTH_RADIUS_KM = 6371.0088
DETOUR = 1.35
WALKING_KM_PER_HOUR = 5.1


def straight_km(here: NDArray[np.float64], there: NDArray[np.float64]) -> NDArray[np.float64]:
    """Great-circle distances between two lists of latitude and longitude."""
    (lat_a, lon_a), (lat_b, lon_b) = np.radians(here).T, np.radians(there).T
    chord = np.sin(np.subtract.outer(lon_a, lon_b) / 2) ** 2
    chord *= np.outer(np.cos(lat_a), np.cos(lat_b))
    chord += np.sin(np.subtract.outer(lat_a, lat_b) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))


def line_km(line: Sequence[Position]) -> float:
    """The length of a line whose bends are close together."""
    lat, lon = np.radians(line).T
    return EARTH_RADIUS_KM * float(np.hypot(np.diff(lat), np.diff(lon) * np.cos(lat[1:])).sum())


class EstimatedTravel(Travel):
    limitation = Text("Times and distances are estimates from straight lines, not from roads.")

    def matrix(
        self, origins: Sequence[Point], destinations: Sequence[Point], *, walking: bool = False
    ) -> Matrix:
        km = DETOUR * straight_km(positions(origins), positions(destinations))
        km[np.isnan(km)] = np.inf
        return Matrix(km * 60 / WALKING_KM_PER_HOUR if walking else 2.4 * km**0.8, km)
