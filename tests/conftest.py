import os
from pathlib import Path

import pytest

# Both are read when numba is imported. One kernel cache serves all tests, whatever their home.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache/kernels"))
os.environ.setdefault(
    "MUSTER_GAZETTEER", str(Path(__file__).parents[1] / ".pytest_cache/gazetteer")
)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data."""
    folder = tmp_path / "home"
    monkeypatch.setenv("MUSTER_HOME", str(folder))
    return folder
