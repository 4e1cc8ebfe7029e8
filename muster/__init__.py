"""Muster plans civil-protection runs. The names in `__all__` are its public Python interface."""

from muster.home import cache_kernels_at_home

cache_kernels_at_home()
