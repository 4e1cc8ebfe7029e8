import numpy as np
import pytest

from muster.travel.estimate import KM, MINUTES, straight_km
from tests.travel.days import travel_in


def test_a_degree_of_latitude_is_111_km():
    assert straight_km(np.array([[40, -3]]), np.array([[41, -3]])) == pytest.approx(
        111.195, abs=1e-3
    )


def test_speed_rises_from_town_pace_to_that_of_main_roads():
    straight = np.array([0.2, 1, 5, 20, 100, 500])
    speed = 60 * KM.at(straight) / MINUTES.at(straight)
    assert (np.diff(speed) > 0).all()
    assert 20 < speed[0] < 35
    assert 65 < speed[-2] < speed[-1] < 85
    assert (KM.at(straight) > straight).all()


def test_no_detour_is_quicker_than_the_direct_trip():
    places = np.random.default_rng(1).normal((40, -3), 0.1, (40, 2))
    travel, points = travel_in(*places, travel="estimate")
    for figures in travel.matrix(points, points):
        assert (figures.diagonal() == 0).all()
        assert (figures[:, :, None] + figures[None] >= figures[:, None] - 1e-9).all()
