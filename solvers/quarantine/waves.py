from solvers.quarantine.nearest_area import NearestArea as WaveSearch  # noqa: F401
